"""Distances that are estimated from coordinates: the straight line, times a detour factor."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.geography.measurements import Measurements
from depotplan.model.arrays import Floats, Ints
from depotplan.model.location import Location
from depotplan.model.names import name_key
from depotplan.model.network import LaneRows, Network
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


def fit_detour(network: Network, lanes: LaneRows) -> Detour:
    """The setting; else the lanes' total measured distance ÷ their total straight-line distance; else the default."""
    settings = network.settings
    latitude, longitude = network.coordinates
    known = np.flatnonzero((lanes.distance > 0) & ~lanes.estimated)
    known = known[:: 1 + len(known) // _MOST_FITTED]
    start = lanes.origin[known]
    end = lanes.destination[known]
    straight_km = great_circle(latitude[start], longitude[start], latitude[end], longitude[end])
    apart = straight_km > 0
    straight = straight_km[apart] / km_in(settings.distance_unit)
    measured = lanes.distance[known][apart]

    if not math.isnan(settings.detour_factor):
        factor = settings.detour_factor
        origin = "the Detour factor in Settings"
    elif len(measured):
        factor = float(measured.sum() / straight.sum())
        origin = f"fitted to {counted(len(measured), 'known distance')}"
    else:
        return Detour(DEFAULT_DETOUR, "the default detour factor")
    error = float(np.median(np.abs(factor * straight / measured - 1))) if len(measured) else math.nan
    return Detour(factor, origin, error, "km" if km_in(settings.distance_unit) == 1 else settings.distance_unit)


def estimate(start: Location, latitude: Floats, longitude: Floats, network: Network, detour: Detour) -> Floats:
    """In the network's unit. NaN where either end has no coordinates."""
    straight = great_circle(np.array(start.latitude), np.array(start.longitude), latitude, longitude)
    return straight / km_in(network.settings.distance_unit) * detour.factor


def fill_estimates(found: Measurements, places: Ints, network: Network, start: Location, detour: Detour) -> None:
    latitude, longitude = network.coordinates
    found.distance[places] = estimate(start, latitude[places], longitude[places], network, detour)
    found.estimated[places] = ~np.isnan(found.distance[places])
