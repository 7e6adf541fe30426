"""Finds the places whose names are also heading words, such as MIN, Lon, Cap or Stock."""

from collections.abc import Sequence

import numpy as np

from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.page import Is, Page, are_values, leading, shifted
from depotplan.files.reading.tables.vocabulary import AMOUNTS, SUPPLIES, Role
from depotplan.model.arrays import Floats
from depotplan.model.names import name_key
from depotplan.model.progress import Progress

_MOST_TRIED = 400
_MARGINS = (*AMOUNTS, Role.BALANCE, Role.FLOW, Role.RESULT, Role.TOTAL, Role.QUANTITY)


def name_lookalikes(page: Page, pages: Sequence[Page], progress: Progress) -> bool:
    """A heading word in a column of names is a place if it has a supply or a demand of its own, as they do.

    The margin of a table has a blank or a sum there. Says whether there was such a place.
    """
    kinds = page.kinds
    filled = kinds != Is.BLANK
    has_more = shifted(filled, right=1) | shifted(filled, right=2)
    candidates = np.argwhere((kinds == Is.TERM) & has_more)[:_MOST_TRIED].tolist()
    found = False
    # Twice, since one such name may stand behind another.
    for row, column in candidates + candidates[::-1]:
        progress.check()
        is_among_names = Is.NAME in (page.kind(row - 1, column), page.kind(row + 1, column))
        if not is_among_names or kinds[row, column] != Is.TERM or page.term(row, column).has(words.TOTAL):
            continue
        heading = _heading_of_amount(page, row, column)
        if heading and _stands_like_place(page, (row, column), heading, pages):
            _make_name(page, row, column)
            found = True
    return found


def _make_name(page: Page, row: int, column: int) -> None:
    """The word may have broken a run of numbered places, as in 1, 2, Max, 4, 5. The rest are names too."""
    page.kinds[row, column] = Is.NAME
    following = page.numbers[row + 1 :, column]
    if row and page.kind(row - 1, column) is Is.NAME:
        count = leading(following == page.numbers[row - 1, column] + 2 + np.arange(len(following)))
        page.kinds[row + 1 : row + 1 + count, column] = Is.NAME


def _heading_of_amount(page: Page, row: int, column: int) -> tuple[int, int] | None:
    """Where "Supply", "Demand" or the like stands over a figure of this row."""
    beside = page.kinds[row, column + 1 :]
    after_gap = np.append(False, beside[:-1] == Is.BLANK)
    own_table = beside[: leading(~((beside >= Is.NAME) & after_gap))]
    for at in (column + 1 + np.flatnonzero(are_values(own_table)))[-12:].tolist():
        labels = np.flatnonzero(page.kinds[:row, at] >= Is.NAME)
        if len(labels) and page.kind(labels[-1], at) > Is.NAME and page.term(labels[-1], at).role in AMOUNTS:
            header = int(labels[-1])
            # A blank under a further such heading is the corner of a tableau, and this row is its margin.
            further = [each for each in (at + 1, at + 2) if page.term(header, each).role in AMOUNTS]
            return None if any(not page.kind(row, each) for each in further) else (header, at)
    return None


def _stands_like_place(page: Page, label: tuple[int, int], heading: tuple[int, int], pages: Sequence[Page]) -> bool:
    row, column = label
    header, amounts = heading
    role = page.term(row, column).role
    amount = page.numbers[row, amounts]
    above = page.numbers[header + 1 : row, amounts]
    before = page.numbers[row, column + 1 : amounts]
    if np.isnan(above).sum() > 1 or page.results[row, amounts] or page.sums[row, amounts]:
        return False
    is_tableau = np.count_nonzero(~np.isnan(before)) > 1
    # Each row of an old plan adds up to its amount, but so does a margin to the corner of a tableau.
    neighbour = row + 1 if row == header + 1 else row - 1
    is_like_others = _adds_up(page, neighbour, column, amounts) and not amount > 3 * page.numbers[neighbour, amounts]
    may_be_margin = is_tableau and (role in _MARGINS or len(above) > 0)
    if may_be_margin and _adds_up(page, row, column, amounts) and not is_like_others:
        return False
    if is_tableau and role in _MARGINS and len(above) > 1 and np.isclose(np.nansum(above), amount):
        return False
    if Is.NUMBER <= page.kind(row + 1, column) <= Is.NAME and page.kind(row + 1, amounts) is Is.NUMBER:
        return True

    # The last line is where margins and summaries stand, so it takes more.
    if not Is.NUMBER <= page.kind(row - 1, amounts) <= Is.FAULT:
        return False
    if page.formulas[row, amounts] and not page.formulas[row - 1, amounts]:
        return False
    fellows = {name_key(page.text(each, column)) for each in range(max(header + 1, row - _MOST_TRIED), row)}
    if not is_tableau and _is_named_beside(page, label, fellows - {""}, pages):
        return True
    own, previous = (are_values(page.kinds[each, column + 1 : amounts + 3]).sum() for each in (row, row - 1))
    if own < 3 or 2 * own <= previous or _is_summary(amount, above):
        return False
    # The supplies cannot be the margin of both sides of a tableau, nor the demands.
    is_own_kind = role in AMOUNTS and (role in SUPPLIES) == (page.term(header, amounts).role in SUPPLIES)
    if role not in _MARGINS or is_own_kind:
        return True
    has_margin_after = any(page.term(row + down, column).role in AMOUNTS for down in (1, 2, 3))
    is_plan_margin = np.allclose(
        np.nansum(page.numbers[header + 1 : row, column + 1 : amounts], axis=0)[:2], before[:2]
    )
    # A total cost in the corner is far larger than the amounts.
    return has_margin_after and not is_plan_margin and bool(0 < amount < 3 * np.nanmax(above, initial=0))


def _adds_up(page: Page, row: int, column: int, amounts: int) -> bool:
    if row >= len(page.kinds):
        return False
    figures = page.numbers[row, column + 1 : amounts + 1]
    return bool(np.isclose(np.nansum(figures[:-1]), figures[-1]))


def _is_summary(figure: float, others: Floats) -> bool:
    given = others[~np.isnan(others)]
    return len(given) > 1 and bool(np.isclose([given.sum(), given.min(), given.max(), given.mean()], figure).any())


def _is_named_beside(page: Page, label: tuple[int, int], fellows: set[str], pages: Sequence[Page]) -> bool:
    """Whether another table has the same word next to one of the same places."""
    text = page.text(*label)
    for other in pages:
        if text not in other.sheet.texts:
            continue
        is_same = (other.contents == Content.TEXT) & (other.stored == other.sheet.texts.index(text))
        height, width = is_same.shape
        for row, column in np.argwhere(is_same)[:20].tolist():
            around = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
            texts = {name_key(other.text(*at)) for at in around if 0 <= at[0] < height and 0 <= at[1] < width}
            if other.cell(row, column) != page.cell(*label) and texts & fellows:
                return True
    return False


def restore_known(page: Page, known_names: set[str]) -> None:
    """A word that one table shows to be a place is a name in the others, unless it stands over a list of places."""
    rows, columns = np.nonzero(page.kinds > Is.NAME)
    codes = page.stored[rows, columns].astype(np.int64)
    known = [code for code in np.unique(codes).tolist() if name_key(page.sheet.texts[code]) in known_names]
    chosen = np.isin(codes, known)
    for row, column in zip(rows[chosen].tolist(), columns[chosen].tolist(), strict=True):
        if not _heads_amounts(page, row, column) and not _heads_amounts(page.turned, column, row):
            _make_name(page, row, column)
            _make_name(page.turned, column, row)


def _heads_amounts(page: Page, row: int, column: int) -> bool:
    """As "Cap" does beside "Plant", even if a town is called Cap too."""
    if page.term(row, column).role not in AMOUNTS or page.kind(row + 1, column) is not Is.NUMBER:
        return False
    return page.kind(row, column - 1) is Is.HEAD and page.kind(row, column + 1) is not Is.NAME
