"""A thin item model over a `Table`'s arrays."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from depotplan.drawing.figure_text import decimals_of, figure_text
from depotplan.drawing.theme import DepotColours
from depotplan.gui.plain import tooltip
from depotplan.gui.tables.rows import matching_rows, sorted_rows
from depotplan.model.arrays import Ints
from depotplan.results.table import Table, TableColumn

Index = QModelIndex | QPersistentModelIndex
NEW_ROW = -1
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_DISPLAY = _Role.DisplayRole
_ALIGNMENT = _Role.TextAlignmentRole
_DECORATION = _Role.DecorationRole
_TOOLTIP = _Role.ToolTipRole
_EDIT = _Role.EditRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_TOP = Qt.AlignmentFlag.AlignTop
_READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_WRITABLE = _READABLE | Qt.ItemFlag.ItemIsEditable
_ESTIMATED = "Estimated from coordinates, not measured."


class TableModel(QAbstractTableModel):
    """`rows` holds the table's row for each row on the screen."""

    edited = Signal(int, str, str)
    """The table's row, the column's title and what was typed. The table itself stays as it is."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.table = Table("", ())
        self.rows: Ints = np.zeros(0, np.int64)
        self.editable: Collection[str] = ()
        self.coloured: Collection[str] = ()
        self.new_row: dict[str, str] | None = None
        """Where rows can be added, a line below the others shows what has been typed for one, by column title."""
        self.colours = DepotColours()
        self.sorted_by: tuple[str, bool] | None = None
        self._filter = ""
        self._order: Ints = self.rows
        self._decimals: list[int] = []
        self._swatches: dict[int, QIcon] = {}

    def set_table(self, table: Table) -> None:
        """Keeps the filter, and the order where the new table has that column."""
        self.beginResetModel()
        self.table = table
        self._decimals = [decimals_of(column) for column in table.columns]
        self._reorder()
        self.endResetModel()

    def set_order(self, sorted_by: tuple[str, bool] | None) -> None:
        """A column's title and whether it descends, or None for the table's own order."""
        self.beginResetModel()
        self.sorted_by = sorted_by
        self._reorder()
        self.endResetModel()

    def set_filter(self, wanted: str) -> None:
        self.beginResetModel()
        self._filter = wanted.strip()
        self._refilter()
        self.endResetModel()

    def _reorder(self) -> None:
        title, descending = self.sorted_by or (None, False)
        column = next((column for column in self.table.columns if column.title == title), None)
        self._order = sorted_rows(column, descending=descending) if column else np.arange(len(self.table))
        self._refilter()

    def _refilter(self) -> None:
        self.rows = self._order[matching_rows(self.table, self._filter)[self._order]] if self._filter else self._order

    def table_row(self, index: Index) -> int:
        return int(self.rows[index.row()]) if index.row() < len(self.rows) else NEW_ROW

    def text(self, row: int, position: int) -> str:
        """Of a row of the table."""
        column = self.table.columns[position]
        if column.kind.is_text:
            return column.labels[column.values[row]]
        text = figure_text(float(column.values[row]), column.kind, self._decimals[position])
        return f"≈ {text}" if text and _is_estimated(column, row) else text

    def typed(self, row: int, position: int) -> str:
        """As `text`, but a figure as it would be typed."""
        column = self.table.columns[position]
        if column.kind.is_text:
            return self.text(row, position)
        return f"{column.values[row]:.15g}" if math.isfinite(column.values[row]) else ""

    def totals(self) -> list[str]:
        """Of the rows that show."""
        rows = self.rows if self._filter else slice(None)
        return [
            figure_text(column.total(rows), column.kind, decimals)
            for column, decimals in zip(self.table.columns, self._decimals, strict=True)
        ]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + (self.new_row is not None)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _DECORATION, _TOOLTIP, _EDIT) or not index.isValid():
            return None
        row = self.table_row(index)
        column = self.table.columns[index.column()]
        if role == _ALIGNMENT:
            return _LEFT if column.kind.is_text else _RIGHT
        if row == NEW_ROW:
            return (self.new_row or {}).get(column.title, "") if role in (_DISPLAY, _EDIT) else None
        if role == _DECORATION:
            return self._swatch(self.text(row, index.column())) if column.title in self.coloured else None
        if role == _TOOLTIP:
            name = self.text(row, index.column()) if column.kind.is_text else ""
            return tooltip(_ESTIMATED if _is_estimated(column, row) else name if len(name) > 30 else "") or None
        return self.typed(row, index.column()) if role == _EDIT else self.text(row, index.column())

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation is not Qt.Orientation.Horizontal or not 0 <= section < len(self.table.columns):
            return None
        column = self.table.columns[section]
        if role == _ALIGNMENT:
            return _TOP | (Qt.AlignmentFlag.AlignLeft if column.kind.is_text else Qt.AlignmentFlag.AlignRight)
        if role == _TOOLTIP:
            return tooltip(column.note) or None
        if role != _DISPLAY:
            return None
        # The unit goes beneath the title, so that more columns fit.
        arrow = {(column.title, False): "▴ ", (column.title, True): "▾ ", None: ""}.get(self.sorted_by, "")
        return f"{column.title}\n{arrow}{column.unit}" if column.unit else arrow + column.title

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = self.editable and index.isValid() and self.table.columns[index.column()].title in self.editable
        return _WRITABLE if editable else _READABLE

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if role == _EDIT and str(value).strip() != self.data(index, _EDIT):
            self.edited.emit(self.table_row(index), self.table.columns[index.column()].title, str(value).strip())
        return False

    def _swatch(self, name: str) -> QIcon | None:
        colour = self.colours.find(name)
        if colour is not None and colour.rgb() not in self._swatches:
            self._swatches[colour.rgb()] = _dot(colour)
        return None if colour is None else self._swatches[colour.rgb()]


def _is_estimated(column: TableColumn, row: int) -> bool:
    return column.estimated is not None and bool(column.estimated[row])


def _dot(colour: QColor) -> QIcon:
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawEllipse(9, 9, 30, 30)
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon
