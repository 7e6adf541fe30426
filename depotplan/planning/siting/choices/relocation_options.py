"""The options for moving every depot at once: each depot that may move, at each town."""

from typing import Any

import numpy as np

from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.geography.measuring import distances_of
from depotplan.geography.trial_sites import TrialSites
from depotplan.model.arrays import Ints
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows, Network
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import Group, Options, priced_lanes
from depotplan.results.costing import PaidOn, rates

_STAYS = -1
_MOST_LANES_KEPT = 6_500_000
_MOST_LANES_PRICED = 30_000_000
_LANES_PER_SECOND = 600_000
"""Of the time limit. With more, measuring them would leave too little time for the search."""


def can_place_together(network: Network, movable: Ints, seconds: float) -> bool:
    """Not if the lanes are too many, nor if some lead into a movable depot and so depend on two sites at once."""
    if np.isin(lanes_of(network).destination, movable).any():
        return False
    lanes_per_depot, unlike = len(network.towns) * (len(network.towns) + len(network.hubs)), list[TrialSites]()
    if len(movable) * lanes_per_depot > _MOST_LANES_PRICED:
        return False
    for mover in (TrialSites(network, depot) for depot in movable.tolist()):
        if not any(map(mover.is_like, unlike)):
            unlike.append(mover)
    return len(unlike) * lanes_per_depot <= min(_MOST_LANES_KEPT, max(2, seconds) * _LANES_PER_SECOND)


def placement_options(network: Network, movable: Ints, progress: Progress) -> tuple[Options, dict[int, InputError]]:
    """Also returns, by its row, why each town that cannot be measured was left out."""
    pool = _Pool(network)
    unmeasured: dict[int, InputError] = {}
    surveyed: list[tuple[TrialSites, dict[int, int]]] = []
    place, town, lane_sets, present, groups = list[int](), list[int](), list[int](), list[bool](), list[Group]()
    handling_cost = rates(PaidOn.SHIPPED, network, lanes_of(network))
    kinds: dict[tuple[float, ...], int] = {}
    for facility in np.flatnonzero(network.facilities.in_use).tolist():
        mover = TrialSites(network, facility)
        home, sites = _STAYS, dict[int, int]()
        if facility in movable:
            if (shared := next((known for other, known in surveyed if mover.is_like(other)), None)) is None:
                shared = _survey_towns(network, mover, pool, unmeasured, progress)
                surveyed.append((mover, shared))
            sites = dict(shared)
            # Where it has stood before, its own costs and distances apply.
            for location in mover.own_locations:
                if (row := distances_of(network).sites.town_at(location)) is not None:
                    town_place = network.first_town + row
                    sites[town_place] = pool.add(mover.lanes_at(location), sites.get(town_place))
                    home = town_place if location == mover.location else home
        if home == _STAYS:
            sites[home] = pool.add(mover.present)
        figures = (each[facility] for each in (network.facilities.capacity, network.facilities.minimum))
        kind = kinds.setdefault((*figures, handling_cost[facility], *sites.values()), len(kinds))
        groups.append(Group(len(place) + np.arange(len(sites)), 1, 1, kind=kind))
        place += [facility] * len(sites)
        town += sites
        lane_sets += sites.values()
        present += [site == home for site in sites]
    ends = np.cumsum([0, *map(len, pool.sets)])
    options = Options(
        network=network,
        place=np.array(place, np.int64),
        pool=pool.stacked(progress),
        begin=ends[lane_sets],
        end=ends[1:][lane_sets],
        onward=_onward(network),
        groups=tuple(groups),
        required=~np.isin(place, movable),
        present=np.array(present),
        town=np.array(town, np.int64),
    )
    return options, unmeasured


class _Pool:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._in_use = np.append(network.facilities.in_use, np.ones(len(network.towns), bool))
        self.sets: list[LaneRows] = []

    def add(self, laid: Lanes, unless_same_as: int | None = None) -> int:
        """Returns the number of the set."""
        if not (useful := self._in_use[laid.destination]).all():
            laid = laid.taken(useful)
        lanes = priced_lanes(self._network, laid)
        if unless_same_as is not None:
            other, compared = self.sets[unless_same_as], ("destination", "cost", "minimum", "capacity")
            if all(np.array_equal(getattr(lanes, name), getattr(other, name)) for name in compared):
                return unless_same_as
        self.sets.append(lanes)
        return len(self.sets) - 1

    def stacked(self, progress: Progress) -> LaneRows:
        """Without origins and distances, which the search does not need."""
        columns: dict[str, Any] = {}
        for name in ("destination", "estimated", "cost", "minimum", "capacity"):
            progress.check()
            columns[name] = np.concatenate([getattr(lanes, name) for lanes in self.sets])
        return LaneRows.of(np.zeros(len(columns["cost"]), np.int32), **columns)


def _survey_towns(
    network: Network, mover: TrialSites, pool: _Pool, unmeasured: dict[int, InputError], progress: Progress
) -> dict[int, int]:
    """For each town's place, the set of lanes that the depot would have there."""
    sites = {}
    for row in range(len(network.towns)):
        location = distances_of(network).sites.of_town(row)
        progress.report(f"Measuring from each town: {row:,} of {len(network.towns):,}")
        try:
            sites[network.first_town + row] = pool.add(mover.lanes_if_new_at(location))
        except InputError as error:
            if location not in mover.own_locations:
                unmeasured.setdefault(row, error)
    return sites


def _onward(network: Network) -> LaneRows:
    lanes = lanes_of(network)
    rows = np.flatnonzero(network.is_town(lanes.origin) & lanes.usable)
    return priced_lanes(network, lanes.taken(rows[np.argsort(lanes.origin[rows], kind="stable")]))
