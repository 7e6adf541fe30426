"""Painted text. It is always plain, and measures the same on the screen, in a picture and on paper."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QPainter

from depotplan.drawing.theme import Theme

LEFT = 0.0
CENTRE = 0.5
RIGHT = 1.0
_CARD_PADDING = 8
_CARD_GAP = 14


class Lettering:
    """One font at one size in pixels."""

    def __init__(self, font: QFont, size: float | None = None, *, bold: bool = False) -> None:
        self.size = round(size or QFontInfo(font).pixelSize())
        self.font = QFont(font)
        self.font.setPixelSize(max(1, self.size))
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self._metrics = QFontMetricsF(self.font)
        self.height = max(self._metrics.height(), 1.25 * self.size)

    def varied(self, scale: float = 1, *, bold: bool = False) -> "Lettering":
        return Lettering(self.font, self.size * scale, bold=bold)

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(_one_line(text))

    def shortened(self, text: str, width: float) -> str:
        return self._metrics.elidedText(_one_line(text), Qt.TextElideMode.ElideRight, width + 1)

    def wrapped(self, text: str, width: float) -> list[str]:
        """Breaks between words, and within a word only if it is wider than a line."""
        lines: list[str] = []
        for word in filter(None, _one_line(text).split(" ")):
            if lines and self.width(f"{lines[-1]} {word}") <= width + 0.5:
                lines[-1] += f" {word}"
                continue
            while (overflow := self.width(word) / max(width + 0.5, 1)) > 1 and len(word) > 1:
                fitting = max(1, int(len(word) / overflow) - 1)
                lines.append(word[:fitting])
                word = word[fitting:]
            lines.append(word)
        return lines

    def fitted(self, text: str, width: float, most_lines: int) -> list[str]:
        """Wrapped, with the last line shortened if there would be too many."""
        lines = self.wrapped(text, width)
        last = max(1, most_lines) - 1
        return lines if len(lines) <= last + 1 else [*lines[:last], self.shortened(" ".join(lines[last:]), width)]

    def write(self, painter: QPainter, x: float, middle: float, text: str, colour: str, align: float = LEFT) -> None:
        """One line, centred on the height `middle`."""
        painter.setFont(self.font)
        painter.setPen(QColor(colour))
        left = x - align * self.width(text) if align else x
        painter.drawText(QPointF(left, middle + self._metrics.capHeight() / 2), _one_line(text))

    def write_lines(
        self, painter: QPainter, x: float, top: float, lines: Sequence[str], colour: str, align: float = LEFT
    ) -> None:
        for number, line in enumerate(lines):
            self.write(painter, x, top + (number + 0.5) * self.height, line, colour, align)


def _one_line(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(letter if letter >= " " else " " for letter in text)


def paint_card(
    painter: QPainter, lines: Sequence[str], near: QPointF, within: QRectF, lettering: Lettering, theme: Theme
) -> None:
    """Details of what is under the pointer. The first line is the heading."""
    bold = lettering.varied(bold=True)
    most = within.width() - 4 * _CARD_PADDING
    heading = bold.shortened(lines[0], min(most, 420))
    details = [part for line in lines[1:] for part in lettering.wrapped(line, min(most, 420))]
    width = max([bold.width(heading), *map(lettering.width, details)]) + 2 * _CARD_PADDING
    height = (1 + len(details)) * lettering.height + 1.5 * _CARD_PADDING
    left = near.x() + _CARD_GAP
    top = near.y() + _CARD_GAP
    if left + width > within.right():
        left = max(within.left() + 2, near.x() - _CARD_GAP - width)
    if top + height > within.bottom():
        top = max(within.top() + 2, near.y() - _CARD_GAP - height)
    painter.setPen(QColor(theme.muted))
    painter.setBrush(QColor(theme.base))
    painter.drawRoundedRect(QRectF(round(left) + 0.5, round(top) + 0.5, round(width), round(height)), 4, 4)
    left = left + _CARD_PADDING
    top = top + 0.75 * _CARD_PADDING
    bold.write_lines(painter, left, top, [heading], theme.text)
    lettering.write_lines(painter, left, top + lettering.height, details, theme.text)
