from fractions import Fraction

import pytest

import depotplan
from depotplan import Edit, Scenario
from depotplan.files.samples import SAMPLES


@pytest.fixture(scope="module")
def network():
    return depotplan.load(SAMPLES["ireland"].path)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda _: depotplan.solve("ireland.xlsx"), "depotplan.load"),
        (lambda _: depotplan.compare("ireland.xlsx"), "depotplan.load"),
        (lambda network: depotplan.solve(network, [Edit("close", "Cork")]), r"Scenario\(name, edits\)"),
        (lambda network: depotplan.solve(network, previous=network), "must be a Plan"),
        (lambda network: depotplan.rank_sites(network, 0), "must be a name"),
        (lambda network: depotplan.relocate(network, time_limit="5"), "number of seconds"),
        (lambda network: depotplan.locate(network, depots=2.5), "whole number"),
        (lambda network: depotplan.export(network, "plan.xlsx"), "not Network"),
        (depotplan.as_dict, "not Network"),
        (lambda _: Edit("set supply", "Cork", 50_000), "value="),
        (lambda _: Edit("scale demand", value="105%"), "must be a number"),
        (lambda _: Edit("close lane", "Cork", "Mallow", lane=0), "counted from 1"),
        (lambda _: Scenario("Less", [("close", "Cork")]), "list of edits"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(network, call, words):
    with pytest.raises(TypeError, match=words):
        call(network)


def test_one_scenario_or_one_edit_needs_no_list(network):
    for scenario in ("Cork to Mallow", Scenario("Cork to Mallow", Edit("move", "Cork", "Mallow"))):
        baseline, moved = depotplan.compare(network, scenario).plans
        assert moved.total_cost == depotplan.solve(network, "Cork to Mallow").total_cost != baseline.total_cost


def test_a_depot_with_no_lanes_is_reported_once(tmp_path):
    (tmp_path / "Depots.csv").write_text("Depot,Supply\nAlder,5\nBirch,5\n")
    (tmp_path / "Towns.csv").write_text("Town,Demand\nDerg,4\n")
    (tmp_path / "Lanes.csv").write_text("From,To,Cost\nAlder,Derg,2\n")
    plan = depotplan.solve(depotplan.load(tmp_path))
    assert sum("No lane leaves Birch" in message.text for message in plan.messages) == 1


@pytest.mark.parametrize("value", [Fraction(100_001, 2), 10**30])
def test_an_edit_takes_any_real_number(network, value):
    given, as_float = (
        depotplan.solve(network, Scenario("More", [Edit("set supply", "Dublin", value=each)]))
        for each in (value, float(value))
    )
    assert given.total_cost == as_float.total_cost != depotplan.solve(network).total_cost
