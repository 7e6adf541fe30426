"""Lays out and paints a bar chart, for the window and for the report."""

import math
from functools import cached_property

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from depotplan.drawing.charts.bars import Bar, Bars, round_step
from depotplan.drawing.charts.legend import Key, Legend
from depotplan.drawing.charts.lettering import CENTRE, RIGHT, Lettering
from depotplan.drawing.charts.symbols import Symbol, faded
from depotplan.drawing.theme import Theme

# Quieter than the depots' colours, so that a part of the cost is not taken for a depot.
_LIGHT_SERIES = ("#3d6b99", "#9dbbd8", "#b59a63", "#8a6a9e", "#6f9c8a", "#c9846b", "#7d8590", "#c7c28a")
_DARK_SERIES = ("#5f92c4", "#b5cde4", "#c9ae76", "#a888bd", "#86b5a2", "#d99c85", "#9aa2ad", "#d6d29f")
_GAP = 8
_MOST_LINES = 3
_MOST_FOR_LABELS = 0.32
_THICKEST = 56


class BarPicture:
    """`slots` holds the strip of the picture that belongs to each bar."""

    def __init__(self, bars: Bars, box: QRectF, lettering: Lettering, theme: Theme) -> None:
        self._bars = bars
        self._box = box
        self._theme = theme
        self._plain = lettering
        self._bold = lettering.varied(bold=True)
        self._colours = _DARK_SERIES if theme.dark else _LIGHT_SERIES
        keys = [Key(bars.title, heading=True)] if bars.title else []
        if len(bars.series) > 1:
            keys += [Key(name, Symbol.SWATCH, self._colour(at)) for at, name in enumerate(bars.series)]
        self._legend = Legend(keys, lettering, box.width())
        self._head = self._legend.height + _GAP if keys else 0
        self._low, self._high = bars.reach
        body = box.adjusted(0, self._head, 0, 0)
        count = max(1, len(bars.bars))
        if bars.upright:
            self._plot = self._upright_plot(body)
            width = self._plot.width() / count
            self.slots = [
                QRectF(self._plot.left() + at * width, body.top(), width, body.height()) for at in range(count)
            ]
        else:
            self.slots = self._lying_slots(body)
            self._plot = self._lying_plot(body, sum(slot.height() for slot in self.slots))
        del self.slots[len(bars.bars) :]

    @property
    def natural_height(self) -> float:
        rows = 14 if self._bars.upright else sum(len(lines) + 0.5 for lines in self._labels)
        return self._head + rows * self._plain.height

    @property
    def least_height(self) -> float:
        rows = 8 if self._bars.upright else sum(len(lines) + 0.05 for lines in self._labels)
        return self._head + rows * self._plain.height

    def paint(self, painter: QPainter) -> None:
        self._legend.paint(painter, self._box.topLeft(), self._theme)
        if self._bars.upright:
            self._paint_upright(painter)
        else:
            self._paint_lying(painter)

    def _colour(self, series: int) -> str:
        return self._colours[series % len(self._colours)]

    def _share(self, value: float) -> float:
        return (value - self._low) / (self._high - self._low)

    def _total(self, bar: Bar) -> str:
        return self._bars.describe(bar.total) if bar.parts else ""

    @cached_property
    def _labels(self) -> list[list[str]]:
        """The lines of each lying bar's label."""
        width = _MOST_FOR_LABELS * self._box.width()
        return [self._bold.fitted(bar.label, width, _MOST_LINES) or [""] for bar in self._bars.bars]

    def _lying_slots(self, body: QRectF) -> list[QRectF]:
        """Each has the height of its label, and an equal share of what is left."""
        line = self._plain.height
        needed = [line * len(lines) for lines in self._labels]
        spare = min((body.height() - sum(needed)) / max(1, len(needed)), 1.2 * line)
        self._thickness = 0.66 * (line + spare)
        slots = []
        top = body.top()
        for height in needed:
            slots.append(QRectF(body.left(), top, body.width(), height + spare))
            top += height + spare
        return slots

    def _lying_plot(self, body: QRectF, height: float) -> QRectF:
        bars = self._bars.bars
        width = self._bold.width
        labels = min(_MOST_FOR_LABELS * body.width(), max((width(bar.label) for bar in bars), default=0)) + _GAP
        self._totals_width = max((width(self._total(bar)) for bar in bars), default=0) + _GAP
        notes = max((self._plain.width(bar.note) + _GAP for bar in bars if bar.parts and bar.note), default=0)
        after = self._totals_width + min(notes, 0.4 * body.width())
        return QRectF(body.left() + labels, body.top(), max(10, body.width() - labels - after), height)

    def _paint_lying(self, painter: QPainter) -> None:
        plot = self._plot
        theme = self._theme
        for bar, slot, lines in zip(self._bars.bars, self.slots, self._labels, strict=True):
            letters = self._bold if bar.best else self._plain
            middle = slot.center().y()
            letters.write_lines(painter, slot.left(), middle - len(lines) * letters.height / 2, lines, theme.text)
            for series, span in enumerate(bar.spans()):
                start, end = sorted(plot.left() + plot.width() * self._share(value) for value in span)
                box = QRectF(start, middle - self._thickness / 2, end - start, self._thickness)
                self._paint_part(painter, box, series, bar)
            left = plot.right() + self._totals_width
            letters.write(painter, left, middle, self._total(bar), theme.bad if bar.flagged else theme.text, RIGHT)
            left = left + _GAP if bar.parts else plot.left()
            note = self._plain.shortened(bar.note, slot.right() - left)
            self._plain.write(painter, left, middle, note, self._note_colour(bar))

    def _note_colour(self, bar: Bar) -> str:
        if bar.flagged:
            return self._theme.bad
        return self._theme.good if bar.best else self._theme.muted

    def _ticks(self) -> list[float]:
        step = round_step((self._high - self._low) / 3)
        return [step * at for at in range(math.ceil(self._low / step), math.floor(self._high / step) + 1)]

    def _upright_plot(self, body: QRectF) -> QRectF:
        left = max(self._plain.width(self._bars.describe(tick)) for tick in self._ticks()) + _GAP
        line = self._plain.height
        above = 2.3 if any(bar.note and bar.parts for bar in self._bars.bars) else 1.3
        return body.adjusted(min(left, body.width() / 2), above * line, 0, -(2.6 if self._bars.axis else 1.4) * line)

    def _height_of(self, value: float) -> float:
        return self._plot.bottom() - self._plot.height() * self._share(value)

    def _paint_upright(self, painter: QPainter) -> None:
        plot = self._plot
        theme = self._theme
        line = self._plain.height
        bars = self._bars.bars
        for tick in self._ticks():
            y = self._height_of(tick)
            painter.setPen(QPen(QColor(theme.line if tick else theme.muted), 0.8))
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            self._plain.write(painter, plot.left() - _GAP, y, self._bars.describe(tick), theme.muted, RIGHT)
        self._plain.write(painter, plot.center().x(), plot.bottom() + 2 * line, self._bars.axis, theme.muted, CENTRE)
        if not bars:
            return
        room = self.slots[0].width() - 4
        widest = max(self._bold.width(bar.label) for bar in bars)
        every = 1 if room > 3 * line else math.ceil((widest + 6) / self.slots[0].width())
        totals_fit = all(self._bold.width(self._total(bar)) <= room for bar in bars)
        for at, (bar, slot) in enumerate(zip(bars, self.slots, strict=True)):
            letters = self._bold if bar.best else self._plain
            middle = slot.center().x()
            width = min(0.7 * slot.width(), _THICKEST)
            for series, span in enumerate(bar.spans()):
                top, bottom = sorted(map(self._height_of, span))
                self._paint_part(painter, QRectF(middle - width / 2, top, width, bottom - top), series, bar)
            if at % every == 0:
                label = letters.shortened(bar.label, every * slot.width())
                letters.write(painter, middle, plot.bottom() + 0.8 * line, label, theme.text, CENTRE)
            self._paint_above(painter, bar, slot, with_total=totals_fit)

    def _paint_above(self, painter: QPainter, bar: Bar, slot: QRectF, *, with_total: bool) -> None:
        """Where columns are too narrow for their figures, only the best has them. The rest are in the hover card."""
        letters = self._bold if bar.best else self._plain
        line = self._plain.height
        middle = slot.center().x()
        top = self._height_of(max([0.0, *(end for _, end in bar.spans())])) - 2
        if bar.parts and (with_total or bar.best):
            top -= line
            half = letters.width(self._total(bar)) / 2
            x = min(max(middle, self._plot.left() + half), self._plot.right() - half)
            if not with_total:
                painter.fillRect(QRectF(x - half - 2, top, 2 * half + 4, line), faded(self._theme.base, 0.85))
            letters.write_lines(painter, x, top, [self._total(bar)], self._theme.text, CENTRE)
        room = slot.width() - 4
        if all(self._plain.width(word) <= room for word in bar.note.split()):
            lines = self._plain.wrapped(bar.note, room)
        else:
            lines = [] if bar.parts else ["×"]
        if top - len(lines) * line >= slot.top() - 1:
            self._plain.write_lines(painter, middle, top - len(lines) * line, lines, self._note_colour(bar), CENTRE)

    def _paint_part(self, painter: QPainter, box: QRectF, series: int, bar: Bar) -> None:
        if not bar.flagged:
            painter.fillRect(box, QColor(self._colour(series)))
            return
        # Lines and not a pattern brush, which PDF viewers show at a scale of their own.
        painter.save()
        painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
        painter.fillRect(box, faded(self._colour(series), 0.2))
        painter.setPen(QPen(faded(self._theme.bad, 0.6), 1))
        starts = range(math.floor(box.left() - box.height()), math.ceil(box.right()), 6)
        painter.drawLines([QLineF(QPointF(x, box.bottom()), QPointF(x + box.height(), box.top())) for x in starts])
        painter.restore()
