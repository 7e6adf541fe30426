"""What the program tells the planner, and the errors that carry it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

OUT_OF_MEMORY = (
    "There is not enough memory for this network. Close other programs, plan one region at a time, "
    "or add up customers by town."
)


class Level(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True)
class Cell:
    """Where something stands in a workbook. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row + 1}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address}"


FixAction = Literal[
    "type", "respell", "leave out row", "leave out column", "add up", "swap coordinates", "swap all coordinates"
]


@dataclass(frozen=True)
class Fix:
    """A remedy that a button can make. `files/reading/fixes.py` says what each action does with `cells` and `texts`.

    `label_for_all` is for a button that makes it for every message with the same cause, with {} for their number.
    """

    label: str
    action: FixAction
    cells: tuple[Cell, ...] = ()
    texts: tuple[str, ...] = ()
    label_for_all: str = ""


@dataclass(frozen=True)
class Message:
    """`text` is whole by itself: it names the cell, the value and the remedy. `cell` lets a view go there."""

    level: Level
    text: str
    cell: Cell | None = None
    fixes: tuple[Fix, ...] = field(default=(), compare=False, repr=False)


class DepotplanError(Exception):
    """Something that the user can put right. `messages` says everything that was found."""

    def __init__(self, messages: str | Iterable[Message]) -> None:
        self.messages = (Message(Level.ERROR, messages),) if isinstance(messages, str) else tuple(messages)
        super().__init__("\n".join(message.text for message in self.messages if message.level is Level.ERROR))


class InputError(DepotplanError):
    """The data, or a scenario, cannot be used."""


class OutputError(DepotplanError):
    """A file could not be written. Whatever stood at its path is unchanged."""


def column_letters(column: int) -> str:
    """Excel's name for a column counted from 0."""
    letters = ""
    while column >= 0:
        column, digit = divmod(column, 26)
        letters = chr(ord("A") + digit) + letters
        column -= 1
    return letters
