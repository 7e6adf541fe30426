"""The chart of demand, supply and stock through the periods. The table beneath it has the same figures."""

from PySide6.QtCore import QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.charts.periods import PeriodsPicture
from depotplan.drawing.charts.symbols import faded
from depotplan.drawing.theme import theme_of
from depotplan.model.columns import EACH
from depotplan.results.table import Table

_MARGIN = 10


class PeriodsChart(QWidget):
    period_clicked = Signal(int)
    """`EACH` for a click on the one that is marked already."""

    def __init__(self) -> None:
        super().__init__()
        self._table: Table | None = None
        self._title = ""
        self._marked = EACH
        self.setAccessibleName("Demand, supply and stock by period")

    def show_periods(self, table: Table, title: str, marked: int) -> None:
        self._table = table
        self._title = title
        self._marked = marked
        self.update()

    def position_of(self, period: int) -> QPoint:
        assert self._table, "nothing is shown"
        return self._picture(self._table).slots[period].center().toPoint()

    def minimumSizeHint(self) -> QSize:
        return QSize(240, 7 * self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self.palette())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme.base))
            if self._table:
                picture = self._picture(self._table)
                if self._marked != EACH:
                    painter.fillRect(picture.slots[self._marked], faded(theme.selection, 0.8))
                picture.paint(painter)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._table and event.button() is Qt.MouseButton.LeftButton:
            for period, slot in enumerate(self._picture(self._table).slots):
                if slot.contains(event.position()):
                    self.period_clicked.emit(EACH if period == self._marked else period)
                    return

    def _picture(self, table: Table) -> PeriodsPicture:
        box = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        return PeriodsPicture(table, self._title, box, Lettering(self.font()), theme_of(self.palette()))
