"""A legend: one entry under another in a corner of a picture, or in running lines below it."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.charts.symbols import Symbol, paint_symbol
from depotplan.drawing.theme import Theme

_SYMBOL_WIDTH = 22
_BETWEEN = 14
_LEADING = 4


@dataclass(frozen=True)
class Key:
    """One entry. Without a symbol it is a note, written in `colour` if there is one, or a heading."""

    text: str
    symbol: Symbol = Symbol.NONE
    colour: str = ""
    heading: bool = False


class Legend:
    def __init__(self, keys: Sequence[Key], lettering: Lettering, width: float, *, stacked: bool = False) -> None:
        self._plain = lettering
        self._bold = lettering.varied(bold=True)
        self._entries: list[tuple[Key, QPointF, list[str]]] = []
        self.height = 0.0
        x = top = 0.0
        for key in keys:
            letters = self._bold if key.heading else lettering
            indent = _SYMBOL_WIDTH if key.symbol else 0
            lines = letters.fitted(key.text, width - indent, 2) if key.symbol else letters.wrapped(key.text, width)
            needed = indent + max(map(letters.width, lines), default=0)
            if self._entries and (stacked or len(lines) > 1 or x + needed > width):
                x = 0
                top = self.height + _LEADING * (3 if stacked and not key.symbol else 1)
            self._entries.append((key, QPointF(x, top), lines))
            x = width if len(lines) > 1 else x + needed + _BETWEEN
            self.height = max(self.height, top + len(lines) * lettering.height)

    def paint(self, painter: QPainter, corner: QPointF, theme: Theme) -> None:
        for key, offset, lines in self._entries:
            at = corner + offset
            if key.symbol:
                middle = at + QPointF(8, self._plain.height / 2)
                paint_symbol(painter, key.symbol, middle, 5, QColor(key.colour), theme)
                self._plain.write_lines(painter, at.x() + _SYMBOL_WIDTH, at.y(), lines, theme.text)
            elif key.heading:
                self._bold.write_lines(painter, at.x(), at.y(), lines, theme.text)
            else:
                self._plain.write_lines(painter, at.x(), at.y(), lines, key.colour or theme.muted)
