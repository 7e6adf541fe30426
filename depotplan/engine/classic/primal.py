"""The primal simplex from the artificial start: in one pass with dear artificial arcs, or in two phases."""

from depotplan.engine.basis import NO_ARC, Basis, basis_of, tree_of
from depotplan.engine.classic.pricing import pivot_batch
from depotplan.engine.classic.rules import Rule
from depotplan.engine.classic.run import Poll, Run, Stage
from depotplan.engine.problem import Problem
from depotplan.engine.simplex import conclude
from depotplan.engine.stages import optimise


class PrimalRun(Run):
    """With no `rule` it prices as the default solve does, and can stop only at the end of a stage."""

    def __init__(self, problem: Problem, rule: Rule | None, *, in_two_phases: bool) -> None:
        super().__init__(problem)
        self._rule = rule
        star = Basis.artificial(len(problem.excess))
        if in_two_phases:
            self._begin(Stage.PHASE_ONE, problem.free_of_cost(), star, 1)
        else:
            self._begin(Stage.BIG_M, problem, star, problem.big_m)

    def advance(self, pivots: int, poll: Poll, chosen: int = NO_ARC) -> None:
        """A `chosen` arc, which must violate, enters first."""
        if self._pricer is None:
            optimise(self.arcs, self.problem.runs, self.tree, self.artificial_cost, self.counter, poll)
        else:
            counts = self.counter.counts
            self.entering, self.leaving = pivot_batch(self.arcs, self.tree, self._pricer, chosen, pivots, counts)
        if self.entering != NO_ARC:
            return
        if self.stage is Stage.PHASE_ONE and not self._has_artificial_flow():
            # The artificial arcs that are left all point up, as the tree is strongly feasible. A cycle through the
            # root must lower one of them, and it is empty. That pins them at zero.
            self._begin(Stage.PHASE_TWO, self.problem, basis_of(self.tree), 0)
        else:
            self.result = conclude(self.problem, self.tree, self.counter, poll)

    def _begin(self, stage: Stage, priced: Problem, basis: Basis, artificial_cost: int) -> None:
        self.stage = stage
        self.arcs = priced.arcs
        self.artificial_cost = artificial_cost
        self.tree = tree_of(priced, basis, artificial_cost)
        self._pricer = self._rule.pricer(priced, artificial_cost) if self._rule else None

    def _has_artificial_flow(self) -> bool:
        """Flow that reaches the root must leave it again, and an arc that points down is never empty."""
        is_artificial = self.tree.parent_arc[:-1] >= len(self.arcs.tail)
        return not self.tree.points_up[:-1][is_artificial].all()
