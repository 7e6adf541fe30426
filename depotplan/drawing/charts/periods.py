"""Paints demand, new supply and stock from period to period, for the window and for the report."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from depotplan.drawing.charts.bars import round_step
from depotplan.drawing.charts.legend import Key, Legend
from depotplan.drawing.charts.lettering import CENTRE, RIGHT, Lettering
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.theme import Theme
from depotplan.model.arrays import Floats
from depotplan.model.wording import number
from depotplan.results.company_tables import NEW_SUPPLY, STOCK_AT_END
from depotplan.results.table import Table

_GAP = 8
_THICKEST = 56


class PeriodsPicture:
    """Demand is drawn as bars, and supply and stock as lines. `slots` holds the strip of each period."""

    def __init__(self, table: Table, title: str, box: QRectF, lettering: Lettering, theme: Theme) -> None:
        self._table = table
        self._box = box
        self._letters = lettering
        self._theme = theme
        self._bar_colour = "#46627f" if theme.dark else "#9dbbd8"
        colours = {NEW_SUPPLY: theme.text, STOCK_AT_END: "#e0a030" if theme.dark else "#b8700a"}
        self._lines = {column: colours[column.title] for column in table.columns if column.title in colours}
        unit = table.column("Demand").unit
        keys = [Key(f"{title} ({unit})" if unit else title, heading=True)]
        keys.append(Key("Demand", Symbol.SWATCH, self._bar_colour))
        if table.column("Short").values.any():
            keys.append(Key("Short", Symbol.SWATCH, theme.bad))
        keys += [Key(column.title, Symbol.LINE, colour) for column, colour in self._lines.items()]
        self._legend = Legend(keys, lettering, box.width())
        highest = max(float(column.values.max()) for column in (table.column("Demand"), *self._lines)) or 1.0
        step = round_step(highest / 3)
        self._ticks = [step * at for at in range(math.ceil(highest / step) + 1)]
        left = max(lettering.width(number(tick, 3)) for tick in self._ticks) + _GAP
        self._plot = box.adjusted(left, self._legend.height + 2 * _GAP, 0, -1.5 * lettering.height)
        width = self._plot.width() / len(table)
        self.slots = [
            QRectF(self._plot.left() + at * width, self._plot.top(), width, self._plot.height())
            for at in range(len(table))
        ]

    def paint(self, painter: QPainter) -> None:
        self._legend.paint(painter, self._box.topLeft(), self._theme)
        self._paint_axes(painter)
        self._paint_bars(painter, self._table.column("Demand").values, self._theme.bad, only_where="Short")
        self._paint_bars(painter, self._table.column("Delivered").values, self._bar_colour, only_where="Delivered")
        for column, colour in self._lines.items():
            heights = map(self._height_of, column.values.tolist())
            points = [QPointF(slot.center().x(), y) for slot, y in zip(self.slots, heights, strict=True)]
            painter.setPen(QPen(QColor(colour), 2))
            painter.setBrush(QColor(colour))
            painter.drawPolyline(points)
            if self.slots[0].width() > 2 * _GAP:
                for point in points:
                    painter.drawEllipse(point, 2, 2)
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _height_of(self, value: float) -> float:
        return self._plot.bottom() - self._plot.height() * value / self._ticks[-1]

    def _paint_axes(self, painter: QPainter) -> None:
        plot = self._plot
        theme = self._theme
        letters = self._letters
        for tick in self._ticks:
            y = self._height_of(tick)
            painter.setPen(QPen(QColor(theme.line if tick else theme.muted), 0.8))
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            letters.write(painter, plot.left() - _GAP, y, number(tick, 3), theme.muted, RIGHT)
        names = self._table.column("Period").labels
        every = math.ceil((max(map(letters.width, names)) + _GAP) / max(1, self.slots[0].width()))
        for name, slot in zip(names[::every], self.slots[::every], strict=True):
            letters.write(painter, slot.center().x(), plot.bottom() + 0.8 * letters.height, name, theme.text, CENTRE)

    def _paint_bars(self, painter: QPainter, values: Floats, colour: str, *, only_where: str) -> None:
        for period in np.flatnonzero(self._table.column(only_where).values).tolist():
            slot = self.slots[period]
            width = min(0.7 * slot.width(), _THICKEST)
            top = self._height_of(values[period])
            painter.fillRect(QRectF(slot.center().x() - width / 2, top, width, slot.bottom() - top), QColor(colour))
