import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QDialogButtonBox, QMenu

import depotplan
from depotplan.gui.views.edit_form import EditForm
from depotplan.model.scenario import Edit
from depotplan.results.comparison import UNIQUE


def add_athlone(planner, fixed_cost):
    planner.solve("ireland")
    planner.tabs.map.add_depot_requested.emit("Athlone")
    form = planner.dialog(EditForm)
    assert "free to run" in form.verdict.text()
    assert form.fixed_cost.isVisible()
    planner.qtbot.keyClicks(form.fixed_cost, fixed_cost)
    planner.click(form.buttons.button(QDialogButtonBox.StandardButton.Ok))
    planner.wait()


def test_a_new_depot_is_asked_for_its_fixed_cost_and_one_undo_takes_both_back(planner):
    add_athlone(planner, "25000")
    assert planner.document.current.edits[1] == Edit("set fixed cost", "Athlone", value=25000)
    assert planner.results.plan.costs.fixed == 25000
    planner.press("Undo")
    assert not [name for name in planner.names if "Athlone" in name]


@pytest.mark.parametrize(("fixed_cost", "has_caveat"), [("", True), ("0", False)])
def test_a_depot_with_no_fixed_cost_is_cheapest_only_with_a_caveat(planner, fixed_cost, has_caveat):
    add_athlone(planner, fixed_cost)
    compare = planner.turn_to("Compare")
    status, unique = compare.grid.figures.rows[:2]
    assert status.entries[3].text == "Optimal, cheapest (no fixed cost given)"  # The sample's own new depot.
    assert ("adds Athlone with no fixed cost" in compare.caution.text()) == has_caveat
    assert ("adds Athlone with no fixed cost" in str(depotplan.as_dict(planner.results.comparison))) == has_caveat
    assert unique.title == UNIQUE
    assert [each.text == "Yes" for each in unique.entries] == [plan.unique for plan in planner.results.comparison.plans]


def csv_choices(planner):
    return planner.window.menus.export.findChild(QMenu).actions()


def test_csv_follows_the_system_until_a_choice_is_made_which_is_remembered(start, monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    first = start()
    first.solve("ireland")
    german = first.write("Comparison", "german.csv").read_text("utf-8-sig")
    assert "\nBaseline;Optimal;940375,8;" in german
    next(each for each in csv_choices(first) if each.text().startswith("Commas")).trigger()
    second = start()
    second.solve("ireland")
    assert [each.text()[:6] for each in csv_choices(second) if each.isChecked()] == ["Commas"]
    assert "\nBaseline,Optimal,940375.8," in second.write("Comparison", "chosen.csv").read_text("utf-8-sig")
