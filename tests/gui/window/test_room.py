"""What takes room in the window, and that no text is cut for want of it."""

import pytest
from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QPushButton

from depotplan.gui.curve_dialog import CurveDialog
from depotplan.model.messages import Level, Message
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning import saving_curve
from tests.gui.window.planner import LEFT


def test_messages_unfold_only_for_a_warning_or_a_click_and_show_whole_lines(planner):
    planner.solve("ireland")
    panel = planner.workspace.messages
    notes = list(panel.messages)
    assert notes and not panel.list.isVisible()
    panel.set_messages([*notes, Message(Level.WARNING, "A long warning. " * 20)])
    planner.wait()
    line = panel.list.fontMetrics().height()
    assert panel.list.isVisible()
    assert panel.list.viewport().height() == panel.list.visualItemRect(panel.list.item(0)).height() > line
    panel.set_messages(notes)
    assert not panel.list.isVisible()
    planner.click(panel.heading)
    planner.wait()
    assert panel.list.viewport().height() == len(notes) * line


def test_a_long_scenario_name_takes_more_lines(planner):
    planner.solve("six-towns")
    name = "Move Cork to Mallow + Move Galway to Ballinasloe + Dublin: supply 54,000 t"
    planner.document.add(Scenario(name, (Edit("close", "Alder"),)))
    planner.wait()
    tree = planner.workspace.scenarios.tree
    heights = [tree.visualItemRect(planner.scenario_item(each)).height() for each in (name, "Baseline")]
    assert heights[0] >= heights[1] + 2 * tree.fontMetrics().height()


def test_the_map_runs_on_under_its_legend_which_can_be_put_away(planner):
    planner.solve("ireland")
    view = planner.tabs.map
    assert view.canvas.frame.area.size() == view.canvas.frame.size
    assert view.canvas.frame.legend_box.height() < view.height() / 2
    planner.click(view.legend_button)
    assert view.canvas.frame.legend_box.isEmpty()


def open_curve(planner):
    planner.click(next(each for each in planner.workspace.why.findChildren(QPushButton) if each.text() == "How much?"))
    return planner.dialog(CurveDialog)


def test_a_point_of_the_saving_curve_becomes_a_scenario_that_saves_as_much(planner):
    planner.solve("ireland")
    before = planner.results.plan.total_cost
    dialog = open_curve(planner)
    planner.wait()
    assert "at the most" in dialog.sentence.text()
    planner.qtbot.mouseClick(dialog.chart, LEFT, pos=dialog.chart.position_of(9))
    planner.qtbot.keyClick(dialog.chart, Qt.Key.Key_Right)
    assert dialog.chart.selected == 10
    promise = dialog.reading.text()
    planner.click(dialog.try_button)
    planner.wait()
    plan = planner.results.plan
    assert f"saves {plan.network.settings.money(before - plan.total_cost)}." in promise


def test_cancel_stops_the_curve(planner, gate):
    planner.solve("ireland")
    held = gate(saving_curve, "solve")
    dialog = open_curve(planner)
    planner.until(held.reached.is_set)
    planner.click(dialog.close_button)
    held.opened.set()
    planner.wait()
    assert held.calls == 1


def ink(picture):
    grey = picture.toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    return sum(shade < 128 for shade in bytes(grey.constBits()))


def test_a_total_wider_than_its_column_reaches_the_screen_whole(planner):
    workbook = planner.folder / "no scenarios.csv"
    workbook.write_text("Cost,Bath,Supply\nLeeds,8,900000\nDemand,654321,\n")
    planner.open(workbook)
    planner.wait()
    planner.press("Solve")
    planner.until(lambda: planner.results.plan)
    planner.wait()
    tree = planner.workspace.scenarios.tree
    row = QRect(tree.viewport().mapTo(planner.window, QPoint()), QSize(200, 16))
    on_screen = tree.screen().grabWindow(planner.window.winId(), *row.getRect())
    assert ink(on_screen) == pytest.approx(ink(planner.window.grab(row)), rel=0.03)
