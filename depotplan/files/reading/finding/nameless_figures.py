"""Finds figures that have no names beside them: a bare block of costs, or a bare row or column of amounts."""

import re

import numpy as np

from depotplan.files.reading.tables.page import Is, Page, are_values, leading, sheet_title, shifted
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Grid, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, SUPPLIES, Role, Term, term_of
from depotplan.model.arrays import Ints

_AMOUNTS = (*AMOUNTS, Role.FIXED)
_MOST_BLOCKS = 50
_DIAGONAL = re.compile(r"[/\\]")


def numbered_axis(block: Block) -> Axis:
    """Stand-in names for a block's rows."""
    word = "Column" if block.page.is_turned else "Row"
    names = tuple(f"{word} {number + 1}" for number in range(len(block.rows)))
    return Axis(block.page, int(block.columns[0]), block.rows, spelling=names, nameless=True)


def find_nameless(page: Page, found: Findings) -> Findings:
    # What stands before a sign is a sum of the old plan.
    signs = page.kinds == Is.SIGN
    free = are_values(page.kinds) & ~shifted(signs, right=1) & ~shifted(signs, down=1)
    named = [grid.block for grid in found.grids if min(map(len, grid.axes)) > 1]
    named += [each.block for each in found.series if each.role and each.count > 1]
    for block in named:
        (free.T if block.page.is_turned else free)[block.at] = False
    findings = Findings()
    corners = np.argwhere(free & ~shifted(free, down=-1) & ~shifted(free, right=-1))
    for row, column in corners[:_MOST_BLOCKS].tolist():
        height = leading(free[row:, column])
        width = leading(free[row, column:])
        block = Block(page, np.arange(row, row + height), np.arange(column, column + width))
        if height * width > 1:
            _add(findings, block)
    return findings


def _add(findings: Findings, block: Block) -> None:
    """Takes off the rows and columns that are labelled as amounts. What is left is a grid."""
    labels = [[_label(view, line) for line in view.columns.tolist()] for view in (block, block.turned)]
    columns, rows = (
        view.columns[[label.role not in _AMOUNTS for label in own]] if min(view.kinds.shape) > 1 else view.columns
        for view, own in zip((block, block.turned), labels, strict=True)
    )
    if not len(rows) or not len(columns):
        return
    inner = Block(block.page, rows, columns)
    for view, core, own in zip((block, block.turned), (inner, inner.turned), labels, strict=True):
        for line, label in zip(view.columns.tolist(), own, strict=True):
            heading = label if label.role or len(own) > 1 else _title(block)
            if heading.role in _AMOUNTS and len(core.rows) > 1:
                cells = Block(view.page, _rows_of_amounts(core, line), np.array([line]))
                findings.bare_series.append(Series(numbered_axis(cells), line, heading, heading.role, apart=cells))
    if len(rows) > 1 and len(columns) > 1 and inner.filled.mean() > 0.9:
        title = _title(inner)
        if _halves(title) or (title in labels[0] and title.role in _AMOUNTS):
            title = Term()
        findings.bare_grids.append(Grid(numbered_axis(inner), numbered_axis(inner.turned), inner, title))


def _rows_of_amounts(grid: Block, column: int) -> Ints:
    """A column that stands before the costs is a list by itself, and may be longer or shorter than they are."""
    if column >= grid.columns[0]:
        return grid.rows
    first = int(grid.rows[0])
    return first + np.arange(max(leading(are_values(grid.page.kinds[first:, column])), 1))


def _label(block: Block, column: int) -> Term:
    label = block.page.term(int(block.rows[0]) - 1, column)
    if halves := _halves(label):
        return halves[1] if block.page.is_turned else halves[0]
    return label


def _halves(label: Term) -> list[Term]:
    """A corner such as "supply / demand" labels both the column below it and the row beside it."""
    halves = [term_of(half.strip()) for half in _DIAGONAL.split(label.text)]
    is_corner = len(halves) == 2 and halves[0].role in SUPPLIES and halves[1].role is Role.DEMAND
    return halves if is_corner else []


def _title(block: Block) -> Term:
    page = block.page
    row = int(block.rows[0])
    column = int(block.columns[0])
    places = [(row - up, column - left) for up in (1, 2, 0) for left in (0, 1)]
    terms = (page.term(*place) for place in places if page.kind(*place) > Is.NAME)
    return next((term for term in terms if term.role), sheet_title(page))
