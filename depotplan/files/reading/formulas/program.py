"""States a workbook's model as a linear program. Its variables are the changing cells, by number."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.algebra.evaluation import Evaluator
from depotplan.files.reading.formulas.algebra.linear import FormulaError, Linear, Value, as_linear, difference
from depotplan.files.reading.formulas.algebra.parsing import parse, references
from depotplan.files.reading.formulas.algebra.spreadsheet import cells_of
from depotplan.files.reading.formulas.models import Constraint, Model
from depotplan.files.reading.report import Report
from depotplan.model.arrays import Flags, Floats
from depotplan.model.messages import Cell
from depotplan.model.wording import listed

TOLERANCE = 1e-9
SOLVER_PRECISION = 1e-5
"""How far a plan that Excel Solver stored may be off."""
ENDLESS = 1e15
"""A limit of this size is no limit, and a cost no lane."""

SIGNS = {
    **dict.fromkeys(("<=", "≤", "=<", "<", "≦", "⩽"), "<="),
    **dict.fromkeys((">=", "≥", "=>", ">", "≧", "⩾"), ">="),
    **dict.fromkeys(("=", "==", "＝"), "="),
}


class ModelError(Exception):
    """Why a model gives no network. `text` is a sentence that names `cell`."""

    def __init__(self, text: str, cell: Cell | None) -> None:
        super().__init__(text)
        self.text = text
        self.cell = cell


class IncompleteError(ModelError):
    """The model says too little, so the layout is the better guide."""


class UnobeyedError(ModelError):
    """The model says something that a network cannot, so a plan without it would be a wrong plan."""


@dataclass(frozen=True, eq=False)
class Row:
    """low ≤ Σ coefficient × variable ≤ high. `cell` holds the sum, and `limits` the figures it is compared with.

    `block` is the number of rows that were entered together. `is_link` marks a limit that holds while a site is open.
    """

    terms: dict[int, float]
    low: float
    high: float
    cell: Cell
    limits: tuple[Cell, ...] = ()
    block: int = 1
    is_link: bool = False

    def times(self, factor: float) -> "Row":
        low, high = sorted((self.low * factor, self.high * factor))
        terms = {variable: coefficient * factor for variable, coefficient in self.terms.items()}
        return replace(self, terms=terms, low=low, high=high)

    def holds(self, plan: Floats) -> bool:
        value = sum(coefficient * plan[variable] for variable, coefficient in self.terms.items())
        slack = SOLVER_PRECISION * max(1.0, abs(value), *map(abs, self.terms.values()))
        return self.low - slack <= value <= self.high + slack


@dataclass(frozen=True, eq=False)
class Objective:
    """constant + Σ cost × variable. The formula lacks the `omitted` variables, and has a blank for `blanked` ones."""

    cell: Cell
    costs: Floats
    constant: float
    omitted: Flags
    blanked: Flags


@dataclass(frozen=True, eq=False)
class Program:
    """No variable is negative. `stored` is the plan that stands in the changing cells."""

    cells: Sequence[Cell]
    objective: Objective
    rows: list[Row]
    whole: frozenset[int]
    stored: Floats

    @property
    def stored_is_feasible(self) -> bool:
        return all(row.holds(self.stored) for row in self.rows)


def stored_plan(model: Model, evaluator: Evaluator) -> Floats:
    figures = {
        cell: value
        for area in model.changing
        for cell, value in zip(cells_of(area), evaluator.spreadsheet.stored_in(area).flat, strict=True)
    }
    plan = [value if isinstance(value := figures[cell], float) else 0.0 for cell in evaluator.changing]
    return np.clip(np.array(plan), -ENDLESS, ENDLESS)


def objective_in(cell: Cell, evaluator: Evaluator) -> Objective:
    """Raises FormulaError where the formula cannot be followed, and IncompleteError where it prices nothing."""
    value = evaluator.of_cell(cell)
    if isinstance(value, FormulaError):
        raise value
    if not isinstance(value, Linear):
        raise IncompleteError(f"Solver's objective, {cell}, does not depend on its changing cells.", cell)
    variables = np.arange(len(evaluator.changing))
    costs = np.zeros(len(variables))
    costs[list(value.terms)] = list(value.terms.values())
    costs = np.minimum(costs, ENDLESS)
    if not (costs > -ENDLESS).all() or not abs(value.constant) < ENDLESS:
        raise FormulaError("has figures that are too large", cell)
    is_plain_sum = len(set(value.terms.values())) == 1 and not evaluator.inputs_of(cell)
    if not costs.any() or is_plain_sum:
        raise IncompleteError(f"Solver's objective, {cell}, holds no costs.", cell)
    omitted = ~np.isin(variables, list(value.terms))
    blanked = np.isin(variables, list(value.blanked)) & (costs == 0)
    return Objective(cell, costs, value.constant, omitted, blanked)


def totals_of(evaluator: Evaluator) -> list[Objective]:
    """Where no objective is saved: the cells that price the most changing cells, in the order of the sheet."""
    sizes = {}
    for cell in sorted(evaluator.dependent, key=lambda cell: (cell.sheet, cell.row, cell.column)):
        value = evaluator.of_cell(cell)
        if isinstance(value, Linear) and len({abs(each) for each in value.terms.values()} - {0}) > 1:
            sizes[cell] = len(value.terms)
    most = max(sizes.values(), default=0)
    if 2 * most <= len(evaluator.changing):
        return []
    try:
        return [objective_in(cell, evaluator) for cell, size in sizes.items() if size == most]
    except FormulaError:
        return []


def saved_rows(model: Model, evaluator: Evaluator, report: Report) -> tuple[list[Row], frozenset[int]]:
    """The constraints that Solver saved, and the variables that must be whole numbers."""
    rows: list[Row] = []
    whole: set[int] = set()
    for constraint in model.constraints:
        for row in _rows_of(constraint, model, evaluator):
            if not row.terms and not row.low <= 0 <= row.high:
                raise IncompleteError(f"{_idle(row, model, evaluator)}, and cannot be met.", row.cell)
            if not row.terms and row.cell not in evaluator.dependent:
                report.warn(f"{_idle(row, model, evaluator)}, so it limits nothing.", row.cell)
            if constraint.relation in ("integer", "binary"):
                whole.update(row.terms)
            rows.append(row)
    return [row for row in rows if row.terms], frozenset(whole)


def _idle(row: Row, model: Model, evaluator: Evaluator) -> str:
    """Why a constraint has no shipments in it."""
    if row.cell in evaluator.spreadsheet.formulas:
        return f"Solver's constraint on {row.cell} uses none of its changing cells, {listed(model.changing)}"
    return f"Solver's constraint on {row.cell} has no formula"


def _rows_of(constraint: Constraint, model: Model, evaluator: Evaluator) -> Iterator[Row]:
    broken = IncompleteError(f"A constraint of the Solver model on {model.sheet} is broken or lost.", model.objective)
    if "#REF!" in constraint.left + constraint.right or not constraint.left or not constraint.relation:
        raise broken
    first = model.changing[0].first
    try:
        lefts = _side(constraint.left, model, evaluator)
        first = lefts[0][1] or first
        relation = constraint.relation
        if relation == "all different":
            raise UnobeyedError(f"Solver wants the cells from {first} on to be all different.", first)
        rights: list[tuple[Value, Cell | None]]
        if relation in ("integer", "binary"):
            rights = [(1.0 if relation == "binary" else math.inf, None)]
            relation = "<="
        else:
            rights = _side(constraint.right, model, evaluator)
        if len(rights) not in (1, len(lefts)):
            raise broken
        for at, (left, cell) in enumerate(lefts):
            first = cell or first
            right, limit = rights[at % len(rights)]
            yield replace(_row(left, relation, right, first, limit), block=len(lefts))
    except FormulaError as error:
        cell = error.cell or first
        raise UnobeyedError(f"{cell}, in one of Solver's constraints, {error.reason}.", cell) from error


def _side(text: str, model: Model, evaluator: Evaluator) -> list[tuple[Value, Cell | None]]:
    """Each value on one side of a constraint, with its cell if it has one."""
    home = Cell(model.sheet, 0, 0)
    tree = parse(text, home, evaluator.spreadsheet)
    values = evaluator.of_tree(tree, references(text, home, evaluator.spreadsheet))
    if isinstance(tree, Area):
        return list(zip(values.flat, cells_of(tree), strict=True))
    return [(value, None) for value in values.flat]


def _row(left: Value, relation: str, right: Value, cell: Cell, limit: Cell | None) -> Row:
    form = as_linear(difference(left, right))
    if not all(map(math.isfinite, form.terms.values())) or math.isnan(form.constant):
        raise FormulaError("has figures that are too large")
    terms = {variable: coefficient for variable, coefficient in form.terms.items() if abs(coefficient) > 1e-13}
    low = -math.inf if relation == "<=" or form.constant >= ENDLESS else -form.constant
    high = math.inf if relation == ">=" or form.constant <= -ENDLESS else -form.constant
    if low >= ENDLESS or high <= -ENDLESS:
        raise FormulaError("has a limit that is too large")
    if limit and isinstance(right, Linear) and not isinstance(left, Linear):
        return Row(terms, low, high, limit, (cell,))
    return Row(terms, low, high, cell, (limit,) if limit and not isinstance(right, Linear) else ())


def shown_rows(evaluator: Evaluator) -> list[Row]:
    """The constraints that the sheet shows: a formula and its limit, with a sign such as <= in the cell between."""
    rows = []
    for cell in sorted(evaluator.dependent, key=lambda cell: (cell.sheet, cell.row, cell.column)):
        for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0)):
            limit = Cell(cell.sheet, cell.row + 2 * down, cell.column + 2 * across)
            is_before = down + across < 0
            if min(limit.row, limit.column) < 0 or (is_before and limit in evaluator.dependent):
                continue
            sign = evaluator.spreadsheet.stored(Cell(cell.sheet, cell.row + down, cell.column + across))
            relation = SIGNS.get(sign.replace(" ", "").strip("\"'")) if isinstance(sign, str) else None
            if relation and isinstance(other := evaluator.of_cell(limit), float | Linear):
                own = evaluator.of_cell(cell)
                try:
                    if is_before:
                        rows.append(_row(other, relation, own, limit, cell))
                    else:
                        rows.append(_row(own, relation, other, cell, limit))
                except FormulaError as error:
                    raise UnobeyedError(f"{error.cell or cell}, in a constraint, {error.reason}.", cell) from error
    return [row for row in rows if row.terms]
