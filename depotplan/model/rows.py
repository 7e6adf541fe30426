"""What the model's tables have in common: equally long columns, so that a row costs no Python object.

NaN is "not given" and infinity is "no limit". Arrays are shared between networks, so never write to one.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from depotplan.model.arrays import SHORT_COLUMN, Flags, Ints, as_column
from depotplan.model.columns import EACH, Sheet


def filled(sheet: Sheet, count: int, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given columns in their stored form, and the sheet's other columns as blanks."""
    stored = dict(given)
    for column in sheet.columns:
        values = given.get(column.field)
        if column.refers:
            stored[column.field] = as_column(np.asarray(EACH if values is None else values, np.int32), count)
        elif not column.kind.is_text:
            numbers = np.asarray(column.blank if values is None else values, np.float64)
            stored[column.field] = as_column(numbers, count)
        elif column.field != "names":
            stored[column.field] = (column.blank,) * count if values is None else tuple(values)
    return stored


@dataclass(frozen=True, eq=False)
class Rows:
    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def joined(self, more: Self) -> Self:
        """These rows followed by others."""
        changes: dict[str, Any] = {}
        for each in fields(self):
            mine = getattr(self, each.name)
            theirs = getattr(more, each.name)
            is_array = isinstance(mine, np.ndarray)
            changes[each.name] = np.concatenate([mine, theirs]) if is_array else type(mine)((*mine, *theirs))
        return replace(self, **changes)

    def taken(self, rows: Ints | Flags) -> Self:
        changes: dict[str, Any] = {}
        positions: Any = np.flatnonzero(rows) if rows.dtype == bool else rows
        for each in fields(self):
            values = getattr(self, each.name)
            is_array = isinstance(values, np.ndarray)
            changes[each.name] = _taken(values, positions) if is_array else type(values)(values[at] for at in positions)
        return replace(self, **changes)

    def with_values(self, rows: int | Ints, **values: Any) -> Self:
        """A copy with new values in some rows; for a text column, in one. Columns that stay the same are shared."""
        changes = {}
        for name, value in values.items():
            old = getattr(self, name)
            if isinstance(old, np.ndarray) and _is_unchanged(old[rows], value):
                continue
            new: Any = old.copy() if isinstance(old, np.ndarray) else list(old)
            new[rows] = value
            changes[name] = new if isinstance(old, np.ndarray) else type(old)(new)
        return replace(self, **changes)


@dataclass(frozen=True, eq=False)
class SheetRows(Rows):
    """A table whose fields are exactly the columns of a sheet, none of them `names`."""

    sheet: ClassVar[Sheet]

    @classmethod
    def of(cls, **given: Any) -> Self:
        """Columns that are not given are blank, and a single value stands for every row."""
        count = max((len(values) for values in given.values() if hasattr(values, "__len__")), default=0)
        return cls(**filled(cls.sheet, count, given))


def _taken(values: NDArray[Any], positions: Ints) -> NDArray[Any]:
    """A column that is one value throughout stays so, and takes no memory."""
    is_one_value = len(positions) >= SHORT_COLUMN and values.strides == (0,)
    return np.broadcast_to(values[0], positions.shape) if is_one_value else values[positions]


def _is_unchanged(old: Any, value: Any) -> bool:
    new = np.asarray(value, old.dtype)
    return bool(np.all((old == new) | ((old != old) & (new != new))))
