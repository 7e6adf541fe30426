"""Reads the answer off a finished tree, and has it checked."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from depotplan.engine.basis import Basis, basis_of
from depotplan.engine.certificate import check_cut, check_cycle, check_optimal
from depotplan.engine.compiler import compiled
from depotplan.engine.pivot import PivotCounter
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s, Problem
from depotplan.engine.tree import Tree


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"


def _nothing() -> Int64s:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class FlowResult:
    """Only an optimal result has a `cost`, `flow` and `potential`; the last node's potential is 0.

    An infeasible one has its `cut`, nodes that need more than can enter them. An unbounded one has its `cycle`,
    arcs in order. `basis` is for passing to a later solve as `start`.
    """

    status: Status
    pivots: int
    degenerate_pivots: int
    basis: Basis = field(repr=False)
    cost: int | None = None
    flow: Int64s = field(default_factory=_nothing)
    potential: Int64s = field(default_factory=_nothing)
    cut: Int64s = field(default_factory=_nothing)
    cycle: Int64s = field(default_factory=_nothing)


def finished_result(problem: Problem, tree: Tree, counter: PivotCounter) -> FlowResult:
    """For a tree that no arc can improve."""
    basis = basis_of(tree)
    flow = np.zeros(len(problem.upper), np.int64) if problem.lower is None else problem.lower.copy()
    artificial_flow = _add_flows(problem.arcs, tree, basis.full_arcs, flow)
    if artificial_flow:
        # The nodes that hang on artificial arcs from the root are dearer than it, and all others are cheaper.
        cut = np.flatnonzero(basis.potential > 0)
        check_cut(problem, cut)
        return FlowResult(Status.INFEASIBLE, counter.pivots, counter.degenerate, basis, cut=cut)
    if problem.has_dropped_bounds and (flow > problem.upper).any():
        raise _flow_too_large()
    potential = basis.potential - basis.potential[-1:]
    cost = check_optimal(problem, flow, potential)
    return FlowResult(Status.OPTIMAL, counter.pivots, counter.degenerate, basis, cost, flow, potential)


def unbounded_result(problem: Problem, tree: Tree, counter: PivotCounter) -> FlowResult:
    """For a feasible problem in which the counter's `unbounded_arc` closes a cycle with no limit."""
    cycle = np.array(cycle_arcs(problem, tree, counter.unbounded_arc), np.int64)
    if problem.has_dropped_bounds and (problem.upper[cycle] != NO_LIMIT).any():
        raise _flow_too_large()
    check_cycle(problem, cycle)
    return FlowResult(Status.UNBOUNDED, counter.pivots, counter.degenerate, basis_of(tree), cycle=cycle)


def cycle_arcs(problem: Problem, tree: Tree, arc: int) -> list[int]:
    """The arc, then the tree's path from its head back to its tail."""
    start = problem.arcs.tail[arc]
    end = problem.arcs.head[arc]
    rising = [arc]
    falling = []
    while start != end:
        if tree.subtree_size[start] < tree.subtree_size[end]:
            falling.append(int(tree.parent_arc[start]))
            start = tree.parent[start]
        else:
            rising.append(int(tree.parent_arc[end]))
            end = tree.parent[end]
    return rising + falling[::-1]


@compiled
def _add_flows(arcs: Arcs, tree: Tree, full_arcs: Int64s, flow: Int64s) -> int:
    """Returns the flow that is left on artificial arcs."""
    for arc in full_arcs:
        flow[arc] += arcs.capacity[arc]
    root = len(tree.parent) - 1
    artificial = 0
    for node in range(root):
        amount = tree.residual_down[node] if tree.points_up[node] else tree.residual_up[node]
        if tree.parent[node] == root:
            artificial += amount
        else:
            flow[tree.parent_arc[node]] += amount
    return artificial


def _flow_too_large() -> OverflowError:
    return OverflowError("the cheapest flow is too large for exact 64-bit arithmetic")
