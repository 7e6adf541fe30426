import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMainWindow, QMessageBox

import depotplan
from depotplan.gui.method.menu import add_method_menu
from depotplan.planning.method import examples
from tests.planning.reference import grid_network

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def window(qtbot, jobs):
    window = QMainWindow()
    qtbot.addWidget(window)
    window.network = None
    window.menu = add_method_menu(window, jobs, lambda: window.network)
    window.show()
    yield window
    for dialog in window.findChildren(QDialog):
        dialog.close()


@pytest.fixture
def choose(qtbot, window):
    """Clicks an entry of the menu, and gives the dialog that opened, if any."""

    def click(words):
        window.menu.popup(window.pos())
        action = next(each for each in window.menu.actions() if words in each.text().replace("&", ""))
        qtbot.mouseClick(window.menu, LEFT, pos=window.menu.actionGeometry(action).center())
        window.menu.close()
        return window.findChild(QDialog)

    return click


@pytest.fixture
def settle(qtbot, jobs):
    return lambda: qtbot.waitUntil(lambda: jobs.idle, timeout=180_000)


def type_into(qtbot, box, text):
    box.selectAll()
    qtbot.keyClicks(box, text)


def test_stepping_needs_no_open_network_and_may_be_closed_at_once(qtbot, choose, settle, window):
    dialog = choose("Step through")
    assert dialog.network_box.currentText() == "Example: five nodes"
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    settle()
    qtbot.waitUntil(lambda: not window.findChildren(QDialog))


def test_export_needs_a_network_and_tells_the_scale(choose, choose_file, settle, window, tmp_path):
    choose_file(tmp_path / "out.min")
    choose("DIMACS")
    settle()
    assert not list(tmp_path.iterdir())
    window.network = grid_network({"Alder": 5}, {"Derg": 3}, [[0.5]])
    choose("DIMACS")
    settle()
    assert "optimum / 10." in window.findChild(QMessageBox).text()
    assert depotplan.solve(depotplan.load(tmp_path / "out.min")).total_cost == 15


def test_generating_follows_the_size_and_refuses_the_impossible(qtbot, choose, choose_file, settle, tmp_path):
    dialog = choose("Generate")
    type_into(qtbot, dialog.form.boxes["nodes"], "12")
    assert (dialog.form.boxes["sources"].value(), dialog.form.boxes["arcs"].value()) == (6, 36)
    type_into(qtbot, dialog.form.boxes["arcs"], "99")
    assert "from 11 to 36" in dialog.form.fault.text()
    assert not dialog.save_button.isEnabled()
    type_into(qtbot, dialog.form.boxes["arcs"], "20")
    choose_file(tmp_path / "made.xlsx")
    qtbot.mouseClick(dialog.save_button, LEFT)
    settle()
    assert len(depotplan.load(tmp_path / "made.xlsx").lane_rows) == 20


def test_generates_a_network_with_coordinates(qtbot, choose, choose_file, settle, tmp_path):
    dialog = choose("Generate")
    qtbot.keyClicks(dialog.form.kind, "map")
    type_into(qtbot, dialog.form.boxes["sinks"], "30")
    choose_file(tmp_path / "made.xlsx")
    qtbot.mouseClick(dialog.save_button, LEFT)
    settle()
    latitude = depotplan.load(tmp_path / "made.xlsx").towns.latitude
    assert len(latitude) == 30
    assert (abs(latitude) < 90).all()


def test_the_rules_are_compared_on_the_open_network_and_on_a_generated_one(qtbot, choose, settle, window):
    window.network = examples.five_nodes()
    dialog = choose("Compare")
    qtbot.mouseClick(dialog.run_button, LEFT)
    settle()
    assert "the same total cost, 122" in dialog.summary.text()
    assert len(dialog.table.table) == len(dialog.time_chart.bars.bars) == 11
    assert [bar.total for bar in dialog.pivot_chart.bars.bars] == sorted(dialog.table.table.column("Pivots").values)
    qtbot.keyClick(dialog.use_generated, Qt.Key.Key_Space)
    assert not len(dialog.table.table)
    qtbot.mouseClick(dialog.run_button, LEFT)
    settle()
    assert dialog.summary.text().startswith("200 nodes and 2,000 arcs")


def test_a_comparison_can_be_stopped(qtbot, choose, settle):
    dialog = choose("Compare")
    qtbot.mouseClick(dialog.run_button, LEFT)
    assert dialog.run_button.text() == "&Stop"
    qtbot.mouseClick(dialog.run_button, LEFT)
    settle()
    assert (dialog.summary.text(), dialog.run_button.text(), dialog.outcome) == ("Stopped.", "&Compare", None)
