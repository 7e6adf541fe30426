import csv
from dataclasses import replace
from threading import Event

import pytest
from PySide6.QtCore import Qt

from depotplan.gui.sites.dialog import SitesDialog
from depotplan.gui.sites.request import Search
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.siting.branch_and_bound import search_tree
from depotplan.planning.solve import solve
from depotplan.results.plan import PlanStatus
from tests.planning.reference import grid_network
from tests.planning.siting.brute_force import candidate_network
from tests.planning.siting.examples import along_a_road, three_sites

LEFT = Qt.MouseButton.LeftButton


class Planner:
    """Works the dialog with the mouse."""

    def __init__(self, qtbot, jobs):
        self.qtbot, self.jobs, self.dialog, self.made = qtbot, jobs, SitesDialog(jobs), []
        self.form, self.view = self.dialog.form, self.dialog.view
        qtbot.addWidget(self.dialog)
        self.dialog.scenario_made.connect(self.made.append)
        self.dialog.show()

    def turn_to(self, search):
        self.qtbot.mouseClick(self.form.tabs, LEFT, pos=self.form.tabs.tabRect(search).center())

    def click(self, button):
        self.qtbot.mouseClick(button, LEFT, pos=button.rect().center())

    def search(self):
        self.click(self.form.search_button)
        self.wait()

    def wait(self):
        self.qtbot.waitUntil(lambda: self.jobs.idle, timeout=180_000)

    def click_row(self, row):
        grid = self.view.table.grid
        self.qtbot.mouseClick(grid.viewport(), LEFT, pos=grid.visualRect(grid.model().index(row, 0)).center())

    def make_scenario(self):
        self.click(self.dialog.make_button)
        return self.made[-1]


@pytest.fixture
def planner(qtbot, jobs):
    return Planner(qtbot, jobs)


@pytest.fixture
def held(monkeypatch):
    """Holds a search after its first bound until it is told to stop. The event says that it has got there."""
    reached, visit = Event(), search_tree.Tree.visit

    def visit_and_wait(self):
        visit(self)
        reached.set()
        while True:
            self._incumbent.progress.check()
            Event().wait(0.005)

    monkeypatch.setattr(search_tree.Tree, "visit", visit_and_wait)
    return reached


def test_a_ranked_town_becomes_a_scenario_with_the_total_shown(planner):
    planner.dialog.set_network(network := along_a_road())
    planner.dialog.choose_depot(1)
    assert not planner.dialog.make_button.isEnabled()
    planner.search()
    assert planner.view.summary.text().startswith("The best site for South is Elm")
    assert planner.make_scenario().edits == (Edit("move", "South", "Elm"),)
    planner.click_row(2)
    assert solve(network, planner.make_scenario()).total_cost == planner.view.table.table.column("Total cost").values[2]


def test_a_click_on_the_heat_map_selects_the_town(planner):
    network = along_a_road()
    towns = network.towns.with_values(range(5), latitude=[52, 52.3, 52.5, 52.8, 53], longitude=[-9, -8, -7, -8, -9])
    planner.dialog.set_network(network := replace(network, towns=towns))
    planner.search()
    cedar = planner.view.map.position_of(network.find_place("Cedar", ("town",)))
    planner.qtbot.mouseClick(planner.view.map.canvas, LEFT, pos=cedar)
    assert planner.make_scenario().name == "North to Cedar"


def test_a_town_with_no_complete_plan_cannot_be_made_a_scenario(planner):
    planner.dialog.set_network(along_a_road(maximum_distance=10))
    planner.dialog.choose_depot(1)
    planner.search()
    planner.click_row(3)
    assert not planner.dialog.make_button.isEnabled()


def test_moves_all_depots_from_the_current_scenario_and_keeps_each_result(planner):
    third = Scenario("Third", (Edit("add depot", "New", "Alder", 9),))
    planner.dialog.set_network(network := along_a_road(), third)
    assert planner.form.depot.itemText(2) == "New"
    planner.turn_to(Search.ALL_DEPOTS)
    planner.search()
    planner.turn_to(Search.WHICH)
    assert planner.view.result is None
    planner.dialog.set_network(network)
    planner.turn_to(Search.ALL_DEPOTS)
    assert planner.view.detail.text() == 'Searched from "Third".'
    assert solve(network, planner.make_scenario()).total_cost == 20


def test_chooses_exactly_so_many_depots_with_one_for_each_town(planner):
    planner.dialog.set_network(three_sites())
    planner.turn_to(Search.WHICH)
    planner.click(planner.form.exactly)
    planner.form.depots.setValue(2)
    planner.click(planner.form.single_source)
    planner.search()
    assert len(planner.view.result.open) == 2
    assert [edit.action for edit in planner.make_scenario().edits] == ["close", *["serve from"] * 3]


def test_a_bar_of_the_chart_becomes_a_scenario(planner):
    planner.dialog.set_network(network := three_sites(supply=(20, 20, 20)))
    planner.turn_to(Search.HOW_MANY)
    planner.search()
    chart = planner.view.chart
    planner.qtbot.mouseClick(chart, LEFT, pos=chart.position_of(2))
    assert solve(network, planner.make_scenario()).total_cost == 180
    planner.click_row(0)
    assert not planner.dialog.make_button.isEnabled()
    assert "It takes at least 2 depots" in planner.view.detail.text()


def test_says_what_is_missing(planner):
    planner.dialog.set_network(grid_network({"<b>North": 9}, {"Alder": 1}, [[1]], holds="distance"))
    planner.search()
    assert "<b>North cannot stand at Alder" in planner.view.summary.text()
    assert planner.form.isEnabled()


def test_stop_keeps_the_best_so_far(planner, held):
    planner.dialog.set_network(candidate_network(1, 20, 40))
    planner.turn_to(Search.WHICH)
    planner.click(planner.form.search_button)
    planner.qtbot.waitUntil(held.is_set, timeout=180_000)
    planner.click(planner.dialog.stop_button)
    planner.wait()
    assert planner.view.result.status is PlanStatus.STOPPED
    assert "above the best possible" in planner.view.summary.text()
    assert planner.dialog.make_button.isEnabled()


@pytest.mark.parametrize("interrupt", [SitesDialog.close, lambda dialog: dialog.set_network(three_sites())])
def test_closing_or_new_data_drops_the_search(planner, held, interrupt):
    planner.dialog.set_network(candidate_network(1, 20, 40))
    planner.turn_to(Search.WHICH)
    planner.click(planner.form.search_button)
    planner.qtbot.waitUntil(held.is_set, timeout=180_000)
    interrupt(planner.dialog)
    planner.wait()
    assert planner.view.result is None
    assert planner.form.isEnabled()


def test_exports_the_ranking(planner, choose_file, tmp_path):
    planner.dialog.set_network(along_a_road())
    planner.search()
    choose_file(path := tmp_path / "sites.csv")
    planner.click(planner.dialog.export_button)
    planner.wait()
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows] == ["Town", *planner.view.result.sites]
