"""Shortest routes over the two-way roads of the Roads sheet."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from depotplan.geography.measurements import Measurements
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import Network, Roads

if TYPE_CHECKING:
    from depotplan.engine.paths import PathFinder


class RoadSheet:
    def __init__(self, network: Network, roads: Roads) -> None:
        self._network = network
        self._roads = roads

    @cached_property
    def junction_of_place(self) -> Ints:
        """Where each place lies on the roads, or -1."""
        junctions = self._roads.junctions
        facilities = self._network.facilities
        by_site = junctions.find_all(facilities.stands_at)
        by_name = junctions.find_all(facilities.names)
        of_facilities = np.where(by_site >= 0, by_site, by_name)
        return np.concatenate([of_facilities, junctions.find_all(self._network.towns.names)])

    def junction_named(self, site: str) -> int:
        return int(self._roads.junctions.find_all([site])[0])

    def fill(self, found: Measurements, junction: int, far_ends: Ints | None = None) -> None:
        """Adds the distances that are still missing. The entries are the places', unless `far_ends` are junctions."""
        far_ends = self.junction_of_place if far_ends is None else far_ends
        missing = np.flatnonzero((far_ends >= 0) & np.isnan(found.distance))
        if junction >= 0 and len(missing):
            found.distance[missing] = self._distances(junction, far_ends[missing])

    def _distances(self, junction: int, to: Ints) -> Floats:
        """Infinity where no road leads. Rounding removes the binary noise of adding up decimal lengths."""
        return np.round(self._path_finder.search(junction).length[to], 9)

    @cached_property
    def _path_finder(self) -> "PathFinder":
        # Imported here because loading the compiler takes time that most workbooks need not spend on reading.
        from depotplan.engine.paths import PathFinder

        roads = self._roads
        start = np.concatenate([roads.start, roads.end])
        end = np.concatenate([roads.end, roads.start])
        return PathFinder(len(roads.junctions), start, end, np.tile(roads.distance, 2))
