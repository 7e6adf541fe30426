"""Mercator's projection, in degrees of longitude, with y growing southwards as it does on the screen."""

import math

import numpy as np

from depotplan.geography.distances import EARTH_RADIUS_KM
from depotplan.model.arrays import Floats

_FURTHEST_LATITUDE = 85.0


def y_of(latitude: Floats) -> Floats:
    return -np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -_FURTHEST_LATITUDE, _FURTHEST_LATITUDE)))))


def x_of(longitude: Floats) -> Floats:
    """Places on both sides of the date line stay together: the map is cut in the widest gap between them."""
    known = np.sort(longitude[~np.isnan(longitude)])
    if len(known) < 2:
        return longitude
    gaps = np.diff(known)
    # A network that spans the globe is easier to know with the usual cut.
    if gaps.max() <= 180:
        return longitude
    return np.where(longitude <= known[gaps.argmax()], longitude + 360, longitude)


def point_at(x: float, y: float) -> tuple[float, float]:
    """The latitude and the longitude."""
    return math.degrees(math.atan(math.sinh(math.radians(-y)))), (x + 180) % 360 - 180


def km_per_unit(y: float) -> float:
    """The ground that one unit of x or y covers at this height of the map."""
    return math.radians(EARTH_RADIUS_KM) / math.cosh(math.radians(y))
