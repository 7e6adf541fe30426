"""The solve from start to finish."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from depotplan.engine.pivot import Tally
from depotplan.engine.planting import Basis, basis_of
from depotplan.engine.problem import Problem, checked_problem
from depotplan.engine.result import FlowResult, Status, settled_result, unbounded_result
from depotplan.engine.stages import optimise
from depotplan.engine.start import cold_start, warm_start
from depotplan.engine.tree import Tree

if TYPE_CHECKING:
    from depotplan.engine.classic.rules import Rule


def min_cost_flow(
    tail: ArrayLike,
    head: ArrayLike,
    cost: ArrayLike,
    supply: ArrayLike,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    *,
    start: Basis | None = None,
    poll: Callable[[], None] | None = None,
    pricing: "str | Rule" = "auto",
    method: str = "auto",
) -> FlowResult:
    """The cheapest flow that meets the supplies, or a proof that there is none.

    All arrays hold integers. Arc k runs from node `tail[k]` to node `head[k]`, counted from 0, at `cost[k]` a unit,
    and carries from `lower[k]` (default 0) to `upper[k]` (default NO_LIMIT). `supply` is positive at sources and sums
    to zero. `start` is the `basis` of an earlier result over the same nodes and arcs. `poll` is called several times
    a second, and may raise to stop the solve.

    `pricing` (a name, or a rule from `depotplan.engine.classic`) and `method` ("phase-one" or "self-dual") are for
    study. They reach the same cost more slowly, and make no use of `start`.

    Raises ValueError for arrays that make no network, and OverflowError for figures too large to be exact.
    """
    problem = checked_problem(tail, head, cost, supply, lower, upper)
    poll = poll or carry_on
    if pricing == method == "auto":
        return _solve(problem, start, poll)
    from depotplan.engine.classic.solving import start_run

    return start_run(problem, pricing, method, poll).finish(poll)


def _solve(problem: Problem, start: Basis | None, poll: Callable[[], None]) -> FlowResult:
    tally = Tally()
    return conclude(problem, _optimised_tree(problem, start, tally, poll), tally, poll)


def conclude(problem: Problem, tree: Tree, tally: Tally, poll: Callable[[], None]) -> FlowResult:
    """The checked answer, once the pivots have come to an end."""
    if not tally.is_unbounded:
        return settled_result(problem, tree, tally)
    # A cycle that earns money matters only if the supplies can be met at all, which costs of zero will tell.
    feasibility = _solve(problem.free_of_cost(), None, poll)
    return feasibility if feasibility.status is Status.INFEASIBLE else unbounded_result(problem, tree, tally)


def _optimised_tree(problem: Problem, earlier: Basis | None, tally: Tally, poll: Callable[[], None]) -> Tree:
    def solve_sample(sample: Problem) -> Basis:
        basis = basis_of(_optimised_tree(sample, None, tally, poll))
        tally.forget_unbounded_arc()
        return basis

    tree = warm_start(problem, earlier) if earlier else cold_start(problem, solve_sample)
    optimise(problem.arcs, problem.runs, tree, problem.artificial_cost, tally, poll)
    return tree


def carry_on() -> None:
    pass
