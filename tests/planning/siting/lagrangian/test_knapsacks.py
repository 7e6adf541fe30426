import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from depotplan.model.columns import Status
from depotplan.planning.siting.choices.options import facility_options, with_depot_count
from depotplan.planning.siting.lagrangian.knapsacks import Knapsacks, solve_knapsacks
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector
from tests.planning.reference import grid_network


@pytest.mark.parametrize("seed", range(40))
def test_a_knapsack_is_filled_as_a_linear_programme_would_fill_it(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 30)
    cost, room = rng.integers(0, 6, count).astype(float), rng.integers(0, 5, count).astype(float)
    price, (least, most) = rng.integers(0, 7, count + 1).astype(float), np.sort(rng.integers(0, 2 * count, 2))
    head, one = np.arange(count, dtype=np.uint32), np.ones(1, np.int64)
    knapsacks = Knapsacks(
        0 * one, count * one, count * one, 0.5 * one, 1.0 * least * one, 1.0 * most * one, head, cost, room, int(count)
    )
    inflow = np.zeros(count + 1)
    value = solve_knapsacks(knapsacks, 0 * one, price, inflow)[0]

    reduced, sums = cost + 0.5 + price[-1] - price[:-1], [np.ones(count), -np.ones(count)]
    best = linprog(reduced, A_ub=sums, b_ub=[most, -least], bounds=[(0, each) for each in room])
    assert value == (pytest.approx(best.fun) if best.success else np.inf)
    assert not best.success or (inflow[:-1] @ reduced == pytest.approx(value) and inflow.sum() == 0)


@pytest.mark.parametrize("seed", range(30))
def test_the_cheapest_choice_and_the_regrets_agree_with_listing_every_choice(seed):
    rng, count, depots = np.random.default_rng(seed), 7, (None, None, 4)[seed % 3]
    supply = np.full(count, 40) if seed % 2 or depots else rng.integers(2, 7, count) * 10
    sites = {f"Site {at}": each for at, each in enumerate(supply)}
    network = grid_network(sites, {"Town": 100}, [[1]] * count, depots={"status": [Status.CANDIDATE] * count})
    values = rng.integers(-3, 10, count).astype(float)
    selector = Selector(
        with_depot_count(facility_options(network), depots), Scope(np.ones(count, bool), np.zeros(count, bool))
    )
    choices = np.array(list(itertools.product((False, True), repeat=count)))
    choices = choices[(choices @ supply >= 100) & (choices.sum(axis=1) == depots if depots else True)]
    totals, chosen = choices @ values, selector.choose(values)
    assert values[chosen].sum() == totals.min()
    otherwise = [totals[choices[:, at] != chosen[at]].min(initial=np.inf) for at in range(count)]
    assert (totals.min() + selector.regrets(values)).tolist() == otherwise
