from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QLabel

from depotplan import Edit
from depotplan.files.project import save_project
from depotplan.gui.method.race_dialog import RaceDialog
from depotplan.gui.method.step_dialog import StepDialog
from depotplan.gui.views.edit_form import EditForm
from depotplan.gui.views.scope_picker import ScopePicker
from depotplan.gui.views.start_screen import StartScreen
from depotplan.model.company import Products, StockRows
from depotplan.results.scope import Scope
from tests.gui.window.planner import LEFT
from tests.planning.test_companies import merchant


@pytest.fixture
def solved(planner):
    """Near stores 5 of lime in March, so that April needs none from Far."""
    save_project(merchant(stock=StockRows.of(place=[0], holding_cost=1)), planner.folder / "merchant.depotplan")
    planner.open(planner.folder / "merchant.depotplan")
    planner.until(lambda: planner.status == "Optimal")
    return planner


def pick(qtbot, box, name):
    box.lineEdit().selectAll()
    qtbot.keyClicks(box, name)
    box.completer().popup().hide()
    qtbot.keyClick(box, Qt.Key.Key_Return)


def figures(planner, tab, title):
    return planner.turn_to(tab).table.column(title).values.tolist()


def test_the_picker_filters_the_map_and_every_table(solved, qtbot):
    picker = solved.tabs.picker
    assert solved.turn_to("Map").canvas.scene.flows.quantity.tolist() == [56, 4]
    pick(qtbot, picker.product, "lime")
    assert solved.tabs.map.canvas.scene.flows.quantity.tolist() == [50]
    assert figures(solved, "Shipments", "Quantity") == [5, 20]
    assert figures(solved, "Stock", "Stock at end") == [5]
    assert figures(solved, "Periods", "New supply") == [10, 15]
    chart = solved.tabs.periods_chart
    qtbot.mouseClick(chart, LEFT, pos=chart.position_of(1))
    assert picker.period.currentText() == "Apr"
    assert figures(solved, "Supplies", "New supply") == [15]
    assert figures(solved, "Towns", "Delivered") == [20]
    assert figures(solved, "Towns", "Cost to serve") == [20 * 2 * 2 + 5]
    depots = solved.turn_to("Depots").table
    assert depots.column("Shipped").heading == "Shipped (in Size)"
    assert "Capacity" not in [column.title for column in depots.columns]
    assert "shared by all products" in solved.tabs.left_out.text()
    solved.click(picker.everything)
    assert figures(solved, "Depots", "Capacity") == [60, np.inf]
    solved.turn_to("Summary")
    assert not picker.product.isEnabled()


def test_the_row_that_is_clicked_stays_selected(solved):
    panel = solved.turn_to("Shipments")
    solved.click_cell(panel, 3, "Quantity")
    assert panel.current_row() == 3


def test_the_edit_form_takes_a_product_and_a_period(solved, qtbot):
    solved.choose("Add edit")
    form = solved.dialog(EditForm)
    form.action.setCurrentText("Close")
    assert not form.product.isVisible()
    form.action.setCurrentText("Scale demand")
    form.product.setEditText("Lime")
    form.period.setEditText("Apr")
    qtbot.keyClicks(form.value, "50%")
    solved.click(form.buttons.button(QDialogButtonBox.StandardButton.Ok))
    solved.wait()
    assert solved.document.current.edits == (Edit("scale demand", value=0.5, product="Lime", period="Apr"),)
    assert solved.results.plan.total_cost == 32 + 40


def test_one_product_has_no_picker_and_no_further_tabs(solved):
    solved.solve("six-towns")
    tabs = solved.tabs
    assert not tabs.picker.isVisible()
    shown = [tabs.tabText(at) for at in range(tabs.count()) if tabs.isTabVisible(at)]
    assert shown == ["Map", "Summary", "Shipments", "Depots", "Towns", "Flow grid", "Compare", "Data"]


def test_from_the_order_export_to_a_report(planner):
    planner.click(planner.window.findChild(StartScreen).cards["Order export"])
    planner.wait()
    planner.press("Solve")
    planner.wait()
    savings = planner.turn_to("Against today").table.column("Saving")
    assert savings.total() == pytest.approx(planner.results.current.today.saving)
    assert planner.write("PDF report", "orders.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("kind", [StepDialog, RaceDialog])
def test_the_method_dialogs_say_that_they_take_one_product(solved, kind):
    dialog = kind(solved.bench.jobs, solved.workspace.network, solved.window)
    dialog.show()
    if kind is RaceDialog:
        solved.click(dialog.run_button)
    solved.wait()
    said = " ".join(label.text() for label in dialog.findChildren(QLabel) if label.isVisible())
    dialog.close()
    assert "one product in one period" in said


def test_one_of_2000_products_is_found_by_typing(qtbot):
    picker = ScopePicker()
    qtbot.addWidget(picker)
    picker.set_network(replace(merchant(), products=Products.of([f"Part {number}" for number in range(2000)])))
    qtbot.keyClick(picker.product, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClicks(picker.product, "1234")
    assert picker.product.completer().completionCount() == 1
    pick(qtbot, picker.product, "part 1234")
    assert picker.scope == Scope(product=1234)
    pick(qtbot, picker.product, "no such part")
    assert picker.product.currentText() == "Part 1234"


def test_the_view_menu_offers_the_tabs_that_the_data_has(solved):
    actions = solved.window.menus.actions
    assert not actions["Against today"].isEnabled()
    actions["Stock"].trigger()
    assert solved.tabs.front == "Stock"
