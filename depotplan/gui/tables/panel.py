"""A table that sorts, filters, totals and copies into Excel."""

from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QScrollBar, QVBoxLayout, QWidget

from depotplan.drawing.theme import DepotColours
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import label, tooltip
from depotplan.gui.tables.grid import Grid, TotalsLine
from depotplan.gui.tables.item_model import NEW_ROW, TableModel
from depotplan.model.wording import counted
from depotplan.results.table import Table

_FILTERED_AT_ONCE = 20_000
_TYPING_PAUSE_MS = 200
_FILTER_HELP = "Type part of a name, or a condition such as quantity > 100.\nSeparate several with a semicolon."


class TablePanel(QWidget):
    row_chosen = Signal(int)
    """The user moved to this row of the table, however it is sorted."""
    row_activated = Signal(int)
    """A double click, or Enter."""

    def __init__(self, name: str, jobs: Jobs | None = None, grid_type: type[Grid] = Grid) -> None:
        """With `jobs`, a large copy is made in the background."""
        super().__init__()
        self.model = TableModel(self)
        self.grid = grid_type(self.model, jobs)
        self.grid.setAccessibleName(name)
        self.totals = TotalsLine(self.grid)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName(f"Filter {name}")
        self.filter.setToolTip(tooltip(_FILTER_HELP))
        self.filter.setMaximumWidth(240)
        self.count = label(role="muted")
        self.copy_button = QPushButton("Copy table", autoDefault=False)
        self.copy_button.setToolTip("Copy the rows that show, to paste into Excel")
        self.tools = QHBoxLayout()
        """The line above the table, to which its owner may add."""
        self.lines = QVBoxLayout(self)
        self._scroll_bar = QScrollBar(Qt.Orientation.Horizontal)
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._following = False
        self._chosen: int | None = None
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        self.tools.setContentsMargins(8, 6, 8, 6)
        self.tools.setSpacing(8)
        self.tools.addWidget(self.filter, 2)
        self.tools.addWidget(self.count)
        self.tools.addStretch(1)
        self.tools.addWidget(self.copy_button)
        layout = self.lines
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self.tools)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.totals)
        # The grid's own scroll bar would come between the figures and their totals.
        layout.addWidget(self._scroll_bar)
        self.grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll_bar.hide()
        self.totals.hide()

    def _connect(self) -> None:
        header = self.grid.horizontalHeader()
        hidden_bar = self.grid.horizontalScrollBar()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)
        hidden_bar.rangeChanged.connect(self._match_scroll_range)
        hidden_bar.valueChanged.connect(self._scroll_bar.setValue)
        self._scroll_bar.valueChanged.connect(hidden_bar.setValue)
        self.filter.textChanged.connect(self._filter_typed)
        self._typing.timeout.connect(self._apply_filter)
        self.copy_button.clicked.connect(self._copy_table)
        self.grid.selectionModel().selectionChanged.connect(self._moved)
        self.model.modelReset.connect(self._moved)
        self.grid.activated.connect(self._activated)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, slot in (("&Copy", self._copy_selection), ("Copy &table", self._copy_table)):
            action = QAction(text, self.grid)
            action.triggered.connect(slot)
            self.grid.addAction(action)

    @property
    def table(self) -> Table:
        return self.model.table

    def set_table(
        self,
        table: Table | None,
        *,
        colours: DepotColours | None = None,
        coloured: Collection[str] = (),
        editable: Collection[str] = (),
    ) -> None:
        """`coloured` titles the columns that hold depots' names, and `editable` those that emit `model.edited`.

        New figures for the same rows and columns leave the view where it was.
        """
        old = self.table
        table = Table("", ()) if table is None else table
        same_columns = [each.heading for each in old.columns] == [each.heading for each in table.columns]
        row = self.current_row()
        column = self.grid.currentIndex().column()
        scrolled = self.grid.verticalScrollBar().value()
        widths = [self.grid.columnWidth(position) for position in range(len(old.columns))] if same_columns else []
        self.model.colours = colours or DepotColours()
        self.model.coloured = coloured
        self.model.editable = editable
        self.model.set_table(table)
        self._sum_up()
        self.grid.fit_columns(self.totals.totals)
        for position, width in enumerate(widths):
            self.grid.setColumnWidth(position, max(width, self.grid.columnWidth(position)))
        self._show_order()
        if same_columns and len(old) == len(table):
            self.select_row(row, column)
            self.grid.verticalScrollBar().setValue(scrolled)

    def reset(self) -> None:
        """Empty, unsorted and unfiltered."""
        self.set_table(None)
        self.model.set_order(None)
        self.filter.clear()

    def current_row(self) -> int | None:
        """None unless it is selected: merely taking the focus gives a view a current cell."""
        index = self.grid.currentIndex()
        row = self.model.table_row(index) if self.grid.selectionModel().isSelected(index) else NEW_ROW
        return None if row == NEW_ROW else row

    def select_row(self, row: int | None, column: int | None = None) -> None:
        """Selects a row of the table, or one cell of it, without emitting `row_chosen`."""
        shown = np.flatnonzero(self.model.rows == (-1 if row is None else row))
        flags = QItemSelectionModel.SelectionFlag
        self._following = True
        if len(shown):
            index = self.model.index(int(shown[0]), column or 0)
            how = flags.ClearAndSelect | flags.Rows if column is None else flags.ClearAndSelect
            self.grid.selectionModel().setCurrentIndex(index, how)
            self.grid.scrollTo(index)
        else:
            self.grid.selectionModel().clear()
        self._following = False

    def _show_order(self) -> None:
        title, descending = self.model.sorted_by or (None, False)
        position = next((at for at, column in enumerate(self.table.columns) if column.title == title), -1)
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self._following = True
        self.grid.horizontalHeader().setSortIndicator(position, order)
        self._following = False

    def _sort(self, position: int, order: Qt.SortOrder) -> None:
        if not self._following:
            descending = order is Qt.SortOrder.DescendingOrder
            self.model.set_order((self.table.columns[position].title, descending) if position >= 0 else None)
            self.grid.scrollToTop()

    def _filter_typed(self) -> None:
        if len(self.table) <= _FILTERED_AT_ONCE:
            self._apply_filter()
        else:
            self._typing.start()

    def _apply_filter(self) -> None:
        self.model.set_filter(self.filter.text())
        self._sum_up()

    def _sum_up(self) -> None:
        shown = len(self.model.rows)
        rows = counted(len(self.table), "row")
        self.count.setText(rows if shown == len(self.table) else f"{shown:,} of {rows}")
        self.copy_button.setEnabled(bool(shown))
        self.totals.set_totals(self.model.totals())

    def _match_scroll_range(self, least: int, most: int) -> None:
        self._scroll_bar.setRange(least, most)
        self._scroll_bar.setPageStep(self.grid.viewport().width())
        self._scroll_bar.setSingleStep(40)
        self._scroll_bar.setVisible(most > least)

    def _moved(self) -> None:
        before = self._chosen
        self._chosen = self.current_row()
        if self._chosen not in (None, before) and not self._following:
            self.row_chosen.emit(self._chosen)

    def _activated(self, index: QModelIndex) -> None:
        if (row := self.model.table_row(index)) != NEW_ROW:
            self.row_activated.emit(row)

    def _copy_selection(self) -> None:
        self.grid.copy()

    def _copy_table(self) -> None:
        self.grid.copy(everything=True)
