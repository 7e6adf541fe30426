"""Finds the headings and titles that say what figures are."""

import numpy as np

from depotplan.files.reading.tables import words as w
from depotplan.files.reading.tables.page import Is, Page, are_values, sheet_title
from depotplan.files.reading.tables.parts import Axis
from depotplan.files.reading.tables.vocabulary import Role, Term, term_of

_TITLE_ROWS = 4


def heading_over(page: Page, row: int, column: int, names_column: int) -> tuple[Term, Term]:
    """The heading of a column of figures that starts in `row`, and the wider heading above that, if any."""
    above = page.kinds[:row, column]
    labels = np.flatnonzero(above >= Is.NAME)
    if not len(labels):
        return Term(), Term()
    at = int(labels[-1])
    # A heading may lie beyond other figures of its column, but not beyond the heading row of the names' own table.
    passed = page.kinds[at + 1 : row]
    other_headings = (passed[:, names_column + 1 :] >= Is.NAME).any(axis=1) & ~are_values(passed).any(axis=1)
    if (~passed[:, column].astype(bool)).sum() > _TITLE_ROWS or (other_headings.any() and row - at > 2):
        return Term(), Term()
    heading = page.term(at, column)
    upper = page.term(at - 1, column)
    if heading.role in (Role.NONE, Role.QUANTITY, Role.COST, Role.TOTAL) and not upper.text:
        upper = _spanning(page, at - 1, column, names_column)
    elif upper.text and _is_one_heading(page, at, column, upper):
        heading = term_of(f"{upper.text} {heading.text}")
    return heading, upper


def _is_one_heading(page: Page, row: int, column: int, upper: Term) -> bool:
    """Whether a heading is written on two lines, as "Fixed" over "cost"."""
    lower = page.term(row, column)
    if page.is_turned or len(upper.words) > 2 or upper.role in (Role.ASIDE, Role.BALANCE) or upper.names_places:
        return False
    is_unit = lower.text.startswith(("(", "[")) or lower.role is Role.QUANTITY
    return is_unit or (upper.pure and len(upper.words) == 1 and lower.role is not Role.NONE)


def _spanning(page: Page, row: int, column: int, names_column: int) -> Term:
    """A merged heading stands in the first of its columns."""
    for left in range(column - 1, max(names_column, column - 60), -1):
        if page.kind(row + 1, left) is Is.BLANK:
            break
        if page.kind(row, left) >= Is.NAME:
            return page.term(row, left)
    return Term()


def list_title(axis: Axis) -> Term:
    """The nearest title with a meaning: over the names, else the name of the sheet."""
    page = axis.page
    first = int(axis.rows[0])
    places = [(row, axis.column) for row in range(first - 1, first - _TITLE_ROWS, -1)]
    places += [(first - 1, axis.column - 1), (first, axis.column - 1)] if page.is_turned else []
    for row, column in places:
        if Is.NUMBER <= page.kind(row, column + 1) <= Is.FAULT:
            break
        if page.term(row, column).role:
            return page.term(row, column)
    return sheet_title(page)


def grid_title(side: Axis, top: Axis) -> Term:
    """The nearest label that says what a grid holds."""
    page = side.page
    header = top.column
    first_row = int(side.rows[0])
    first = int(top.rows[0])
    last = int(top.rows[:40][-1])
    shares_side = are_values(page.kinds[first_row, side.column : first]).sum() > 1
    left = first - 1 if shares_side else max(side.column - 2, 0)
    places = [(row, column) for row in range(header + 1, first_row)[-3:] for column in range(first, last + 1)]
    places += [(header, column) for column in range(first - 1 if shares_side else side.column, left - 1, -1)]
    for row in range(header - 1, max(header - _TITLE_ROWS - 1, -1), -1):
        if are_values(page.kinds[row, first : last + 1]).sum() > (last - first) / 2:
            break
        places += [(row, column) for column in range(left, last + 1)]
    places += [] if shares_side else [(first_row, side.column - 1), (first_row, side.column - 2)]
    telling = [
        page.term(row, column)
        for row, column in places
        if page.term(row, column).role not in (Role.NONE, Role.ASIDE, Role.SPLIT)
        and not _limits_places(page.term(row, column))
        and not _labels_figure(page, row, column, first_row, first)
    ]
    return telling[0] if telling else sheet_title(page)


def _limits_places(title: Term) -> bool:
    """ "Plant capacities" over a tableau speaks of its margin, and does not make lane capacities of its costs."""
    nouns = [word for word in title.words if word in w.SOURCES | w.MIDDLES | w.HUBS | w.SINKS]
    return title.role is Role.CAPACITY and len(nouns) == 1 and not title.end and not title.has(w.LANE)


def _labels_figure(page: Page, row: int, column: int, first_row: int, first_column: int) -> bool:
    """As "Total cost" does, with its figure beside it, or the heading of a column in another table."""
    heads_column = Is.NUMBER <= page.kind(row + 1, column) <= Is.FAULT and (
        row + 1 < first_row or column < first_column
    )
    return heads_column or Is.NUMBER <= page.kind(row, column + 1) <= Is.FAULT
