"""Points as vectors of length 1 from the Earth's centre, which need no care at the date line or the poles."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from depotplan.geography.distances import EARTH_RADIUS_KM
from depotplan.model.arrays import Floats


def vectors(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """With x, y and z along the last axis."""
    north = np.radians(latitude)
    east = np.radians(longitude)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def degrees(vector: Floats) -> tuple[float, float]:
    """The latitude and longitude of one vector of any length."""
    x, y, z = vector
    return float(np.degrees(np.arctan2(z, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x)))


def km_apart(start: Floats, end: Floats) -> Floats:
    return EARTH_RADIUS_KM * np.arccos(np.clip(np.einsum("...i,...i", start, end), -1, 1))


class NearestPoints:
    def __init__(self, points: Floats) -> None:
        # Imported here because most workbooks never need SciPy.
        from scipy.spatial import KDTree

        self._tree = KDTree(points)

    def to(self, points: Floats, count: int) -> tuple[Floats, Any]:
        """The km to the nearest few and their positions, nearest first along the last axis."""
        chord, positions = self._tree.query(points, k=range(1, min(count, self._tree.n) + 1))
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1)), positions
