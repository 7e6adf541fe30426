"""Distances that have been measured on road maps. A project keeps them, and so opens without the map.

A point is one complex number, latitude + longitude × i, so that points can be sorted and searched as one array.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from depotplan.model.arrays import Flags, Floats

Points = NDArray[np.complex128]


def as_points(latitude: ArrayLike, longitude: ArrayLike) -> Points:
    return np.atleast_1d(np.asarray(latitude) + 1j * np.asarray(longitude))


class Search(NamedTuple):
    """The routes from one point on one map, or `inward` to it."""

    road_map: str
    point: complex
    inward: bool


@dataclass(frozen=True, eq=False)
class Reach:
    """What a search found. `points` are sorted and not empty, and `km` is NaN where either end is not on a road."""

    points: Points
    km: Floats

    def look_up(self, points: Points) -> tuple[Floats, Flags]:
        """The km for each point, and whether it was measured at all."""
        at = np.minimum(np.searchsorted(self.points, points), len(self.points) - 1)
        is_known = self.points[at] == points
        return np.where(is_known, self.km[at], np.nan), is_known


@dataclass(frozen=True, eq=False)
class RoadDistances:
    """It only ever grows. `remarks` say, by map and point, what is amiss with the way that a place joins the roads."""

    reaches: dict[Search, Reach] = field(default_factory=dict)
    remarks: dict[tuple[str, complex], str] = field(default_factory=dict)
