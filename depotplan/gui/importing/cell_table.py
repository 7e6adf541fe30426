"""A table of cells whose keys are Excel's: Ctrl and an arrow jump to the edge of the data, with Shift selecting."""

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTableView

from depotplan.gui.importing.sheet_model import SheetModel
from depotplan.model.arrays import Flags

_STEPS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
}
_Flag = QItemSelectionModel.SelectionFlag


class CellTable(QTableView):
    clear_pressed = Signal()

    def __init__(self, model: SheetModel) -> None:
        super().__init__()
        self._model = model
        self.setModel(model)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        has_control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        has_shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        index = self.currentIndex()
        if not index.isValid():
            super().keyPressEvent(event)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() is self.State.EditingState:
            event.accept()  # Or it would press the dialog's default button.
        elif event.key() in _STEPS and (has_control or has_shift):
            self._move(*_STEPS[event.key()], jump=has_control, extend=has_shift)
        elif event.key() == Qt.Key.Key_Space and has_control:
            self.selectColumn(index.column())
        elif event.key() == Qt.Key.Key_Space and has_shift:
            self.selectRow(index.row())
        elif event.key() == Qt.Key.Key_Delete:
            self.clear_pressed.emit()
        else:
            super().keyPressEvent(event)

    def _move(self, down: int, right: int, *, jump: bool, extend: bool) -> None:
        assert self._model.sheet
        contents = self._model.sheet.contents
        row = self.currentIndex().row()
        column = self.currentIndex().column()
        anchor = self._anchor(row, column)
        line = contents[row::down, column] if down else contents[row, column::right]
        distance = _distance_to_edge(line != 0) if jump else min(1, len(line) - 1)
        end = self._model.index(row + down * distance, column + right * distance)
        self.selectionModel().setCurrentIndex(end, _Flag.NoUpdate if extend else _Flag.ClearAndSelect)
        if extend:
            self.selectionModel().select(QItemSelection(self._model.index(*anchor), end), _Flag.ClearAndSelect)

    def _anchor(self, row: int, column: int) -> tuple[int, int]:
        """The corner of the selection that is opposite the cursor."""
        selection = self.selectionModel().selection()
        if selection.isEmpty():
            return row, column
        block = selection.at(0)
        far_row = block.bottom() if row == block.top() else block.top()
        return far_row, block.right() if column == block.left() else block.left()


def _distance_to_edge(is_filled: Flags) -> int:
    """For the cells from the cursor onwards: to the last of a run, else to the next that is filled."""
    if len(is_filled) > 1 and is_filled[:2].all():
        return int(np.argmin(np.append(is_filled, False))) - 1
    return 1 + int(is_filled[1:].argmax()) if is_filled[1:].any() else len(is_filled) - 1
