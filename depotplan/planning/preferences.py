"""What to prefer among flows that cost the same, aim by aim.

First keep the most of each earlier allocation, then hold the least stock and travel the least. The last aim is a cost
drawn from names, so that the flow depends on neither the order of the rows nor where the solve started.
"""

import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.problem import MOST_PATH_COST
from depotplan.geography.pairs import match_keys
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.names import name_key
from depotplan.model.needs import first_rows, group_numbers
from depotplan.planning.problem import ArcKind, Problem
from depotplan.results.deliveries import Allocation

Aim = Callable[[Ints], tuple[Floats, Floats]]
"""Gives, for some arcs, a cost in whole numbers and an amount that it is worth 1 a unit to keep."""

_TRIMMING_ROUNDS = 6
_DISTANCE_STEPS = 1e6


class Preferences:
    """`allocations` are between the problem's own places. They are asked for only if there is a tie."""

    def __init__(self, problem: Problem, allocations: Callable[[], Iterable[Allocation]]) -> None:
        self._problem = problem
        self._allocations = allocations

    def aims(self) -> Iterator[Aim]:
        for allocation in self._allocations():
            yield partial(self._keeping, allocation)
        for costs in (self._stock_held, self._distances, self.costs_from_names):
            yield partial(_at_costs, costs)

    def _keeping(self, allocation: Allocation, arcs: Ints) -> tuple[Floats, Floats]:
        problem = self._problem
        network = problem.network
        layer = problem.nodes.layer_of(allocation.product, allocation.period)
        head = problem.nodes.of(allocation.destination, layer)
        group = group_numbers(allocation.origin, head)
        origin = allocation.origin[first_rows(group)]
        head = head[first_rows(group)]
        volume = np.bincount(group, allocation.quantity * network.sizes[allocation.product]).astype(float)
        # A town whose demand has changed should keep its suppliers for all of it.
        keeps_all = (head >= 0) & (problem.demand[head] > 0) & ~np.isin(problem.node_place[head], origin)
        received = np.bincount(head + 1, volume)[head + 1]
        keeps_all &= received > 0
        volume[keeps_all] *= problem.demand[head[keeps_all]] / received[keeps_all]

        lane = problem.lane_of(arcs)
        on_lanes = np.flatnonzero(lane >= 0)
        wanted = (
            problem.head[arcs[on_lanes]].astype(np.int64) * network.place_count + problem.lanes.origin[lane[on_lanes]]
        )
        keep = np.zeros(len(arcs))
        keep[on_lanes] = np.append(volume, 0)[match_keys(head.astype(np.int64) * network.place_count + origin, wanted)]
        return np.zeros(len(arcs)), np.maximum(keep, 0)

    def _stock_held(self, arcs: Ints) -> Floats:
        stock = self._problem.labels[ArcKind.STOCK].arcs
        return 1.0 * ((arcs >= stock.start) & (arcs < stock.stop))

    def _distances(self, arcs: Ints) -> Floats:
        """A lane with no distance counts as having none."""
        problem = self._problem
        lane = problem.lane_of(arcs)
        distance = np.zeros(len(arcs))
        distance[lane >= 0] = np.nan_to_num(problem.lanes.distance[lane[lane >= 0]])
        longest = np.fmax.reduce(problem.lanes.distance, initial=0) or 1
        # Going without would else win every tie with a delivery.
        distance[arcs >= problem.labels[ArcKind.SHORTAGE].first] = 10 * longest
        return np.rint(distance * 10.0 ** np.floor(np.log10(_DISTANCE_STEPS / longest)))

    def costs_from_names(self, arcs: Ints) -> Floats:
        """As good as random, so that one flow is cheaper than all others, but the same for the same data."""
        problem = self._problem
        network = problem.network
        places, ends = np.unique(
            np.append(problem.node_place, -1)[[problem.tail[arcs], problem.head[arcs]]], return_inverse=True
        )
        labels = [
            f"{network.place_names[place]} {network.kind_of(place)}" if place >= 0 else "" for place in places.tolist()
        ]
        # Arcs between the same places are told apart by their product, period, kind and figures.
        product = problem.nodes.product_of(problem.layer[arcs])
        is_shortage = arcs >= problem.labels[ArcKind.SHORTAGE].first
        need = np.concatenate([problem.labels[kind].subject for kind in (ArcKind.SHORTAGE, ArcKind.PENALTY)])
        of_product = _checksums(network.products.names or [""])
        of_commodity = np.zeros(len(problem.nodes.first_product), np.uint64)
        np.add.at(of_commodity, problem.nodes.commodity, of_product)
        of_goods = of_commodity[problem.nodes.commodity[product]]
        of_goods[is_shortage] = of_product[
            network.needs.product[need[arcs[is_shortage] - problem.labels[ArcKind.SHORTAGE].first]]
        ]
        gates = problem.labels[ArcKind.GATE].arcs
        of_goods[(arcs >= gates.start) & (arcs < gates.stop)] = 0
        parts = (
            *_checksums(labels)[ends.reshape(2, -1)],
            of_goods,
            problem.nodes.period_of(problem.layer[arcs]),
            np.searchsorted([labels.arcs.stop for labels in problem.labels.values()], arcs, "right"),
            *(column[arcs].astype(np.float32).view(np.uint32) for column in (problem.lower, problem.upper)),
        )
        mixed = np.zeros(len(arcs), np.uint64)
        for part in parts:
            mixed = _scrambled(mixed + part.astype(np.uint64))
        most = min(2**31, MOST_PATH_COST // (2 * problem.source + 4))
        return (1 + (mixed >> np.uint64(33)).astype(np.int64) % most).astype(float)


def on_cycles(tail: Ints, head: Ints) -> Flags:
    """False for arcs that plainly lie on no cycle, such as the one lane of most towns."""
    is_kept = np.ones(len(tail), bool)
    arcs = np.arange(len(tail))
    for _ in range(_TRIMMING_ROUNDS):
        degree = np.bincount(np.concatenate([tail[arcs], head[arcs]]))
        is_kept[arcs] = (degree[tail[arcs]] > 1) & (degree[head[arcs]] > 1)
        arcs = arcs[is_kept[arcs]]
    return is_kept


def _at_costs(costs: Callable[[Ints], Floats], arcs: Ints) -> tuple[Floats, Floats]:
    return costs(arcs), np.zeros(len(arcs))


def _checksums(names: Iterable[str]) -> NDArray[np.uint64]:
    return np.array([zlib.crc32(name_key(name).encode()) for name in names], np.uint64)


def _scrambled(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Multiplying by a large odd number stirs the high bits, and shifting brings those down again."""
    for _ in range(2):
        values = (values ^ (values >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return values
