"""The planner's data. Each table is a set of equally long columns, so that a lane costs no Python object.

Places are numbered depots first, then hubs, then towns. Depots and hubs together are "facilities".
NaN is "not given" and infinity is "no limit". Arrays are shared between networks, so never write to one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from depotplan.model import columns
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import Sheet, Status
from depotplan.model.location import Location
from depotplan.model.messages import Cell, Message
from depotplan.model.names import Names, name_key
from depotplan.model.rules import Ends, Rule, with_place_inserted
from depotplan.model.scenario import Scenario
from depotplan.model.settings import Settings
from depotplan.model.wording import listed

PlaceKind = Literal["depot", "hub", "town"]
AS_ORIGIN: tuple[PlaceKind, ...] = ("depot", "hub", "town")
AS_DESTINATION: tuple[PlaceKind, ...] = ("town", "hub", "depot")


def _filled(sheet: Sheet, count: int, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given columns in their stored form, and the sheet's other columns as blanks."""
    filled = dict(given)
    for column in sheet.columns:
        values = given.get(column.field)
        if not column.kind.is_text:
            numbers = np.asarray(column.blank if values is None else values, np.float64)
            filled[column.field] = np.broadcast_to(numbers, count)
        elif not column.required:
            filled[column.field] = (column.blank,) * count if values is None else tuple(values)
    return filled


def cost_else_distance(cost: Floats, distance: Floats) -> Floats:
    """The figure that prices each lane. It is finite only where there is a lane."""
    return np.where(np.isnan(cost), distance, cost)


def _is_unchanged(old: Any, value: Any) -> bool:
    new = np.asarray(value, old.dtype)
    return bool(np.all((old == new) | (np.isnan(old) & np.isnan(new))))


@dataclass(frozen=True, eq=False)
class _Rows:
    def joined(self, more: Self) -> Self:
        """These rows followed by others."""
        changes: dict[str, Any] = {}
        for each in fields(self):
            mine, theirs = getattr(self, each.name), getattr(more, each.name)
            is_array = isinstance(mine, np.ndarray)
            changes[each.name] = np.concatenate([mine, theirs]) if is_array else type(mine)((*mine, *theirs))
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
class Facilities(_Rows):
    """Depots, or hubs. A depot's `capacity` is its supply."""

    names: Names
    capacity: Floats
    minimum: Floats
    handling_cost: Floats
    fixed_cost: Floats
    status: tuple[Status, ...]
    site: tuple[str, ...]
    latitude: Floats
    longitude: Floats

    @classmethod
    def of(cls, names: Sequence[str] = (), **given: Any) -> Self:
        return cls(names=Names(names), **_filled(columns.DEPOTS, len(names), given))

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def in_use(self) -> Flags:
        return np.array([status in (Status.OPEN, Status.REQUIRED) for status in self.status], bool)

    @cached_property
    def stands_at(self) -> Names:
        return Names(site or name for site, name in zip(self.site, self.names, strict=True))


@dataclass(frozen=True, eq=False)
class Towns(_Rows):
    names: Names
    demand: Floats
    shortage_cost: Floats
    latitude: Floats
    longitude: Floats
    current_depot: tuple[str, ...]

    @classmethod
    def of(cls, names: Sequence[str] = (), **given: Any) -> Self:
        return cls(names=Names(names), **_filled(columns.TOWNS, len(names), given))

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False)
class LaneRows(_Rows):
    """One-way lanes between numbered places, as they are stated: a figure that is not given is NaN.

    In the Lanes sheet, a cost or distance of infinity says that there is no such lane.
    """

    origin: Ints
    destination: Ints
    distance: Floats
    cost: Floats
    minimum: Floats
    capacity: Floats
    estimated: Flags
    closed: Flags

    @staticmethod
    def of(
        origin: ArrayLike = (), destination: ArrayLike = (), estimated: ArrayLike = False, **given: Any
    ) -> "LaneRows":
        origins = np.asarray(origin, np.int32)
        return LaneRows(
            origin=origins,
            destination=np.asarray(destination, np.int32),
            estimated=np.broadcast_to(np.asarray(estimated, bool), len(origins)),
            closed=np.broadcast_to(False, len(origins)),
            **_filled(columns.LANES, len(origins), given),
        )

    def __len__(self) -> int:
        return len(self.origin)

    def taken(self, rows: Ints | Flags) -> Self:
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)})


Lanes = LaneRows


@dataclass(frozen=True, eq=False)
class Chart:
    """A grid of distances or costs as the workbook gives it, with "from" down the side.

    NaN is a blank, and infinity a pair that is marked as having no lane. `between_places` is true of a
    place-to-place chart, whose names are sites rather than depots.
    """

    holds: Literal["distance", "cost"]
    origins: Names
    destinations: Names
    values: Floats
    between_places: bool = False


@dataclass(frozen=True, eq=False)
class Roads:
    """Two-way segments. `start` and `end` are positions in `junctions`."""

    junctions: Names
    start: Ints
    end: Ints
    distance: Floats


@dataclass(frozen=True)
class Source:
    """The file that a network was read from, and the import choices (plain JSON data) that read it."""

    path: Path | None = None
    choices: Mapping[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.path.name if self.path else "Pasted table"


@dataclass(frozen=True)
class StoredTotal:
    """The workbook's own total, and the plan stored beside it as priced by our reading."""

    cell: Cell
    value: float
    recomputed: float


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Everything that a plan is made from. Its lanes are derived: see `geography.lanes.lanes_of`.

    Edits never change `charts`, `roads` and `lane_rows`. Those describe the places as they stand, and are numbered,
    in the `baseline`.
    """

    depots: Facilities
    towns: Towns
    lane_rows: LaneRows = field(default_factory=LaneRows.of)
    hubs: Facilities = field(default_factory=Facilities.of)
    settings: Settings = field(default_factory=Settings)
    charts: tuple[Chart, ...] = ()
    roads: Roads | None = None
    scenarios: tuple[Scenario, ...] = ()
    messages: tuple[Message, ...] = ()
    source: Source = field(default_factory=Source)
    stored_total: StoredTotal | None = None
    edited_from: "Network | None" = None
    """The network as it was read, if edits have been made since."""
    moved: frozenset[str] = frozenset()
    """The names of the depots and hubs that edits have moved or added."""
    rules: tuple[Rule, ...] = ()

    def __repr__(self) -> str:
        return f"<Network of {len(self.depots)} depots, {len(self.hubs)} hubs, {len(self.towns)} towns>"

    @property
    def baseline(self) -> "Network":
        return self.edited_from or self

    @cached_property
    def facilities(self) -> Facilities:
        return self.depots.joined(self.hubs)

    @property
    def first_town(self) -> int:
        return len(self.depots) + len(self.hubs)

    @property
    def place_count(self) -> int:
        return self.first_town + len(self.towns)

    @cached_property
    def place_names(self) -> Names:
        return Names((*self.depots.names, *self.hubs.names, *self.towns.names))

    @cached_property
    def coordinates(self) -> tuple[Floats, Floats]:
        """Latitude and longitude of every place. A facility without its own has those of its site."""
        facilities, towns = self.facilities, self.towns
        latitude = np.concatenate([facilities.latitude, towns.latitude])
        longitude = np.concatenate([facilities.longitude, towns.longitude])
        for place in np.flatnonzero(np.isnan(facilities.latitude + facilities.longitude)):
            town = towns.names.find(facilities.stands_at[place])
            if town is not None:
                latitude[place], longitude[place] = towns.latitude[town], towns.longitude[town]
        return latitude, longitude

    def is_depot(self, places: Ints) -> Flags:
        return places < len(self.depots)

    def is_hub(self, places: Ints) -> Flags:
        return ~self.is_depot(places) & ~self.is_town(places)

    def is_town(self, places: Ints) -> Flags:
        return places >= self.first_town

    def town_rows(self, places: Ints) -> Ints:
        """For places that are towns, their rows in `towns`."""
        return places - self.first_town

    def town_places(self, rows: Ints | None = None) -> Ints:
        """The places of some rows of `towns`, or of all."""
        return self.first_town + (np.arange(len(self.towns)) if rows is None else rows)

    def sum_by_facility(self, places: Ints, values: Floats) -> Floats:
        """Values at towns are left out."""
        return np.bincount(places, values, self.place_count)[: self.first_town].astype(float)

    def sum_by_town(self, places: Ints, values: Floats) -> Floats:
        """Values at depots and hubs are left out."""
        return np.bincount(places, values, self.place_count)[self.first_town :].astype(float)

    def places_of(self, other: "Network") -> Ints:
        """For each place of another scenario of the same baseline, its number here, or -1. Only depots are added."""
        depots = self.depots.names.find_all(other.depots.names)
        return np.concatenate([depots, np.arange(len(self.depots), self.place_count)])

    def location_of(self, facility: int) -> Location:
        latitude, longitude = self.coordinates
        return Location(self.facilities.stands_at[facility], float(latitude[facility]), float(longitude[facility]))

    def moved_ends(self, origin: int, destination: int) -> Ends:
        return self._moved_to(origin), self._moved_to(destination)

    def _moved_to(self, place: int) -> Location | None:
        is_moved = place < self.first_town and self.facilities.names[place] in self.moved
        return self.location_of(place) if is_moved else None

    def kind_of(self, place: int) -> PlaceKind:
        return "depot" if place < len(self.depots) else "hub" if place < self.first_town else "town"

    def find_place(self, name: str, kinds: Sequence[PlaceKind]) -> int | None:
        """The place of the first kind that has this name. "Cork (hub)" picks the hub where a town is Cork too."""
        groups = {
            "depot": (self.depots.names, 0),
            "hub": (self.hubs.names, len(self.depots)),
            "town": (self.towns.names, self.first_town),
        }
        key = name_key(name)
        for kind, wanted in [(kind, key) for kind in kinds] + [(kind, key.removesuffix(f"({kind})")) for kind in kinds]:
            names, first = groups[kind]
            if (row := names.find(wanted)) is not None:
                return first + row
        return None

    def exact_name(self, place: int, kinds: Sequence[PlaceKind]) -> str:
        """A name that `find_place` takes back to this very place."""
        name = self.place_names[place]
        return name if self.find_place(name, kinds) == place else f"{name} ({self.kind_of(place)})"

    def pair_name(self, origin: int, destination: int) -> str:
        return f"{self.place_names[origin]} → {self.place_names[destination]}"

    def lane_name(self, lanes: LaneRows, lane: int) -> str:
        return self.pair_name(lanes.origin[lane], lanes.destination[lane])

    def listed_lanes(self, lanes: LaneRows, rows: Ints) -> str:
        return listed(rows.tolist(), name=lambda lane: self.lane_name(lanes, lane))

    def listed_places(self, places: Ints, most: int = 5, joiner: str = "and") -> str:
        return listed(places.tolist(), most, joiner, name=self.place_names.__getitem__)

    def with_facility(self, place: int, **values: Any) -> Self:
        """A copy in which one depot or hub has new values."""
        if place < len(self.depots):
            return replace(self, depots=self.depots.with_values(place, **values))
        return replace(self, hubs=self.hubs.with_values(place - len(self.depots), **values))

    def with_facility_at(self, place: int, location: Location) -> Self:
        if location == self.location_of(place):
            return self
        moved = self.with_facility(place, site=location.site, latitude=location.latitude, longitude=location.longitude)
        return replace(moved, moved=self.moved | {self.facilities.names[place]}, edited_from=self.baseline)

    def with_depot(self, name: str, location: Location, **values: Any) -> Self:
        """The new depot comes last among the depots."""
        depot = Facilities.of(
            [name], site=[location.site], latitude=location.latitude, longitude=location.longitude, **values
        )
        return replace(
            self,
            depots=self.depots.joined(depot),
            rules=tuple(with_place_inserted(rule, len(self.depots)) for rule in self.rules),
            moved=self.moved | {name},
            edited_from=self.baseline,
        )

    def with_rule(self, rule: Rule) -> Self:
        return replace(self, rules=(*self.rules, rule), edited_from=self.baseline)
