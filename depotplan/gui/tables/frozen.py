"""Keeps the first column in sight while a wide table scrolls sideways."""

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from depotplan.drawing.theme import theme_of
from depotplan.gui.tables.panel import TablePanel

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class FrozenNames(QWidget):
    """Lies over the left edge of the panel's headings, rows and totals."""

    def __init__(self, panel: TablePanel) -> None:
        super().__init__(panel)
        self._panel = panel
        self._grid = panel.grid
        for changed in (
            self._grid.horizontalScrollBar().valueChanged,
            self._grid.verticalScrollBar().valueChanged,
            panel.model.modelReset,
        ):
            changed.connect(self._follow)
        self._grid.installEventFilter(self)
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Resize:
            self._follow()
        return False

    def _follow(self) -> None:
        grid = self._grid
        self.setGeometry(grid.x(), grid.y(), grid.columnWidth(0), grid.height() + self._panel.totals.height())
        self.setVisible(grid.horizontalScrollBar().value() > 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        grid = self._grid
        model = self._panel.model
        theme = theme_of(self.palette())
        top = grid.viewport().y()
        width = self.width() - 12
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.window))
            painter.fillRect(self.width() - 1, 0, 1, self.height(), QColor(theme.line))
            painter.setPen(QColor(theme.text))
            painter.drawText(QRect(6, grid.height(), width, self.height() - grid.height()), _LEFT, "Total")
            painter.setClipRect(0, top, self.width(), grid.viewport().height())
            for row in range(max(0, grid.rowAt(0)), model.rowCount()):
                if (y := top + grid.rowViewportPosition(row)) > grid.height():
                    break
                name = self.fontMetrics().elidedText(model.index(row, 0).data(), Qt.TextElideMode.ElideRight, width)
                painter.drawText(QRect(6, y, width, grid.rowHeight(row)), _LEFT, name)
