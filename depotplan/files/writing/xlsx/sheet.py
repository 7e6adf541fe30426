"""One worksheet, written from the top down. Rows and columns count from 0.

Text only ever goes into the table of shared strings, so nothing that a user typed can become a formula.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from depotplan.files.writing.xlsx.drawings import Drawing
from depotplan.files.writing.xlsx.styles import Style, Styles
from depotplan.files.writing.xlsx.text import HEADER, MAIN, RELATIONS, escaped, quoted
from depotplan.model.arrays import Flags
from depotplan.model.messages import Cell, column_letters
from depotplan.model.progress import Progress

MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384
ROW_HEIGHT = 15
"""In points."""
_MOST_BYTES = 2_000_000_000
"""A larger part needs the ZIP64 format, on which spreadsheet programs disagree."""
_BATCH_CELLS = 100_000
_BATCH_ROWS = 64
_PORTRAIT_WIDTH = 140
_PORTRAIT_ROWS = 70
_LANDSCAPE_ROWS = 45
_LANDSCAPE_WIDTH = 190


@dataclass(frozen=True)
class Formula:
    """`result` is stored with it, for the readers and previews that do not calculate."""

    text: str
    result: float


Value = str | float | Formula | None
Entry = tuple[Value, Style]


@dataclass(frozen=True, eq=False)
class Series:
    """A column of numbers (NaN is a blank), or of positions in `labels`. `marked` rows take `marked_style`."""

    values: NDArray[Any]
    style: Style
    labels: Sequence[str] | None = None
    infinity: str = "no limit"
    marked: Flags | None = None
    marked_style: Style | None = None


@dataclass(frozen=True)
class Layout:
    """The frozen rows and columns are also repeated on each printed page.

    Printing shrinks the sheet until it is no more than `pages` long. With 0 it takes as many as it needs.
    """

    widths: Sequence[float]
    frozen_rows: int = 0
    frozen_columns: int = 0
    gridlines: bool = True
    pages: int = 0
    header: str = ""
    footer: str = ""
    column_styles: Mapping[int, Style] = field(default_factory=dict)


def rows_on_a_page(widths: Sequence[float]) -> int:
    """The most that can still be read."""
    return _LANDSCAPE_ROWS if sum(widths) > _PORTRAIT_WIDTH else _PORTRAIT_ROWS


def span(first_row: int, first_column: int, last_row: int, last_column: int, fix: str = "") -> str:
    """A range such as A1:C9, or with `fix="$"` $A$1:$C$9."""
    corners = ((first_row, first_column), (last_row, last_column))
    return ":".join(f"{fix}{column_letters(column)}{fix}{row + 1}" for row, column in corners)


class Worksheet:
    def __init__(
        self, name: str, layout: Layout, out: IO[bytes], styles: Styles, strings: dict[str, int], progress: Progress
    ) -> None:
        self.name = name
        self.layout = layout
        self.next_row = self._size = 0
        self.filtered: tuple[int, int, int, int] | None = None
        self.notes: dict[Cell, str] = {}
        self.drawings: list[Drawing] = []
        self.printed_rows: int | None = None
        """None prints them all."""
        self._out = out
        self._styles = styles
        self._strings = strings
        self._progress = progress
        self._merged: list[str] = []
        self._links: list[str] = []
        self._choices: list[str] = []
        self._write(self._opening())

    def row(self, entries: Sequence[Entry] = (), height: float | None = None, merged: range = range(0)) -> None:
        """The `merged` columns become one cell."""
        self._progress.check()
        self._reserve(1, len(entries))
        number = self.next_row + 1
        cells = "".join(self._cell(f"{column_letters(at)}{number}", *entry) for at, entry in enumerate(entries))
        tall = f' ht="{min(height, 409)}" customHeight="1"' if height else ""
        self._write(f'<row r="{number}"{tall}>{cells}</row>')
        if len(merged) > 1:
            self._merged.append(span(self.next_row, merged[0], self.next_row, merged[-1]))
        self.next_row += 1

    def rows(self, columns: Sequence[Series], *, with_blanks: bool = False) -> None:
        """`with_blanks` gives the empty cells their style too, which a large, sparse grid cannot afford."""
        count = len(columns[0].values)
        self._reserve(count, len(columns))
        step = max(_BATCH_ROWS, _BATCH_CELLS // len(columns))
        for first in range(0, count, step):
            rows = slice(first, min(first + step, count))
            numbers = np.array([str(self.next_row + 1 + row) for row in range(rows.start, rows.stop)], object)
            pieces = np.full((len(numbers), len(columns) + 2), "", object)
            pieces[:, 0] = '<row r="' + numbers + '">'
            pieces[:, -1] = "</row>"
            for at, series in enumerate(columns):
                self._progress.check()
                if with_blanks:
                    style = self._styles.number(series.style)
                    pieces[:, at + 1] = f'<c r="{column_letters(at)}' + numbers + f'" s="{style}"/>'
                self._fill(pieces[:, at + 1], column_letters(at), numbers, series, rows)
            self._write("".join(pieces.ravel().tolist()))
        self.next_row += count

    def note(self, column: int, text: str) -> None:
        """Attaches a note to a cell of the next row."""
        self.notes[Cell(self.name, self.next_row, column)] = text

    def link(self, column: int, sheet: str) -> None:
        """Makes a cell of the next row lead to another sheet."""
        address = Cell(self.name, self.next_row, column).address
        self._links.append(f'<hyperlink ref="{address}" location="{escaped(quoted(sheet))}!A1"/>')

    def offer(self, column: int, choices: str) -> None:
        """Gives a column a drop-down list from the next row on. `choices` is a formula."""
        self._choices.append(
            f'<dataValidation type="list" allowBlank="1" sqref="{span(self.next_row, column, MOST_ROWS - 1, column)}">'
            f"<formula1>{escaped(choices)}</formula1></dataValidation>"
        )

    def finish(self) -> None:
        width = sum(self.layout.widths)
        # A very wide sheet runs on over further pages rather than shrink until it cannot be read.
        fit = f'fitToWidth="{math.ceil(width / _LANDSCAPE_WIDTH)}" fitToHeight="{self.layout.pages}"'
        header = f"&amp;L&amp;14&amp;B{_margin_text(self.layout.header)}"
        footer = f"&amp;L&amp;9 {_margin_text(self.layout.footer)}&amp;R&amp;9 &amp;A, page &amp;P"
        self._write(
            "</sheetData>"
            + (f'<autoFilter ref="{span(*self.filtered)}"/>' if self.filtered else "")
            + _group("mergeCells", [f'<mergeCell ref="{cells}"/>' for cells in self._merged])
            + _group("dataValidations", self._choices)
            + _group("hyperlinks", self._links)
            + '<pageMargins left="0.6" right="0.6" top="0.85" bottom="0.8" header="0.45" footer="0.4"/>'
            + f'<pageSetup paperSize="9" orientation="{"landscape" if width > _PORTRAIT_WIDTH else "portrait"}" {fit}/>'
            + f"<headerFooter><oddHeader>{header}</oddHeader><oddFooter>{footer}</oddFooter></headerFooter>"
            + ('<drawing r:id="rId1"/>' if self.drawings else "")
            + (f'<legacyDrawing r:id="rId{2 if self.drawings else 1}"/>' if self.notes else "")
            + "</worksheet>"
        )

    def _opening(self) -> str:
        layout = self.layout
        pane = ""
        if layout.frozen_rows:
            corner = Cell(self.name, layout.frozen_rows, layout.frozen_columns).address
            across, active = (f'xSplit="{layout.frozen_columns}" ', "Right") if layout.frozen_columns else ("", "Left")
            pane = (
                f'<pane {across}ySplit="{layout.frozen_rows}" topLeftCell="{corner}" '
                f'activePane="bottom{active}" state="frozen"/>'
            )
        columns = [
            f'<col min="{at + 1}" max="{at + 1}" width="{width:.1f}" customWidth="1" '
            f'style="{self._styles.number(layout.column_styles.get(at, Style()))}"/>'
            for at, width in enumerate(layout.widths)
        ]
        return (
            f'{HEADER}<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONS}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
            f'<sheetViews><sheetView showGridLines="{layout.gridlines:d}" workbookViewId="0">{pane}</sheetView>'
            f'</sheetViews><sheetFormatPr defaultRowHeight="{ROW_HEIGHT}" customHeight="1"/>'
            f"{_group('cols', columns)}<sheetData>"
        )

    def _reserve(self, rows: int, columns: int) -> None:
        if self.next_row + rows > MOST_ROWS or columns > MOST_COLUMNS:
            raise OverflowError(f'The sheet "{self.name}" is larger than Excel allows.')

    def _cell(self, address: str, value: Value, style: Style) -> str:
        start = f'<c r="{address}" s="{self._styles.number(style)}"'
        if isinstance(value, Formula):
            return f"{start}><f>{escaped(value.text)}</f><v>{float(value.result)!r}</v></c>"
        if isinstance(value, str):
            return f'{start} t="s"><v>{self._string(value)}</v></c>' if value else f"{start}/>"
        if value is None or math.isnan(value):
            return f"{start}/>"
        return self._cell(address, "no limit", style) if math.isinf(value) else f"{start}><v>{float(value)!r}</v></c>"

    def _string(self, text: str) -> int:
        return self._strings.setdefault(text, len(self._strings))

    def _fill(self, cells: NDArray[Any], letters: str, numbers: NDArray[Any], series: Series, rows: slice) -> None:
        def put(where: Flags, style: Style, values: list[Any], kind: str = "") -> None:
            middle = f'" s="{self._styles.number(style)}"{kind}><v>'
            pairs = zip(numbers[where].tolist(), values, strict=True)
            cells[where] = [f'<c r="{letters}{number}{middle}{value}</v></c>' for number, value in pairs]

        values = series.values[rows]
        if series.labels is not None:
            distinct, which = np.unique(values, return_inverse=True)
            texts = map(series.labels.__getitem__, distinct.tolist())
            strings = np.array([self._string(text) if text else -1 for text in texts])[which]
            put(strings >= 0, series.style, strings[strings >= 0].tolist(), ' t="s"')
            return
        finite = np.isfinite(values)
        infinite = np.isinf(values)
        put(finite, series.style, _shortest(values[finite]))
        if series.marked is not None and series.marked_style and (marked := finite & series.marked[rows]).any():
            put(marked, series.marked_style, _shortest(values[marked]))
        if series.infinity and infinite.any():
            put(infinite, series.style, [self._string(series.infinity)] * int(infinite.sum()), ' t="s"')

    def _write(self, xml: str) -> None:
        self._size += self._out.write(xml.encode())
        if self._size > _MOST_BYTES:
            raise OverflowError(f'The sheet "{self.name}" has more cells than a workbook can hold.')


def _margin_text(text: str) -> str:
    """An ampersand starts a code in a header or footer, and Excel refuses one of more than 255 characters."""
    return escaped(" ".join(text[:100].split()).replace("&", "&&"))


def _shortest(values: NDArray[Any]) -> list[Any]:
    """Turning numbers into text is most of the work, so each distinct one is done only once."""
    distinct, which = np.unique(values, return_inverse=True)
    whole = (np.abs(distinct) < 1e15).all() and (distinct == np.rint(distinct)).all()
    return np.array(list(map(repr, (distinct.astype(np.int64) if whole else distinct).tolist())), object)[
        which
    ].tolist()


def _group(tag: str, items: Sequence[str]) -> str:
    return f"<{tag}>{''.join(items)}</{tag}>" if items else ""
