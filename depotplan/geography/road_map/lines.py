"""Many polylines in a few arrays, and their geometry. Over one segment of a road the earth counts as flat."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.progress import Progress

EARTH_RADIUS_KM = 6371.0088
KM_IN_DEGREE = EARTH_RADIUS_KM * np.pi / 180

_BATCH = 50_000


@dataclass(frozen=True)
class Lines:
    """Line `n` has the points `first[n]` to `first[n + 1] - 1`, which are at least two.

    `odometer` is the km driven to each point, through all the lines in turn. It is measured before any point is
    dropped, so that thinning a line does not shorten it.
    """

    first: Ints
    latitude: Floats
    longitude: Floats
    odometer: Floats

    def __len__(self) -> int:
        return len(self.first) - 1

    @cached_property
    def km(self) -> Floats:
        return self.odometer[self.first[1:] - 1] - self.odometer[self.first[:-1]]

    def keeping(self, is_kept: Flags) -> "Lines":
        """With only some of the points, which must include the ends."""
        kept = np.flatnonzero(is_kept)
        return Lines(np.searchsorted(kept, self.first), self.latitude[kept], self.longitude[kept], self.odometer[kept])

    def point_at(self, line: Ints, km: Floats) -> tuple[Floats, Floats]:
        """The latitude and longitude that far along each of these lines."""
        reading = self.odometer[self.first[line]] + km
        before = np.searchsorted(self.odometer, reading) - 1
        before = np.clip(before, self.first[line], self.first[line + 1] - 2)
        share = _share(reading - self.odometer[before], self.odometer[before + 1] - self.odometer[before])
        latitude = self.latitude[before] + share * (self.latitude[before + 1] - self.latitude[before])
        longitude = self.longitude[before] + share * _east_of(self.longitude[before], self.longitude[before + 1])
        return latitude, longitude

    def nearest_between(self, start: Ints, end: Ints, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
        """How far each place is from the straight segment between two points, in km, and at what share of it."""
        east_scale = np.cos(np.radians(latitude))
        place_north = latitude - self.latitude[start]
        place_east = _east_of(self.longitude[start], longitude) * east_scale
        north = self.latitude[end] - self.latitude[start]
        east = _east_of(self.longitude[start], self.longitude[end]) * east_scale
        share = _share(place_north * north + place_east * east, north**2 + east**2)
        degrees = np.sqrt((place_north - share * north) ** 2 + (place_east - share * east) ** 2)
        return degrees * KM_IN_DEGREE, share


def batches(count: int, progress: Progress, size: int = _BATCH) -> Iterator[slice]:
    """Working a batch at a time bounds the memory, and the wait after Cancel."""
    for start in range(0, count, size):
        progress.check()
        yield slice(start, min(start + size, count))


def offsets(counts: Ints) -> Ints:
    """Where each of these runs begins when they are laid end to end, and where the last one stops."""
    return np.concatenate([[0], np.cumsum(counts)])


def runs(counts: Ints) -> tuple[Ints, Ints]:
    """For runs of these lengths laid end to end: the run that each item is in, and its position there."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - offsets(counts)[run]


def smallest_in_groups(group: Ints, values: Floats) -> Ints:
    """The position of the first smallest value in each group. `group` is sorted and not negative."""
    begins = np.diff(group, prepend=-1) != 0
    smallest = np.minimum.reduceat(values, np.flatnonzero(begins))
    ties = np.flatnonzero(values == smallest[np.cumsum(begins) - 1])
    return ties[np.diff(group[ties], prepend=-1) != 0]


def odometer_of(first: Ints, latitude: Floats, longitude: Floats, progress: Progress) -> Floats:
    """It stands still between one line and the next, and beside a point with no coordinates."""
    step = np.zeros(len(latitude))
    for before in batches(len(latitude) - 1, progress):
        after = slice(before.start + 1, before.stop + 1)
        east_scale = np.cos(np.radians((latitude[before] + latitude[after]) / 2))
        east = _east_of(longitude[before], longitude[after]) * east_scale
        step[after] = np.nan_to_num(np.hypot(latitude[after] - latitude[before], east)) * KM_IN_DEGREE
    step[first[first < len(step)]] = 0
    return np.cumsum(step, out=step)


def significance(lines: Lines, least_km: float, progress: Progress) -> Floats:
    """For each point, the greatest tolerance in km at which the Douglas–Peucker algorithm keeps it.

    That is infinite for the ends of a line, and given as 0 wherever it is below `least_km`.
    """
    result = np.zeros(len(lines.latitude))
    result[lines.first[:-1]] = np.inf
    result[lines.first[1:] - 1] = np.inf
    # Batches of about equal numbers of points, however long the lines are.
    cuts = np.unique(np.searchsorted(lines.first, np.arange(0, len(result), _BATCH)))
    for first_line, stop_line in pairwise([*cuts, len(lines)]):
        start = lines.first[first_line:stop_line]
        end = lines.first[first_line + 1 : stop_line + 1] - 1
        while len(start):
            progress.check()
            start, end = _split_spans(lines, start, end, least_km, result)
    return result


def _split_spans(lines: Lines, start: Ints, end: Ints, least_km: float, result: Floats) -> tuple[Ints, Ints]:
    """Notes the point of each span that is furthest from its chord, and returns the spans on either side of it."""
    span, position = runs(end - start - 1)
    point = start[span] + 1 + position
    distance, _ = lines.nearest_between(start[span], end[span], lines.latitude[point], lines.longitude[point])
    furthest = smallest_in_groups(span, -distance)
    furthest = furthest[distance[furthest] >= least_km]
    start = start[span[furthest]]
    end = end[span[furthest]]
    middle = point[furthest]
    # A point is kept only while the ends of its span are.
    result[middle] = np.minimum(distance[furthest], np.minimum(result[start], result[end]))
    return np.concatenate([start, middle]), np.concatenate([middle, end])


def _east_of(longitude: Floats, other: Floats) -> Floats:
    """In degrees, the short way round."""
    difference = other - longitude
    return difference - 360 * np.round(difference / 360)


def _share(part: Floats, whole: Floats) -> Floats:
    return np.clip(np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0), 0, 1)
