"""The same options for fewer towns, each standing for a group of towns whose lanes cost much the same.

The small problem suggests choices and prices for the large one. No total or bound of its own is ever reported.
"""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import LaneRows, Towns
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import PooledOptions
from depotplan.planning.siting.grouping import group_means, grouped

_GROUPS = 1200
_FEWEST_TOWNS = 5 * _GROUPS
_DIMENSIONS = 6


@dataclass(frozen=True, eq=False)
class Aggregation:
    options: PooledOptions
    node: Ints
    """For each place of the large problem and then its source, the node of the small one."""


def aggregated(options: PooledOptions, progress: Progress) -> Aggregation | None:
    """None where the towns are few, or some of them are more than places to deliver to."""
    network = options.network
    towns = network.towns
    is_plain = network.is_simple and not len(options.onward) and not options.pool.minimum.any()
    if len(towns) < _FEWEST_TOWNS or options.moves_depots or not is_plain or not towns.demand.any():
        return None
    weight = np.maximum(towns.demand, 1e-9 * towns.demand.max())
    group = grouped(_cost_profiles(options, progress)[network.town_places()], weight, _GROUPS)
    groups = Towns.of(
        [str(number) for number in range(group.max() + 1)],
        demand=np.bincount(group, towns.demand),
        shortage_cost=group_means(group, weight, towns.shortage_cost),
    )
    small = replace(network, towns=groups, rules=())
    node = np.concatenate([np.arange(len(network.facilities)), small.town_places(group), [small.place_count]])
    weight_of_place = np.append(np.ones(len(network.facilities)), weight)
    most_for_place = np.append(np.full(len(network.facilities), np.inf), towns.demand)

    columns: list[tuple[Ints, Floats, Floats]] = []
    for begin, end in zip(options.begin.tolist(), options.end.tolist(), strict=True):
        progress.check()
        place = options.pool.destination[begin:end]
        weights = np.bincount(node[place], weight_of_place[place])
        reached = np.flatnonzero(weights)
        cost = np.bincount(node[place], weight_of_place[place] * options.pool.cost[begin:end])
        capacity = np.bincount(node[place], np.minimum(options.pool.capacity[begin:end], most_for_place[place]))
        columns.append((reached, cost[reached] / weights[reached], capacity[reached].astype(float)))
    destination, cost, capacity = (np.concatenate(each) for each in zip(*columns, strict=True))
    ends = np.cumsum([0, *(len(reached) for reached, _, _ in columns)])
    pool = LaneRows.of(np.zeros(len(destination), int), destination, cost=cost, capacity=capacity)
    return Aggregation(
        replace(options, network=small, pool=pool, begin=ends[:-1], end=ends[1:], single_source=False), node
    )


def _cost_profiles(options: PooledOptions, progress: Progress) -> Floats:
    """A few figures for each place: a random projection of its costs from all options, which keeps likeness."""
    pool = options.pool
    # A missing lane counts as a dear one. The very dearest may be stand-ins for "no lane".
    dear = float(np.quantile(pool.cost[:: 1 + len(pool) // 10_000], 0.9))
    directions = np.random.default_rng(0).normal(size=(len(options), _DIMENSIONS))
    profiles = np.zeros((_DIMENSIONS, options.network.place_count))
    for begin, end, direction in zip(options.begin.tolist(), options.end.tolist(), directions, strict=True):
        progress.check()
        cheapness = np.bincount(
            pool.destination[begin:end], np.maximum(dear - pool.cost[begin:end], 0), profiles.shape[1]
        )
        profiles += direction[:, None] * cheapness
    return profiles.T
