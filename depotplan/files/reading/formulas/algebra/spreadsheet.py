"""A workbook as its formulas see it: stored values, and what each reference and name stands for."""

import re
from dataclasses import replace

import numpy as np

from depotplan.files.reading.formats.cells import Area, Content, Workbook, column_number
from depotplan.files.reading.formulas.algebra.linear import FormulaError, Value, Values
from depotplan.files.reading.formulas.sources.written import Written
from depotplan.model.messages import Cell

LARGEST_RANGE = 1_000_000
_LAST_COLUMN = 16_383
_COLUMNS = re.compile(r"\$?([A-Z]{1,3}):\$?([A-Z]{1,3})", re.I | re.A)
_ROWS = re.compile(r"\$?([1-9]\d{0,6}):\$?([1-9]\d{0,6})", re.A)
_IN_BRACKETS = re.compile(r"\[([^\[\]]+)\]")


def shape_of(area: Area) -> tuple[int, int]:
    return area.bottom - area.top + 1, area.right - area.left + 1


def size_of(area: Area) -> int:
    height, width = shape_of(area)
    return height * width


def cells_of(area: Area) -> list[Cell]:
    """Row by row."""
    columns = range(area.left, area.right + 1)
    return [Cell(area.sheet, row, column) for row in range(area.top, area.bottom + 1) for column in columns]


class Spreadsheet:
    def __init__(self, book: Workbook, written: Written) -> None:
        self.sheets = {sheet.name: sheet for sheet in book.sheets}
        self.formulas = written.formulas
        self.names = written.names
        self.tables = written.tables
        self._zeros_in_doubt = book.zeros_in_doubt
        self._spellings = {name.lower(): name for name in self.sheets}

    def stored(self, cell: Cell) -> Value:
        return self.stored_in(Area.of_cell(cell))[0, 0]

    def stored_in(self, area: Area) -> Values:
        if size_of(area) > LARGEST_RANGE:
            raise FormulaError(f"uses a range of more than {LARGEST_RANGE:,} cells")
        sheet = self.sheets[area.sheet]
        rows, columns = sheet.window(area)
        contents = sheet.contents[rows, columns]
        inside = sheet.values[rows, columns].astype(object)
        inside[contents == Content.BLANK] = None
        for row, column in np.argwhere(contents > Content.NUMBER).tolist():
            text = sheet.text(rows.start + row, columns.start + column)
            if contents[row, column] == Content.TEXT:
                inside[row, column] = text
            else:
                cell = sheet.cell(rows.start + row, columns.start + column)
                inside[row, column] = FormulaError(f"shows {text}" if text else "has no stored result", cell)
        values = np.full(shape_of(area), None, object)
        values[np.ix_(sheet.rows[rows] - area.top, sheet.columns[columns] - area.left)] = inside
        return values

    def uncomputed(self) -> list[Cell]:
        """The formulas that have no stored result, or a 0 that may only stand in for one."""
        cells = []
        for sheet in self.sheets.values():
            is_missing = sheet.contents == Content.UNCOMPUTED
            if self._zeros_in_doubt:
                is_missing |= sheet.formulas & (sheet.contents == Content.NUMBER) & (sheet.values == 0)
            cells += [sheet.cell(row, column) for row, column in np.argwhere(is_missing).tolist()]
        return [cell for cell in cells if cell in self.formulas]

    def meaning(self, text: str, at: Cell) -> Area | str | None:
        """The range that a word in a formula stands for, or the formula of a defined name, or None."""
        if text.endswith("]"):
            return self._part_of_table(text, at)
        prefix, _, word = text.rpartition("!")
        # Some writers name the sheet at both ends of a range.
        if "!" in prefix:
            prefix, _, start = prefix.partition("!")
            word = f"{start.partition(':')[0]}:{word}"
        if prefix.startswith("'"):
            prefix = prefix[1:-1].replace("''", "'")
        sheet = self._spellings.get(prefix.lower()) if prefix else at.sheet
        if prefix == "[0]":
            sheet = ""
        if sheet is None:
            return None
        for scope in (sheet, ""):
            if (scope, word.lower()) in self.names:
                return self.names[scope, word.lower()]
        if word.lower() in self.tables:
            return self.tables[word.lower()].body
        return self._range(word, sheet) if sheet else None

    def _range(self, text: str, name: str) -> Area | None:
        sheet = self.sheets[name]
        if match := _COLUMNS.fullmatch(text):
            left, right = sorted(map(column_number, match.groups()))
            return Area(name, 0, left, int(sheet.rows.max(initial=0)), right)
        if match := _ROWS.fullmatch(text):
            top, bottom = sorted(map(int, match.groups()))
            return Area(name, top - 1, 0, bottom - 1, int(sheet.columns.max(initial=0)))
        area = Area.parse(text, name)
        return area if area and area.right <= _LAST_COLUMN else None

    def _part_of_table(self, text: str, at: Cell) -> Area | None:
        """Such as Lanes[Cost], or Lanes[[#This Row],[Cost]]."""
        table = self.tables.get(text.partition("[")[0].lower())
        if table is None:
            return None
        area = table.body
        columns = []
        for part in _IN_BRACKETS.findall(text.lower()):
            if part == "#this row":
                area = replace(area, top=at.row, bottom=at.row)
            elif part == "#totals" and table.total_row:
                area = table.total_row
            elif part in table.headings:
                columns.append(table.body.left + table.headings.index(part))
            elif part != "#data":
                return None
        return replace(area, left=min(columns), right=max(columns)) if columns else area
