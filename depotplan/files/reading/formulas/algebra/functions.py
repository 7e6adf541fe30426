"""The operators and functions of Excel that a linear model is written with."""

import math
import operator
import re
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from functools import reduce
from typing import Any

import numpy as np

from depotplan.files.reading.formats.cells import number_text
from depotplan.files.reading.formulas.algebra.linear import (
    FormulaError,
    Linear,
    Value,
    Values,
    constant,
    difference,
    figure,
    not_linear,
    product,
    single,
    total,
)
from depotplan.files.reading.formulas.algebra.parsing import UNION
from depotplan.files.reading.formulas.algebra.spreadsheet import LARGEST_RANGE

_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_CRITERION = re.compile(r"(<>|<=|>=|<|>|=|)(.*)", re.S)
_SUBTOTAL_SUMS = (9, 109)
_LONGEST_TEXT = 255


def operate(symbol: str, first: Values, second: Values) -> Values:
    if symbol in _COMPARISONS:
        return _each(lambda a, b: float(_compare(symbol, a, b)), first, second)
    return _each(_OPERATORS[symbol], first, second)


def _each(function: Callable[..., Value], *arguments: Values) -> Values:
    if math.prod(np.broadcast_shapes(*(each.shape for each in arguments))) > LARGEST_RANGE:
        raise FormulaError(f"works on more than {LARGEST_RANGE:,} cells")
    # A figure that overflows is refused later, where its cell is known.
    with np.errstate(all="ignore"):
        return np.frompyfunc(function, len(arguments), 1)(*arguments)


def _flat(*arguments: Values) -> Iterator[Value]:
    for argument in arguments:
        yield from argument.flat


def _text(value: Value) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else number_text(constant(value))


def _compare(symbol: str, first: Value, second: Value) -> bool:
    """Excel ignores letter case, and puts every text after every number."""
    has_text = isinstance(first, str) or isinstance(second, str)

    def rank(value: Value) -> tuple[bool, float | str]:
        if isinstance(value, str) or (value is None and has_text):
            return True, _text(value).casefold()
        return False, constant(value)

    return _COMPARISONS[symbol](rank(first), rank(second))


def _sumproduct(*arguments: Values) -> Values:
    if len({each.shape for each in arguments}) > 1:
        raise FormulaError("multiplies ranges of different sizes")
    factors = [_each(lambda value: None if isinstance(value, str) else value, each) for each in arguments]
    return single(total(reduce(lambda a, b: _each(product, a, b), factors).flat))


def _test_of(criterion: Value) -> Callable[[Value], bool]:
    """What a criterion of SUMIF asks of a cell. There the text "1" equals the number 1."""
    match = _CRITERION.fullmatch("0" if criterion is None else _text(criterion))
    assert match
    symbol = match[1] or "="
    wanted = match[2].casefold()
    if symbol not in ("=", "<>"):
        limit = constant(wanted)
        return lambda value: isinstance(value, float | Linear) and _compare(symbol, value, limit)
    if "*" in wanted or "?" in wanted:
        pattern = wanted.replace("[", "[[]")
        return lambda value: fnmatchcase(_text(value).casefold(), pattern) == (symbol == "=")
    return lambda value: (_text(value).casefold() == wanted) == (symbol == "=")


def _sumifs(summed: Values, first: Values, criterion: Values, *more: Values) -> Values:
    conditions = (first, criterion, *more)
    tested = conditions[::2]
    if any(each.shape != summed.shape for each in tested):
        raise FormulaError("compares ranges of different sizes")

    def matching(*criteria: Value) -> Value:
        chosen = np.ones(summed.shape, bool)
        for values, wanted in zip(tested, criteria, strict=True):
            chosen &= _each(_test_of(wanted), values).astype(bool)
        return total(summed[chosen])

    return _each(matching, *conditions[1::2])


def _sumif(tested: Values, criterion: Values, summed: Values | None = None) -> Values:
    return _sumifs(tested if summed is None else summed, tested, criterion)


def _subtotal(kind: Values, *arguments: Values) -> Values:
    if constant(kind.item()) not in _SUBTOTAL_SUMS:
        raise not_linear()
    return single(total(_flat(*arguments)))


def _mmult(first: Values, second: Values) -> Values:
    if first.shape[1] != second.shape[0] or first.size * second.shape[1] > LARGEST_RANGE:
        raise FormulaError("multiplies ranges whose sizes do not fit")
    return np.array([[total(map(product, row, column)) for column in second.T] for row in first], object)


def _product(*arguments: Values) -> Values:
    factors = [value for value in _flat(*arguments) if value is not None and not isinstance(value, str)]
    return single(reduce(product, factors, figure(1.0)) if factors else 0.0)


def _if(condition: Values, then: Values, otherwise: Values | None = None) -> Values:
    otherwise = single(0.0) if otherwise is None else otherwise
    return _each(lambda test, a, b: a if constant(test) else b, condition, then, otherwise)


def _line(position: Values | None) -> slice:
    """Excel counts from 1, and 0 stands for all."""
    number = 0 if position is None else int(constant(position.item()))
    if number < 0:
        raise IndexError
    return slice(number - 1, number) if number else slice(None)


def _index(values: Values, row: Values, column: Values | None = None) -> Values:
    is_along_row = column is None and len(values) == 1
    found = values[:, _line(row)] if is_along_row else values[_line(row), _line(column)]
    if not found.size:
        raise IndexError
    return found


def _match(wanted: Values, values: Values, kind: Values | None = None) -> Values:
    """The first that is equal if `kind` is 0, else the last that is not past it."""
    order = 1.0 if kind is None else constant(kind.item())
    symbol = {0.0: "=", 1.0: "<=", -1.0: ">="}[order]
    matches = [
        position
        for position, value in enumerate(values.flat, start=1)
        if type(value) is type(wanted.item()) and _compare(symbol, value, wanted.item())
    ]
    return single(float(matches[-1] if order else matches[0]))


def _vlookup(wanted: Values, table: Values, column: Values, kind: Values | None = None) -> Values:
    return _index(table, _match(wanted, table[:, :1], kind), column)


def _of_numbers(function: Callable[[list[float]], float]) -> Callable[..., Values]:
    """A function such as MAX, which a linear model can apply only to constants."""

    def applied(*arguments: Values) -> Values:
        values = [value for value in _flat(*arguments) if value is not None and not isinstance(value, str)]
        return single(function([constant(value) for value in values] or [0.0]))

    return applied


_OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": lambda a, b: total([figure(a), figure(b)]),
    "-": difference,
    "*": product,
    "/": lambda a, b: product(a, 1 / constant(b)),
    "^": lambda a, b: math.pow(constant(a), constant(b)),
    "&": lambda a, b: (_text(a) + _text(b))[:_LONGEST_TEXT],
}

FUNCTIONS: dict[str, Any] = {
    UNION: lambda *arguments: np.array([list(_flat(*arguments))], object),
    "SUM": lambda *arguments: single(total(_flat(*arguments))),
    "SUBTOTAL": _subtotal,
    "SUMPRODUCT": _sumproduct,
    "SUMIF": _sumif,
    "SUMIFS": _sumifs,
    "MMULT": _mmult,
    "TRANSPOSE": lambda values: values.T,
    "PRODUCT": _product,
    "IF": _if,
    "IFERROR": lambda values, other: _each(lambda a, b: b if isinstance(a, FormulaError) else a, values, other),
    "TRUE": lambda _: single(1.0),
    "FALSE": lambda _: single(0.0),
    "INDEX": _index,
    "MATCH": _match,
    "VLOOKUP": _vlookup,
    "HLOOKUP": lambda wanted, table, *rest: _vlookup(wanted, table.T, *rest),
    "MAX": _of_numbers(max),
    "MIN": _of_numbers(min),
    "ABS": lambda values: _each(lambda value: abs(constant(value)), values),
    "SQRT": lambda values: _each(lambda value: math.sqrt(constant(value)), values),
}
