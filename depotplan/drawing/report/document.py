"""Sets headings, paragraphs and pictures one under another, and starts a new page when one is full.

Lengths are in pixels of 1/96 inch. Nothing is painted until `paint`, so that every footer knows the number of pages.
"""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QFont, QPainter

from depotplan.drawing.charts.lettering import LEFT, RIGHT, Lettering
from depotplan.drawing.charts.symbols import faded
from depotplan.drawing.theme import LIGHT

Stroke = Callable[[QPainter], object]
RESOLUTION = 96
_MARGIN = 56
_FOOT = 16
_TILE_LETTER_SIZES = range(20, 3, -1)


class Document:
    def __init__(self, paper: QSizeF, font: QFont, footer: str) -> None:
        self.left = float(_MARGIN)
        self.width = paper.width() - 2 * _MARGIN
        self.body = Lettering(font, 13)
        self.small = Lettering(font, 11)
        self.pages: list[list[Stroke]] = [[]]
        self._footer = footer
        self._y = float(_MARGIN)
        self._bottom = paper.height() - _MARGIN - _FOOT

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return self._bottom - self._y

    @property
    def page_height(self) -> float:
        return self._bottom - _MARGIN

    def need(self, height: float) -> None:
        if height > self.room and self.pages[-1]:
            self.pages.append([])
            self._y = _MARGIN

    def gap(self, height: float) -> None:
        if self.pages[-1]:
            self._y += height

    def take(self, height: float) -> QRectF:
        """The next strip of the page."""
        self.need(height)
        self._y += height
        return QRectF(self.left, self._y - height, self.width, height)

    def add(self, stroke: Stroke) -> None:
        self.pages[-1].append(stroke)

    def fill(self, box: QRectF, colour: QColor | str) -> None:
        self.add(lambda painter: painter.fillRect(box, QColor(colour)))

    def write(
        self, letters: Lettering, x: float, top: float, lines: Sequence[str], tone: str = "text", align: float = LEFT
    ) -> None:
        """`tone` is the name of one of the theme's colours."""
        self.add(lambda painter: letters.write_lines(painter, x, top, lines, getattr(LIGHT, tone), align))

    def heading(self, text: str, *, keep: float = 70) -> None:
        """Stays on one page with the next `keep` pixels."""
        letters = self.body.varied(1.3, bold=True)
        self.gap(18)
        self.need(letters.height + 6 + keep)
        self.paragraph(text, letters=letters)

    def paragraph(self, text: str, tone: str = "text", letters: Lettering | None = None) -> None:
        letters = letters or self.body
        for line in letters.wrapped(text, self.width):
            self.write(letters, self.left, self.take(letters.height).top(), [line], tone)
        self.gap(5)

    def note(self, text: str) -> None:
        self.paragraph(text, "muted", self.small)

    def alert(self, text: str, tone: str) -> None:
        """A paragraph on a tinted ground, for what the reader must not miss."""
        colour = getattr(LIGHT, tone)
        lines = self.body.wrapped(text, self.width - 26)
        most = int(self.page_height / self.body.height) - 1
        for start in range(0, len(lines), most):
            part = lines[start : start + most]
            box = self.take(len(part) * self.body.height + 12)
            self.fill(box, faded(colour, 0.08))
            self.fill(QRectF(box.left(), box.top(), 3, box.height()), colour)
            self.write(self.body, box.left() + 14, box.top() + 6, part)
        self.gap(6)

    def labelled(self, title: str, text: str) -> None:
        """A paragraph with its title in the margin beside it."""
        indent = 0.24 * self.width
        titles = self.small.wrapped(title, indent - 12)
        lines = self.small.wrapped(text, self.width - indent)
        for at in range(max(len(titles), len(lines))):
            top = self.take(self.small.height).top()
            self.write(self.small, self.left, top, titles[at : at + 1], "muted")
            self.write(self.small, self.left + indent, top, lines[at : at + 1])
        self.gap(3)

    def tiles(self, figures: Sequence[tuple[str, str, str]]) -> None:
        """Headline figures across the page, each as its title, its text and a tone."""
        box = self.take(62)
        gap = 8
        # Long figures are written smaller, and the titles keep their room.
        for size in _TILE_LETTER_SIZES:
            large = Lettering(self.body.font, size, bold=True)
            needed = [max(large.width(text), self.small.width(title)) + 24 for title, text, _ in figures]
            stretch = (self.width - gap * (len(figures) - 1)) / sum(needed)
            if stretch >= 1:
                break
        left = box.left()
        for (title, text, tone), width in zip(figures, needed, strict=True):
            self.fill(QRectF(left, box.top(), width * stretch, box.height()), LIGHT.window)
            self.write(
                self.small, left + 12, box.top() + 8, [self.small.shortened(title, width * stretch - 16)], "muted"
            )
            self.write(large, left + 12, box.top() + 26, [text], tone)
            left += width * stretch + gap
        self.gap(10)

    def paint(self, painter: QPainter, page: int) -> None:
        for stroke in self.pages[page]:
            stroke(painter)
        middle = self._bottom + _FOOT + 12
        number = f"Page {page + 1} of {len(self.pages)}"
        painter.fillRect(QRectF(self.left, middle - 12, self.width, 0.6), QColor(LIGHT.line))
        self.small.write(painter, self.left, middle, self.small.shortened(self._footer, 0.8 * self.width), LIGHT.muted)
        self.small.write(painter, self.left + self.width, middle, number, LIGHT.muted, RIGHT)
