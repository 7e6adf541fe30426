"""What the planner has put right without touching the workbook. It goes by names, so that it outlasts a reload.

A `CellCorrection` changes cells before they are read: see `files/reading/corrections.py`. A `Correction` changes the
tables that were read: see `model/correcting`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from depotplan.model.messages import Cell

Value: TypeAlias = float | str
CorrectionAction = Literal["set", "add", "delete", "rename"]


class RowName(NamedTuple):
    """The names that tell a row from the others. Where several rows have them, `number` counts those from 0."""

    names: tuple[str, ...]
    number: int = 0


@dataclass(frozen=True, eq=False)
class Correction:
    """One change to some rows of a sheet. `values` has, for each field, a value for each row.

    `was` is what the planner typed over. `doubt` says how the workbook has changed those figures since.
    """

    action: CorrectionAction
    sheet: str
    rows: tuple[RowName, ...]
    values: Mapping[str, tuple[Value, ...]] = field(default_factory=dict)
    was: Mapping[str, tuple[Value, ...]] = field(default_factory=dict)
    doubt: str = ""


@dataclass(frozen=True)
class CellChange:
    """`beside` and `above` are the labels of the cell's row and column, by which it is found again if it moves.

    Where several cells are `alike` in their labels and in what they hold, `number` counts them from 0.
    """

    cell: Cell
    was: str
    text: str
    beside: tuple[str, ...]
    above: str
    number: int = 0
    alike: int = 1


@dataclass(frozen=True)
class CellCorrection:
    """`spellings` replace a name wherever it stands. `fault` says why some of it could not be made when last read.

    Changes that are made `together` are made all or not at all: half of a row left out would be a wrong total.
    """

    title: str
    changes: tuple[CellChange, ...] = ()
    spellings: tuple[tuple[str, str], ...] = ()
    together: bool = False
    fault: str = ""
