"""A table's cells as text that Excel can paste, and the cells in what Excel has copied."""

import csv
import io
import math
from collections.abc import Sequence

import numpy as np

from depotplan.drawing.figure_text import figure_text
from depotplan.model.arrays import Ints
from depotplan.model.columns import Kind
from depotplan.model.progress import Progress
from depotplan.results.table import Table, TableColumn

_ROWS_AT_ONCE = 50_000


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


def pasted_cells(text: str) -> list[list[str]]:
    """The rows that are not blank at the end, all of one length."""
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        lines = [line.split("\t") for line in text.splitlines()]
    rows = [[_as_typed(cell) for cell in line] for line in lines]
    while rows and not any(rows[-1]):
        rows.pop()
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


def _as_typed(cell: str) -> str:
    cell = " ".join(cell.split())
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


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
