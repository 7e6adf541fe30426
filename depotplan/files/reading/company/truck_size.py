"""Shares a cost for a whole truck among its load, where one labelled figure says what a truck holds."""

from dataclasses import replace

import numpy as np

from depotplan.files.reading.accounting.labels import PER_UNIT
from depotplan.files.reading.company.headings import Holds, holds_of
from depotplan.files.reading.formats.cells import Area, CellSheet, Content, Workbook, number_text
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.page import cells_in
from depotplan.files.reading.tables.vocabulary import term_of
from depotplan.model.names import name_key

_LONGEST_LABEL = 40


def with_costs_per_unit(book: Workbook, asked: Report, report: Report) -> Workbook | None:
    """A copy in which the costs that `asked` questions are divided, and the truck's size is gone. Else None."""
    if not asked.by_the_load or PER_UNIT in map(name_key, asked.choices.use):
        return None
    sizes = [(sheet, *at) for sheet in book.sheets for at in _truck_sizes(sheet)]
    if len(sizes) != 1:
        return None
    home, row, column = sizes[0]
    size = home.values[row, column]
    sheets = []
    for sheet in book.sheets:
        is_cost = cells_in(sheet, asked.by_the_load)
        if any(
            any(map(str.isdigit, sheet.text(*at))) for at in np.argwhere(is_cost & (sheet.contents == Content.TEXT))
        ):
            return None  # A figure typed as text would stay undivided.
        contents = sheet.contents.copy()
        if sheet is home:
            contents[row, column - 1 : column + 1] = Content.BLANK
        values = np.where(is_cost & (contents == Content.NUMBER), sheet.values / size, sheet.values)
        sheets.append(replace(sheet, contents=contents, values=values))
    cell = home.cell(row, column)
    report.found.append(("load size", Area.of_cell(cell)))
    for area in asked.by_the_load:
        report.warn(
            f"{area} is for a whole truck, so it was divided by the {number_text(size)} in {cell}. "
            "Check that this counts the same as the demands. A part load pays its share.",
            area.first,
        )
    return replace(book, sheets=sheets)


def _truck_sizes(sheet: CellSheet) -> list[tuple[int, int]]:
    """Each figure above 0 that has such a label to its left."""
    codes = [
        code
        for code, text in enumerate(sheet.texts)
        if len(text) <= _LONGEST_LABEL and holds_of(term_of(text), has_figures=True) is Holds.LOAD_SIZE
    ]
    is_label = (sheet.contents == Content.TEXT) & np.isin(sheet.values, codes)
    is_figure = (sheet.contents == Content.NUMBER) & (sheet.values > 0)
    return [(row, column + 1) for row, column in np.argwhere(is_label[:, :-1] & is_figure[:, 1:]).tolist()]
