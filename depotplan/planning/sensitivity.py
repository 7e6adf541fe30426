"""How far a figure can move before the plan does, and what easing a limit is worth. A re-solve confirms each."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.model.progress import Progress
from depotplan.planning.residual import Residual
from depotplan.planning.solve import solution_of
from depotplan.results.plan import Plan
from depotplan.results.rounding import difference, tidy_all

_MOST_SEARCHES = 400


@dataclass(frozen=True)
class Limit:
    """A capacity or minimum that holds the plan back. Easing it saves `value` a unit for `holds_for` units.

    The value is infinite where easing it would deliver more.
    """

    arc: int
    is_minimum: bool
    level: float
    value: float
    holds_for: float

    @property
    def eased(self) -> float:
        return difference(self.level, self.holds_for if self.is_minimum else -self.holds_for)


class Sensitivity:
    """Arcs are those of the plan's flow problem, where a lane has its own number."""

    def __init__(self, plan: Plan) -> None:
        self.solution = solution_of(plan)
        self.problem = self.solution.problem
        self.residual = Residual(self.solution)

    def cost_of_one_more(self, arc: int) -> float:
        """What forcing one more unit onto the arc adds to the total, which is how far its cost must fall to get it."""
        return self._cycle_cost(arc, 1) if self.residual.can_rise[arc] else math.inf

    def cost_of_one_less(self, arc: int) -> float:
        """What taking one unit off the arc adds to the total, which is how far its cost can rise and keep it."""
        return self._cycle_cost(arc, -1) if self.residual.can_fall[arc] else math.inf

    def limit(self, arc: int) -> Limit | None:
        """The bound that the arc is pressed against, if easing that alone would help."""
        value = self._easing_value(arc)
        if not value > 0:
            return None
        problem = self.problem
        is_minimum = bool(self.solution.reduced_cost[arc] > 0)
        start, end = (problem.tail[arc], problem.head[arc]) if is_minimum else (problem.head[arc], problem.tail[arc])
        room = self.residual.room_at_least_cost(start, end, avoiding=arc)
        level = float(problem.lower[arc] if is_minimum else problem.upper[arc])
        return Limit(arc, is_minimum, level, value, min(room, level) if is_minimum else room)

    def dearest_limits(self, most: int = 10, progress: Progress | None = None) -> list[Limit]:
        """The lanes' and facilities' limits that cost the most a unit. A closed lane is not listed."""
        problem = self.problem
        network = self.problem.network
        reduced = self.solution.reduced_cost
        eligible = np.zeros(len(reduced), bool)
        eligible[: len(problem.lanes)] = problem.lanes.most > 0
        eligible[problem.facility_arc[(problem.facility_arc >= 0) & network.facilities.in_use]] = True
        pressed = np.flatnonzero(eligible & ((reduced < 0) | ((reduced > 0) & (problem.lower > 0))))
        found: list[tuple[float, int]] = []
        # A limit is worth its reduced cost at most, so the search can stop once no other could make the list.
        for arc in pressed[np.argsort(-np.abs(reduced[pressed]), kind="stable")][:_MOST_SEARCHES].tolist():
            if len(found) >= most and abs(reduced[arc]) <= found[most - 1][0]:
                break
            (progress or Progress()).check()
            if (value := self._easing_value(arc)) > 0:
                found = sorted([*found, (value, arc)], key=lambda each: -each[0])
        return [limit for _, arc in found[:most] if (limit := self.limit(arc))]

    def _easing_value(self, arc: int) -> float:
        reduced = self.solution.reduced_cost[arc]
        if reduced < 0 and not self.residual.can_rise[arc]:
            return -self._cycle_cost(arc, 1, within=-reduced)
        if reduced > 0 and not self.residual.can_fall[arc] and self.problem.lower[arc] > 0:
            return -self._cycle_cost(arc, -1, within=reduced)
        return 0.0

    def _cycle_cost(self, arc: int, direction: int, within: float = math.inf) -> float:
        ends = int(self.problem.head[arc]), int(self.problem.tail[arc])
        start, end = ends[::direction]
        back = self.residual.least_cost(start, end, avoiding=arc, within=within)
        own = self.problem.cost[arc : arc + 1]
        return float(tidy_all(back + direction * own, 10 * own)[0])
