"""Measures any location against the places of a workbook."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from depotplan.geography.distances import Detour, fill_from_coordinates, fit_detour, from_coordinates
from depotplan.geography.grids import Grids
from depotplan.geography.measurements import Measurements
from depotplan.geography.road_sheet import RoadSheet
from depotplan.geography.sites import Sites
from depotplan.geography.workbook_lanes import workbook_lanes
from depotplan.model.location import Location
from depotplan.model.network import LaneRows, Network
from depotplan.model.progress import Progress
from depotplan.model.recent import Recent


class Distances:
    """All that a baseline tells of distances and costs. Its places are where they stood when it was read."""

    def __init__(self, baseline: Network, progress: Progress) -> None:
        self.baseline = baseline
        self.sites = Sites(baseline)
        self._grids = Grids(baseline)
        self._roads = RoadSheet(baseline, baseline.roads) if baseline.roads else None
        self.lanes: LaneRows = workbook_lanes(baseline, progress)

    @cached_property
    def detour(self) -> Detour:
        return fit_detour(self.baseline, self.lanes)

    @property
    def links_all_sites(self) -> bool:
        """Whether lanes follow from where places stand, as with roads, rather than from a list of them."""
        return self._roads is not None or any(chart.between_places for chart in self.baseline.charts)

    def from_location(self, location: Location, *, inward: bool = False) -> Measurements:
        """The lanes that a depot or hub would have there: by the grids, else the roads, else coordinates.

        The grid line of one that stands there already describes the location. Its Lanes rows may be its own special
        rates, so they are lent only where the roads are silent too.
        """
        found = Measurements.blank(self.baseline.place_count)
        neighbour = self.sites.facility_at(location)
        self._grids.fill_site(found, location.site, inward=inward)
        if neighbour is not None:
            self._lend_grid_line(found, neighbour, location, inward=inward)
        if self._roads:
            self._roads.fill(found, self._junction(self._roads, location))
        if neighbour is not None:
            self._lend_lanes(found, neighbour, inward=inward)
        if location.has_coordinates and found.unknown.any():
            unknown = np.flatnonzero(found.unknown)
            fill_from_coordinates(found, unknown, self.baseline, location, self.detour, inward=inward)
        return found

    def between(self, origin: Location, destination: Location) -> Measurements:
        """The one entry for a lane whose ends both stand at new locations."""
        found = Measurements.blank(1)
        for near, far, inward in ((origin, destination, False), (destination, origin, True)):
            place = self.sites.place_at(far)
            if place is not None and found.unknown[0]:
                measured = self.from_location(near, inward=inward)
                if not measured.estimated[place]:
                    found.copy_from(measured, place, 0)
        if found.unknown[0]:
            found = self._grids.between(origin.site, destination.site)
        if self._roads:
            far_end = np.array([self._junction(self._roads, destination)])
            self._roads.fill(found, self._junction(self._roads, origin), far_end)
        if found.unknown[0] and origin.has_coordinates and destination.has_coordinates:
            point = np.array([destination.latitude]), np.array([destination.longitude])
            found.distance[:], found.estimated[:] = from_coordinates(origin, *point, self.baseline, self.detour)
        return found

    def _junction(self, roads: RoadSheet, location: Location) -> int:
        junction = roads.junction_named(location.site)
        neighbour = self.sites.facility_at(location)
        return junction if junction >= 0 or neighbour is None else int(roads.junction_of_place[neighbour])

    def _lend_grid_line(self, found: Measurements, facility: int, location: Location, *, inward: bool) -> None:
        line = Measurements.blank(self.baseline.place_count)
        self._grids.fill(line, self.baseline.facilities.names[facility], location.site, inward=inward)
        missing = np.flatnonzero(found.unknown)
        found.copy_from(line, missing, missing)

    def _lend_lanes(self, found: Measurements, facility: int, *, inward: bool) -> None:
        lanes = self.lanes
        near, far = (lanes.destination, lanes.origin) if inward else (lanes.origin, lanes.destination)
        rows = np.flatnonzero(near == facility)
        rows = rows[~lanes.estimated[rows] & ~lanes.products_only[rows] & found.unknown[far[rows]]]
        # Of two lanes to one place the wider is written last and stays: the other is a limited special rate.
        rows = rows[np.lexsort((-np.nan_to_num(lanes.cost[rows]), lanes.capacity[rows]))]
        found.distance[far[rows]] = lanes.distance[rows]
        found.cost[far[rows]] = lanes.cost[rows] / np.nan_to_num(lanes.load_size[rows], nan=1)


_recent = Recent[Distances](lambda distances: len(distances.lanes), most_size=3_000_000)


def distances_of(network: Network, progress: Progress | None = None) -> Distances:
    """Those of the network's baseline, which all its scenarios share."""
    baseline = network.baseline
    if network.has_rate and not baseline.has_rate:
        # A rate changes what a blank in a grid of costs means.
        baseline = replace(baseline, settings=replace(baseline.settings, cost_per_distance=1.0))
    tables = baseline.depots, baseline.hubs, baseline.towns, baseline.lane_rows, baseline.charts, baseline.roads
    # The settings go in as text, since NaN is not equal to itself.
    key = *tables, baseline.product_lanes, baseline.has_rate, repr(baseline.settings)
    return _recent.get_or_make(key, lambda: Distances(baseline, progress or Progress()))
