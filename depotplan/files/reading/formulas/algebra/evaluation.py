"""Works out formulas as linear forms in the changing cells."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.algebra.dependence import CellIndex, Precedents
from depotplan.files.reading.formulas.algebra.functions import FUNCTIONS, operate
from depotplan.files.reading.formulas.algebra.linear import FormulaError, Linear, Value, Values, single
from depotplan.files.reading.formulas.algebra.parsing import Call, Chain, Tree, parse
from depotplan.files.reading.formulas.algebra.spreadsheet import Spreadsheet, shape_of, size_of
from depotplan.model.messages import Cell
from depotplan.model.progress import Progress

MOST_STEPS = 30_000_000
"""Cells fetched and terms made, for one model. It is the only limit on how long a chain of formulas may be."""


class Evaluator:
    """A cell that does not depend on the changing cells has its stored value, whatever its formula."""

    def __init__(
        self, spreadsheet: Spreadsheet, precedents: Precedents, changing: Sequence[Cell], progress: Progress
    ) -> None:
        self.spreadsheet = spreadsheet
        self.precedents = precedents
        self.changing = changing
        self.dependent = precedents.dependents(changing)
        self._progress = progress
        self._values: dict[Cell, Value] = {cell: Linear({number: 1.0}) for number, cell in enumerate(changing)}
        self._varying = CellIndex({*changing, *self.dependent})
        self._not_stored = CellIndex({*changing, *self.dependent, *spreadsheet.uncomputed()})
        self._ranges: dict[Area, Values] = {}
        self._arrays: dict[Area, Values] = {}
        self._weights: dict[Area, int] = {}
        self._steps = 0

    def varies(self, area: Area) -> bool:
        return self._varying.meets(area)

    def of_cell(self, cell: Cell) -> Value:
        return self.of_tree(Area.of_cell(cell), [Area.of_cell(cell)])[0, 0]

    def of_tree(self, tree: Tree, areas: Iterable[Area]) -> Values:
        """`areas` are the ranges in the tree."""
        self._work_out([cell for area in areas for cell in self._not_stored.within(area)])
        return self._evaluate(tree, None)

    def inputs_of(self, cell: Cell) -> list[Area]:
        """The ranges of constants that a cell's formula uses, itself or through other formulas that vary."""
        areas: dict[Area, None] = {}
        waiting = [cell]
        while waiting:
            for area in self.precedents.of.get(waiting.pop(), ()):
                if area not in areas:
                    areas[area] = None
                    waiting += [each for each in self._varying.within(area) if each in self.dependent]
        return [area for area in areas if not self.varies(area)]

    def _work_out(self, waiting: list[Cell]) -> None:
        """Each cell after those that it uses. The stack is our own, so that a long chain needs no recursion."""
        started: set[Cell] = set()
        while waiting:
            self._progress.check()
            cell = waiting[-1]
            if cell in self._values:
                waiting.pop()
            elif cell in started:
                self._values[cell] = self._formula_in(cell)
            else:
                started.add(cell)
                areas = [area for area in self.precedents.of[cell] if area not in self._ranges]
                used = [each for area in areas for each in self._not_stored.within(area) if each not in self._values]
                if started.isdisjoint(used):
                    waiting += used
                else:
                    self._values[cell] = FormulaError("refers to itself", cell)

    def _formula_in(self, cell: Cell) -> Value:
        formula = self.spreadsheet.formulas[cell]
        try:
            if formula.array is None:
                value = self._evaluate(parse(formula.text_at(cell), cell, self.spreadsheet), cell)[0, 0]
            else:
                value = self._in_array(formula.text, formula.array, cell)
        except FormulaError as error:
            value = error
        if isinstance(value, FormulaError):
            return FormulaError(value.reason, value.cell or cell)
        return 0.0 if value is None else value

    def _in_array(self, text: str, array: Area, cell: Cell) -> Value:
        if array not in self._arrays:
            self._arrays[array] = self._evaluate(parse(text, array.first, self.spreadsheet), None)
        values = self._arrays[array]
        row = cell.row - array.top if values.shape[0] > 1 else 0
        column = cell.column - array.left if values.shape[1] > 1 else 0
        if row >= values.shape[0] or column >= values.shape[1]:
            raise FormulaError("lies outside the result of its array formula")
        return values[row, column]

    def _evaluate(self, tree: Tree, at: Cell | None) -> Values:
        """`at` is the formula's cell where Excel expects one value, and None where it takes a whole range."""
        try:
            if isinstance(tree, Area):
                return self._range(_in_line_with(tree, at) if at else tree)
            if isinstance(tree, Chain):
                values = self._evaluate(tree.first, at)
                for symbol, operand in tree.rest:
                    other = self._evaluate(operand, at)
                    # A single value is used once for each cell on the other side.
                    self._count(_weight(values) * max(1, other.size // values.size))
                    self._count(_weight(other) * max(1, values.size // other.size))
                    values = operate(symbol, values, other)
                return values
            return self._call(tree) if isinstance(tree, Call) else single(tree)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            # Such as a division by 0, a look-up that finds nothing, or the wrong number of arguments.
            raise FormulaError("has a formula that gives an error") from error

    def _call(self, call: Call) -> Values:
        if call.function not in FUNCTIONS:
            raise FormulaError(f"uses {call.function[:40]}, which depotplan cannot follow")
        arguments = list(call.arguments)
        if call.function == "SUMIF" and isinstance(arguments[0], Area) and isinstance(arguments[-1], Area):
            # Excel takes only the corner of the range to add up, and the size from the range that it tests.
            height, width = shape_of(arguments[0])
            summed = arguments[-1]
            if len(arguments) == 3:
                arguments[2] = replace(summed, bottom=summed.top + height - 1, right=summed.left + width - 1)
        return FUNCTIONS[call.function](*(self._evaluate(argument, None) for argument in arguments))

    def _range(self, area: Area) -> Values:
        if area not in self._ranges:
            values = self.spreadsheet.stored_in(area)
            for cell in self._not_stored.within(area):
                if cell not in self._values:
                    raise FormulaError("adds up a range of another size than the one it tests")
                values[cell.row - area.top, cell.column - area.left] = self._values[cell]
            self._ranges[area] = values
            self._weights[area] = _weight(values)
        self._count(self._weights[area])
        return self._ranges[area]

    def _count(self, steps: int) -> None:
        self._progress.check()
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise FormulaError("is part of a model that is too large to follow")


def _weight(values: Values) -> int:
    return sum(len(value.terms) if isinstance(value, Linear) else 1 for value in values.flat)


def _in_line_with(area: Area, cell: Cell) -> Area:
    """Where one value is expected of a range, Excel takes the one in the formula's own row or column."""
    if area.top < area.bottom and area.top <= cell.row <= area.bottom:
        area = replace(area, top=cell.row, bottom=cell.row)
    if area.left < area.right and area.left <= cell.column <= area.right:
        area = replace(area, left=cell.column, right=cell.column)
    if size_of(area) > 1:
        raise FormulaError("uses a range where one cell is expected")
    return area
