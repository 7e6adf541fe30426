"""Errors are put right by their buttons, and ranges are marked as in a spreadsheet."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from tests.files.reading.sheets import lanes_of
from tests.gui.importing.test_dialog import FINNISH, LEFT, TABLEAU, mark, texts

CONTROL = Qt.KeyboardModifier.ControlModifier
DEPOTS = "# Depots\nDepot|Supply\nLeeds|50\nYork|50\n"
TOWNS = "# Towns\nTown|Demand\nBath|30\nDerby|20\n"
COSTS = "# Costs\n|Bath|Derby\nLeeds|8|6\nYork|9|12\n"
LOCATED = """# Depots
Depot|Supply|Latitude|Longitude
Sydney|50|-33.9|151.2
Canberra|50|-35.3|149.1
# Towns
Town|Demand|Latitude|Longitude
Orange|3|-33.3|149.1
Dubbo|2|-32.2|148.6
"""
BUDGET = """Budget 2027: distribution
Draft, do not circulate

Outlet|Vol.|Leeds|York||Shed|Size
Uplands|||||Leeds|60
Bath|10|8|9||York|45
Derby|20|6|12
Uplands subtotal|30

Lowlands
Hull|15|5|2
Ely|25|7|6
Rye|5|9|8
Lowlands subtotal|45
Total|75
"""


def press(qtbot, dialog, label):
    qtbot.mouseClick(dialog.problems.bar.buttons[label], LEFT)
    qtbot.waitUntil(lambda: not dialog.is_reading)


def choose(qtbot, dialog, text):
    dialog.remedies.popup(dialog.pos())
    action = next(each for each in dialog.remedies.actions() if each.text().replace("&", "") == text)
    qtbot.mouseClick(dialog.remedies, LEFT, pos=dialog.remedies.actionGeometry(action).center())
    qtbot.waitUntil(lambda: not dialog.is_reading)


def used(qtbot, dialog):
    assert dialog.use_button.isEnabled(), texts(dialog.messages)
    qtbot.mouseClick(dialog.use_button, LEFT)
    return dialog.network


def demands(network):
    return dict(zip(network.towns.names, network.towns.demand.tolist(), strict=True))


def mark_columns(qtbot, dialog, first, last, role):
    header = dialog.sheets.table.horizontalHeader()
    for column, keys in ((first, Qt.KeyboardModifier.NoModifier), (last, Qt.KeyboardModifier.ShiftModifier)):
        at = header.rect().center()
        at.setX(header.sectionViewportPosition(column) + 15)
        qtbot.mouseClick(header.viewport(), LEFT, keys, at)
    next(action for action in dialog.roles.actions() if action.text() == role).trigger()
    qtbot.waitUntil(lambda: not dialog.is_reading)


@pytest.mark.parametrize(
    ("towns", "label", "expected"),
    [
        ("Bath|30\nDerby|20\nBath|5", "Add them up", {"Bath": 35, "Derby": 20}),
        ("Bath|30\nBath|1\nDerby|20\nBath|5\nDerby|2", "Add up all 3", {"Bath": 36, "Derby": 22}),
        ("Bath|30\nBath|5\nDerby|20", "Leave row 3 out", {"Bath": 30, "Derby": 20}),
        ("Bath|30\nHull|#N/A\nDerby|20", "Leave row 3 out", {"Bath": 30, "Derby": 20}),
        ("Bath|30\nDreby|20", 'Change to "Dreby"', {"Bath": 30, "Dreby": 20}),
        ("Bath|30\nDreby|20", 'Write "Derby" everywhere', {"Bath": 30, "Derby": 20}),
    ],
)
def test_an_error_in_a_list_is_mended_by_its_button(qtbot, open_text, towns, label, expected):
    dialog = open_text(f"{DEPOTS}# Towns\nTown|Demand\n{towns}\n{COSTS}")
    press(qtbot, dialog, label)
    assert demands(used(qtbot, dialog)) == expected


def test_rows_that_differ_in_more_than_their_amounts_are_not_added_up(qtbot, open_text):
    dialog = open_text(f"{DEPOTS}# Towns\nTown|Demand|Shortage cost\nBath|30|9\nDerby|20|9\nBath|5|70\n{COSTS}")
    press(qtbot, dialog, "Add them up")
    box = dialog.findChild(QMessageBox)
    assert "Towns!C2 and C4 differ" in box.text() and not dialog.undo.isEnabled()
    box.close()


def test_errors_with_one_cause_are_one_message_and_are_mended_together(qtbot, open_text):
    dialog = open_text(DEPOTS + TOWNS + COSTS.replace("|6", "|#N/A").replace("|9", "|#N/A"))
    assert len(texts(dialog.messages)) == 1 and "Likewise in B3" in texts(dialog.messages)[0]
    press(qtbot, dialog, "Next")
    assert str(dialog.sheets.selected_area()) == "Costs!B3"
    press(qtbot, dialog, "No lane in all 2")
    assert lanes_of(used(qtbot, dialog)) == {("Leeds", "Bath"): 8, ("York", "Derby"): 12}


@pytest.mark.parametrize(
    ("old", "new", "label"),
    [
        ("-33.3|149.1", "149.1|-33.3", "Swap latitude and longitude"),
        ("Demand|Latitude|Longitude", "Demand|Longitude|Latitude", "Swap them in the whole list"),
    ],
)
def test_coordinates_are_swapped_back(qtbot, open_text, old, new, label):
    dialog = open_text(LOCATED.replace(old, new))
    press(qtbot, dialog, label)
    network = used(qtbot, dialog)
    assert network.coordinates[0].tolist() == [-33.9, -35.3, -33.3, -32.2]


@pytest.mark.parametrize(
    "text", [TABLEAU, "Name|Supply\nLeeds|35\nYork|50\n\nName|Demand\nBath|45\nDerby|20\n" + COSTS]
)
def test_depots_and_towns_are_swapped(qtbot, open_text, text):
    dialog = open_text(text)
    choose(qtbot, dialog, "Swap depots and towns")
    network = used(qtbot, dialog)
    assert (demands(network), lanes_of(network)["Derby", "York"]) == ({"Leeds": 35, "York": 50}, 12)


def test_an_untidy_budget_takes_three_marks(qtbot, open_text):
    dialog = open_text(BUDGET)
    mark_columns(qtbot, dialog, 1, 1, "Demand")
    mark_columns(qtbot, dialog, 2, 3, "Costs")
    mark_columns(qtbot, dialog, 6, 6, "Supply")
    assert texts(dialog.messages) == ["Note: Left out: Sheet1!B8, Sheet1!B14 and Sheet1!B15 (sums of other figures)."]
    network = used(qtbot, dialog)
    assert demands(network) == {"Bath": 10, "Derby": 20, "Hull": 15, "Ely": 25, "Rye": 5}
    assert (network.depots.capacity.tolist(), len(lanes_of(network))) == ([60, 45], 10)


def test_a_text_in_the_first_row_of_a_marked_column_is_no_heading(qtbot, open_text):
    dialog = open_text(FINNISH.replace("Bath|45", "Bath|soon"))
    mark(qtbot, dialog, (0, 0), (2, 1), "Supply")
    mark(qtbot, dialog, (4, 1), (6, 1), "Demand")
    assert '"soon" is not a number' in texts(dialog.messages)[0]


def test_ignore_takes_a_row_out_of_other_marks_and_is_undone(qtbot, open_text):
    dialog = open_text(BUDGET)
    for first, last, role in ((1, 1, "Demand"), (2, 3, "Costs"), (6, 6, "Supply")):
        mark_columns(qtbot, dialog, first, last, role)
    before = dialog.summary.text()
    mark(qtbot, dialog, (11, 0), (11, 3), "Ignore")
    assert "demand of 50 units in 4 towns" in dialog.summary.text()
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    qtbot.keyClick(dialog.sheets.table, Qt.Key.Key_Z, CONTROL)
    qtbot.waitUntil(lambda: not dialog.is_reading)
    assert dialog.summary.text() == before


def test_control_and_the_arrows_go_to_the_edge_of_the_data(qtbot, open_text):
    dialog = open_text(FINNISH)
    table = dialog.sheets.table
    qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 0)).center())
    areas = []
    shift = CONTROL | Qt.KeyboardModifier.ShiftModifier
    for key, keys in (("Down", CONTROL), ("Down", CONTROL), ("Down", shift), ("Right", shift), ("Up", shift)):
        qtbot.keyClick(table, Qt.Key[f"Key_{key}"], keys)
        areas.append(str(dialog.sheets.selected_area()).removeprefix("Sheet1!"))
    assert areas == ["A3", "A5", "A5:A7", "A5:B7", "A5:B5"]


@pytest.mark.parametrize("text", ["hello|there", FINNISH, TABLEAU + "\n\nToll|4", "Profit" + TABLEAU, BUDGET])
def test_no_message_sends_the_planner_to_the_view_that_is_open(open_text, text):
    said = " ".join(texts(open_text(text).messages))
    assert "Import view" not in said and "--" not in said
