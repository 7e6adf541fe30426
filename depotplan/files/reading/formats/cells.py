"""The cells of a workbook, whatever its format, held as arrays."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.messages import Cell, InputError, column_letters
from depotplan.model.progress import Progress

MOST_CELLS = 100_000_000
"""On one sheet, blanks between its cells included: a grid of that many lanes, or a list of a third as many."""

_ROOMY = 2_000_000
_KEPT_GAP = 8
_BATCH = 100_000
_MOST_MERGED = 20_000
_RANGE = re.compile(r"(?:(.+)!)?\$?([A-Z]{1,5})\$?([1-9]\d{0,8})(?::\$?([A-Z]{1,5})\$?([1-9]\d{0,8}))?", re.I | re.A)


class Content(IntEnum):
    BLANK = 0
    NUMBER = 1
    TEXT = 2
    ERROR = 3
    UNCOMPUTED = 4


# Plain numbers, since looking up an enum's member takes longer than the rest of reading a cell.
_NUMBER = Content.NUMBER.value
_WORDED = (Content.TEXT.value, Content.ERROR.value)


def column_number(letters: str) -> int:
    """The column, counted from 0, that Excel calls by these letters."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


@dataclass(frozen=True)
class Area:
    """A rectangle of cells. Rows and columns count from 0, and both ends belong to it."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str, sheet: str = "") -> "Area | None":
        """From Excel's form, such as 'My sheet'!$B$2:$F$4."""
        match = _RANGE.fullmatch(text.strip())
        if not match:
            return None
        name = match[1] or sheet
        if len(name) > 2 and name[0] == name[-1] == "'":
            name = name[1:-1].replace("''", "'")
        top, bottom = sorted((int(match[3]) - 1, int(match[5] or match[3]) - 1))
        left, right = sorted((column_number(match[2]), column_number(match[4] or match[2])))
        return cls(name, top, left, bottom, right)

    @classmethod
    def of_cell(cls, cell: Cell) -> "Area":
        return cls(cell.sheet, cell.row, cell.column, cell.row, cell.column)

    @classmethod
    def around(cls, areas: "Sequence[Area]") -> "Area":
        top = min(area.top for area in areas)
        left = min(area.left for area in areas)
        return cls(areas[0].sheet, top, left, max(area.bottom for area in areas), max(area.right for area in areas))

    @property
    def first(self) -> Cell:
        return Cell(self.sheet, self.top, self.left)

    def overlaps(self, other: "Area") -> bool:
        rows = self.top <= other.bottom and other.top <= self.bottom
        return self.sheet == other.sheet and rows and self.left <= other.right and other.left <= self.right

    def __str__(self) -> str:
        if (self.top, self.left) == (self.bottom, self.right):
            return str(self.first)
        return f"{self.first}:{column_letters(self.right)}{self.bottom + 1}"


@dataclass(frozen=True, eq=False)
class CellSheet:
    """`values` holds a number itself, and for a text or an error value its position in `texts`.

    Long runs of empty rows or columns may be left out, so `rows` and `columns` give each line's place in the file.
    `merged` are the merged ranges whose first cell holds a number.
    """

    name: str
    contents: Ints
    values: Floats
    formulas: Flags
    texts: list[str]
    rows: Ints
    columns: Ints
    hidden: bool = False
    merged: tuple[Area, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    """Those hidden or filtered out, by their place in the file."""
    hidden_columns: frozenset[int] = frozenset()
    reads_as: str = ""
    """For a part cut from a sheet, the standard sheet that it stands for."""
    addresses: Ints | None = None
    """For cells that were rearranged, the row and column of each in the file."""

    @property
    def title(self) -> str:
        return self.reads_as or self.name

    def text(self, row: int, column: int) -> str:
        return self.written(self.contents.item(row, column), self.values.item(row, column))

    def written(self, content: int, value: float) -> str:
        return self.texts[int(value)] if content in _WORDED else number_text(value) if content == _NUMBER else ""

    def cell(self, row: int, column: int) -> Cell:
        if self.addresses is not None:
            return Cell(self.name, *self.addresses[row, column].tolist())
        return Cell(self.name, int(self.rows[row]), int(self.columns[column]))

    def window(self, area: Area) -> tuple[slice, slice]:
        """The part of the arrays that an area covers."""
        top, bottom = np.searchsorted(self.rows, [area.top, area.bottom + 1]).tolist()
        left, right = np.searchsorted(self.columns, [area.left, area.right + 1]).tolist()
        return slice(top, bottom), slice(left, right)


@dataclass(frozen=True, eq=False)
class Workbook:
    """`adjustable` are the cells that Excel Solver was set to change, and `maximised` the sheets it maximised on.

    `point_is_decimal` is true where the format itself shows that 1.234 is not a thousand.
    """

    sheets: list[CellSheet]
    adjustable: list[Area] = field(default_factory=list)
    maximised: set[str] = field(default_factory=set)
    point_is_decimal: bool = False
    notes: list[str] = field(default_factory=list)
    totals: list[Area] = field(default_factory=list)
    """Cells that add up others in their own row or column, and the total rows of Excel tables."""
    dependent: list[Area] = field(default_factory=list)
    """Formulas that depend on the changing cells, and so are no inputs."""
    zeros_in_doubt: bool = False
    """Whether a formula's stored 0 may only stand in for a result that was never computed."""


def number_text(value: float) -> str:
    """As a name or in a message: 101, not 101.0."""
    return f"{value:.0f}" if value == round(value) and abs(value) < 1e18 else f"{value:.15g}"


class SheetBuilder:
    """Gathers cells in any order, in batches of arrays."""

    def __init__(self, name: str, *, hidden: bool = False) -> None:
        self.name = name
        self.hidden = hidden
        self._codes: dict[str, int] = {}
        self._batches: list[tuple[Ints, Ints, Ints, Floats, Flags]] = []
        self._single: list[tuple[int, int, int, float, bool]] = []
        self._count = 0
        self._merged: list[Area] = []
        self._hidden_rows: list[tuple[int, int]] = []
        self._hidden_columns: list[tuple[int, int]] = []
        self._empty_results: list[tuple[Ints, Ints]] = []

    def code(self, text: str) -> int:
        """The text's position in the sheet's texts, or -1 for mere spaces."""
        text = text.strip()
        return self._codes.setdefault(text, len(self._codes)) if text else -1

    def add(self, row: int, column: int, content: Content, value: float | str, formula: bool = False) -> None:
        self._single.append((row, column, content, self.code(value) if isinstance(value, str) else value, formula))
        if len(self._single) >= _BATCH:
            self._flush()

    def add_many(self, rows: Ints, columns: Ints, contents: Ints, values: Floats, formulas: Flags) -> None:
        contents = contents.astype(np.int8)
        if (absurd := (contents == Content.NUMBER) & ~np.isfinite(values)).any():
            contents[absurd], values[absurd] = Content.ERROR, self.code("#NUM!")
        if (unnamed := (contents == Content.ERROR) & (values < 0)).any():
            values[unnamed] = self.code("#ERROR")
        is_empty_text = (contents == Content.TEXT) & (values < 0)
        if (empty_results := is_empty_text & formulas).any():
            self._empty_results.append((rows[empty_results], columns[empty_results]))
        kept = (contents != Content.BLANK) & ~is_empty_text
        self._count += int(kept.sum())
        if self._count > MOST_CELLS or max(rows.max(initial=0), columns.max(initial=0)) >= 2**31 - _KEPT_GAP:
            raise too_large(self.name)
        if min(rows.min(initial=0), columns.min(initial=0)) < 0:
            raise ValueError("a cell has no address")
        if kept.any():
            places = rows[kept].astype(np.int32), columns[kept].astype(np.int32)
            self._batches.append((*places, contents[kept], values[kept], formulas[kept]))

    def merge(self, area: Area | None) -> None:
        if area and len(self._merged) < _MOST_MERGED:
            self._merged.append(area)

    def hide_rows(self, first: int, count: int = 1) -> None:
        self._hidden_rows.append((first, first + count))

    def hide_columns(self, first: int, count: int = 1) -> None:
        self._hidden_columns.append((first, first + count))

    def has_results(self) -> bool:
        """Whether any formula has a result other than 0 or the empty text."""
        self._flush()
        return any(
            (np.isin(contents, _WORDED) | (contents == _NUMBER) & (values != 0))[formulas].any()
            for _, _, contents, values, formulas in self._batches
            if formulas.any()
        )

    def discard_zero_results(self) -> None:
        """Takes every formula that gave 0 as never computed."""
        self._flush()
        for _, _, contents, values, formulas in self._batches:
            contents[formulas & (contents == _NUMBER) & (values == 0)] = Content.UNCOMPUTED

    def discard_empty_results(self) -> None:
        """Takes every formula that gave the empty text as never computed."""
        self._flush()
        for rows, columns in self._empty_results:
            count = len(rows)
            self.add_many(rows, columns, np.full(count, Content.UNCOMPUTED), np.zeros(count), np.ones(count, bool))

    def finish(self, progress: Progress) -> CellSheet:
        self._flush()
        rows = self._lines(0)
        columns = self._lines(1)
        if len(rows) * len(columns) > min(MOST_CELLS, 10 * _ROOMY + 200 * self._count):
            raise too_large(self.name)
        shape = len(rows), len(columns)
        contents = np.zeros(shape, np.int8)
        values = np.zeros(shape)
        formulas = np.zeros(shape, bool)
        while self._batches:
            progress.check()
            at_rows, at_columns, *batch = self._batches.pop(0)
            at = _positions(rows, at_rows), _positions(columns, at_columns)
            contents[at], values[at], formulas[at] = batch
        sheet = CellSheet(self.name, contents, values, formulas, list(self._codes), rows, columns, self.hidden)
        merged = (area for area in self._merged if (contents[sheet.window(area)][:1, :1] == _NUMBER).any())
        return replace(
            sheet,
            merged=tuple(dict.fromkeys(merged)),
            hidden_rows=_within(rows, self._hidden_rows),
            hidden_columns=_within(columns, self._hidden_columns),
        )

    def _flush(self) -> None:
        if self._single:
            rows, columns, contents, values, formulas = np.array(self._single, np.float64).T
            self._single = []
            self.add_many(rows.astype(np.int64), columns.astype(np.int64), contents, values, formulas > 0)

    def _lines(self, side: int) -> Ints:
        """All rows or columns up to the last in use, except where a far-off cell would make the sheet vast."""
        ends = [max((int(batch[each].max()) + 1 for batch in self._batches), default=0) for each in (0, 1)]
        if ends[0] * ends[1] <= _ROOMY + 4 * self._count:
            return np.arange(ends[side], dtype=np.int32)
        used = np.unique(np.concatenate([np.unique(batch[side]) for batch in self._batches]))
        before_gaps = used[:-1][np.diff(used) > 1]
        gaps = (before_gaps[:, None] + np.arange(1, _KEPT_GAP + 1)).ravel()
        return np.union1d(used, gaps[gaps < used[-1]]).astype(np.int32)


def _positions(lines: Ints, wanted: Ints) -> Ints:
    return wanted if lines[-1] == len(lines) - 1 else np.searchsorted(lines, wanted)


def _within(lines: Ints, spans: list[tuple[int, int]]) -> frozenset[int]:
    """The rows or columns in use that lie in any span. A file may well hide a million rows that it does not use."""
    if not spans:
        return frozenset()
    starts, ends = np.sort(np.array(spans, np.float64), axis=0).T
    spans_open = np.searchsorted(starts, lines, "right") - np.searchsorted(ends, lines, "right")
    return frozenset(lines[spans_open > 0].tolist())


def too_large(name: str) -> InputError:
    return InputError(
        f'"{name}" is too large to read: a sheet may span {MOST_CELLS:,} cells, and fewer if nearly all are empty. '
        "Copy the depots, towns and costs into a new workbook."
    )
