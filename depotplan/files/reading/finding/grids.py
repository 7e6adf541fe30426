"""The grid where a column of names and a row of names cross."""

import numpy as np

from depotplan.files.reading.finding.titles import grid_title
from depotplan.files.reading.tables.page import Is, Page, any_in_row, are_values, is_chart_sheet
from depotplan.files.reading.tables.parts import Axis, Block, Grid, loose_key
from depotplan.files.reading.tables.vocabulary import Role
from depotplan.model.arrays import Flags

_MOST_LOOSE = 300
_OF_LANES = (Role.COST, Role.DISTANCE, Role.RATE, Role.TIME, Role.QUANTITY)


def grid_between(side: Axis, top: Axis, right_end: int, bottom_end: int) -> Grid | None:
    """The ends are where each axis stops applying."""
    if not (top.column < side.rows[-1] and side.rows[0] < bottom_end):
        return None
    if not (side.column < top.rows[-1] and top.rows[0] < right_end):
        return None
    page = side.page
    in_rows = (side.rows > top.column) & (side.rows < bottom_end)
    in_columns = (top.rows > side.column) & (top.rows < right_end)
    # The first line of a heading such as "Grain" over "shipped" is no place.
    headed = page.kinds[top.column + 1, top.rows] == Is.TERM
    if headed.sum() == 1 and (len(top) == 1 or headed[-1]) and top.column + 1 < side.rows[0]:
        in_columns &= ~headed | (page.term(top.column + 1, top.rows[headed][0]).role in _OF_LANES)
    whole = Block(page, side.rows[in_rows], top.rows[in_columns])
    if (
        not whole.filled.any()
        or (whole.kinds == Is.SIGN).sum() > 1
        or (whole.kinds >= Is.NAME).sum() > whole.filled.sum()
    ):
        return None
    if _is_borrowed(whole, top.column) or _is_borrowed(whole.turned, side.column):
        return None
    in_rows[in_rows] = _inner(side.only(in_rows), any_in_row(whole.filled), top, right_end)
    in_columns[in_columns] = _inner(top.only(in_columns), any_in_row(whole.filled.T), side, bottom_end)
    side, top = (axis if kept.all() else axis.only(kept) for axis, kept in ((side, in_rows), (top, in_columns)))
    return Grid(side, top, Block(page, side.rows, top.rows), grid_title(side, top), page.term(top.column, side.column))


def _is_borrowed(block: Block, header: int) -> bool:
    """One row of names may serve several grids below it, but not a narrower table that merely stands there."""
    between = block.page.kinds[header + 1 : block.rows[0]][:, block.columns]
    past_gap = np.cumsum(~(between >= Is.NAME).any(axis=1)) > 0
    if not past_gap.any() or not between[past_gap].any():
        return False
    has_own_headings = ((between[past_gap] >= Is.NAME).sum(axis=1) >= min(2, len(block.columns))).any()
    return bool(has_own_headings or block.filled.any(axis=0).mean() < 0.8)


def _inner(axis: Axis, filled: Flags, other: Axis, end: int) -> Flags:
    """Leaves out the empty lines at either end that are notes rather than places with no lanes."""
    if is_chart_sheet(axis.page):
        return np.ones(len(axis), bool)
    kept = filled.copy()
    at = np.flatnonzero(filled)
    for line in [*range(at[0]), *range(at[-1] + 1, len(axis))]:
        has_margin = are_values(axis.page.kinds[axis.rows[line], axis.column : end]).any()
        kept[line] = has_margin or loose_key(axis.block.text(line)) in other.keys
    return (np.cumsum(kept) > 0) & (np.cumsum(kept[::-1])[::-1] > 0)


def fault_inner_texts(page: Page, sides: list[Axis], tops: list[Axis]) -> bool:
    """A text where a row of names and a column of names cross is a figure gone wrong. Says whether there was one."""
    sides, tops = ([axis for axis in axes if _is_solid(axis)] for axes in (sides, tops))
    loose = page.kinds == Is.NAME
    for axis in (*sides, *tops):
        (loose.T if axis.page.is_turned else loose)[axis.rows, axis.column] = False
    found = False
    for row, column in np.argwhere(loose)[:_MOST_LOOSE].tolist():
        side = _nearest(sides, row, column)
        top = _nearest(tops, column, row)
        if side and top and side.rows[0] > top.column and top.rows[0] > side.column:
            block = Block(page, side.rows, top.rows)
            if block.filled.sum() > (block.kinds >= Is.NAME).sum():
                page.kinds[row, column] = Is.FAULT
                found = True
    return found


def _is_solid(axis: Axis) -> bool:
    """Whether two or more of its names have figures close by."""
    beside = axis.page.kinds[axis.rows[:200], axis.column + 1 : axis.column + 9]
    return bool(are_values(beside).any(axis=1).sum() > 1)


def _nearest(axes: list[Axis], row: int, column: int) -> Axis | None:
    return max(
        (axis for axis in axes if axis.column < column and row in axis.rows), key=lambda axis: axis.column, default=None
    )
