"""The charts, the map and the printing of exported workbooks."""

import os
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

import depotplan
from depotplan.files.samples import SAMPLES
from depotplan.model.scenario import Edit, Scenario
from depotplan.results.comparison import UNIQUE
from tests.files.writing.networks import AWKWARD_NAMES, small_network


@pytest.fixture(scope="module")
def ireland():
    return depotplan.load(SAMPLES["ireland"].path)


def exported(result, tmp_path):
    depotplan.export(result, tmp_path / "out.xlsx")
    return openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)


def charted(sheet):
    """For each chart, the cells that it refers to, which must be what it has stored."""

    def cells(reference):
        return [cell.value for (cell,) in sheet[reference.f.partition("!")[2].replace("$", "")]]

    found = {}
    for chart in sheet._charts:
        (series,) = chart.series
        values = cells(series.val.numRef)
        stored = [float(each.v) for each in series.val.numRef.numCache.pt]
        assert stored == pytest.approx([value for value in values if value is not None])
        found[chart.title.tx.rich.p[0].r[0].t] = dict(zip(cells(series.cat.strRef), values, strict=True))
    return found


def pictures(path):
    with zipfile.ZipFile(path) as archive:
        return [archive.read(name)[:4] for name in archive.namelist() if "/media/" in name]


def test_a_plans_first_page_has_charts_of_its_own_cells_and_a_map(ireland, tmp_path):
    plan = depotplan.solve(ireland, "More at Dublin")
    sheet = exported(plan, tmp_path).worksheets[0]
    charts = charted(sheet)
    assert charts["Shipped by each depot (t)"] == dict(zip(ireland.depots.names, plan.shipped, strict=True))
    assert sum(charts["Share of demand by distance"].values()) == pytest.approx(1)
    assert pictures(tmp_path / "out.xlsx") == [b"\x89PNG"]
    assert "Edits: Dublin: supply 54,000 t." in [row[0] for row in sheet.values]
    assert sheet.page_setup.fitToHeight == 1


def test_a_comparisons_first_page_never_charts_a_plan_that_falls_short(ireland, tmp_path):
    comparison = depotplan.compare(ireland)
    book = exported(comparison, tmp_path)
    sheet = book.worksheets[0]
    totals = {plan.scenario.name: plan.total_cost for plan in comparison.plans}
    assert charted(sheet)["Total cost (€)"] == totals | {"Close Sligo": None}
    assert sheet["A2"].value.startswith("New depot at Kilkenny costs the least")
    assert any("no fixed cost" in str(row[0]) for row in sheet.values)
    assert pictures(tmp_path / "out.xlsx") == [b"\x89PNG"]
    unique = next(row[1:] for row in book["Comparison"].values if row[0] == UNIQUE)
    assert [each == "Yes" for each in unique] == [plan.unique for plan in comparison.plans]


def test_a_table_that_prints_in_part_says_so_and_keeps_every_row(ireland, tmp_path):
    book = exported(depotplan.solve(ireland), tmp_path)
    assert book["Flow grid"].print_area.endswith("$43") and book["Flow grid"].max_row == 202
    assert "Rows 1–42 of 200" in book["Flow grid"].oddHeader.left.text
    assert (book["Shipments"].print_area, book["Shipments"].page_setup.fitToHeight) == ("", 3)


def test_a_split_town_has_room_for_its_shares(ireland, tmp_path):
    sheet = exported(depotplan.solve(ireland), tmp_path)["Towns"]
    split = [cell.value for cell in sheet["B"] if "%" in str(cell.value)]
    assert split and sheet.column_dimensions["B"].width > max(map(len, split))


def test_any_name_leaves_every_part_well_formed(tmp_path):
    network = small_network([*AWKWARD_NAMES, "Bell\a"], AWKWARD_NAMES, supply=99.0)
    dearer = Scenario('<"A&B">\a', (Edit("scale demand", value=2),))
    for result in (depotplan.solve(network, dearer), depotplan.compare(network, dearer)):
        assert exported(result, tmp_path).worksheets[0]._charts
        with zipfile.ZipFile(tmp_path / "out.xlsx") as archive:
            for part in filter(lambda name: not name.endswith(".png"), archive.namelist()):
                ElementTree.fromstring(archive.read(part))


def test_without_qt_only_the_map_is_left_out(ireland, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "depotplan.drawing.report.workbook_map", None)
    sheet = exported(depotplan.solve(ireland), tmp_path).worksheets[0]
    assert charted(sheet) and not pictures(tmp_path / "out.xlsx")
    assert any(str(row[0]).startswith("The map is left out") for row in sheet.values)


def test_the_command_needs_no_display(tmp_path):
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    command = [sys.executable, "-m", "depotplan", "solve", SAMPLES["six-towns"].path, "--out", tmp_path / "out.xlsx"]
    subprocess.run(command, env=bare, check=True, capture_output=True)
    assert pictures(tmp_path / "out.xlsx") == [b"\x89PNG"]
