"""Linear forms, and the other values that a formula can have."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.model.messages import Cell


class FormulaError(Exception):
    """A formula cannot be followed. `reason` continues a sentence that starts with the cell."""

    def __init__(self, reason: str, cell: Cell | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.cell = cell


@dataclass(frozen=True, slots=True)
class Linear:
    """constant + Σ coefficient × changing cell. `terms` is keyed by the changing cell's number.

    `blanked` are the changing cells that were multiplied by a blank or a text, which Excel counts as 0.
    """

    terms: dict[int, float]
    constant: float = 0.0
    blanked: frozenset[int] = frozenset()

    def times(self, factor: float) -> "Linear":
        terms = {variable: coefficient * factor for variable, coefficient in self.terms.items()}
        return Linear(terms, self.constant * factor, self.blanked)


Value: TypeAlias = Linear | float | str | FormulaError | None
"""None is a blank, and TRUE is 1. An error is a value, as in Excel, so that it does harm only where it is used."""

Values: TypeAlias = NDArray[Any]
"""Rows and columns of values. A single value is one row of one column."""


def single(value: Value) -> Values:
    return np.full((1, 1), value, object)


def figure(value: Value) -> Linear | float:
    """A value as Excel's arithmetic takes it."""
    if isinstance(value, FormulaError):
        raise value
    if not isinstance(value, str):
        return 0.0 if value is None else value
    try:
        if math.isfinite(float(value)):
            return float(value)
    except ValueError:
        pass
    raise FormulaError(f'uses the text "{value[:40]}" as a number')


def constant(value: Value) -> float:
    number = figure(value)
    if isinstance(number, Linear):
        raise not_linear()
    return number


def as_linear(value: Value) -> Linear:
    number = figure(value)
    return number if isinstance(number, Linear) else Linear({}, number)


def not_linear() -> FormulaError:
    return FormulaError("is not in proportion to the changing cells")


def total(values: Iterable[Value]) -> Linear | float:
    """As SUM, which passes over texts."""
    terms: dict[int, float] = {}
    blanked: set[int] = set()
    number = 0.0
    for value in values:
        if isinstance(value, Linear):
            number += value.constant
            blanked |= value.blanked
            for variable, coefficient in value.terms.items():
                terms[variable] = terms.get(variable, 0.0) + coefficient
        elif not isinstance(value, str):
            number += constant(value)
    return Linear(terms, number, frozenset(blanked)) if terms else number


def product(first: Value, second: Value) -> Linear | float:
    if isinstance(second, Linear) and not isinstance(first, Linear):
        return product(second, first)
    if not isinstance(first, Linear):
        return constant(first) * constant(second)
    if second is None:
        return Linear(dict.fromkeys(first.terms, 0.0), 0.0, frozenset(first.terms))
    return first.times(constant(second))


def difference(first: Value, second: Value) -> Linear | float:
    return total([figure(first), product(second, -1.0)])
