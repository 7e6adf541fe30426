"""Shades the ground around some places."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from depotplan.drawing.charts.symbols import faded
from depotplan.drawing.map.layout import Layout
from depotplan.model.arrays import Floats, Ints

OPACITY = 0.24
_SHARE_OF_SPACING = 0.6
_LEAST_SHARE_OF_MAP = 0.012


@dataclass(frozen=True, eq=False)
class Area:
    """A disc around each of its points. An outline round them all would take in places that do not belong."""

    points: Ints
    radius: float
    """In the layout's units."""
    colour: int

    @classmethod
    def around(cls, layout: Layout, points: Ints, colour: int) -> "Area":
        """The discs are about wide enough for those of neighbouring towns to merge."""
        span = math.sqrt(layout.bounds.width() * layout.bounds.height())
        radius = span * max(_SHARE_OF_SPACING / math.sqrt(max(100, len(layout.x))), _LEAST_SHARE_OF_MAP)
        points = points[~np.isnan(layout.x[points])]
        # Where towns crowd, one disc stands for all those that it would hardly differ from.
        cells = np.rint(np.column_stack([layout.x[points], layout.y[points]]) * 2 / radius)
        return cls(points[np.unique(cells, axis=0, return_index=True)[1]], radius, colour)

    def paint(self, painter: QPainter, x: Floats, y: Floats, scale: float) -> None:
        """`x` and `y` are the pixels of all the layout's points."""
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        radius = self.radius * scale
        for point in self.points.tolist():
            path.addEllipse(QPointF(x[point], y[point]), radius, radius)
        painter.fillPath(path, faded(QColor(self.colour), OPACITY))
