"""A curve on which the pointer or the arrow keys pick a point."""

from PySide6.QtCore import QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from depotplan.drawing.charts.curve import Axis, CurvePicture
from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.theme import theme_of

_MARGIN = 12


class CurveChart(QWidget):
    selection_changed = Signal()

    def __init__(self, across: Axis, up: Axis) -> None:
        super().__init__()
        self._across = across
        self._up = up
        self._last = len(across.values) - 1
        self.selected = self._last
        """Never the first point, which is zero."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(f"{up.title} against {across.title}")
        self.setMinimumSize(320, 150)

    def position_of(self, point: int) -> QPoint:
        return self._picture().points[point].toPoint()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme_of(self.palette()).base))
            self._picture().paint(painter, self.selected)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        gaps = [abs(point.x() - event.position().x()) for point in self._picture().points]
        self._select(gaps.index(min(gaps)))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        match event.key():
            case Qt.Key.Key_Left:
                self._select(self.selected - 1)
            case Qt.Key.Key_Right:
                self._select(self.selected + 1)
            case Qt.Key.Key_Home:
                self._select(1)
            case Qt.Key.Key_End:
                self._select(self._last)
            case _:
                super().keyPressEvent(event)

    def _select(self, point: int) -> None:
        self.selected = min(max(point, 1), self._last)
        self.update()
        self.selection_changed.emit()

    def _picture(self) -> CurvePicture:
        box = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        return CurvePicture(self._across, self._up, box, Lettering(self.font()), theme_of(self.palette()))
