"""Corrects the class of cells by their neighbours: numbers and marks that are names, and texts that are bad figures."""

import numpy as np

from depotplan.files.reading.finding.page import Is, Page, are_values, shifted
from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.numbers import is_dash
from depotplan.model.arrays import Flags
from depotplan.model.names import name_key

_MOST_TRIED = 400


def relabel(page: Page, known_names: set[str]) -> None:
    _restore_known(page, known_names)
    for view in (page.turned, page):
        _name_codes(view)
    for view in (page.turned, page):
        _name_tagged(view)
        _name_neighbours(view)
    for view in (page, page.turned):
        _fault_strays(view)


def _restore_known(page: Page, known_names: set[str]) -> None:
    """A town that the Towns sheet calls Stock or Miles is a name wherever it stands."""
    rows, columns = np.nonzero(page.kinds > Is.NAME)
    codes = page.stored[rows, columns].astype(np.int64)
    known = [code for code in np.unique(codes).tolist() if name_key(page.sheet.texts[code]) in known_names]
    chosen = np.isin(codes, known)
    page.kinds[rows[chosen], columns[chosen]] = Is.NAME


def _may_be_code(page: Page) -> Flags:
    whole = (page.kinds == Is.NUMBER) & (page.numbers == np.round(page.numbers)) & (page.numbers >= 0)
    marks = (page.kinds == Is.MARK) & (page.contents == Content.TEXT)
    lettered = np.array([bool(term.words) and not is_dash(term.text) for term in page.terms], bool)
    marks[marks] = lettered[page.stored[marks].astype(np.int64)]
    return whole | marks


def _name_codes(page: Page) -> None:
    """Finds columns of numbers, such as 1, 2, 3 or 101, 205, 310, that stand where names belong."""
    kinds, codes = page.kinds, _may_be_code(page)
    values = are_values(kinds)
    starts = codes & ~shifted(values | (kinds == Is.SIGN), down=-1) & ~shifted(values, right=-1)
    for row, column in np.argwhere(starts)[:_MOST_TRIED].tolist():
        if kinds[row, column] == Is.NAME:
            continue
        goes_on = codes[row:, column] | (kinds[row:, column] == Is.NAME)
        end = row + int(np.argmin(np.append(goes_on, False)))
        if not Is.NUMBER <= page.kind(end, column) <= Is.FAULT and _are_codes(page, row, end, column):
            kinds[row:end, column] = Is.NAME


def _are_codes(page: Page, row: int, end: int, column: int) -> bool:
    kinds, numbers = page.kinds, page.numbers[row:end, column]
    above, beside_above = page.kind(row - 1, column), page.kind(row - 1, column + 1)
    before = kinds[row:end, max(column - 1, 0) : column]
    after = kinds[row:end, column + 1 : column + 5]
    if not are_values(after).any() or are_values(before).any() or (before == Is.SIGN).any():
        return False
    if above is Is.HEAD and beside_above in (Is.TERM, Is.PHRASE) and not (page.is_turned and before.any()):
        return True
    given = numbers[~np.isnan(numbers)]
    if len(np.unique(given)) < len(given) or (before >= Is.NAME).sum() > max(1, len(numbers) - 1):
        return False
    counts_up = len(numbers) > 1 and bool((np.diff(numbers) == 1).all())
    if counts_up and (numbers[0] == 1 or len(numbers) > 2) and above in (Is.BLANK, Is.HEAD):
        return True
    # Otherwise they must be the first thing in their rows, under the corner of a table.
    nothing_before = not are_values(kinds[row:end, :column][:, -8:]).any()
    nothing_before = nothing_before and (kinds[row:end, :column][:, -8:] == Is.NAME).sum() < max(1, len(numbers) - 1)
    if above in (Is.BLANK, Is.HEAD):
        return nothing_before and beside_above is not Is.BLANK and (len(numbers) > 1 or beside_above is Is.NAME)
    return nothing_before and (counts_up or (row == 1 and column == 0 and len(numbers) > 1 and beside_above >= Is.NAME))


def _name_tagged(page: Page) -> None:
    """ "Demand 1" above "Demand 2" are two places."""
    phrases = page.kinds >= Is.PHRASE
    rows, columns = np.nonzero(phrases & shifted(phrases, down=1))
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        first, second = page.term(row, column), page.term(row + 1, column)
        if first.stem and first.stem == second.stem and first.words != second.words:
            page.kinds[row : row + 2, column] = Is.NAME


def _name_neighbours(page: Page) -> None:
    """A cell in a column of names, with figures beside it like them, is a name too: X, 101, Warehouse, Acme Supply."""
    kinds, codes = page.kinds, _may_be_code(page)
    for _ in range(8):
        values = are_values(kinds)
        has_figure = shifted(values, right=1)
        named = (kinds == Is.NAME) & (has_figure | shifted(has_figure & (kinds == Is.BLANK), right=1))
        above, below = shifted(named, down=-1), shifted(named, down=1)
        open_before = ~shifted((kinds != Is.BLANK) & (kinds != Is.HEAD), right=-1)
        joins = codes & values & open_before & (above | below) & (has_figure | (above & below))
        joins |= (kinds == Is.HEAD) & has_figure & (above | below)
        joins |= (kinds == Is.PHRASE) & above & below
        if not joins.any():
            return
        kinds[joins] = Is.NAME


def _fault_strays(page: Page) -> None:
    """A lone text among figures, such as "ask accounts", is a figure gone wrong rather than a name."""
    kinds = page.kinds
    values, names, labels = are_values(kinds), kinds == Is.NAME, kinds >= Is.NAME
    above, below, before = shifted(values, down=-1), shifted(values, down=1), shifted(values, right=-1)
    in_column = above | (below & shifted(kinds == Is.TERM, down=-1))
    heads_table = shifted(labels & below, right=1)
    after_name = shifted(names & (shifted(names, down=-1) | shifted(names, down=1)), right=-1)
    kinds[names & ((before & (above | below)) | (in_column & after_name & ~heads_table))] = Is.FAULT
