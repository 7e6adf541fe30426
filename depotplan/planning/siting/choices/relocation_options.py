"""The options for moving every depot at once: each depot that may move, at each town."""

from typing import Any

import numpy as np

from depotplan.model.arrays import Ints
from depotplan.model.messages import InputError
from depotplan.model.moves import Mover
from depotplan.model.network import Lanes, Network
from depotplan.model.progress import Progress
from depotplan.model.survey import Survey
from depotplan.planning.siting.choices.options import Group, Options, priced_lanes

_STAYS = -1
_MOST_LANES_KEPT = 6_500_000
_MOST_LANES_PRICED = 30_000_000
_LANES_PER_SECOND = 600_000
"""Of the time limit. With more, measuring them would leave too little time for the search."""


def can_place_together(network: Network, movable: Ints, survey: Survey, seconds: float) -> bool:
    """Not if the lanes are too many, nor if some lead into a movable depot and so depend on two sites at once."""
    if np.isin(network.lanes.destination, movable).any():
        return False
    lanes_per_depot, unlike = len(network.towns) * (len(network.towns) + len(network.hubs)), list[Mover]()
    if len(movable) * lanes_per_depot > _MOST_LANES_PRICED:
        return False
    for mover in (Mover(network, depot, survey) for depot in movable.tolist()):
        if not any(map(mover.is_like, unlike)):
            unlike.append(mover)
    return len(unlike) * lanes_per_depot <= min(_MOST_LANES_KEPT, max(2, seconds) * _LANES_PER_SECOND)


def placement_options(
    network: Network, movable: Ints, survey: Survey, progress: Progress
) -> tuple[Options, dict[int, InputError]]:
    """Also returns, by its row, why each town that cannot be measured was left out."""
    pool = _Pool(network)
    unmeasured: dict[int, InputError] = {}
    surveyed: list[tuple[Mover, dict[int, int]]] = []
    place, town, lane_sets, present, groups = list[int](), list[int](), list[int](), list[bool](), list[Group]()
    kinds: dict[tuple[float, ...], int] = {}
    for facility in np.flatnonzero(network.facilities.in_use).tolist():
        mover = Mover(network, facility, survey)
        home, sites = _STAYS, dict[int, int]()
        if facility in movable:
            if (shared := next((known for other, known in surveyed if mover.is_like(other)), None)) is None:
                shared = _survey_towns(network, mover, pool, unmeasured, progress)
                surveyed.append((mover, shared))
            row = network.towns.names.find(network.facilities.stands_at[facility])
            home, sites = _STAYS if row is None else network.first_town + row, dict(shared)
        sites[home] = pool.add(mover.present, sites.get(home))
        figures = (each[facility] for each in (network.facilities.capacity, network.facilities.minimum))
        kind = kinds.setdefault((*figures, network.facilities.handling_cost[facility], *sites.values()), len(kinds))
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
        self.sets: list[Lanes] = []

    def add(self, lanes: Lanes, unless_same_as: int | None = None) -> int:
        """Returns the number of the set."""
        if not (useful := self._in_use[lanes.destination]).all():
            lanes = lanes.taken(useful)
        lanes = priced_lanes(self._network, lanes)
        if unless_same_as is not None:
            other, compared = self.sets[unless_same_as], ("destination", "cost", "minimum", "capacity")
            if all(np.array_equal(getattr(lanes, name), getattr(other, name)) for name in compared):
                return unless_same_as
        self.sets.append(lanes)
        return len(self.sets) - 1

    def stacked(self, progress: Progress) -> Lanes:
        """Without origins and distances, which the search does not need."""
        columns: dict[str, Any] = {}
        for name in ("destination", "estimated", "cost", "minimum", "capacity"):
            progress.check()
            columns[name] = np.concatenate([getattr(lanes, name) for lanes in self.sets])
        return Lanes.of(np.zeros(len(columns["cost"]), np.int32), **columns)


def _survey_towns(
    network: Network, mover: Mover, pool: _Pool, unmeasured: dict[int, InputError], progress: Progress
) -> dict[int, int]:
    """For each town's place, the set of lanes that the depot would have there."""
    sites = {}
    for row, name in enumerate(network.towns.names):
        progress.report(f"Measuring from each town: {row:,} of {len(network.towns):,}")
        try:
            sites[network.first_town + row] = pool.add(mover.lanes_at(name))
        except InputError as error:
            if not mover.stays_at(name):
                unmeasured.setdefault(row, error)
    return sites


def _onward(network: Network) -> Lanes:
    rows = np.flatnonzero((network.lanes.origin >= network.first_town) & network.usable)
    return priced_lanes(network, network.lanes.taken(rows[np.argsort(network.lanes.origin[rows], kind="stable")]))
