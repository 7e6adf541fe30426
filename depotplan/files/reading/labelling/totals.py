"""Finds the rows and columns that add up others, whatever they are called, so that none is taken for a place."""

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property

import numpy as np

from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is, Page, any_in_row, are_values, leading, shifted
from depotplan.files.reading.tables.parts import Block
from depotplan.files.reading.tables.vocabulary import Role, Term
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.names import Names, name_key

_MOST_NAME_COLUMNS = 30
_MOST_TABLES = 60
_MOST_COMPARED_COLUMNS = 12
_MOST_TRIED = 500
_WIDEST_GAP = 3
_BEYOND_CHANCE = 3
"""So many figures of one row do not all equal the sums above them by chance."""


class _Proof(Enum):
    NONE = auto()
    LIKELY = auto()
    SURE = auto()


class Mentions:
    """How often the workbook names each thing. A place is mostly named in several tables, and a total is not.

    All the lines of sums that bear one label count as one mention.
    """

    def __init__(self, pages: Sequence[Page], tables: Sequence[tuple[int, Block]]) -> None:
        self._pages = pages
        self._tables = tables

    @cached_property
    def _counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for page in self._pages:
            codes = page.stored[page.contents == Content.TEXT].astype(np.int64)
            for text, count in zip(page.sheet.texts, np.bincount(codes).tolist(), strict=False):
                counts[name_key(text)] += count
        of_sums: Counter[str] = Counter()
        for names, table in self._tables:
            for at, _ in _like_sums(_compared(table).numbers, np.ones(len(table.rows), bool), 0):
                of_sums[name_key(table.page.text(table.rows[at], names))] += 1
        return counts - Counter({key: count - 1 for key, count in of_sums.items()})

    def is_misspelt_elsewhere(self, page: Page, row: int, column: int) -> bool:
        """Whether another sheet has nearly this name, in a spelling that this sheet does not have."""
        own = set(page.sheet.texts)
        others = Names(text for other in self._pages for text in other.sheet.texts if text not in own)
        return others.closest(page.text(row, column)) is not None

    def of(self, page: Page, row: int, column: int) -> int:
        return self._counts[name_key(page.text(row, column))]


def label_totals(context: Context) -> None:
    """The last total of a table is then treated as if it said "Total". Subtotals among the places are blanked."""
    tables = [found for page in context.pages for view in (page, page.turned) for found in _tables(view)]
    mentions = Mentions(context.pages, tables)
    for names, table in tables:
        context.progress.check()
        totals = _totals_in(_compared(table), names, mentions)
        for at, proof in totals.items():
            # A column of sums may be the very demand that is wanted.
            is_kept = at == len(table.rows) - 1 or (table.page.is_turned and len(totals) == 1)
            _label(Block(table.page, table.rows[at : at + 1], table.columns), names, proof, is_kept, context)


def sure_totals(table: Block, names: int, pages: Sequence[Page]) -> Ints:
    """The positions of those of a table's rows that add up others beyond doubt."""
    totals = _totals_in(_compared(table), names, Mentions(pages, [(names, table)])) if len(table.rows) > 2 else {}
    return np.array([at for at, proof in totals.items() if proof is _Proof.SURE], np.int64)


def _compared(table: Block) -> Block:
    return Block(table.page, table.rows, table.columns[-_MOST_COMPARED_COLUMNS:])


def _tables(page: Page) -> Iterator[tuple[int, Block]]:
    """Each column of labels, with the figures to its right from one row of headings to the next."""
    values = are_values(page.kinds)
    has_figures = shifted(values, right=1) | shifted(values, right=2) | shifted(values, right=3)
    has_figures &= page.kinds != Is.BLANK
    has_names = (has_figures & (page.kinds == Is.NAME)).any(axis=0) & (has_figures.sum(axis=0) > 2)
    for names in np.flatnonzero(has_names)[:_MOST_NAME_COLUMNS].tolist():
        rows = np.flatnonzero(has_figures[:, names])
        near = page.kinds[:, names + 1 : names + 4]
        headings_passed: Ints = np.cumsum(any_in_row(near >= Is.NAME) & ~any_in_row(are_values(near)))
        breaks = (np.diff(rows) > _WIDEST_GAP) | (np.diff(headings_passed[rows]) > 0)
        for part in np.split(rows, np.flatnonzero(breaks)[:_MOST_TABLES] + 1):
            if len(part) > 2:
                beside = any_in_row(values[part[:50], names + 1 :].T)
                first = int(beside.argmax())
                columns = names + 1 + first + np.arange(leading(beside[first:]))
                yield names, Block(page, part, columns)


def _totals_in(table: Block, names: int, mentions: Mentions) -> dict[int, _Proof]:
    """By their position among the table's rows."""
    page = table.page
    totals = dict.fromkeys(_summed_by_formula(table), _Proof.SURE)
    positions = np.arange(len(table.rows))
    worded = np.flatnonzero(page.kinds[table.rows, names] == Is.TERM)[-_MOST_TRIED:].tolist()
    called_total = [at for at in worded if page.term(table.rows[at], names).role is Role.TOTAL]
    # A pivot table may put each total above its parts.
    for order in (positions, positions[::-1]):
        if order is not positions and totals.keys() - called_total:
            break
        numbers = table.numbers[order]
        start = 0
        for _ in range(_MOST_TRIED):
            is_part = ~np.isin(order, [*totals, *called_total])
            for at, first in _like_sums(numbers, is_part, start):
                parts = order[first:at][is_part[first:at]]
                proof = totals.get(int(order[at])) or _proof(table, names, int(order[at]), parts, mentions)
                if proof is not _Proof.NONE:
                    totals[int(order[at])] = proof
                    start = at + 1
                    break
            else:
                break
    return {at: proof for at, proof in totals.items() if page.kind(table.rows[at], names) >= Is.NAME}


def _summed_by_formula(table: Block) -> list[int]:
    """The rows that the file marks as totals. A column of sums marks every row, and so says nothing of any."""
    sums = table.page.sums[table.window]
    if not sums.any():
        return []
    telling = 2 * sums.sum(axis=0) <= len(table.rows)
    marked = any_in_row(sums[:, telling]) & ~any_in_row(table.filled & ~table.page.formulas[table.at] & ~sums)
    return np.flatnonzero(marked).tolist()


def _like_sums(numbers: Floats, is_part: Flags, start: int) -> list[tuple[int, int]]:
    """The rows from `start` on that equal the sum of the parts since `start`, or of all. Each with its first part."""
    parts = np.where(is_part[:, None] & ~np.isnan(numbers), numbers, 0)
    before = np.cumsum(parts, axis=0) - parts
    count: Ints = np.cumsum(is_part) - is_part
    found: list[tuple[int, int]] = []
    for first in dict.fromkeys((start, 0)) if start < len(numbers) else ():
        sums = before[start:] - before[first]
        own = numbers[start:]
        is_equal = np.abs(own - sums) <= 1e-9 * np.abs(sums)
        fits = any_in_row(is_equal & (sums != 0)) & (is_equal | np.isnan(own)).all(axis=1)
        # Once there are subtotals, a group may have a single member.
        fits &= count[start:] - count[first] >= (1 if first else 2)
        found += [(start + at, first) for at in np.flatnonzero(fits)[:_MOST_TRIED].tolist()]
    return sorted(found)


def _proof(table: Block, names: int, at: int, parts: Ints, mentions: Mentions) -> _Proof:
    """Demands of 10, 20 and 30 are no total, so a row whose figures add up needs some further sign."""
    page = table.page
    row = int(table.rows[at])
    if page.kind(row, names) < Is.NAME:
        return _Proof.NONE
    if page.term(row, names).role is Role.TOTAL:
        return _Proof.SURE
    figures = np.nan_to_num(page.numbers[row, table.columns]) != 0
    above = Block(page, table.rows[parts[:50]], table.columns)
    own_mentions = mentions.of(page, row, names)
    is_formula = page.formulas[row, table.columns][figures].all() and not above.is_computed
    if is_formula and len(parts) > 1 and own_mentions == 1:
        return _Proof.SURE
    fewest_mentions = min(mentions.of(page, part, names) for part in above.rows.tolist())
    is_stranger = own_mentions == 1 and fewest_mentions != 1
    if figures.sum() >= _BEYOND_CHANCE and len(parts) > 1 and own_mentions == 1:
        return _Proof.SURE
    lacks_figures = table.filled[at].sum() < above.filled.sum(axis=1).min() / 2
    is_likely = is_stranger or (own_mentions == 1 and lacks_figures)
    return _Proof.LIKELY if is_likely and not mentions.is_misspelt_elsewhere(page, row, names) else _Proof.NONE


def _label(line: Block, names: int, proof: _Proof, is_kept: bool, context: Context) -> None:
    page = line.page
    row = int(line.rows[0])
    label = page.term(row, names)
    if label.role not in (Role.NONE, Role.TOTAL) and (is_kept or label.pure):
        return  # its heading says what the sums are, such as the demand
    if page.contents[row, names] != Content.TEXT or (label.role is Role.TOTAL and label.pure and is_kept):
        return
    if proof is _Proof.LIKELY:
        context.report.warn(
            f'{line.area} ("{label.text}") equals the sum of its neighbours, and was taken for a total. '
            "If it is a place, give it costs or distances under the same name.",
            line.area.first,
        )
    context.ledger.leave_out(Reason.SUM, [line])
    if is_kept:
        page.kinds[row, names] = Is.TERM
        page.terms[int(page.stored[row, names])] = Term(label.text, ("total",), Role.TOTAL, pure=True)
    else:
        page.kinds[row, names : line.columns[-1] + 1] = Is.BLANK
