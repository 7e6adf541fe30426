"""Finds the figures that go with lines of names: grids where two lines cross, and series beside one."""

import numpy as np

from depotplan.files.reading.finding.grids import fault_inner_texts, grid_between
from depotplan.files.reading.finding.name_lines import find_name_lines
from depotplan.files.reading.finding.titles import heading_over, list_title
from depotplan.files.reading.tables.page import Is, Page, any_in_row, are_values, sign_of
from depotplan.files.reading.tables.parts import Axis, Findings, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Term, address_field
from depotplan.model.arrays import Ints
from depotplan.model.progress import Progress

_WIDEST_GAP = 5
_FARTHEST_MARGIN = 15
_MOST_SERIES = 40
_LOOK_BACK = 3


def find_named_figures(page: Page, progress: Progress) -> Findings:
    sides = find_name_lines(page, progress)
    tops = find_name_lines(page.turned, progress)
    if fault_inner_texts(page, sides, tops):
        sides = find_name_lines(page, progress)
        tops = find_name_lines(page.turned, progress)
    findings = Findings()
    grid_ends = {}
    for axes in (sides, tops):
        ends = {}
        for axis in axes:
            progress.check()
            grid_ends[axis], ends[axis] = _right_ends(axis, axes)
        for axis in axes:
            progress.check()
            taken = [(other.column, ends[other]) for other in axes if other is not axis and _overlap(axis, other)]
            behind = range(max(axis.column - _LOOK_BACK, 0), axis.column)
            free = [column for column in behind if not any(start <= column < end for start, end in taken)]
            findings.series += [
                each for each in _series(axis, np.array(free, int)) if each.role and each.count == len(axis)
            ]
            findings.series += _address_before(axis)
            findings.series += _series(axis, np.arange(axis.column + 1, ends[axis]))
    for side in sides:
        progress.check()
        findings.grids += filter(None, (grid_between(side, top, grid_ends[side], grid_ends[top]) for top in tops))
    return findings


def _address_before(axis: Axis) -> list[Series]:
    """Such as Country and Postcode, just before the names."""
    first = axis.column
    while first > 0 and address_field(axis.page.term(int(axis.rows[0]) - 1, first - 1)):
        first -= 1
    return _series(axis, np.arange(first, axis.column))


def _overlap(axis: Axis, other: Axis) -> int:
    """How many rows of the first lie within the other's."""
    start, end = np.searchsorted(axis.rows, [other.rows[0], other.rows[-1] + 1])
    return int(end - start)


def _right_ends(axis: Axis, others: list[Axis]) -> tuple[int, int]:
    """The columns where an axis's grids and its series end: at a wide gap, or where other names take over."""
    kinds = axis.page.kinds[axis.rows[:: 1 + len(axis) // 2000], axis.column + 1 :]
    used = np.flatnonzero(kinds.any(axis=0))
    # An empty grid of shipments is a wide gap too, but it has headings.
    above = axis.page.kinds[max(axis.rows[0] - 3, 0) : axis.rows[0], axis.column + 1 :]
    headed = any_in_row(above.T)
    # A headed column of just these rows belongs to them, however far off it stands.
    far = np.flatnonzero((above[-1:] == Is.TERM).any(axis=0) & are_values(kinds).all(axis=0) & (len(axis) > 1))
    far = far[far < _FARTHEST_MARGIN + used[np.maximum(np.searchsorted(used, far) - 1, 0)]]
    headed[: far.max(initial=0)] = True
    lines = np.concatenate([[-1], np.union1d(used, np.flatnonzero(headed)), [kinds.shape[1] + _WIDEST_GAP + 1]])
    end = axis.column + 2 + int(lines[np.argmax(np.diff(lines) > _WIDEST_GAP + 1)])
    # Names that follow at once are other names for the same places, or their regions.
    labelled = (kinds >= Is.NAME).any(axis=0) & ~are_values(kinds).any(axis=0)
    own = axis.column + int(np.argmin(np.append(labelled, False)))
    later = [other for other in others if own < other.column < end and _takes_over(other, axis)]
    grids_end = min((other.column for other in later), default=end)
    return grids_end, min((other.column for other in later if not _is_attribute(other, axis)), default=end)


def _takes_over(other: Axis, axis: Axis) -> bool:
    overlap = _overlap(axis, other)
    return overlap > 0 and are_values(axis.page.kinds[axis.rows, other.column]).sum() <= overlap


def _is_attribute(other: Axis, axis: Axis) -> bool:
    """A column of texts in the midst of a list, such as each depot's owner, does not end that list."""
    within = axis.rows[0] <= other.rows[0] and other.rows[-1] <= axis.rows[-1]
    adjoins = axis.page.kinds[axis.rows[0] - 1, other.column - 1 : other.column + 1].all() if axis.rows[0] else False
    return bool(within and adjoins and (len(other) == len(axis) or not other.heading.names_places))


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
        follows_sign = (page.kinds[axis.rows, column - 1] == Is.SIGN) & (column > axis.column + 2)
        sign = {sign_of(page.text(row, column - 1)) for row in axis.rows[follows_sign][:100].tolist()}
        compared = at + 1 < len(signs) and bool(signs[at + 1])
        # Mixed signs count as "=", which says least.
        given = "=" if len(sign) > 1 else "".join(sign)
        found.append(Series(axis, column, heading, heading.role, upper if upper.role else title, given, compared))
    return found


def _label_after(axis: Axis, column: int) -> Term:
    """A row of demands is sometimes labelled at its far end."""
    term = axis.page.term(int(axis.rows[-1]) + 1, column)
    return term if term.pure and term.role in AMOUNTS else Term()
