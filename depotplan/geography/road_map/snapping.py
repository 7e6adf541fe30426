"""Finds the point on a road at which each place joins the network, or the reason why it does not."""

from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np

from depotplan.geography.road_map.lines import EARTH_RADIUS_KM, Lines, batches, offsets, runs, smallest_in_groups
from depotplan.geography.road_map.roads import Roads
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.progress import Progress

SNAP_LIMIT_KM = 2.0

_SAMPLE_SPACING_KM = 0.25
# A place this near to the end of its road is at the junction, and may use every road that meets there.
_AT_JUNCTION_KM = 0.002
_PLACES_IN_BATCH = 1000


class SnapStatus(IntEnum):
    ON_ROAD = 0
    # No road lies within `SNAP_LIMIT_KM`, or the place has no coordinates.
    OFF_MAP = 1
    # It has roads, but a car cannot get from them to the rest of the map and back: an island with no car ferry, say.
    CUT_OFF = 2


@dataclass(frozen=True)
class Snapped:
    """Places on one road map. Indexing gives some of them, as in `towns[3]` or `towns[towns.on_road]`.

    `status` holds `SnapStatus` values. `off_road_km` is the straight line from a place to its road, which distances do
    not include. `road` and `km_along` are the map's own. Where a place is not on a road these are NaN, or -1.
    """

    status: Ints
    off_road_km: Floats
    road: Ints
    km_along: Floats

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, chosen: int | slice | Ints | Flags) -> "Snapped":
        return Snapped(*(np.atleast_1d(getattr(self, field.name)[chosen]) for field in fields(self)))

    @property
    def on_road(self) -> Flags:
        return self.status == SnapStatus.ON_ROAD


class Snapper:
    def __init__(self, roads: Roads, progress: Progress) -> None:
        self._roads = roads
        self._network = _LineIndex(roads.lines, np.flatnonzero(roads.has_frontage), progress)
        self._outside = _LineIndex(roads.outside_lines, np.arange(len(roads.outside_lines)), progress)

    def snap(self, latitude: Floats, longitude: Floats, progress: Progress) -> Snapped:
        road, km_along, off_road_km = self._network.nearest(latitude, longitude, progress)
        outside_road, _, outside_km = self._outside.nearest(latitude, longitude, progress)

        status = np.where(road >= 0, SnapStatus.ON_ROAD, SnapStatus.OFF_MAP)
        beside = np.flatnonzero(outside_road >= 0)
        furthest_km = outside_km[beside] + self._roads.leeway_km[outside_road[beside]]
        status[beside[(road[beside] < 0) | (off_road_km[beside] > furthest_km)]] = SnapStatus.CUT_OFF

        road_km = self._roads.lines.km[road]
        km_along = np.where(road_km - km_along < _AT_JUNCTION_KM, road_km, km_along)
        km_along = np.where(km_along < _AT_JUNCTION_KM, 0, km_along)
        on_road = status == SnapStatus.ON_ROAD
        return Snapped(
            status=status,
            off_road_km=np.where(on_road, off_road_km, np.nan),
            road=np.where(on_road, road, -1),
            km_along=np.where(on_road, km_along, np.nan),
        )


class _LineIndex:
    """A k-d tree of points sampled along some lines. It names the few lines whose segments are worth measuring."""

    def __init__(self, lines: Lines, chosen: Ints, progress: Progress) -> None:
        from scipy.spatial import KDTree

        counts = (lines.km[chosen] // _SAMPLE_SPACING_KM).astype(int) + 1
        first = offsets(counts)
        samples = np.empty((first[-1], 3))
        for batch in batches(len(chosen), progress):
            run, position = runs(counts[batch])
            line = chosen[batch][run]
            km = lines.km[line] * (position + 0.5) / counts[batch][run]
            samples[first[batch.start] : first[batch.stop]] = _in_space(*lines.point_at(line, km))
        self._lines = lines
        self._line_of_sample = np.repeat(chosen, counts)
        self._tree = KDTree(samples, leafsize=32, balanced_tree=False, compact_nodes=False)

    def nearest(self, latitude: Floats, longitude: Floats, progress: Progress) -> tuple[Ints, Floats, Floats]:
        """For each place the nearest line, the km along it and the km to it. The line is -1 beyond the limit."""
        nearest_line = np.full(len(latitude), -1)
        km_along = np.full(len(latitude), np.nan)
        km_away = np.full(len(latitude), np.nan)
        lines = self._lines
        valid = np.flatnonzero((np.abs(latitude) <= 90) & np.isfinite(longitude))
        for batch in batches(len(valid), progress, _PLACES_IN_BATCH):
            place, line = self._candidates(valid[batch], latitude, longitude)
            candidate, position = runs(lines.first[line + 1] - lines.first[line] - 1)
            place = place[candidate]
            line = line[candidate]
            point = lines.first[line] + position
            distance, share = lines.nearest_between(point, point + 1, latitude[place], longitude[place])
            reading = lines.odometer[point] + share * (lines.odometer[point + 1] - lines.odometer[point])

            best = smallest_in_groups(place, distance)
            best = best[distance[best] <= SNAP_LIMIT_KM]
            nearest_line[place[best]] = line[best]
            km_along[place[best]] = reading[best] - lines.odometer[lines.first[line[best]]]
            km_away[place[best]] = distance[best]
        return nearest_line, km_along, km_away

    def _candidates(self, places: Ints, latitude: Floats, longitude: Floats) -> tuple[Ints, Ints]:
        """Pairs of a place and a line that may be its nearest, in the order of the places."""
        # Every point of a line is within half the spacing of a sample. The rest allows for thinned lines.
        margin = 0.6 * _SAMPLE_SPACING_KM
        position = _in_space(latitude[places], longitude[places])
        distance, _ = self._tree.query(position, distance_upper_bound=SNAP_LIMIT_KM + margin)
        is_near = np.isfinite(distance)
        if not is_near.any():
            return places[:0], places[:0]
        samples = self._tree.query_ball_point(position[is_near], distance[is_near] + margin)
        place = np.repeat(places[is_near], [len(found) for found in samples])
        pairs = np.unique(place * len(self._lines) + self._line_of_sample[np.concatenate(samples)])
        return np.divmod(pairs, len(self._lines))


def _in_space(latitude: Floats, longitude: Floats) -> Floats:
    """In km from the earth's centre, where nearness holds at any latitude and across the date line."""
    north = np.radians(latitude)
    east = np.radians(longitude)
    radius = np.cos(north)
    return EARTH_RADIUS_KM * np.column_stack([radius * np.cos(east), radius * np.sin(east), np.sin(north)])
