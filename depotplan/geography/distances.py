"""Distances from coordinates: along the roads if there is a road map, else the straight line times a detour factor."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.geography.measurements import Measurements
from depotplan.geography.road_maps import kept_km, km_by_road
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.location import Location
from depotplan.model.names import name_key
from depotplan.model.network import LaneRows, Network
from depotplan.model.progress import Progress
from depotplan.model.road_distances import Search, as_points
from depotplan.model.wording import counted, number, percent

EARTH_RADIUS_KM = 6371.0088
DEFAULT_DETOUR = 1.3
_KM_IN = {"mi": 1.609344, "mile": 1.609344, "miles": 1.609344, "m": 0.001, "metres": 0.001, "meters": 0.001}
_MOST_FITTED = 20_000
_LEAST_DETOUR = 0.95
_MOST_DETOUR = 4.0


def km_in(distance_unit: str) -> float:
    """The length of a distance unit in km. An unknown unit counts as km."""
    return _KM_IN.get(name_key(distance_unit).rstrip("."), 1.0)


def great_circle(latitude: Floats, longitude: Floats, to_latitude: Floats, to_longitude: Floats) -> Floats:
    """In km, by the haversine formula."""
    north = np.radians(latitude)
    to_north = np.radians(to_latitude)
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

    @property
    def bears_out_unit(self) -> bool:
        """If not, the workbook's distances are in another unit than it says, and km by road must not join them."""
        return _LEAST_DETOUR <= self.factor <= _MOST_DETOUR

    def __str__(self) -> str:
        error = "" if math.isnan(self.typical_error) else f"; typically {percent(round(self.typical_error, 3))} off"
        # The unit is named, since a rate for each mile would be wrong on estimates that are in km by default.
        return f"the straight line in {self.unit} × {number(self.factor, 3)} ({self.origin}{error})"


def fit_detour(network: Network, lanes: LaneRows) -> Detour:
    """The setting; else the lanes' total measured distance ÷ their total straight-line distance; else the default."""
    settings = network.settings
    latitude, longitude = network.coordinates
    known = np.flatnonzero((lanes.distance > 0) & ~lanes.estimated)
    if settings.road_map:
        # The factor must be the same before and after the lanes are measured on the map.
        known = known[~are_by_road(network, lanes)[known]]
    known = known[:: 1 + len(known) // _MOST_FITTED]
    start = lanes.origin[known]
    end = lanes.destination[known]
    straight_km = great_circle(latitude[start], longitude[start], latitude[end], longitude[end])
    apart = straight_km > 0
    straight = straight_km[apart] / km_in(settings.distance_unit)
    measured = lanes.distance[known][apart]

    unit = "km" if km_in(settings.distance_unit) == 1 else settings.distance_unit
    if not math.isnan(settings.detour_factor):
        factor = settings.detour_factor
        origin = "the Detour factor in Settings"
    elif len(measured):
        factor = float(measured.sum() / straight.sum())
        origin = f"fitted to {counted(len(measured), 'known distance')}"
    else:
        return Detour(DEFAULT_DETOUR, "the default detour factor", unit=unit)
    error = float(np.median(np.abs(factor * straight / measured - 1))) if len(measured) else math.nan
    return Detour(factor, origin, error, unit)


def estimate(start: Location, latitude: Floats, longitude: Floats, network: Network, detour: Detour) -> Floats:
    """In the network's unit. NaN where either end has no coordinates."""
    straight = great_circle(np.array(start.latitude), np.array(start.longitude), latitude, longitude)
    return straight / km_in(network.settings.distance_unit) * detour.factor


def from_coordinates(
    start: Location,
    latitude: Floats,
    longitude: Floats,
    network: Network,
    detour: Detour,
    *,
    inward: bool = False,
    progress: Progress | None = None,
) -> tuple[Floats, Flags]:
    """The distances, and which of them are estimates: those that no road map gives."""
    distance = estimate(start, latitude, longitude, network, detour)
    if not network.settings.road_map or not detour.bears_out_unit:
        return distance, ~np.isnan(distance)
    search = Search(network.settings.road_map, complex(start.latitude, start.longitude), inward)
    km = km_by_road(network, search, as_points(latitude, longitude), progress or Progress())
    is_estimated = np.isnan(km) & ~np.isnan(distance)
    return np.where(is_estimated, distance, km / km_in(network.settings.distance_unit)), is_estimated


def fill_from_coordinates(
    found: Measurements,
    places: Ints,
    network: Network,
    start: Location,
    detour: Detour,
    *,
    inward: bool = False,
    progress: Progress | None = None,
) -> None:
    latitude, longitude = network.coordinates
    found.distance[places], found.estimated[places] = from_coordinates(
        start, latitude[places], longitude[places], network, detour, inward=inward, progress=progress
    )


def are_by_road(network: Network, lanes: LaneRows) -> Flags:
    """Whether each lane has the distance that was measured for it on the network's road map."""
    by_road = np.zeros(len(lanes), bool)
    if not (network.settings.road_map and network.road_distances.reaches):
        return by_road
    points = as_points(*network.coordinates)
    for near, far, inward in ((lanes.origin, lanes.destination, False), (lanes.destination, lanes.origin, True)):
        order = np.argsort(near, kind="stable")
        first = np.searchsorted(near[order], np.arange(network.first_town + 1))
        for place in range(network.first_town):
            rows = order[first[place] : first[place + 1]]
            search = Search(network.settings.road_map, complex(points[place]), inward)
            km = kept_km(network, search, points[far[rows]])[0]
            by_road[rows] |= lanes.distance[rows] == km / km_in(network.settings.distance_unit)
    return by_road
