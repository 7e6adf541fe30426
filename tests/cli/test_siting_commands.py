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


def test_a_range_of_numbers_with_any_town(run, tmp_path):
    flags = "--any-town", "--new-fixed-cost", 25, "--new-supply", 7, "--clean-sheet", "--depots", "1-3"
    status, answer = run("locate", along_a_road(), *flags, "--out", tmp_path / "curve.xlsx", "--json")
    assert (status, answer["status"], answer["total_cost"], answer["gap"]) == (0, "optimal", 90, 0)
    counts = [(each["depots"], each["status"], each["total_cost"]) for each in answer["counts"]]
    assert counts == [(1, "infeasible", None), (2, "optimal", 90), (3, "optimal", 95)]
    assert answer["counts"][1]["open"] == answer["open"] == ["Alder (new)", "Elm (new)"]
    assert [each["action"] for each in answer["recommendation"]["changes"]] == ["add", "add", "close", "close"]
    assert {"Number of depots", "Sites"} <= set(openpyxl.load_workbook(tmp_path / "curve.xlsx").sheetnames)


def test_one_more_with_near_misses(run):
    flags = "--any-town", "--new-fixed-cost", 5000, "--one-more", "--near-misses", "--json"
    _, answer = run("locate", along_a_road(), *flags)
    near = {"name": "Dale", "total_cost": 5070, "solved": True}
    assert answer["near_misses"] == [{"name": "Elm (new)", "towns": [near], "complete": True}]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--any-town",), "add: --new-fixed-cost 50 --new-supply 30"),
        (("--new-supply", 5), "Add --any-town"),
        (("--any-town", "--new-fixed-cost", "nan"), "fixed cost cannot be nan"),
        (("--any-town", "--new-fixed-cost", 1, "--new-supply", 0), "supply cannot be 0"),
        (("--any-town", "--new-fixed-cost", 1), "cannot stand at Alder"),
        (("--depots", "3-2"), "a range such as 3-6"),
        (("--one-more", "--depots", 2), "Leave out --depots"),
        (("--clean-sheet", "--keep-existing"), "cannot go with"),
    ],
)
def test_refuses_what_cannot_be_asked(run, flags, words):
    status, answer = run("locate", three_sites(), *flags, "--json")
    assert status == 2
    assert words in answer["messages"][0]["text"]
