"""Tells a tableau's own supplies and demands from what is left of them as it is worked by hand."""

import numpy as np

from depotplan.files.reading.choosing.old_shipments import figures_along
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.parts import Series
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role
from depotplan.model.wording import listed


def without_worked_steps(series: list[Series], context: Context) -> list[Series]:
    """Each step of the north-west corner rule or Vogel's method takes as much off the supplies as off the demands."""
    supplies = [each for each in series if each.role in SUPPLIES]
    demands = [each for each in series if each.role is Role.DEMAND]
    if not 1 < len(supplies) == len(demands) or any(each.marked for each in supplies + demands):
        return series
    supplies.sort(key=lambda each: (each.block.area.top, each.block.area.left))
    demands.sort(key=lambda each: (each.block.area.top, each.block.area.left))
    steps = []
    for supply, demand in zip(supplies[1:], demands[1:], strict=True):
        sent = _taken_off(supplies[0], supply)
        received = _taken_off(demands[0], demand)
        if not np.isclose(sent, received):
            return series
        if sent:
            steps += [supply, demand]
    if steps:
        areas = [each.block.area for each in steps]
        context.report.warn(
            f"{listed(areas)} look like what is left of {supplies[0].block.area} and {demands[0].block.area} as the "
            "tableau is worked by hand, and were not used. If they are the figures to plan with, mark them.",
            areas[0].first,
        )
        context.ledger.leave_out(Reason.RESULT, (each.block for each in steps))
    return [each for each in series if each not in steps]


def _taken_off(first: Series, later: Series) -> float:
    """NaN unless `later` repeats the first's heading and places on its sheet, with no figure higher."""
    is_repeat = later.block.area.sheet == first.block.area.sheet and later.heading.text == first.heading.text
    if not is_repeat or later.axis is first.axis or not later.axis.keys <= first.axis.keys:
        return np.nan
    # A place that has been dealt with is struck out, or left out of the next tableau.
    taken = first.numbers - np.nan_to_num(figures_along(first.axis, later))
    return float(taken.sum()) if (taken >= 0).all() else np.nan
