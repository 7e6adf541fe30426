from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from depotplan.geography.lanes import lanes_of
from depotplan.model.columns import Status
from depotplan.model.progress import Cancelled, Progress
from depotplan.planning.solve import solution_of, solve
from tests.planning.reference import grid_network, random_network, reference_optimum


@pytest.mark.parametrize("step", [0.1, 1 / 3])
def test_agrees_with_a_separate_linear_programme(step):
    seen = Counter()
    for seed in range(250):
        network = random_network(seed, step=step)
        plan, expected = solve(network), reference_optimum(network)
        if expected is None:
            assert (plan.status, plan.costs) == ("infeasible", None), seed
            seen["minimums"] += 1
            continue
        short, total = expected
        assert plan.status == ("optimal" if short < 1e-7 else "infeasible"), seed
        assert plan.total_cost == pytest.approx(total, rel=1e-9, abs=1e-9), seed
        assert (plan.diagnosis.short if plan.diagnosis else 0) == pytest.approx(short, abs=1e-7), seed
        seen[plan.status] += 1
    assert min(seen.values()) > 10 and len(seen) == 3


@pytest.mark.parametrize("step", [1, 1 / 3])
def test_marginal_figures_match_a_re_solve(step):
    checked = 0
    for seed in range(120):
        network = random_network(seed, step=step)
        plan = solve(network)
        if not plan.complete:
            continue
        for town, marginal in enumerate(plan.marginal_cost):
            more = solve(
                replace(network, towns=network.towns.with_values(town, demand=network.towns.demand[town] + step))
            )
            expected = (more.total_cost - plan.total_cost) / step if more.complete else np.nan
            assert marginal == pytest.approx(expected, abs=1e-8, nan_ok=True), seed
        for place in np.flatnonzero(network.facilities.in_use):
            more = solve(network.with_facility(place, capacity=network.facilities.capacity[place] + step))
            assert plan.marginal_value[place] == pytest.approx((plan.total_cost - more.total_cost) / step, abs=1e-8), (
                seed
            )
            checked += plan.marginal_value[place] > 0
    assert checked > 10


def test_warm_and_cold_agree():
    for seed in range(150):
        network = random_network(seed)
        before = solve(network)
        for changed in (
            network.with_facility(0, status=Status.CLOSED),
            network.with_facility(0, capacity=2 / 3),
            network.with_facility(0, handling_cost=1 / 7),
            replace(network, lane_rows=network.lane_rows.taken(np.arange(1, len(lanes_of(network))))),
        ):
            warm, cold = solve(changed, previous=before), solve(changed)
            assert (warm.status, warm.total_cost or 0) == (
                cold.status,
                pytest.approx(cold.total_cost or 0, rel=1e-10),
            ), seed


@pytest.mark.parametrize("step", [0.1, 1 / 3])
def test_a_chain_of_warm_solves_keeps_nothing_stale(step):
    """Each solve shares the unchanged columns of the last, and what was worked out from them."""
    changes = (
        lambda network, rng: replace(network, towns=network.towns.with_values(0, demand=rng.integers(40) * step)),
        lambda network, rng: replace(
            network, lane_rows=network.lane_rows.with_values(0, cost=rng.integers(-9, 30) / 8)
        ),
        lambda network, rng: replace(
            network, lane_rows=network.lane_rows.with_values(-1, capacity=rng.choice([step, 1e6]))
        ),
        lambda network, rng: replace(
            network, lane_rows=network.lane_rows.with_values(0, minimum=rng.integers(2) * step)
        ),
        lambda network, rng: replace(network, settings=replace(network.settings, maximum_distance=rng.uniform(1, 50))),
        lambda network, rng: network.with_facility(0, capacity=rng.integers(200) * step),
        lambda network, rng: network,
    )
    compared = 0
    for seed in range(60):
        rng, network = np.random.default_rng(seed), random_network(seed, step=step)
        warm = solve(network)
        for change in rng.choice(changes, 12 if len(lanes_of(network)) else 0):
            network = change(network, rng)
            warm, cold = solve(network, previous=warm), solve(network)
            assert (warm.status, warm.total_cost or 0) == (cold.status, pytest.approx(cold.total_cost or 0)), seed
            if cold.complete:
                assert warm.marginal_cost == pytest.approx(cold.marginal_cost, nan_ok=True), seed
                compared += 1
    assert compared > 100


def test_a_scenario_shares_the_columns_that_it_leaves_alone():
    network = grid_network({"Alder": 5, "Birch": 5}, {"Corrib": 3, "Derg": 4}, [[1, 2], [3, 4]])
    before = solve(network)
    after = solve(network.with_facility(0, capacity=6), previous=before)
    columns = ("tail", "head", "cost", "lower", "upper")
    shared = [
        name
        for name in columns
        if getattr(solution_of(after).problem, name) is getattr(solution_of(before).problem, name)
    ]
    assert (shared, after.total_cost) == (["tail", "head", "cost", "lower"], 13)


def test_decimal_quantities_balance():
    plan = solve(grid_network({"Alder": 0.3}, {"Corrib": 0.1, "Derg": 0.2}, [[10, 20]]))
    assert (plan.status, plan.total_cost, plan.unused.tolist()) == ("optimal", 5, [0])


@pytest.mark.parametrize("third", [33.3333333333333, 333333.333333333, 0.333333333333333])
def test_thirds_as_a_spreadsheet_stores_them_balance(third):
    plan = solve(grid_network(dict.fromkeys("ABC", third), {"Corrib": round(3 * third)}, [[1], [2], [3]]))
    assert plan.status == "optimal"
    assert plan.total_cost == pytest.approx(6 * third, rel=1e-12)


def test_a_real_shortfall_is_never_taken_for_rounding():
    plan = solve(grid_network({"Alder": 999_999_999.99}, {"Corrib": 1e9}, [[1]]))
    assert (plan.status, plan.diagnosis.short) == ("infeasible", 0.01)


def test_one_huge_cost_does_not_blur_the_small_ones():
    for seed in range(25):
        costs = np.random.default_rng(seed).uniform(1e-4, 1e-3, (4, 4))
        costs[0, 0] = 9e14
        best = min(sum(Fraction(costs[pair]) for pair in enumerate(order)) for order in permutations(range(4)))
        plan = solve(grid_network(dict.fromkeys("ABCD", 1), dict.fromkeys("WXYZ", 1), costs))
        assert plan.total_cost == pytest.approx(float(best), rel=1e-12)


def test_a_huge_supply_does_not_blur_small_demands():
    plan = solve(grid_network({"Alder": 1e14, "Birch": 1e-4}, {"Corrib": 1e-3 / 3}, [[9], [3]]))
    assert plan.total_cost == pytest.approx(3e-4 + 9 * (1e-3 / 3 - 1e-4), rel=1e-12)


def test_cancel_stops_a_solve():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        solve(random_network(1), progress=progress)


@pytest.mark.parametrize(("cost", "warns"), [(999, True), (1e9 + 1, True), (85, False)])
def test_shipping_on_a_stand_in_is_flagged(cost, warns):
    plan = solve(grid_network({"Alder": 5, "Birch": 5}, {"Corrib": 8, "Derg": 1}, [[4, 7], [cost, 6]]))
    assert any("Birch → Corrib" in message.text and "stand-in" in message.text for message in plan.messages) == warns
