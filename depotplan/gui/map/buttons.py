"""The small square buttons that lie over the map. They paint their own signs, which no font need have."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton

from depotplan.drawing.theme import theme_of

Sign = Sequence[Sequence[tuple[float, float]]]
"""Strokes through points, in pixels from the middle of the button."""

PLUS: Sign = (((-5, 0), (5, 0)), ((0, -5), (0, 5)))
MINUS: Sign = (((-5, 0), (5, 0)),)
CORNERS: Sign = tuple(((6 * x, 2 * y), (6 * x, 6 * y), (2 * x, 6 * y)) for x in (-1, 1) for y in (-1, 1))
BRANCHES: Sign = (((-6, 0), (6, 0)), ((6, -5), (2, -5), (-3, 0), (2, 5), (6, 5)))
DOWN_TO_TRAY: Sign = (((0, -6), (0, 2)), ((-3, -1), (0, 2), (3, -1)), ((-6, 3), (-6, 6), (6, 6), (6, 3)))
LIST: Sign = tuple(stroke for y in (-5, 0, 5) for stroke in (((-6, y), (-5, y)), ((-1, y), (6, y))))
_SIZE = 28


class MapButton(QAbstractButton):
    def __init__(self, sign: Sign, name: str, key: str = "") -> None:
        super().__init__()
        self._sign = sign
        self.setAccessibleName(name)
        self.setToolTip(f"{name} ({key})" if key else name)
        self.setFixedSize(_SIZE, _SIZE)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.ArrowCursor)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self.palette())
        box = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.accent if self.hasFocus() or self.isChecked() else theme.line))
            painter.setBrush(QColor(theme.selection if self.underMouse() or self.isChecked() else theme.base))
            painter.drawRoundedRect(box, 4, 4)
            pen = QPen(QColor(theme.text), 1.5, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)
            pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
            painter.setPen(pen)
            for stroke in self._sign:
                painter.drawPolyline([box.center() + QPointF(*point) for point in stroke])
