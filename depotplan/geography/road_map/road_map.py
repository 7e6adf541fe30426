"""Opening a road map, and everything that can be asked of it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from depotplan.geography.road_map import blocks, cache
from depotplan.geography.road_map.lines import Lines
from depotplan.geography.road_map.main_roads import Box, MainRoadIndex, MainRoads
from depotplan.geography.road_map.roads import Roads
from depotplan.geography.road_map.routing import Leg, Router
from depotplan.geography.road_map.snapping import Snapped, Snapper
from depotplan.model.arrays import Floats
from depotplan.model.messages import InputError
from depotplan.model.progress import Progress

# The data's licence asks for this wherever roads, routes or distances taken from it are shown.
CREDIT = "© OpenStreetMap contributors (openstreetmap.org/copyright)"


@dataclass(frozen=True)
class Route:
    """A line in the order of driving, from the origin's point on its road to the destination's."""

    latitude: Floats
    longitude: Floats
    km: float


class RoadMap:
    """Made by `open_road_map`. It never changes, so several threads may use it at once."""

    def __init__(self, roads: Roads, progress: Progress) -> None:
        self._lines = roads.lines
        self._snapper = Snapper(roads, progress)
        progress.check()
        self._forward = Router(roads, backward=False)
        progress.check()
        self._backward = Router(roads, backward=True)
        self._main_roads = MainRoadIndex(roads)

    def snap(self, latitude: ArrayLike, longitude: ArrayLike, progress: Progress | None = None) -> Snapped:
        """Puts one place or many on the nearest road of the network. Look at the result's `status`."""
        return self._snapper.snap(
            np.array(latitude, dtype=float, ndmin=1), np.array(longitude, dtype=float, ndmin=1), progress or Progress()
        )

    def km_from(self, origin: Snapped, destinations: Snapped) -> Floats:
        """The length of the fastest route from one place to each of many. NaN where either is not on a road."""
        return _measure(self._forward, origin, destinations)

    def km_to(self, destination: Snapped, origins: Snapped) -> Floats:
        """The length of the fastest route to one place from each of many. NaN where either is not on a road."""
        return _measure(self._backward, destination, origins)

    def route(self, origin: Snapped, destination: Snapped) -> Route | None:
        """The route that `km_from` measures. None if either place is not on a road."""
        if not (_is_on_road(origin) and _is_on_road(destination)):
            return None
        legs = self._forward.legs(origin, destination)
        latitude, longitude = np.concatenate([_points_of(leg, self._lines) for leg in legs], axis=1)
        return Route(latitude, longitude, float(sum(abs(leg.to_km - leg.from_km) for leg in legs)))

    def main_roads(self, box: Box, pixels_high: int = 1000, most_points: int = 50_000) -> MainRoads:
        """True to half a pixel. Lesser ranks are left out to stay within `most_points`, but never the highest."""
        return self._main_roads.within(box, pixels_high, most_points)


def open_road_map(extract: Path, cache_folder: Path | None, progress: Progress | None = None) -> RoadMap:
    """Prepares the extract, unless the cache has it already. Raises InputError if it cannot be used.

    With no `cache_folder`, or one that cannot be written, it is prepared every time.
    """
    progress = progress or Progress()
    progress.report("Opening the road map")
    try:
        roads = _cached(extract, cache_folder, progress) if cache_folder else _prepare(extract, progress)
        progress.report("Indexing the roads")
        return RoadMap(roads, progress)
    except MemoryError as error:
        raise blocks.too_large(extract, "this computer has too little memory for it") from error


def _cached(extract: Path, folder: Path, progress: Progress) -> Roads:
    path = cache.file_for(extract, folder, progress)
    roads = cache.load(path, progress)
    if roads is None:
        roads = _prepare(extract, progress)
        progress.report("Keeping the road map for next time", 1.0)
        cache.save(path, roads)
    return roads


def _prepare(extract: Path, progress: Progress) -> Roads:
    # Imported here because they load osmium, which a cached map does not need.
    from depotplan.geography.road_map.building import build_roads
    from depotplan.geography.road_map.extract import read_ways

    roads = build_roads(read_ways(extract, progress), progress)
    if roads is None:
        raise InputError(f"{extract.name} has no roads that a car may use. Download the full extract of your region.")
    return roads


def _is_on_road(place: Snapped) -> bool:
    if len(place) != 1:
        raise ValueError(f"Expected one place, not {len(place)}")
    return bool(place.on_road[0])


def _measure(router: Router, source: Snapped, targets: Snapped) -> Floats:
    km = np.full(len(targets), np.nan)
    if _is_on_road(source) and targets.on_road.any():
        km[targets.on_road] = router.km(source, targets[targets.on_road])
    return km


def _points_of(leg: Leg, lines: Lines) -> Floats:
    """A row of latitudes and a row of longitudes."""
    points = slice(lines.first[leg.road], lines.first[leg.road + 1])
    km_along = lines.odometer[points] - lines.odometer[points.start]
    low, high = sorted([leg.from_km, leg.to_km])
    wanted = np.concatenate([[low], km_along[(km_along > low) & (km_along < high)], [high]])
    if leg.from_km > leg.to_km:
        wanted = wanted[::-1]
    return np.array(lines.point_at(np.full(len(wanted), leg.road), wanted))
