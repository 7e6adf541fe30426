"""Costs one layout exactly, with the engine."""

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
class Trial:
    score: Score
    solution: Solution | None = None


class EndlessEarnings(Exception):
    """The layout has a loop that earns money without limit, so no layout is the cheapest."""


def try_layout(problem: Problem, progress: Progress, previous: Solution | None = None) -> Trial:
    """What `solve` would find, without the marginal values and the diagnosis."""
    progress.check()
    if len(problem.crossed_limits):
        return Trial(NO_PLAN)
    solution = solve_most(problem, previous, progress)
    if solution.result.status is Status.INFEASIBLE:
        return Trial(NO_PLAN)
    if solution.result.status is Status.UNBOUNDED:
        raise EndlessEarnings
    return Trial(Score(solution.shortfall, solution.variable_cost + problem.fixed_cost), solution)
