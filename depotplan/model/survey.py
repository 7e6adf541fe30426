"""What the workbook knows about the lanes that a depot or hub would have at any site."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.distances import Detour, RoadMap, fit_detour, great_circle, km_in
from depotplan.model.names import Names, name_key
from depotplan.model.network import Chart, Lanes, Network, cost_else_distance


@dataclass(frozen=True, eq=False)
class Reach:
    """The lanes between one site and every place. NaN: not known. Infinity: known to have no lane."""

    distance: Floats
    cost: Floats
    estimated: Flags

    @classmethod
    def unknown(cls, places: int) -> "Reach":
        return cls(np.full(places, np.nan), np.full(places, np.nan), np.zeros(places, bool))

    @property
    def open(self) -> Flags:
        """Where there is nothing to go on yet."""
        return np.isnan(self.distance) & np.isnan(self.cost)

    @property
    def exists(self) -> Flags:
        return np.isfinite(cost_else_distance(self.cost, self.distance))

    def lanes(self, place: int, others: Ints, *, inward: bool = False) -> Lanes:
        """As lanes from `place` to `others`, or from them to it."""
        here = np.full(len(others), place)
        distance = self.distance[others]
        return Lanes.of(
            origin=others if inward else here,
            destination=here if inward else others,
            estimated=self.estimated[others],
            distance=np.where(np.isinf(distance), np.nan, distance),
            cost=self.cost[others],
        )


class Survey:
    """Measures sites against one network's places: its own entries first, then the roads, then coordinates."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._positions: dict[tuple[Chart, bool], Ints] = {}

    @cached_property
    def detour(self) -> Detour:
        return fit_detour(self.network)

    @cached_property
    def site_names(self) -> Names:
        """Every name that may stand for a site."""
        network = self.network
        names = [*network.towns.names, *network.facilities.stands_at, *network.facilities.names]
        names += [name for chart in network.charts for name in chart.origins]
        names += network.roads.junctions if network.roads else ()
        distinct = Names(names)
        return Names(name for position, name in enumerate(distinct) if distinct.find(name) == position)

    @property
    def links_all_sites(self) -> bool:
        """Whether lanes follow from where places stand, as with roads, rather than from a list of them."""
        return self.network.roads is not None or any(chart.between_places for chart in self.network.charts)

    def coordinates(self, site: str) -> tuple[float, float]:
        latitude, longitude = self.network.coordinates
        for place in (self.network.find_place(site, ("town",)), self._facility_at(site)):
            if place is not None and not math.isnan(latitude[place] + longitude[place]):
                return float(latitude[place]), float(longitude[place])
        return math.nan, math.nan

    def of_facility(self, place: int) -> Reach:
        """The lanes out of a depot or hub that the grids and the roads give."""
        facilities, reach = self.network.facilities, Reach.unknown(self.network.place_count)
        name, site = facilities.names[place], facilities.stands_at[place]
        self._add_charts(reach, name, site, inward=False)
        self._add_roads(reach, self._junctions[place])
        return reach

    def of_site(self, site: str, *, inward: bool = False) -> Reach:
        """The lanes that a depot or hub would have if it stood at `site`.

        The grid line of one that stands there already describes the site. Its Lanes rows may be its own special
        rates, so they are lent only where the roads are silent too.
        """
        reach, neighbour = Reach.unknown(self.network.place_count), self._facility_at(site)
        self._add_charts(reach, site, site, inward=inward)
        if neighbour is not None:
            self._add_grid_line(reach, neighbour, site, inward=inward)
        if self.network.roads:
            self._add_roads(reach, int(self.network.roads.junctions.find_all([site])[0]))
        if neighbour is not None:
            self._add_lanes(reach, neighbour, inward=inward)
        self.add_estimates(reach, *self.coordinates(site))
        return reach

    def add_estimates(self, reach: Reach, latitude: float, longitude: float) -> None:
        if math.isnan(latitude + longitude) or not len(places := np.flatnonzero(reach.open)):
            return
        north, east = self.network.coordinates
        straight = great_circle(np.array(latitude), np.array(longitude), north[places], east[places])
        reach.distance[places] = straight / km_in(self.network.settings.distance_unit) * self.detour.factor
        reach.estimated[places] = ~np.isnan(straight)

    def _add_charts(self, reach: Reach, name: str, site: str, *, inward: bool) -> None:
        for chart in self.network.charts:
            line = _line_of(chart, chart.destinations if inward else chart.origins, name, site)
            if line is None:
                continue
            positions = self._chart_positions(chart, inward)
            known = reach.cost if chart.holds == "cost" else reach.distance
            places = np.flatnonzero((positions >= 0) & np.isnan(known))
            values = chart.values[positions[places], line] if inward else chart.values[line, positions[places]]
            # A blank is no lane, except that a blank cost leaves a distance to be priced at a rate that was set.
            known[places] = (
                values if self._blank_falls_back(chart.holds) else np.where(np.isnan(values), np.inf, values)
            )
            # A distance that is marked "no lane" outweighs a cost, which would else escape the maximum distance.
            reach.cost[places[np.isinf(values)]] = np.inf

    def _blank_falls_back(self, holds: Literal["distance", "cost"]) -> bool:
        network = self.network
        has_distances = network.roads is not None or any(chart.holds == "distance" for chart in network.charts)
        return holds == "cost" and network.settings.has_rate and has_distances

    def _chart_positions(self, chart: Chart, inward: bool) -> Ints:
        """Where each place stands along the chart's far side, or -1."""
        if (chart, inward) not in self._positions:
            network, names = self.network, chart.origins if inward else chart.destinations
            facilities = zip(network.facilities.names, network.facilities.stands_at, strict=True)
            lines = [_line_of(chart, names, name, site, by_site=chart.between_places) for name, site in facilities]
            own = np.array([-1 if line is None else line for line in lines], np.int64)
            towns = names.find_all(network.towns.names)
            if not chart.between_places and not inward:
                # In a grid of depots against towns, a name that a hub shares with a town means the town.
                own[np.isin(own, towns)] = -1
            self._positions[chart, inward] = np.concatenate([own, towns])
        return self._positions[chart, inward]

    def _facility_at(self, site: str) -> int | None:
        facilities = self.network.facilities
        place = facilities.stands_at.find(site)
        if place is None and self.network.towns.names.find(site) is None:
            return facilities.names.find(site)
        return place

    def _add_grid_line(self, reach: Reach, place: int, site: str, *, inward: bool) -> None:
        line, places = Reach.unknown(self.network.place_count), reach.open
        self._add_charts(line, self.network.facilities.names[place], site, inward=inward)
        reach.distance[places], reach.cost[places] = line.distance[places], line.cost[places]

    def _add_lanes(self, reach: Reach, place: int, *, inward: bool) -> None:
        lanes = self.network.lanes
        near, far = (lanes.destination, lanes.origin) if inward else (lanes.origin, lanes.destination)
        rows = np.flatnonzero((near == place) & ~lanes.estimated)
        rows = rows[reach.open[far[rows]]]
        # Of two lanes to one place the wider is written last and stays: the other is a limited special rate.
        rows = rows[np.argsort(lanes.capacity[rows], kind="stable")]
        reach.distance[far[rows]], reach.cost[far[rows]] = lanes.distance[rows], lanes.cost[rows]

    @cached_property
    def _road_map(self) -> RoadMap | None:
        return RoadMap(self.network.roads) if self.network.roads else None

    @cached_property
    def _junctions(self) -> Ints:
        """Where each place lies on the roads, or -1."""
        network = self.network
        if not network.roads:
            return np.full(network.place_count, -1)
        names, facilities = network.roads.junctions, network.facilities
        by_site, by_name = names.find_all(facilities.stands_at), names.find_all(facilities.names)
        return np.concatenate([np.where(by_site >= 0, by_site, by_name), names.find_all(network.towns.names)])

    def _add_roads(self, reach: Reach, junction: int) -> None:
        places = np.flatnonzero((self._junctions >= 0) & np.isnan(reach.distance))
        if junction >= 0 and len(places) and self._road_map:
            reach.distance[places] = self._road_map.distances(junction, self._junctions[places])


def _line_of(chart: Chart, names: Names, name: str, site: str, *, by_site: bool = True) -> int | None:
    """A facility's row or column. In a place-to-place chart its name may be a town where it does not stand."""
    candidates = (site, name) if chart.between_places else (name, site) if by_site else (name,)
    return next((line for each in candidates if (line := names.find(name_key(each))) is not None), None)
