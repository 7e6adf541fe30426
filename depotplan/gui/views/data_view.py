"""The data that the plan is made from. Typing over a value makes an edit."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QLineEdit,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from depotplan.geography.measuring import distances_of
from depotplan.gui.plain import label, show_error
from depotplan.gui.state.typed_edits import STATUS_ACTIONS, edit_for_cell, is_editable
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.tables.item_model import Index
from depotplan.gui.tables.panel import TablePanel
from depotplan.gui.views.data_tables import SETTING_VALUE, data_table, sheets_of
from depotplan.model import columns
from depotplan.model.columns import Column, Kind, Sheet
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.scenario import BASELINE
from depotplan.results.plan import Plan


class DataView(TablePanel):
    sheet_changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__("Data", bench.jobs)
        self._bench = bench
        self._network: Network | None = None
        self._plan: Plan | None = None
        self._scenario = BASELINE
        self._waiting: tuple[Network, Plan | None, str] | None = None
        self._sheets: list[Sheet] = []
        self.chooser = QComboBox()
        self.chooser.setAccessibleName("Which data")
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.currentIndexChanged.connect(self._turn)
        self.tools.insertWidget(0, self.chooser)
        self.hint = label(role="muted")
        self.hint.setContentsMargins(10, 3, 10, 3)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.lines.addWidget(self.hint)
        self.grid.setItemDelegate(delegate := _Suggesting(self))
        delegate.closeEditor.connect(self._catch_up, Qt.ConnectionType.QueuedConnection)
        # The edit resets the table, which must wait until the editor has closed.
        self.model.edited.connect(self._make_edit, Qt.ConnectionType.QueuedConnection)

    @property
    def sheet(self) -> Sheet:
        return self._sheets[self.chooser.currentIndex()]

    def show_data(self, network: Network, plan: Plan | None, scenario: str) -> None:
        """`scenario` names the one whose edits are in `network`."""
        self._waiting = (network, plan, scenario) if self.grid.state() is self.grid.State.EditingState else None
        if self._waiting:
            return  # New figures would close the editor, and lose what has been typed.
        self._network, self._plan, self._scenario = network, plan, scenario
        if self._sheets != (sheets := sheets_of(network)):
            self._sheets, chosen = sheets, self.chooser.currentText()
            with QSignalBlocker(self.chooser):
                self.chooser.clear()
                self.chooser.addItems([sheet.name for sheet in sheets])
                self.chooser.setCurrentText(chosen)
        self._show()

    def suggestions(self, title: str) -> Sequence[str]:
        column = self._declared(0, title)
        baseline = self._bench.document.baseline
        if column.kind is Kind.STATUS:
            return list(STATUS_ACTIONS)
        return distances_of(baseline).sites.names if baseline and column.action == "move" else ()

    def _catch_up(self) -> None:
        if self._waiting:
            self.show_data(*self._waiting)

    def _turn(self) -> None:
        self.filter.clear()
        self._show()
        self.sheet_changed.emit()

    def _show(self) -> None:
        assert self._network
        sheet = self.sheet
        editable = (
            [SETTING_VALUE] if sheet is columns.SETTINGS else [c.heading for c in sheet.columns if is_editable(c)]
        )
        self.set_table(
            data_table(self._network, sheet, self._plan),
            colours=self._bench.document.colours,
            coloured=("Depot", "Hub", "Current depot", "From") if sheet is not columns.ROADS else (),
            editable=editable,
        )
        whose = "The data as it was read." if self._scenario == BASELINE else f"With the edits of “{self._scenario}”."
        where = "in this scenario" if self._bench.document.position else "in a new scenario"
        self.hint.setText(f"{whose} Type over a value to try it {where}." if editable else whose)

    def _declared(self, row: int, title: str) -> Column:
        if self.sheet is columns.SETTINGS:
            return self.sheet.columns[row]
        return next(column for column in self.sheet.columns if column.heading == title)

    def _make_edit(self, row: int, title: str, text: str) -> None:
        assert self._network
        try:
            edit = edit_for_cell(self._network, self.sheet, row, self._declared(row, title), text)
        except InputError as error:
            show_error(self, "The value was not changed.", error)
        else:
            self._bench.document.add_edit(edit)


class _Suggesting(QStyledItemDelegate):
    def __init__(self, view: DataView) -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, column = QLineEdit(parent), self._view.table.columns[index.column()]
        editor.setAccessibleName(column.heading)
        if names := self._view.suggestions(column.title):
            completer = QCompleter(list(names), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            editor.setCompleter(completer)
        return editor
