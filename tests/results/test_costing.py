import numpy as np
import pytest

import depotplan
from depotplan.model.columns import Status
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.planning.explain import Explainer
from depotplan.results import costing
from depotplan.results.cost_to_serve import cost_to_serve
from depotplan.results.costing import CostPart, PaidOn
from depotplan.results.plan_tables import facilities_table
from depotplan.results.today import against_today
from tests.planning.reference import grid_network


def test_a_cost_that_is_declared_once_counts_everywhere(monkeypatch):
    toll = CostPart("toll", PaidOn.CARRIED, lambda network, lanes: 0.5 * (lanes.distance > 2) * lanes.distance)
    rent = CostPart("rent", PaidOn.OPEN, lambda network, lanes: np.full(len(network.facilities), 7.0))
    monkeypatch.setattr(costing, "COST_PARTS", (*costing.COST_PARTS, toll, rent))
    network = grid_network(
        {"Alder": 9, "Birch": 9},
        {"Derg": 2, "Erne": 3},
        [[1, 4], [4, 2]],
        holds="distance",
        depots={"status": [Status.OPEN, Status.CANDIDATE]},
        towns={"current_depot": ["Alder", "Alder"]},
    )
    plan = depotplan.solve(network)
    assert {name: cost for name, cost in plan.costs.items() if cost} == {"transport": 14, "toll": 6, "rent": 7}
    assert plan.marginal_cost.tolist() == [1, 6]
    assert cost_to_serve(plan).tolist() == [2, 18]
    assert facilities_table(plan).column("Toll").total() == 6
    assert against_today(plan).total_cost == 27
    assert "at 4 per unit" in Explainer(plan).lane(1).text
    # Without the toll, Alder alone would do better than Birch alone.
    best = depotplan.locate(network)
    assert (best.status, best.plan.total_cost) == ("optimal", 22)


@pytest.mark.parametrize("hubs", [3, 1500])
def test_the_cost_to_serve_is_right_on_a_chain_of_any_length(hubs):
    stops = np.arange(hubs + 1)
    network = Network(
        Facilities.of(["Plant"], handling_cost=2),
        Towns.of(["End"], demand=3),
        LaneRows.of(stops, stops + 1, cost=1),
        Facilities.of([f"Hub {number}" for number in range(hubs)]),
    )
    assert cost_to_serve(depotplan.solve(network)) == pytest.approx([3 * (2 + hubs + 1)])


def test_the_cost_to_serve_includes_a_loop_that_a_minimum_forces():
    rows = LaneRows.of([0, 1, 2, 1], [1, 2, 1, 3], cost=1, minimum=[0, 5000, 0, 0])
    network = Network(Facilities.of(["Plant"]), Towns.of(["End"], demand=1), rows, Facilities.of(["Yard", "Wash"]))
    assert cost_to_serve(depotplan.solve(network)) == pytest.approx([10_002])
