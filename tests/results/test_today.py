from dataclasses import replace

import numpy as np
import pytest

from depotplan.model.network import LaneRows
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.solve import solve
from depotplan.results.comparison import changes_table
from depotplan.results.today import against_today
from tests.planning.reference import grid_network


def network(current, **depots):
    return grid_network(
        {"Alder": 10, "Birch": 30}, {"Corrib": 10, "Derg": 8}, [[2, 4], [9, 6]],
        towns={"current_depot": current}, depots={"fixed_cost": [100, 0], **depots},
    )  # fmt: skip


def test_the_saving_and_the_towns_that_change():
    today = against_today(solve(network(["birch", "Birch"], handling_cost=[0, 1])))
    assert (today.total_cost, today.saving, today.messages) == (256, 80, ())
    assert (today.table.places.tolist(), today.table.column("Saving").total()) == ([2], 80)
    assert "saves 80 (31.2%), and 1 town changes depot" in today.summary


def test_a_broken_limit_is_flagged():
    today = against_today(solve(network(["Alder", "Alder"])))
    assert today.saving == -16
    assert "Alder sends 18 units but has a supply of 10 units" in today.messages[0].text
    assert "breaks a limit" in today.summary


@pytest.mark.parametrize(("depot", "words"), [("", "no Current depot"), ("Elm", 'no depot named "Elm"')])
def test_a_town_that_cannot_be_costed_leaves_no_total(depot, words):
    today = against_today(solve(network(["Alder", depot])))
    assert (today.total_cost, today.saving) == (None, None)
    assert words in today.messages[0].text and "Derg" in today.messages[0].text


def test_the_cheaper_of_two_lanes_fills_first():
    lanes = LaneRows.of([1, 1, 1], [2, 2, 3], cost=[5, 2, 1], capacity=[99, 4, 99])
    assert against_today(solve(replace(network(["Birch", "Birch"]), lane_rows=lanes))).total_cost == 100 + 8 + 30 + 8


def test_without_the_column_there_is_nothing_to_compare():
    assert against_today(solve(network(["", ""]))) is None


def test_going_short_is_never_shown_as_a_saving():
    baseline = network(["Birch", "Birch"])
    short = solve(baseline.with_facility(1, capacity=0))
    today = against_today(short)
    assert today.saving is None and np.isnan(today.table.column("Saving").total())
    changes = changes_table(solve(baseline), short)
    assert np.isnan(changes.column("Change").values[changes.places == 3]).all() and 3 in changes.places


def test_a_scenario_is_set_against_what_is_paid_today():
    baseline = network(["Birch", "Birch"])
    paid = against_today(solve(baseline)).total_cost
    edits = [Edit("add depot", "New", "Alder"), Edit("set fixed cost", "New", value=1), Edit("scale demand", value=0.5)]
    plan = solve(baseline, Scenario("Less", edits))
    today = against_today(plan)
    assert (today.total_cost, today.saving) == (paid, paid - plan.total_cost)
    assert "change in demand" in today.summary


def test_a_split_town_is_shown_with_its_shares():
    split = grid_network({"Alder": 6, "Birch": 9}, {"Derg": 10}, [[1], [2]], towns={"current_depot": ["Alder"]})
    table = against_today(solve(split)).table
    served = table.column("In the plan")
    assert [served.labels[at] for at in served.values] == ["Alder 60%, Birch 40%"]
    assert table.column("Moved").values.tolist() == [4]
