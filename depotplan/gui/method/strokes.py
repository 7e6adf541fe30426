"""How each kind of arc is drawn, in the tree and in its legend."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from depotplan.drawing.charts.lettering import CENTRE, Lettering
from depotplan.drawing.theme import Theme, theme_of
from depotplan.planning.method.scene import ArcView, Part, Standing

_SAMPLE_LENGTH = 30
_GAP = 16


class Stroke(NamedTuple):
    """A `struck` arc has a cross on it, so that it can be told apart without colour."""

    colour: str
    width: float
    style: Qt.PenStyle = Qt.PenStyle.SolidLine
    struck: bool = False


def stroke_of(arc: ArcView, theme: Theme) -> Stroke:
    return _stroke(theme, arc.part, arc.standing, arc.is_artificial)


def _stroke(
    theme: Theme, part: Part = Part.NONE, standing: Standing = Standing.IN_TREE, is_artificial: bool = False
) -> Stroke:
    style = Qt.PenStyle.DotLine if is_artificial else Qt.PenStyle.SolidLine
    style = Qt.PenStyle.DashLine if standing is Standing.AT_UPPER else style
    if part is Part.NONE:
        return Stroke(theme.text if style is Qt.PenStyle.SolidLine else theme.muted, 1.3, style)
    if part is Part.ON_CYCLE:
        return Stroke(theme.accent, 2.4, style)
    colour = theme.good if part in (Part.ENTERS, Part.CHANGES_BOUND) else theme.bad
    return Stroke(colour, 3.0 if colour == theme.good else 2.4, style, part in (Part.LEAVES, Part.CHANGES_BOUND))


def paint_arrow(painter: QPainter, points: list[QPointF], stroke: Stroke) -> None:
    """Through the points, with a head at the last."""
    shaft = [point for point in points if QLineF(point, points[-1]).length() > _head_length(stroke)] or points[:1]
    paint_line(painter, [*shaft, paint_head(painter, shaft[-1], points[-1], stroke)], stroke)


def paint_line(painter: QPainter, points: list[QPointF], stroke: Stroke) -> None:
    cap = Qt.PenCapStyle.FlatCap
    join = Qt.PenJoinStyle.RoundJoin
    painter.setPen(QPen(QColor(stroke.colour), stroke.width, stroke.style, cap, join))
    painter.drawPolyline(QPolygonF(points))


def paint_head(painter: QPainter, behind: QPointF, tip: QPointF, stroke: Stroke) -> QPointF:
    """Returns the middle of its base."""
    back = QLineF(tip, behind)
    back.setLength(_head_length(stroke))
    across = QPointF(back.dy(), -back.dx()) * 0.55
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(stroke.colour))
    painter.drawPolygon(QPolygonF([tip, back.p2() + across, back.p2() - across]))
    return back.p2()


def _head_length(stroke: Stroke) -> float:
    return 5 + 1.6 * stroke.width


def paint_cross(painter: QPainter, middle: QPointF, theme: Theme) -> None:
    for colour, width in ((theme.base, 5.0), (theme.bad, 2.2)):
        painter.setPen(QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
        for corner in (QPointF(4.5, 4.5), QPointF(4.5, -4.5)):
            painter.drawLine(middle - corner, middle + corner)


class Legend(QWidget):
    def sizeHint(self) -> QSize:
        lettering = Lettering(self.font())
        widths = [lettering.width(name) + _SAMPLE_LENGTH + 1.3 * _GAP for name in self._entries()]
        return QSize(int(sum(widths)) + _GAP, int(1.8 * lettering.height))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self.palette())
        lettering = Lettering(self.font())
        left = 10.0
        middle = self.height() / 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme.base))
            for name, stroke in self._entries().items():
                paint_arrow(painter, [QPointF(left, middle), QPointF(left + _SAMPLE_LENGTH, middle)], stroke)
                if stroke.struck:
                    paint_cross(painter, QPointF(left + 0.35 * _SAMPLE_LENGTH, middle), theme)
                left += _SAMPLE_LENGTH + 0.3 * _GAP + lettering.width(name) / 2
                lettering.write(painter, left, middle, name, theme.muted, CENTRE)
                left += lettering.width(name) / 2 + _GAP

    def _entries(self) -> dict[str, Stroke]:
        theme = theme_of(self.palette())
        return {
            "tree": _stroke(theme),
            "artificial": _stroke(theme, is_artificial=True),
            "at upper bound": _stroke(theme, standing=Standing.AT_UPPER),
            "enters": _stroke(theme, Part.ENTERS),
            "cycle": _stroke(theme, Part.ON_CYCLE),
            "leaves": _stroke(theme, Part.LEAVES),
        }
