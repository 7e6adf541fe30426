"""The options for moving every depot at once: each depot that may move, at each town."""

import math
import time
from typing import Any

import numpy as np

from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.geography.measuring import distances_of
from depotplan.geography.site_lanes import SiteLanes
from depotplan.model.arrays import Ints
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows, Network
from depotplan.model.progress import Progress
from depotplan.planning.problem import state_problem
from depotplan.planning.siting.choices.options import STAYS, Group, PooledOptions, has_one_layer, usable_lanes

_MOST_LANES_KEPT = 6_500_000
_MOST_LANES_PRICED = 30_000_000
_LANES_PER_SECOND = 600_000
"""Of the time limit. With more, measuring them would leave too little time for the search."""
_MOST_ADDED = 250
_MOST_ARCS_IN_LAYERS = 200_000
"""With several layers, each new depot is added to the network, and only HiGHS can give a bound."""
_SLOW_TO_MEASURE = 0.002
"""In seconds for one town."""

LaneSets = dict[int, int]
"""For the place of each town, or STAYS, the number of the set of lanes that a depot has there."""


def most_towns_measured(network: Network, seconds: float) -> int:
    """How many towns a search with this time limit has the time and the memory to measure from."""
    seconds = max(2, seconds)
    lanes = min(_MOST_LANES_KEPT, seconds * _LANES_PER_SECOND)
    most = lanes / max(1, len(network.towns) + len(network.hubs))
    if not has_one_layer(network):
        arcs_for_each = len(network.needs) + len(network.hubs) * len(network.sizes) * network.period_count
        most = min(most, _MOST_ADDED, _MOST_ARCS_IN_LAYERS / max(1, arcs_for_each))
    # By a road map, measuring takes far longer than the lanes do.
    distances = distances_of(network)
    quickest = math.inf
    for row in range(min(3, len(network.towns))):
        location = distances.sites.of_town(row)
        began = time.thread_time()
        distances.from_location(location)
        quickest = min(quickest, time.thread_time() - began)
    if quickest > _SLOW_TO_MEASURE:
        most = min(most, seconds / 2 / quickest)
    return max(1, int(most))


def can_place_together(network: Network, movable: Ints, seconds: float) -> bool:
    """Not with several layers or too many lanes, nor if some lead into a movable depot and so depend on two sites."""
    if len(movable) * len(network.towns) * (len(network.towns) + len(network.hubs)) > _MOST_LANES_PRICED:
        return False
    if not has_one_layer(network) or np.isin(lanes_of(network).destination, movable).any():
        return False
    unlike: list[SiteLanes] = []
    for depot in movable.tolist():
        site_lanes = SiteLanes(network, depot)
        if not any(map(site_lanes.is_like, unlike)):
            unlike.append(site_lanes)
    return len(unlike) * len(network.towns) <= most_towns_measured(network, seconds)


def relocation_options(
    network: Network, movable: Ints, progress: Progress
) -> tuple[PooledOptions, dict[int, InputError]]:
    """Also returns, by its row, why each town that cannot be measured was left out."""
    pool = LanePool(network, progress)
    place: list[int] = []
    town: list[int] = []
    lane_set: list[int] = []
    present: list[bool] = []
    groups: list[Group] = []
    problem = state_problem(network)
    kinds: dict[tuple[float, ...], int] = {}
    for facility in np.flatnonzero(network.facilities.in_use).tolist():
        site_lanes = SiteLanes(network, facility)
        sets, home = _sites_of(network, site_lanes, pool) if facility in movable else ({}, STAYS)
        if home == STAYS:
            sets[STAYS] = pool.add(site_lanes.present)
        arc = problem.facility_arc[facility]
        figures = (problem.cost[arc], problem.lower[arc], problem.upper[arc]) if facility in movable else ()
        kind = kinds.setdefault((*figures, *sets.values()), len(kinds))
        groups.append(Group(len(place) + np.arange(len(sets)), 1, 1, kind=kind))
        place += [facility] * len(sets)
        town += sets.keys()
        lane_set += sets.values()
        present += [site == home for site in sets]
    ends = np.cumsum([0, *map(len, pool.sets)])
    options = PooledOptions(
        network=network,
        place=np.array(place, np.int64),
        groups=tuple(groups),
        required=~np.isin(place, movable),
        present=np.array(present),
        single_source=False,
        pool=pool.stacked(),
        begin=ends[lane_set],
        end=ends[1:][lane_set],
        onward=_onward(network),
        town=np.array(town, np.int64),
    )
    return options, pool.unmeasured


def _sites_of(network: Network, site_lanes: SiteLanes, pool: "LanePool") -> tuple[LaneSets, int]:
    """A depot's lanes at every town, and the town in which it stands now."""
    sets = dict(pool.at_every_town(site_lanes))
    home = STAYS
    # Where it has stood before, its own costs and distances apply.
    for location in site_lanes.own_locations:
        row = distances_of(network).sites.town_at(location)
        if row is None:
            continue
        town = int(network.town_places(np.array(row)))
        sets[town] = pool.add(site_lanes.lanes_at(location), unless_same_as=sets.get(town))
        if location == site_lanes.location:
            home = town
    return sets, home


class LanePool:
    """Numbered sets of lanes. Depots that would have the same lanes at a town share one set."""

    def __init__(self, network: Network, progress: Progress) -> None:
        self._network = network
        self._progress = progress
        self._measured: list[tuple[SiteLanes, LaneSets]] = []
        self.sets: list[LaneRows] = []
        self.unmeasured: dict[int, InputError] = {}

    def add(self, laid: Lanes, unless_same_as: int | None = None) -> int:
        """Returns the number of the set."""
        lanes = usable_lanes(self._network, laid)
        if unless_same_as is not None and _are_alike(lanes, self.sets[unless_same_as]):
            return unless_same_as
        self.sets.append(lanes)
        return len(self.sets) - 1

    def at_every_town(self, site_lanes: SiteLanes) -> LaneSets:
        for other, known in self._measured:
            if site_lanes.is_like(other):
                return known
        sets = self.at_towns(site_lanes, np.arange(len(self._network.towns)), is_new=False)
        self._measured.append((site_lanes, sets))
        return sets

    def at_towns(self, site_lanes: SiteLanes, rows: Ints, *, is_new: bool) -> LaneSets:
        """A depot that is not new can stay where it has stood, even if no other could stand there."""
        sites = distances_of(self._network).sites
        sets = {}
        for done, (row, town) in enumerate(zip(rows.tolist(), self._network.town_places(rows).tolist(), strict=True)):
            location = sites.of_town(row)
            self._progress.report(f"Measuring from each town: {done:,} of {len(rows):,}")
            try:
                sets[town] = self.add(site_lanes.lanes_if_new_at(location))
            except InputError as error:
                if is_new or location not in site_lanes.own_locations:
                    self.unmeasured.setdefault(row, error)
        return sets

    def stacked(self) -> LaneRows:
        """Without origins and distances, which the search does not need."""
        if not self.sets:
            return LaneRows.of()
        columns: dict[str, Any] = {}
        for name in ("destination", "estimated", "cost", "minimum", "capacity"):
            self._progress.check()
            columns[name] = np.concatenate([getattr(lanes, name) for lanes in self.sets])
        return LaneRows.of(np.zeros(len(columns["cost"]), np.int32), **columns)


def _are_alike(one: LaneRows, other: LaneRows) -> bool:
    compared = "destination", "cost", "minimum", "capacity"
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in compared)


def _onward(network: Network) -> LaneRows:
    lanes = lanes_of(network)
    rows = np.flatnonzero(network.is_town(lanes.origin))
    return usable_lanes(network, lanes.taken(rows[np.argsort(lanes.origin[rows], kind="stable")]))
