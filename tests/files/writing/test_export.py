import csv
import math
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from depotplan.files.load import load_network
from depotplan.files.samples import SAMPLES
from depotplan.files.writing import plan_sheets, table_sheet
from depotplan.files.writing.export import export_comparison, export_plan, export_tables
from depotplan.model.columns import Kind
from depotplan.model.messages import Level, Message, OutputError
from depotplan.model.network import LaneRows, Source
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.solve import solve
from depotplan.results.comparison import Comparison
from depotplan.results.table import Table, TableColumn, text_column
from tests.files.writing.networks import AWKWARD_NAMES, full_network, random_network, small_network

SHORT = Scenario("Drought", (Edit("set supply", "Alder", value=1), Edit("set supply", "Birch", value=2)))
IMPOSSIBLE = Scenario("Contract", (Edit("set lane minimum", "Alder", "Derg", 500),))
SITES = Table("Sites", (text_column("Site", ["Mallow", "Cobh"]), TableColumn("Total", Kind.MONEY, np.array([5.5, 7]))))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.xlsx"


def exported(plan, path, **more):
    export_plan(plan, path, **more)
    return openpyxl.load_workbook(path, data_only=True)


def labelled(sheet):
    return {row[0]: row[1] for row in sheet.values}


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def with_estimates():
    network = small_network()
    return replace(network, lane_rows=network.lane_rows.with_values(1, estimated=True))


def recalculated(path):
    """Works out every formula from the cells, checks it against its stored result, and returns how many there are."""
    formulas, stored = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)

    def calculate(sheet, formula):
        if formula.startswith(("=SUM(", "=SUBTOTAL(9,")):
            spans = re.findall(r"(?:'((?:[^']|'')+)'!)?([A-Z]+\d+:[A-Z]+\d+)", formula)
            rows = [row for name, span in spans for row in stored[name.replace("''", "'") or sheet][span]]
            return math.fsum(cell.value for row in rows for cell in row if isinstance(cell.value, int | float))
        first, second = (stored[sheet][address].value for address in re.findall(r"[A-Z]+\d+", formula))
        return first / abs(second) if "/ABS(" in formula else first - second

    cells = [cell for sheet in formulas for row in sheet for cell in row if cell.data_type == "f"]
    for cell in cells:
        result = stored[cell.parent.title][cell.coordinate].value
        assert result == pytest.approx(calculate(cell.parent.title, cell.value), rel=1e-11, abs=1e-8), cell
    return len(cells)


def test_a_plan_workbook_is_complete_and_ready_to_print(path):
    plan = solve(small_network())
    book = exported(plan, path, extra_tables=[SITES])
    assert book.sheetnames == [
        *("Summary", "Shipments", "Depots", "Towns", "Shortfalls", "Flow grid", "Marginal values"),
        *("Sites", "Dispatch Alder", "Dispatch Birch", "Made from"),
    ]
    assert labelled(book["Summary"])["Total cost"] == plan.total_cost == 17.85
    sheet = book["Shipments"]
    assert list(sheet.values) == [
        ("From", "To", "Quantity (t)", "Distance (km)", "Unit cost (€/t)", "Cost (€)"),
        ("Alder", "Corrib", 4, 10, 1, 4),
        ("Alder", "Derg", 4.5, 13, 1.3, 5.85),
        ("Alder", "Erne", 5, 16, 1.6, 8),
        ("Total", None, 13.5, None, None, 17.85),
    ]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("B2", "A1:F4", "$1:$1")
    assert (sheet["C2"].number_format, sheet["F2"].number_format) == ("#,##0.0", "#,##0.00")
    assert (sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight) == (1, 1)
    assert book["Dispatch Birch"]["A4"].value == "Nothing to send."
    links = [row[0].hyperlink.location for row in book["Summary"] if row[0].hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]


@pytest.mark.parametrize(
    "make",
    [
        full_network,
        *(lambda name=name: load_network(SAMPLES[name].path) for name in ("ireland", "hubs")),
        *(lambda seed=seed: random_network(seed) for seed in range(8)),
    ],
)
def test_totals_match_what_excel_sums(path, make):
    plan = solve(make())
    book = exported(plan, path)
    assert recalculated(path) >= 15
    assert labelled(book["Summary"])["Total cost"] == plan.total_cost
    dispatched = [list(sheet.values)[-1][-1] or 0 for sheet in book if sheet.title.startswith("Dispatch")]
    assert sum(dispatched) == pytest.approx(plan.costs.transport)
    assert list(book["Flow grid"].values)[-1][-1] == pytest.approx(plan.shipments.quantity.sum())


def test_what_it_was_made_from(path, tmp_path):
    warning = Message(Level.WARNING, "Towns!B14 is blank, read as 0.")
    network = small_network(messages=(warning,), source=Source(tmp_path / "private" / "May.xlsx"))
    book = exported(solve(network, Scenario("No Alder", (Edit("close", "Alder"),))), path)
    lines = labelled(book["Made from"])
    assert (lines["File"], lines["No Alder"], lines["Warning"]) == ("May.xlsx", "Close Alder", warning.text)
    assert lines["Cost per unit distance"] == "0.1"
    assert re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d", lines["Date"])
    assert book["Summary"]["A3"].value == warning.text
    assert "Dispatch Alder" not in book.sheetnames


def test_the_saving_against_today(path):
    network = small_network()
    network = replace(network, towns=replace(network.towns, current_depot=("Alder", "Alder", "Birch")))
    book = exported(solve(network), path)
    summary = labelled(book["Summary"])
    assert (summary["Cost today"], summary["Saving"]) == (21.35, 3.5)
    assert next(iter(book["Against today"].iter_rows(min_row=2, values_only=True)))[:3] == ("Erne", "Birch", "Alder")


def test_an_incomplete_plan_says_so_at_the_top_of_every_sheet(path):
    plan = solve(small_network(), SHORT)
    book = exported(plan, path)
    for sheet in book.worksheets[:-1]:
        assert any(str(row[0].value).startswith("Incomplete plan: 10.5 t") for row in sheet["A1:A3"]), sheet.title
    assert book["Summary"]["A3"].value == plan.diagnosis.text
    assert labelled(book["Shortfalls"])["Derg"] == 4.5
    assert recalculated(path)


def test_where_there_is_no_plan_no_total_is_shown(path):
    book = exported(solve(small_network(), IMPOSSIBLE), path)
    assert book.sheetnames == ["Summary", "Made from"]
    assert "Total cost" not in labelled(book["Summary"])
    assert book["Summary"]["A2"].value.startswith("No complete plan")


def test_a_plan_that_ships_nothing(path):
    book = exported(solve(replace(small_network(), lane_rows=LaneRows.of())), path)
    assert "Nothing is shipped." in labelled(book["Shipments"])
    assert recalculated(path)


def test_estimated_distances_are_marked_and_stay_numbers(path):
    book = exported(solve(with_estimates()), path)
    for cells in (book["Shipments"]["D2:D4"], book["Dispatch Alder"]["C4:C6"]):
        assert [(cell.value, "est." in cell.number_format) for (cell,) in cells] == [(10, 0), (13, 1), (16, 0)]
    assert "estimated" in book["Summary"]["A3"].value


def test_names_stay_text_and_make_valid_distinct_sheet_names(path):
    long = "A depot with a very long name indeed, number "
    depots = [*AWKWARD_NAMES, f"{long}1", f"{long}2", "a/b", "a?b", "A:B", "[x]'", "🚚" * 30, "Bell\a", "_x0041_"]
    export_plan(solve(small_network(depots, AWKWARD_NAMES, supply=3.0)), path)
    book = openpyxl.load_workbook(path)
    names = [name for name in book.sheetnames if name.startswith("Dispatch")]
    assert len({name.upper() for name in names}) == len(depots)
    assert not [name for name in names if len(name.encode("utf-16-le")) > 62 or re.search(r"[][:*?/\\\a]|'$", name)]
    assert [(cell.value, cell.data_type) for cell in book["Towns"]["A"][1:-1]] == [(n, "s") for n in AWKWARD_NAMES]
    assert recalculated(path)
    with zipfile.ZipFile(path) as archive:
        for part in archive.namelist():
            ElementTree.fromstring(archive.read(part))


def test_rows_past_excels_limit_go_on_to_further_sheets(path, monkeypatch):
    monkeypatch.setattr(table_sheet, "ROWS_PER_SHEET", 2)
    book = exported(solve(small_network()), path)
    assert [row[1] for name in ("Shipments", "Shipments 2") for row in list(book[name].values)[2:-1]] == [
        *("Corrib", "Derg", "Erne")
    ]
    assert "rows 3 to 3 of 3" in book["Shipments 2"]["A1"].value
    assert "Shipments and Shipments 2" in labelled(book["Summary"])["Shipments"]
    assert recalculated(path)


def test_sheets_that_are_left_out_are_named(path, monkeypatch):
    monkeypatch.setattr(plan_sheets, "MOST_COLUMNS", 2)
    monkeypatch.setattr(plan_sheets, "MOST_DISPATCH_SHEETS", 1)
    summary = labelled(exported(solve(small_network()), path)["Summary"])
    assert [summary[label][:8] for label in ("Flow grid", "Dispatch sheets")] == ["Left out"] * 2


def test_a_comparison_never_ranks_an_incomplete_plan(path):
    network, dearer = small_network(), Scenario("=Dearer", (Edit("close", "Alder"),))
    export_comparison(Comparison(tuple(solve(network, each) for each in (None, dearer, SHORT, IMPOSSIBLE))), path)
    book = openpyxl.load_workbook(path, data_only=True)
    rows = {row[0]: row[1:] for row in book["Comparison"].values}
    assert rows["Scenario"] == ("Baseline", "=Dearer", "Drought", "Contract")
    assert rows["Status"] == ("Optimal, cheapest", "Optimal", "No complete plan", "No complete plan")
    assert rows["Change (€)"] == (0, 9.45, None, None)
    assert rows["Short (t)"] == (0, 0, 10.5, None)
    assert list(book["=Dearer"].values)[3][:4] == ("Corrib", "yes", "Alder", "Birch")
    assert book["Comparison"]["A2"].value.endswith(solve(network, SHORT).diagnosis.text)
    assert "Incomplete plan" in book["Drought"]["A3"].value
    assert labelled(book["Made from"])["=Dearer"] == "Close Alder"
    assert recalculated(path)


def test_a_comparison_warns_when_estimates_meet_measurements(path):
    network = with_estimates()
    export_comparison(Comparison((solve(network), solve(network, Scenario("B", (Edit("close", "Alder"),))))), path)
    assert any("against measured" in str(label) for label in labelled(openpyxl.load_workbook(path)["Comparison"]))


def test_csv_has_a_byte_order_mark_and_no_formulas(tmp_path):
    export_plan(solve(small_network(["=Alder"], AWKWARD_NAMES, supply=99.0)), tmp_path / "plan.CSV")
    assert (tmp_path / "plan.CSV").read_bytes().startswith(b"\xef\xbb\xbfFrom,To,Quantity (t),")
    rows = csv_rows(tmp_path / "plan.CSV")[1:]
    assert rows[0] == ["'=Alder", "'=1+1", "4", "10", "1", "4"]
    assert [row[1] for row in rows] == ["'" * (name[0] in "=@+-") + name for name in AWKWARD_NAMES]


def test_csv_marks_estimates_and_incomplete_plans(tmp_path):
    path = tmp_path / "plan.csv"
    export_plan(solve(with_estimates()), path)
    assert [row[4] for row in csv_rows(path)] == ["Distance estimated", "no", "yes", "no"]
    for scenario, warning in ((SHORT, "Incomplete plan"), (IMPOSSIBLE, "No complete plan")):
        export_plan(solve(small_network(), scenario), path)
        assert {row[-1].partition(":")[0] for row in csv_rows(path)} == {"Warning", warning}


def test_a_comparison_and_other_tables_as_csv(tmp_path):
    path, network = tmp_path / "out.csv", small_network()
    export_comparison(Comparison((solve(network), solve(network, SHORT))), path)
    assert [row[:2] for row in csv_rows(path)[1:]] == [
        ["Baseline", "Optimal, cheapest"],
        ["Drought", "No complete plan"],
    ]
    export_tables([SITES, replace(SITES, name="Again")], path, network)
    lines = [["Site", "Total"], ["Mallow", "5.5"], ["Cobh", "7"]]
    assert csv_rows(path) == [["Sites"], *lines, [], ["Again"], *lines]


def test_other_tables_as_a_workbook(path):
    export_tables([SITES], path, small_network())
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Sites", "Made from"]
    assert list(book["Sites"].values) == [("Site", "Total"), ("Mallow", 5.5), ("Cobh", 7)]


@pytest.mark.parametrize("limit", ["MOST_COLUMNS", "_MOST_BYTES"])
def test_a_sheet_that_cannot_be_split_is_refused(path, monkeypatch, limit):
    monkeypatch.setattr(f"depotplan.files.writing.xlsx.sheet.{limit}", 1)
    with pytest.raises(OutputError, match="Export it as CSV"):
        export_tables([SITES], path, small_network())
    assert not path.exists()


def test_an_unknown_kind_of_file(tmp_path):
    with pytest.raises(OutputError, match=r"\.xlsx or \.csv"):
        export_plan(solve(small_network()), tmp_path / "plan.xls")
