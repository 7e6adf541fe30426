"""Country outlines from `resources/outlines.npz`, at the detail that a view needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from PySide6.QtCore import QRectF

from depotplan.drawing.map.camera import Transform
from depotplan.drawing.map.projection import y_of
from depotplan.geography.land import outlines
from depotplan.model.arrays import Floats, Ints

# Each level of detail, with the most pixels to a degree at which it still looks smooth.
_LEVELS = (("110m", 6.0), ("50m", 30.0), ("10m", np.inf))
_SMALLEST_ISLAND = 1.5


@dataclass(frozen=True, eq=False)
class _Rings:
    x: Floats
    y: Floats
    starts: Ints
    bounds: Floats
    """Rows of left, top, right and bottom."""


@cache
def _rings(level: str) -> _Rings:
    rings = outlines(level)
    x = rings.longitude
    y = y_of(rings.latitude)
    starts = rings.starts
    bounds = [extreme.reduceat(values, starts[:-1]) for extreme in (np.minimum, np.maximum) for values in (x, y)]
    return _Rings(x, y, starts, np.array(bounds))


def land_in_view(transform: Transform, area: QRectF) -> Iterator[Floats]:
    """Each piece of a country that shows in `area`, as rows of x and y in pixels."""
    rings = _rings(next(level for level, most in _LEVELS if transform.x_scale <= most))
    area = area.adjusted(-4, -4, 4, 4)
    for turn in (-360, 0, 360):
        left, top = transform.to_pixels(rings.bounds[0] + turn, rings.bounds[1])
        right, bottom = transform.to_pixels(rings.bounds[2] + turn, rings.bounds[3])
        seen = (right > area.left()) & (left < area.right()) & (bottom > area.top()) & (top < area.bottom())
        for ring in np.flatnonzero(seen & (np.maximum(right - left, bottom - top) > _SMALLEST_ISLAND)):
            points = slice(rings.starts[ring], rings.starts[ring + 1])
            outline = _thinned(*transform.to_pixels(rings.x[points] + turn, rings.y[points]), area)
            if len(outline) > 3:
                yield outline


def _thinned(x: Floats, y: Floats, area: QRectF) -> Floats:
    """Drops the points that cannot be seen: those in the same pixel as the last, and runs beyond one edge or corner."""
    region = 1 * (x < area.left()) + 2 * (x > area.right()) + 4 * (y < area.top()) + 8 * (y > area.bottom())
    crosses = region[1:] != region[:-1]
    moves = (np.diff(np.floor(x)) != 0) | (np.diff(np.floor(y)) != 0)
    kept = np.ones(len(x), bool)
    kept[1:-1] = crosses[:-1] | crosses[1:] | (moves[:-1] & (region[1:-1] == 0))
    return np.column_stack([x[kept], y[kept]])
