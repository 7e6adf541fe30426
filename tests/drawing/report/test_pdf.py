import errno
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import depotplan
from depotplan.drawing.report.pdf import write_report
from depotplan.drawing.report.qt_session import platform_without_display
from depotplan.files.samples import SAMPLES
from depotplan.files.writing.export import export_plan
from depotplan.model.columns import Kind
from depotplan.model.messages import Level, Message, OutputError
from depotplan.model.network import Source
from depotplan.model.progress import Cancelled, Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings
from depotplan.results.table import Table, TableColumn, text_column
from depotplan.results.today import against_today
from tests.drawing.map.networks import CLOSE, MOVE, TOWNS, small, solved
from tests.drawing.report.pdf_text import pages_of, text_of
from tests.gui.window.planner import rows_of
from tests.planning.reference import grid_network, random_network


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.pdf"


def test_the_report_has_the_headline_map_costs_depots_and_comparison(path):
    comparison = depotplan.compare(depotplan.load(SAMPLES["ireland"].path))
    plan = comparison.plans[0]
    write_report(plan, path, comparison)
    pages, text = pages_of(path), text_of(path)
    assert 3 <= len(pages) <= 6
    assert {plan.network.settings.money(plan.total_cost), "Optimal", "Limerick", f"Page 1 of {len(pages)}"} <= set(
        pages[0]
    )
    for expected in ("Costs and service", "Marginal value", "Scenarios compared", "Made from", "Move Cork to Mallow"):
        assert expected in text
    assert against_today(plan).summary in text
    assert all(f"{each.total_cost:,.2f}" in text for each in comparison.plans)
    assert "so it is not ranked" in text
    assert f"What changes: Baseline to {comparison.cheapest.scenario.name}" in text


def test_an_incomplete_plan_says_so_before_anything_else(path):
    plan = solved(CLOSE, replace(small(), towns=replace(small().towns, current_depot=("Cork",) * 6)))
    write_report(plan, path)
    first_page = " ".join(pages_of(path)[0])
    assert "Cost of what is delivered" in first_page
    assert "No complete plan" in first_page
    assert plan.diagnosis.text in text_of(path)
    assert "Shortfalls" in text_of(path)
    assert "No other plan" not in first_page
    assert "Saving" not in text_of(path)


def test_estimates_and_warnings_are_on_the_first_page_and_the_rest_at_the_end(path):
    warnings = tuple(Message(Level.WARNING, f"Towns!B{row} is blank.") for row in range(2, 42))
    write_report(solved(MOVE, replace(small(), messages=warnings)), path)
    first_page = " ".join(pages_of(path)[0])
    for expected in ("rests on estimated distances", "Towns!B2 is blank.", "more warnings at the end"):
        assert expected in first_page
    assert "Towns!B20 is blank." in text_of(path)
    assert "The first 25 of" in text_of(path)


def test_names_stay_text(path):
    names = ["<b>Cork</b> & Co", "=1+1", "Dún (Laoghaire)\\", *list(TOWNS)[3:]]
    write_report(solved(Scenario("<i>Mine</i>"), small(names)), path)
    assert all(name in text_of(path) for name in (*names, "Shipment plan: <i>Mine</i>"))


def test_a_long_table_is_cut_with_a_line_that_says_so_and_totals_every_row(path):
    costs = TableColumn("Cost", Kind.MONEY, np.arange(500.0), summed=True, estimated=np.arange(500) == 7)
    write_report(
        solved(), path, extra_tables=[Table("Sites", (text_column("Site", [f"S{at}x" for at in range(500)]), costs))]
    )
    text = text_of(path)
    for expected in ("S7x est. 7 S8x 8", "S19x", "All 500 124,750", "The first 20 of 500 rows are shown"):
        assert expected in text
    assert "S20x" not in text


def test_more_scenarios_than_fit_across_a_page_lose_no_figure(path):
    scenarios = [Scenario(f"Rate {rate} " + "long " * 9, (Edit("set rate", value=rate),)) for rate in range(1000, 1020)]
    comparison = depotplan.compare(small(), scenarios)
    write_report(comparison.plans[0], path, comparison)
    lines = [line for page in pages_of(path) for line in page]
    assert all(f"{plan.total_cost:,.0f}" in lines for plan in comparison.plans)
    assert lines.count("Total cost (€)") > 1


@pytest.mark.parametrize("seed", range(8))
def test_any_plan_makes_a_report_with_its_status(path, seed):
    plan = solved(network=random_network(seed))
    write_report(plan, path)
    assert ("No other plan from these sites costs less." in text_of(path)) == plan.complete


def test_a_plan_with_no_shipments_at_all_shows_no_total(path):
    plan = solved(network=grid_network({"A": 90}, {"X": 5}, [[3]], depots={"minimum": 50}))
    write_report(plan, path)
    assert plan.diagnosis.text in text_of(path)
    assert "Total cost" not in text_of(path)


def test_it_is_written_from_a_worker_thread(plan, path):
    with ThreadPoolExecutor(1) as worker:
        worker.submit(write_report, plan, path).result(timeout=30)
    assert "Shipment plan: Baseline" in text_of(path)


@pytest.mark.parametrize("stage", ["Laying out", "Writing page 1", "Writing page 2"])
def test_cancelling_leaves_the_old_file(path, stage):
    path.write_text("old")
    progress = Progress(lambda text, _: progress.cancel() if text.startswith(stage) else None)
    with pytest.raises(Cancelled):
        write_report(solved(), path, progress=progress)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


def test_a_full_disk_and_the_input_itself_are_refused(path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "full")

    path.write_text("old")
    with pytest.raises(OutputError, match="never overwritten"):
        write_report(solved(network=replace(small(), source=Source(path))), path)
    monkeypatch.setattr(Path, "write_bytes", fail)
    with pytest.raises(OutputError, match="disk is full"):
        write_report(solved(), path)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


SCRIPT = """
import sys, threading, depotplan
plan = depotplan.solve(depotplan.load(sys.argv[1]))
threads = [threading.Thread(target=depotplan.export, args=(plan, name)) for name in ("a.pdf", "b.pdf")]
[thread.start() for thread in threads]
[thread.join() for thread in threads]
depotplan.export(plan, "c.pdf")
from PySide6.QtWidgets import QApplication
QApplication(["script", "-platform", "offscreen"])
"""


def test_a_script_with_no_display_writes_reports_and_can_still_start_its_own_application(tmp_path):
    bare = {
        key: value for key, value in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    command = [sys.executable, "-c", SCRIPT, str(SAMPLES["hubs"].path)]
    done = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    assert all("Paris hub" in text_of(tmp_path / name) for name in ("a.pdf", "b.pdf", "c.pdf"))


def test_windows_is_not_given_the_platform_that_has_no_fonts():
    assert [platform_without_display(each) for each in ("win32", "linux")] == ["windows", "offscreen"]


def test_the_report_and_the_workbook_give_only_the_detour_factor_that_was_used(path):
    plan = solved(MOVE)
    write_report(plan, path)
    export_plan(plan, workbook := path.with_suffix(".xlsx"))
    for text in (text_of(path), str(rows_of(workbook))):
        assert set(re.findall(r"fitted to (\d+) known", text)) == {"10"}


def test_the_report_says_when_no_rate_was_given_and_where_a_name_was_cut(path):
    write_report(solved(Scenario("Long " * 20), replace(small(), settings=Settings())), path)
    assert "Not given, so 1 for any lane" in text_of(path)
    assert re.search(r"Long(…|\.{3}) Page", text_of(path))
