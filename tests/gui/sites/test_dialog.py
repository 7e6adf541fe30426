import csv
from dataclasses import replace
from threading import Event

import openpyxl
import pytest
from PySide6.QtCore import Qt

import depotplan
from depotplan.files.samples import SAMPLES
from depotplan.gui.sites.dialog import SitesDialog
from depotplan.gui.sites.request import Search
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.siting import starting_plan
from depotplan.planning.siting.branch_and_bound import search_tree
from depotplan.planning.solve import solve
from depotplan.results.plan import PlanStatus
from tests.drawing.report.pdf_text import pages_of
from tests.planning.reference import grid_network
from tests.planning.siting.brute_force import candidate_network
from tests.planning.siting.examples import along_a_road, three_sites
from tests.planning.test_companies import merchant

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

    def type_into(self, box, text):
        box.selectAll()
        self.qtbot.keyClicks(box, text)
        self.qtbot.keyClick(box, Qt.Key.Key_Tab)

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
    assert planner.dialog.status.text() == 'Searched from "Third".'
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
    assert "above the best possible" in planner.view.detail.text()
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


@pytest.fixture(scope="module")
def ireland():
    return depotplan.load(SAMPLES["ireland"].path)


def test_how_many_depots_needs_no_typing_and_a_click_shows_a_number(planner, ireland, choose_file, tmp_path):
    planner.dialog.set_network(ireland)
    planner.turn_to(Search.HOW_MANY)
    planner.search()
    view = planner.view
    assert view.result.counts == (4, 5, 6, 7, 8, 9, 10)
    assert all(choice.plan.complete for choice in view.result.choices)
    assert "no fixed cost" in view.summary.text()
    assert "Cork (new)" not in view.result.overall.open
    planner.qtbot.mouseClick(view.chart, LEFT, pos=view.chart.position_of(2))
    planner.wait()
    assert view.map.canvas.scene.network.depots.in_use.sum() == 6
    totals = view.table.table.column("Total cost").values
    assert solve(ireland, planner.make_scenario()).total_cost == totals[2]
    assert view.table.table.column("Extra saving").values[2] == pytest.approx(totals[1] - totals[2])

    choose_file(path := tmp_path / "sites.pdf")
    planner.click(planner.dialog.export_button)
    planner.wait()
    first_page = " ".join(pages_of(path)[0])
    assert first_page.startswith("Recommendation")
    assert "Before: 4 depots" in first_page
    assert f"After: 6 depots, {ireland.settings.money(totals[2])}" in first_page


def test_one_more_depot_takes_the_figures_typed_and_shows_its_near_misses(planner, ireland):
    planner.dialog.set_network(ireland)
    planner.turn_to(Search.ONE_MORE)
    planner.type_into(planner.form.new_depot_form.fixed_cost, "50000")
    planner.search()
    view = planner.view
    assert view.summary.text() == "Open a new depot at Kilkenny."
    assert Edit("set fixed cost", "Kilkenny (new)", value=50_000) in planner.make_scenario().edits
    (area,) = view.map.canvas.scene.areas
    shaded = {view.map.canvas.scene.label(point) for point in area.points.tolist()}
    assert "Callan" in shaded
    assert "Letterkenny" not in shaded
    planner.qtbot.mouseClick(view.show_before, LEFT, pos=view.show_before.rect().center())
    assert view.map.canvas.scene.network.depots.in_use.sum() == 4


@pytest.mark.parametrize(("presses", "kept"), [(1, 2), (2, 0)])
def test_keeps_todays_depots_or_starts_from_a_clean_sheet(planner, presses, kept):
    planner.dialog.set_network(network := along_a_road())
    planner.turn_to(Search.WHICH)
    for _ in range(presses):
        planner.qtbot.keyClick(planner.form.existing, Qt.Key.Key_Down)
    planner.search()
    in_use = solve(network, planner.make_scenario()).network.depots.in_use
    assert in_use[:2].sum() == kept
    assert in_use[2:].any()


def test_the_best_network_has_a_set_number_while_new_depots_cost_nothing(planner, ireland):
    planner.dialog.set_network(ireland)
    planner.turn_to(Search.WHICH)
    assert planner.form.request().depots == 4
    planner.type_into(planner.form.new_depot_form.fixed_cost, "60000")
    assert planner.form.request().depots is None


def test_the_numbers_follow_the_supply_until_one_is_typed(planner, ireland):
    planner.dialog.set_network(ireland)
    planner.turn_to(Search.HOW_MANY)
    form = planner.form
    planner.type_into(form.new_depot_form.supply, "60000")
    assert form.request().counts[0] == 2
    planner.type_into(form.most, "15")
    planner.type_into(form.new_depot_form.supply, "30000")
    assert form.request().counts == range(2, 16)


def test_finds_a_site_between_towns(planner, ireland):
    network = replace(ireland, roads=None, depots=ireland.depots.with_values(range(4), capacity=[1e6] * 4))
    planner.dialog.set_network(network)
    planner.click(planner.form.anywhere)
    planner.search()
    assert planner.view.summary.text().startswith("Move Cork to a point near ")
    assert solve(network, planner.make_scenario()).total_cost == planner.view.result.plan.total_cost


def test_the_map_shows_the_best_plan_while_the_search_runs(planner, ireland, monkeypatch):
    go_on = Event()
    offer = starting_plan.Previews.offer

    def offer_and_wait(self, total, scenario):
        offer(self, total, scenario)
        if total < float("inf"):
            go_on.wait(60)

    monkeypatch.setattr(starting_plan.Previews, "offer", offer_and_wait)
    planner.dialog.set_network(ireland)
    planner.turn_to(Search.ONE_MORE)
    planner.click(planner.form.search_button)
    planner.qtbot.waitUntil(lambda: planner.view.map.has_picture, timeout=180_000)
    assert planner.view.summary.text().startswith("Best so far with 5 depots")
    assert not planner.dialog.make_button.isEnabled()
    go_on.set()
    planner.wait()
    assert planner.dialog.make_button.isEnabled()


def test_works_with_products_and_periods(planner, choose_file, tmp_path):
    planner.dialog.set_network(network := merchant())
    planner.turn_to(Search.HOW_MANY)
    planner.type_into(planner.form.new_depot_form.fixed_cost, "5")
    planner.search()
    study = planner.view.study
    assert solve(network, planner.make_scenario()).total_cost == study.plan.total_cost < 172
    assert planner.view.chart.bars.bars[planner.view.result.best].total == study.plan.total_cost
    choose_file(path := tmp_path / "sites.xlsx")
    planner.click(planner.dialog.export_button)
    planner.wait()
    sheet = openpyxl.load_workbook(path).worksheets[0]
    assert [sheet["A1"].value, sheet["A2"].value] == ["Recommendation", study.recommendation.what]
