"""Data is typed, pasted and put right without leaving the window."""

import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

import depotplan
from depotplan.cli.dispatch import main
from depotplan.gui.importing.dialog import ImportDialog
from depotplan.gui.views.correction_list import CorrectionList
from depotplan.gui.views.rate_form import RateForm
from depotplan.results.plan_tables import TOTAL_COST
from tests.files.reading.sheets import lanes_of, save_xlsx
from tests.gui.window.planner import LEFT, rows_of

Key = Qt.Key
CONTROL = Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
PLACES = """# Depots
Depot|Supply
Leeds|50
York|50
# Towns
Town|Demand
Birmingham|30
Manchester|20
Derby|10
"""
SETTINGS = "# Settings\nSetting|Value\nCurrency|£\nQuantity unit|t\n"
COSTS = PLACES + "# Costs\n|Birmingham|Manchester|Derby\nLeeds|4|2|5\nYork|6|3|1\n" + SETTINGS
DISTANCES = PLACES + "# Distances\n|Birmingham|Manchester|Derby\nLeeds|4|2|5\nYork|6|3|1\n"
ROADS = "# Roads\nFrom|To|Distance\nLeeds|Birmingam|4\nYork|Derby|3\nDerby|Manchester|2"
SPOILT = (
    PLACES.replace("Derby|10", "Derby|#N/A")
    + """# Lanes
From|To|Cost
Leeds|Brimingham|4
Leeds|Manchestr|2
Leeds|Derby|5
York|Brimingham|6
York|Manchester|3
York|Derby|1
"""
    + SETTINGS
)


def keys(planner, text, window=None):
    """Sends each key to whatever has the focus by then."""
    for letter in text:
        target = (window or planner.window).focusWidget()
        planner.qtbot.keyClick(target, {"\t": Key.Key_Tab, "\n": Key.Key_Return}.get(letter, letter))
        QApplication.processEvents()


def press(planner, key, modifier=Qt.KeyboardModifier.NoModifier):
    planner.qtbot.keyClick(planner.window.focusWidget(), key, modifier)
    planner.wait()


def page(planner, name, row=None, title=None):
    data = planner.turn_to("Data")
    assert data.chooser.findText(name) >= 0
    data.chooser.setCurrentText(name)
    if title:
        planner.click_cell(data, row, title)
        data.grid.setFocus()
    return data


def paste(planner, text):
    QGuiApplication.clipboard().setText(text.replace("|", "\t").replace("\n", "\r\n") + "\r\n")
    press(planner, Key.Key_V, CONTROL)


def solved(planner, text):
    path = planner.open(save_xlsx(text, planner.folder / "book.xlsx"))
    planner.press("Solve")
    planner.wait()
    return path


def demands(planner):
    towns = planner.document.baseline.towns
    return dict(zip(towns.names, towns.demand.tolist(), strict=True))


def test_a_small_plan_is_typed_from_nothing(planner):
    planner.click(planner.window.start.cards["New plan"])
    assert (planner.tabs.front, planner.document.modified) == ("Data", False)
    keys(planner, "Leeds\t50\nYork\t50\n")
    planner.click(planner.tabs.data.next_button)
    keys(planner, "Bath\t30\nDerby\t40\n")
    planner.click(planner.tabs.data.next_button)
    keys(planner, "100\t150\n40\t60\n")
    planner.press("Solve")
    form = planner.dialog(RateForm)
    assert not planner.results.plan
    for field, text in (("currency", "$"), ("quantity_unit", "t"), ("distance_unit", "km")):
        planner.qtbot.keyClicks(form.units[field], text)
    planner.qtbot.keyClicks(form.rate, "0.5")
    planner.click(form.use_button)
    planner.wait()
    assert planner.total == f"${0.5 * (30 * 100 + 20 * 40 + 20 * 60):,.0f}"
    assert not planner.names and not planner.window.notices.showing
    saved = planner.write("Save project", "typed.depotplan")
    assert depotplan.solve(depotplan.load(saved)).total_cost == 2500


def test_an_empty_plan_says_what_it_needs_in_every_view(planner):
    planner.choose("New plan")
    planner.press("Solve")
    planner.wait()
    for name in ("Map", "Summary", "Compare", "Data"):
        planner.turn_to(name)
    assert "at least one depot and one town" in planner.workspace.notices.showing["verdict"].text


def test_a_lane_is_added_once_it_has_its_ends_and_a_price(planner):
    solved(planner, SPOILT.replace("#N/A", "10").replace("Brim", "Birm").replace("Leeds|Manchestr|2\n", ""))
    data = page(planner, "Lanes", 5, "From")
    keys(planner, "Leeds\tManchester\t")
    assert "Distance or Cost" in data.hint.text() and not planner.document.modified
    keys(planner, "\t2\n")
    planner.wait()
    assert planner.total == "£170"


def mended(planner):
    path = planner.open(save_xlsx(SPOILT, planner.folder / "book.xlsx"))
    dialog = planner.dialog(ImportDialog)

    def use(button):
        planner.until(lambda: not dialog.is_reading)
        for row in range(dialog.messages.count()):
            if button not in dialog.problems.bar.buttons:
                planner.click_item(dialog.messages, dialog.messages.item(row))
        planner.click(dialog.problems.bar.buttons[button])

    use("Type over B4")
    keys(planner, "5\n", dialog)
    use("Accept all 2 spellings")
    planner.until(dialog.use_button.isEnabled)
    planner.click(dialog.use_button)
    planner.press("Solve")
    planner.wait()
    return path


def test_two_misspelt_towns_and_an_error_value_stay_mended_through_a_reload_a_save_and_a_crash(start, capsys):
    planner = start()
    path = mended(planner)
    assert planner.total == "£165" and planner.document.modified
    assert ("Derby", "#N/A") in rows_of(path, "Towns")
    page(planner, "Towns", 1, "Demand")
    keys(planner, "15\n")
    planner.wait()
    assert planner.total == "£155"

    # A new town comes first, so that every corrected row has moved.
    moved = SPOILT.replace("Demand\n", "Demand\nHull|1\n").replace("Cost\n", "Cost\nYork|Hull|7\n")
    save_xlsx(moved, path)
    planner.press("Reload")
    planner.wait()
    assert planner.total == "£162" and not planner.dialogs() and planner.window.notices.showing.keys() <= {"places"}

    planner.bench.recovery.copy_now()
    planner.wait()
    planner.bench.recovery._lock.unlock()  # As the death of its process does.
    survivor = start()
    survivor.click(survivor.window.notices.showing["recovery"].buttons["Recover it"])
    survivor.wait()
    assert survivor.total == "£162"
    project = survivor.write("Save project", "mine.depotplan")
    assert main(["solve", str(project), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["total_cost"] == 162

    later = start()
    later.open(project)
    assert (later.total, later.document.modified) == ("£162", False)
    later.press("Reload")
    later.wait()
    assert later.total == "£162"
    made_from = str(rows_of(later.write("Plan workbook", "plan.xlsx"), "Made from"))
    assert all(text in made_from for text in ('"Manchestr" as "Manchester"', "5 (was #N/A)", "demand 15 (was 20)"))


def test_a_correction_that_the_workbook_has_overtaken_is_flagged_and_taken_back(planner):
    path = mended(planner)
    page(planner, "Towns", 1, "Demand")
    keys(planner, "15\n")
    save_xlsx(SPOILT.replace("#N/A", "12").replace("Manchester|20", "Manchester|18"), path)
    planner.press("Reload")
    planner.wait()
    assert demands(planner) == {"Birmingham": 30, "Manchester": 15, "Derby": 12}
    planner.click(planner.window.notices.showing["flagged corrections"].buttons["Show the corrections…"])
    listing = planner.dialog(CorrectionList)
    for flag in ("no longer has what was in Towns!B4", "now gives 18"):
        assert flag in listing.list.currentItem().text()
        planner.click(listing.take_back_button)
        planner.wait()
    assert (listing.list.count(), demands(planner)["Manchester"]) == (1, 18)
    assert planner.window.notices.showing.keys() <= {"places"}


def test_typing_changes_the_baseline_or_the_scenario_and_says_which(planner):
    solved(planner, COSTS)
    data = page(planner, "Towns", 2, "Demand")
    keys(planner, "20\n")
    planner.wait()
    assert (data.banner.heading.text(), planner.names, planner.total) == ("Baseline", [], "£180")
    planner.click(data.banner.switch_button)
    planner.wait()
    page(planner, "Cost grid", 2, "York")
    keys(planner, "x\n")
    planner.wait()
    assert data.banner.heading.text() == "Scenario" and not data.buttons["Add a row"].isVisible()
    assert planner.document.current.edits == (depotplan.Edit("close lane", "York", "Derby"),)
    assert lanes_of(planner.document.baseline)["York", "Derby"] == 1
    page(planner, "Towns", 0, "Town")
    keys(planner, "Brum\n")
    assert "Select Baseline" in planner.answer("OK")


def test_blocks_are_pasted_filled_down_and_deleted_and_all_is_undone(planner):
    solved(planner, COSTS)
    states = [(demands(planner), planner.total)]

    def note():
        planner.wait()
        states.append((demands(planner), planner.total))
        assert states[-1] != states[-2]
        return states[-1]

    data = page(planner, "Towns", 0, "Town")
    paste(planner, "Derby|10\nHull|5")
    assert note()[0] == {"Birmingham": 30, "Manchester": 20, "Derby": 10, "Hull": 5}
    page(planner, "Cost grid", 0, "Leeds")
    paste(planner, "|Hull|Derby\nYork|2|1\nLeeds|9|x")
    assert note()[1] == "£180"
    page(planner, "Towns", 1, "Demand")
    press(planner, Key.Key_Down, SHIFT)
    press(planner, Key.Key_D, CONTROL)
    assert note()[0]["Derby"] == 20 and not planner.names
    page(planner, "Towns", 0, "Demand")
    paste(planner, "7\n8")
    assert list(note()[0].values()) == [7, 8, 20, 5]
    page(planner, "Towns", 0, "Town")
    keys(planner, "Brum\n")
    assert note()[1] == states[-2][1]
    planner.click(data.buttons["Delete rows"])
    assert list(note()[0]) == ["Brum", "Derby", "Hull"]
    for expected in states[-2::-1]:
        planner.press("Undo")
        planner.wait()
        assert (demands(planner), planner.total) == expected
    assert not planner.document.modified


@pytest.mark.parametrize(
    ("name", "title", "block", "reason"),
    [
        ("Towns", "Demand", "5\nlots", 'Manchester: "lots" is not a number'),
        ("Towns", "Demand", "5\n-1", "0 or more"),
        ("Towns", "Demand", "1\n2\n3\n4", "into the last line"),
        ("Towns", "Town", "Hull|1\nhull|2", "there twice"),
        ("Towns", "Town", "Town|Demnd\nHull|1", 'Did you mean "Demand"'),
        ("Cost grid", "Leeds", "|Leeds|York\nDerby|1|2\nManchestr|1|2", 'Did you mean "Manchester"'),
    ],
)
def test_a_block_with_a_fault_changes_nothing(planner, name, title, block, reason):
    planner.open(save_xlsx(COSTS, planner.folder / "book.xlsx"))
    page(planner, name, 0, title)
    paste(planner, block)
    assert reason in planner.answer("OK")
    assert not planner.document.modified


def test_taking_back_a_renaming_keeps_what_was_done_under_the_new_name(planner):
    solved(planner, COSTS + "# Scenarios\nScenario|Action|Place|To|Value\nMore|set demand|Derby||40")
    data = page(planner, "Towns", 2, "Town")
    keys(planner, "Derwent\t20\n")
    planner.wait()
    assert planner.document.scenarios[0].edits[0].place == "Derwent"
    planner.click(data.banner.list_button)
    planner.click(planner.dialog(CorrectionList).take_back_button)
    planner.wait()
    assert (demands(planner)["Derby"], planner.document.scenarios[0].edits[0].place) == (20, "Derby")
    assert planner.window.notices.showing.keys() <= {"places"}


def test_a_total_with_no_rate_is_not_shown_as_money_and_a_rate_per_truck_holds_for_all(planner):
    solved(planner, DISTANCES + SETTINGS + "Distance unit|km")
    planner.click(planner.dialog(RateForm).skip_button)
    planner.wait()
    assert (planner.total, planner.workspace.totals.tiles[TOTAL_COST].detail.text()[:9]) == ("170 t-km", "Not money")
    planner.click(planner.window.notices.showing["missing"].buttons["Rate and units…"])
    form = planner.dialog(RateForm)
    planner.qtbot.mouseClick(form.per_truck, LEFT, pos=form.per_truck.rect().adjusted(8, 8, 0, 0).topLeft())
    planner.qtbot.keyClicks(form.rate, "40")
    planner.click(form.use_button)
    assert "how much a truck holds" in form.fault.text()
    planner.qtbot.keyClicks(form.load, "10")
    planner.click(form.use_button)
    planner.wait()
    assert (planner.total, planner.names) == ("£680", [])
    assert planner.window.notices.showing.keys() <= {"places"}
    assert len(page(planner, "Rates").table) == 1


def test_a_warnings_button_mends_the_workbook_as_it_was_read(planner):
    solved(planner, PLACES + SETTINGS + "Cost per unit distance|1\n" + ROADS)
    assert not planner.results.plan.complete
    planner.click(planner.workspace.messages.bar.buttons['Write "Birmingham" everywhere'])
    dialog = planner.dialog(ImportDialog)
    planner.until(dialog.undo.isEnabled)
    planner.click(dialog.use_button)
    planner.wait()
    assert planner.total == "£250"
