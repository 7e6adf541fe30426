import json
import subprocess
import sys

import openpyxl
import pytest

import depotplan
from depotplan.cli import main
from depotplan.files.samples import SAMPLES

IRELAND = SAMPLES["ireland"].path


@pytest.fixture
def run_json(capsys):
    def run(*words):
        status = main([*map(str, words), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def workbook(tmp_path):
    def write(supply=20, scenarios=()):
        book = openpyxl.Workbook()
        sheets = {
            "Depots": [("Depot", "Supply"), ("Alder", supply)],
            "Towns": [("Town", "Demand"), ("Corrib", 8), ("Derg", 8)],
            "Costs": [(None, "Alder"), ("Corrib", 3), ("Derg", 1)],
            "Scenarios": [("Scenario", "Action", "Place", "To", "Value"), *scenarios],
        }
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "network.xlsx")
        return tmp_path / "network.xlsx"

    return write


def test_solve_prints_the_plan_as_json(run_json, workbook):
    status, answer = run_json("solve", workbook())
    assert (status, answer["status"], answer["total_cost"], answer["diagnosis"]) == (0, "optimal", 32, None)
    assert answer["costs"] == {"transport": 32, "handling": 0, "fixed": 0, "shortage": 0, "supply": 0, "holding": 0}
    assert (
        answer["shipments"][0].items()
        >= {"from": "Alder", "to": "Corrib", "quantity": 8, "unit_cost": 3, "cost": 24}.items()
    )
    assert answer["depots"] == [{"name": "Alder", "shipped": 16, "unused": 4, "marginal_value": 0}]
    assert answer["towns"][1] == {"name": "Derg", "delivered": 8, "short": 0, "marginal_cost": 1}


def test_a_shortfall_exits_with_3_and_the_best_partial_plan(run_json, workbook):
    status, answer = run_json("solve", workbook(supply=10))
    assert (status, answer["status"], answer["total_cost"]) == (3, "infeasible", 14)
    assert (answer["diagnosis"]["short"], answer["diagnosis"]["towns"]) == (6, ["Corrib", "Derg"])


def test_compare_never_gives_an_infeasible_scenario_a_total(run_json, workbook):
    scenarios = [("Double", "set demand", "Derg", None, 12), ("Starve", "set supply", "Alder", None, 1)]
    status, answer = run_json("compare", workbook(scenarios=scenarios))
    assert status == 0
    assert [(each["name"], each["status"], each["total_cost"], each["change"]) for each in answer["scenarios"]] == [
        ("Baseline", "optimal", 32, 0),
        ("Double", "optimal", 36, 4),
        ("Starve", "infeasible", None, None),
    ]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--scenario", "Doubel"], 'Did you mean "Double"'),
        (["--out", "plan.docx"], ".xlsx, .csv or .pdf"),
        (["--out", "no such folder/plan.xlsx"], "no folder"),
        (["--colour"], "--colour"),
    ],
)
def test_unusable_requests_exit_with_2_and_are_json_too(run_json, workbook, flags, words):
    status, answer = run_json("solve", workbook(scenarios=[("Double", "scale demand", None, None, 2)]), *flags)
    assert (status, answer["status"]) == (2, "invalid")
    assert words in answer["messages"][0]["text"]


def test_the_input_is_never_overwritten(run_json, workbook):
    path = workbook()
    before = path.read_bytes()
    assert run_json("solve", path, "--out", path)[0] == 2
    assert path.read_bytes() == before


def test_a_missing_file_is_a_plain_message(capsys, tmp_path):
    assert main(["solve", str(tmp_path / "gone.xlsx")]) == 2
    assert "gone.xlsx" in capsys.readouterr().err


def test_a_sample_can_be_written_solved_and_exported(capsys, tmp_path):
    assert main(["sample", "ireland", str(tmp_path / "ireland.xlsx")]) == 0
    assert main(["solve", str(tmp_path / "ireland.xlsx"), "--out", str(tmp_path / "plan.csv")]) == 0
    plan = depotplan.solve(depotplan.load(IRELAND))
    assert plan.network.settings.money(plan.total_cost) in capsys.readouterr().out
    assert len((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()) > len(plan.shipments)


def test_python_gives_what_the_command_prints(run_json):
    assert run_json("compare", IRELAND)[1] == depotplan.as_dict(depotplan.compare(depotplan.load(IRELAND)))


def test_solving_needs_no_qt_and_survives_a_narrow_code_page():
    script = (
        "import sys; sys.stdout.reconfigure(encoding='ascii'); from depotplan.cli import main\n"
        "sys.exit(main(['solve', sys.argv[1]]) or 'PySide6' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script, IRELAND], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "Total cost" in run.stdout
