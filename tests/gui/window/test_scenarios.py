"""What-if work: scenarios, edits and projects."""

from typing import get_args

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QPushButton

import depotplan
from depotplan import Edit, Scenario
from depotplan.gui.views.edit_form import EditForm
from depotplan.model.actions import ACTIONS, Role
from tests.gui.window.planner import change_cells, rows_of


def fresh_total(path, *edits):
    return depotplan.solve(depotplan.load(path), Scenario("Fresh", edits)).total_cost


def test_a_depot_is_dragged_undone_redone_saved_reopened_and_compared(start):
    planner = start()
    workbook = planner.solve("ireland")
    money, before = planner.document.baseline.settings.money, planner.total
    expected = fresh_total(workbook, Edit("move", "Galway", "Tuam"))

    planner.drag("Galway", "Tuam")
    assert planner.document.current == Scenario("Move Galway to Tuam", (Edit("move", "Galway", "Tuam"),))
    assert planner.total == money(expected) != before
    assert planner.window.isWindowModified()

    planner.press("Undo")
    planner.wait()
    assert planner.total == before
    assert not planner.window.isWindowModified()
    planner.press("Redo")
    planner.wait()
    assert planner.total == money(expected)

    project = planner.write("Save project", "plans.depotplan")
    assert planner.window.close()
    workbook.unlink()

    planner = start()
    recent = planner.window.start.recent
    planner.click_item(recent, recent.item(0))
    planner.wait()
    assert planner.document.project == project
    planner.select_scenario("Move Galway to Tuam")
    assert planner.total == money(expected)
    cells = [cell for row in rows_of(planner.write("Comparison", "comparison.xlsx")) for cell in row]
    assert "Move Galway to Tuam" in cells
    assert pytest.approx(expected, rel=1e-12) in cells


def test_dragging_again_tries_another_site_in_the_same_scenario(planner):
    planner.solve("ireland")
    planner.drag("Galway", "Tuam")
    planner.drag("Galway", "Ennis")
    assert planner.document.current == Scenario("Move Galway to Ennis", (Edit("move", "Galway", "Ennis"),))
    assert "Move Galway to Tuam" not in planner.names


@pytest.mark.parametrize(
    ("sheet", "row", "title", "typed", "edit"),
    [
        ("Depots", 1, "Supply", "1,000.5", Edit("set supply", "Birch", value=1000.5)),
        ("Depots", 0, "Supply", "", Edit("set supply", "Alder", value=float("inf"))),
        ("Depots", 0, "Status", "Closed", Edit("close", "Alder")),
        ("Towns", 2, "Demand", "7,5", Edit("set demand", "Erne", value=7.5)),
        ("Lanes", 1, "Capacity", "3", Edit("set lane capacity", "Alder", "Derg", 3)),
        ("Settings", 0, "Value", "2", Edit("set rate", value=2)),
    ],
)
def test_typing_in_a_scenarios_data_makes_an_edit(planner, sheet, row, title, typed, edit):
    path = planner.open(planner.copy_of("six-towns"))
    planner.press("New scenario")
    planner.type_in_data(sheet, row, title, typed)
    assert planner.document.current.edits == (edit,)
    assert planner.results.plan.total_cost == fresh_total(path, edit)
    assert planner.results.comparison.plans[0].total_cost == fresh_total(path)


def test_typing_in_a_sorted_and_filtered_table_edits_the_row_that_shows(planner):
    planner.solve("six-towns")
    planner.press("New scenario")
    data = planner.turn_to("Data")
    data.chooser.setCurrentText("Towns")
    data.grid.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    data.filter.setText("r")
    planner.type_in_data("Towns", 0, "Demand", "1")
    assert planner.document.current.edits == (Edit("set demand", "Erne", value=1),)
    assert data.model.index(0, 1).data() == "1"


@pytest.mark.parametrize(("typed", "reason"), [("lots", "not a number"), ("-5", "0 or more")])
def test_a_value_that_cannot_be_used_changes_nothing(planner, typed, reason):
    planner.solve("six-towns")
    planner.type_in_data("Towns", 0, "Demand", typed)
    assert reason in planner.answer("OK")
    assert not planner.document.modified


def test_scenarios_are_created_renamed_duplicated_and_deleted(planner):
    planner.solve("six-towns")
    tree = planner.workspace.scenarios.tree

    def rename(name):
        planner.qtbot.keyClick(tree, Qt.Key.Key_F2)
        planner.type_over(next(each for each in tree.findChildren(QLineEdit) if each.isVisible()), name)

    planner.press("New scenario")
    rename("Winter")
    planner.type_in_data("Towns", 0, "Demand", "30")
    planner.choose("Duplicate scenario")
    assert planner.names[1:] == ["Winter", "Winter copy"]
    assert planner.results.plan.scenario.name == "Winter copy"
    rename(" winter")
    assert "already" in planner.answer("OK")
    assert tree.currentItem().text(0) == "Winter copy"

    planner.qtbot.keyClick(tree, Qt.Key.Key_Delete)
    planner.click_item(tree, planner.scenario_item("Winter").child(0))
    planner.qtbot.keyClick(tree, Qt.Key.Key_Delete)
    assert planner.document.scenarios[1:] == (Scenario("Winter"),)
    planner.select_scenario("Baseline")
    planner.qtbot.keyClick(tree, Qt.Key.Key_Delete)
    assert len(planner.names) == 2


def confirm(planner, form):
    planner.click(form.buttons.button(QDialogButtonBox.StandardButton.Ok))
    planner.wait()


def test_the_form_makes_every_action(planner):
    planner.solve("ireland")
    planner.press("New scenario")
    names = dict.fromkeys(get_args(Role), "Tralee") | {"facility": "Cork", "origin": "Dublin", "new name": "Kerry"}
    for action in ACTIONS.values():
        planner.press("Add edit")
        form = planner.dialog(EditForm)
        form.action.setCurrentIndex(form.action.findData(action.name))
        fields = (form.place, form.to, form.value)
        assert [field.isVisible() for field in fields] == [
            bool(each) for each in (action.place, action.to, action.value)
        ]
        place, to = names.get(action.place, ""), names.get(action.to, "")
        form.place.setEditText(place)
        form.to.setEditText(to)
        form.value.setText("2")
        confirm(planner, form)
        assert planner.document.current.edits == (Edit(action.name, place, to, 2 if action.value else None),)
        planner.press("Undo")


def test_the_form_stays_open_until_the_edit_can_be_made(planner):
    planner.solve("six-towns")
    planner.click_item(planner.workspace.scenarios.tree, planner.scenario_item("10 t more at Alder").child(0))
    planner.choose("Change edit")
    form = planner.dialog(EditForm)
    assert (form.place.currentText(), form.value.text()) == ("Alder", "60")
    form.place.setEditText("Birh")
    confirm(planner, form)
    assert 'Did you mean "Birch"?' in form.verdict.text()
    form.place.setEditText("Birch")
    confirm(planner, form)
    assert planner.document.current.edits == (Edit("set supply", "Birch", value=60),)


def test_the_map_closes_and_adds_depots(planner):
    planner.solve("ireland")

    def pick(name, kind, entry):
        menu = planner.tabs.map.menu_for(planner.workspace.network.find_place(name, [kind]))
        next(action for action in menu.actions() if action.text().startswith(entry)).trigger()
        planner.wait()

    pick("Sligo", "depot", "Close")
    pick("Athlone", "town", "Add a depot")
    confirm(planner, planner.dialog(EditForm))
    assert planner.document.current.edits == (Edit("close", "Sligo"), Edit("add depot", "Athlone", "Athlone"))
    assert planner.status == "Optimal"


def test_try_it_makes_a_cheaper_scenario(planner):
    planner.solve("six-towns")
    before = planner.results.plan.total_cost
    planner.click(planner.workspace.why.widget().findChild(QPushButton))
    planner.wait()
    assert planner.results.plan.total_cost < before


def test_a_reload_applies_the_scenarios_to_the_new_data_and_flags_a_lost_place(planner):
    path = planner.solve("six-towns")
    for town, demand in (("Corrib", 22), ("Derg", 16)):
        planner.select_scenario("Baseline")
        planner.document.add_edit(Edit("set demand", town, value=demand))
    change_cells(path, "Towns", A3="Dergvale", B4=20)
    change_cells(path, "Distances", C1="Dergvale")
    planner.press("Reload")
    planner.wait()

    assert planner.document.current.edits == (Edit("set demand", "Derg", value=16),)
    assert (planner.total, planner.can("Plan workbook")) == ("–", False)
    assert "no town named" in planner.scenario_item("Derg: demand 16 t").child(0).toolTip(0)
    planner.write("Comparison", "comparison.xlsx")
    assert "Export without “Derg: demand 16 t”?" in planner.answer("Cancel")
    planner.select_scenario("Corrib: demand 22 t")
    assert planner.results.plan.total_cost == fresh_total(path, Edit("set demand", "Corrib", value=22))


def test_closing_asks_about_unsaved_work(planner):
    planner.solve("six-towns")
    planner.press("New scenario")
    planner.window.close()
    planner.answer("Cancel")
    planner.window.close()
    planner.choose_file(None)
    planner.answer("Save")
    assert planner.window.isVisible()

    planner.window.close()
    planner.choose_file(planner.folder / "kept.depotplan")
    planner.answer("Save")
    planner.until(lambda: not planner.window.isVisible())
    assert depotplan.load(planner.folder / "kept.depotplan").scenarios[-1].name == "Scenario 1"


def test_opening_a_project_again_after_saving_gives_what_was_just_saved(planner):
    planner.solve("six-towns")
    project = planner.write("Save project", "six.depotplan")
    planner.press("New scenario")
    planner.open(project)
    planner.answer("Save")
    planner.until(lambda: not planner.can("Undo"))
    assert planner.names[-1] == "Scenario 1"


def test_the_best_site_becomes_a_scenario(planner):
    planner.solve("ireland")
    before = planner.results.plan.total_cost
    planner.tabs.map.best_site_requested.emit("Galway")
    sites = planner.window.what_if.sites
    planner.click(sites.form.search_button)
    planner.wait()
    planner.click(sites.make_button)
    planner.wait()
    assert [(edit.action, edit.place) for edit in planner.document.current.edits] == [("move", "Galway")]
    assert planner.results.plan.total_cost < before


def test_opening_another_file_asks_about_unsaved_work(planner):
    planner.solve("six-towns")
    planner.press("New scenario")
    planner.open(planner.copy_of("hubs"))
    planner.answer("Cancel")
    assert planner.names[-1] == "Scenario 1"
    planner.open(planner.copy_of("hubs"))
    planner.answer("Don't save")
    assert (planner.document.name, planner.total, planner.can("Undo")) == ("hubs.xlsx", "–", False)


def test_what_changes_follows_the_selected_scenario_until_another_pair_is_picked(planner):
    planner.solve("ireland")
    changes = planner.turn_to("Compare").changes
    planner.select_scenario("More at Dublin")
    assert changes.after.currentText() == "More at Dublin"
    changes.choose("Cork to Mallow", "Demand up 5%")
    planner.turn_to("Map")
    planner.turn_to("Compare")
    assert changes.after.currentText() == "Demand up 5%"


def test_notes_make_way_for_the_comparison_but_errors_stay(planner):
    planner.solve("ireland")
    planner.turn_to("Compare")
    assert not planner.workspace.messages.isVisible()
    planner.document.add_edit(Edit("close", "Atlantis"))
    planner.wait()
    assert planner.workspace.messages.isVisible()


def test_a_thousand_edits_are_folded_away_and_their_faults_do_not_fill_the_window(planner):
    planner.solve("six-towns")
    planner.document.add(Scenario("Many", tuple(Edit("close", f"Gone {at}") for at in range(1000))))
    planner.wait()
    item = planner.scenario_item("Many")
    assert (item.childCount(), item.isExpanded(), item.text(1)) == (1000, False, "check")
    assert "998 more edits cannot be made" in planner.workspace.notices.showing["verdict"].text
    assert planner.window.height() == 700
