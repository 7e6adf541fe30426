"""Lays out and paints a line through points that start at zero and rise to a plateau."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from depotplan.drawing.charts.bars import round_step
from depotplan.drawing.charts.lettering import CENTRE, RIGHT, Lettering
from depotplan.drawing.charts.symbols import Symbol, line_pen, paint_symbol
from depotplan.drawing.theme import Theme

_GAP = 8
_BEYOND_THE_END = 1.15


@dataclass(frozen=True)
class Axis:
    """`values` has one for each point, and the last is the largest."""

    title: str
    values: Sequence[float]
    describe: Callable[[float], str]

    @property
    def reach(self) -> float:
        return _BEYOND_THE_END * self.values[-1] or 1

    def ticks(self) -> list[float]:
        step = round_step(self.reach / 3)
        return [step * at for at in range(math.floor(self.reach / step) + 1)]


class CurvePicture:
    def __init__(self, across: Axis, up: Axis, box: QRectF, lettering: Lettering, theme: Theme) -> None:
        self._across = across
        self._up = up
        self._box = box
        self._letters = lettering
        self._theme = theme
        left = max(lettering.width(up.describe(tick)) for tick in up.ticks()) + _GAP
        right = lettering.width(across.describe(across.ticks()[-1])) / 2
        self._plot = box.adjusted(left, 1.8 * lettering.height, -right, -2.8 * lettering.height)
        self.points = [self._pixel(x, y) for x, y in zip(across.values, up.values, strict=True)]

    def paint(self, painter: QPainter, marked: int) -> None:
        self._paint_axes(painter)
        theme = self._theme
        plateau = QPointF(self._plot.right(), self.points[-1].y())
        painter.setPen(line_pen(QColor(theme.accent), 2.2))
        painter.drawPolyline(QPolygonF([*self.points, plateau]))
        point = self.points[marked]
        painter.setPen(line_pen(QColor(theme.muted), 1, dashed=True))
        painter.drawLine(point, QPointF(point.x(), self._plot.bottom()))
        painter.drawLine(point, QPointF(self._plot.left(), point.y()))
        paint_symbol(painter, Symbol.RINGED_DOT, point, 5, QColor(theme.accent), theme)

    def _pixel(self, x: float, y: float) -> QPointF:
        plot = self._plot
        return plot.bottomLeft() + QPointF(plot.width() * x / self._across.reach, -plot.height() * y / self._up.reach)

    def _paint_axes(self, painter: QPainter) -> None:
        plot = self._plot
        letters = self._letters
        theme = self._theme
        for tick in self._up.ticks():
            y = self._pixel(0, tick).y()
            painter.setPen(QPen(QColor(theme.line), 1))
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            letters.write(painter, plot.left() - _GAP, y, self._up.describe(tick), theme.muted, RIGHT)
        below = plot.bottom() + 0.9 * letters.height
        for tick in self._across.ticks():
            letters.write(painter, self._pixel(tick, 0).x(), below, self._across.describe(tick), theme.muted, CENTRE)
        bold = letters.varied(bold=True)
        bold.write(painter, self._box.left(), self._box.top() + letters.height / 2, self._up.title, theme.text)
        bold.write(painter, plot.center().x(), below + 1.3 * letters.height, self._across.title, theme.text, CENTRE)
