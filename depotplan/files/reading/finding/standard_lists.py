"""Finds the lists on sheets that bear the standard names, where every row under the headings is a record."""

import numpy as np

from depotplan.files.reading.finding.list_rows import heading_rows, record_rows
from depotplan.files.reading.tables.page import Is, Page, is_named
from depotplan.files.reading.tables.parts import Axis, Findings, Listing, Series
from depotplan.files.reading.tables.vocabulary import Role, Term, column_for, term_of
from depotplan.model import columns
from depotplan.model.columns import Column, Sheet

_PLACE_LISTS = (columns.DEPOTS, columns.HUBS, columns.TOWNS)


def find_standard_lists(page: Page) -> Findings:
    sheets = (*_PLACE_LISTS, columns.LANES, columns.ROADS, columns.SCENARIOS)
    sheet = next((sheet for sheet in sheets if is_named(page, sheet)), None)
    if sheet is None:
        return Findings()
    for row, run in heading_rows(page, page.kinds >= Is.NAME):
        found = {column: column_for(sheet, page.term(row, column)) for column in run}
        given = {standard: column for column, standard in reversed(found.items()) if standard}
        if all(column in given for column in sheet.columns if column.required) and _fits(page, sheet, row, given):
            return _read(page, sheet, row, run, given)
    return Findings()


def _fits(page: Page, sheet: Sheet, row: int, given: dict[Column, int]) -> bool:
    """Not so a title, a header on two rows, or "Depots" with a capacity, which may be the middle of a chain."""
    names = given[sheet.columns[0]]
    if len(given) == 1 and page.kind(row + 1, names) is Is.HEAD:
        return False
    if sheet is columns.DEPOTS and page.term(row, given[sheet.columns[1]]).role is not Role.SUPPLY:
        return any(column.kind.is_text for column in list(given) if column is not sheet.columns[0])
    second_row = page.kinds[row + 1 : row + 2]
    return not (sheet in _PLACE_LISTS and page.kind(row + 1, names) is Is.BLANK and (second_row >= Is.NAME).sum() > 1)


def _read(page: Page, sheet: Sheet, row: int, run: list[int], given: dict[Column, int]) -> Findings:
    keys = [given[column] for column in sheet.columns if column.required and column.kind.is_text]
    others = [column for column in run if column not in keys]
    rows = record_rows(page, row, keys, [column for column in others if column in given.values()])
    axes = [Axis(page, key, rows, page.term(row, key), sheet) for key in keys]
    series = [Series(axes[0], column, term := _heading(page, row, column), term.role) for column in others]
    page.take(np.array([row, *rows[-1:]]), np.array(run))
    if not len(rows):
        return Findings()
    if sheet in _PLACE_LISTS:
        return Findings(lists=axes, series=series)
    listing = [Listing((axes[0],), (axes[1],), tuple(series), sheet)]
    if sheet is columns.SCENARIOS:
        return Findings(scenarios=listing)
    return Findings(roads=listing) if sheet is columns.ROADS else Findings(lanes=listing)


def _heading(page: Page, row: int, column: int) -> Term:
    """With the word above it, where the two make one heading, as "Fixed" over "cost"."""
    heading = page.term(row, column)
    upper = page.term(row - 1, column)
    return term_of(f"{upper.text} {heading.text}") if upper.pure and len(upper.words) == 1 and upper.role else heading
