"""The planner's data: its places, lanes, grids and roads, and the network that holds all the tables.

Places are numbered depots first, then hubs, then towns. Depots and hubs together are "facilities".
"""

from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from depotplan.model import columns
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import Reference, Status
from depotplan.model.company import DemandRows, PeriodLimit, ProductLanes, Products, Rates, StockRows, SupplyRows
from depotplan.model.corrections import CellCorrection, Correction
from depotplan.model.location import Location
from depotplan.model.messages import Cell, Message
from depotplan.model.names import Names, name_key
from depotplan.model.needs import Needs, first_rows, group_numbers, needs_of_rows, needs_of_towns, sum_by
from depotplan.model.road_distances import RoadDistances
from depotplan.model.rows import Rows, filled
from depotplan.model.rules import Ends, Rule, with_place_inserted
from depotplan.model.scenario import Scenario
from depotplan.model.settings import Settings
from depotplan.model.wording import listed

PlaceKind = Literal["depot", "hub", "town"]
AS_ORIGIN: tuple[PlaceKind, ...] = ("depot", "hub", "town")
AS_DESTINATION: tuple[PlaceKind, ...] = ("town", "hub", "depot")


def cost_else_distance(cost: Floats, distance: Floats) -> Floats:
    """The figure that prices each lane. It is finite only where there is a lane."""
    return np.where(np.isnan(cost), distance, cost)


@dataclass(frozen=True, eq=False)
class Facilities(Rows):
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
    storage: Floats
    country: tuple[str, ...]
    region: tuple[str, ...]
    postcode: tuple[str, ...]
    found_as: tuple[str, ...]
    doubt: tuple[str, ...]

    @classmethod
    def of(cls, names: Sequence[str] = (), **given: Any) -> Self:
        return cls(names=Names(names), **filled(columns.DEPOTS, len(names), given))

    @cached_property
    def in_use(self) -> Flags:
        return np.array([status in (Status.OPEN, Status.REQUIRED) for status in self.status], bool)

    @cached_property
    def stands_at(self) -> Names:
        return Names(site or name for site, name in zip(self.site, self.names, strict=True))


@dataclass(frozen=True, eq=False)
class Towns(Rows):
    names: Names
    demand: Floats
    shortage_cost: Floats
    latitude: Floats
    longitude: Floats
    current_depot: tuple[str, ...]
    country: tuple[str, ...]
    region: tuple[str, ...]
    postcode: tuple[str, ...]
    found_as: tuple[str, ...]
    doubt: tuple[str, ...]

    @classmethod
    def of(cls, names: Sequence[str] = (), **given: Any) -> Self:
        return cls(names=Names(names), **filled(columns.TOWNS, len(names), given))


@dataclass(frozen=True, eq=False)
class LaneRows(Rows):
    """One-way lanes between numbered places, as they are stated: a figure that is not given is NaN.

    In the Lanes sheet, a cost or distance of infinity says that there is no such lane.
    """

    origin: Ints
    destination: Ints
    distance: Floats
    cost: Floats
    minimum: Floats
    capacity: Floats
    load_size: Floats
    estimated: Flags
    closed: Flags
    products_only: Flags
    """The pair has no price of its own, and only the products that have one can use it."""

    @staticmethod
    def of(
        origin: ArrayLike = (), destination: ArrayLike = (), estimated: ArrayLike = False, **given: Any
    ) -> "LaneRows":
        count = np.size(origin)
        return LaneRows(
            estimated=np.broadcast_to(np.asarray(estimated, bool), count),
            closed=np.broadcast_to(False, count),
            products_only=np.broadcast_to(False, count),
            **filled(columns.LANES, count, {"origin": origin, "destination": destination, **given}),
        )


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
    """The file that a network was read from, with the import choices (plain JSON data) and the corrected cells."""

    path: Path | None = None
    choices: Mapping[str, Any] = field(default_factory=dict)
    corrections: tuple[CellCorrection, ...] = ()
    typed: bool = False
    """Whether it began as empty tables in the window."""

    @property
    def name(self) -> str:
        if self.typed:
            return "New plan"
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

    Edits never change `charts`, `roads`, `lane_rows` and `product_lanes`. Those describe the places as they stand,
    and are numbered, in the `baseline`.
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
    products: Products = field(default_factory=Products.of)
    periods: Names = field(default_factory=Names)
    """In their order. A network with none is planned as one period, and one with no products as one product."""
    demand: DemandRows = field(default_factory=DemandRows.of)
    """Give these through `with_demand`, which makes each town's demand their sum."""
    supply: SupplyRows = field(default_factory=SupplyRows.of)
    stock: StockRows = field(default_factory=StockRows.of)
    product_lanes: ProductLanes = field(default_factory=ProductLanes.of)
    rates: Rates = field(default_factory=Rates.of)
    period_limits: tuple[PeriodLimit, ...] = ()
    corrections: tuple[Correction, ...] = ()
    as_read: "Network | None" = None
    """The network without the corrections, if it has any. See `geography.corrected`."""
    edited_from: "Network | None" = None
    """The baseline, if edits have been made since."""
    moved: frozenset[str] = frozenset()
    """The names of the depots and hubs that edits have moved or added."""
    rules: tuple[Rule, ...] = ()
    road_distances: RoadDistances = field(default_factory=RoadDistances)
    """What has been measured on a road map so far. Copies of the network share it."""

    def __repr__(self) -> str:
        return f"<Network of {len(self.depots)} depots, {len(self.hubs)} hubs, {len(self.towns)} towns>"

    @property
    def baseline(self) -> "Network":
        return self.edited_from or self

    @property
    def uncorrected(self) -> "Network":
        return self.as_read or self

    @property
    def is_simple(self) -> bool:
        """Whether it has one product and one period, and no table that could tell of more."""
        tables: tuple[Sized, ...] = (
            self.products,
            self.periods,
            self.demand,
            self.supply,
            self.stock,
            self.product_lanes,
        )
        return not any(len(table) for table in tables)

    @property
    def has_rate(self) -> bool:
        """Whether distances are turned into money."""
        return self.settings.has_rate or len(self.rates) > 0

    @cached_property
    def has_country(self) -> bool:
        """Places are looked up only if it has."""
        return bool(self.settings.country) or any(self.facilities.country) or any(self.towns.country)

    @property
    def period_count(self) -> int:
        return len(self.periods) or 1

    @property
    def sizes(self) -> Floats:
        """For each product, or for the one that has no name."""
        return self.products.size if len(self.products) else np.ones(1)

    @cached_property
    def needs(self) -> Needs:
        if len(self.demand):
            return needs_of_rows(self.demand, self.towns.shortage_cost)
        return needs_of_towns(self.towns.demand, self.towns.shortage_cost)

    def limit_by_period(self, name: Literal["capacity", "minimum"]) -> Floats:
        """With a row for each period and a column for each facility."""
        limits = np.tile(getattr(self.facilities, name), (self.period_count, 1))
        for each in self.period_limits:
            if each.field == name:
                limits[each.period, self.facilities.names.find(each.facility)] = each.value
        return limits

    def names_of(self, refers: Reference) -> Names:
        """What the positions in a column stand for."""
        names = {
            "place": self.place_names,
            "depot": self.depots.names,
            "facility": self.facilities.names,
            "town": self.towns.names,
            "product": self.products.names,
            "period": self.periods,
            "junction": self.roads.junctions if self.roads else Names(),
        }
        return names[refers]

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
        facilities = self.facilities
        towns = self.towns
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

    def longest_allowed(self, distance: float) -> str:
        """In words, the limit that a lane of this length is beyond."""
        most = self.settings.maximum_distance
        return (
            f"the maximum distance of {self.settings.distance(most)}"
            if distance > most
            else "the last band of the rates"
        )

    def in_period(self, period: int) -> str:
        """To add to a sentence, such as " in Apr". Empty where there are no periods."""
        return f" in {self.periods[period]}" if self.periods else ""

    def goods_name(self, product: int, period: int | None) -> str:
        """Such as "Lime in Apr", with whichever of the two the network has."""
        name = self.products.names[product] if len(self.products) else ""
        return (name + ("" if period is None else self.in_period(period))).removeprefix(" in ")

    def pair_name(self, origin: int, destination: int) -> str:
        return f"{self.place_names[origin]} → {self.place_names[destination]}"

    def lane_name(self, lanes: LaneRows, lane: int) -> str:
        return self.pair_name(lanes.origin[lane], lanes.destination[lane])

    def listed_lanes(self, lanes: LaneRows, rows: Ints) -> str:
        """Names each once, though it may have a row for each product and period."""
        pair = group_numbers(lanes.origin[rows], lanes.destination[rows])
        distinct = rows[np.sort(first_rows(pair))]
        return listed(distinct.tolist(), name=lambda lane: self.lane_name(lanes, lane))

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
        moved = moved.with_facility(place, found_as="", doubt="")
        return replace(moved, moved=self.moved | {self.facilities.names[place]}, edited_from=self.baseline)

    def with_depot(self, name: str, location: Location, **values: Any) -> Self:
        """The new depot comes last among the depots."""
        depot = Facilities.of(
            [name], site=[location.site], latitude=location.latitude, longitude=location.longitude, **values
        )
        return replace(
            self,
            depots=self.depots.joined(depot),
            stock=replace(self.stock, place=self.stock.place + (self.stock.place >= len(self.depots))),
            rules=tuple(with_place_inserted(rule, len(self.depots)) for rule in self.rules),
            moved=self.moved | {name},
            edited_from=self.baseline,
        )

    def with_demand(self, rows: DemandRows) -> Self:
        needs = needs_of_rows(rows, self.towns.shortage_cost)
        towns = replace(self.towns, demand=sum_by(needs.town, needs.quantity, len(self.towns)))
        return replace(self, demand=rows, towns=towns)

    def with_rule(self, rule: Rule) -> Self:
        return replace(self, rules=(*self.rules, rule), edited_from=self.baseline)
