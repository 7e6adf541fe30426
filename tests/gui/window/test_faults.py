"""Whatever goes wrong, no work is lost and no stale result shows as current."""

import errno
import json
import os
import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox

import depotplan
import depotplan.files.project
import depotplan.files.reading.corrections
import depotplan.files.writing.export
import depotplan.planning.solve
from depotplan import Edit
from depotplan.gui.sites.request import Request
from depotplan.gui.views.help import FaultDialog
from tests.gui.window.planner import change_cells

CRASH = """
import os, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
import depotplan
from depotplan.gui.state.workbench import Workbench

application = QApplication([])
bench = Workbench(Path(sys.argv[1]), application)
bench.document.open(depotplan.load(sys.argv[2]))
bench.document.add_edit(depotplan.Edit("close", "Alder"))
while not list(Path(sys.argv[1]).glob("recovery/*/work.depotplan")):
    application.processEvents()
os._exit(9)
"""


def cancel(planner, gate):
    """Cancels while the work is held, and checks that the window has not waited for it."""
    planner.until(lambda: gate.reached.is_set() and planner.window.status.cancel_button.isVisible())
    planner.click(planner.window.status.cancel_button)
    assert planner.window.status.text.text().startswith("Cancelled")
    gate.opened.set()
    planner.wait()


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: os.truncate(path, 2000)])
def test_a_workbook_that_is_deleted_or_half_written_leaves_the_work_as_it_was(planner, damage):
    path = planner.solve("six-towns")
    planner.type_in_data("Towns", 0, "Demand", "22")
    whole, total, names = path.read_bytes(), planner.total, planner.names
    damage(path)
    planner.press("Reload")
    planner.wait()
    planner.bench.watcher.check()
    notice = planner.window.notices.showing["workbook"]
    assert "could not be reloaded" in notice.text
    assert (planner.total, planner.names) == (total, names)

    path.write_bytes(whole)
    change_cells(path, "Towns", B3=1)
    planner.click(notice.buttons["Try again"])
    planner.wait()
    assert planner.total != total
    assert (planner.names, planner.window.notices.showing) == (names, {})


@pytest.mark.parametrize("name", ["broken.xlsx", "broken.depotplan", "broken.min"])
def test_a_damaged_file_does_not_displace_the_open_one(planner, name):
    planner.solve("six-towns")
    (planner.folder / name).write_bytes(b"PK\x03\x04 and no more")
    planner.open(planner.folder / name)
    assert f"{name} could not be opened" in planner.answer("OK")
    assert (planner.document.name, planner.status) == ("six-towns.xlsx", "Optimal")


def test_cancel_while_reading(planner, gate):
    planner.solve("six-towns")
    held = gate(depotplan.files.reading.corrections, "read_corrected")
    planner.window.opening.open(planner.copy_of("hubs"))
    cancel(planner, held)
    assert (planner.document.name, planner.status) == ("six-towns.xlsx", "Optimal")


def test_cancel_while_solving_leaves_no_old_figures(planner, gate):
    planner.solve("six-towns")
    shipments = planner.turn_to("Shipments")
    held = gate(depotplan.planning.solve, "solve")
    planner.document.add_edit(Edit("set demand", "Derg", value=1))
    assert (planner.total, planner.status, planner.can("Plan workbook")) == ("–", "Solving…", False)
    cancel(planner, held)
    assert (planner.total, planner.status, planner.can("Plan workbook")) == ("–", "Not solved", False)
    assert not shipments.isVisible()
    planner.press("Solve")
    planner.wait()
    assert shipments.table.column("Quantity").total() == 86


@pytest.mark.parametrize(
    ("command", "name", "module", "function"),
    [
        ("Plan workbook", "plan.xlsx", depotplan.files.writing.export, "export_plan"),
        ("Save project", "plan.depotplan", depotplan.files.project, "save_project"),
    ],
)
def test_cancel_while_writing_keeps_the_old_file(planner, gate, command, name, module, function):
    planner.solve("six-towns")
    (planner.folder / name).write_text("old")
    held = gate(module, function)
    planner.choose_file(planner.folder / name)
    planner.choose(command)
    cancel(planner, held)
    assert (planner.folder / name).read_text() == "old"
    assert planner.document.project is None


def test_a_burst_of_edits_during_a_solve_ends_with_the_last(planner, gate):
    path = planner.solve("six-towns")
    held = gate(depotplan.planning.solve, "solve")
    shown = set()
    planner.bench.changed.connect(lambda: shown.add(planner.total))
    for demand in range(1, 30):
        planner.document.add_edit(Edit("set demand", "Derg", value=demand))
    held.opened.set()
    planner.wait()
    assert held.calls == 2
    plan = depotplan.solve(depotplan.load(path), planner.document.current)
    assert shown == {"–", plan.network.settings.money(plan.total_cost)}


def test_a_result_that_arrives_does_not_interrupt_typing(planner):
    planner.solve("six-towns")
    data = planner.turn_to("Data")
    index = planner.click_cell(data, 1, "Supply")
    data.grid.edit(index)
    planner.document.add_edit(Edit("set supply", "Alder", value=51))
    planner.wait()
    planner.qtbot.keyClick(data.grid.indexWidget(index), Qt.Key.Key_Escape)
    planner.wait()
    assert data.table.column("Supply").values.tolist() == [51, 70]


def test_a_reload_during_a_solve_gives_the_new_datas_plan(planner, gate):
    path = planner.open(planner.copy_of("six-towns"))
    held, old = gate(depotplan.planning.solve, "solve"), planner.document.baseline
    planner.press("Solve")
    change_cells(path, "Towns", B2=1)
    planner.press("Reload")
    planner.until(lambda: planner.document.baseline is not old)
    held.opened.set()
    planner.wait()
    assert planner.results.plan.delivered[0] == 1


def test_an_edit_during_a_save_is_still_unsaved(planner, gate):
    planner.solve("six-towns")
    held = gate(depotplan.files.project, "save_project")
    planner.choose_file(planner.folder / "six.depotplan")
    planner.press("Save project")
    planner.press("New scenario")
    held.opened.set()
    planner.wait()
    assert planner.document.project and planner.window.isWindowModified()


def test_closing_during_an_export_asks_first(planner, gate):
    planner.solve("six-towns")
    held = gate(depotplan.files.writing.export, "export_plan")
    planner.choose_file(planner.folder / "plan.xlsx")
    planner.choose("Plan workbook")
    assert not planner.window.close()
    assert "plan.xlsx is still being written" in planner.answer("Wait")
    held.opened.set()
    planner.wait()
    assert planner.window.close()
    assert (planner.folder / "plan.xlsx").exists()


def test_closing_during_a_search_stops_it(planner, monkeypatch):
    def endless(*arguments):
        while True:
            arguments[-1].report("Searching", 0.5)

    planner.solve("six-towns")
    monkeypatch.setattr(Request, "run", endless)
    planner.press("Find sites")
    sites = planner.window.what_if.sites
    planner.click(sites.form.search_button)
    planner.until(lambda: sites.status.text() == "Searching")
    assert planner.window.close()
    assert planner.bench.jobs.shutdown(0)
    assert not sites.isVisible()


def test_a_full_disk_keeps_the_window_and_the_work(planner, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    planner.solve("six-towns")
    planner.press("New scenario")
    monkeypatch.setattr(os, "fsync", full)
    planner.window.close()
    planner.choose_file(planner.folder / "six.depotplan")
    planner.answer("Save")
    planner.wait()
    assert "the disk is full" in planner.answer("OK")
    assert planner.window.isVisible() and planner.window.isWindowModified()


def test_work_is_recovered_after_a_crash(start, tmp_path):
    running = start()
    crash = subprocess.run(
        [sys.executable, "-c", CRASH, tmp_path / "settings", running.copy_of("six-towns")], timeout=120
    )
    assert crash.returncode == 9

    planner = start()
    notice = planner.window.notices.showing["recovery"]
    assert "six-towns.xlsx" in notice.text
    planner.click(notice.buttons["Recover it"])
    planner.wait()
    assert planner.document.scenarios[-1].edits == (Edit("close", "Alder"),)
    assert planner.window.isWindowModified()
    # The work is now kept by a window that is running, so no other is offered it.
    assert len(list(tmp_path.glob("settings/recovery/*/work.depotplan"))) == 1
    assert not start().window.notices.showing
    planner.window.close()
    planner.answer("Don't save")
    assert not list(tmp_path.glob("settings/recovery/*"))


@pytest.mark.parametrize(
    "contents",
    [
        b"\xff\x00{",
        b"[1, 2]",
        json.dumps(
            {"recent": [1, None, "\0"], "layout": {"window": 5, "views": "00ff"}, "why": "x", "theme": 3}
        ).encode(),
    ],
)
def test_a_damaged_settings_file_is_replaced(start, tmp_path, contents):
    (tmp_path / "settings").mkdir()
    (tmp_path / "settings" / "settings.json").write_bytes(contents)
    planner = start()
    path = planner.solve("six-towns")
    assert planner.status == "Optimal"
    assert start().bench.preferences.recent == [path]


def test_remembered_choices_that_are_damaged_are_ignored(planner):
    path = planner.copy_of("six-towns")
    planner.bench.preferences.remember_choices(path, {"decimal": 7})
    planner.open(path)
    assert planner.document.name == "six-towns.xlsx"


def test_the_window_works_where_it_can_keep_nothing(start, tmp_path):
    # Root ignores permissions, but no one can make a folder where a file stands.
    (tmp_path / "settings").write_text("")
    planner = start()
    path = planner.solve("six-towns")
    planner.type_in_data("Towns", 0, "Demand", "22")
    planner.until(lambda: planner.window.notices.showing)
    assert "save it often" in planner.window.notices.showing["no copy"].text
    assert planner.bench.preferences.recent == [path]
    assert planner.write("Save project", "six.depotplan").exists()
    assert not planner.dialogs(QMessageBox)


def test_an_unexpected_exception_gives_its_details_and_keeps_the_work(planner, monkeypatch):
    planner.solve("six-towns")
    monkeypatch.setattr(sys, "excepthook", lambda _, error, __: planner.window.report_fault(error))
    monkeypatch.setattr(depotplan.planning.solve, "solve", lambda *_, **__: 1 / 0)
    for demand in (1, 2):
        planner.document.add_edit(Edit("set demand", "Derg", value=demand))
        planner.wait()
    planner.click(planner.dialog(FaultDialog).copy_button)
    assert QGuiApplication.clipboard().text().count("ZeroDivisionError") == 2
    assert (planner.total, planner.status) == ("–", "Not solved")
    (copy,) = planner.folder.glob("settings/recovery/*/work.depotplan")
    assert depotplan.load(copy).scenarios == planner.document.scenarios
