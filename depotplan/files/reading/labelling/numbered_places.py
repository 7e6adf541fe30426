"""Finds columns of numbers, such as 1, 2, 3 or 101, 205, A7, that stand where names belong."""

import numpy as np

from depotplan.files.reading.tables.page import Is, Page, are_values, leading, shifted
from depotplan.model.arrays import Flags, Ints
from depotplan.model.progress import Progress

_MOST_TRIED = 400
_MOST_GAPS = 200
_LOOK_BACK = 8


def lettered_marks(page: Page) -> Flags:
    """The marks that could also be names, such as X, M and NA."""
    marks = page.kinds == Is.MARK
    codes, which = np.unique(page.stored[marks], return_inverse=True)
    marks[marks] = np.array([bool(page.terms[int(code)].words) for code in codes], bool)[which]
    return marks


def name_codes(page: Page, progress: Progress) -> None:
    kinds = page.kinds
    numbers = page.numbers
    codes = ((kinds == Is.NUMBER) & (numbers == np.round(numbers)) & (numbers >= 0)) | lettered_marks(page)
    values = are_values(kinds)
    starts = codes & ~shifted(values | (kinds == Is.SIGN), down=-1) & ~shifted(values, right=-1)
    for row, column in np.argwhere(starts)[:_MOST_TRIED].tolist():
        progress.check()
        if kinds[row, column] == Is.NAME:
            continue
        is_name = kinds[:, column] == Is.NAME
        end = row + leading(codes[row:, column] | is_name[row:])
        if Is.NUMBER <= page.kind(end, column) <= Is.FAULT:
            continue
        run = np.arange(row, end)
        with_names = np.arange(row - leading(is_name[:row][::-1]), end)
        for rows in (_across_gaps(page, run, column, codes), run, with_names):
            if _are_codes(page, rows, column):
                kinds[rows, column] = Is.NAME
                break


def _across_gaps(page: Page, rows: Ints, column: int, codes: Flags) -> Ints:
    """With the further codes that follow after an empty row."""
    for _ in range(_MOST_GAPS):
        gap = int(rows[-1]) + 1
        more = gap + 1 + np.arange(leading(codes[gap + 1 :, column]))
        is_new = not np.isin(page.numbers[more, column], page.numbers[rows, column]).any()
        if not len(more) or not is_new or page.kinds[gap, max(column - 1, 0) : column + 3].any():
            break
        if not are_values(page.kinds[more, column + 1 : column + 5]).any(axis=1).all():
            break
        rows = np.concatenate([rows, more])
    return rows


def _are_codes(page: Page, rows: Ints, column: int) -> bool:
    kinds = page.kinds
    numbers = page.numbers[rows, column]
    count = len(rows)
    before = kinds[rows, max(column - 1, 0) : column]
    if ((before > 0) & (before < Is.NAME)).any():
        return False
    given = numbers[~np.isnan(numbers)]
    # Numbered places may be followed by a worded one, or by a margin with an unknown heading.
    counts_up = len(given) > 1 + (len(given) < count) and bool((np.diff(numbers[: len(given)]) == 1).all())
    if counts_up and numbers[0] == 1 and np.count_nonzero(before) < 2 and _is_numbering(page, rows, column):
        return True
    # Changing cells may be empty, so that the first figures are the sums beyond them.
    if not are_values(kinds[rows, column + 1 : column + (30 if counts_up else 5)]).any():
        return False
    header = int(rows[0]) - 1
    if header > 0 and not kinds[header, max(column - 1, 0) : column + 3].any():
        header -= 1
    corner = page.kind(header, column)
    beside = page.kind(header, column + 1) or (
        page.kind(header, column + 2) if not kinds[rows, column + 1].any() else Is.BLANK
    )
    if corner is Is.HEAD and beside in (Is.TERM, Is.PHRASE) and not (page.is_turned and before.any()):
        return True
    is_open = corner in (Is.BLANK, Is.HEAD) or header < rows[0] - 1
    if counts_up and numbers[0] == 1 and is_open and (count > 2 or Is.NAME not in before):
        return True
    if len(np.unique(given)) < len(given):
        return False
    earlier = kinds[rows, max(column - _LOOK_BACK, 0) : column]
    # One caption may stand beside codes. Figures that each have a name already are no codes.
    are_named = (earlier == Is.NAME).any(axis=1).sum() > (len(given) > 2)
    has_own_row = not before.any() and not (are_named and corner is Is.NAME)
    if counts_up and (
        (is_open and count > 2 and Is.NAME not in before) or (beside in (Is.NAME, Is.NUMBER) and has_own_row)
    ):
        return True
    # Other codes must be the first thing in their rows, under the corner of a table.
    if are_values(earlier).any() or are_named or (count > 1 and before.size and (before == Is.TERM).all()):
        return False
    if corner in (Is.BLANK, Is.HEAD):
        return beside is not Is.BLANK and (count > 1 or beside is Is.NAME)
    return counts_up or ((rows[0], column) == (1, 0) and count > 1 and corner > Is.NAME and beside is Is.NAME)


def _is_numbering(page: Page, rows: Ints, column: int) -> bool:
    """Whether 1, 2, 3 after a label are names: under a caption, or as they are in an earlier table."""
    has_figures = are_values(page.kinds[rows, column + 1 : column + 5]).any()
    if len(rows) > 2 and has_figures and page.kinds[rows, max(column - 1, 0) : column].any():
        return True
    earlier = page.kinds[rows[:2], :column], page.numbers[rows[:2], :column]
    alike = np.flatnonzero(((earlier[0] == Is.NAME) & (earlier[1] == [[1], [2]])).all(axis=0))
    return bool(len(alike) and are_values(earlier[0][:, alike[-1] :]).any())


def blank_row_numbers(page: Page, progress: Progress) -> None:
    """pandas writes 0, 1, 2 before the columns of a table. Beside a column of places they name nothing."""
    progress.check()
    rows = len(page.kinds) - 1
    is_unheaded = rows > 1 and not page.kind(0, 0) and page.kind(0, 1) is Is.HEAD
    if is_unheaded and np.array_equal(page.numbers[1:, 0], np.arange(rows)):
        page.kinds[:, 0] = Is.BLANK
