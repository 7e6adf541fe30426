"""Corrects the class of cells by their neighbours: numbers and marks that are names, and texts that are bad figures."""

import numpy as np

from depotplan.files.reading.finding.page import Is, Page, are_values, shifted
from depotplan.files.reading.finding.standard import is_chart_sheet
from depotplan.files.reading.finding.tables import loose_key
from depotplan.files.reading.finding.vocabulary import Role
from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.numbers import is_dash
from depotplan.model.arrays import Flags
from depotplan.model.names import name_key
from depotplan.model.progress import Progress

_MOST_TRIED = 400


def relabel(pages: list[Page], known_names: set[str], progress: Progress) -> None:
    for page in pages:
        phrases = page.kinds == Is.PHRASE
        _restore_known(page, known_names)
        if known_names and is_chart_sheet(page):
            _name_edges(page, known_names)
        for rule in (_name_codes, _name_tagged, _name_phrases, _name_neighbours):
            for view in (page.turned, page):
                progress.check()
                rule(view)
        codes = np.unique(page.stored[phrases & (page.kinds == Is.NAME)]).astype(np.int64)
        known_names = known_names | {name_key(page.sheet.texts[code]) for code in codes.tolist()}
    for page in pages:
        _restore_known(page, known_names)
        for view in (page, page.turned):
            progress.check()
            _fault_strays(view)


def _restore_known(page: Page, known_names: set[str]) -> None:
    """A town that the Towns sheet calls Stock or Miles is a name wherever it stands."""
    rows, columns = np.nonzero(page.kinds > Is.NAME)
    codes = page.stored[rows, columns].astype(np.int64)
    known = [code for code in np.unique(codes).tolist() if name_key(page.sheet.texts[code]) in known_names]
    chosen = np.isin(codes, known)
    page.kinds[rows[chosen], columns[chosen]] = Is.NAME


def _name_edges(page: Page, known_names: set[str]) -> None:
    """On a standard grid, the first row and column that are mostly listed names are names throughout."""
    for view in (page, page.turned):
        for column in np.flatnonzero(view.kinds.any(axis=0))[:4].tolist():
            rows = np.flatnonzero(view.kinds[:, column])
            known = np.array([loose_key(view.text(row, column)) in known_names for row in rows.tolist()])
            if 2 * known.sum() > len(rows) or (known.any() and not are_values(view.kinds[rows, column]).any()):
                is_code = np.isin(view.kinds[rows, column], (Is.NUMBER, Is.MARK))
                view.kinds[rows[known | is_code], column] = Is.NAME
                break
            if are_values(view.kinds[:, column]).any():
                break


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
    counts_up = len(numbers) > 1 and bool((np.diff(numbers) == 1).all())
    is_index = (
        counts_up and numbers[0] == 1 and above in (Is.BLANK, Is.HEAD) and (len(numbers) > 2 or Is.NAME not in before)
    )
    if is_index or len(np.unique(given)) < len(given) or (before >= Is.NAME).sum() > max(1, len(numbers) - 1):
        return bool(is_index)
    if counts_up and above in (Is.BLANK, Is.HEAD) and (len(numbers) > 2 or (beside_above and not before.any())):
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


def _name_phrases(page: Page) -> None:
    """ "Acme Supply" is a place if it has a supply or a demand of its own. A margin has a blank or a sum there."""
    kinds = page.kinds
    candidates = np.argwhere((kinds == Is.PHRASE) & shifted(kinds != Is.BLANK, right=1))[:_MOST_TRIED].tolist()
    for row, column in candidates + candidates[::-1]:
        if kinds[row, column] == Is.PHRASE and Is.NAME in (page.kind(row - 1, column), page.kind(row + 1, column)):
            if _has_own_amount(page, row, column):
                kinds[row, column] = Is.NAME


def _has_own_amount(page: Page, row: int, column: int) -> bool:
    figures = page.numbers[row, column + 1 :]
    for at in (column + 1 + np.flatnonzero(are_values(page.kinds[row, column + 1 :])))[-12:].tolist():
        labels = np.flatnonzero(page.kinds[:row, at] >= Is.NAME)
        if not len(labels) or page.kind(labels[-1], at) is not Is.TERM:
            continue
        is_amount = page.term(labels[-1], at).role in (Role.SUPPLY, Role.CAPACITY, Role.DEMAND)
        above = page.numbers[labels[-1] + 1 : row, at]
        if is_amount and np.isnan(above).sum() <= 1:
            sums = [
                np.nansum(above) if len(above) > 1 else -1,
                np.nansum(figures[: at - column - 1]) if at > column + 2 else -1,
            ]
            return not np.isclose(sums, page.numbers[row, at]).any() and not page.term(row, column).has({"total"})
    return False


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
        joins |= (kinds == Is.HEAD) & has_figure & (above | below | shifted(kinds == Is.NAME, down=-1, right=1))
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
