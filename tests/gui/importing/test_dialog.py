from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from depotplan.files.reading import read_network
from depotplan.gui.importing.dialog import ImportDialog
from depotplan.model.messages import Cell
from depotplan.model.network import Source
from tests.files.reading.sheets import lanes_of, save_xlsx

LEFT = Qt.MouseButton.LeftButton
TABLEAU = "|Bath|Derby|Supply\nLeeds|8|6|35\nYork|9|12|50\nDemand|45|20"
FINNISH = (
    "Varasto|Määrä\nLeeds|35\nYork|50\n\nKauppa|Tarve\nBath|45\nDerby|20\n\nHinta|Bath|Derby\nLeeds|8|6\nYork|9|12"
)


def texts(widget):
    return [widget.item(row).text() for row in range(widget.count())]


def mark(qtbot, dialog, first, last, role):
    table = dialog.sheets.table
    for at, keys in ((first, Qt.KeyboardModifier.NoModifier), (last, Qt.KeyboardModifier.ShiftModifier)):
        qtbot.mouseClick(table.viewport(), LEFT, keys, table.visualRect(table.model().index(*at)).center())
    assert dialog.mark_button.isEnabled()
    dialog.roles.popup(dialog.pos())
    action = next(action for action in dialog.roles.actions() if action.text() == role)
    qtbot.mouseClick(dialog.roles, LEFT, pos=dialog.roles.actionGeometry(action).center())
    qtbot.waitUntil(lambda: not dialog.is_reading)


def test_the_ranges_found_are_listed_and_coloured(qtbot, open_text):
    dialog = open_text(TABLEAU)
    assert texts(dialog.ranges) == ["Supply: Sheet1!D2:D3", "Demand: Sheet1!B4:C4", "Costs: Sheet1!B2:C3"]
    model = dialog.sheets.model
    colours = [model.index(*at).data(Qt.ItemDataRole.BackgroundRole) for at in ((1, 1), (1, 3), (3, 1), (0, 0))]
    assert len({colour.name() for colour in colours[:3]}) == 3
    assert colours[3] is None
    qtbot.mouseClick(dialog.use_button, LEFT)
    assert dialog.result() == QDialog.DialogCode.Accepted
    assert lanes_of(dialog.network)["York", "Derby"] == 12


def test_marked_ranges_read_another_language_and_need_no_clicks_next_time(qtbot, open_text):
    dialog = open_text(FINNISH)
    assert not dialog.use_button.isEnabled()
    mark(qtbot, dialog, (1, 1), (2, 1), "Supply")
    mark(qtbot, dialog, (5, 1), (6, 1), "Demand")
    qtbot.mouseClick(dialog.use_button, LEFT)
    source = dialog.network.source
    assert source.choices == {"ranges": {"supply": ["Sheet1!B2:B3"], "demand": ["Sheet1!B6:B7"]}}
    again = read_network(source.path, source.choices)
    assert (list(again.depots.capacity), list(again.towns.demand), len(lanes_of(again))) == ([35, 50], [45, 20], 4)


def test_a_mark_can_be_taken_back(qtbot, open_text):
    dialog = open_text(TABLEAU)
    mark(qtbot, dialog, (3, 1), (3, 2), "Ignore")
    assert not dialog.use_button.isEnabled()
    mark(qtbot, dialog, (3, 1), (3, 1), "Remove my mark")
    assert dialog.use_button.isEnabled()
    assert not dialog.reset_button.isEnabled()


def test_a_question_is_answered_and_the_answer_changed(qtbot, open_text):
    dialog = open_text(TABLEAU.replace("Demand|45|20", "Demand Jan|45|20\nDemand Feb|10|5"))
    assert "answer 1 question" in dialog.summary.text()
    for _ in range(3):
        qtbot.keyClick(dialog.questions.boxes[0], Qt.Key.Key_Down)
        qtbot.waitUntil(lambda: not dialog.is_reading)
    assert dialog.questions.boxes[0].currentText() == "add them up"
    qtbot.mouseClick(dialog.use_button, LEFT)
    assert list(dialog.network.towns.demand) == [55, 25]


def test_an_error_shows_its_cell_and_goes_once_the_file_is_mended(qtbot, open_text, tmp_path):
    dialog = open_text("# Notes\nhello\n# Model\n" + TABLEAU.replace("12", "<b>tbc"))
    dialog.sheets.tabs.setCurrentIndex(0)
    messages = dialog.messages
    qtbot.mouseClick(messages.viewport(), LEFT, pos=messages.visualItemRect(messages.item(0)).center())
    assert str(dialog.sheets.selected_area()) == "Model!C3"
    assert "&lt;b&gt;" in dialog.sheets.model.index(2, 2).data(Qt.ItemDataRole.ToolTipRole)
    dialog.accept()
    assert dialog.isVisible()
    save_xlsx(TABLEAU, tmp_path / "book.xlsx")
    qtbot.mouseClick(dialog.reload_button, LEFT)
    qtbot.waitUntil(dialog.use_button.isEnabled)


def test_a_cell_may_be_asked_for_before_reading_ends(show, tmp_path):
    dialog = ImportDialog(Source(save_xlsx(TABLEAU, tmp_path / "book.xlsx")))
    dialog.show_cell(Cell("Sheet1", 2, 3))
    assert str(show(dialog).sheets.selected_area()) == "Sheet1!D3"


def test_a_pasted_table(qtbot, show):
    dialog = show(ImportDialog.from_text(TABLEAU.replace("|", "\t").replace("\n", "\r\n")))
    qtbot.mouseClick(dialog.use_button, LEFT)
    assert dialog.network.source.path is None
    assert len(lanes_of(dialog.network)) == 4


def test_a_missing_file_is_a_message(show, tmp_path):
    dialog = show(ImportDialog(Source(tmp_path / "gone.xlsx")))
    assert "was not found" in texts(dialog.messages)[0]
    assert not dialog.use_button.isEnabled()
