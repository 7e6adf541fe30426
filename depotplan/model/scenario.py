"""A scenario: a named list of edits over the baseline. `actions.py` says what each edit does."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real

BASELINE = "Baseline"


@dataclass(frozen=True)
class Edit:
    """One row of the Scenarios sheet. Where a pair has several lanes, `lane` picks one, counted from 1.

    `product` and `period` name the one that the edit is for. Blank is all.
    """

    action: str
    place: str = ""
    to: str = ""
    value: float | None = None
    lane: int | None = None
    product: str = ""
    period: str = ""

    def __post_init__(self) -> None:
        if not all(isinstance(text, str) for text in (self.action, self.place, self.to)):
            raise TypeError(f"The action, place and to of {self} must be text. Give a figure as value=...")
        if not isinstance(self.product, str) or not isinstance(self.period, str):
            raise TypeError(f"The product and period of {self} must be text.")
        if not isinstance(self.value, Real | None):
            raise TypeError(f"The value of {self} must be a number, such as 1.15 for 115%.")
        if self.lane is not None and not (isinstance(self.lane, Integral) and self.lane >= 1):
            raise TypeError(f"The lane of {self} must be a whole number, counted from 1.")


@dataclass(frozen=True, init=False)
class Scenario:
    name: str
    edits: tuple[Edit, ...]

    def __init__(self, name: str, edits: Iterable[Edit] | Edit = ()) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "edits", tuple(edits) if isinstance(edits, Iterable) else (edits,))
        if not isinstance(name, str) or not all(isinstance(edit, Edit) for edit in self.edits):
            raise TypeError('A scenario takes a name and a list of edits: Scenario("Less", [Edit("close", "Cork")]).')
