"""Distances that the workbook does not list: by road, and estimated from coordinates."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.names import name_key
from depotplan.model.network import Network, Roads
from depotplan.model.wording import counted, number, percent

EARTH_RADIUS_KM = 6371.0088
DEFAULT_DETOUR = 1.3
_KM_IN = {"mi": 1.609344, "mile": 1.609344, "miles": 1.609344, "m": 0.001, "metres": 0.001, "meters": 0.001}
_MOST_FITTED = 20_000


def km_in(distance_unit: str) -> float:
    """The length of a distance unit in km. An unknown unit counts as km."""
    return _KM_IN.get(name_key(distance_unit).rstrip("."), 1.0)


def great_circle(latitude: Floats, longitude: Floats, to_latitude: Floats, to_longitude: Floats) -> Floats:
    """In km, by the haversine formula."""
    north, to_north = np.radians(latitude), np.radians(to_latitude)
    east = np.radians(to_longitude - longitude)
    haversine = np.sin((to_north - north) / 2) ** 2 + np.cos(north) * np.cos(to_north) * np.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


@dataclass(frozen=True)
class Detour:
    """The factor from straight-line to road distance, and how far it is off, at the median, on known distances."""

    factor: float
    origin: str
    typical_error: float = math.nan
    unit: str = "km"

    def __str__(self) -> str:
        error = "" if math.isnan(self.typical_error) else f"; typically {percent(round(self.typical_error, 3))} off"
        # No road is shorter than the straight line, so such a factor also converts to the workbook's unit.
        line = f"the straight line in {self.unit}" if self.factor < 1 else "the straight line"
        return f"{line} × {number(self.factor, 3)} ({self.origin}{error})"


def fit_detour(network: Network) -> Detour:
    """The setting; else total known distance ÷ total straight-line distance; else the default."""
    lanes, (latitude, longitude) = network.lanes, network.coordinates
    known = np.flatnonzero((lanes.distance > 0) & ~lanes.estimated)
    known = known[:: 1 + len(known) // _MOST_FITTED]
    start, end = lanes.origin[known], lanes.destination[known]
    straight = great_circle(latitude[start], longitude[start], latitude[end], longitude[end])
    apart = straight > 0
    straight, measured = straight[apart] / km_in(network.settings.distance_unit), lanes.distance[known][apart]
    factor, origin = network.settings.detour_factor, "the Detour factor in Settings"
    unit = "km" if km_in(network.settings.distance_unit) == 1 else network.settings.distance_unit
    if not len(measured):
        is_set = not math.isnan(factor)
        return Detour(factor, origin, unit=unit) if is_set else Detour(DEFAULT_DETOUR, "the default detour factor")
    if math.isnan(factor):
        factor, origin = float(measured.sum() / straight.sum()), f"fitted to {counted(len(measured), 'known distance')}"
    return Detour(factor, origin, float(np.median(np.abs(factor * straight / measured - 1))), unit)


class RoadMap:
    """Shortest routes over two-way roads."""

    def __init__(self, roads: Roads) -> None:
        # Imported here because loading the compiler takes time that most workbooks need not spend on reading.
        from depotplan.engine.paths import PathFinder

        start, end = np.concatenate([roads.start, roads.end]), np.concatenate([roads.end, roads.start])
        self._finder = PathFinder(len(roads.junctions), start, end, np.tile(roads.distance, 2))

    def distances(self, junction: int, to: Ints) -> Floats:
        """Infinity where no road leads."""
        # Rounding removes the binary noise of adding up decimal lengths.
        return np.round(self._finder.search(junction).length[to], 9)
