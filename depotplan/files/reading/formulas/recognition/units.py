"""Puts a program's variables in units of goods, and its limits in whole numbers where the variables are."""

import math
from dataclasses import replace

import numpy as np

from depotplan.files.reading.formulas.program import TOLERANCE, Program, Row, UnobeyedError
from depotplan.files.reading.report import Report
from depotplan.model.wording import listed


def is_even(row: Row) -> bool:
    """Whether its coefficients are all of one size, as in a sum of shipments that may be multiplied through."""
    sizes = [abs(coefficient) for coefficient in row.terms.values()]
    return math.isclose(min(sizes), max(sizes), rel_tol=TOLERANCE)


def with_unit_coefficients(row: Row) -> Row:
    """An even row with coefficients of 1 and −1, the first variable's being 1."""
    row = row.times(1 / row.terms[min(row.terms)])
    return replace(row, terms={variable: math.copysign(1, value) for variable, value in row.terms.items()})


def in_quantities(program: Program) -> Program:
    """Where a cell holds the share of a town's demand that a depot meets, the capacities weigh it by that demand."""
    weights: dict[int, float] = {}
    weighing: dict[int, Row] = {}
    for row in program.rows:
        if not is_even(row):
            weights |= {variable: abs(coefficient) for variable, coefficient in row.terms.items()}
            weighing |= dict.fromkeys(row.terms, row)
    if not weights:
        return program
    scale = np.ones(len(program.cells))
    scale[list(weights)] = list(weights.values())
    rows = [
        replace(row, terms={variable: value / scale[variable] for variable, value in row.terms.items()})
        for row in program.rows
    ]
    if not all(map(is_even, rows)):
        return program
    if whole_orders := program.whole & weighing.keys():
        cell = weighing[min(whole_orders)].cell
        raise UnobeyedError(
            f"The constraint on {cell} counts whole orders, which may not be split between depots. "
            'Solve may split them; "one depot for each town" in Find sites (--single-source) does not.',
            cell,
        )
    objective = replace(program.objective, costs=program.objective.costs / scale)
    return replace(program, objective=objective, rows=rows, stored=program.stored * scale)


def with_whole_limits(program: Program, report: Report) -> Program:
    """A network whose limits are whole numbers has a best plan in whole numbers, so nothing more is needed."""
    if not any(row.terms.keys() & program.whole for row in program.rows):
        return program
    rows = []
    rounded = []
    for row in program.rows:
        if is_even(row):
            row = with_unit_coefficients(row)
            low = float(np.ceil(row.low - 1e-7))
            high = float(np.floor(row.high + 1e-7))
            is_whole = math.isclose(low, row.low, abs_tol=1e-7) and math.isclose(high, row.high, abs_tol=1e-7)
            if not is_whole and (low > high or not program.whole.issuperset(row.terms)):
                text = f"Solver wants whole numbers, but the constraint on {row.cell} has a fraction as its limit."
                raise UnobeyedError(text, row.cell)
            if not is_whole:
                rounded.append(row.cell)
            row = replace(row, low=low, high=high)
        rows.append(row)
    if rounded:
        report.note(f"Solver wants whole numbers, so the limits on {listed(rounded)} were rounded.", rounded[0])
    return replace(program, rows=rows)
