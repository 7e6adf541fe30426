"""The data that the plan is made from. Typing corrects the baseline, and in a scenario makes an edit."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QHideEvent, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QWidget,
)

from depotplan.geography.measuring import distances_of
from depotplan.gui.icons import icon
from depotplan.gui.plain import label, show_error, tooltip
from depotplan.gui.state.typed_corrections import still_needed
from depotplan.gui.state.typed_edits import STATUS_ACTIONS
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.tables.entry_grid import DELETE_ROWS, FILL_DOWN, EntryGrid
from depotplan.gui.tables.item_model import NEW_ROW, Index
from depotplan.gui.tables.panel import TablePanel
from depotplan.gui.views import data_commands
from depotplan.gui.views.data_banner import DataBanner
from depotplan.gui.views.data_entry import DataEntry
from depotplan.gui.views.data_tables import DataPage, data_table, next_page, pages_of
from depotplan.model import columns
from depotplan.model.columns import Kind
from depotplan.model.correcting.checks import choices_for
from depotplan.model.correcting.tables import has_names
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.results.plan import Plan

_NARROWEST_FIRST_COLUMN = 130
_ROOMY_HEIGHT = 330
_COLOURED = ("Depot", "Hub", "Current depot", "From", "Place")
_GRID_HINT = "Type or paste the figures, with or without their names. Type x where there is no lane."
_ROWS_HINT = "Type or paste into the last line to add rows. Ctrl+D fills down."


class DataView(TablePanel):
    sheet_changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__("Data", bench.jobs, EntryGrid)
        assert isinstance(self.grid, EntryGrid)
        self._entry_grid = self.grid
        self._document = bench.document
        self._network: Network | None = None
        self._plan: Plan | None = None
        self._waiting: tuple[Network, Plan | None] | None = None
        self._pages: list[DataPage | None] = []
        self._typed: tuple[int, str, str] | None = None
        self._draft: dict[str, str] = {}
        self._keeps_cursor = False
        self._in_scenario = False
        self.banner = DataBanner(bench)
        self.lines.insertWidget(0, self.banner)
        self.chooser = QComboBox()
        self.chooser.setAccessibleName("Which data")
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.setMaxVisibleItems(24)
        self.chooser.currentIndexChanged.connect(self._turn)
        self.tools.insertWidget(0, self.chooser)
        self.next_button = QPushButton(autoDefault=False)
        self.next_button.clicked.connect(self._go_on)
        self.tools.insertWidget(1, self.next_button)
        self.hint = label(role="muted")
        self.hint.setContentsMargins(10, 3, 10, 3)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.lines.addWidget(self.hint)
        self.grid.setItemDelegate(_Suggesting(self))
        self._make_actions()
        # The change resets the table, which must wait until the editor has closed.
        self.model.edited.connect(self._note_typing)
        self._entry_grid.typing_ended.connect(self._end_typing)
        self._document.opened.connect(self._start_afresh)
        self._document.changed.connect(self._follow_baseline)

    @property
    def page(self) -> DataPage:
        page = self._pages[self.chooser.currentIndex()]
        assert page
        return page

    @property
    def _entry(self) -> DataEntry:
        assert self._network
        return DataEntry(self._document, self._network, self.page, self.table)

    def show_data(self, network: Network, plan: Plan | None) -> None:
        baseline = self._document.baseline
        if baseline and network is not baseline and not self._document.position:
            # The other views keep the last plan for a moment, but corrections are made to the data as it is.
            network = baseline
            plan = None
        self._waiting = (network, plan) if self.grid.state() is self.grid.State.EditingState else None
        if self._waiting:
            return  # New figures would close the editor, and lose what has been typed.
        self._network = network
        self._plan = plan
        self._in_scenario = bool(self._document.position)
        self._list_pages(network)
        self._show()

    def select_row(self, row: int | None, column: int | None = None) -> None:
        """While the planner is entering data, what is selected elsewhere does not move the cursor."""
        if not self._keeps_cursor:
            super().select_row(row, column)

    def hideEvent(self, event: QHideEvent) -> None:
        self._keeps_cursor = False

    def begin_row(self) -> None:
        self.filter.clear()
        self._keeps_cursor = True
        self.grid.setFocus()
        self._entry_grid.go_to(len(self.model.rows), 0)

    def suggestions(self, position: int) -> Sequence[str]:
        column = self._entry.declared(0, position)
        network = self._entry.network
        if column is None:
            return ()
        if column.kind is Kind.STATUS and self._document.position:
            return list(STATUS_ACTIONS)
        if column.action == "move":
            return distances_of(network).sites.names
        if column.field == "current_depot":
            return network.facilities.names
        return network.names_of(column.refers) if column.refers else choices_for(column)

    def _make_actions(self) -> None:
        grid = self._entry_grid

        def on_selection(command: Callable[[DataEntry, EntryGrid], None]) -> Callable[[], None]:
            return lambda: self._on_selection(command)

        self.commands: dict[str, QAction] = {}
        for text, slot, keys, signal in (
            (
                "&Paste",
                on_selection(data_commands.paste),
                QKeySequence(QKeySequence.StandardKey.Paste),
                grid.paste_pressed,
            ),
            ("&Fill down", on_selection(data_commands.fill_down), FILL_DOWN, grid.fill_pressed),
            ("C&lear", self._clear, QKeySequence(Qt.Key.Key_Delete), grid.clear_pressed),
            ("&Add a row", self.begin_row, None, None),
            ("&Delete rows", on_selection(data_commands.delete_rows), DELETE_ROWS, grid.delete_pressed),
        ):
            name = text.replace("&", "")
            shown = keys.toString(QKeySequence.SequenceFormat.NativeText) if keys else ""
            action = self.commands[name] = QAction(f"{text}\t{shown}", grid)
            action.setToolTip(f"{name} ({shown})" if shown else name)
            action.triggered.connect(slot)
            grid.addAction(action)
            if signal:
                signal.connect(action.trigger)
        self.every_column = QAction("Show &unused columns", grid, checkable=True)
        self.every_column.toggled.connect(self._show)
        grid.addAction(self.every_column)
        self.buttons: dict[str, QToolButton] = {}
        for name, picture in (("Add a row", "new"), ("Delete rows", "delete")):
            self.commands[name].setIcon(icon(picture))
            button = self.buttons[name] = QToolButton(autoRaise=True)
            button.setDefaultAction(self.commands[name])
            button.setAccessibleName(name)
            self.tools.insertWidget(self.tools.count() - 1, button)

    def _start_afresh(self) -> None:
        self._network = None
        self._pages = []
        self._draft = {}
        self._keeps_cursor = False
        self._entry_grid.forget_tabs()
        self.model.new_row = None
        with QSignalBlocker(self.chooser):
            self.chooser.clear()

    def _follow_baseline(self) -> None:
        """At once, without waiting for the plan, so that the next key lands in the table as it now is."""
        is_behind = not self._document.position and self._network is not self._document.baseline
        has_switched = self._in_scenario != bool(self._document.position)
        if self._network and (has_switched or (is_behind and self.isVisible())):
            self.show_data(self._network, self._plan)

    def _list_pages(self, network: Network) -> None:
        in_use, unused = pages_of(network)
        pages: list[DataPage | None] = [*in_use]
        if unused and not self._document.position:
            pages += [None, *unused]
        if pages == self._pages:
            return
        chosen = self.page if self._pages else None
        self._pages = pages
        with QSignalBlocker(self.chooser):
            self.chooser.clear()
            for page in pages:
                if page:
                    self.chooser.addItem(page.name if page in in_use else f"Add: {page.name}")
                else:
                    self.chooser.insertSeparator(self.chooser.count())
            self.chooser.setCurrentIndex(pages.index(chosen) if chosen and chosen in pages else 0)
        if self.page != chosen:
            self._draft = {}

    def _go_on(self) -> None:
        self.chooser.setCurrentText(next_page(self._entry.network, self.page) or "")
        self.grid.setFocus()
        self._entry_grid.go_to(0, 1 if self.page.figure else 0)

    def _turn(self) -> None:
        self._draft = {}
        self._keeps_cursor = False
        self._entry_grid.forget_tabs()
        self.filter.clear()
        self._show()
        self.sheet_changed.emit()

    def _show(self) -> None:
        assert self._network
        page = self.page
        table = data_table(self._network, page, self._plan, every_column=self.every_column.isChecked())
        entry = DataEntry(self._document, self._network, page, table)
        cursor = self.grid.currentIndex()
        scrolled = self.grid.verticalScrollBar().value()
        self.model.new_row = self._draft if entry.has_rows else None
        self._entry_grid.prompt = f"Add a {page.sheet.columns[0].heading.lower()}…" if has_names(page.sheet) else "Add…"
        self.set_table(
            table,
            colours=self._document.colours,
            coloured=() if page.sheet is columns.ROADS or page.figure else _COLOURED,
            editable=[column.title for at, column in enumerate(table.columns) if entry.declared(0, at)],
        )
        self.grid.setColumnWidth(0, max(self.grid.columnWidth(0), _NARROWEST_FIRST_COLUMN))
        if self._keeps_cursor and cursor.isValid():
            self._following = True
            self.grid.verticalScrollBar().setValue(scrolled)
            self._entry_grid.go_to(cursor.row(), cursor.column())
            self._following = False
        for name, button in self.buttons.items():
            self.commands[name].setEnabled(entry.has_rows)
            button.setVisible(entry.has_rows)
        following = next_page(self._network, page)
        self.next_button.setVisible(following is not None and not self._in_scenario)
        self.next_button.setText(f"Next: {following}")
        self.hint.setText(self._advice(entry))
        self.hint.setToolTip(tooltip(self.hint.text()))
        self.hint.setVisible(bool(self.hint.text()))

    def _advice(self, entry: DataEntry) -> str:
        if self._draft and entry.has_rows:
            return f"The new row still needs: {'; '.join(self._still_needed())}."
        if entry.page.figure:
            return _GRID_HINT if len(self.table) and len(self.table.columns) > 1 else "Add the depots and towns first."
        return _ROWS_HINT if entry.has_rows and (len(self.table) < 3 or self.height() > _ROOMY_HEIGHT) else ""

    def _moved(self) -> None:
        if self.grid.currentIndex().row() == len(self.model.rows):
            self._keeps_cursor = True
        # Until the other views have caught up with a correction, they number the places differently.
        following = self._following
        self._following |= self._keeps_cursor and self._plan is None
        super()._moved()
        self._following = following

    def _note_typing(self, row: int, title: str, text: str) -> None:
        self._typed = (row, title, text)

    def _end_typing(self) -> None:
        typed = self._typed
        self._typed = None
        waiting = self._waiting
        if typed and typed[0] == NEW_ROW:
            self._try(partial(self._extend_draft, *typed[1:]))
        elif typed:
            position = [column.title for column in self.table.columns].index(typed[1])
            self._try(partial(self._entry.type, {(typed[0], position): typed[2]}))
        if waiting and self._waiting:
            self.show_data(*waiting)

    def _try(self, change: Callable[[], None]) -> None:
        self._keeps_cursor = True
        try:
            change()
        except InputError as error:
            self._entry_grid.stays = True
            show_error(self, "Nothing was changed.", error)

    def _still_needed(self) -> list[str]:
        return still_needed(self._entry.network, self.page.sheet, self._record())

    def _record(self) -> dict[columns.Column, str]:
        return {
            column: self._draft[column.heading] for column in self.page.sheet.columns if column.heading in self._draft
        }

    def _extend_draft(self, title: str, text: str) -> None:
        self._draft = {heading: each for heading, each in {**self._draft, title: text}.items() if each}
        if self._still_needed():
            self._show()
            return
        draft = self._draft
        record = self._record()
        count = len(self.table)
        column = self.grid.currentIndex().column()
        self._draft = {}
        try:
            self._entry.add([record], only_new=True)
        except InputError:
            self._draft = {} if has_names(self.page.sheet) else draft
            self._show()
            raise
        if len(self.table) > count and len(added := np.flatnonzero(self.model.rows == count)):
            self._entry_grid.go_to(int(added[0]), column)

    def _on_selection(self, command: Callable[[DataEntry, EntryGrid], None]) -> None:
        self._try(partial(command, self._entry, self._entry_grid))

    def _clear(self) -> None:
        if self._draft and self.grid.currentIndex().row() == len(self.model.rows):
            self._draft = {}
            self._show()
        else:
            self._on_selection(data_commands.clear)


class _Suggesting(QStyledItemDelegate):
    def __init__(self, view: DataView) -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.setAccessibleName(self._view.table.columns[index.column()].heading)
        if names := self._view.suggestions(index.column()):
            completer = QCompleter(list(names), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            editor.setCompleter(completer)
        return editor
