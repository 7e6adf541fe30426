"""Cuts the figures that nothing has accounted for into rows, columns and grids, each with its heading."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from depotplan.files.reading.tables.page import Is, Page, any_in_row, are_values, leading
from depotplan.files.reading.tables.parts import Block, Findings
from depotplan.files.reading.tables.vocabulary import Term
from depotplan.model.arrays import Flags, Ints

_WIDEST_GAP = 2
_MOST_LINES = 200
_FARTHEST_LABEL = 3


@dataclass(frozen=True)
class Leftover:
    """`continues_table` is true of a line that is shaped like those of a table that was read, and stands among or
    next to them. `has_our_names` is true of figures that were found beside names of the network's places."""

    block: Block
    heading: Term
    continues_table: bool = False
    has_our_names: bool = False


class Unaccounted:
    """The cells of one sheet that hold a figure which is neither used nor explained so far."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.cells = ~np.isnan(page.numbers)

    def seen_as(self, page: Page) -> Flags:
        return self.cells.T if page.is_turned else self.cells

    def strike(self, block: Block) -> None:
        self.seen_as(block.page)[block.window] = False

    def within(self, block: Block) -> Block | None:
        """The rows and columns of the block that still have such a cell."""
        cells = self.seen_as(block.page)[block.at]
        if not cells.any():
            return None
        return Block(block.page, block.rows[cells.any(axis=1)], block.columns[cells.any(axis=0)])


def further_lines(used: Block, unaccounted: Unaccounted) -> Iterator[Leftover]:
    """The rows that might have belonged to a block that was read: between its rows, or just before or after them."""
    page = used.page
    has_figures = any_in_row(~np.isnan(page.numbers[:, used.columns]))
    has_labels = any_in_row(page.kinds[:, used.columns] >= Is.NAME) & ~has_figures
    first = _last_of_run(has_figures, has_labels, int(used.rows.min()), -1)
    last = _last_of_run(has_figures, has_labels, int(used.rows.max()), 1)
    left = unaccounted.seen_as(page)[first : last + 1, used.columns]
    rows = first + np.flatnonzero(2 * left.sum(axis=1) > len(used.columns))
    if not len(rows):
        return
    labels = np.flatnonzero(page.kinds[used.rows[0], : used.columns[0]] >= Is.NAME)[::-1]
    for row in rows[:_MOST_LINES].tolist():
        headings = [page.term(row, column) for column in labels[:_FARTHEST_LABEL].tolist()]
        heading = next((each for each in headings if each.text), Term())
        yield Leftover(Block(page, np.array([row]), used.columns), heading, continues_table=True)


def _last_of_run(has_figures: Flags, has_labels: Flags, row: int, step: int) -> int:
    """The farthest row with figures that is reached with no wide gap and no row of headings on the way."""
    last = row
    for _ in range(_MOST_LINES):
        row += step
        if not 0 <= row < len(has_figures) or has_labels[row] or abs(row - last) > _WIDEST_GAP + 1:
            break
        if has_figures[row]:
            last = row
    return last


def named_leftovers(findings: Findings, places: set[str]) -> Iterator[Leftover]:
    """The grids and series about the network's places, whose headings the finders have worked out already."""
    for grid in findings.grids:
        if grid.size >= 4 and all(axis.shares(places) for axis in grid.axes):
            yield Leftover(grid.block, grid.title, has_our_names=True)
    in_lists = [each for listing in findings.lanes for each in listing.series]
    for series in [*findings.series, *in_lists]:
        if series.axis.shares(places):
            yield Leftover(series.block, series.heading, has_our_names=True)


def remaining(unaccounted: Unaccounted) -> Iterator[Leftover]:
    """All the rest, whatever it is."""
    for block in rectangles(unaccounted.page, unaccounted.cells.copy()):
        yield from _by_headings(block)


def rectangles(page: Page, cells: Flags) -> Iterator[Block]:
    """Blocks that cover the cells, which are cleared on the way. Past many of them, one takes all that are left."""
    for _ in range(_MOST_LINES):
        if not cells.any():
            return
        row, column = divmod(int(cells.argmax()), cells.shape[1])
        width = leading(cells[row, column:])
        height = leading(~any_in_row(~cells[row:, column : column + width]))
        cells[row : row + height, column : column + width] = False
        yield Block(page, row + np.arange(height), column + np.arange(width))
    if cells.any():
        yield Block(page, np.flatnonzero(cells.any(axis=1)), np.flatnonzero(cells.any(axis=0)))


def _by_headings(block: Block) -> Sequence[Leftover]:
    """As columns or as rows, whichever have the more telling headings. A block with none stays whole."""
    as_columns = _headed_columns(block)
    as_rows = _headed_columns(block.turned)

    def telling(lines: Sequence[Leftover]) -> tuple[float, bool, bool]:
        with_role = sum(bool(line.heading.role) for line in lines) / len(lines)
        return with_role, all(line.heading.text for line in lines), len(lines) == 1

    across, lines = sorted((as_columns, as_rows), key=telling)
    is_list = all(line.heading.text for line in lines) and not all(line.heading.text for line in across)
    if len(lines) > 1 and not is_list and not any(line.heading.role or line.heading.names_places for line in lines):
        return [Leftover(block, Term())]
    return lines


def _headed_columns(block: Block) -> list[Leftover]:
    if len(block.columns) > _MOST_LINES:
        return [Leftover(block, Term())]
    return [
        Leftover(Block(block.page, block.rows, np.array([column])), _label_over(block.page, block.rows, column))
        for column in block.columns.tolist()
    ]


def _label_over(page: Page, rows: Ints, column: int) -> Term:
    for row in range(int(rows[0]) - 1, max(int(rows[0]) - 1 - _FARTHEST_LABEL, -1), -1):
        if page.kind(row, column) >= Is.NAME:
            return page.term(row, column)
        if are_values(page.kinds[row, column : column + 1]).any():
            break
    return Term()
