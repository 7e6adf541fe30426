"""Workbooks that raise errors or questions, pasted tables, and workbooks that change."""

import os

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox

import depotplan
from depotplan.gui.importing.dialog import ImportDialog
from tests.gui.window.planner import change_cells, rows_of

TABLEAU = "\tCorrib\tDerg\tSupply\nAlder\t1\t4\t30\nBirch\t3\t2\t30\nDemand\t20\t25\t\n"


def import_view(planner):
    dialog = planner.dialog(ImportDialog)
    planner.until(lambda: not dialog.is_reading)
    return dialog


def test_errors_open_the_import_view_and_are_mended_in_excel(planner):
    path = planner.copy_of("six-towns")
    change_cells(path, "Towns", B2="plenty")
    planner.open(path)
    dialog = import_view(planner)
    assert planner.document.baseline is None
    assert not dialog.use_button.isEnabled()
    change_cells(path, "Towns", B2=21)
    planner.click(dialog.reload_button)
    planner.click(import_view(planner).use_button)
    assert planner.document.baseline.towns.demand[0] == 21
    assert not planner.window.notices.showing


def test_an_answer_is_remembered_for_a_reload_and_for_the_next_run(start, tmp_path):
    path = tmp_path / "thousands.csv"
    path.write_text(";Corrib;Derg;Supply\nAlder;1;4;3,000\nBirch;3;2;3,000\nDemand;2,000;2,500;\n")
    planner = start()
    planner.open(path)
    question = import_view(planner).questions.findChild(QComboBox)
    planner.qtbot.keyClick(question, Qt.Key.Key_Down)
    planner.click(import_view(planner).use_button)
    demand = planner.document.baseline.towns.demand.tolist()
    planner.press("Reload")
    planner.wait()
    assert not planner.dialogs()

    planner = start()
    planner.open(path)
    assert planner.document.baseline.towns.demand.tolist() == demand


def test_a_click_on_a_message_shows_its_cell(planner):
    path = planner.copy_of("six-towns")
    change_cells(path, "Towns", B4=None)
    planner.open(path)
    messages = planner.workspace.messages.list
    assert "Towns!B4" in messages.item(0).text()
    planner.click_item(messages, messages.item(0))
    assert str(import_view(planner).sheets.selected_area()) == "Towns!B4"


def test_a_table_is_pasted_solved_and_saved_as_a_standard_workbook(planner):
    QGuiApplication.clipboard().setText(TABLEAU)
    planner.click(planner.window.start.cards["Paste a table"])
    planner.click(import_view(planner).use_button)
    planner.press("Solve")
    planner.wait()
    assert planner.total == "70"
    assert planner.window.isWindowModified()
    assert not planner.can("Reload")
    assert depotplan.solve(depotplan.load(planner.write("Save as standard workbook", "tidy.xlsx"))).total_cost == 70


def test_an_empty_clipboard_is_explained(planner):
    QGuiApplication.clipboard().setText("")
    planner.choose("Paste a table")
    assert "no table on the clipboard" in planner.answer("OK")


def test_the_template_is_saved_and_listed(planner):
    planner.choose_file(planner.folder / "mine.xlsx")
    planner.click(planner.window.start.cards["Blank template"])
    planner.wait()
    planner.answer("Later")
    assert rows_of(planner.folder / "mine.xlsx", "Towns")[0][:2] == ("Town", "Demand")
    assert planner.window.start.recent.item(0).text().startswith("mine.xlsx")


def test_a_workbook_that_is_saved_again_is_offered_for_reload(planner):
    path = planner.solve("six-towns")
    before = planner.total
    # As Excel does: another file takes its place.
    beside = path.with_name("saving.xlsx")
    beside.write_bytes(path.read_bytes())
    change_cells(beside, "Towns", B2=5)
    beside.replace(path)
    planner.until(lambda: planner.window.notices.showing)
    assert planner.status == "Out of date"
    planner.click(planner.window.notices.showing["workbook"].buttons["Reload"])
    planner.wait()
    assert planner.status == "Optimal"
    assert planner.total != before
    assert not planner.window.notices.showing


def test_old_figures_are_exported_only_on_purpose_and_say_so(planner):
    path = planner.solve("six-towns")
    change_cells(path, "Towns", B2=5)
    assert not planner.write("Plan workbook", "plan.xlsx").exists()
    assert "has been saved since" in planner.answer("Cancel")
    planner.click(planner.window.notices.showing["workbook"].buttons["Keep these figures"])
    assert "as it was before it was last saved" in str(rows_of(planner.write("Plan workbook", "plan.xlsx")))


def test_solve_reads_a_changed_workbook_first(planner):
    path = planner.solve("six-towns")
    change_cells(path, "Towns", B2=5)
    planner.press("Solve")
    planner.wait()
    assert planner.results.plan.total_cost == depotplan.solve(depotplan.load(path)).total_cost


def test_a_project_says_when_its_workbook_is_newer(planner):
    path = planner.solve("six-towns")
    project = planner.write("Save project", "six.depotplan")
    planner.open(project)
    assert not planner.window.notices.showing
    os.utime(path, (project.stat().st_mtime + 60,) * 2)
    planner.open(project)
    assert "six-towns.xlsx has been saved since" in planner.window.notices.showing["workbook"].text


def test_the_import_view_says_where_errors_are_mended(planner):
    path = planner.copy_of("six-towns")
    change_cells(path, "Towns", B2="2O")
    planner.open(path)
    assert "your file is never changed" in import_view(planner).summary.text()


def test_an_old_map_is_saved_only_on_purpose_and_says_so(planner):
    change_cells(planner.solve("six-towns"), "Towns", B2=5)
    picture = planner.write("Map picture", "map.svg")
    assert not picture.exists()
    planner.answer("Keep these figures")
    planner.wait()
    assert "These figures are" in picture.read_text("utf-8")


def test_old_sites_are_marked_and_exported_only_on_purpose(planner):
    path = planner.solve("ireland")
    planner.press("Find sites")
    sites = planner.window.what_if.sites
    planner.click(sites.form.search_button)
    planner.wait()
    assert not sites.caveat.isVisible()
    change_cells(path, "Towns", B2=5)
    planner.choose_file(exported := planner.folder / "sites.xlsx")
    planner.click(sites.export_button)
    planner.wait()
    assert sites.caveat.isVisible() and not exported.exists()
    planner.answer("Keep these figures")
    planner.wait()
    assert "as it was before it was last saved" in str(rows_of(exported))
