"""A bar chart that answers to the pointer and the keyboard."""

import math

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from depotplan.drawing.charts.bar_painting import BarPicture
from depotplan.drawing.charts.bars import Bars
from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.charts.symbols import faded
from depotplan.drawing.theme import theme_of
from depotplan.gui.plain import tooltip

_MARGIN = 10
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


class BarChart(QWidget):
    bar_clicked = Signal(int)
    """A click, or Enter."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.bars = Bars(())
        self.selected: int | None = None
        self._hovered: int | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Bar chart")

    def set_bars(self, bars: Bars | None) -> None:
        self.bars = bars or Bars(())
        self._hovered = None
        if self.bars.title:
            self.setAccessibleName(self.bars.title)
        self.select(self.selected)
        self.updateGeometry()

    def select(self, index: int | None) -> None:
        """Emits nothing."""
        count = len(self.bars.bars)
        self.selected = index if index is not None and 0 <= index < count else None
        told = range(count) if self.selected is None else [self.selected]
        self.setAccessibleDescription(". ".join(", ".join(self.bars.details(each)) for each in told))
        self.update()

    def position_of(self, index: int) -> QPoint:
        return self._picture().slots[index].center().toPoint()

    def sizeHint(self) -> QSize:
        return QSize(480, math.ceil(self._picture().natural_height) + 2 * _MARGIN)

    def minimumSizeHint(self) -> QSize:
        return QSize(240, math.ceil(self._picture().least_height) + 2 * _MARGIN)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self.palette())
        picture = self._picture()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme.base))
            if not self.bars.bars:
                return
            wider = 0 if self.bars.upright else _MARGIN / 2
            for index, opacity in ((self._hovered, 0.4), (self.selected, 0.8)):
                if index is not None:
                    painter.fillRect(
                        picture.slots[index].adjusted(-wider, 0, wider, 0), faded(theme.selection, opacity)
                    )
            picture.paint(painter)
            if self.hasFocus():
                painter.setPen(QColor(theme.accent))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (index := self._bar_at(event.position())) != self._hovered:
            self._hovered = index
            self._tell(index, event.position().toPoint())
            self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton and (index := self._bar_at(event.position())) is not None:
            self.select(index)
            self.bar_clicked.emit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _STEPS and self.bars.bars:
            index = 0 if self.selected is None else self.selected + _STEPS[Qt.Key(event.key())]
            index = min(max(index, 0), len(self.bars.bars) - 1)
            self.select(index)
            self._tell(index, self.position_of(index))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.selected is not None:
            self.bar_clicked.emit(self.selected)
        else:
            super().keyPressEvent(event)

    def _tell(self, index: int | None, at: QPoint) -> None:
        text = "" if index is None else tooltip("\n".join(self.bars.details(index)))
        QToolTip.showText(self.mapToGlobal(at), text, self)

    def _picture(self) -> BarPicture:
        box = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        return BarPicture(self.bars, box, Lettering(self.font()), theme_of(self.palette()))

    def _bar_at(self, position: QPointF) -> int | None:
        return next((index for index, slot in enumerate(self._picture().slots) if slot.contains(position)), None)
