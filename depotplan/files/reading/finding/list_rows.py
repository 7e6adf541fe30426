"""Where a list with a row of headings begins and ends."""

from collections.abc import Iterator, Sequence

import numpy as np

from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.page import Is, Page, any_in_row, are_values
from depotplan.files.reading.tables.vocabulary import Role, Term, term_of
from depotplan.model.arrays import Flags, Ints

_MOST_HEADINGS = 200
_MOST_DOUBTFUL = 3000
_LAST_ROWS = 10
_WIDEST_GAP = 3


def heading_rows(page: Page, seeds: Flags) -> Iterator[tuple[int, list[int]]]:
    """The row and the columns of each run of headings that has one of the seeds in it."""
    for row in np.flatnonzero(seeds.any(axis=1))[:_MOST_HEADINGS].tolist():
        labels = np.flatnonzero(page.kinds[row] >= Is.NAME).tolist()
        runs: list[list[int]] = []
        for column in labels[:_MOST_HEADINGS]:
            if not runs or _begins_table(page, row, column, runs[-1]):
                runs.append([])
            runs[-1].append(column)
        yield from ((row, run) for run in runs if seeds[row, run].any())


def _begins_table(page: Page, row: int, column: int, before: list[int]) -> bool:
    """Whether a heading belongs to another table than the headings before it."""
    gap = column - before[-1] - 1
    is_head = page.kind(row, column) is Is.HEAD
    if gap > _WIDEST_GAP:
        return True
    if not gap and not is_head:
        return False
    kinds = page.kinds[row, before]
    figure_columns = np.array(before[1:], int)[kinds[1:] != Is.HEAD]
    has_figures = bool(are_values(page.kinds[row + 1 : row + 3, figure_columns]).any())
    if is_head and has_figures and not page.term(row, column).end:
        ends = {page.term(row, each).end for each in before}
        if {"from", "to"} <= ends:
            return True
    unheaded_names = gap > 1 and page.kind(row + 1, column - 1) is not Is.BLANK and not page.kind(row + 1, column - 2)
    if unheaded_names and has_figures:
        return True
    names_follow = is_head or page.kind(row + 1, column) >= Is.NAME
    empty_gap = gap > 0 and not page.kinds[row + 1 : row + 3, column - 1].any()
    return empty_gap and names_follow and (has_figures or Is.HEAD not in kinds)


def record_rows(
    page: Page, header: int, keys: Sequence[int], others: Sequence[int], *, needs_figures: bool = False
) -> Ints:
    """The rows under a header that are records. `keys` are the columns of names, which every record should fill.

    Total rows, repeated headers, rows of units and titles are left out. The list ends at another table's header.
    """
    named = page.kinds[header + 1 :, keys]
    rest = page.kinds[header + 1 :, others]
    rows = np.arange(header + 1, len(page.kinds))
    used = any_in_row(named) | any_in_row(rest)
    has_figures = any_in_row(are_values(rest))
    columns = [*keys, *others]
    repeated = used & ~has_figures
    repeated[repeated] = (page.stored[rows[repeated, None], columns] == page.stored[header, columns]).all(axis=1)
    lone = (named != Is.BLANK).sum(axis=1) + (rest != Is.BLANK).sum(axis=1) == 1
    after_gap = np.append(False, ~used[:-1])[: len(used)]
    after_break = after_gap | np.append(False, (lone & after_gap)[:-1])[: len(used)]
    figure_columns = rest[:, are_values(rest[:20]).any(axis=0)]
    other_header = (figure_columns >= Is.TERM).any(axis=1) & (named >= Is.TERM).any(axis=1)
    other_header |= (figure_columns >= Is.NAME).any(axis=1) & after_break & ~(named == Is.NAME).all(axis=1)
    other_header |= after_break & ~lone & ((named >= Is.TERM).any(axis=1) | needs_figures)
    if needs_figures:
        complete = (named[:, -1] != Is.BLANK) & has_figures
        other_header |= after_gap & used & ~complete & ~np.append(complete[1:], False)
    other_header &= ~has_figures & ~repeated & (np.cumsum(has_figures) > 0)
    kept = used & ~repeated & (np.cumsum(other_header) == 0)
    kept &= named.any(axis=1) | has_figures
    if len(keys) > 1:
        kept &= ~(lone & (named[:, 0] >= Is.NAME) & (after_gap | needs_figures | (named[:, 0] > Is.NAME)))
    if len(rows) and not (rest[0] == Is.NUMBER).any() and _is_units(page, header + 1, keys, others):
        kept[0] = False
    has_words = any_in_row(named > Is.NAME)
    doubtful = ~named.any(axis=1) | (lone & after_break) | (has_words & (np.cumsum(kept) > kept.sum() - _LAST_ROWS))
    doubtful[has_words] |= _say_total(page, rows[has_words], keys)
    doubtful &= kept
    last = rows[kept & ~doubtful].max(initial=header)
    for at in np.flatnonzero(doubtful)[-_MOST_DOUBTFUL:].tolist():
        kept[at] = not _is_aside(page, int(rows[at]), keys, others, header, rows[at] > last)
    return rows[kept]


def _say_total(page: Page, rows: Ints, keys: Sequence[int]) -> Flags:
    at = rows[:, None], np.array(keys)
    codes = np.where(page.kinds[at] > Is.NAME, page.stored[at], -1).astype(np.int64)
    totals = [code for code in np.unique(codes).tolist() if code >= 0 and page.terms[code].has(words.TOTAL)]
    return any_in_row(np.isin(codes, totals))


def _is_units(page: Page, row: int, keys: Sequence[int], others: Sequence[int]) -> bool:
    """Whether every cell of a row is in brackets, a dash, or a word such as "text" or "t"."""
    terms = [term_of(page.text(row, column)) for column in (*keys, *others) if page.kind(row, column)]
    return len(terms) > 1 and all(term.text[:1] in "([" or words.UNITS.issuperset(term.words) for term in terms)


def _is_aside(page: Page, row: int, keys: Sequence[int], others: Sequence[int], header: int, at_end: bool) -> bool:
    """Whether a row is a total or a note."""
    terms = [page.term(row, column) for column in keys if page.kind(row, column) >= Is.NAME]
    if any(term.has(words.TOTAL) and (term.pure or _sums_up(page, row, others, header)) for term in terms):
        return True
    if not page.kinds[row, keys].any():
        labelled = any(
            page.term(row, column).has(words.TOTAL) for column in range(max(keys[0] - 3, 0), max([*keys, *others]))
        )
        return labelled or _sums_up(page, row, others, header) or (at_end and not page.kinds[row - 1, keys].any())
    if len(keys) > 1:
        return at_end and not (page.kinds[row, keys] >= Is.MARK).all()
    return at_end and not page.kinds[row, others].any() and any(_is_sentence(term) for term in terms)


def _is_sentence(term: Term) -> bool:
    return len(term.words) > 3 or ":" in term.text or term.text.startswith("*") or term.role is Role.ASIDE


def _sums_up(page: Page, row: int, columns: Sequence[int], header: int) -> bool:
    """Whether some figure of the row is the sum of two or more just above it."""
    above = np.nan_to_num(page.numbers[max(header + 1, row - 20_000) : row, columns])[::-1]
    return bool((np.isclose(np.cumsum(above, axis=0)[1:], page.numbers[row, columns]) & (above[1:] != 0)).any())
