"""Measures a network's lanes on the road map that its settings name, and remembers what was measured."""

from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np

from depotplan.model.arrays import Flags, Floats
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.road_distances import Points, Reach, Search
from depotplan.model.wording import number
from depotplan.user_cache import user_cache

if TYPE_CHECKING:
    from depotplan.geography.road_map import RoadMap, Snapped

OFF_MAP = "off the road map"
CUT_OFF = "cut off from the rest of the road map"
_FAR_FROM_ROAD_KM = 0.5


class _OpenMap:
    """A road map, and the places that were last put on it: every search of one network has the same."""

    def __init__(self, road_map: "RoadMap", stamp: tuple[int, int]) -> None:
        self.road_map = road_map
        self.stamp = stamp
        self._last: tuple[Points, Snapped] | None = None

    def snap_all(self, points: Points) -> tuple[Points, "Snapped"]:
        last = self._last
        if last is None or not np.array_equal(last[0], points):
            last = points, self.road_map.snap(points.real, points.imag)
            self._last = last
        return last


# A country takes a gigabyte, so only one map is open at a time.
_open: dict[str, _OpenMap] = {}
_opening = Lock()


def load_road_map(extract: str, progress: Progress) -> "RoadMap":
    """Slow the first time. Raises InputError if the extract cannot be used."""
    return _load(extract, progress).road_map


def loaded_road_map(network: Network) -> "RoadMap | None":
    """Its road map if that is open already. Never slow."""
    opened = _open.get(network.settings.road_map)
    return opened.road_map if opened else None


def _load(extract: str, progress: Progress) -> _OpenMap:
    from depotplan.geography.road_map import open_road_map

    path = Path(extract)
    try:
        status = path.stat()
    except (OSError, ValueError):
        raise InputError(f"The road map {extract} was not found. Check its name and its folder.") from None
    stamp = status.st_mtime_ns, status.st_size
    while not _opening.acquire(timeout=0.1):
        progress.check()
    try:
        opened = _open.get(extract)
        if opened is None or opened.stamp != stamp:
            opened = _OpenMap(open_road_map(path, _cache_folder(), progress), stamp)
            _open.clear()
            _open[extract] = opened
        return opened
    finally:
        _opening.release()


def _cache_folder() -> Path | None:
    try:
        return user_cache() / "road-maps"
    except RuntimeError:
        return None


def km_by_road(network: Network, search: Search, points: Points, progress: Progress) -> Floats:
    """NaN where an end is not on a road, and where the map is needed and cannot be opened."""
    km, is_known = kept_km(network, search, points)
    wanted = points[~is_known & ~np.isnan(points)]
    # The reader makes the name whole, once it knows the workbook's folder.
    if not len(wanted) or np.isnan(search.point) or not Path(search.road_map).is_absolute():
        return km
    try:
        opened = _load(search.road_map, progress)
    except InputError:
        return km
    _measure(network, opened, search, wanted)
    return kept_km(network, search, points)[0]


def kept_km(network: Network, search: Search, points: Points) -> tuple[Floats, Flags]:
    """Of what has been measured already, with whether each point has been."""
    if reach := network.road_distances.reaches.get(search):
        return reach.look_up(points)
    return np.full(len(points), np.nan), np.zeros(len(points), bool)


def _measure(network: Network, opened: _OpenMap, search: Search, wanted: Points) -> None:
    kept = network.road_distances
    earlier = kept.reaches.get(search)
    points, places = opened.snap_all(np.union1d(wanted, earlier.points if earlier else wanted))
    start = opened.road_map.snap(search.point.real, search.point.imag)
    km = opened.road_map.km_to(start, places) if search.inward else opened.road_map.km_from(start, places)
    if earlier:
        km[np.searchsorted(points, earlier.points)] = earlier.km
    _remark_on(network, search.road_map, points, places)
    _remark_on(network, search.road_map, np.array([search.point]), start)
    kept.reaches[search] = Reach(points, km)


def _remark_on(network: Network, road_map: str, points: Points, places: "Snapped") -> None:
    from depotplan.geography.road_map import SnapStatus

    for at in np.flatnonzero(~places.on_road | (places.off_road_km > _FAR_FROM_ROAD_KM)):
        if places.status[at] == SnapStatus.OFF_MAP:
            remark = OFF_MAP
        elif places.status[at] == SnapStatus.CUT_OFF:
            remark = CUT_OFF
        else:
            remark = f"{number(places.off_road_km[at], 1)} km"
        network.road_distances.remarks[road_map, complex(points[at])] = remark
