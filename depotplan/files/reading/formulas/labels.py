"""The labels that stand beside the changing cells and the constraints. Only their position counts, not their words."""

from collections import Counter
from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from depotplan.files.reading.formats.cells import Area, number_text
from depotplan.files.reading.formulas.algebra.evaluation import Evaluator
from depotplan.files.reading.formulas.algebra.linear import Value
from depotplan.files.reading.formulas.algebra.spreadsheet import cells_of, shape_of, size_of
from depotplan.files.reading.formulas.program import SIGNS, Row
from depotplan.files.reading.formulas.totals import rectangles
from depotplan.model.messages import Cell

_MOST_CELLS_SEARCHED = 200_000
_WIDEST_LIST = 8


def _is_text(value: Value) -> bool:
    return isinstance(value, str) and value.replace(" ", "") not in SIGNS and any(map(str.isalnum, value))


def _is_code(value: Value) -> bool:
    return isinstance(value, float) and value >= 0 and value.is_integer()


def _written(value: Value) -> str:
    if isinstance(value, float):
        return number_text(value)
    return " ".join(value.split()) if isinstance(value, str) and _is_text(value) else ""


class Labels:
    """A cell of a grid has the labels of its row and its column. A cell in a list has its row's texts and its heading.

    `words` are those labels in order, and in a list the numbers too, since places are often numbered.
    `block` numbers the rectangle of changing cells that each stands in.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._spreadsheet = evaluator.spreadsheet
        count = len(evaluator.changing)
        self.of: list[tuple[str, ...]] = [()] * count
        self.words: list[tuple[str, ...]] = [()] * count
        self.in_grid = np.zeros(count, bool)
        self.block = np.zeros(count, int)
        self.areas: list[Area] = []
        self.products: frozenset[str] = frozenset()
        numbers = {cell: number for number, cell in enumerate(evaluator.changing)}
        for block, area in enumerate(rectangles(list(evaluator.changing))):
            variables = [numbers[cell] for cell in cells_of(area)]
            self.block[variables] = block
            if area.left == area.right and area.top < area.bottom:
                self._label_list(area, variables)
            else:
                self._label_grid(area, variables)
        self._counts = Counter(label for labels in self.of for label in set(labels))

    def apart_from(self, products: Collection[str]) -> "Labels":
        """The same labels, of which these can name no place."""
        other = copy(self)
        other.products = frozenset(products)
        other.of = [tuple(label for label in own if label not in other.products) for own in self.of]
        return other

    def shared_by(self, variables: Collection[int]) -> str:
        """The label that most of these variables have, and few others."""
        counts = Counter(label for variable in variables for label in dict.fromkeys(self.of[variable]) if label)
        fitting = [
            label
            for label, count in counts.items()
            if count > 1 and 2 * count >= len(variables) and self._counts[label] < min(5 * count, len(self.of))
        ]
        return max(fitting, key=lambda label: (counts[label], -self._counts[label]), default="")

    def looked_up_by(self, row: Row) -> str:
        """The place that a SUMIF picks its lanes by. A number gives way to the name just after it."""
        formula = self._spreadsheet.formulas.get(row.cell)
        if formula is None or "SUMIF" not in formula.text.upper():
            return ""
        for area in self._evaluator.precedents.of[row.cell]:
            if size_of(area) == 1 and not self._evaluator.varies(area):
                key, after = self._spreadsheet.stored_in(replace(area, right=area.right + 1))[0]
                if _written(key) not in self.products:
                    return _written(after if _is_code(key) and _is_text(after) else key)
        return ""

    def beside(self, row: Row, others: Collection[Cell]) -> str:
        """The nearest text to the left of a constraint, or above it where constraints stand side by side."""
        cell = row.cell
        is_side_by_side = any(replace(cell, column=cell.column + step) in others for step in (-2, -1, 1, 2))
        is_side_by_side &= not any(replace(cell, row=cell.row + step) in others for step in (-1, 1))
        for each in (cell, *row.limits):
            if label := self._line_of_names(Area.of_cell(each), above=is_side_by_side)[0]:
                return label
        return ""

    def of_figure(self, cell: Cell) -> str:
        """The text to the left of a figure that stands alone, or else the one above it."""
        area = Area.of_cell(cell)
        return self._line_of_names(area, above=False)[0] or self._line_of_names(area, above=True)[0]

    def title_over(self, first: Cell) -> str:
        """The text in the corner of the grid that starts at this cell, or the nearest one above that corner."""
        for row in range(first.row - 1, max(first.row - 4, -1), -1):
            if first.column and _is_text(value := self._spreadsheet.stored(Cell(first.sheet, row, first.column - 1))):
                return _written(value)
        return ""

    def _label_grid(self, area: Area, variables: Sequence[int]) -> None:
        side = self._line_of_names(area, above=False)
        top = self._line_of_names(area, above=True)
        pairs = ((row, column) for row in side for column in top)
        for variable, pair in zip(variables, pairs, strict=True):
            self.of[variable] = self.words[variable] = pair
        self.in_grid[list(variables)] = area.top < area.bottom

    def _label_list(self, area: Area, variables: Sequence[int]) -> None:
        columns = [*reversed(self._columns_beside(area, -1)), *self._columns_beside(area, 1)]
        heading = self._line_of_names(area, above=True)
        for at, variable in enumerate(variables):
            values = [column[at] for column in columns]
            self.of[variable] = (*(_written(value) for value in values if _is_text(value)), *heading)
            self.words[variable] = (*map(_written, values), *heading)

    def _columns_beside(self, area: Area, step: int) -> list[list[Value]]:
        """Those of the same table, which ends at an empty column."""
        columns = []
        for distance in range(1, _WIDEST_LIST + 1):
            at = area.left + step * distance
            line = replace(area, left=at, right=at)
            values = list(self._spreadsheet.stored_in(line).flat)
            if all(value is None for value in values) and distance > 1:
                break
            if not self._evaluator.varies(line):
                columns.append(values)
        return columns

    def _line_of_names(self, area: Area, *, above: bool) -> list[str]:
        """The nearest row above a range, or column to its left, that gives each of its lines a name of its own."""
        count = shape_of(area)[1 if above else 0]
        edge = area.top if above else area.left
        start = max(0, edge - max(3, _MOST_CELLS_SEARCHED // count if count > 1 else 200))
        searched = replace(area, top=start, bottom=edge - 1) if above else replace(area, left=start, right=edge - 1)
        values = self._spreadsheet.stored_in(searched)
        lines = list(values if above else values.T)[::-1]
        for distance, line in enumerate(lines):
            if self._are_names(line, lines[distance + 1 : distance + 2], is_adjacent=distance == 0):
                at = edge - 1 - distance
                self.areas.append(replace(area, top=at, bottom=at) if above else replace(area, left=at, right=at))
                return [_written(value) for value in line]
        return [""] * count

    @staticmethod
    def _are_names(line: Sequence[Value], beyond: Sequence[Sequence[Value]], *, is_adjacent: bool) -> bool:
        texts = [value for value in line if _is_text(value)]
        if 2 * len(texts) > len(line):
            return len(line) == 1 or len(set(texts)) > 1
        codes = [value for value in line if isinstance(value, float) and _is_code(value)]
        if len(codes) < 2 or len(set(codes)) + len(texts) < len(line):
            return False
        if any(all(map(_is_text, other)) and len(set(other)) == len(other) for other in beyond):
            return False
        return is_adjacent or codes == list(range(1, len(codes) + 1))
