"""Finds the columns of names on a page that have figures to their right."""

from collections.abc import Iterator

import numpy as np

from depotplan.files.reading.tables.page import Is, Page, are_values, shifted
from depotplan.files.reading.tables.parts import Axis
from depotplan.files.reading.tables.vocabulary import Term
from depotplan.model.arrays import Ints
from depotplan.model.progress import Progress

MOST_AXES = 400
_WIDEST_GAP = 3


def find_name_lines(page: Page, progress: Progress) -> list[Axis]:
    """The longest ones, in the order in which they stand."""
    first_values = _first_values(page)
    counts = ((page.kinds == Is.NAME) & (first_values >= 0)).sum(axis=0)
    columns = np.argsort(-counts, kind="stable")[: min(MOST_AXES, np.count_nonzero(counts))]
    runs = []
    for column in columns.tolist():
        runs += [(column, rows) for rows in _runs(page, column, first_values[:, column], progress)]
    longest = sorted(runs, key=lambda run: -len(run[1]))[:MOST_AXES]
    longest.sort(key=lambda run: (run[1][0], run[0]))
    return [Axis(page, column, rows, _heading(page, column, rows)) for column, rows in longest]


def _first_values(page: Page) -> Ints:
    """For each cell, the column of the first figure to its right, or -1 if another table begins before that."""
    kinds = page.kinds
    width = kinds.shape[1]
    values = are_values(kinds)
    stops = values | ((kinds >= Is.NAME) & shifted(kinds == Is.BLANK, right=-1))
    # Doubling leaves a bit to say whether the stop is a figure, so that one pass finds both.
    codes = np.where(shifted(stops, right=1), 2 * np.arange(1, width + 1, dtype=np.int32), np.int32(2 * width))
    codes += shifted(values, right=1)
    nearest = np.minimum.accumulate(codes[:, ::-1], axis=1)[:, ::-1]
    return np.where(nearest & 1, nearest >> 1, -1)


def _runs(page: Page, column: int, first_values: Ints, progress: Progress) -> Iterator[Ints]:
    kinds = page.kinds
    rows = np.flatnonzero(kinds[:, column] == Is.NAME)
    with_figures = rows[first_values[rows] >= 0]
    # Each name is judged by the cell where the next name with figures has its first one.
    model = first_values[with_figures[np.minimum(np.searchsorted(with_figures, rows), len(with_figures) - 1)]]
    is_heading = (kinds[rows, model] >= Is.NAME) & (first_values[rows] < 0)
    following = np.minimum(model[:, None] + [1, 2], kinds.shape[1] - 1)
    is_heading &= ~are_values(kinds[rows[:, None], following]).any(axis=1) | (model == column + 1)
    rows = rows[~is_heading]
    pieces = [
        piece for piece in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if (first_values[piece] >= 0).any()
    ]
    joined: list[Ints] = []
    seen: set[str] = set()
    for piece in (_trimmed(page, column, piece, first_values) for piece in pieces):
        progress.check()
        names = {page.text(row, column) for row in piece.tolist()} if len(pieces) > 1 else set()
        if joined and seen.isdisjoint(names) and _lacks_name(page, column, joined[-1], piece[0]):
            joined.append(piece[:1] - 1)
        elif joined and not (seen.isdisjoint(names) and _continues(page, column, joined[-1][-1], piece[0])):
            yield np.concatenate(joined)
            joined = []
            seen = set()
        joined.append(piece)
        seen |= names
    if joined:
        yield np.concatenate(joined)


def _trimmed(page: Page, column: int, rows: Ints, first_values: Ints) -> Ints:
    """Without the titles and notes at either end."""
    firsts = first_values[rows]
    usual = int(np.bincount(firsts[firsts >= 0]).argmax())
    between = page.kinds[rows, column + 1 : usual + 2]
    figures = are_values(page.kinds[rows, column + 1 : usual + 30])
    like_others = figures[:, figures.mean(axis=0) > 0.6].any(axis=1)
    belongs = np.flatnonzero((firsts >= 0) | like_others | are_values(between).any(axis=1) | ~between.any(axis=1))
    return rows[belongs[0] : belongs[-1] + 1]


def _lacks_name(page: Page, column: int, rows: Ints, following: int) -> bool:
    """Whether the one row between two names has figures as they do, and is not a subtotal."""
    row = int(rows[-1]) + 1
    beside = slice(column + 1, column + 4)
    if following != row + 1 or page.kind(row, column) not in (Is.BLANK, Is.FAULT):
        return False
    shared = are_values(page.kinds[row - 1 : row + 2, beside]).all(axis=0)
    is_sum = len(rows) > 1 and np.allclose(
        np.nansum(page.numbers[rows, beside], axis=0)[shared], page.numbers[row, beside][shared]
    )
    return bool(shared.any()) and not is_sum


def _continues(page: Page, column: int, last: int, following: int) -> bool:
    """Whether the rows on both sides of a gap have the same shape, with nothing in the gap."""
    if following - last > _WIDEST_GAP + 1:
        return False
    part = page.kinds[last : following + 1, column : column + 12]
    before = are_values(part[0])
    after = are_values(part[-1])
    if not (before & after).any():
        return False
    width = int(np.argmax(before & after)) + 2
    return not part[1:-1, :width].any() and 2 * after.sum() > before.sum()


def _heading(page: Page, column: int, rows: Ints) -> Term:
    """What the names are: said before the first, or beside them. A grid's corner speaks of the names under it."""
    first = int(rows[0])
    last = int(rows[min(len(rows), 12) - 1])
    in_corner = page.is_turned and page.kind(first - 1, column + 1) is Is.NAME
    before = [] if in_corner else [(first - 1, column), (first - 2, column)]
    places = [*before, *((row, column - 1) for row in range(first, last + 1))]
    fallback = Term() if in_corner else page.term(first - 1, column)
    return next((page.term(*place) for place in places if page.kind(*place) is Is.HEAD), fallback)
