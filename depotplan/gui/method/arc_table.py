"""The table of arcs and their reduced costs, in which the user may pick the one to enter."""

from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

from depotplan.drawing.charts.symbols import faded
from depotplan.drawing.theme import theme_of
from depotplan.gui.method.strokes import stroke_of
from depotplan.gui.tables.grid import Grid
from depotplan.gui.tables.item_model import Index, TableModel
from depotplan.planning.method.scene import ArcView, Part, Scene
from depotplan.results.table import Table, text_column

_Role = Qt.ItemDataRole
_FIGURES = range(2, 6)
_TELL_OF_VIOLATION = (1, 2)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class _ArcModel(TableModel):
    """Figures such as "−2M + 18" are text, but line up as numbers do."""

    arcs: tuple[ArcView, ...] = ()

    def show_arcs(self, arcs: tuple[ArcView, ...]) -> None:
        self.arcs = arcs
        note = "Cost + the tail's potential − the head's.\nAn arc violates if changing its flow would save."
        columns = (
            text_column("Arc", [arc.name for arc in arcs]),
            text_column("State", [arc.part or ("violates" if arc.violates else arc.standing) for arc in arcs]),
            text_column("Reduced", [arc.reduced_cost for arc in arcs], note=note),
            text_column("Flow", [arc.flow for arc in arcs]),
            text_column("Cost", [arc.cost for arc in arcs]),
            text_column("Bounds", [arc.bounds for arc in arcs]),
        )
        self.set_table(Table("Arcs", columns))

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole and index.column() in _FIGURES:
            return _RIGHT
        if role not in (_Role.BackgroundRole, _Role.ForegroundRole) or not index.isValid():
            return super().data(index, role)
        arc = self.arcs[index.row()]
        theme = theme_of(QApplication.palette())
        if role == _Role.BackgroundRole:
            return None if arc.part is Part.NONE else faded(stroke_of(arc, theme).colour, 0.18)
        return QColor(theme.warning) if arc.violates and index.column() in _TELL_OF_VIOLATION else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return _RIGHT if section in _FIGURES else Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        return super().headerData(section, orientation, role)


class ArcTable(Grid):
    picked = Signal(int)
    """A click on an arc's row, or Enter."""

    def __init__(self) -> None:
        self._arcs = _ArcModel()
        super().__init__(self._arcs)
        self.setAccessibleName("Arcs and their reduced costs")
        self.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self.horizontalHeader().setStretchLastSection(True)
        self.clicked.connect(self._pick)
        self.activated.connect(self._pick)
        self._widths: list[float] = []

    def show_scene(self, scene: Scene | None) -> None:
        """Columns only ever widen within one solve, so that the table holds still from step to step."""
        arcs = scene.arcs if scene else ()
        scrolled = self.verticalScrollBar().value()
        metrics = self.fontMetrics()
        self._arcs.show_arcs(arcs)
        columns = self._arcs.table.columns
        longest = [sorted([column.title, *column.labels], key=len)[-5:] for column in columns]
        widths = [min(220, max(map(metrics.horizontalAdvance, texts)) + 20) for texts in longest]
        self._widths = list(map(max, widths, self._widths or widths)) if scene else []
        for position, width in enumerate(self._widths):
            self.setColumnWidth(position, int(width))
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        for row, arc in enumerate(arcs):
            if arc.part in (Part.ENTERS, Part.CHANGES_BOUND):
                self.scrollTo(self._arcs.index(row, 0))

    @property
    def natural_width(self) -> int:
        return int(sum(self._widths)) + self.verticalScrollBar().sizeHint().width() + 12

    def _pick(self, index: QModelIndex) -> None:
        self.picked.emit(index.row())
