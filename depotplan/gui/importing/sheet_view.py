"""The workbook as Excel shows it: one sheet at a time, with tabs underneath."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTabBar, QVBoxLayout, QWidget

from depotplan.files.reading.formats.cells import Area, CellSheet
from depotplan.gui.importing.cell_table import CellTable
from depotplan.gui.importing.sheet_model import SheetModel
from depotplan.gui.plain import menu_text
from depotplan.model.messages import Cell, Message

# The theme's pale selection would pass for the colour of a range.
_STYLE = """
QTableView { gridline-color: palette(mid); selection-background-color: palette(link); selection-color: palette(base); }
"""
_FITTED_ROWS = 60
_FITTED_COLUMNS = 40
_NARROWEST = 40
_WIDEST_TITLE = 104
_WIDEST = 170


class SheetView(QWidget):
    selection_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._sheets: Sequence[CellSheet] = ()
        self._originals: Sequence[CellSheet] = ()
        self.model = SheetModel(self)
        self.table = CellTable(self.model)
        self.table.setAccessibleName("Cells")
        self.table.setWordWrap(False)
        self.table.setStyleSheet(_STYLE)
        self.table.setTabKeyNavigation(False)
        self.table.setCornerButtonEnabled(False)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.table.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        for header in (self.table.horizontalHeader(), self.table.verticalHeader()):
            # A header that follows the selection asks about every selected cell, which stalls a long sheet.
            header.setSelectionModel(QItemSelectionModel(self.model, self))
            header.setHighlightSections(False)
        self.table.selectionModel().selectionChanged.connect(self.selection_changed)
        self.tabs = QTabBar()
        self.tabs.setAccessibleName("Sheets")
        self.tabs.setExpanding(False)
        self.tabs.currentChanged.connect(self._show_sheet)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.tabs)

    def set_sheets(self, sheets: Sequence[CellSheet], originals: Sequence[CellSheet]) -> None:
        """`originals` are the same sheets without the corrections."""
        if originals is self._originals and sheets:
            self._sheets = sheets
            self.model.set_sheet(sheets[self.tabs.currentIndex()], self.model.original)
            return
        self._originals = originals
        shown = self.model.sheet.name if self.model.sheet else ""
        self._sheets = ()
        while self.tabs.count():
            self.tabs.removeTab(0)
        for sheet in sheets:
            self.tabs.addTab(menu_text(sheet.name + (" (hidden)" if sheet.hidden else "")))
        self._sheets = sheets
        self.tabs.setCurrentIndex(next((at for at, sheet in enumerate(sheets) if sheet.name == shown), 0))
        self._show_sheet(self.tabs.currentIndex())

    def set_findings(self, found: Iterable[tuple[str, Area]], messages: Iterable[Message]) -> None:
        self.model.set_findings(found, messages)
        self.table.viewport().update()

    def selected_area(self) -> Area | None:
        selection = self.table.selectionModel().selection()
        sheet = self.model.sheet
        if not sheet or selection.isEmpty():
            return None
        parts = [selection.at(at) for at in range(selection.size())]
        first = sheet.cell(min(part.top() for part in parts), min(part.left() for part in parts))
        last = sheet.cell(max(part.bottom() for part in parts), max(part.right() for part in parts))
        return Area(sheet.name, first.row, first.column, last.row, last.column)

    def selected_cells(self, most: int) -> list[Cell]:
        """Those that hold something, up to a limit."""
        area = self.selected_area()
        sheet = self.model.sheet
        if not (area and sheet):
            return []
        rows, columns = sheet.window(area)
        filled = np.argwhere(sheet.contents[rows, columns])[:most]
        return [sheet.cell(rows.start + row, columns.start + column) for row, column in filled.tolist()]

    def type_over(self, cell: Cell) -> None:
        self.show_area(Area.of_cell(cell))
        self.table.setFocus()
        self.table.edit(self.table.currentIndex())

    def show_area(self, area: Area, *, select: bool = True) -> None:
        at = next((at for at, sheet in enumerate(self._sheets) if sheet.name == area.sheet), None)
        if at is None:
            return
        self.tabs.setCurrentIndex(at)
        rows, columns = self._sheets[at].window(area)
        first = self.model.index(rows.start, columns.start)
        last = self.model.index(rows.stop - 1, columns.stop - 1)
        self.table.scrollTo(first)
        if select and first.isValid():
            flags = QItemSelectionModel.SelectionFlag
            self.table.selectionModel().setCurrentIndex(first, flags.NoUpdate)
            self.table.selectionModel().select(QItemSelection(first, last), flags.ClearAndSelect)

    def _show_sheet(self, at: int) -> None:
        sheet = self._sheets[at] if 0 <= at < len(self._sheets) else None
        self.model.set_sheet(sheet, self._originals[at] if sheet else None)
        self.selection_changed.emit()
        if not sheet:
            return
        metrics = self.fontMetrics()
        count = len(sheet.rows)
        rows = sorted({*range(count)[:_FITTED_ROWS], *range(count)[-_FITTED_ROWS:]})
        for column in range(min(len(sheet.columns), _FITTED_COLUMNS)):
            # A title, which Excel lets run on into empty cells, should not push the figures out of sight.
            limits = [_WIDEST if sheet.contents[row, column + 1 : column + 2].any() else _WIDEST_TITLE for row in rows]
            widths = (metrics.horizontalAdvance(sheet.text(row, column)[:60]) + 14 for row in rows)
            self.table.setColumnWidth(column, max(_NARROWEST, *map(min, widths, limits)))
