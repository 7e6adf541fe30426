"""Finds whether other flows cost the same as an optimal one, and picks among them.

The cheapest flows differ only on the arcs whose reduced cost is zero: they are the *optimal face*. Each aim in turn is
met as well as the face allows, which leaves a smaller face for the next aim. The last aim is a cost drawn from the
places' names, so that the flow depends on neither the order of the rows nor the solve's starting point.
"""

import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from depotplan.engine import NO_LIMIT, min_cost_flow
from depotplan.engine.problem import MOST_PATH_COST, Int64s
from depotplan.geography.pairs import match_keys, pair_keys
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.names import name_key
from depotplan.model.progress import Progress
from depotplan.planning.components import component_labels
from depotplan.planning.problem import Problem
from depotplan.planning.solution import Solution

_TRIMMING_ROUNDS = 6
_DISTANCE_STEPS = 1e6


class Allocation(NamedTuple):
    """Quantities between pairs of places, for a plan to keep where that costs nothing."""

    origin: Ints
    destination: Ints
    quantity: Floats


@dataclass(frozen=True, eq=False)
class _Face:
    """The arcs on which the flow may still change, with their bounds and present flow in the engine's units."""

    arc: Ints
    tail: Ints
    head: Ints
    lower: Int64s
    upper: Int64s
    flow: Int64s

    def taken(self, rows: Flags) -> Self:
        return replace(self, **{name: column[rows] for name, column in vars(self).items()})

    def trimmed(self) -> Self:
        """Without arcs that plainly lie on no cycle, such as the one lane of most towns."""
        face = self.taken(self.lower < self.upper)
        for _ in range(_TRIMMING_ROUNDS):
            degree = np.bincount(np.concatenate([face.tail, face.head]))
            face = face.taken((degree[face.tail] > 1) & (degree[face.head] > 1))
        return face


def settle_ties(
    solution: Solution, allocations: Callable[[], Iterable[Allocation]], progress: Progress
) -> tuple[Solution, bool]:
    """Gives the solution with the preferred flow, and whether it is the only one that costs so little.

    It keeps the most of each allocation in turn, then travels the least. `allocations` is called only for a tie.
    """
    face = _optimal_face(solution)
    if not _has_cycle(face, solution.quantities.tolerance):
        return solution, True
    flow = solution.whole_flow.copy()

    def narrow(cost: Int64s, keep: Int64s | None = None) -> _Face:
        narrower = _narrowed(face, cost, face.lower if keep is None else keep, progress)
        flow[narrower.arc] = narrower.flow
        return narrower.trimmed()

    for allocation in allocations():
        keep = _amounts_to_keep(face, allocation, solution)
        if (keep > face.lower).any():
            face = narrow(np.zeros(len(face.arc), np.int64), keep)
    if (distance := _distances(face, solution.problem)).any():
        face = narrow(distance)
    if len(face.arc):
        narrow(_costs_from_names(face, solution.problem))
    return replace(solution, preferred_flow=flow), False


def _optimal_face(solution: Solution) -> _Face:
    problem = solution.problem
    quantities = solution.quantities
    reduced = solution.reduced_cost
    arcs = np.flatnonzero((-solution.cost_tolerance <= reduced) & (reduced <= solution.cost_tolerance))
    lower = np.zeros(len(arcs), np.int64) if quantities.lower is None else quantities.lower[arcs]
    face = _Face(arcs, problem.tail[arcs], problem.head[arcs], lower, quantities.upper[arcs], solution.whole_flow[arcs])
    return face.trimmed()


def _has_cycle(face: _Face, tolerance: int) -> bool:
    """Whether flow can be sent round any cycle of the face, starting from the simplex's own flow."""
    can_rise = face.flow + tolerance < face.upper
    can_fall = face.flow - tolerance > face.lower
    if not len(face.arc):
        return False
    # Arcs that can move both ways are in the spanning tree and form no cycle, so each group of them acts as one node.
    both = can_rise & can_fall
    group = component_labels(max(face.tail.max(), face.head.max()) + 1, face.tail[both], face.head[both])
    one_way = can_rise != can_fall
    start = group[np.where(can_rise, face.tail, face.head)[one_way]]
    end = group[np.where(can_rise, face.head, face.tail)[one_way]]
    if (start == end).any():
        return True
    order = TopologicalSorter[int]()
    for before, after in zip(start.tolist(), end.tolist(), strict=True):
        order.add(after, before)
    try:
        order.prepare()
    except CycleError:
        return True
    return False


def _narrowed(face: _Face, cost: Int64s, keep: Int64s, progress: Progress) -> _Face:
    """The flows of the face that cost the least, where each unit up to `keep` earns 1."""
    # An arc with something to keep gets a twin that carries that part.
    twinned = np.flatnonzero(keep > face.lower)
    arc = np.concatenate([np.arange(len(face.arc)), twinned])
    kept = keep - face.lower
    lower = np.concatenate([face.lower, np.zeros(len(twinned), np.int64)])
    upper = np.concatenate([np.where(face.upper == NO_LIMIT, NO_LIMIT, face.upper - kept), kept[twinned]])
    cost = np.concatenate([cost, cost[twinned] - 1])

    nodes, ends = np.unique(np.concatenate([face.tail, face.head]), return_inverse=True)
    tail, head = ends.reshape(2, -1)
    supply = np.zeros(len(nodes), np.int64)
    np.add.at(supply, tail, face.flow)
    np.subtract.at(supply, head, face.flow)
    result = min_cost_flow(tail[arc], head[arc], cost, supply, lower, upper, poll=progress.check)

    def of_each_arc(values: Int64s) -> Int64s:
        sums = values[: len(face.arc)].copy()
        sums[twinned] += np.where(sums[twinned] == NO_LIMIT, 0, values[len(face.arc) :])
        return sums

    is_free = cost + result.potential[tail[arc]] - result.potential[head[arc]] == 0
    return replace(
        face,
        lower=of_each_arc(np.where(is_free, lower, result.flow)),
        upper=of_each_arc(np.where(is_free, upper, result.flow)),
        flow=of_each_arc(result.flow),
    )


def _amounts_to_keep(face: _Face, allocation: Allocation, solution: Solution) -> Int64s:
    problem = solution.problem
    count = problem.network.place_count
    is_lane = face.arc < len(problem.lanes)
    pairs = pair_keys(problem.lanes.taken(face.arc[is_lane]), count)
    row = match_keys(allocation.origin.astype(np.int64) * count + allocation.destination, pairs)
    keep = np.zeros(len(face.arc), np.int64)
    keep[is_lane] = np.rint(np.append(allocation.quantity, 0)[row] * solution.quantities.scale)
    return np.clip(keep, face.lower, face.upper)


def _distances(face: _Face, problem: Problem) -> Int64s:
    """In whole steps. All are 0 unless every lane of the face has a distance."""
    is_lane = face.arc < len(problem.lanes)
    distance = np.zeros(len(face.arc))
    distance[is_lane] = problem.lanes.distance[face.arc[is_lane]]
    longest = distance.max(initial=0)
    # Going without would else win every tie with a delivery.
    distance[np.isin(face.arc, problem.shortage_arc)] = 2 * longest
    if not longest > 0:
        return np.zeros(len(face.arc), np.int64)
    return np.rint(distance * 10.0 ** np.floor(np.log10(_DISTANCE_STEPS / longest))).astype(np.int64)


def _costs_from_names(face: _Face, problem: Problem) -> Int64s:
    """As good as random, so that one flow is cheaper than all others, but the same for the same data."""
    nodes, ends = np.unique(np.concatenate([face.tail, face.head]), return_inverse=True)
    of_node = np.array([zlib.crc32(_node_label(problem, node).encode()) for node in nodes.tolist()], np.uint64)
    # Two lanes between the same places are told apart by their figures.
    figures = (column[face.arc].astype(np.float32).view(np.uint32) for column in (problem.lower, problem.upper))
    mixed = np.zeros(len(face.arc), np.uint64)
    for part in (*of_node[ends.reshape(2, -1)], *figures):
        mixed = _scrambled(mixed + part)
    most = min(2**31, MOST_PATH_COST // (2 * len(nodes) + 2))
    return 1 + (mixed >> np.uint64(33)).astype(np.int64) % most


def _node_label(problem: Problem, node: int) -> str:
    if node == problem.source:
        return ""
    network = problem.network
    place = problem.place_of(node)
    return f"{name_key(network.place_names[place])} {network.kind_of(place)} {node == place}"


def _scrambled(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Multiplying by a large odd number stirs the high bits, and shifting brings those down again."""
    for _ in range(2):
        values = (values ^ (values >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return values
