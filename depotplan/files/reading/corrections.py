"""Lays the planner's corrections over a workbook's cells before they are read. The file is never written.

A cell is known by what it holds and by the labels of its row and column, so that a correction follows it when rows
are added or sorted. Once the cell holds something else the workbook has the last word, and the correction is flagged.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from depotplan.files.reading.choices import Choices
from depotplan.files.reading.formats.cells import Area, CellSheet, Content, Workbook
from depotplan.files.reading.numbers import is_mark, parse_figure
from depotplan.files.reading.workbook import Reading, read_workbook
from depotplan.model.arrays import Flags, Ints
from depotplan.model.correcting.wording import correction_note
from depotplan.model.corrections import CellChange, CellCorrection
from depotplan.model.messages import Cell, Level, Message
from depotplan.model.names import name_key
from depotplan.model.progress import Progress
from depotplan.model.wording import listed

CellCorrections = tuple[CellCorrection, ...]
Position = tuple[int, int]
_MOST_LABELS = 3
_WORDED = (Content.TEXT, Content.ERROR)


def read_corrected(
    book: Workbook, path: Path | None, choices: Choices, corrections: CellCorrections, progress: Progress
) -> tuple[Workbook, Reading]:
    """Returns the corrected cells too. The network's source has the corrections, each with its fault if it has one."""
    made = []
    for correction in corrections:
        book, fault = _with_correction(book, correction, progress)
        made.append(replace(correction, fault=fault))
    reading = read_workbook(book, path, choices, progress)
    told = tuple(_messages(made, book))
    network = reading.network and replace(
        reading.network,
        messages=(*reading.network.messages, *told),
        source=replace(reading.network.source, corrections=tuple(made)),
    )
    return book, replace(reading, network=network, messages=(*reading.messages, *told))


def cell_changes(book: Workbook, texts: Mapping[Cell, str], progress: Progress) -> tuple[CellChange, ...]:
    """The changes that put those texts into those cells."""
    labels = {sheet.name: _Labels(sheet) for sheet in book.sheets}
    changes = []
    for cell, text in texts.items():
        progress.check()
        of_sheet = labels[cell.sheet]
        at = position_of(of_sheet.sheet, cell)
        was = of_sheet.sheet.text(*at)
        is_uncomputed = of_sheet.sheet.contents[at] == Content.UNCOMPUTED
        if text != was or is_uncomputed:
            change = CellChange(cell, was, text, of_sheet.beside(at), of_sheet.above(at, text or was))
            alike = of_sheet.matches(change)
            changes.append(replace(change, number=alike.index(at), alike=len(alike)))
    return tuple(changes)


def position_of(sheet: CellSheet, cell: Cell) -> Position:
    rows, columns = sheet.window(Area.of_cell(cell))
    return rows.start, columns.start


class _Labels:
    """The labels by which the cells of one sheet are known."""

    def __init__(self, sheet: CellSheet) -> None:
        self.sheet = sheet
        self._holding: dict[str, tuple[Ints, Ints]] = {}
        self._label_rows: dict[int, Ints] = {}

    @cached_property
    def _is_label(self) -> Flags:
        is_name = np.array([not is_mark(text) and not parse_figure(text) for text in self.sheet.texts], bool)
        is_label: Flags = self.sheet.contents == Content.TEXT
        is_label[is_label] = is_name[self.sheet.values[is_label].astype(np.int64)]
        return is_label

    @cached_property
    def _codes(self) -> dict[str, list[int]]:
        codes: dict[str, list[int]] = {}
        for code, text in enumerate(self.sheet.texts):
            codes.setdefault(text, []).append(code)
        return codes

    def beside(self, at: Position) -> tuple[str, ...]:
        """The names to its left, or where there are none the first other cells of its row."""
        row, column = at
        others = np.flatnonzero(self._is_label[row, :column])[-_MOST_LABELS:]
        if not len(others):
            filled = np.flatnonzero(np.isin(self.sheet.contents[row], (Content.NUMBER, Content.TEXT)))
            others = filled[filled != column][: _MOST_LABELS - 1]
        return tuple(self.sheet.text(row, other) for other in others.tolist())

    def above(self, at: Position, text: str) -> str:
        """For a figure the nearest label. For a name that would be only another name, so it is the topmost."""
        row, column = at
        if column not in self._label_rows:
            self._label_rows[column] = np.flatnonzero(self._is_label[:, column])
        rows = self._label_rows[column]
        count = int(np.searchsorted(rows, row))
        if count:
            is_figure = is_mark(text) or parse_figure(text) is not None
            return self.sheet.text(rows[count - 1 if is_figure else 0], column)
        # Places may be numbered.
        filled = np.flatnonzero(self.sheet.contents[:row, column])
        return self.sheet.text(int(filled[0]), column) if len(filled) else ""

    def matches(self, change: CellChange) -> list[Position]:
        """The cells that hold what the change was typed over, under the same labels."""
        rows = np.arange(len(self.sheet.rows))
        for label in change.beside:
            rows = rows[np.isin(rows, self._cells_holding(label)[0])]
        if change.was:
            found_rows, found_columns = self._cells_holding(change.was)
            is_in_line = np.isin(found_rows, rows)
            candidates = np.column_stack([found_rows[is_in_line], found_columns[is_in_line]])
        else:
            candidates = np.argwhere(np.isin(self.sheet.contents[rows], (Content.BLANK, Content.UNCOMPUTED)))
            candidates[:, 0] = rows[candidates[:, 0]]
        return [
            (row, column)
            for row, column in candidates.tolist()
            if self.above((row, column), change.text or change.was) == change.above
            and self.beside((row, column)) == change.beside
        ]

    def _cells_holding(self, text: str) -> tuple[Ints, Ints]:
        if text not in self._holding:
            sheet = self.sheet
            holds = np.isin(sheet.contents, _WORDED) & np.isin(sheet.values, self._codes.get(text, []))
            if (figure := _plain_number(text)) is not None:
                holds |= (sheet.contents == Content.NUMBER) & np.isclose(sheet.values, figure, rtol=1e-14, atol=0)
            rows, columns = np.nonzero(holds)
            self._holding[text] = rows, columns
        return self._holding[text]


def _with_correction(book: Workbook, correction: CellCorrection, progress: Progress) -> tuple[Workbook, str]:
    labels = {sheet.name: _Labels(sheet) for sheet in book.sheets}
    typed: dict[str, dict[Position, str]] = {sheet.name: {} for sheet in book.sheets}
    lost = []
    for change in correction.changes:
        progress.check()
        alike = labels[change.cell.sheet].matches(change) if change.cell.sheet in labels else []
        if len(alike) == change.alike and change.number < len(alike):
            typed[change.cell.sheet][alike[change.number]] = change.text
        else:
            lost.append(f"what was in {change.cell}")
    for written, meant in correction.spellings:
        progress.check()
        cells = {sheet.name: _cells_spelt(sheet, written) for sheet in book.sheets}
        for name, positions in cells.items():
            typed[name] |= dict.fromkeys(positions, meant)
        if not any(cells.values()):
            lost.append(f'"{written}"')
    fault = f"The workbook no longer has {listed(lost, 4, 'or')}." if lost else ""
    if lost and correction.together:
        return book, fault
    return replace(book, sheets=[_with_texts(sheet, typed[sheet.name]) for sheet in book.sheets]), fault


def _cells_spelt(sheet: CellSheet, name: str) -> list[Position]:
    key = name_key(name)
    codes = [code for code, text in enumerate(sheet.texts) if name_key(text) == key]
    if not codes:
        return []
    cells = np.argwhere((sheet.contents == Content.TEXT) & np.isin(sheet.values, codes))
    return [(row, column) for row, column in cells.tolist()]


def _with_texts(sheet: CellSheet, typed: Mapping[Position, str]) -> CellSheet:
    if not typed:
        return sheet
    contents = sheet.contents.copy()
    values = sheet.values.copy()
    formulas = sheet.formulas.copy()
    texts = list(sheet.texts)
    codes = {text: code for code, text in enumerate(texts)}
    for at, text in typed.items():
        formulas[at] = False
        figure = _plain_number(text)
        if not text or figure is not None:
            contents[at] = Content.NUMBER if text else Content.BLANK
            values[at] = figure or 0
            continue
        if text not in codes:
            codes[text] = len(texts)
            texts.append(text)
        contents[at] = Content.TEXT
        values[at] = codes[text]
    # The reader goes by the texts, so one that no cell holds any more must not be among them.
    for unused in np.setdiff1d(np.arange(len(texts)), values[np.isin(contents, _WORDED)]).astype(int).tolist():
        texts[unused] = "?"
    merged = tuple(area for area in sheet.merged if not _is_typed_into(sheet, area, typed))
    return replace(sheet, contents=contents, values=values, formulas=formulas, texts=texts, merged=merged)


def _is_typed_into(sheet: CellSheet, merged: Area, typed: Mapping[Position, str]) -> bool:
    """A figure for a merged range's further cells says that each has its own."""
    cells = (sheet.cell(*at) for at in typed)
    return any(cell != merged.first and merged.overlaps(Area.of_cell(cell)) for cell in cells)


def _plain_number(text: str) -> float | None:
    """A code such as 007 stays text."""
    figure = parse_figure(text)
    is_plain = figure and text.lstrip("-")[:1].isdigit() and "," not in text and text[-1].isdigit()
    if not (figure and is_plain) or (text.startswith("0") and text[1:2].isdigit()):
        return None
    return None if np.isnan(figure.with_point) else figure.with_point


def _messages(corrections: Sequence[CellCorrection], book: Workbook) -> Iterator[Message]:
    for correction in corrections:
        if correction.fault:
            text = f"{correction.title}. This correction no longer applies in full. {correction.fault}"
            yield Message(Level.WARNING, text)
    if made := [each.title for each in corrections if not each.fault]:
        has_formulas = any(sheet.formulas.any() for sheet in book.sheets)
        yield correction_note(made, "Formulas that use those cells keep their old results." if has_formulas else "")
