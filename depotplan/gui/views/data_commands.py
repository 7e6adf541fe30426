"""What paste, fill down, clear and delete do to the selected cells of the Data view. Each may raise InputError."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication

from depotplan.gui.tables.clipboard import pasted_cells
from depotplan.gui.tables.entry_grid import EntryGrid
from depotplan.gui.views.data_entry import Cells, DataEntry


def paste(entry: DataEntry, grid: EntryGrid) -> None:
    """One copied cell goes into every selected one."""
    block = pasted_cells(QGuiApplication.clipboard().text())
    rows, positions = grid.selected_cells()
    shown = grid.table_model.rows
    if len(block) == 1 and len(block[0]) == 1 and len(rows):
        entry.type(_changed_cells(entry, grid, lambda _: block[0][0]))
    elif block:
        selection = grid.selectionModel().selection()
        top = min((selection.at(at).top() for at in range(selection.count())), default=len(shown))
        entry.paste(block, shown[top:], positions[0] if positions else 0)


def fill_down(entry: DataEntry, grid: EntryGrid) -> None:
    """From the first selected row, or into a single row from the one above it."""
    model = grid.table_model
    rows, _ = grid.selected_cells()
    above = grid.currentIndex().row() - 1
    if len(rows) > 1 or (len(rows) and above >= 0):
        source = int(rows[0] if len(rows) > 1 else model.rows[above])
        entry.type(_changed_cells(entry, grid, partial(model.typed, source)))


def clear(entry: DataEntry, grid: EntryGrid) -> None:
    entry.type(_changed_cells(entry, grid, lambda _: ""))


def delete_rows(entry: DataEntry, grid: EntryGrid) -> None:
    rows, _ = grid.selected_cells()
    if len(rows):
        entry.delete(rows)


def _changed_cells(entry: DataEntry, grid: EntryGrid, text_of: Callable[[int], str]) -> Cells:
    """Each selected cell that would change, with the text for its column."""
    model = grid.table_model
    cells: dict[tuple[int, int], str] = {}
    selection = grid.selectionModel().selection()
    for block in map(selection.at, range(selection.count())):
        rows = model.rows[block.top() : block.bottom() + 1]
        entry.check_size(len(rows) * block.width())
        for position in range(block.left(), block.right() + 1):
            text = text_of(position)
            cells |= {(row, position): text for row in rows.tolist() if model.typed(row, position) != text}
    return cells
