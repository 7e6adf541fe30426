from dataclasses import replace

import numpy as np
import pytest

from depotplan.model.columns import Status
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.siting.locate import cost_by_count, locate
from depotplan.planning.siting.wording import share_above
from depotplan.planning.solve import solve
from depotplan.results.plan import PlanStatus
from tests.planning.siting import brute_force as brute
from tests.planning.siting.examples import COSTS, three_sites


def test_closes_what_does_not_pay_and_says_what_that_saves():
    choice = locate(three_sites())
    assert choice.open == ("Middle",)
    assert choice.plan.scenario == Scenario("Best depots", (Edit("close", "West"), Edit("close", "East")))
    assert choice.summary == "Total cost 160: 20 (11.1%) less than now. Optimal: no other choice costs less."
    assert list(choice.table().column("Decision").labels) == ["Close", "Close", "Keep"]


def test_required_depots_stay_and_closed_ones_are_never_opened():
    choice = locate(three_sites(status=[Status.REQUIRED, Status.CLOSED, Status.CANDIDATE]))
    assert choice.open == ("West", "East")


def test_the_result_keeps_the_edits_that_it_was_searched_from():
    network, dear = three_sites(), Scenario("Dear", (Edit("set fixed cost", "Middle", value=500),))
    choice = locate(network, dear)
    assert choice.plan.scenario.name == "Dear + Best depots"
    assert choice.plan.scenario.edits[0] == dear.edits[0]
    assert solve(network, choice.plan.scenario).total_cost == choice.plan.total_cost == 170


def test_a_free_depot_that_ships_nothing_is_left_as_it_was():
    costs = [[1, 1, 1], [9, 9, 9], [9, 9, 9]]
    network = three_sites(costs=costs, fixed_cost=[5, 0, 0], status=[Status.CANDIDATE, Status.OPEN, Status.CANDIDATE])
    assert locate(network).plan.scenario.edits == (Edit("open", "West"),)


def test_a_free_depot_that_only_passes_goods_on_is_opened():
    network = three_sites(
        supply=(30, 0, 0), fixed_cost=0, status=[Status.OPEN, Status.CANDIDATE, Status.CLOSED], costs=COSTS
    )
    network = replace(network, lane_rows=network.lane_rows.joined(LaneRows.of([0], [1], cost=0)))
    assert locate(network).plan.total_cost == 70


def test_supplies_that_meet_the_demand_only_on_paper_are_enough():
    choice = locate(three_sites(supply=(0.3, 0.1, 0.1), demand=(0.1, 0.1, 0.1)), depots=1)
    assert choice.open == ("West",)


@pytest.mark.parametrize(
    ("network", "rules", "words"),
    [
        (three_sites(supply=(5, 5, 5)), {}, ["not even with every depot and hub open", "15 units"]),
        (three_sites(supply=(12, 14, 12)), {"depots": 2}, ["most that they can supply is 26 units", "at least 3"]),
        (
            three_sites(settings={"maximum_distance": 4}, holds="distance"),
            {"depots": 2},
            ["exactly 2 depots and the maximum distance of 4", "Raise the maximum distance"],
        ),
        (three_sites(minimum=20), {"depots": 2}, ["exactly 2 depots and the minimums"]),
        (three_sites(demand=(10, 40, 10)), {"single_source": True}, ["Birch needs 40 units", "more than 30 units"]),
        (three_sites(supply=(15, 15, 5)), {"single_source": True}, ["one depot for each town", "may be split"]),
    ],
)
def test_says_why_no_choice_works(network, rules, words):
    choice = locate(network, **rules)
    assert choice.status is PlanStatus.INFEASIBLE
    assert not choice.plan.complete
    assert choice.lower_bound is choice.gap is None
    for word in words:
        assert word in choice.summary


@pytest.mark.parametrize(("depots", "words"), [(3, "only 2 to choose from"), (0, '1 has the Status "required"')])
def test_refuses_a_number_of_depots_that_cannot_be_had(depots, words):
    with pytest.raises(InputError, match=words):
        locate(three_sites(status=[Status.REQUIRED, Status.CLOSED, Status.OPEN]), depots=depots)


def test_a_loop_that_earns_money_means_no_cheapest_choice():
    network = three_sites(status=[Status.OPEN, Status.CANDIDATE, Status.CANDIDATE])
    network = replace(network, lane_rows=network.lane_rows.joined(LaneRows.of([1, 2], [2, 1], cost=[1, -2])))
    assert locate(network).status is PlanStatus.UNBOUNDED


def test_serve_from_does_not_slip_out_of_a_lane_minimum():
    network = three_sites()
    network = replace(network, lane_rows=network.lane_rows.with_values(2, minimum=3))
    assert not solve(network, Scenario("One", (Edit("serve from", "Cedar", "East"),))).complete
    assert solve(network, Scenario("One", (Edit("serve from", "Cedar", "West"),))).total_cost == 260


def test_serve_from_needs_a_lane():
    network = three_sites(costs=[[1, 5, None], *COSTS[1:]])
    with pytest.raises(InputError, match="no lane from West to Cedar"):
        solve(network, Scenario("One", (Edit("serve from", "Cedar", "West"),)))


def test_the_table_of_counts_agrees_with_brute_force():
    network = brute.candidate_network(2, sites=5)
    totals = brute.best_totals(network)
    curve = cost_by_count(network, counts=range(1, 6))
    expected = np.array([totals[count] for count in curve.counts])
    assert np.isinf(expected[0])
    assert np.nan_to_num(curve.table().column("Total cost").values, nan=np.inf) == pytest.approx(expected)
    assert curve.best == expected.argmin()
    assert f"cheapest plan has {curve.counts[curve.best]} depots" in curve.summary


@pytest.mark.parametrize(
    ("total", "text"),
    [(100.4, "0.4%"), (100.41, "0.5%"), (100.0012, "0.002%"), (150, "50%"), (100 + 1e-12, "0.000001%")],
)
def test_the_gap_in_words_is_never_understated(total, text):
    assert share_above(total, 100) == text
