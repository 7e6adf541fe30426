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
from depotplan.model.messages import Cell, Message
from depotplan.model.names import Names, name_key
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
class Lanes(_Rows):
    """One-way lanes between numbered places. Where `cost` is NaN the lane is priced by its distance."""

    origin: Ints
    destination: Ints
    distance: Floats
    cost: Floats
    minimum: Floats
    capacity: Floats
    estimated: Flags

    @classmethod
    def of(
        cls, origin: ArrayLike = (), destination: ArrayLike = (), estimated: ArrayLike = False, **given: Any
    ) -> Self:
        origins = np.asarray(origin, np.int32)
        return cls(
            origin=origins,
            destination=np.asarray(destination, np.int32),
            estimated=np.broadcast_to(np.asarray(estimated, bool), len(origins)),
            **_filled(columns.LANES, len(origins), given),
        )

    def __len__(self) -> int:
        return len(self.origin)

    def taken(self, rows: Ints | Flags) -> Self:
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)})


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
    """Everything that a plan is made from. `charts` and `roads` are kept to measure new sites by."""

    depots: Facilities
    towns: Towns
    lanes: Lanes = field(default_factory=Lanes.of)
    hubs: Facilities = field(default_factory=Facilities.of)
    settings: Settings = field(default_factory=Settings)
    charts: tuple[Chart, ...] = ()
    roads: Roads | None = None
    scenarios: tuple[Scenario, ...] = ()
    messages: tuple[Message, ...] = ()
    source: Source = field(default_factory=Source)
    lane_rows: Lanes = field(default_factory=Lanes.of)
    stored_total: StoredTotal | None = None

    def __repr__(self) -> str:
        sizes = f"{len(self.depots)} depots, {len(self.hubs)} hubs, {len(self.towns)} towns, {len(self.lanes)} lanes"
        return f"<Network of {sizes}>"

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

    @cached_property
    def unit_cost(self) -> Floats:
        """What each lane charges to carry one unit."""
        lanes = self.lanes
        cost = lanes.distance * self.settings.rate
        np.copyto(cost, lanes.cost, where=~np.isnan(lanes.cost))
        return cost

    @cached_property
    def too_far(self) -> Flags:
        """The lanes that the maximum distance rules out."""
        return (self.lanes.distance > self.settings.maximum_distance * (1 + 1e-12)) & (
            self.lanes.destination >= self.first_town
        )

    @cached_property
    def usable(self) -> Flags:
        """The lanes that are short enough and have both ends in use."""
        if self.facilities.in_use.all():
            return ~self.too_far
        in_use = np.concatenate([self.facilities.in_use, np.ones(len(self.towns), bool)])
        return in_use[self.lanes.origin] & in_use[self.lanes.destination] & ~self.too_far

    @property
    def without_lanes(self) -> Flags:
        """The depots and hubs that no lane leaves."""
        return np.bincount(self.lanes.origin, minlength=self.first_town)[: self.first_town] == 0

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

    def lane_name(self, lane: int) -> str:
        return f"{self.place_names[self.lanes.origin[lane]]} → {self.place_names[self.lanes.destination[lane]]}"

    def listed_lanes(self, lanes: Ints) -> str:
        return listed(lanes.tolist(), name=self.lane_name)

    def listed_places(self, places: Ints, most: int = 5, joiner: str = "and") -> str:
        return listed(places.tolist(), most, joiner, name=self.place_names.__getitem__)

    def with_facility(self, place: int, **values: Any) -> Self:
        """A copy in which one depot or hub has new values."""
        if place < len(self.depots):
            return replace(self, depots=self.depots.with_values(place, **values))
        return replace(self, hubs=self.hubs.with_values(place - len(self.depots), **values))
