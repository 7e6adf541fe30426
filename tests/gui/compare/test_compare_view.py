from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

import depotplan
from depotplan.drawing.comparison_summary import difference
from depotplan.gui.compare.view import CompareView
from depotplan.model.scenario import Edit, Scenario
from depotplan.results.comparison import Comparison, changes_table
from tests.drawing.map.networks import CLOSE, MOVE, small, solved, town
from tests.planning.reference import grid_network

LEFT = Qt.MouseButton.LeftButton
CHEAPER = Scenario("<b>Half</b> & price", (Edit("set rate", value=0.25),))


@pytest.fixture(scope="module")
def comparison():
    return depotplan.compare(small(), [MOVE, CHEAPER, CLOSE])


@pytest.fixture
def view(qtbot, jobs, comparison):
    view = CompareView(jobs)
    qtbot.addWidget(view)
    view.resize(1060, 500)
    view.show_comparison(comparison, {"Broken": 'There is no town named "Mallo".'})
    view.show()
    qtbot.waitExposed(view)
    return view


def row(view, title):
    model = view.grid.model()
    at = [model.headerData(each, Qt.Orientation.Vertical) for each in range(model.rowCount())].index(title)
    return [model.index(at, column).data() for column in range(model.columnCount())]


def test_every_scenario_stands_side_by_side(view, comparison):
    totals = [plan.total_cost for plan in comparison.plans]
    assert [float(text.replace(",", "")) for text in row(view, "Total cost (€)")[:4]] == [
        round(each, 2) for each in totals
    ]
    assert [bar.total for bar in view.chart.bars.bars[:4]] == totals
    assert row(view, "Status") == ["Optimal", "Optimal", "Optimal, cheapest", "No complete plan", "Not solved"]
    assert row(view, "Change in percent")[2:] == ["−50%", "", ""]
    assert row(view, "Short (t)")[:4] == ["0", "0", "0", "50"]
    assert [text.startswith("est.") for text in row(view, "Average haul (km)")[:3]] == [False, True, False]
    assert "Mallo" in view.chart.bars.bars[4].note
    assert "estimated distances" in view.caution.text()
    assert view.caution.isVisible()


def test_a_plan_that_falls_short_is_never_the_cheapest_however_little_it_costs(view):
    network = grid_network({"A": 10}, {"X": 10}, [[3]])
    comparison = depotplan.compare(network, [Scenario("Starved", (Edit("set supply", "A", value=1),))])
    view.show_comparison(comparison)
    baseline, starved = view.chart.bars.bars
    assert starved.total < baseline.total
    assert (baseline.best, starved.best, starved.flagged) == (True, False, True)
    assert starved.note == "9 units short, not ranked"
    assert difference(*comparison.plans).text == "Starved: 9 units short. The totals cannot be compared."
    assert not view.caution.isVisible()


def test_a_click_on_a_bar_shows_what_it_changes_with_the_table_and_map_linked(qtbot, view, comparison):
    qtbot.mouseClick(view.chart, LEFT, pos=view.chart.position_of(1))
    page, (before, after) = view.changes, comparison.plans[:2]
    assert page.isVisible()
    assert page.table.table.places.tolist() == changes_table(before, after).places.tolist()
    assert page.table.table.column("Change").total() == pytest.approx(after.total_cost - before.total_cost)
    mallow = town(after.network, "Mallow")
    qtbot.mouseClick(page.map.canvas, LEFT, pos=page.map.position_of(mallow))
    assert page.table.table.places[page.table.current_row()] == mallow
    grid = page.table.grid
    qtbot.mouseClick(grid.viewport(), LEFT, pos=grid.visualRect(grid.model().index(0, 0)).center())
    assert page.map.canvas.selected.number == town(after.network, "Limerick")


def test_any_two_can_be_chosen_and_the_choice_outlasts_new_plans(qtbot, view, comparison):
    page = view.changes
    view.tabs.setCurrentIndex(1)
    qtbot.keyClick(page.before, Qt.Key.Key_Down)
    assert page.sentence.text() == "Choose two different scenarios."
    qtbot.keyClick(page.after, Qt.Key.Key_Down)
    sentence = page.sentence.text()
    assert sentence.startswith("<b>Half</b> & price costs €")
    assert sentence.endswith("less than Cork to Limerick.")
    view.show_comparison(Comparison((comparison.plans[0], *comparison.plans[:0:-1])))
    assert page.sentence.text() == sentence
    view.show_comparison(Comparison(comparison.plans[:1]))
    assert (len(page.table.table), page.map.has_picture) == (0, False)


def test_a_change_in_fixed_costs_is_owned_up_to():
    dearer = solved(Scenario("Rent", (Edit("set fixed cost", "Cork", value=100),)))
    assert "Fixed and shortage costs change by +€100" in difference(solved(), dearer).text


def test_a_scenario_with_no_plan_at_all_has_no_bar_and_no_changes(view):
    network = grid_network({"A": 10}, {"X": 5}, [[3]])
    impossible = replace(
        solved(network=replace(network, lane_rows=network.lane_rows.with_values(0, minimum=50))), scenario=MOVE
    )
    assert impossible.costs is None
    view.show_comparison(Comparison((solved(network=network), impossible)))
    view.tabs.setCurrentIndex(1)
    assert view.chart.bars.bars[1].parts == ()
    assert "cannot be compared" in view.changes.sentence.text()
    assert not view.changes.map.has_picture


def test_only_a_current_comparison_can_be_exported(qtbot, view):
    with qtbot.waitSignal(view.export_requested):
        qtbot.mouseClick(view.export_button, LEFT)
    view.set_stale(True)
    assert not view.export_button.isEnabled()
    assert "out of date" in view.caution.text()
    view.set_stale(False)
    view.show_comparison(None)
    assert not view.export_button.isEnabled()
    assert not view.grid.isVisible()


def test_figures_copy_with_their_titles_and_enter_chooses_a_scenario(qtbot, view, comparison):
    view.grid.setCurrentIndex(view.grid.model().index(2, 3))
    qtbot.keyClick(view.grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    total = comparison.plans[3].total_cost
    assert QGuiApplication.clipboard().text() == f"Figure\tClose Cork (50 t short)\nTotal cost (€)\t{total:g}\n"
    with qtbot.waitSignal(view.scenario_chosen) as chosen:
        view.grid.activated.emit(view.grid.currentIndex())
    assert chosen.args == ["Close Cork"]
