from math import inf, nan

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence

from depotplan.drawing.figure_text import figure_text
from depotplan.gui.tables.clipboard import as_clipboard_text
from depotplan.gui.tables.item_model import TableModel
from depotplan.gui.tables.panel import TablePanel
from depotplan.model.columns import Kind
from depotplan.results.table import Table, TableColumn, text_column

TABLE = Table(
    "Stores",
    (
        text_column("Town", ["Store 10", "Dún Laoghaire", "store 9", "=1+1"]),
        TableColumn("Quantity", Kind.QUANTITY, np.array([1200.5, 3, nan, 40]), unit="t", summed=True),
        TableColumn("Distance", Kind.DISTANCE, np.array([1, 2.26, inf, 4]), estimated=np.array([0, 1, 0, 0], bool)),
    ),
)


@pytest.fixture
def panel(qtbot):
    panel = TablePanel("Stores")
    qtbot.addWidget(panel)
    panel.set_table(TABLE)
    panel.resize(700, 400)
    panel.show()
    return panel


def column(panel, position):
    return [panel.model.index(row, position).data() for row in range(panel.model.rowCount())]


def click_heading(qtbot, panel, position):
    header = panel.grid.horizontalHeader()
    qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(header.sectionPosition(position) + 20, 8))


def test_figures_line_up_and_estimates_are_marked(panel):
    assert column(panel, 1) == ["1,200.5", "3.0", "", "40.0"]
    assert column(panel, 2) == ["1.0", "≈ 2.3", "no limit", "4.0"]


@pytest.mark.parametrize(("value", "decimals", "text"), [(0.0004, 2, "0.0004"), (7.25, 0, "7.25"), (-3, 2, "−3.00")])
def test_a_figure_is_never_rounded_into_something_else(value, decimals, text):
    assert figure_text(value, Kind.MONEY, decimals) == text


def test_a_heading_sorts_up_then_down_then_not_at_all(qtbot, panel):
    for expected in (["3.0", "40.0", "1,200.5", ""], ["1,200.5", "40.0", "3.0", ""], ["1,200.5", "3.0", "", "40.0"]):
        click_heading(qtbot, panel, 1)
        assert column(panel, 1) == expected
    click_heading(qtbot, panel, 0)
    assert column(panel, 0) == ["=1+1", "Dún Laoghaire", "store 9", "Store 10"]


@pytest.mark.parametrize(
    ("wanted", "towns", "total"),
    [
        ("DUN", ["Dún Laoghaire"], "3.0"),
        ("quantity >= 40", ["Store 10", "=1+1"], "1,240.5"),
        ("store; dist<5", ["Store 10"], "1,200.5"),
        ("=1", ["=1+1"], "40.0"),
        ("nowhere", [], "0.0"),
    ],
)
def test_the_totals_follow_the_filter(qtbot, panel, wanted, towns, total):
    qtbot.keyClicks(panel.filter, wanted)
    assert (column(panel, 0), panel.totals.totals[1]) == (towns, total)
    assert panel.count.text() == f"{len(towns)} of 4 rows"


def test_a_new_table_keeps_the_order_and_the_filter(qtbot, panel):
    click_heading(qtbot, panel, 0)
    panel.filter.setText("store")
    panel.set_table(TABLE.taken(slice(0, 3)))
    assert column(panel, 0) == ["store 9", "Store 10"]


def test_only_the_users_choice_is_announced_and_by_the_tables_own_row(qtbot, panel):
    chosen = []
    panel.row_chosen.connect(chosen.append)
    click_heading(qtbot, panel, 0)
    panel.grid.setFocus(Qt.FocusReason.TabFocusReason)
    assert panel.current_row() is None
    panel.select_row(1)
    qtbot.keyClick(panel.grid, Qt.Key.Key_Down)
    assert chosen == [2]


def test_copying_gives_excel_unrounded_numbers_and_no_formulas(qtbot, panel):
    panel.grid.selectAll()
    key = QKeySequence(QKeySequence.StandardKey.Copy)[0]
    qtbot.keyClick(panel.grid, key.key(), key.keyboardModifiers())
    lines = QGuiApplication.clipboard().text().replace(",", ".").splitlines()
    assert lines[::2] == ["Town\tQuantity (t)\tDistance", "Dún Laoghaire\t3\t2.26", "'=1+1\t40\t4"]
    assert as_clipboard_text(TABLE, np.array([0]), [1], ",", headings=False) == "1200,5\n"


def test_a_long_table_is_not_visited_cell_by_cell(qtbot, monkeypatch):
    visits, flags = [], TableModel.flags
    monkeypatch.setattr(TableModel, "flags", lambda model, index: visits.append(1) or flags(model, index))
    panel = TablePanel("Stores")
    qtbot.addWidget(panel)
    panel.show()
    panel.set_table(TABLE.taken(np.arange(200_000) % 4))
    click_heading(qtbot, panel, 1)
    panel.grid.selectAll()
    panel.grid.scrollToBottom()
    panel.grab()
    assert len(panel.grid.selected_cells()[0]) == 200_000
    assert 0 < len(visits) < 5000


@pytest.mark.parametrize("copied_meanwhile", ["", "something newer"])
def test_a_large_copy_is_made_in_the_background(qtbot, jobs, copied_meanwhile):
    panel, clipboard, count = TablePanel("Lanes", jobs), QGuiApplication.clipboard(), 200_001
    qtbot.addWidget(panel)
    panel.set_table(Table("Lanes", (TableColumn("Cost", Kind.MONEY, np.arange(float(count))),)))
    clipboard.setText("older figures")
    panel.copy_button.click()
    assert (clipboard.text(), [job.title for job in jobs.shown]) == ("", ["Copying 200,001 rows"])
    clipboard.setText(copied_meanwhile)
    qtbot.waitUntil(lambda: jobs.idle, timeout=60_000)
    assert clipboard.text().splitlines() == (
        [copied_meanwhile] if copied_meanwhile else ["Cost", *map(str, range(count))]
    )
