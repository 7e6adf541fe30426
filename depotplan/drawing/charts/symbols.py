"""The shapes that stand for places, flows and bars. Each meaning has a shape, so that none rests on colour alone."""

import math
from enum import IntEnum, auto

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from depotplan.drawing.theme import Theme


class Symbol(IntEnum):
    """In the order of painting: a later one lies on top."""

    NONE = 0
    RING = auto()
    CROSS = auto()
    DOT = auto()
    RINGED_DOT = auto()
    TRIANGLE = auto()
    EMPTY_DIAMOND = auto()
    EMPTY_SQUARE = auto()
    DIAMOND = auto()
    SQUARE = auto()
    STAR = auto()
    LINE = auto()
    DASHES = auto()
    SWATCH = auto()


def _corners(*radii: float) -> QPolygonF:
    """A shape whose corners go evenly round the centre, starting at the top."""
    turns = [2 * math.pi * corner / len(radii) for corner in range(len(radii))]
    return QPolygonF([QPointF(r * math.sin(turn), -r * math.cos(turn)) for r, turn in zip(radii, turns, strict=True)])


def paint_symbol(painter: QPainter, symbol: Symbol, at: QPointF, radius: float, colour: QColor, theme: Theme) -> None:
    fill = colour
    edge = QColor(theme.base)
    width = 0.8 if radius > 2.5 else 0
    if symbol in (Symbol.RING, Symbol.EMPTY_SQUARE, Symbol.EMPTY_DIAMOND):
        fill = QColor(theme.base)
        edge = colour
        width = min(1.6, radius / 3)
    elif symbol in (Symbol.RINGED_DOT, Symbol.SQUARE, Symbol.DIAMOND, Symbol.STAR) and radius > 1.7:
        edge = QColor(theme.text)
        width = min(1.4, radius / 3.5)
    painter.setBrush(fill)
    painter.setPen(QPen(edge, width) if width else QPen(Qt.PenStyle.NoPen))
    box = QRectF(at.x() - radius, at.y() - radius, 2 * radius, 2 * radius)
    match symbol:
        case Symbol.DOT | Symbol.RINGED_DOT | Symbol.RING:
            painter.drawEllipse(box)
        case Symbol.SQUARE | Symbol.EMPTY_SQUARE | Symbol.SWATCH:
            painter.drawRoundedRect(box, radius / 4, radius / 4)
        case Symbol.DIAMOND | Symbol.EMPTY_DIAMOND:
            painter.drawPolygon(_corners(*[1.3 * radius] * 4).translated(at))
        case Symbol.TRIANGLE:
            painter.drawPolygon(_corners(*[1.45 * radius] * 3).translated(at))
        case Symbol.STAR:
            painter.drawPolygon(_corners(*[1.45 * radius, 0.65 * radius] * 5).translated(at))
        case Symbol.CROSS:
            painter.setPen(QPen(colour, max(1, radius / 3)))
            inner = box.adjusted(radius / 3, radius / 3, -radius / 3, -radius / 3)
            painter.drawLine(inner.topLeft(), inner.bottomRight())
            painter.drawLine(inner.topRight(), inner.bottomLeft())
        case Symbol.LINE | Symbol.DASHES:
            painter.setPen(line_pen(colour, 1.6 if symbol is Symbol.DASHES else 2.5, dashed=symbol is Symbol.DASHES))
            painter.drawLine(at - QPointF(1.5 * radius, 0), at + QPointF(1.5 * radius, 0))


def line_pen(colour: QColor, width: float, *, dashed: bool = False) -> QPen:
    pen = QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)
    if dashed:
        # A pattern is measured in pen widths.
        pen.setDashPattern([1 + 3 / width, 0.3 + 2.5 / width])
    return pen


def faded(colour: QColor | str, opacity: float) -> QColor:
    paler = QColor(colour)
    paler.setAlphaF(opacity)
    return paler
