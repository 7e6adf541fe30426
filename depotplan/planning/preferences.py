"""What to prefer among flows that cost the same, aim by aim.

First keep the most of each earlier allocation, then hold the least stock and travel the least. The last aim is a cost
drawn from names, so that the flow depends on neither the order of the rows nor where the solve started.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from depotplan.geography.pairs import match_keys
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.needs import first_rows, group_numbers
from depotplan.planning.last_tie_break import costs_from_names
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
        for costs in (self._stock_held, self._distances, partial(costs_from_names, self._problem)):
            yield partial(_at_costs, costs)

    def _keeping(self, allocation: Allocation, arcs: Ints) -> tuple[Floats, Floats]:
        problem = self._problem
        count = problem.network.place_count
        origin, head, volume = self._volumes(allocation)
        lane = problem.lane_of(arcs)
        is_lane = lane >= 0
        wanted = problem.head[arcs[is_lane]].astype(np.int64) * count + problem.lanes.origin[lane[is_lane]]
        row = match_keys(head.astype(np.int64) * count + origin, wanted)
        keep = np.zeros(len(arcs))
        keep[is_lane] = np.append(volume, 0)[row]
        return np.zeros(len(arcs)), np.maximum(keep, 0)

    def _volumes(self, allocation: Allocation) -> tuple[Ints, Ints, Floats]:
        """What each place should send to each node: the places, the nodes, and the volumes."""
        problem = self._problem
        layer = problem.nodes.layer_of(allocation.product, allocation.period)
        head = problem.nodes.of(allocation.destination, layer)
        rows = allocation.taken(head >= 0)
        head = head[head >= 0]
        group = group_numbers(rows.origin, head)
        origin = rows.origin[first_rows(group)]
        head = head[first_rows(group)]
        volume = np.bincount(group, rows.quantity * problem.network.sizes[rows.product]).astype(float)

        # A town whose demand has changed should keep its suppliers for all of it, unless it passes goods on.
        received = np.bincount(head, volume)[head]
        keeps_it_all = (problem.demand[head] > 0) & (received > 0) & ~np.isin(problem.node_place[head], origin)
        volume[keeps_it_all] *= problem.demand[head[keeps_it_all]] / received[keeps_it_all]
        return origin, head, volume

    def _stock_held(self, arcs: Ints) -> Floats:
        return self._problem.is_of_kind(arcs, ArcKind.STOCK).astype(float)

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
