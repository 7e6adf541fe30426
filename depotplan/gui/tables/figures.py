"""A column's values as they are shown, and as they are copied."""

import math
from collections.abc import Sequence

import numpy as np

from depotplan.model.arrays import Ints
from depotplan.model.columns import Kind
from depotplan.model.progress import Progress
from depotplan.model.table import Table, TableColumn
from depotplan.model.wording import number, percent

_MOST_DECIMALS = {Kind.MONEY: 2, Kind.UNIT_COST: 4, Kind.DISTANCE: 1, Kind.LATITUDE: 4, Kind.LONGITUDE: 4}
_SAMPLE = 2000
_ROWS_AT_ONCE = 50_000


def decimals_of(column: TableColumn) -> int:
    """One number of decimals for the whole column, so that its digits line up."""
    if column.kind.is_text:
        return 0
    values = column.values[:: max(1, len(column.values) // _SAMPLE)]
    values, most = values[np.isfinite(values)], _MOST_DECIMALS.get(column.kind, 3)
    exact = (places for places in range(most + 1) if np.allclose(values, values.round(places), 0, 1e-9))
    is_average = column.kind is Kind.UNIT_COST and len(values) and np.abs(values).max() >= 10
    needed = next(exact, 2 if is_average else most)
    return 2 if needed == 1 and column.kind in (Kind.MONEY, Kind.UNIT_COST) else needed


def figure_text(value: float, kind: Kind, decimals: int) -> str:
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return number(value)
    if kind is Kind.SHARE:
        return percent(value)
    # The column's decimals come from a sample, and must not make another value look whole, or like nothing.
    if (value and abs(value) < 10.0**-decimals) or (not decimals and value != round(value)):
        return number(value, _MOST_DECIMALS.get(kind, 3))
    return f"{value + 0.0:,.{decimals}f}".replace("-", "−")


def as_clipboard_text(
    table: Table,
    rows: Ints,
    columns: Sequence[int],
    decimal_point: str,
    *,
    headings: bool,
    progress: Progress | None = None,
) -> str:
    """Tab-separated and unrounded, as Excel pastes it."""
    chosen = [table.columns[position] for position in columns]
    lines = ["\t".join(_as_text(column.heading) for column in chosen)] if headings else []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        if progress:
            progress.report("Copying", start / len(rows))
        block = rows[start : start + _ROWS_AT_ONCE]
        lines += map("\t".join, zip(*(_copied(column, block, decimal_point) for column in chosen), strict=True))
    return "\n".join(lines) + "\n"


def _copied(column: TableColumn, rows: Ints, decimal_point: str) -> list[str]:
    distinct, position = np.unique(column.values[rows], return_inverse=True)
    if column.kind.is_text:
        texts = [_as_text(column.labels[label]) for label in distinct.tolist()]
    else:
        texts = [_as_number(value, column.kind).replace(".", decimal_point) for value in distinct.tolist()]
    return np.array(texts, object)[position].tolist()


def _as_number(value: float, kind: Kind) -> str:
    if not math.isfinite(value):
        return figure_text(value, kind, 0)
    return f"{100 * value:.12g}%" if kind is Kind.SHARE else f"{value:.15g}"


def _as_text(text: str) -> str:
    """Excel would run a pasted name that looks like a formula."""
    text = " ".join(text.split())
    if text.startswith(("=", "+", "-", "@")):
        return f"'{text}"
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
