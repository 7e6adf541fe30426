"""What goes into a look-up, and what comes out."""

import math
from dataclasses import dataclass, replace

from depotplan.geography.places.sphere import km_apart, vectors
from depotplan.model.arrays import Floats, Ints


@dataclass(frozen=True, slots=True)
class Place:
    """As the workbook gives it. A place with coordinates is not looked up, but helps to find the others."""

    name: str
    region: str = ""
    country: str = ""
    postcode: str = ""
    latitude: float = math.nan
    longitude: float = math.nan

    @property
    def has_coordinates(self) -> bool:
        return math.isfinite(self.latitude) and math.isfinite(self.longitude)


@dataclass(frozen=True, eq=False)
class KnownDistances:
    """The workbook's own distances, in any one unit, between positions in the list of places. Blanks may be NaN."""

    origin: Ints
    destination: Ints
    distance: Floats


@dataclass(frozen=True, slots=True)
class Match:
    """A town, region or postcode of the gazetteer. `name` is short, and `found_as` tells it from its namesakes."""

    name: str
    found_as: str
    latitude: float
    longitude: float

    def km_to(self, other: "Match") -> float:
        return float(km_apart(vectors(self.latitude, self.longitude), vectors(other.latitude, other.longitude)))


@dataclass(frozen=True, slots=True)
class Found:
    """Where a place was put, with the other candidates, likeliest first.

    `found_as` is empty where the place had its own coordinates. A missing place has NaN for them, a doubt that says
    why, and the nearest spellings as its candidates.
    """

    name: str
    latitude: float = math.nan
    longitude: float = math.nan
    found_as: str = ""
    doubt: str = ""
    candidates: tuple[Match, ...] = ()

    @property
    def found(self) -> bool:
        return not math.isnan(self.latitude)


@dataclass(frozen=True, slots=True)
class Candidate:
    """`doubt` holds if this one is chosen. It `is_confirmed` when two things agree on it, such as name and region."""

    match: Match
    weight: float = 1.0
    doubt: str = ""
    is_confirmed: bool = False


def doubted(candidates: list[Candidate], doubt: str) -> list[Candidate]:
    return [replace(candidate, doubt=candidate.doubt or doubt) for candidate in candidates]
