"""The solve from start to finish."""

from collections.abc import Callable

from depotplan.engine.basis import Basis, basis_of
from depotplan.engine.pivot import PivotCounter
from depotplan.engine.problem import Problem
from depotplan.engine.result import FlowResult, Status, finished_result, unbounded_result
from depotplan.engine.stages import optimise
from depotplan.engine.start import cold_start, warm_start
from depotplan.engine.tree import Tree


def never_stop() -> None:
    """The `poll` of a solve that nobody will stop."""


def solve(problem: Problem, start: Basis | None = None, poll: Callable[[], None] = never_stop) -> FlowResult:
    """By the default method."""
    counter = PivotCounter()
    tree = _optimised_tree(problem, start, counter, poll)
    return conclude(problem, tree, counter, poll)


def conclude(problem: Problem, tree: Tree, counter: PivotCounter, poll: Callable[[], None]) -> FlowResult:
    """The checked answer, once the pivots have come to an end."""
    if not counter.is_unbounded:
        return finished_result(problem, tree, counter)
    # A cycle that earns money matters only if the supplies can be met at all, which costs of zero will tell.
    feasibility = solve(problem.free_of_cost(), None, poll)
    if feasibility.status is Status.INFEASIBLE:
        return feasibility
    return unbounded_result(problem, tree, counter)


def _optimised_tree(problem: Problem, earlier: Basis | None, counter: PivotCounter, poll: Callable[[], None]) -> Tree:
    def solve_sample(sample: Problem) -> Basis:
        basis = basis_of(_optimised_tree(sample, None, counter, poll))
        counter.forget_unbounded_arc()
        return basis

    tree = warm_start(problem, earlier) if earlier else cold_start(problem, solve_sample)
    optimise(problem.arcs, problem.runs, tree, problem.big_m, counter, poll)
    return tree
