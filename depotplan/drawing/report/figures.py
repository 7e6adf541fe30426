"""Maps and charts on the page."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from depotplan.drawing.charts.bar_painting import BarPicture
from depotplan.drawing.charts.bars import Bars
from depotplan.drawing.charts.periods import PeriodsPicture
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.painting import paint_frame
from depotplan.drawing.map.scene import Scene
from depotplan.drawing.report.document import Document
from depotplan.drawing.theme import LIGHT
from depotplan.results.table import Table

LEAST_MAP_HEIGHT = 430
_TALLEST_MAP = 800
PERIODS_HEIGHT = 220


def add_map(document: Document, scene: Scene, most: float = _TALLEST_MAP) -> None:
    """Fills the rest of the page, as far as the scene can use it."""
    layout = scene.layout
    if layout.is_diagram:
        useful = 110 + 36 / min(layout.row_pitch, layout.facility_pitch)
    else:
        useful = max(LEAST_MAP_HEIGHT, 60 + document.width / layout.aspect)
    document.need(min(useful, LEAST_MAP_HEIGHT))
    box = document.take(min(useful, most, document.room))
    frame = Frame(scene, Camera(), box.size(), document.small)

    def paint(painter: QPainter) -> None:
        painter.save()
        painter.translate(box.topLeft())
        paint_frame(painter, frame)
        painter.restore()
        painter.setPen(QPen(QColor(LIGHT.line), 0.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)

    document.add(paint)
    document.gap(8)


def add_periods(document: Document, table: Table, title: str) -> None:
    document.add(PeriodsPicture(table, title, document.take(PERIODS_HEIGHT), document.small, LIGHT).paint)
    document.gap(10)


def add_bars(document: Document, bars: Bars) -> None:
    height = BarPicture(bars, QRectF(0, 0, document.width, 1), document.small, LIGHT).natural_height
    picture = BarPicture(bars, document.take(min(height, document.page_height)), document.small, LIGHT)
    document.add(picture.paint)
    document.gap(10)
