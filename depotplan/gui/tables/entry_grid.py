"""A grid that is typed into as a spreadsheet is: Enter, Tab, Delete, paste and fill down."""

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QWidget

from depotplan.drawing.theme import theme_of
from depotplan.gui.jobs import Jobs
from depotplan.gui.tables.grid import Grid
from depotplan.gui.tables.item_model import TableModel

FILL_DOWN = QKeySequence("Ctrl+D")
DELETE_ROWS = QKeySequence("Ctrl+-")
_Hint = QAbstractItemDelegate.EndEditHint


class EntryGrid(Grid):
    typing_ended = Signal()
    """The editor has closed, and the cursor has yet to move on."""
    paste_pressed = Signal()
    clear_pressed = Signal()
    fill_pressed = Signal()
    delete_pressed = Signal()

    def __init__(self, model: TableModel, jobs: Jobs | None = None) -> None:
        super().__init__(model, jobs)
        self.table_model = model
        self.prompt = ""
        """Shown in the line for a new row while that is empty."""
        self.stays = False
        """Set while `typing_ended` is handled, to keep the cursor on a cell that was refused."""
        self._first_column: int | None = None
        self.setShowGrid(True)
        self.setStyleSheet("QTableView { gridline-color: palette(mid); }")
        self.setTabKeyNavigation(True)

    def go_to(self, row: int, column: int) -> None:
        """By their places on the screen, or as near as there is a cell."""
        model = self.table_model
        index = model.index(min(row, model.rowCount() - 1), min(max(column, 0), model.columnCount() - 1))
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        # Qt would open the next cell's editor at once, and the table could then not be brought up to date.
        super().closeEditor(editor, _Hint.NoHint)
        self.stays = False
        self.typing_ended.emit()
        if self.stays:
            return
        if hint is _Hint.SubmitModelCache:
            self._move_down()
        elif hint in (_Hint.EditNextItem, _Hint.EditPreviousItem):
            self._move_along(forward=hint is _Hint.EditNextItem)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.ShortcutOverride and self._signal_for(event):
            event.accept()  # The window has shortcuts of its own on these keys.
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.state() is self.State.EditingState:
            event.accept()  # The editor's Enter comes here too, before it closes the editor.
        elif name := self._signal_for(event):
            getattr(self, name).emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._move_down()
        else:
            if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right):
                self.forget_tabs()
            super().keyPressEvent(event)

    def forget_tabs(self) -> None:
        """So that Enter moves straight down."""
        self._first_column = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.forget_tabs()
        super().mousePressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab moves along the cells, and out of the grid from its first or its last."""
        return self._move_along(forward=forward) or QWidget.focusNextPrevChild(self, forward)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.table_model.new_row == {} and self.state() is not self.State.EditingState:
            first = self.visualRect(self.table_model.index(len(self.table_model.rows), 0))
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme_of(self.palette()).muted))
                line = QRect(first.left() + 6, first.top(), first.width() - 6, first.height())
                painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, self.prompt)

    def _signal_for(self, event: QKeyEvent) -> str:
        keys = QKeySequence(event.keyCombination())
        if event.matches(QKeySequence.StandardKey.Paste):
            return "paste_pressed"
        if event.matches(QKeySequence.StandardKey.Delete) and keys != FILL_DOWN:
            return "clear_pressed"
        return {FILL_DOWN.toString(): "fill_pressed", DELETE_ROWS.toString(): "delete_pressed"}.get(keys.toString(), "")

    def _move_down(self) -> None:
        """After a run of Tabs it goes back to the column where they began. A new row is finished first."""
        index = self.currentIndex()
        if self.table_model.new_row and index.row() == len(self.table_model.rows):
            self._move_along(forward=True)
            return
        self.go_to(index.row() + 1, index.column() if self._first_column is None else self._first_column)
        self._first_column = None

    def _move_along(self, *, forward: bool) -> bool:
        index = self.currentIndex()
        width = self.table_model.columnCount()
        position = index.row() * width + index.column() + (1 if forward else -1)
        if not index.isValid() or not 0 <= position < self.table_model.rowCount() * width:
            return False
        if self._first_column is None:
            self._first_column = index.column()
        self.go_to(*divmod(position, width))
        return True
