"""One sheet's cells for a table view, with the ranges that were read in colour."""

from collections.abc import Iterable

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from depotplan.files.reading.formats.cells import Area, CellSheet, Content
from depotplan.files.reading.numbers import parse_figure
from depotplan.gui.importing.colours import tint
from depotplan.gui.plain import tooltip
from depotplan.model.messages import Level, Message, column_letters

_Index = QModelIndex | QPersistentModelIndex
_Data = Qt.ItemDataRole
_FAULT = QColor(230, 60, 40, 130)
_LONGEST_SHOWN = 200


class SheetModel(QAbstractTableModel):
    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.sheet: CellSheet | None = None
        self._found: list[tuple[str, Area]] = []
        self._messages: dict[tuple[str, int, int], Message] = {}

    def set_sheet(self, sheet: CellSheet | None) -> None:
        self.beginResetModel()
        self.sheet = sheet
        self.endResetModel()

    def set_findings(self, found: Iterable[tuple[str, Area]], messages: Iterable[Message]) -> None:
        self._found = list(found)
        self._messages = {
            (message.cell.sheet, message.cell.row, message.cell.column): message
            for message in reversed(list(messages))
            if message.cell and message.level is not Level.NOTE
        }

    def rowCount(self, parent: _Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.sheet.rows) if self.sheet and not parent.isValid() else 0

    def columnCount(self, parent: _Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.sheet.columns) if self.sheet and not parent.isValid() else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Data.DisplayRole) -> str | None:
        if role != _Data.DisplayRole or not self.sheet:
            return None
        if orientation is Qt.Orientation.Horizontal:
            return column_letters(int(self.sheet.columns[section]))
        return str(self.sheet.rows[section] + 1)

    def data(self, index: _Index, role: int = _Data.DisplayRole) -> object:
        if not self.sheet or role not in (
            _Data.DisplayRole,
            _Data.TextAlignmentRole,
            _Data.BackgroundRole,
            _Data.ToolTipRole,
        ):
            return None
        row, column = index.row(), index.column()
        content = self.sheet.contents[row, column]
        text = "(no result)" if content == Content.UNCOMPUTED else self.sheet.text(row, column)[:_LONGEST_SHOWN]
        if role == _Data.DisplayRole:
            return text
        if role == _Data.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if parse_figure(text) else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        cell = self.sheet.cell(row, column)
        here = Area.of_cell(cell)
        found = next((name for name, area in self._found if area.overlaps(here)), "")
        message = self._messages.get((cell.sheet, cell.row, cell.column))
        if role == _Data.ToolTipRole:
            return tooltip(message.text if message else "\n".join(filter(None, (text, found and f"Read as: {found}"))))
        return _FAULT if message and message.level is Level.ERROR else tint(found) if found else None
