"""A list whose lines each point to some cells."""

from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem

from depotplan.files.reading.formats.cells import Area


class Line(NamedTuple):
    text: str
    area: Area | None
    icon: QIcon | None = None
    colour: str = ""


class AreaList(QListWidget):
    area_chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._lines: list[Line] = []
        self.setAccessibleName(name)
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(self._choose)
        self.itemClicked.connect(self._choose)

    def set_lines(self, lines: list[Line]) -> None:
        self._lines = []
        self.clear()
        self._lines = lines
        for line in lines:
            item = QListWidgetItem(line.icon or QIcon(), line.text, self)
            if line.colour:
                item.setForeground(QColor(line.colour))

    def _choose(self) -> None:
        if 0 <= (row := self.currentRow()) < len(self._lines) and (area := self._lines[row].area):
            self.area_chosen.emit(area)
