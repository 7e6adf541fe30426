"""What a scenario lays down about lanes. Rules are kept in order, and hold for lanes that are laid after them too."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from depotplan.model.columns import EACH
from depotplan.model.location import Location

LaneFigure = Literal["cost", "distance", "minimum", "capacity", "closed"]
PRICES: tuple[LaneFigure, ...] = ("cost", "distance")
"""These belong to the sites where a lane's ends stand. Its limits belong to the places, and move with them."""

Ends: TypeAlias = tuple[Location | None, Location | None]
"""Where the two ends of a lane have been moved to. None for an end that no edit has moved."""


@dataclass(frozen=True)
class LaneRule:
    """One figure for the lanes from one place to another. `lane` picks one of several, counted from 1."""

    origin: int
    destination: int
    figure: LaneFigure
    value: float
    made_at: Ends
    lane: int | None = None
    product: int = EACH

    @property
    def follows_a_move(self) -> bool:
        return self.made_at != (None, None)

    @property
    def reopens(self) -> bool:
        """To price a closed lane, or to give it room, is to want it used."""
        return self.figure in PRICES or (self.figure != "closed" and self.value > 0)


@dataclass(frozen=True)
class ServeFrom:
    """The town `destination` may be served from `origin` alone."""

    origin: int
    destination: int
    made_at: Ends

    def as_lane_rule(self) -> LaneRule:
        """It also opens the one lane that it leaves to the town."""
        return LaneRule(self.origin, self.destination, "closed", False, self.made_at)


Rule: TypeAlias = LaneRule | ServeFrom


def with_place_inserted(rule: Rule, place: int) -> Rule:
    """The same rule, after the places from `place` onwards have each moved up by one."""
    return replace(
        rule,
        origin=rule.origin + (rule.origin >= place),
        destination=rule.destination + (rule.destination >= place),
    )
