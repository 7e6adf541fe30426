"""Costs one choice of sites exactly, by solving for its flow."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from depotplan.engine import Status
from depotplan.model.progress import Progress
from depotplan.planning.optimum import solve_most
from depotplan.planning.problem import Problem
from depotplan.planning.solution import Solution

TOLERANCE = 1e-9
"""Totals that differ by less than this share count as equal."""


class Score(NamedTuple):
    """Delivering more comes before costing less. `short` is infinite where the minimums cannot be met."""

    short: float
    cost: float

    @property
    def total(self) -> float:
        """Infinity unless the plan is complete."""
        return math.inf if self.short else self.cost

    def beats(self, other: "Score") -> bool:
        if not math.isclose(self.short, other.short, rel_tol=TOLERANCE):
            return self.short < other.short
        return self.cost < other.cost and not math.isclose(self.cost, other.cost, rel_tol=TOLERANCE / 100)


NO_PLAN = Score(math.inf, math.inf)


@dataclass(frozen=True, eq=False)
class Evaluation:
    score: Score
    solution: Solution | None = None


class Unbounded(Exception):
    """The sites have a loop that earns money without limit, so no choice is the cheapest."""


def evaluate(problem: Problem, progress: Progress, previous: Solution | None = None) -> Evaluation:
    """What `solve` would find, without the marginal values and the diagnosis."""
    progress.check()
    if len(problem.crossed_limits):
        return Evaluation(NO_PLAN)
    solution = solve_most(problem, previous, progress)
    if solution.result.status is Status.INFEASIBLE:
        return Evaluation(NO_PLAN)
    if solution.result.status is Status.UNBOUNDED:
        raise Unbounded
    return Evaluation(Score(solution.shortfall, solution.variable_cost + problem.fixed_cost), solution)
