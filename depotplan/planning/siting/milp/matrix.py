"""Collects the columns, rows and entries of a linear programme, a block at a time."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from depotplan.model.arrays import Floats, Ints


class Matrix:
    def __init__(self) -> None:
        self._columns: list[tuple[Floats, ...]] = []
        self._rows: list[tuple[Floats, ...]] = []
        self._entries: list[tuple[Any, ...]] = []
        self._width = 0
        self._height = 0

    def add_columns(self, count: int, cost: ArrayLike, low: ArrayLike, high: ArrayLike, *, whole: bool = False) -> Ints:
        """Returns their numbers."""
        self._columns.append(_repeated(count, cost, low, high, whole))
        self._width += count
        return np.arange(self._width - count, self._width)

    def add_rows(self, count: int, low: ArrayLike, high: ArrayLike) -> Ints:
        """Returns their numbers."""
        self._rows.append(_repeated(count, low, high))
        self._height += count
        return np.arange(self._height - count, self._height)

    def put(self, rows: Ints, columns: Ints, values: ArrayLike) -> None:
        """Entries for the same row and column add up."""
        self._entries.append(tuple(np.broadcast_arrays(rows, columns, np.asarray(values, float))))

    def columns(self) -> tuple[Floats, ...]:
        """Their costs, lower and upper limits, and whether they are whole numbers."""
        return _joined(self._columns)

    def rows(self) -> tuple[Floats, ...]:
        """Their lower and upper limits."""
        return _joined(self._rows)

    def by_row(self) -> tuple[Ints, Ints, Floats]:
        """Each row's first entry, and each entry's column and value."""
        row, column, value = _joined(self._entries)
        cells, cell = np.unique(row * self._width + column, return_inverse=True)
        summed = np.bincount(cell, value).astype(float)
        row, column = np.divmod(cells[summed != 0], self._width)
        return np.searchsorted(row, np.arange(self._height)), column, summed[summed != 0]


def _repeated(count: int, *figures: ArrayLike) -> tuple[Floats, ...]:
    return tuple(np.broadcast_to(np.asarray(each, float), count) for each in figures)


def _joined(blocks: list[tuple[Any, ...]]) -> tuple[Any, ...]:
    return tuple(np.concatenate(parts) for parts in zip(*blocks, strict=True))
