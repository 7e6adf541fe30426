"""The cells of a table, and the line of totals beneath them."""

from functools import partial
from heapq import nlargest

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QLocale, QRect, Qt
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView, QWidget

from depotplan.drawing.theme import theme_of
from depotplan.gui.jobs import Jobs
from depotplan.gui.tables.clipboard import as_clipboard_text
from depotplan.gui.tables.item_model import TableModel
from depotplan.model.arrays import Ints

_ROWS_MEASURED = 40
_TEXTS_MEASURED = 20
_WIDEST_COLUMN = 340
_MOST_CELLS_ANNOUNCED = 1000
_MOST_CELLS_COPIED_AT_ONCE = 200_000


class Grid(QTableView):
    def __init__(self, model: TableModel, jobs: Jobs | None = None) -> None:
        super().__init__()
        self._model = model
        self._jobs = jobs
        self.setModel(model)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        # A heading that shares the selection asks every cell in its column whether it is selected.
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            header.setSelectionModel(QItemSelectionModel(model, self))
        # Otherwise a click on a heading selects its column as well as sorting by it.
        self.horizontalHeader().sectionPressed.disconnect()
        self.horizontalHeader().sectionEntered.disconnect()

    def fit_columns(self, totals: list[str]) -> None:
        """By a sample of the rows, and the row with each column's largest value."""
        model = self._model
        metrics = self.fontMetrics()
        count = len(model.table)
        sample = list(range(0, count, max(1, count // _ROWS_MEASURED)))
        for position, column in enumerate(model.table.columns):
            if column.kind.is_text:
                rows = [*sample, *range(min(count, 10 * _ROWS_MEASURED))]
            else:
                rows = [int(np.nan_to_num(column.values, posinf=0).argmax()), *sample[::8]] if count else []
            # Letters differ in width, so the longest text need not be the widest.
            longest = nlargest(_TEXTS_MEASURED, {model.text(row, position) for row in rows}, key=len)
            margin = 46 if column.title in model.coloured else 24
            cells = max(map(metrics.horizontalAdvance, longest), default=0) + margin
            ends = max(metrics.horizontalAdvance(text) for text in (column.title, column.unit, totals[position]))
            widest = _WIDEST_COLUMN * (2 if column is model.table.columns[-1] else 1)
            self.setColumnWidth(position, min(widest, max(cells, int(ends * 1.1) + 22, 64)))

    def selected_cells(self) -> tuple[Ints, list[int]]:
        """The table's rows and the columns that the selection touches, found without visiting each cell."""
        rows = np.zeros(len(self._model.rows), bool)
        columns = set[int]()
        selection = self.selectionModel().selection()
        for block in map(selection.at, range(selection.count())):
            rows[block.top() : block.bottom() + 1] = True
            columns.update(range(block.left(), block.right() + 1))
        return self._model.rows[rows], sorted(columns)

    def copy(self, *, everything: bool = False) -> None:
        """The selection, or else all that shows. Headings go with whole columns."""
        model = self._model
        (rows, columns) = self.selected_cells()
        if everything or not len(rows):
            rows = model.rows
            columns = list(range(len(model.table.columns)))
        whole = len(rows) == len(model.rows) and (len(rows) != 1 or len(columns) > 1)
        write = partial(as_clipboard_text, model.table, rows, columns, QLocale.system().decimalPoint(), headings=whole)
        clipboard = QGuiApplication.clipboard()
        if not self._jobs or len(rows) * len(columns) <= _MOST_CELLS_COPIED_AT_ONCE:
            clipboard.setText(write())
            return
        # Pasting too soon must not give the figures that were copied before, nor this copy replace a later one.
        clipboard.clear()
        self._jobs.start(
            "copy",
            lambda progress: write(progress=progress),
            lambda text: None if clipboard.text() else clipboard.setText(text),
            title=f"Copying {len(rows):,} rows",
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        blocks = [each.at(position) for each in (selected, deselected) for position in range(each.count())]
        # For a screen reader, Qt would list every cell.
        if sum(block.width() * block.height() for block in blocks) > _MOST_CELLS_ANNOUNCED:
            self.viewport().update()
        else:
            super().selectionChanged(selected, deselected)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Takes the interpreter's lock once for the whole view. A busy job would make each cell queue for it."""
        super().paintEvent(event)


class TotalsLine(QWidget):
    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.totals: list[str] = []
        self._header = grid.horizontalHeader()
        self.setFixedHeight(grid.verticalHeader().defaultSectionSize() + 2)
        self.setAccessibleName("Totals")
        self._header.sectionResized.connect(self._repaint)
        grid.horizontalScrollBar().valueChanged.connect(self._repaint)

    def set_totals(self, totals: list[str]) -> None:
        self.totals = totals
        self.setVisible(any(totals))
        self.setAccessibleDescription(", ".join(filter(None, totals)))
        self.update()

    def _repaint(self) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self.palette())
        font = self.font()
        font.setBold(True)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.window))
            painter.fillRect(0, 0, self.width(), 1, QColor(theme.line))
            painter.setFont(font)
            painter.setPen(QColor(theme.text))
            for position, total in enumerate(self.totals):
                left = self._header.sectionViewportPosition(position)
                width = self._header.sectionSize(position)
                side = Qt.AlignmentFlag.AlignRight if total else Qt.AlignmentFlag.AlignLeft
                text = total or ("" if position else "Total")
                if painter.fontMetrics().horizontalAdvance(text) > width - 12:
                    text = "###"  # Half a figure would be a wrong figure.
                painter.drawText(
                    QRect(left + 6, 1, width - 12, self.height()), side | Qt.AlignmentFlag.AlignVCenter, text
                )
