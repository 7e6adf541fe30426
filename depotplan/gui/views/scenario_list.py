"""The baseline and the scenarios, each with its result and its edits."""

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolBar,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from depotplan.drawing.theme import theme_of
from depotplan.gui.icons import icon
from depotplan.gui.plain import label, show_error, tooltip
from depotplan.gui.state.money import amount_text, is_money
from depotplan.gui.state.outcome import Outcome
from depotplan.gui.state.workbench import Workbench
from depotplan.model.actions import describe
from depotplan.model.messages import InputError
from depotplan.model.scenario import Scenario
from depotplan.model.wording import percent
from depotplan.results.comparison import Comparison

_HINT = "To try a change, drag a depot on the map, or start a scenario and type over a figure under Data."
_MOST_UNFOLDED = 8
_PADDING = QSize(12, 6)


class _Wrapping(QStyledItemDelegate):
    """Gives a name or an edit as many lines as it needs. A tree does not do that by itself."""

    def __init__(self, tree: QTreeWidget) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        item = QStyleOptionViewItem(option)
        self.initStyleOption(item, index)
        if index.parent().isValid():
            width = self._tree.header().length() - 2 * self._tree.indentation()
        else:
            width = self._tree.columnWidth(0) - self._tree.indentation()
        width -= _PADDING.width()
        if not item.icon.isNull():
            width -= item.decorationSize.width() + _PADDING.width()
        text = item.fontMetrics.boundingRect(0, 0, max(1, width), 0, Qt.TextFlag.TextWordWrap, item.text)
        return text.size() + _PADDING


class _Results(QStyledItemDelegate):
    """The baseline's total runs on to the left, so that the column need only be as wide as a percentage."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return super().sizeHint(option, index) if index.row() else QSize(0, 0)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        wider = QStyleOptionViewItem(option)
        lacking = max(
            0, option.fontMetrics.horizontalAdvance(index.data() or "") + _PADDING.width() - option.rect.width()
        )
        wider.rect = option.rect.adjusted(-lacking, 0, 0, 0)
        super().paint(painter, wider, index)


class ScenarioList(QWidget):
    edit_activated = Signal()
    selection_changed = Signal()
    delete_pressed = Signal()
    _renamed = Signal(int, str)

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document = bench.document
        self._results = bench.results
        self._listed: object = None
        self._marked: dict[int, object] = {}
        self._fault_icon = icon("error")
        self.tools = QToolBar("Scenario tools")
        self.tools.addWidget(label(" Scenarios", role="heading"))
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setAllColumnsShowFocus(True)
        self.tree.setIndentation(14)
        self.tree.setWordWrap(True)
        self.tree.setItemDelegateForColumn(0, _Wrapping(self.tree))
        self.tree.setItemDelegateForColumn(1, _Results(self.tree))
        self.tree.header().sectionResized.connect(self.tree.scheduleDelayedItemsLayout)
        self.tree.setAccessibleName("Scenarios")
        self.tree.setProperty("role", "scenarios")
        self.tree.setFrameShape(QFrame.Shape.NoFrame)
        self.tree.setExpandsOnDoubleClick(False)
        self.tree.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tree.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        hint = label(_HINT, role="muted", wrap=True)
        hint.setContentsMargins(12, 8, 10, 10)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget in (self.tools, self.tree, hint):
            layout.addWidget(widget)
        self.tree.currentItemChanged.connect(self._select)
        self.tree.itemActivated.connect(self._activate)
        # Renaming rebuilds the list, which must wait until the editor has let go of its item.
        self._renamed.connect(self._rename, Qt.ConnectionType.QueuedConnection)
        self.tree.itemChanged.connect(self._note_name)
        bench.results.changed.connect(self._refresh)

    @property
    def selected_edit(self) -> int | None:
        """Its position in the current scenario."""
        item = self.tree.currentItem()
        return parent.indexOfChild(item) if item and (parent := item.parent()) else None

    def begin_renaming(self) -> None:
        if self._document.position and (item := self.tree.topLevelItem(self._document.position)):
            self.tree.editItem(item, 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Delete):
            self.delete_pressed.emit()
        elif event.key() == Qt.Key.Key_F2:
            self._activate()
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange and self._listed:
            self._refresh()

    def _refresh(self) -> None:
        document = self._document
        baseline = self._document.baseline
        if baseline is None:
            return
        with QSignalBlocker(self.tree):
            if self._listed != (baseline, document.everything):
                self._listed = (baseline, document.everything)
                self._rebuild()
            comparison = self._results.comparison
            for position, scenario in enumerate(document.everything):
                if item := self.tree.topLevelItem(position):
                    self._show_outcome(item, self._results.of(scenario), comparison)
                    if position == document.position and self._position_of(self.tree.currentItem()) != position:
                        self.tree.setCurrentItem(item)
        # Qt repaints only the cells that changed, and the baseline's total runs on beyond its cell.
        self.tree.viewport().update()
        self.selection_changed.emit()

    def _rebuild(self) -> None:
        items = filter(None, map(self.tree.topLevelItem, range(self.tree.topLevelItemCount())))
        unfolded = {item.text(0): item.isExpanded() for item in items if item.childCount()}
        scrolled = self.tree.verticalScrollBar().value()
        self.tree.clear()
        self._marked.clear()
        for position, scenario in enumerate(self._document.everything):
            item = self._add(scenario, renamable=bool(position))
            item.setExpanded(unfolded.get(scenario.name, len(scenario.edits) <= _MOST_UNFOLDED))
        self.tree.doItemsLayout()
        self.tree.verticalScrollBar().setValue(scrolled)

    def _add(self, scenario: Scenario, *, renamable: bool) -> QTreeWidgetItem:
        assert self._document.baseline
        item = QTreeWidgetItem(self.tree, [scenario.name])
        bold = self.font()
        bold.setWeight(bold.Weight.DemiBold)
        item.setFont(0, bold)
        item.setToolTip(0, tooltip(scenario.name))
        item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if renamable:
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        for edit in scenario.edits:
            QTreeWidgetItem(item, [describe(edit, self._document.baseline.settings)]).setFirstColumnSpanned(True)
        return item

    def _show_outcome(self, item: QTreeWidgetItem, outcome: Outcome | None, comparison: Comparison | None) -> None:
        theme = theme_of(self.palette())
        waiting = "…" if self._results.working else ""
        text, role, hint = _verdict(outcome, comparison) if outcome else (waiting, "muted", "")
        item.setText(1, text)
        item.setToolTip(1, tooltip(hint))
        item.setForeground(1, QColor(getattr(theme, role)))
        faults = outcome.faults if outcome else {}
        row = self.tree.indexOfTopLevelItem(item)
        if self._marked.get(row) == (theme, faults):
            return  # A scenario may have thousands of edits.
        self._marked[row] = (theme, faults)
        for position, child in enumerate(filter(None, map(item.child, range(item.childCount())))):
            fault = faults.get(position)
            child.setData(0, Qt.ItemDataRole.DecorationRole, self._fault_icon if fault else None)
            child.setForeground(0, QColor(theme.bad if fault else theme.muted))
            child.setToolTip(0, tooltip(fault or child.text(0)))

    def _position_of(self, item: QTreeWidgetItem | None) -> int | None:
        return self.tree.indexOfTopLevelItem(item.parent() or item) if item else None

    def _select(self, item: QTreeWidgetItem | None) -> None:
        if (position := self._position_of(item)) is not None:
            self._document.select(position)
        self.selection_changed.emit()

    def _activate(self) -> None:
        if self.selected_edit is None:
            self.begin_renaming()
        else:
            self.edit_activated.emit()

    def _note_name(self, item: QTreeWidgetItem) -> None:
        self._renamed.emit(self.tree.indexOfTopLevelItem(item), item.text(0))

    def _rename(self, position: int, name: str) -> None:
        self._listed = None
        try:
            self._document.rename(position, name)
        except InputError as error:
            show_error(self, "The scenario was not renamed.", error)
        self._refresh()


def _verdict(outcome: Outcome, comparison: Comparison | None) -> tuple[str, str, str]:
    """A word or a figure, the theme's colour for it, and its tooltip."""
    plan = outcome.plan
    if plan is None:
        return "check", "bad", "\n".join(outcome.errors)
    if not plan.complete:
        return "short" if plan.costs else "no plan", "bad", plan.diagnosis.text if plan.diagnosis else ""
    total = amount_text(plan, plan.total_cost or 0)
    share = comparison.share_change(plan) if comparison and plan is not comparison.plans[0] else None
    if share is None or (comparison and is_money(plan) != is_money(comparison.plans[0])):
        return total, "text", ""
    return percent(share, signed=True), "good" if share < 0 else "bad" if share else "muted", total
