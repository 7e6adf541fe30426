"""The parametric self-dual method: any tree is optimal for a large enough μ, and pivots take μ down to zero."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from depotplan.engine.basis import NO_ARC, Basis, basis_of, tree_of
from depotplan.engine.certificate import check_cut
from depotplan.engine.classic import parametric
from depotplan.engine.classic.parametric import INFINITE_MU, Coefficients, Move, join_subtrees, move_batch
from depotplan.engine.classic.run import Poll, Run, Stage
from depotplan.engine.problem import Problem, read_only
from depotplan.engine.result import FlowResult, Status
from depotplan.engine.simplex import conclude
from depotplan.engine.tree import AT_LOWER, Tree


class SelfDualRun(Run):
    """A pivot counts as degenerate if μ has not fallen since the one before. `move` is the last one considered."""

    stage = Stage.SELF_DUAL

    def __init__(self, problem: Problem, poll: Poll) -> None:
        super().__init__(problem)
        self.base = self._cheapest_spanning_tree(poll)
        self.tree = self.base.tree
        self.slope = _slopes(self.base)
        self.move: Move | None = None
        self._below = np.zeros(len(problem.excess), bool)

    @property
    def mu(self) -> Fraction | None:
        return Fraction(-self.move.mu[0], self.move.mu[1]) if self.move else None

    def advance(self, pivots: int, poll: Poll) -> None:
        mu = self.move.mu if self.move else INFINITE_MU
        self.move, self.leaving = move_batch(self.base, self.slope, self._below, mu, pivots, self.counter.counts)
        self.entering = NO_ARC if self.leaving == NO_ARC else self.move.entering
        if self.entering == NO_ARC:
            self.result = self._conclusion(self.move, poll)

    def _conclusion(self, move: Move, poll: Poll) -> FlowResult:
        if move.kind == parametric.INFEASIBLE:
            cut = np.flatnonzero(self._below != move.blocks_up)
            check_cut(self.problem, cut)
            return FlowResult(
                Status.INFEASIBLE, self.counter.pivots, self.counter.degenerate, basis_of(self.tree), cut=cut
            )
        if move.kind == parametric.UNBOUNDED:
            self.counter.note_unbounded_arc(move.entering)
        return conclude(self.problem, self.tree, self.counter, poll)

    def _cheapest_spanning_tree(self, poll: Poll) -> Coefficients:
        """By Kruskal's method, whatever bounds its flows break. Each separate part keeps one artificial arc."""
        arcs = self.problem.arcs
        nodes = len(self.problem.excess)
        unfolded = replace(self.problem, has_arcs_out=np.ones(nodes, bool))
        network = Coefficients(arcs, tree_of(unfolded, Basis.artificial(nodes), 0))
        # An artificial arc has no capacity at all, so that any flow on it is out of bounds.
        network.tree.residual_up[:-1] = -self.problem.excess
        network.tree.residual_down[:-1] = self.problem.excess
        order = np.argsort(arcs.cost, kind="stable")
        order = order[arcs.capacity[order] > 0]
        at_a_time = 1 + 2**25 // (1 + nodes)
        for first in range(0, len(order), at_a_time):
            poll()
            join_subtrees(network, order[first : first + at_a_time])
        return network


def _slopes(base: Coefficients) -> Coefficients:
    """One μ for each reduced cost or flow that is too low, and for the upper bound of each flow out of bounds."""
    arcs, tree = base
    slopes = Tree(*(array.copy() for array in tree))  # type: ignore[arg-type]
    slopes.residual_up[:] = tree.residual_up < 0
    slopes.residual_down[:] = tree.residual_down < 0
    slopes.potential[:] = 0
    reduced = arcs.cost + tree.potential[arcs.tail] - tree.potential[arcs.head]
    cost = ((tree.state[: len(reduced)] == AT_LOWER) & (reduced < 0)).astype(np.int64)
    capacity = np.zeros(len(tree.state), np.int64)
    capacity[tree.parent_arc[:-1]] = (slopes.residual_up + slopes.residual_down)[:-1]
    return Coefficients(arcs._replace(cost=read_only(cost), capacity=read_only(capacity[: len(cost)])), slopes)
