"""Where the land is, by the country outlines in `resources/outlines.npz`. They count lakes as land."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.bundled import bundled


@dataclass(frozen=True, eq=False)
class Outlines:
    """Ring k is the points from `starts[k]` up to `starts[k + 1]`. One that crosses the date line runs on past it."""

    longitude: Floats
    latitude: Floats
    starts: Ints


@cache
def outlines(level: str) -> Outlines:
    """At the scale "110m", "50m" or "10m"."""
    with np.load(bundled("resources", "outlines.npz")) as file:
        steps = file[f"{level} steps"]
        lengths = file[f"{level} lengths"]
        step, origin = file[f"{level} grid"]
    longitude, latitude = np.cumsum(steps, axis=1) * step[:, None] + origin[:, None]
    return Outlines(longitude, latitude, np.concatenate([[0], np.cumsum(lengths)]))


def on_land(latitude: Floats, longitude: Floats) -> Flags:
    rings = outlines("10m")
    west, east, south, north = _bounds()
    inside = np.zeros(len(latitude), bool)
    for turn in (-360, 0, 360):
        x = longitude + turn
        is_near = (west <= x.max()) & (east >= x.min()) & (south <= latitude.max()) & (north >= latitude.min())
        for ring in np.flatnonzero(is_near):
            corners = slice(rings.starts[ring], rings.starts[ring + 1])
            inside |= _in_ring(x, latitude, rings.longitude[corners], rings.latitude[corners])
    return inside


@cache
def _bounds() -> tuple[Floats, ...]:
    rings = outlines("10m")
    axes = rings.longitude, rings.latitude
    return tuple(extreme.reduceat(axis, rings.starts[:-1]) for axis in axes for extreme in (np.minimum, np.maximum))


def _in_ring(x: Floats, y: Floats, ring_x: Floats, ring_y: Floats) -> Flags:
    """A point is inside if a line due east from it crosses the ring an odd number of times."""
    next_x = np.roll(ring_x, -1)
    next_y = np.roll(ring_y, -1)
    edges = np.flatnonzero((np.maximum(ring_y, next_y) >= y.min()) & (np.minimum(ring_y, next_y) <= y.max()))
    point, among = np.nonzero((ring_y[edges] > y[:, None]) != (next_y[edges] > y[:, None]))
    edge = edges[among]
    along = (y[point] - ring_y[edge]) / (next_y[edge] - ring_y[edge])
    crossing = ring_x[edge] + along * (next_x[edge] - ring_x[edge])
    return np.bincount(point[crossing > x[point]], minlength=len(x)) % 2 == 1
