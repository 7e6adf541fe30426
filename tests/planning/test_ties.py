from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.solve import compare, solution_of, solve
from tests.planning.reference import grid_network, random_network


def shipped(plan):
    names = plan.network.place_names
    rows = plan.shipments
    return sorted(
        (names[a], names[b], round(q, 9)) for a, b, q in zip(rows.origin, rows.destination, rows.quantity, strict=True)
    )


def shuffled(network, rng):
    def reordered(table, order):
        columns = {
            name: [column[at] for at in order]
            for name, column in vars(table).items()
            if name in table.__dataclass_fields__
        }
        return type(table).of(**columns)

    tables = network.depots, network.hubs, network.towns
    orders = [rng.permutation(len(table)) for table in tables]
    first = np.cumsum([0, *map(len, tables)])
    place = np.argsort(np.concatenate([start + order for start, order in zip(first, orders, strict=False)]))
    rows = network.lane_rows.taken(rng.permutation(len(network.lane_rows)))
    depots, hubs, towns = map(reordered, tables, orders)
    rows = replace(rows, origin=place[rows.origin], destination=place[rows.destination])
    return replace(network, depots=depots, hubs=hubs, towns=towns, lane_rows=rows)


def tied_grid(seed):
    rng = np.random.default_rng(seed)
    supply = {f"Depot {number}": int(rng.integers(8, 20)) for number in range(4)}
    demand = {f"Town {number}": int(rng.integers(1, 6)) for number in range(7)}
    today = rng.choice(list(supply), len(demand)).tolist()
    return grid_network(supply, demand, rng.integers(1, 3, (4, 7)), towns={"current_depot": today})


def test_the_plan_does_not_depend_on_the_order_of_the_rows():
    rng = np.random.default_rng(1)
    tied = 0
    for network in (*map(random_network, range(120)), *map(tied_grid, range(30))):
        plan = solve(network)
        again = solve(shuffled(network, rng))
        assert (shipped(again), again.unique) == (shipped(plan), plan.unique)
        tied += plan.unique is False
    assert tied > 30


def test_the_plan_does_not_depend_on_where_the_solve_starts():
    scenarios = [Scenario("More", Edit("scale demand", value=1.5)), Scenario("Shut", Edit("close", "Depot 1"))]
    for seed in range(20):
        plans = compare(tied_grid(seed), scenarios).plans
        for scenario, plan in zip(scenarios, plans[1:], strict=True):
            assert shipped(solve(tied_grid(seed), scenario)) == shipped(plan)
            assert shipped(solve(plans[0].network, scenario, previous=plans[-1])) == shipped(plan)


def test_no_cheapest_plan_keeps_more_of_todays_allocation():
    for seed in range(30):
        network = tied_grid(seed)
        plan = solve(network)
        today = network.depots.names.find_all(network.towns.current_depot)
        rows = network.lane_rows
        is_todays = today[rows.destination - 4] == rows.origin
        sends = np.equal.outer(range(4), rows.origin)
        gets = np.equal.outer(range(4, 11), rows.destination)
        most = linprog(
            -1.0 * is_todays,
            [*sends, rows.cost],
            [*network.depots.capacity, plan.total_cost],
            gets,
            network.towns.demand,
        )
        assert plan.shipments.quantity[is_todays[plan.shipments.lane]].sum() == pytest.approx(-most.fun)


def test_a_scenario_moves_no_town_for_nothing():
    network = grid_network({"Alder": 50, "Birch": 50, "Cedar": 50}, dict.fromkeys("DEFGHI", 4), np.ones((3, 6)))
    before = shipped(solve(network))
    assert shipped(solve(network, Scenario("Roomier", Edit("set supply", "Cedar", value=99)))) == before
    grown = solve(network, Scenario("Growth", Edit("scale demand", value=1.25)))
    assert shipped(grown) == [(depot, town, 5) for depot, town, _ in before]


def test_a_tie_goes_to_the_shorter_haul():
    rows = LaneRows.of([0, 1, 0, 1], [2, 2, 3, 3], cost=4, distance=[300, 10, 10, 300])
    plan = solve(Network(Facilities.of(["Alder", "Birch"]), Towns.of(["Derg", "Erne"], demand=1), rows))
    assert (shipped(plan), plan.unique) == ([("Alder", "Erne", 1), ("Birch", "Derg", 1)], False)


def test_a_plan_is_explained_by_its_own_flow_after_many_others_have_been_solved():
    plan = solve(tied_grid(0))
    first = solution_of(plan)
    for seed in range(1, 20):
        solve(tied_grid(seed))
    assert solution_of(plan) is not first
    assert solution_of(plan).as_flow().shipments.quantity.tolist() == plan.shipments.quantity.tolist()
