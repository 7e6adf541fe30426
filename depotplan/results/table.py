"""A table to show or write. The window, the workbook, the CSV, the PDF and the commands all draw on these."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from depotplan.model.arrays import Flags, Ints
from depotplan.model.columns import Kind
from depotplan.results.rounding import tidy


@dataclass(frozen=True, eq=False)
class TableColumn:
    """Numbers (NaN for a blank, infinity for no limit), or positions in `labels` for a column of text."""

    title: str
    kind: Kind
    values: NDArray[Any]
    labels: Sequence[str] = ()
    unit: str = ""
    summed: bool = False
    note: str = ""
    estimated: Flags | None = None

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def total(self, rows: Ints | slice = slice(None)) -> float:
        """The sum over some rows, or NaN for a column that it makes no sense to add up."""
        return tidy(float(np.nansum(self.values[rows]))) if self.summed else math.nan


def text_column(title: str, labels: Sequence[str], positions: Ints | None = None, note: str = "") -> TableColumn:
    return TableColumn(title, Kind.TEXT, np.arange(len(labels)) if positions is None else positions, labels, note=note)


@dataclass(frozen=True, eq=False)
class Table:
    """`places` or `lanes`, where given, says which place or lane of the network each row is about."""

    name: str
    columns: tuple[TableColumn, ...]
    places: Ints | None = None
    lanes: Ints | None = None
    about: str = ""

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def taken(self, rows: Ints | slice) -> "Table":
        columns = tuple(
            replace(each, values=each.values[rows], estimated=None if each.estimated is None else each.estimated[rows])
            for each in self.columns
        )
        places, lanes = (None if each is None else each[rows] for each in (self.places, self.lanes))
        return Table(self.name, columns, places, lanes)

    def column(self, title: str) -> TableColumn:
        return next(column for column in self.columns if column.title == title)
