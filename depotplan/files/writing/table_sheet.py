"""Writes a table as a formatted sheet with filters and totals, or as several where Excel's rows run out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from depotplan.files.writing import look
from depotplan.files.writing.xlsx.book import Workbook
from depotplan.files.writing.xlsx.sheet import (
    MOST_ROWS,
    Entry,
    Formula,
    Layout,
    Series,
    Worksheet,
    rows_on_a_page,
    span,
)
from depotplan.files.writing.xlsx.styles import Style
from depotplan.files.writing.xlsx.text import quoted
from depotplan.model.columns import Kind
from depotplan.results.table import Table, TableColumn

Line = tuple[str, Style]
ROWS_PER_SHEET = MOST_ROWS - 16
"""Leaves room for the lines above a table, its headings and its totals."""
_ESTIMATE_NOTE = 'Figures marked "est." rest on distances that are estimated from coordinates.'
_LEAST_WIDTH_UNDER_TEXT = 76
_MOST_RULED_CELLS = 50_000


@dataclass(frozen=True)
class WrittenTable:
    """`parts` has the name, the first row and the last row of each sheet that holds some of the table."""

    table: Table
    parts: tuple[tuple[str, int, int], ...]

    @property
    def sheet(self) -> str:
        return self.parts[0][0]

    def sum_of(self, title: str) -> str | None:
        """A formula for another sheet, or None if there is nothing to add up."""
        titles = [column.title for column in self.table.columns]
        if title not in titles or not len(self.table):
            return None
        at = titles.index(title)
        return f"SUM({','.join(f'{quoted(name)}!{span(first, at, last, at)}' for name, first, last in self.parts)})"


def write_table(
    book: Workbook,
    table: Table,
    footer: str,
    above: Sequence[Line] = (),
    if_empty: str = "None.",
    *,
    for_lookup: bool = False,
) -> WrittenTable:
    """The headings are in row 1 unless there are lines to put `above` them.

    A table `for_lookup` prints only its first page, which says so.
    """
    styles = [_style(column) for column in table.columns]
    widths = [_width(column) for column in table.columns]
    if above or not len(table):
        widths[0] += max(0, _LEAST_WIDTH_UNDER_TEXT - sum(widths))
    starts = range(0, max(len(table), 1), ROWS_PER_SHEET)
    parts = []
    for start in starts:
        rows = slice(start, min(start + ROWS_PER_SHEET, len(table)))
        lines = list(above)
        if len(starts) > 1:
            text = (
                f"This table is too long for one sheet and takes {len(starts)}. This one has rows {start + 1:,} to "
                f"{rows.stop:,} of {len(table):,}, and its totals cover only those."
            )
            lines.append((text, look.ALERT))
        titled = any(style == look.TITLE for _, style in lines)
        header = "" if titled else table.name
        on_a_page = rows_on_a_page(widths)
        pages = math.ceil((rows.stop - start) / on_a_page) or 1
        is_cut = for_lookup and pages > 1
        if is_cut:
            # Only what fits at full size. Shrunk to one page, the sheet could not be read once all of it is printed.
            on_a_page = on_a_page * 3 // 5
            header = f"Rows 1–{on_a_page} of {rows.stop - start:,}. To print them all, clear the print area."
        layout = Layout(widths, len(lines) + 1, 1, pages=pages, footer=footer, header=header)
        with book.sheet(table.name, layout) as sheet:
            if is_cut:
                sheet.printed_rows = len(lines) + 1 + on_a_page
            for text, style in lines:
                look.paragraph(sheet, text, style)
            _write_rows(sheet, table, styles, rows)
            if not len(table):
                look.paragraph(sheet, if_empty, look.QUIET)
            parts.append((sheet.name, len(lines) + 1, len(lines) + rows.stop - start))
    return WrittenTable(table, tuple(parts))


def _write_rows(sheet: Worksheet, table: Table, styles: Sequence[Style], rows: slice) -> None:
    columns = table.columns
    top = sheet.next_row
    for at, column in enumerate(columns):
        if note := " ".join(filter(None, (column.note, _ESTIMATE_NOTE * _has_estimates(column)))):
            sheet.note(at, note)
    look.heading_row(sheet, [each.heading for each in columns], [each.kind.is_text for each in columns], filters=True)
    if not len(table):
        return
    series = [_series(column, style, rows) for column, style in zip(columns, styles, strict=True)]
    sheet.rows(series, with_blanks=len(table) * len(columns) <= _MOST_RULED_CELLS)
    last = sheet.next_row - 1
    sheet.filtered = (top, 0, last, len(columns) - 1)
    if not any(column.summed for column in columns):
        return
    totals: list[Entry] = []
    for at, (column, style) in enumerate(zip(columns, styles, strict=True)):
        total = column.total(rows)
        # SUBTOTAL follows the filter, and tells Excel to keep this row out of filtering and sorting.
        value = Formula(f"SUBTOTAL(9,{span(top + 1, at, last, at)})", total) if math.isfinite(total) else total
        totals.append(("Total" if at == 0 and not column.summed else value, look.total_style(style)))
    sheet.row(totals)


def _has_estimates(column: TableColumn) -> bool:
    return column.estimated is not None and bool(column.estimated.any())


def _style(column: TableColumn) -> Style:
    return look.ruled(look.NAME if column.kind.is_text else look.figure_style(column.kind, column.values))


def _series(column: TableColumn, style: Style, rows: slice) -> Series:
    if column.kind.is_text:
        return Series(column.values[rows], style, column.labels)
    marked = None if column.estimated is None else column.estimated[rows]
    return Series(column.values[rows], style, marked=marked, marked_style=look.estimated(style))


def _width(column: TableColumn) -> float:
    """A long heading may take two lines."""
    length = len(column.heading)
    line = length if length <= 12 else max(length // 2 + 1, *map(len, column.heading.split(" ")))
    heading = min(line, 28) + 4
    if column.kind.is_text:
        return max(heading, look.text_width(column.labels[at] for at in np.unique(column.values).tolist()) + 1)
    figures = 10 if column.kind is Kind.SHARE else look.figure_width(column.kind, column.values, summed=column.summed)
    return max(heading, figures + 4 * _has_estimates(column))
