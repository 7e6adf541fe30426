"""The searches that do not list every option, against those that do and against SciPy."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog, minimize

from depotplan.geography.land import on_land
from depotplan.model.columns import Status
from depotplan.model.messages import InputError
from depotplan.model.names import Names
from depotplan.model.network import Facilities, Network, Roads, Towns
from depotplan.model.progress import Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings
from depotplan.planning.method.generating import generate, recipe_for
from depotplan.planning.siting import near_misses
from depotplan.planning.siting.choices import aggregation, relocation_options
from depotplan.planning.siting.enumeration import best_first, in_turn
from depotplan.planning.siting.lagrangian import every_town
from depotplan.planning.siting.lagrangian.savings import Savings
from depotplan.planning.siting.landmarks import laid_out
from depotplan.planning.siting.locate import locate, one_more_depot
from depotplan.planning.siting.location_allocation import jumps
from depotplan.planning.siting.new_depots import Existing, NewDepot, like_existing
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.relocate import relocate_all
from depotplan.planning.siting.straight_lines import StraightLines, on_sphere
from depotplan.planning.solve import solve
from depotplan.results.plan import PlanStatus
from tests.planning.siting.examples import along_a_road


def on_a_map(seed, depots=3, towns=30):
    """The seed also picks unlike depots, a required one, shortage costs or a maximum distance."""
    network = generate(recipe_for("map", sources=depots, sinks=towns, seed=seed))
    if seed % 2:
        figures = {
            "capacity": network.depots.capacity * np.linspace(0.6, 1.5, depots),
            "handling_cost": np.arange(depots),
        }
        network = replace(network, depots=network.depots.with_values(np.arange(depots), **figures))
    if seed % 4 == 1:
        network = replace(network, depots=network.depots.with_values(0, status=Status.REQUIRED))
    if seed % 4 == 2:
        network = replace(network, towns=network.towns.with_values(np.arange(0, towns, 3), shortage_cost=15.0))
    if seed % 4 == 3:
        network = replace(network, settings=replace(network.settings, maximum_distance=500))
    return network


@pytest.fixture
def as_if_large(monkeypatch):
    """Calling it makes every network too large to list its options, and the searches brief."""

    def switch():
        monkeypatch.setattr(relocation_options, "_MOST_LANES_KEPT", 500)
        monkeypatch.setattr(jumps, "_PATIENCE_FOR_EACH_DEPOT", 30)
        monkeypatch.setattr(every_town, "_COARSE_STAGES", ((0.1, 20), (0.02, 30)))
        monkeypatch.setattr(every_town, "_FINE_STAGES", ((0.004, 60),))
        monkeypatch.setattr(best_first, "_BATCH", 10)
        monkeypatch.setattr(in_turn, "_MOST_LAYOUTS_LISTED", 0)

    return switch


def assert_is_near(network, found, best):
    assert best.status is PlanStatus.OPTIMAL
    least = best.plan.total_cost
    assert least * (1 - 1e-9) <= found.plan.total_cost <= least * 1.03
    assert 0.9 * least < found.lower_bound <= least
    assert solve(network, found.plan.scenario).total_cost == found.plan.total_cost
    assert found.status is PlanStatus.STOPPED or found.plan.total_cost == pytest.approx(least)


@pytest.mark.parametrize("seed", range(4))
def test_moving_all_depots_comes_near_the_optimum_with_a_true_bound(seed, as_if_large):
    network = on_a_map(seed)
    best = relocate_all(network)
    as_if_large()
    shown = []
    assert_is_near(network, relocate_all(network, on_plan=shown.append), best)
    totals = [plan.total_cost for plan in shown]
    assert totals == sorted(set(totals), reverse=True)
    assert solve(network, shown[-1].scenario).total_cost == totals[-1]


@pytest.mark.parametrize(
    ("seed", "rules"),
    [(0, {}), (1, {"depots": 4}), (2, {"existing": Existing.KEEP}), (3, {"existing": Existing.CLOSE, "depots": 4})],
)
def test_any_town_comes_near_the_optimum_with_a_true_bound(seed, rules, as_if_large):
    network = on_a_map(seed)
    best = locate(network, new_depot=like_existing(network), **rules)
    as_if_large()
    found = locate(network, new_depot=like_existing(network), **rules)
    assert_is_near(network, found, best)
    assert len(found.open) == rules.get("depots", len(found.open))


def test_depots_spread_out_to_keep_to_the_maximum_distance(as_if_large):
    network = on_a_map(0, depots=5, towns=300)
    network = replace(network, settings=replace(network.settings, maximum_distance=340))
    as_if_large()
    found = locate(network, depots=5, new_depot=like_existing(network))
    assert (found.before.complete, found.plan.complete) == (False, True)
    assert not any("shortlist" in message.text for message in found.plan.messages)


def test_one_more_depot_and_too_few_depots_among_many_towns(as_if_large):
    network = on_a_map(4)
    new_depot = like_existing(network)
    best = one_more_depot(network, new_depot=new_depot)
    as_if_large()
    assert_is_near(network, one_more_depot(network, new_depot=new_depot), best)
    assert "the most that they can supply" in locate(network, depots=2, new_depot=new_depot).summary


def test_no_bound_is_claimed_where_lanes_are_not_their_straight_lines(as_if_large):
    network = on_a_map(0)
    special = Scenario("Special", Edit("set lane cost", "Depot 1", "Town 5", 0))
    assert StraightLines(network).is_exact
    as_if_large()
    found = relocate_all(network, special)
    assert found.lower_bound is None
    assert found.plan.total_cost < found.before.total_cost


def test_roads_alone_are_laid_out_much_as_the_map_is():
    points = np.random.default_rng(0).uniform(0, 100, (60, 2))
    start, end = np.triu_indices(60, 1)
    length = np.linalg.norm(points[start] - points[end], axis=1)
    names = Names(f"Town {at}" for at in range(60))
    network = Network(
        Facilities.of(["Depot"], site=["Town 7"]), Towns.of(names, demand=1), roads=Roads(names, start, end, length)
    )
    depot, *towns = laid_out(network)
    assert np.linalg.norm(np.take(towns, start, 0) - np.take(towns, end, 0), axis=1) == pytest.approx(length, rel=1e-4)
    assert depot == pytest.approx(towns[7])


def test_a_shortlist_is_owned_up_to_and_proves_nothing(as_if_large):
    network = on_a_map(0)
    as_if_large()
    found = locate(network, new_depot=NewDepot(3000), single_source=True)
    assert (found.status, found.lower_bound) == (PlanStatus.STOPPED, None)
    assert any("shortlist of 16 towns" in message.text for message in found.plan.messages)
    assert found.plan.total_cost < found.before.total_cost


@pytest.mark.parametrize("seed", range(4))
def test_straight_lines_bound_every_town_as_a_site_for_one_depot(seed, monkeypatch):
    network = on_a_map(seed)
    whole = rank_sites(network, "Depot 2")
    monkeypatch.setattr(best_first, "_BATCH", 10)
    enumeration = best_first.Enumeration(network, 1, best_first.Deadline(60))
    enumeration.find_best()
    totals = np.nan_to_num(whole.total_cost, nan=np.inf)
    assert (enumeration.bound[network.towns.names.find_all(whole.sites)] <= totals).all()
    assert enumeration.best_is_proven
    assert enumeration.best_score.total == pytest.approx(totals[0])
    assert np.isnan(enumeration.short).sum() > 15


@pytest.mark.parametrize("seed", range(3))
def test_savings_are_those_of_an_lp_or_a_trace_more(seed):
    rng = np.random.default_rng(seed)
    points = on_sphere(rng.uniform(40, 55, 150), rng.uniform(0, 20, 150))
    demand = rng.uniform(0, 9, 150)
    price = rng.uniform(0, 12, 150)
    supply = np.array([30, 200, np.inf])
    handling_cost = np.array([1, 0.5, 2.3])
    widest = (0.05, np.inf)[seed % 2]
    saving, _ = Savings(points, demand, 100, widest, Progress()).at(points[:4], price, supply, handling_cost)
    for site, depot in itertools.product(range(4), range(3)):
        angle = np.arccos(np.minimum(points @ points[site], 1))
        bounds = np.column_stack([np.zeros(150), np.where(angle <= widest, demand, 0)])
        cost = 100 * angle + handling_cost[depot] - price
        exact = -linprog(cost, A_ub=np.ones((1, 150)), b_ub=[min(supply[depot], 1e9)], bounds=bounds).fun
        assert exact * (1 - 1e-6) <= saving[site, depot] <= exact * 1.01


def test_groups_of_towns_only_guide_the_search(monkeypatch):
    network = generate(recipe_for("map", sources=3, candidates=7, sinks=90))
    best = locate(network)
    monkeypatch.setattr(aggregation, "_GROUPS", 8)
    monkeypatch.setattr(aggregation, "_FEWEST_TOWNS", 0)
    guided = locate(network)
    assert (guided.status, guided.plan.total_cost) == (PlanStatus.OPTIMAL, best.plan.total_cost)


def test_near_misses_that_are_not_solved_cost_no_more_than_is_said(monkeypatch):
    network = on_a_map(0, towns=120)
    choice = relocate_all(network, depot="Depot 1")
    (exact,) = near_misses.with_near_misses(choice).near_misses
    monkeypatch.setattr(best_first.Enumeration, "find_below", lambda *_: None)
    (quick,) = near_misses.with_near_misses(choice).near_misses
    assert (exact.complete, quick.complete, quick.solved.any()) == (True, False, False)
    solved = dict(zip(exact.towns, exact.total_cost, strict=True))
    assert len(quick.towns)
    assert all(solved[town] <= total * (1 + 1e-9) for town, total in zip(quick.towns, quick.total_cost, strict=True))


def with_towns(latitude, longitude, demand, supplies=(99,)):
    towns = Towns.of([f"Town {at}" for at in range(len(demand))], demand=demand, latitude=latitude, longitude=longitude)
    names = [f"Depot {at}" for at in range(len(supplies))]
    depots = Facilities.of(names, capacity=supplies, site=["Town 0"] * len(names))
    return Network(depots, towns, settings=Settings(detour_factor=1))


def km_from(point, towns):
    north, east = np.radians(point)
    latitude = np.radians(towns.latitude)
    cosine = np.sin(north) * np.sin(latitude) + np.cos(north) * np.cos(latitude) * np.cos(
        east - np.radians(towns.longitude)
    )
    return 6371.0088 * np.arccos(np.minimum(cosine, 1))


def test_the_best_point_is_the_weber_point_and_is_named_by_its_nearest_town():
    network = with_towns([50, 50, 52, 52.2], [8, 12, 8, 13], [5, 6, 4, 7])
    towns = network.towns
    best = minimize(lambda point: km_from(point, towns) @ towns.demand, [51, 10], method="Nelder-Mead")
    choice = relocate_all(network, anywhere=True)
    assert choice.plan.total_cost == pytest.approx(best.fun, rel=1e-7)
    assert choice.open == (f"near Town {km_from(best.x, towns).argmin()}",)
    assert (choice.status, choice.lower_bound) == (PlanStatus.STOPPED, None)
    assert solve(network, choice.plan.scenario).total_cost == choice.plan.total_cost


def test_points_keep_to_the_supplies():
    # Each depot would serve one triangle, but the larger triangle needs more than either can send.
    network = with_towns([50, 50, 51, 50, 50, 51], [7, 8.5, 7.7, 13, 14.5, 13.7], [2, 2, 2, 5, 5, 5], (11, 11))
    choice = relocate_all(network, anywhere=True)
    assert choice.plan.shipped.max() == 11
    assert choice.plan.total_cost < relocate_all(network).plan.total_cost


def test_a_best_point_at_sea_gives_way_to_one_on_land():
    # Dublin, Liverpool, Belfast and Carlisle lie round the Irish Sea.
    network = with_towns([53.35, 53.41, 54.6, 54.89], [-6.26, -2.98, -5.93, -2.94], [5, 5, 4, 2])
    towns = network.towns
    at_sea = minimize(lambda point: km_from(point, towns) @ towns.demand, [54, -5], method="Nelder-Mead")
    choice = relocate_all(network, anywhere=True)
    site = choice.plan.network.location_of(0)
    assert on_land(np.array([at_sea.x[0], site.latitude]), np.array([at_sea.x[1], site.longitude])).tolist() == [
        False,
        True,
    ]
    assert at_sea.fun < choice.plan.total_cost < relocate_all(network).plan.total_cost


def test_points_need_coordinates():
    with pytest.raises(InputError, match="need coordinates"):
        relocate_all(along_a_road(), anywhere=True)


def test_a_move_may_be_to_a_point():
    network = with_towns([50, 51], [8, 8], [1, 3])
    plan = solve(network, Scenario("Point", Edit("move", "Depot 0", "50.75, 8")))
    assert plan.total_cost == pytest.approx(6371.0088 * math.radians(0.75 + 3 * 0.25))
    with pytest.raises(InputError, match="not a point on the map"):
        solve(network, Scenario("Point", Edit("move", "Depot 0", "95.0, 8")))
