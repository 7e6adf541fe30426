"""Warns of what the sheet shows and the plan leaves out, because the model does."""

import re
from collections.abc import Container

import numpy as np

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.algebra.spreadsheet import LARGEST_RANGE, size_of
from depotplan.files.reading.formulas.reading import ModelReading
from depotplan.files.reading.formulas.totals import rectangles
from depotplan.files.reading.formulas.weighing.omissions import Mended
from depotplan.files.reading.report import Report
from depotplan.model.messages import Cell
from depotplan.model.wording import listed

_FURTHER_FIGURES = re.compile("handling|fixed|shortage|minimum|capacit")
_LANE_FIGURES = ("costs", "distances")


def warn_of_unsaved_limits(reading: ModelReading, applied: Container[frozenset[int]] = ()) -> None:
    """`applied` are the sums that were limited all the same."""
    if cell := next((row.cell for row in reading.unsaved if frozenset(row.terms) not in applied), None):
        reading.report.warn(
            f"The sheet shows a limit on {cell}, but it is not among Solver's constraints and was not applied. "
            "If it holds, add it in Solver.",
            cell,
        )


def warn_of_unused_figures(reading: ModelReading, mended: Mended, by_layout: Report, *, lacks_places: bool) -> None:
    """The layout may show costs and limits that no formula of the model leads back to.

    A range that is only partly used is the usual slip in a model that has grown. Where the model lacks whole places,
    that has been said, and their figures need no warning of their own.
    """
    assert reading.program
    rows = reading.program.rows
    cells = [reading.program.objective.cell, *(cell for row in rows for cell in (row.cell, *row.limits))]
    used = reading.evaluator.precedents.behind(rectangles(cells))
    for role, area in by_layout.found:
        is_further = bool(_FURTHER_FIGURES.search(role))
        if area.sheet not in reading.sheets or not (is_further or role in _LANE_FIGURES):
            continue
        parts = [each for each in used if each.overlaps(area)]
        if is_further and not parts:
            text = f"{area} looks like the {role}, but the model does not use it, and nor does the plan."
            reading.report.warn(text, area.first)
        elif parts and not lacks_places and (is_further or not mended.has_filled_costs):
            harmless = set(mended.supplies.values()) if "capacit" in role else {0.0}
            if rest := _figures_outside(parts, area, harmless, reading):
                text = f"The model uses the {role} in {area}, but leaves out {listed(rest)}. So does the plan."
                reading.report.warn(f"{text} If that is a slip, extend the model's ranges.", rest[0].first)


def _figures_outside(parts: list[Area], area: Area, harmless: set[float], reading: ModelReading) -> list[Area]:
    if size_of(area) > LARGEST_RANGE:
        return []
    values = reading.evaluator.spreadsheet.stored_in(area)
    is_outside = np.ones(values.shape, bool)
    for part in parts:
        rows = slice(max(part.top - area.top, 0), part.bottom - area.top + 1)
        columns = slice(max(part.left - area.left, 0), part.right - area.left + 1)
        is_outside[rows, columns] = False
    return rectangles(
        [
            Cell(area.sheet, area.top + row, area.left + column)
            for row, column in np.argwhere(is_outside).tolist()
            if isinstance(values[row, column], float) and values[row, column] not in harmless
        ]
    )
