"""The main roads of a part of the map, with no more detail than a picture of it can show."""

from dataclasses import dataclass

import numpy as np

from depotplan.geography.road_map.driving import MINOR_RANK
from depotplan.geography.road_map.lines import KM_IN_DEGREE, offsets, runs
from depotplan.geography.road_map.roads import Roads
from depotplan.model.arrays import Floats, Ints


@dataclass(frozen=True)
class Box:
    """In degrees. A box that crosses the date line has `west` greater than `east`."""

    south: float
    west: float
    north: float
    east: float


@dataclass(frozen=True)
class MainRoads:
    """Polyline `n` has the points `first[n]` to `first[n + 1] - 1`, and may run on outside the box.

    Its `rank` is 0 for a motorway, then 1 to 4 for trunk, primary, secondary and tertiary roads.
    """

    first: Ints
    latitude: Floats
    longitude: Floats
    rank: Ints


class MainRoadIndex:
    def __init__(self, roads: Roads) -> None:
        self._roads = roads
        lines = roads.main_lines
        self._south = np.minimum.reduceat(lines.latitude, lines.first[:-1])
        self._north = np.maximum.reduceat(lines.latitude, lines.first[:-1])
        self._west = np.minimum.reduceat(lines.longitude, lines.first[:-1])
        self._east = np.maximum.reduceat(lines.longitude, lines.first[:-1])

    def within(self, box: Box, pixels_high: int, most_points: int) -> MainRoads:
        lines = self._roads.main_lines
        pixel_km = (box.north - box.south) * KM_IN_DEGREE / max(pixels_high, 1)
        line = self._meeting(box)
        line = line[lines.km[line] >= pixel_km / 2]
        run, position = runs(lines.first[line + 1] - lines.first[line])
        point = lines.first[line][run] + position
        is_visible = self._roads.main_significance[point] >= pixel_km / 2
        counts = np.bincount(run[is_visible], minlength=len(line))

        # A rank is drawn whole or not at all, since half of one would look like a map with gaps.
        rank = self._roads.main_rank[line]
        points_up_to_rank = np.cumsum(np.bincount(rank, weights=counts, minlength=MINOR_RANK))
        is_drawn = (points_up_to_rank[rank] <= most_points) | (rank == rank.min(initial=MINOR_RANK))
        point = point[is_visible & is_drawn[run]]
        return MainRoads(offsets(counts[is_drawn]), lines.latitude[point], lines.longitude[point], rank[is_drawn])

    def _meeting(self, box: Box) -> Ints:
        past_west = self._east >= box.west
        short_of_east = self._west <= box.east
        meets_across = past_west & short_of_east if box.west <= box.east else past_west | short_of_east
        return np.flatnonzero(meets_across & (self._north >= box.south) & (self._south <= box.north))
