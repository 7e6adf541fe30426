"""A scenario: a named list of edits over the baseline. `actions.py` says what each edit does."""

from collections.abc import Iterable
from dataclasses import dataclass

BASELINE = "Baseline"


@dataclass(frozen=True)
class Edit:
    """One row of the Scenarios sheet. Where a pair has several lanes, `lane` picks one, counted from 1."""

    action: str
    place: str = ""
    to: str = ""
    value: float | None = None
    lane: int | None = None


@dataclass(frozen=True, init=False)
class Scenario:
    name: str
    edits: tuple[Edit, ...]

    def __init__(self, name: str, edits: Iterable[Edit] = ()) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "edits", tuple(edits))
