"""Writes tables as CSV that Excel opens with its accents, and without taking a name for a formula."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from depotplan.files.writing.atomic import replacing
from depotplan.model.progress import Progress
from depotplan.results.table import Table, TableColumn, text_column

_BATCH = 10_000


@dataclass(frozen=True)
class CsvStyle:
    separator: str
    decimal_mark: str


COMMAS = CsvStyle(",", ".")


def write_csv(
    path: Path, tables: Sequence[Table], protect: Iterable[Path], progress: Progress, style: CsvStyle = COMMAS
) -> None:
    """Several tables follow one another, each under its name and after an empty line."""
    # Excel takes a CSV file for UTF-8 only if it starts with a byte order mark.
    with replacing(path, protect) as temporary, temporary.open("w", 1 << 16, "utf-8-sig", "replace", "") as file:
        writer = csv.writer(file, delimiter=style.separator)
        for at, table in enumerate(tables):
            if len(tables) > 1:
                writer.writerows([[]] * bool(at) + [[_inert(table.name)]])
            columns = [each for column in table.columns for each in _with_marks(column)]
            writer.writerow(_inert(column.heading) for column in columns)
            for first in range(0, len(table), _BATCH):
                progress.report(f"Writing {table.name}", first / len(table))
                rows = slice(first, first + _BATCH)
                writer.writerows(zip(*(_cells(each, rows, style) for each in columns), strict=True))
        progress.check()


def _with_marks(column: TableColumn) -> list[TableColumn]:
    if column.estimated is None or not column.estimated.any():
        return [column]
    return [column, text_column(f"{column.title} estimated", ("no", "yes"), column.estimated.astype(int))]


def _cells(column: TableColumn, rows: slice, style: CsvStyle) -> list[str]:
    values = column.values[rows]
    if column.kind.is_text:
        return [_inert(column.labels[at]) for at in values.tolist()]
    special = {"nan": "", "inf": "no limit"}
    texts = map(repr, values.astype(np.float64).tolist())
    return [special.get(text, text).removesuffix(".0").replace(".", style.decimal_mark) for text in texts]


def _inert(text: str) -> str:
    """CSV cannot mark a cell as text, so one that a spreadsheet would calculate gets an apostrophe in front."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠")) else text
