import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLabel, QPushButton

from depotplan.gui.why_panel import WhyPanel
from depotplan.planning.solve import solve
from tests.planning.companies import as_network, random_company
from tests.planning.reference import grid_network

NETWORK = grid_network({"<b>Alder</b>": 10, "Birch": 30}, {"Corrib": 10, "Derg": 8}, [[2, 4], [9, 6]])


@pytest.fixture
def panel(qtbot, jobs):
    panel = WhyPanel(jobs)
    qtbot.addWidget(panel)
    panel.show()
    panel.set_plan(solve(NETWORK))
    qtbot.waitUntil(lambda: "cost the most" in panel.text(), timeout=60_000)
    return panel


def test_try_it_makes_a_scenario_that_saves_what_was_promised(qtbot, panel):
    assert "on the first 8 units (16)" in panel.text()
    with qtbot.waitSignal(panel.try_scenario) as tried:
        qtbot.mouseClick(panel.findChild(QPushButton), Qt.MouseButton.LeftButton)
    assert solve(NETWORK).total_cost - solve(NETWORK, tried.args[0]).total_cost == 16


def test_a_town_leads_on_to_its_unused_lane(qtbot, panel):
    panel.show_place(3)
    qtbot.waitUntil(lambda: "<b>Alder</b> is cheapest to ship from" in panel.text())
    assert all(each.textFormat() == Qt.TextFormat.PlainText for each in panel.findChildren(QLabel))
    qtbot.keyClick(panel.findChild(QComboBox), Qt.Key.Key_End)
    qtbot.waitUntil(lambda: "more than 5 cheaper" in panel.text())


def test_without_a_plan_nothing_old_is_shown(panel):
    panel.show_place(0)
    panel.set_plan(None)
    assert "Alder" not in panel.text()


def test_with_products_it_says_what_goes_where_and_what_holds_the_plan_back(qtbot, panel):
    plan = solve(as_network(random_company(22)))
    network, shipments = plan.network, plan.shipments
    panel.set_plan(plan)
    qtbot.waitUntil(lambda: "hold the plan back" in panel.text())
    panel.show_lane(int(shipments.lane[0]))
    goods = network.goods_name(shipments.product[0], shipments.period[0])
    assert f"{network.settings.quantity(shipments.quantity[0])} ({goods})" in panel.text()
    panel.show_place(int(plan.hauls.destination[0]))
    assert f"From {network.place_names[plan.hauls.origin[0]]} it gets" in panel.text()
    assert not panel.widget().findChildren(QPushButton)
