"""Tables on the page. Text wraps, figures are never cut, and columns that do not fit go on in a table below."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from depotplan.drawing.charts.lettering import LEFT, RIGHT, Lettering
from depotplan.drawing.comparison_summary import Entry
from depotplan.drawing.figure_text import decimals_of, figure_text
from depotplan.drawing.report.document import Document
from depotplan.drawing.theme import LIGHT
from depotplan.results.table import Table, TableColumn

_PAD = 5
_INDENT = 12
_LEADING = 4
_MOST_LINES = 12


@dataclass(frozen=True)
class Column:
    heading: str
    entries: Sequence[Entry]
    is_text: bool = False
    indent: float = 0
    """Keeps text clear of a column of figures on its left."""


def add_table(document: Document, table: Table, most_rows: int, *, ends: bool = False) -> None:
    """A longer table is cut to its first rows, or to both its `ends`, with a line that says so."""
    rows = list(range(min(len(table), most_rows)))
    cut = len(rows) < len(table)
    if cut and ends:
        rows[most_rows // 2 :] = range(len(table) - most_rows + most_rows // 2, len(table))
    summed = len(table) > 1 and any(column.summed for column in table.columns)
    columns: list[Column] = []
    for position, column in enumerate(table.columns):
        if position and not column.kind.is_text and np.isnan(column.values).all():
            continue
        decimals = decimals_of(column)
        entries = [Entry(_text(column, row, decimals)) for row in rows]
        if cut:
            entries.insert(most_rows // 2 if ends else most_rows, Entry("" if position else "…", "muted"))
        if summed:
            total = figure_text(column.total(), column.kind, decimals)
            entries.append(Entry(total if position else f"All {len(table):,}" if cut else "Total", bold=True))
        follows_figures = column.kind.is_text and bool(columns) and not columns[-1].is_text
        columns.append(Column(column.heading, entries, column.kind.is_text, _INDENT * follows_figures))
    add_grid(document, columns)
    if cut:
        which = f"The first and last {most_rows // 2}" if ends else f"The first {most_rows}"
        document.note(f"{which} of {len(table):,} rows are shown. Export a workbook to have them all.")


def _text(column: TableColumn, row: int, decimals: int) -> str:
    if column.kind.is_text:
        return column.labels[column.values[row]]
    text = figure_text(column.values[row], column.kind, decimals)
    return f"est. {text}" if text and column.estimated is not None and column.estimated[row] else text


def add_grid(document: Document, columns: Sequence[Column]) -> None:
    """The first column names the rows, and is repeated in every part."""
    for letters in (document.small, document.small.varied(0.9)):
        least = [_least_width(column, letters, document.width) for column in columns]
        if sum(least) <= document.width:
            break
    parts: list[list[int]] = [[0]]
    even_share = math.ceil((len(columns) - 1) / math.ceil(max(1, sum(least[1:])) / (document.width - least[0])))
    for position in range(1, len(columns)):
        is_full = sum(least[at] for at in parts[-1]) + least[position] > document.width or len(parts[-1]) > even_share
        if is_full and len(parts[-1]) > 1:
            parts.append([0])
        parts[-1].append(position)
    for part in parts:
        chosen = [columns[at] for at in part]
        _add_part(document, chosen, _widths(chosen, [least[at] for at in part], letters, document.width), letters)
        document.gap(8)


def _least_width(column: Column, letters: Lettering, page_width: float) -> float:
    bold = letters.varied(bold=True)
    heading = min(max(map(bold.width, column.heading.split()), default=0), 0.15 * page_width)
    # Words may wrap, but a figure may not, nor the "est." before it.
    cells = [
        (bold if entry.bold else letters).width(piece)
        for entry in column.entries
        for piece in ([entry.text] if column.is_text or any(map(str.isdigit, entry.text)) else entry.text.split())
    ]
    widest = max(cells, default=0)
    return max(heading, min(widest, 0.26 * page_width) if column.is_text else widest) + 2 * _PAD + column.indent


def _widths(columns: Sequence[Column], least: list[float], letters: Lettering, page_width: float) -> list[float]:
    """Spare width goes first to text that would wrap, and what is left to all alike."""
    bold = letters.varied(bold=True)
    wanted = [
        max(
            0,
            max([bold.width(column.heading), *(letters.width(each.text) for each in column.entries)]) + 2 * _PAD - has,
        )
        for column, has in zip(columns, least, strict=True)
    ]
    spare = max(0, page_width - sum(least))
    granted = min(1, spare / (sum(wanted) or 1))
    left_over = (spare - granted * sum(wanted)) / len(columns)
    return [has + granted * more + left_over for has, more in zip(least, wanted, strict=True)]


def _add_part(document: Document, columns: Sequence[Column], widths: Sequence[float], letters: Lettering) -> None:
    bold = letters.varied(bold=True)
    widths = [width - column.indent for column, width in zip(columns, widths, strict=True)]

    def lines_of(entry: Entry, width: float) -> list[str]:
        lines = (bold if entry.bold else letters).wrapped(entry.text, width - 2 * _PAD)
        return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]

    def height_of(row: Sequence[Entry]) -> float:
        return max(1, *map(len, map(lines_of, row, widths))) * letters.height + _LEADING

    def add_row(row: Sequence[Entry], *, is_heading: bool = False) -> None:
        box = document.take(height_of(row))
        if is_heading:
            document.fill(box, LIGHT.window)
        document.fill(QRectF(box.left(), box.bottom() - 0.5, box.width(), 0.5), LIGHT.line)
        left = box.left()
        for column, entry, width in zip(columns, row, widths, strict=True):
            lines = lines_of(entry, width)
            left = left + column.indent
            x, align = (left + _PAD, LEFT) if column.is_text else (left + width - _PAD, RIGHT)
            top = box.bottom() - len(lines) * letters.height - _LEADING / 2 if is_heading else box.top() + _LEADING / 2
            document.write(bold if entry.bold else letters, x, top, lines, entry.tone, align)
            left += width

    headings = [Entry(column.heading, bold=True) for column in columns]
    rows = list(zip(*(column.entries for column in columns), strict=True))
    if rows and rows[-1][0].bold and not any(entry.text for entry in rows[-1][1:]):
        rows.pop()  # The totals all belong to another part of the table.
    document.need(height_of(headings) + sum(map(height_of, rows[:3])))
    add_row(headings, is_heading=True)
    for row in rows:
        if height_of(row) > document.room:
            document.need(math.inf)
            add_row(headings, is_heading=True)
        add_row(row)
