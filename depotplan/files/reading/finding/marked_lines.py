"""Which lines of a marked range count. A planner marks whole columns, with their headings and subtotals."""

from collections.abc import Sequence

import numpy as np

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.labelling.totals import Mentions, sure_totals
from depotplan.files.reading.tables.page import Is, Page, any_in_row, are_values, cells_in, leading
from depotplan.files.reading.tables.parts import Block
from depotplan.files.reading.tables.vocabulary import Role
from depotplan.model.arrays import Flags, Ints


def label_column(block: Block) -> int | None:
    """The nearest column of labels to the left, else the nearest that is filled throughout."""
    before = block.page.kinds[block.rows, : block.columns[0]]
    for fits in ((before >= Is.NAME).mean(axis=0) > 0.5, before.all(axis=0)):
        if fits.any():
            return int(np.flatnonzero(fits)[-1])
    return None


class MarkedLines:
    """`totals` gathers the lines that were left out as totals."""

    def __init__(self, pages: Sequence[Page], ignored: Sequence[Area]) -> None:
        self.totals: list[Block] = []
        self._pages = pages
        self._ignored = ignored
        self._mentions = Mentions(pages, ())

    def figures(self, block: Block) -> Block:
        """Without headings, names, totals, empty lines and what is ignored."""
        if not block.filled.any():
            return block
        block = self._without_headings(self._without_headings(block).turned).turned
        if len(block.rows) > 1:
            block = self._counted_rows(block)
        return self._counted_rows(block.turned).turned if len(block.columns) > 1 else block

    def names(self, block: Block, figures: Sequence[Block], name_columns: Sequence[int]) -> Ints:
        """For a column of names, the rows of the figures that they label, or else those that hold a name."""
        page = block.page
        column = block.columns[0]
        views = [view for each in figures for view in (each, each.turned) if view.page.is_turned == page.is_turned]
        beside = [
            view.rows
            for view in views
            if view.page.sheet is page.sheet
            and np.isin(view.rows, block.rows).all()
            and label_column(view) in name_columns
        ]
        if beside:
            return np.unique(np.concatenate(beside))
        rows = block.rows[page.kinds[block.rows, column] != Is.BLANK]
        return rows[1:] if len(rows) > 1 and page.kinds[rows[0], column] == Is.HEAD else rows

    def _without_headings(self, block: Block) -> Block:
        page = block.page
        has_figures = any_in_row(block.filled)
        first = int(has_figures.argmax())
        names = label_column(Block(page, block.rows[has_figures], block.columns))
        is_headed = names is not None and page.kinds[block.rows[first], names] == Is.HEAD
        if is_headed and has_figures[first + 1 :].any() and not self._is_place(page, block.rows[first], names):
            return Block(page, block.rows[first + 1 :], block.columns)  # A heading such as 2026.
        while first and not self._is_heading(block, first - 1, names):
            first -= 1
        return Block(page, block.rows[first:], block.columns)

    def _is_heading(self, block: Block, at: int, names: int | None) -> bool:
        """For a row above the first figure. A text such as "tbc" has a place's name beside it, or a heading above."""
        page = block.page
        row = int(block.rows[at])
        if not (block.kinds[at] >= Is.NAME).any():
            return False
        if names is None or page.kind(row, names) is not Is.NAME:
            return True
        has_text_above = row > 0 and (page.kinds[row - 1, block.columns] >= Is.NAME).any()
        if has_text_above and page.kind(row - 1, names) is not Is.BLANK:
            return False
        return (block.kinds[at] >= Is.NAME).sum() > 1 or not self._is_place(page, row, names)

    def _is_place(self, page: Page, row: int, column: int | None) -> bool:
        return column is not None and self._mentions.of(page, row, column) > 1

    def _counted_rows(self, block: Block) -> Block:
        page = block.page
        is_ignored = cells_in(page.sheet, self._ignored)
        is_ignored = is_ignored.T if page.is_turned else is_ignored
        has_figures = any_in_row(block.filled)
        kept = any_in_row(~is_ignored[block.at])
        names = label_column(Block(page, block.rows[has_figures], block.columns))
        if names is None:
            # With no names to go by, a blank in the middle still stands for a place.
            filled = np.flatnonzero(any_in_row(block.kinds))
            kept[: filled[0]] = False
            kept[filled[-1] + 1 :] = False
        else:
            kept &= ~is_ignored[block.rows, names] & (has_figures | self._are_places_without_figures(block, names))
            is_total = self._are_totals(block, names, kept)
            self.totals += [Block(page, np.array([row]), block.columns) for row in block.rows[is_total & has_figures]]
            kept &= ~is_total
        return Block(page, block.rows[kept], block.columns) if kept.any() else block

    def _are_places_without_figures(self, block: Block, names: int) -> Flags:
        """Rather than empty rows, headings that are repeated, or the titles of sections."""
        page = block.page
        labels = page.kinds[block.rows, names]
        end = block.columns[-1] + leading(any_in_row(page.kinds[block.rows, block.columns[-1] :].T))
        has_more = any_in_row(block.kinds) | any_in_row(are_values(page.kinds[block.rows, names + 1 : end]))
        is_named = (labels != Is.BLANK) & (labels != Is.HEAD) & ~_repeats_heading(block)
        for at in np.flatnonzero(is_named & ~has_more).tolist():
            is_named[at] = self._is_place(page, block.rows[at], names)
        return np.asarray(is_named)

    def _are_totals(self, block: Block, names: int, kept: Flags) -> Flags:
        page = block.page
        has_figures = any_in_row(block.filled)
        is_total = np.zeros(len(block.rows), bool)
        for at in np.flatnonzero(kept & (page.kinds[block.rows, names] > Is.NAME)).tolist():
            label = page.term(block.rows[at], names)
            if label.role is Role.TOTAL:
                is_total[at] = label.pure or not has_figures[at] or not self._is_place(page, block.rows[at], names)
        counted = np.flatnonzero(any_in_row(~np.isnan(block.numbers)))
        is_total[counted[sure_totals(Block(page, block.rows[counted], block.columns), names, self._pages)]] = True
        return is_total


def _repeats_heading(block: Block) -> Flags:
    page = block.page
    column = block.columns[0]
    above = np.flatnonzero(page.kinds[: block.rows[0], column] >= Is.NAME)
    is_text = page.kinds[block.rows, column] >= Is.NAME
    return np.asarray(is_text & np.isin(page.stored[block.rows, column], page.stored[above[-1:], column]))
