"""Shades the ground around some places."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from depotplan.drawing.charts.symbols import faded, line_pen
from depotplan.drawing.map.layout import Layout
from depotplan.drawing.theme import Theme
from depotplan.model.arrays import Floats, Ints

_SHARE_OF_GAP = 0.8
_OPACITY = 0.22
_OPACITY_ON_TOP = 0.4
_CROWD = 2000
_MOST_OUTLINED = 120
"""Merging discs into one outline is slow, and a larger area shows well enough without."""
_SHARE_OF_SPACING = 0.7
_LEAST_SHARE_OF_MAP = 0.012


@dataclass(frozen=True, eq=False)
class Area:
    """A disc around each of its points. An outline round them all would take in places that do not belong."""

    points: Ints
    radii: Floats
    """In the layout's units."""
    colour: int
    on_top: bool
    """Where towns hide the ground, the area is a shadow that lies over them."""

    @classmethod
    def around(cls, layout: Layout, points: Ints, first_town: int, colour: int, theme: Theme) -> "Area":
        """The discs are about wide enough for those of neighbouring towns to merge, but take in no other town."""
        span = math.sqrt(layout.bounds.width() * layout.bounds.height())
        radius = span * max(_SHARE_OF_SPACING / math.sqrt(max(100, len(layout.x))), _LEAST_SHARE_OF_MAP)
        points = points[~np.isnan(layout.x[points])]
        # Where towns crowd, one disc stands for all those that it would hardly differ from.
        cells = np.rint(np.column_stack([layout.x[points], layout.y[points]]) * 2 / radius)
        shown = points[np.unique(cells, axis=0, return_index=True)[1]]
        others = np.setdiff1d(np.arange(first_town, len(layout.x)), points)
        radii = np.minimum(radius, _SHARE_OF_GAP * _gaps(layout, shown, others))
        is_crowded = len(layout.x) >= _CROWD
        return cls(shown, radii, QColor(theme.text).rgb() if is_crowded else colour, is_crowded)

    def paint(self, painter: QPainter, x: Floats, y: Floats, scale: float) -> None:
        """`x` and `y` are the pixels of all the layout's points."""
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        for point, radius in zip(self.points.tolist(), (self.radii * scale).tolist(), strict=True):
            path.addEllipse(QPointF(x[point], y[point]), radius, radius)
        painter.fillPath(path, faded(QColor(self.colour), _OPACITY_ON_TOP if self.on_top else _OPACITY))
        if len(self.points) <= _MOST_OUTLINED:
            painter.strokePath(path.simplified(), line_pen(QColor(self.colour).darker(130), 1.2))


def _gaps(layout: Layout, points: Ints, others: Ints) -> Floats:
    """From each point to the nearest of the others, leaving out those on the same spot, such as a depot's own town."""
    from scipy.spatial import KDTree

    spots = layout.x + 1j * layout.y
    elsewhere = spots[others]
    elsewhere = elsewhere[~np.isnan(elsewhere) & ~np.isin(elsewhere, spots[points])]
    finder = KDTree(np.column_stack([elsewhere.real, elsewhere.imag]))
    return np.asarray(finder.query(np.column_stack([layout.x[points], layout.y[points]]))[0], float)
