"""Looks up lanes in the workbook's grids of distances and costs."""

from collections.abc import Iterator

import numpy as np

from depotplan.geography.measurements import Measurements
from depotplan.model.arrays import Floats, Ints
from depotplan.model.names import Names
from depotplan.model.network import Chart, Network


class Grids:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._positions: dict[tuple[Chart, bool], Ints] = {}

    def fill(self, found: Measurements, name: str, site: str, *, inward: bool) -> None:
        """Adds the lines of a depot or hub, which a grid may know by its name or by its site."""
        self._fill(found, self._lines(name, site, inward=inward), inward=inward)

    def fill_site(self, found: Measurements, site: str, *, inward: bool) -> None:
        self._fill(found, self._lines_of_site(site, inward=inward), inward=inward)

    def between(self, origin: str, destination: str) -> Measurements:
        """The one entry for two sites, which need not be places."""
        found = Measurements.blank(1)
        for chart, line in self._lines_of_site(origin, inward=False):
            column = chart.destinations.find(destination)
            if column is not None:
                self._enter(found, chart, np.array([0]), chart.values[line, [column]])
        return found

    def _fill(self, found: Measurements, lines: Iterator[tuple[Chart, int]], *, inward: bool) -> None:
        for chart, line in lines:
            positions = self._far_ends(chart, inward)
            places = np.flatnonzero(positions >= 0)
            values = chart.values[positions[places], line] if inward else chart.values[line, positions[places]]
            self._enter(found, chart, places, values)

    def _lines(self, name: str, site: str, *, inward: bool) -> Iterator[tuple[Chart, int]]:
        for chart in self._network.charts:
            line = _line_of(chart, chart.destinations if inward else chart.origins, name, site)
            if line is not None:
                yield chart, line

    def _lines_of_site(self, site: str, *, inward: bool) -> Iterator[tuple[Chart, int]]:
        """In a grid of depots against towns, a depot's line is about wherever it stands, not about its namesake."""
        is_facility = self._network.facilities.names.find(site) is not None
        for chart, line in self._lines(site, site, inward=inward):
            if inward or chart.between_places or not is_facility:
                yield chart, line

    def _enter(self, found: Measurements, chart: Chart, places: Ints, values: Floats) -> None:
        figures = found.cost if chart.holds == "cost" else found.distance
        is_new = np.isnan(figures[places])
        places = places[is_new]
        values = values[is_new]
        figures[places] = values if self._blank_falls_back(chart) else np.where(np.isnan(values), np.inf, values)
        # A distance that is marked "no lane" outweighs a cost, which would else escape the maximum distance.
        found.cost[places[np.isinf(values)]] = np.inf

    def _blank_falls_back(self, chart: Chart) -> bool:
        """A blank is no lane, except that a blank cost leaves a distance to be priced at a rate that was set."""
        network = self._network
        has_distances = network.roads is not None or any(each.holds == "distance" for each in network.charts)
        return chart.holds == "cost" and network.has_rate and has_distances

    def _far_ends(self, chart: Chart, inward: bool) -> Ints:
        """Where each place stands along the chart's far side, or -1."""
        if (chart, inward) not in self._positions:
            names = chart.origins if inward else chart.destinations
            facilities = self._network.facilities
            lines = [
                _line_of(chart, names, name, site if chart.between_places else name)
                for name, site in zip(facilities.names, facilities.stands_at, strict=True)
            ]
            of_facilities = np.array([-1 if line is None else line for line in lines], np.int64)
            of_towns = names.find_all(self._network.towns.names)
            if not chart.between_places and not inward:
                # In a grid of depots against towns, a name that a hub shares with a town means the town.
                of_facilities[np.isin(of_facilities, of_towns)] = -1
            self._positions[chart, inward] = np.concatenate([of_facilities, of_towns])
        return self._positions[chart, inward]


def _line_of(chart: Chart, names: Names, name: str, site: str) -> int | None:
    """A facility's row or column. In a place-to-place chart its name may be a town where it does not stand."""
    first, second = (site, name) if chart.between_places else (name, site)
    line = names.find(first)
    return names.find(second) if line is None else line
