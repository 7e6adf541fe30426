"""Finds whether other flows cost the same as an optimal one, and picks among them.

The cheapest flows differ only on the arcs whose reduced cost is zero: they are the *optimal face*. Each aim of the
`preferences` in turn is met as well as the face allows, which leaves a smaller face for the next.
"""

from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Self

import numpy as np

from depotplan.engine import NO_LIMIT, min_cost_flow
from depotplan.engine.problem import Int64s
from depotplan.model.arrays import Flags, Ints
from depotplan.model.progress import Progress
from depotplan.planning.components import component_labels
from depotplan.planning.preferences import Preferences, on_cycles
from depotplan.planning.solution import Solution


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
        face = self.taken(self.lower < self.upper)
        return face.taken(on_cycles(face.tail, face.head))


def settle_ties(solution: Solution, preferences: Preferences, progress: Progress) -> tuple[Solution, bool]:
    """Gives the solution with the preferred flow, and whether it is the only one that costs so little."""
    face = _optimal_face(solution)
    if not _has_cycle(face, solution.quantities.tolerance):
        return solution, True
    flow = solution.whole_flow.copy()
    for aim in preferences.aims():
        cost, keep = aim(face.arc)
        whole_keep = np.clip(np.rint(keep * solution.quantities.scale).astype(np.int64), face.lower, face.upper)
        if cost.any() or (whole_keep > face.lower).any():
            face = _narrowed(face, cost.astype(np.int64), whole_keep, progress)
            flow[face.arc] = face.flow
            face = face.trimmed()
        if not len(face.arc):
            break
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
