"""Solves any problem: with the engine alone where it is a network, and by pricing its shared limits where not."""

from dataclasses import replace

from depotplan.engine import Status, min_cost_flow
from depotplan.model.progress import Progress
from depotplan.planning import ties
from depotplan.planning.preferences import Preferences
from depotplan.planning.problem import Problem
from depotplan.planning.shared_limits import ties as shared_ties
from depotplan.planning.shared_limits.solving import solve_with_limits
from depotplan.planning.solution import Engine, Solution, solve_problem


def solve_most(
    problem: Problem, previous: Solution | None, progress: Progress, engine: Engine = min_cost_flow
) -> Solution:
    """Where not all demand can be met, gives the cheapest of the flows that deliver the most."""
    solution = solve_problem(problem, previous, progress, engine)
    if solution.result.status is Status.INFEASIBLE:
        partial = solve_problem(problem.allowing_shortfall(), previous, progress, engine)
        solution = replace(partial, earlier_pivots=solution.pivots)
    if solution.result.status is Status.OPTIMAL and _reaches_a_shared_limit(solution):
        return solve_with_limits(solution, progress)
    return solution


def preferred(solution: Solution, preferences: Preferences, progress: Progress) -> tuple[Solution, bool]:
    """The optimal solution that `preferences` pick, and whether it is the only one."""
    if solution.pricing is None:
        picked, is_unique = ties.settle_ties(solution, preferences, progress)
        if is_unique or not _reaches_a_shared_limit(picked):
            return picked, is_unique
        solution = solve_with_limits(solution, progress)
    return shared_ties.settle_ties(solution, preferences, progress)


def _reaches_a_shared_limit(solution: Solution) -> bool:
    shared = solution.problem.shared
    return shared.are_side_constraints and bool(shared.reached(solution.flow).any())
