"""One sheet's cells for a table view, with the ranges that were read in colour."""

from collections.abc import Iterable

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from depotplan.files.reading.formats.cells import Area, CellSheet, Content
from depotplan.files.reading.numbers import parse_figure
from depotplan.gui.importing.colours import tint
from depotplan.gui.importing.problem_list import as_said_here
from depotplan.gui.plain import tooltip
from depotplan.model.messages import Level, Message, column_letters

_Index = QModelIndex | QPersistentModelIndex
_Data = Qt.ItemDataRole
_ROLES = (
    _Data.DisplayRole,
    _Data.EditRole,
    _Data.FontRole,
    _Data.TextAlignmentRole,
    _Data.BackgroundRole,
    _Data.ToolTipRole,
)
_FAULT = QColor(230, 60, 40, 130)
_LONGEST_SHOWN = 200


class SheetModel(QAbstractTableModel):
    typed = Signal(object, str)
    """The Cell, and what was typed over it. The sheet itself stays as it is."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.sheet: CellSheet | None = None
        self.original: CellSheet | None = None
        """The same sheet without the corrections."""
        self._found: list[tuple[str, Area]] = []
        self._messages: dict[tuple[str, int, int], Message] = {}

    def set_sheet(self, sheet: CellSheet | None, original: CellSheet | None) -> None:
        """Other corrections of the same sheet leave the view where it is."""
        if original is self.original:
            self.sheet = sheet
            return
        self.beginResetModel()
        self.sheet = sheet
        self.original = original
        self.endResetModel()

    def set_findings(self, found: Iterable[tuple[str, Area]], messages: Iterable[Message]) -> None:
        # What is ignored, or left out as a total, may lie within another range.
        self._found = sorted(found, key=lambda each: each[0] != "ignored" and "not used" not in each[0])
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

    def flags(self, index: _Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: _Index, value: object, role: int = _Data.EditRole) -> bool:
        if self.sheet and str(value).strip() != self.data(index, _Data.EditRole):
            self.typed.emit(self.sheet.cell(index.row(), index.column()), str(value).strip())
        return False

    def data(self, index: _Index, role: int = _Data.DisplayRole) -> object:
        if not (self.sheet and self.original) or role not in _ROLES:
            return None
        at = index.row(), index.column()
        whole = self.sheet.text(*at)
        text = "(no result)" if self.sheet.contents[at] == Content.UNCOMPUTED else whole[:_LONGEST_SHOWN]
        was = self.original.text(*at)
        if role == _Data.EditRole:
            return whole
        if role == _Data.DisplayRole:
            return text or was[:_LONGEST_SHOWN]
        if role == _Data.FontRole:
            return _corrected_font(is_cleared=not whole) if was != whole else None
        if role == _Data.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if parse_figure(text or was) else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        cell = self.sheet.cell(*at)
        found = next((name for name, area in self._found if area.overlaps(Area.of_cell(cell))), "")
        message = self._messages.get((cell.sheet, cell.row, cell.column))
        if role == _Data.BackgroundRole:
            if message and message.level is Level.ERROR:
                return _FAULT
            return tint(found) if found else None
        lines = [as_said_here(message.text)] if message else [text, found and f"Read as: {found}"]
        if was != whole:
            lines.append(f"Corrected here. The workbook has {was[:_LONGEST_SHOWN] or 'a blank'}.")
        return tooltip("\n".join(filter(None, lines)))


def _corrected_font(*, is_cleared: bool) -> QFont:
    font = QFont()
    font.setStrikeOut(is_cleared)
    font.setBold(not is_cleared)
    font.setItalic(not is_cleared)
    return font
