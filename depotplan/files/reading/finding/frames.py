"""Finds the figures that go with lines of names: grids where two lines cross, and series beside one."""

from dataclasses import replace

import numpy as np

from depotplan.files.reading.finding.axes import find_axes
from depotplan.files.reading.finding.page import SIGNS, Is, Page, are_values
from depotplan.files.reading.finding.tables import Axis, Block, Findings, Grid, Series, loose_key
from depotplan.files.reading.finding.titles import grid_title, heading_over, list_title
from depotplan.files.reading.finding.vocabulary import Role, Term
from depotplan.model.arrays import Ints
from depotplan.model.progress import Progress

_WIDEST_GAP = 5
_MOST_SERIES = 40
_LOOK_BACK = 3


def find_frames(page: Page, progress: Progress) -> Findings:
    sides, tops = find_axes(page, progress), find_axes(page.turned, progress)
    reaches = {axis: _reach(axis, axes) for axes in (sides, tops) for axis in axes}
    findings = Findings()
    for side in sides:
        progress.check()
        crossing = [
            top
            for top in tops
            if top.column < side.rows[-1]
            and side.rows[0] < reaches[top]
            and side.column < top.rows[-1]
            and top.rows[0] < reaches[side]
        ]
        findings.grids += [grid for top in crossing if (grid := _grid(side, top, reaches[side], reaches[top]))]
    for axes in (sides, tops):
        for axis in axes:
            progress.check()
            taken = [(other.column, reaches[other]) for other in axes if _overlap(axis, other) and other is not axis]
            behind = range(max(axis.column - _LOOK_BACK, 0), axis.column)
            free = [column for column in behind if not any(start <= column < end for start, end in taken)]
            findings.series += [series for series in _series(axis, np.array(free, int)) if series.heading.role]
            findings.series += _series(axis, np.arange(axis.column + 1, reaches[axis]))
    return findings


def _overlap(axis: Axis, other: Axis) -> int:
    """How many rows of the first lie within the other's."""
    start, end = np.searchsorted(axis.rows, [other.rows[0], other.rows[-1] + 1])
    return int(end - start)


def _reach(axis: Axis, others: list[Axis]) -> int:
    """The column where an axis's table ends: at a wide gap, or where other names take over."""
    kinds = axis.page.kinds[axis.rows[:: 1 + len(axis) // 2000], axis.column + 1 :]
    used = np.flatnonzero(kinds.any(axis=0))
    # An empty grid of shipments is a wide gap too, but it has headings.
    headed = axis.page.kinds[max(axis.rows[0] - 3, 0) : axis.rows[0], axis.column + 1 :].any(axis=0)
    lines = np.concatenate([[-1], np.union1d(used, np.flatnonzero(headed)), [kinds.shape[1] + _WIDEST_GAP + 1]])
    end = axis.column + 2 + int(lines[np.argmax(np.diff(lines) > _WIDEST_GAP + 1)])
    # Names that follow at once are other names for the same places, or their regions.
    labelled = (kinds >= Is.NAME).any(axis=0) & ~are_values(kinds).any(axis=0)
    own = axis.column + int(np.argmin(np.append(labelled, False)))
    for other in others:
        if own < other.column < end and _takes_over(other, axis):
            end = other.column
    return end


def _takes_over(other: Axis, axis: Axis) -> bool:
    overlap = _overlap(axis, other)
    if overlap < min(2, len(axis)):
        return False
    # A column of notes in the midst of a list has the list's very rows, and a heading of its own kind.
    is_attribute = other.heading.role in (Role.ASIDE, Role.STATUS, Role.SPLIT) and overlap == len(other)
    return not is_attribute


def _grid(side: Axis, top: Axis, right_end: int, bottom_end: int) -> Grid | None:
    page = side.page
    rows = side.rows[(side.rows > top.column) & (side.rows < bottom_end)]
    columns = top.rows[(top.rows > side.column) & (top.rows < right_end)]
    filled = Block(page, rows, columns).filled
    if not filled.any():
        return None
    rows, columns = _inner(side, rows, filled.any(axis=1), top), _inner(top, columns, filled.any(axis=0), side)
    block = Block(page, rows, columns)
    if (block.kinds >= Is.NAME).sum() > block.filled.sum():
        return None
    side, top = (
        axis if len(kept) == len(axis) else replace(axis, rows=kept) for axis, kept in ((side, rows), (top, columns))
    )
    return Grid(side, top, block, grid_title(side, top), page.term(top.column, side.column))


def _inner(axis: Axis, lines: Ints, filled: np.ndarray, other: Axis) -> Ints:
    """Without empty lines at either end, except those that a triangular chart has."""
    kept = filled.copy()
    for end in (0, -1):
        kept[end] |= loose_key(axis.page.text(lines[end], axis.column)) in other.keys if not kept[end] else False
    at = np.flatnonzero(kept)
    return lines[at[0] : at[-1] + 1]


def _series(axis: Axis, columns: Ints) -> list[Series]:
    page = axis.page
    if not len(columns):
        return []
    above = page.kinds[max(axis.rows[0] - 3, 0) : axis.rows[0], columns]
    in_wide_grid = (above == Is.NAME).any(axis=0) & ((above == Is.NAME).any(axis=0).sum() > _MOST_SERIES)
    columns = columns[~in_wide_grid]
    kinds = page.kinds[axis.rows[:, None], columns[None, :]]
    signs = (kinds == Is.SIGN).any(axis=0)
    found = []
    title = list_title(axis)
    for at in np.flatnonzero(~signs)[-4 * _MOST_SERIES :].tolist():
        column = int(columns[at])
        heading, upper = heading_over(page, int(axis.rows[0]), column, axis.column)
        has_figures = are_values(kinds[:, at]).any()
        if not heading.text and has_figures:
            heading = _label_after(axis, column)
        if not has_figures and not (heading.text and kinds[:, at].any()):
            continue
        sign_rows = axis.rows[page.kinds[axis.rows, column - 1] == Is.SIGN]
        sign = {SIGNS[page.text(row, column - 1).strip("'\"")] for row in sign_rows[:100].tolist()}
        compared = at + 1 < len(signs) and bool(signs[at + 1])
        given = (sign.pop() if len(sign) == 1 else "=") if sign else ""
        found.append(Series(axis, column, heading, heading.role, upper if upper.role else title, given, compared))
    return found


def _label_after(axis: Axis, column: int) -> Term:
    """A row of demands is sometimes labelled at its far end."""
    term = axis.page.term(int(axis.rows[-1]) + 1, column)
    return term if term.pure and term.role in (Role.SUPPLY, Role.CAPACITY, Role.DEMAND) else Term()
