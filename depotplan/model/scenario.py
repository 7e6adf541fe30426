"""A scenario: a named list of edits over the baseline. `actions.py` says what each edit does."""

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


@dataclass(frozen=True)
class Scenario:
    name: str
    edits: tuple[Edit, ...] = ()
