"""Open, solve, look and export."""

import csv

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication

import depotplan
from depotplan.geography.lanes import lanes_of
from depotplan.gui.state.selection import Selection
from depotplan.gui.tables.frozen import FrozenNames
from depotplan.gui.views.tabs import TAB_NAMES
from depotplan.gui.views.totals_bar import CO2, DELIVERED, TODAY
from depotplan.results.today import against_today
from tests.gui.window.planner import LEFT, change_cells, rows_of
from tests.planning.reference import flow_of


def test_ireland_is_opened_solved_and_exported(planner):
    planner.click(planner.window.start.cards["Ireland"])
    planner.wait()
    assert (planner.total, planner.status) == ("–", "Not solved")
    assert not planner.can("Plan workbook")

    planner.press("Solve")
    planner.wait()
    plan = depotplan.solve(planner.document.baseline)
    money = plan.network.settings.money
    assert (planner.total, planner.status) == (money(plan.total_cost), "Optimal")
    tiles = planner.workspace.totals.tiles
    assert tiles[DELIVERED].figure.text() == "100%"
    assert tiles[TODAY].figure.text() == money(-against_today(plan).saving)
    assert tiles[CO2].figure.text().endswith(" kg")

    summary = rows_of(planner.write("Plan workbook", "plan.xlsx"), "Summary")
    assert next(row[1] for row in summary if row[0] == "Total cost") == pytest.approx(plan.total_cost, rel=1e-12)
    assert planner.window.status.text.text() == f"Saved {planner.folder / 'plan.xlsx'}"
    today = against_today(plan).total_cost
    planner.select_scenario("Cork to Mallow")
    assert tiles[TODAY].figure.text() == plan.network.settings.money(
        planner.bench.results.plan.total_cost - today, signed=True
    )


def test_the_other_exports(planner):
    planner.solve("six-towns")
    with planner.write("Shipments as CSV", "plan.csv").open(encoding="utf-8-sig") as file:
        assert sum(float(row[-1]) for row in list(csv.reader(file))[1:]) == planner.results.plan.costs.transport
    assert planner.write("PDF report", "plan.pdf").read_bytes().startswith(b"%PDF")
    assert planner.write("Map picture", "map.png").read_bytes().startswith(b"\x89PNG")
    planner.write("Plan workbook", "no suffix")
    assert (planner.folder / "no suffix.xlsx").exists()


def test_a_suffix_that_we_add_does_not_replace_a_file_unasked(planner):
    planner.solve("six-towns")
    (planner.folder / "plan.xlsx").write_text("mine")
    planner.write("Plan workbook", "plan")
    assert "already exists" in planner.answer("Cancel")
    assert (planner.folder / "plan.xlsx").read_text() == "mine"


def test_the_workbook_is_never_overwritten(planner):
    path = planner.solve("six-towns")
    before = path.read_bytes()
    for command in ("Plan workbook", "Save as standard workbook"):
        planner.write(command, path.name)
        assert "never overwritten" in planner.answer("OK")
    assert path.read_bytes() == before


def test_a_file_can_be_dropped_on_the_window(planner):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(planner.copy_of("six-towns"))])
    planner.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier(0)))
    planner.wait()
    assert planner.window.windowTitle().startswith("six-towns.xlsx")


def test_a_view_without_a_plan_offers_to_solve(planner):
    planner.open(planner.copy_of("six-towns"))
    shipments = planner.turn_to("Shipments")
    assert not shipments.isVisible()
    planner.click(planner.tabs.pages["Shipments"].solve_button)
    planner.wait()
    assert shipments.isVisible()
    assert shipments.table.column("Quantity").total() == 100


@pytest.mark.parametrize("sample", ["ireland", "hubs"])
def test_every_view_shows_every_scenario(planner, sample):
    planner.solve(sample)
    for scenario in planner.document.scenarios[-2:]:
        planner.select_scenario(scenario.name)
        for name in (name for at, name in enumerate(TAB_NAMES) if planner.tabs.isTabVisible(at)):
            assert planner.turn_to(name).isVisible()
        plan = depotplan.solve(planner.document.baseline, scenario)
        assert planner.tabs.tables["Shipments"].table.column("Cost").total() == pytest.approx(plan.costs.transport)


def test_a_plan_that_falls_short_says_why_and_shows_no_saving(planner):
    planner.solve("ireland")
    planner.select_scenario("Close Sligo")
    assert planner.status == "No complete plan"
    assert planner.scenario_item("Close Sligo").text(1) == "short"
    assert planner.workspace.notices.showing["verdict"].text == planner.results.plan.diagnosis.text
    assert planner.workspace.totals.tiles["Total cost"].detail.text() == "Only for what is delivered"
    planner.select_scenario("Baseline")
    assert not planner.workspace.notices.showing


def test_the_selection_links_the_map_the_tables_and_the_explanation(planner):
    planner.solve("ireland")
    network, view = planner.workspace.network, planner.tabs.map
    tralee = network.find_place("Tralee", ["town"])
    planner.qtbot.mouseClick(view.canvas, LEFT, pos=view.position_of(tralee))
    planner.until(lambda: "Tralee" in planner.workspace.why.text())
    towns = planner.turn_to("Towns")
    assert towns.table.places[towns.current_row()] == tralee

    # An added depot renumbers the towns.
    planner.select_scenario("New depot at Kilkenny")
    assert planner.workspace.selection == Selection(place=tralee + 1)
    assert towns.model.text(towns.current_row(), 0) == "Tralee"

    planner.click_cell(towns, 0, "Town")
    planner.until(lambda: "Abbeyfeale" in planner.workspace.why.text())
    assert planner.turn_to("Map").canvas.selected.number == towns.table.places[0]


def test_a_wide_flow_grid_keeps_its_names_in_sight(planner):
    planner.solve("hubs")
    panel = planner.turn_to("Flow grid")
    panel.grid.setColumnWidth(1, 2000)
    planner.until(panel.grid.horizontalScrollBar().maximum)
    names = panel.findChild(FrozenNames)
    assert not names.isVisible()
    panel.grid.horizontalScrollBar().setValue(300)
    assert names.isVisible()
    assert names.grab().width() == panel.grid.columnWidth(0)


def test_an_unused_lane_is_explained_from_the_data(planner):
    planner.solve("six-towns")
    data, plan = planner.turn_to("Data"), planner.results.plan
    data.chooser.setCurrentText("Lanes")
    unused = flow_of(plan).tolist().index(0)
    planner.click_cell(data, unused, "From")
    planner.wait()
    assert plan.network.lane_name(lanes_of(plan.network), unused) in planner.workspace.why.text()


def test_names_stay_text(planner):
    path = planner.copy_of("six-towns")
    for sheet, cell in (("Depots", "A2"), ("Distances", "A2"), ("Scenarios", "C2")):
        change_cells(path, sheet, **{cell: "@<b>A</b> & Co"})
    planner.open(path)
    planner.type_in_data("Depots", 0, "Supply", "55")
    assert planner.window.menus.actions["Undo"].text() == "&Undo @<b>A</b> && Co: supply 55 (was 50)"
    planner.document.add_edit(depotplan.Edit("set supply", "@<b>A</b> & Co", value=55))
    planner.wait()
    assert "&lt;b&gt;" in planner.scenario_item(planner.names[-1]).toolTip(0)
    planner.click(planner.turn_to("Depots").copy_button)
    assert QGuiApplication.clipboard().text().splitlines()[1].startswith("'@<b>A</b> & Co\t55\t")
