"""The models that a workbook states: those that Excel Solver saved, or else the one that a SUMPRODUCT implies."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.algebra.linear import FormulaError
from depotplan.files.reading.formulas.algebra.parsing import Call, Tree, branches, parse, references
from depotplan.files.reading.formulas.algebra.spreadsheet import Spreadsheet, cells_of, shape_of, size_of
from depotplan.model.messages import Cell
from depotplan.model.progress import Progress

MOST_CHANGING_CELLS = 100_000
_MOST_FORMULAS_SEARCHED = 20_000
_RELATIONS = {"1": "<=", "2": "=", "3": ">=", "4": "integer", "5": "binary", "6": "all different"}
_AIMS = {"1": "maximise", "3": "reach a value"}
# Further blocks of changing cells may have numbered names.
_CHANGING = re.compile(r"solver_adj\d*")
_LEFT_SIDE = re.compile(r"solver_lhs(\d{1,6})")


@dataclass(frozen=True)
class Constraint:
    """Both sides are the text of formulas."""

    left: str
    relation: str
    right: str


@dataclass(frozen=True)
class Model:
    """`changing` is empty, and `objective` None, where Solver's record of them is missing or broken."""

    sheet: str
    changing: tuple[Area, ...]
    objective: Cell | None = None
    constraints: tuple[Constraint, ...] = ()
    aim: str = "minimise"
    is_saved: bool = True

    @property
    def cells(self) -> list[Cell]:
        return list(dict.fromkeys(cell for area in self.changing for cell in cells_of(area)))

    @property
    def is_too_large(self) -> bool:
        return sum(map(size_of, self.changing)) > MOST_CHANGING_CELLS


def models_in(spreadsheet: Spreadsheet, progress: Progress) -> list[Model]:
    """At most one for each sheet."""
    saved = [
        _saved(sheet, sheet, spreadsheet) for sheet in spreadsheet.sheets if (sheet, "solver_adj") in spreadsheet.names
    ]
    if not saved and ("", "solver_adj") in spreadsheet.names:
        # Some converters give Solver's names to the whole workbook.
        model = _saved("", next(iter(spreadsheet.sheets)), spreadsheet)
        saved = [replace(model, sheet=area.sheet) for area in model.changing[:1]]
    taken = {area.sheet for model in saved for area in model.changing} | {model.sheet for model in saved}
    shipments = [area for area in _shipments(spreadsheet, progress) if area.sheet not in taken]
    implied = [
        Model(sheet, tuple(area for area in shipments if area.sheet == sheet), is_saved=False)
        for sheet in dict.fromkeys(area.sheet for area in shipments)
    ]
    return saved + implied


def _saved(owner: str, sheet: str, spreadsheet: Spreadsheet) -> Model:
    names = {
        name: text.strip().removeprefix("=") for (scope, name), text in spreadsheet.names.items() if scope == owner
    }

    def ranges(name: str) -> list[Area]:
        text = names.get(name, "")
        try:
            return [] if "#REF!" in text else references(text, Cell(sheet, 0, 0), spreadsheet)
        except FormulaError:
            return []

    numbers = sorted(int(match[1]) for name in names if (match := _LEFT_SIDE.fullmatch(name)))
    # A deleted constraint leaves its names behind, past the number of those that are live.
    if re.fullmatch(r"[0-9]{1,6}", names.get("solver_num", "")):
        numbers = [number for number in numbers if number <= int(names["solver_num"])]
    constraints = [
        Constraint(
            names.get(f"solver_lhs{number}", ""),
            _RELATIONS.get(names.get(f"solver_rel{number}", ""), ""),
            names.get(f"solver_rhs{number}", ""),
        )
        for number in numbers
    ]
    objective = next((area.first for area in ranges("solver_opt")), None)
    aim = _AIMS.get(names.get("solver_typ", ""), "minimise") if objective else "minimise"
    changing = [area for name in sorted(names) if _CHANGING.fullmatch(name) for area in ranges(name)]
    return Model(sheet, tuple(changing), objective, tuple(constraints), aim)


def _shipments(spreadsheet: Spreadsheet, progress: Progress) -> list[Area]:
    """Of each two like ranges in a SUMPRODUCT, the one that plainly holds the shipments."""
    formulas = spreadsheet.formulas
    if len(formulas) > _MOST_FORMULAS_SEARCHED or not any("SUMPRODUCT" in f.text.upper() for f in formulas.values()):
        return []
    calls: list[Call] = []
    for cell, formula in formulas.items():
        progress.check()
        if "SUM" in formula.text.upper():
            try:
                tree = parse(formula.text_at(cell), cell, spreadsheet)
            except FormulaError:
                continue
            calls += [branch for branch in branches(tree) if isinstance(branch, Call)]
    products = {_like_ranges(call): None for call in calls if call.function == "SUMPRODUCT"}
    pairs = [areas for areas in products if len(areas) == 2]
    evidence = _Evidence(spreadsheet, calls, pairs)
    found = [area for pair in pairs for area, other in (pair, pair[::-1]) if evidence.are_shipments(area, other)]
    return list(dict.fromkeys(found))


def _like_ranges(tree: Tree) -> tuple[Area, ...]:
    areas = tuple(dict.fromkeys(each for each in branches(tree) if isinstance(each, Area) and size_of(each) > 1))
    is_alike = len({shape_of(area) for area in areas}) == 1
    return areas if is_alike and size_of(areas[0]) <= MOST_CHANGING_CELLS else ()


class _Evidence:
    """What the other formulas do with a range. People add up shipments by place, but not the costs of one unit."""

    def __init__(self, spreadsheet: Spreadsheet, calls: list[Call], pairs: list[tuple[Area, Area]]) -> None:
        self._spreadsheet = spreadsheet
        self._summed = {call.arguments[0] for call in calls if call.function == "SUM"}
        self._summed_by_name = Counter(call.arguments[-1] for call in calls if call.function == "SUMIF")
        self._tested = {(call.arguments[-1], call.arguments[0]) for call in calls if call.function == "SUMIF"}
        self._products = Counter(area for pair in pairs for area in pair)

    def are_shipments(self, area: Area, other: Area) -> bool:
        if min(shape_of(area)) > 1:
            sums = self._lines_summed(area) - self._lines_summed(other)
            if sums:
                return sums > 0
            return self._empty(area) > max(self._empty(other), size_of(area) / 3)
        # One row or column may as well be demands times prices, so it takes balances at both ends of the lanes.
        ends = sum(summed == area for summed, _ in self._tested) if self._summed_by_name[area] > 3 else 0
        is_matrix = self._products[area] > 4 and self._products[other] == 1 and self._empty(other) > 0
        return is_matrix or (ends == 2 and not self._summed_by_name[other])

    def _lines_summed(self, area: Area) -> int:
        rows = [Area(area.sheet, row, area.left, row, area.right) for row in range(area.top, area.bottom + 1)]
        columns = [Area(area.sheet, area.top, at, area.bottom, at) for at in range(area.left, area.right + 1)]
        return len(self._summed.intersection(rows + columns))

    def _empty(self, area: Area) -> int:
        return sum(value in (None, 0) for value in self._spreadsheet.stored_in(area).flat)
