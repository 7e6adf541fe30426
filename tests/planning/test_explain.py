"""Each figure is checked by changing the input and solving again."""

import math
from dataclasses import replace

import numpy as np
import pytest

from depotplan.geography.lanes import lanes_of
from depotplan.model.columns import Status
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.explain import Explainer, explanation_tables
from depotplan.planning.sensitivity import Sensitivity
from depotplan.planning.solve import solve
from tests.planning.reference import flow_of, grid_network, random_network

EUROS = {"currency": "€", "quantity_unit": "t", "distance_unit": "km"}


def complete_plans(count, step=1):
    plans = (solve(random_network(seed, step=step)) for seed in range(count))
    return [plan for plan in plans if plan.complete]


def with_lane(plan, lane, **values):
    return solve(replace(plan.network, lane_rows=plan.network.lane_rows.with_values(lane, **values)))


def still_cheapest(plan, lane, change):
    changed = with_lane(plan, lane, cost=round(lanes_of(plan.network).freight[lane] + change, 9))
    return changed.complete and changed.total_cost == pytest.approx(
        plan.total_cost + change * flow_of(plan)[lane], abs=1e-7
    )


def test_a_lanes_cost_can_move_just_as_far_as_stated():
    finite = 0
    for plan in complete_plans(45):
        sensitivity = Sensitivity(plan)
        for lane in np.flatnonzero(lanes_of(plan.network).usable):
            for sign, room in ((-1, sensitivity.cost_of_one_more(lane)), (1, sensitivity.cost_of_one_less(lane))):
                assert still_cheapest(plan, lane, sign * min(room, 500))
                if math.isfinite(room):
                    assert not still_cheapest(plan, lane, sign * (room + 0.01))
                    finite += 1
    assert finite > 100


@pytest.mark.parametrize("step", [1, 1 / 3])
def test_easing_a_limit_saves_what_is_stated_for_just_that_many_units(step):
    kinds = set()
    for plan in complete_plans(150, step):
        explainer = Explainer(plan)
        limits = explainer.sensitivity.dearest_limits()
        assert [limit.value for limit in limits] == sorted((limit.value for limit in limits), reverse=True)
        for limit, explanation in zip(limits, explainer.limits(), strict=True):
            eased = solve(plan.network, explanation.trial)
            assert plan.total_cost - eased.total_cost == pytest.approx(limit.value * limit.holds_for)
            edit = explanation.trial.edits[-1]
            kinds.add(edit.action)
            if (further := edit.value + (-step if limit.is_minimum else step)) > -1e-9:
                beyond = solve(plan.network, Scenario("Beyond", (replace(edit, value=max(0, further)),)))
                assert eased.total_cost - beyond.total_cost < limit.value * step - 1e-6
    assert kinds == {"set supply", "set minimum", "set lane capacity", "set lane minimum"}


def test_no_costly_capacity_is_left_off_the_list():
    for plan in complete_plans(60):
        listed = {limit.arc for limit in Sensitivity(plan).dearest_limits(100) if not limit.is_minimum}
        for lane in np.flatnonzero(np.isfinite(lanes_of(plan.network).capacity)):
            wider = with_lane(plan, lane, capacity=lanes_of(plan.network).capacity[lane] + 1)
            assert (wider.total_cost < plan.total_cost - 1e-9) == (lane in listed)


def test_equal_plans_are_reported_exactly_when_they_exist():
    verdicts = []
    for plan in complete_plans(70):
        nudges = [
            (lane, change) for lane in np.flatnonzero(lanes_of(plan.network).usable) for change in (-0.001, 0.001)
        ]
        verdicts.append(not all(still_cheapest(plan, lane, change) for lane, change in nudges))
        assert plan.unique is not verdicts[-1]
        assert ("Other plans cost" in Explainer(plan).overview()) == verdicts[-1]
    assert set(verdicts) == {True, False}


def test_everything_in_any_plan_can_be_explained():
    for seed in range(60):
        plan = solve(random_network(seed))
        if plan.costs:
            explainer = Explainer(plan)
            texts = [explainer.place(place).text for place in range(plan.network.place_count)]
            texts += [explainer.lane(lane).text for lane in range(len(flow_of(plan)))] + [
                each.text for each in explainer.limits()
            ]
            assert all(text.endswith(".") and "nan" not in text and "inf" not in text for text in texts), seed


@pytest.fixture
def explainer():
    network = grid_network(
        {"Alder": 10, "Birch": 30, "Cedar": 9}, {"Corrib": 10, "Derg": 8}, [[2, 4], [9, 6], [5, 50]], holds="distance",
        depots={"status": [Status.OPEN, Status.OPEN, Status.CANDIDATE]}, settings=EUROS,
    )  # fmt: skip
    return Explainer(solve(network))


def test_a_town_not_served_from_its_nearest_depot(explainer):
    assert explainer.place(4).text == (
        "It gets 8 t from Birch, which costs €48 (€6 per t). One more t would add €6 to the total. Alder is nearest "
        "(4 km), but it is full, and its goods save more elsewhere: each t switched to it would add €5 to the total."
    )


def test_depots(explainer):
    assert explainer.place(0).text.endswith(
        "€2 per t on the first 8 t (€16). Going further may save more, at a lower rate."
    )
    assert "22 t to spare" in explainer.place(1).text
    assert explainer.place(2).trial.edits[-1].action == "open"


def test_lanes(explainer):
    assert explainer.lane(0).text.endswith("with this lane at any cost up to €7.")
    assert "more than €5 cheaper, at under €4" in explainer.lane(2).text
    assert explainer.lane(4).text == "It is not used: Cedar is not open."


def test_the_exported_table_lists_the_limits(explainer):
    (table,) = explanation_tables(explainer.plan)
    assert [table.column(title).values[0] for title in ("Level", "Saving per unit", "Holds for")] == [10, 2, 8]


def test_a_closed_lane_is_not_among_the_costly_limits():
    network = grid_network({"Alder": 9, "Birch": 9}, {"Derg": 5}, [[1], [4]])
    assert Explainer(solve(network, Scenario("Tied", [Edit("serve from", "Derg", "Birch")]))).limits() == []
