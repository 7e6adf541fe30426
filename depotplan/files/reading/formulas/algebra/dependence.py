"""Finds the formulas that depend on the changing cells."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.algebra.linear import FormulaError
from depotplan.files.reading.formulas.algebra.parsing import references
from depotplan.files.reading.formulas.algebra.spreadsheet import Spreadsheet
from depotplan.model.messages import Cell
from depotplan.model.progress import Progress


class CellIndex:
    """A set of cells that is quick to search by range."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._rows: dict[tuple[str, int], list[int]] = defaultdict(list)
        for cell in sorted(cells, key=lambda cell: (cell.column, cell.row)):
            self._rows[cell.sheet, cell.column].append(cell.row)
        self._columns: dict[str, list[int]] = defaultdict(list)
        for sheet, column in self._rows:
            self._columns[sheet].append(column)

    def within(self, area: Area) -> Iterator[Cell]:
        columns = self._columns[area.sheet]
        for column in columns[bisect_left(columns, area.left) : bisect_right(columns, area.right)]:
            rows = self._rows[area.sheet, column]
            for at in range(bisect_left(rows, area.top), bisect_right(rows, area.bottom)):
                yield Cell(area.sheet, rows[at], column)

    def meets(self, area: Area) -> bool:
        return any(self.within(area))


class Precedents:
    """The ranges that each formula of a workbook refers to."""

    def __init__(self, spreadsheet: Spreadsheet, progress: Progress) -> None:
        self._progress = progress
        self.of: dict[Cell, list[Area]] = {}
        self._unreadable: list[Cell] = []
        self._users: dict[Area, list[Cell]] = defaultdict(list)
        for cell, formula in spreadsheet.formulas.items():
            progress.check()
            try:
                self.of[cell] = list(dict.fromkeys(references(formula.text_at(cell), cell, spreadsheet)))
            except FormulaError:
                self.of[cell] = []
                self._unreadable.append(cell)
            for area in self.of[cell]:
                self._users[area].append(cell)
        self._formulas = CellIndex(self.of)
        self._ranges_over: dict[Cell, list[Area]] = defaultdict(list)
        for area in self._users:
            progress.check()
            for cell in self._formulas.within(area):
                self._ranges_over[cell].append(area)

    def behind(self, areas: Iterable[Area]) -> set[Area]:
        """These ranges, and all that their formulas lead back to."""
        found = set(areas)
        waiting = list(found)
        while waiting:
            self._progress.check()
            for cell in self._formulas.within(waiting.pop()):
                further = set(self.of[cell]) - found
                found |= further
                waiting += further
        return found

    def dependents(self, changing: Iterable[Cell]) -> set[Cell]:
        """A formula that cannot be read counts as one, so that it is never taken for a constant."""
        changing = set(changing)
        index = CellIndex(changing)
        reached = {area for area in self._users if index.meets(area)}
        waiting = self._unreadable + [cell for area in reached for cell in self._users[area]]
        found: set[Cell] = set()
        while waiting:
            self._progress.check()
            cell = waiting.pop()
            if cell in found or cell in changing:
                continue
            found.add(cell)
            for area in self._ranges_over.get(cell, ()):
                if area not in reached:
                    reached.add(area)
                    waiting += self._users[area]
        return found
