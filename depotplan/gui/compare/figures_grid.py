"""Every scenario's figures in a grid, a column to each."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.comparison_summary import NOT_SOLVED, Entry, Row, shortfall, side_by_side
from depotplan.drawing.theme import theme_of
from depotplan.gui.plain import tooltip
from depotplan.gui.tables.clipboard import as_clipboard_text
from depotplan.model.actions import describe
from depotplan.model.columns import Kind
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Plan
from depotplan.results.table import Table, TableColumn, text_column

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WIDEST_HEADING = 190


class _Figures(QAbstractTableModel):
    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self._view = view
        self.rows: list[Row] = []
        self.names: list[str] = []
        self._about: list[str] = []

    def fill(self, rows: list[Row], about: Mapping[str, str]) -> None:
        """`about` describes each scenario, by name. Those beyond the rows' entries were not solved."""
        self.beginResetModel()
        self.rows = rows
        self.names = list(about)
        self._about = list(about.values())
        self.endResetModel()

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.names)

    def entry(self, row: int, column: int) -> Entry:
        entries = self.rows[row].entries
        return entries[column] if column < len(entries) else Entry("" if row else NOT_SOLVED, "bad")

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.entry(index.row(), index.column()).text
        if role == Role.ForegroundRole:
            return QColor(getattr(theme_of(self._view.palette()), self.entry(index.row(), index.column()).tone))
        if role == Role.FontRole:
            font = self._view.font()
            font.setBold(self.entry(index.row(), index.column()).bold)
            return font
        if role == Role.ToolTipRole and index.row() == 0:
            return tooltip(self._about[index.column()])
        return _RIGHT if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            title = self.rows[section].title
            return title if role == Role.DisplayRole else tooltip(title) if role == Role.ToolTipRole else None
        if role == Role.ToolTipRole:
            return tooltip(f"{self.names[section]}\n{self._about[section]}")
        if role == Role.DisplayRole:
            return "\n".join(Lettering(self._view.font()).wrapped(self.names[section], _WIDEST_HEADING))
        return None


class FiguresGrid(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.figures = _Figures(self)
        self._plans: tuple[Plan, ...] = ()
        self.setModel(self.figures)
        self.setAccessibleName("Scenarios side by side")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setDefaultAlignment(_RIGHT)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            header.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.verticalHeader().setMaximumWidth(280)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)

    def show_comparison(self, comparison: Comparison, unsolved: Mapping[str, str]) -> None:
        bars = (self.horizontalScrollBar(), self.verticalScrollBar())
        scrolled = [bar.value() for bar in bars]
        self._plans = comparison.plans
        about = {plan.scenario.name: _about(plan) for plan in comparison.plans}
        self.figures.fill(side_by_side(comparison), about | dict(unsolved))
        width = self.fontMetrics().horizontalAdvance
        for column, name in enumerate(self.figures.names):
            cells = max(width(self.figures.entry(row, column).text) for row in range(len(self.figures.rows)))
            self.setColumnWidth(column, 20 + max(int(1.1 * cells), min(width(name), _WIDEST_HEADING)))
        self.updateGeometries()
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        else:
            super().keyPressEvent(event)

    def _copy(self) -> None:
        """The selected figures, or else all of them, unrounded and with their titles."""
        chosen = self.selectedIndexes()
        rows = [row for row in self.figures.rows if row.figures]
        first = len(self.figures.rows) - len(rows)
        columns = [text_column("Figure", [row.title for row in rows])]
        for at, plan in enumerate(self._plans):
            title = plan.scenario.name if plan.complete else f"{plan.scenario.name} ({shortfall(plan)})"
            columns.append(TableColumn(title, Kind.NUMBER, np.array([row.figures[at].value for row in rows])))
        lines = sorted({index.row() - first for index in chosen if index.row() >= first}) or range(len(rows))
        shown = sorted({index.column() + 1 for index in chosen} & set(range(len(columns)))) or range(1, len(columns))
        point = QLocale.system().decimalPoint()
        text = as_clipboard_text(Table("", tuple(columns)), np.array(lines, int), [0, *shown], point, headings=True)
        QGuiApplication.clipboard().setText(text)


def _about(plan: Plan) -> str:
    edits = [describe(edit, plan.network.settings) for edit in plan.scenario.edits[:12]] or ["The data as read."]
    more = ["…"] * (len(plan.scenario.edits) > len(edits))
    return "\n".join([*edits, *more, *([plan.diagnosis.text] if plan.diagnosis else [])])
