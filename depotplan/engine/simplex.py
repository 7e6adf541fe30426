"""The solve from start to finish."""

from collections.abc import Callable

from depotplan.engine.basis import Basis, basis_of
from depotplan.engine.pivot import Tally
from depotplan.engine.problem import Problem
from depotplan.engine.result import FlowResult, Status, settled_result, unbounded_result
from depotplan.engine.stages import optimise
from depotplan.engine.start import cold_start, warm_start
from depotplan.engine.tree import Tree


def carry_on() -> None:
    """The `poll` of a solve that nobody will stop."""


def solve(problem: Problem, start: Basis | None = None, poll: Callable[[], None] = carry_on) -> FlowResult:
    tally = Tally()
    return conclude(problem, _optimised_tree(problem, start, tally, poll), tally, poll)


def conclude(problem: Problem, tree: Tree, tally: Tally, poll: Callable[[], None]) -> FlowResult:
    """The checked answer, once the pivots have come to an end."""
    if not tally.is_unbounded:
        return settled_result(problem, tree, tally)
    # A cycle that earns money matters only if the supplies can be met at all, which costs of zero will tell.
    feasibility = solve(problem.free_of_cost(), None, poll)
    return feasibility if feasibility.status is Status.INFEASIBLE else unbounded_result(problem, tree, tally)


def _optimised_tree(problem: Problem, earlier: Basis | None, tally: Tally, poll: Callable[[], None]) -> Tree:
    def solve_sample(sample: Problem) -> Basis:
        basis = basis_of(_optimised_tree(sample, None, tally, poll))
        tally.forget_unbounded_arc()
        return basis

    tree = warm_start(problem, earlier) if earlier else cold_start(problem, solve_sample)
    optimise(problem.arcs, problem.runs, tree, problem.artificial_cost, tally, poll)
    return tree
