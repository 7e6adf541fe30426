"""The same options in a smaller problem: for groups of towns whose lanes cost much the same, or for one product.

The small problem suggests choices and prices for the large one. Its bound counts only where it is a relaxation.
"""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.geography.lanes import lanes_of
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import LaneRows, Network, Towns
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import (
    Options,
    PooledOptions,
    facility_options,
    has_product_lanes,
    usable_lanes,
    with_all_open,
)
from depotplan.planning.siting.grouping import group_means, grouped
from depotplan.results.costing import PaidOn, rates_at_places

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


def in_one_layer(options: Options) -> PooledOptions:
    """With all products as one, in an average period, and with no stock."""
    network = options.network
    needs = network.needs
    volume = needs.quantity * network.sizes[needs.product]
    demand = np.bincount(needs.town, volume, len(network.towns)) / network.period_count
    depots = network.depots
    rows = network.supply
    if len(rows):
        count = np.bincount(rows.depot, minlength=len(depots))
        summed = np.bincount(rows.depot, rates_at_places(PaidOn.SUPPLIED, network), len(depots))
        unit_cost = summed / np.maximum(count, 1) / network.sizes.mean()
        capacity = np.where(count > 0, depots.capacity, 0)
        depots = replace(depots, capacity=capacity, handling_cost=depots.handling_cost + unit_cost)
    shortage_cost = np.full(len(network.towns), np.nan)
    np.fmin.at(shortage_cost, needs.town, needs.shortage_cost / network.sizes[needs.product])
    towns = replace(network.towns, demand=demand, shortage_cost=shortage_cost)
    simple = Network(depots, towns, hubs=network.hubs, settings=network.settings)
    lanes = usable_lanes(with_all_open(network), lanes_of(network))
    pooled = facility_options(simple, lanes.taken(~lanes.products_only))
    assert isinstance(pooled, PooledOptions)
    groups = [replace(group, need=own.need) for group, own in zip(options.groups, pooled.groups, strict=True)]
    return replace(pooled, groups=tuple(groups))


def one_layer_relaxes(network: Network) -> bool:
    """Whether any plan, averaged over the periods, is a plan `in_one_layer` that costs no more for a period."""
    is_free = not rates_at_places(PaidOn.SUPPLIED, network).any()
    supply_only_limits = is_free and np.isnan(network.supply.capacity_use).all()
    return bool(supply_only_limits) and not (len(network.stock) or network.period_limits or has_product_lanes(network))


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
