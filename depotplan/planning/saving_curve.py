"""The saving from easing one limit further and further, out to where easing it is worth nothing more.

The saving is a concave, piecewise linear function of the amount. Each point is a plan that has been solved, and that
plan's sensitivity figures say where the next bend is.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from depotplan.model.progress import Progress
from depotplan.model.scenario import Scenario
from depotplan.planning.sensitivity import Limit, Sensitivity
from depotplan.planning.solve import solve
from depotplan.results.plan import Plan
from depotplan.results.rounding import difference, tidy

_MOST_BENDS = 400
_MOST_ARCS_SOLVED = 3_000_000
"""Over all the re-solves that follow the curve bend by bend. After that it is crossed in strides."""
_STRIDES = 20


@dataclass(frozen=True)
class CurvePoint:
    """With the limit eased by `amount`, as in `scenario`, the plan costs `saving` less."""

    amount: float
    saving: float
    scenario: Scenario


@dataclass(frozen=True)
class SavingCurve:
    """The first point is the plan itself, and the last is the least amount that gives the whole saving.

    With `every_bend`, straight lines between the points are exact. Otherwise they may understate the saving.
    """

    points: tuple[CurvePoint, ...]
    every_bend: bool


def saving_curve(
    plan: Plan, limit: Limit, at_level: Callable[[float], Scenario], progress: Progress
) -> SavingCurve | None:
    """For a complete plan. `at_level` gives its scenario with the limit changed. None if the saving has no end."""
    baseline = plan.network.baseline
    unlimited = solve(baseline, at_level(0 if limit.is_minimum else math.inf), previous=plan, progress=progress)
    if not unlimited.complete:
        return None
    most = _saving(plan, unlimited)
    bends_to_follow = min(_MOST_BENDS, _MOST_ARCS_SOLVED // len(Sensitivity(plan).problem.tail))
    points = [CurvePoint(0, 0, plan.scenario)]
    every_bend = True
    eased = plan
    pressing: Limit | None = limit
    while pressing:
        progress.report("Solving with the limit eased", points[-1].saving / most if most else None)
        step = pressing.holds_for
        if len(points) > bends_to_follow:
            # The rate only falls, so a stride at the present rate cannot pass the end of the curve.
            gain = min(most / _STRIDES, most - points[-1].saving)
            step = max(step, _rounded_down(gain / pressing.value))
        every_bend &= step == pressing.holds_for
        amount = tidy(points[-1].amount + step)
        level = difference(limit.level, amount if limit.is_minimum else -amount)
        eased = solve(baseline, at_level(level), previous=eased, progress=progress)
        saving = _saving(plan, eased)
        points.append(CurvePoint(amount, saving, eased.scenario))
        pressing = Sensitivity(eased).limit(limit.arc) if saving < most and level > 0 else None
    return SavingCurve(tuple(points), every_bend)


def _saving(before: Plan, after: Plan) -> float:
    assert before.costs and after.costs
    return difference(before.costs.total, after.costs.total)


def _rounded_down(amount: float) -> float:
    """To two significant digits, so that the levels stay figures that a planner might type."""
    unit = 10.0 ** (math.floor(math.log10(amount)) - 1)
    return tidy(math.floor(amount / unit) * unit)
