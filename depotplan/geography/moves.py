"""The lanes of depots and hubs that stand elsewhere than the workbook has them."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from depotplan.geography.measurements import Measurements
from depotplan.geography.measuring import Distances
from depotplan.geography.pairs import match_keys, pair_keys
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.location import Location
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows, Network


def renumbered(lanes: LaneRows, network: Network) -> LaneRows:
    """The baseline's lanes between this network's places, among which added depots come before the hubs."""
    if len(network.depots) == len(network.baseline.depots):
        return lanes
    place = network.places_of(network.baseline).astype(np.int32)
    return replace(lanes, origin=place[lanes.origin], destination=place[lanes.destination])


def home_of(network: Network, facility: int) -> Location | None:
    """Where the workbook has it. None for a depot that was added."""
    baseline = network.baseline
    added = len(network.depots) - len(baseline.depots)
    if facility < len(baseline.depots):
        return baseline.location_of(facility)
    return baseline.location_of(facility - added) if facility >= len(network.depots) else None


def displaced(network: Network) -> dict[int, Location]:
    """The depots and hubs that are away from home, each with its location."""
    moved = sorted(network.facilities.names.find_all(network.moved).tolist())
    return {
        place: network.location_of(place) for place in moved if network.location_of(place) != home_of(network, place)
    }


class Moves:
    """`at_home` are the network's lanes with everything standing where the workbook has it.

    A facility keeps the limits on its lanes. It serves the same kinds of place as before, and is linked to whatever
    else roads or a place-to-place chart link its new site to. An added depot serves what the other depots do.
    """

    def __init__(self, network: Network, distances: Distances, at_home: LaneRows) -> None:
        self._network = network
        self._distances = distances
        self._at_home = at_home
        self._everywhere = np.arange(network.place_count)
        self._targets: dict[int, Flags] = {}
        self._rows_out: dict[int, Ints] = {}
        self.away = displaced(network)

    @cached_property
    def old_rows(self) -> Ints:
        """The lanes at home that the moves replace."""
        is_away = np.isin(self._everywhere, list(self.away))
        return np.flatnonzero(is_away[self._at_home.origin] | is_away[self._at_home.destination])

    def lanes(self) -> tuple[LaneRows, dict[int, str]]:
        """All the lanes, and why each facility that cannot be measured cannot."""
        if not self.away:
            return self._at_home, {}
        new = LaneRows.of()
        faults = {}
        for place, location in self.away.items():
            try:
                new = new.joined(self._measured_out(place, location)).joined(self._measured_in(place, location))
            except InputError as error:
                faults[place] = str(error)
        return self._swapped(self._with_limits(new, self.old_rows)), faults

    def lanes_out(self, place: int, location: Location) -> LaneRows:
        """Those of one facility if it stood at a location away from home. Raises if that cannot be measured."""
        return self._with_limits(self._measured_out(place, location), self.rows_out(place))

    def rows_out(self, place: int) -> Ints:
        if place not in self._rows_out:
            self._rows_out[place] = np.flatnonzero(self._at_home.origin == place)
        return self._rows_out[place]

    def targets(self, place: int) -> Flags:
        """Every town if the facility served any at home, every hub likewise, and the very depots that it served."""
        if place not in self._targets:
            network = self._network
            is_added = home_of(network, place) is None
            rows = network.is_depot(self._at_home.origin) if is_added else self.rows_out(place)
            served = self._at_home.destination[rows]
            targets = np.isin(self._everywhere, served[network.is_depot(served)])
            for is_kind in (network.is_town, network.is_hub):
                if not len(served) or is_kind(served).any():
                    targets |= is_kind(self._everywhere)
            targets[place] = False
            self._targets[place] = targets
        return self._targets[place]

    def _measured_out(self, place: int, location: Location) -> LaneRows:
        found = self._measure(location, inward=False)
        for other, there in self.away.items():
            if other != place and (self.targets(place)[other] or other >= len(self._network.depots)):
                found.copy_from(self._distances.between(location, there), 0, other)
        may_link = ~self._network.is_depot(self._everywhere)
        return self._chosen(place, location, found, self.targets(place), may_link, inward=False)

    def _measured_in(self, place: int, location: Location) -> LaneRows:
        """From the places that have not moved. The lanes from the others are among their lanes out."""
        network = self._network
        at_home = ~np.isin(self._everywhere, list(self.away))
        senders = np.isin(self._everywhere, self._at_home.origin[self._at_home.destination == place]) & at_home
        is_hub = network.kind_of(place) == "hub"
        if not is_hub and not senders.any():
            return LaneRows.of()
        may_link = ~network.is_town(self._everywhere) & at_home & is_hub
        return self._chosen(place, location, self._measure(location, inward=True), senders, may_link, inward=True)

    def _measure(self, location: Location, *, inward: bool) -> Measurements:
        """Over this network's places. The entries of those that are away describe their homes."""
        measured = self._distances.from_location(location, inward=inward)
        if len(measured.cost) == self._network.place_count:
            return measured
        found = Measurements.blank(self._network.place_count)
        found.copy_from(measured, np.arange(len(measured.cost)), self._network.places_of(self._network.baseline))
        return found

    def _chosen(
        self, place: int, location: Location, found: Measurements, wanted: Flags, may_link: Flags, *, inward: bool
    ) -> LaneRows:
        if wanted.any() and found.unknown[wanted].all():
            name = self._network.place_names[place]
            site = location.site
            raise InputError(
                f"{name} cannot stand at {site}: the workbook has no distances for {site}. Add {site} beside the "
                "depots in the Distances grid, or add a Roads sheet, or give the towns a Latitude and a Longitude."
            )
        if self._distances.links_all_sites:
            wanted = wanted | (may_link & ~found.estimated)
        return found.lanes(place, np.flatnonzero(wanted & found.has_lane & (self._everywhere != place)), inward=inward)

    def _with_limits(self, new: LaneRows, old_rows: Ints) -> LaneRows:
        """Parallel lanes become one, which has the limits of all that are open."""
        usual = self._network.settings.lane_capacity
        new = replace(new, capacity=np.broadcast_to(usual, len(new)), load_size=self._load_sizes(new))
        at_home = self._at_home
        closed = at_home.closed[old_rows]
        if not (closed.any() or at_home.minimum[old_rows].any() or np.isfinite(at_home.capacity[old_rows]).any()):
            return new
        old = at_home.taken(old_rows)
        twin = match_keys(pair_keys(new, self._network.place_count), pair_keys(old, self._network.place_count))
        old = old.taken(twin >= 0)
        rows, pair = np.unique(twin[twin >= 0], return_inverse=True)
        all_closed = np.bincount(pair, ~old.closed) == 0
        counts = ~old.closed | all_closed[pair]
        minimum = np.bincount(pair, np.where(counts, old.minimum, 0))
        capacity = np.bincount(pair, np.where(counts, old.capacity, 0))
        return new.with_values(rows, minimum=minimum, capacity=capacity, closed=all_closed)

    def _load_sizes(self, new: LaneRows) -> Floats:
        """A rate for a full load is so at the new site too, with the pair's own truck or else the usual one."""
        by_distance = self._priced_by_the_load
        if by_distance is None:
            return new.load_size
        sizes, counts = np.unique(by_distance.load_size, return_counts=True)
        count = self._network.place_count
        twin = match_keys(pair_keys(by_distance, count), pair_keys(new, count))
        load_size = np.where(twin >= 0, by_distance.load_size[twin], sizes[counts.argmax()])
        return np.where(np.isnan(new.cost), load_size, np.nan)

    @cached_property
    def _priced_by_the_load(self) -> LaneRows | None:
        """The lanes at home that are priced by their distance, if any of them has a Load size."""
        lanes = self._at_home
        has_load = ~np.isnan(self._network.lane_rows.load_size)
        return lanes.taken(np.isnan(lanes.cost)) if (has_load & np.isnan(self._network.lane_rows.cost)).any() else None

    def _swapped(self, new: LaneRows) -> LaneRows:
        """Where the pairs are the same the lanes keep their places, so that a warm start finds them."""
        count = self._network.place_count
        twin = match_keys(pair_keys(new, count), pair_keys(self._at_home.taken(self.old_rows), count))
        if len(twin) == len(new) and np.array_equal(np.sort(twin), np.arange(len(new))):
            figures = {
                name: getattr(new, name)[twin]
                for name in ("distance", "cost", "load_size", "estimated", "products_only")
            }
            return self._at_home.with_values(self.old_rows, **figures)
        kept = np.ones(len(self._at_home), bool)
        kept[self.old_rows] = False
        return self._at_home.taken(kept).joined(new)
