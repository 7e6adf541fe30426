"""`min_cost_flow`: checks the arrays, and hands them to the method that was asked for."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from depotplan.engine.basis import Basis
from depotplan.engine.problem import checked_problem
from depotplan.engine.result import FlowResult
from depotplan.engine.simplex import never_stop, solve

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
    poll = poll or never_stop
    if pricing == method == "auto":
        return solve(problem, start, poll)
    from depotplan.engine.classic.methods import start_run

    return start_run(problem, pricing, method, poll).finish(poll)
