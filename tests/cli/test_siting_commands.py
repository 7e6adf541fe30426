import json
import math
from dataclasses import replace

import openpyxl
import pytest

from depotplan.cli import main
from depotplan.files.writing.standard import write_standard_workbook
from depotplan.model.network import LaneRows
from depotplan.model.scenario import Edit, Scenario
from tests.planning.siting.examples import along_a_road, three_sites


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, network, *flags):
        write_standard_workbook(network, path := tmp_path / "network.xlsx")
        status = main([command, str(path), *map(str, flags)])
        printed = capsys.readouterr().out
        return status, json.loads(printed) if "--json" in flags else printed

    return run


def test_relocate_one_depot(run):
    status, answer = run("relocate", along_a_road(maximum_distance=20), "South", "--json")
    assert (status, answer["status"], answer["total_cost"]) == (0, "optimal", 40)
    assert answer["sites"][0] == {
        "name": "Elm",
        "status": "optimal",
        "total_cost": 40,
        "change": None,
        "estimated": False,
    }
    assert (answer["sites"][-1]["status"], answer["sites"][-1]["total_cost"]) == ("infeasible", None)
    assert answer["edits"] == [{"action": "move", "place": "South", "to": "Elm"}]


def test_relocate_all_from_a_scenario(run):
    third = Scenario("Third", (Edit("add depot", "New", "Alder", math.inf),))
    status, answer = run("relocate", replace(along_a_road(), scenarios=(third,)), "--scenario", "third", "--json")
    assert (status, answer["total_cost"], answer["lower_bound"], answer["gap"]) == (0, 20, 20, 0)
    assert len(answer["open"]) == 3
    assert {"Alder", "Elm"} < set(answer["open"])
    assert answer["edits"][0]["value"] == "unlimited"


def test_locate_prints_the_verdict_and_writes_the_sites(run, tmp_path):
    status, text = run("locate", three_sites(), "--depots", 1, "--single-source", "--out", tmp_path / "plan.xlsx")
    assert status == 0
    assert text.startswith("Close West and East. Total cost 160: 20 (11.1%) less than now. Optimal")
    rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Sites"].iter_rows(max_col=2, values_only=True)
    assert {("Middle", "Keep"), ("West", "Close")} <= set(rows)


def test_no_choice_works(run):
    status, answer = run("locate", three_sites(supply=(12, 14, 12)), "--depots", 2, "--json")
    assert (status, answer["status"], answer["open"], answer["gap"]) == (3, "infeasible", [], None)
    assert answer["diagnosis"]["short"] == 4


def test_names_the_towns_that_no_site_reaches(run):
    network = three_sites()
    status, answer = run("locate", replace(network, lane_rows=LaneRows.of([0], [3], cost=1)), "--json")
    assert (status, sorted(answer["diagnosis"]["towns"])) == (3, ["Birch", "Cedar"])


@pytest.mark.parametrize("flags", [("--depots", 0), ("--depots", "two"), ("--depots", 4), ("--time-limit", -1)])
def test_refuses_bad_flags(run, flags):
    status, answer = run("locate", three_sites(), *flags, "--json")
    assert (status, answer["status"]) == (2, "invalid")
    assert str(flags[1]) in answer["messages"][0]["text"]
