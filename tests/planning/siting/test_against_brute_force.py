"""The searches, and each of their two ways to a proof alone, against giving every choice to SciPy."""

import math
from dataclasses import replace

import numpy as np
import pytest

from depotplan.geography.editing import apply_scenario
from depotplan.geography.lanes import lanes_of
from depotplan.model.progress import Progress
from depotplan.model.scenario import Edit
from depotplan.model.settings import Settings
from depotplan.planning.siting.choices.options import facility_options, with_depot_count
from depotplan.planning.siting.choices.relocation_options import relocation_options
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.enumeration.best_first import Enumeration
from depotplan.planning.siting.lagrangian.decomposition import decompose
from depotplan.planning.siting.lagrangian.relaxation import Relaxation
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector
from depotplan.planning.siting.locate import cost_by_count, locate, one_more_depot
from depotplan.planning.siting.near_misses import with_near_misses
from depotplan.planning.siting.new_depots import Existing, NewDepot
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.relocate import relocate_all
from depotplan.results.plan import PlanStatus
from tests.planning.siting import brute_force as brute
from tests.planning.siting.brute_force import assert_is_best, highs_total
from tests.planning.typed_afresh import as_network, cheapest_total, retyped


def assert_bounds_hold(options, best):
    """At the prices that the ascent reaches with no plan to stop it, and at random ones."""
    decomposition = decompose(options)
    relaxation = Relaxation(decomposition, Progress())
    price = relaxation.first_prices()
    values, _ = decomposition.values(np.ones(len(options), bool), price)
    scope = Scope(np.isfinite(values), options.required)
    selector = Selector(options, scope)
    if not selector.is_possible:
        assert math.isinf(best)
        return
    wild = np.append(np.random.default_rng(0).normal(5, 10, len(price) - 1), 0)
    for start, steps in ((price, 100), (wild, 0)):
        relaxed, _ = relaxation.ascend(scope, selector, start, math.inf, steps)
        assert relaxed.value <= best + 1e-7


@pytest.mark.parametrize("seed", range(13))
def test_locate_on_tangled_networks(seed):
    network = brute.tangled_network(seed)
    totals = brute.best_totals(network)
    count = sorted(totals)[seed % len(totals)]
    for depots, best in ((None, min(totals.values())), (count, totals[count])):
        options = with_depot_count(facility_options(network), depots)
        assert_is_best(network, locate(network, depots=depots), best)
        assert highs_total(options) == pytest.approx(best, rel=1e-7, abs=1e-6)
        assert_bounds_hold(options, best)


@pytest.mark.parametrize("seed", range(2))
def test_locate_for_every_number_of_depots(seed):
    network = brute.candidate_network(seed, sites=5)
    totals = brute.best_totals(network)
    curve = cost_by_count(network, counts=range(1, 6))
    for depots, choice in zip(curve.counts, curve.choices, strict=True):
        assert_is_best(network, choice, totals[depots])
        assert math.isinf(totals[depots]) or len(choice.open) == depots
        assert_bounds_hold(with_depot_count(facility_options(network), depots), totals[depots])
    assert_is_best(network, curve.overall, min(totals.values()))


@pytest.mark.parametrize("seed", range(7))
def test_one_depot_for_each_town(seed):
    network = brute.tangled_network(seed) if seed % 4 else brute.candidate_network(seed // 4, sites=3, towns=4)
    best = brute.best_single_source_total(network)
    choice = locate(network, single_source=True)
    assert_is_best(network, choice, best)
    assert highs_total(facility_options(network, single_source=True)) == pytest.approx(best, rel=1e-7, abs=1e-6)
    if choice.plan.complete:
        lanes = choice.plan.shipments
        for town in network.town_places(np.flatnonzero(network.towns.demand)):
            assert len(set(lanes.origin[lanes.destination == town])) <= 1


@pytest.mark.parametrize("seed", range(6))
def test_locate_from_a_scenario(seed):
    book, scenario, edited = brute.edited_workbook(seed, depots=3)
    network = as_network(book)
    assert_is_best(
        network, locate(network, scenario), min(brute.totals_by_count(edited, brute.in_use(edited)).values())
    )


@pytest.mark.parametrize("seed", [0, 1, 5, 7])
def test_any_town_from_a_scenario(seed):
    book, scenario, edited = brute.edited_workbook(seed)
    network = as_network(book)
    new = NewDepot(fixed_cost=12, supply=15, handling_cost=0.5)
    added = [new.edits(f"New at {town}", town) for town in book.towns]
    existing = list(Existing)[seed // 3]
    free = [] if existing is Existing.KEEP else brute.in_use(edited)
    if existing is Existing.CLOSE:
        free = brute.in_use(edited, ["hub"])
        edited = retyped(edited, [Edit("close", name) for name in brute.in_use(edited, ["depot"])])
    totals = brute.totals_by_count(edited, free, added)
    assert_is_best(network, locate(network, scenario, new_depot=new, existing=existing), min(totals.values()))
    assert_is_best(network, locate(network, scenario, depots=3, new_depot=new, existing=existing), totals[3])
    if existing is Existing.KEEP:
        assert_is_best(network, one_more_depot(network, scenario, new_depot=new), totals[min(totals) + 1])


@pytest.mark.parametrize("seed", range(8))
def test_best_towns_for_all_depots_from_a_scenario(seed):
    book, scenario, edited = brute.edited_workbook(seed)
    if seed % 5 == 0:
        for each in (book, edited):
            each.facilities["Depot 1"] |= {
                name: each.facilities["Depot 0"][name] for name in ("capacity", "handling_cost")
            }
        edited = retyped(book, scenario.edits)
    network = as_network(book)
    best = brute.best_placement_total(edited)
    assert_is_best(network, relocate_all(network, scenario), best)
    start = apply_scenario(network, scenario)
    options, _ = relocation_options(start, np.flatnonzero(start.depots.in_use), Progress())
    assert highs_total(options) == pytest.approx(best, rel=1e-7)
    assert_bounds_hold(options, best)


@pytest.mark.parametrize("seed", range(9))
def test_ranking_from_a_scenario_gives_the_total_of_each_move(seed):
    book, scenario, edited = brute.edited_workbook(seed, depots=3, towns=6)
    network = as_network(book)
    name = brute.in_use(edited)[-(seed % 3)]
    totals = {town: cheapest_total(retyped(edited, [Edit("move", name, town)])) for town in book.towns}
    ranking = rank_sites(network, name, scenario)
    ranked = np.nan_to_num(ranking.total_cost, nan=np.inf)
    assert dict(zip(ranking.sites, ranked, strict=True)) == pytest.approx(totals, rel=1e-7)
    assert list(ranked) == sorted(ranked)
    best = min(*totals.values(), cheapest_total(edited))
    assert (ranking.plan.total_cost if ranking.plan.complete else math.inf) == pytest.approx(best)
    assert ranking.status is (PlanStatus.INFEASIBLE if math.isinf(best) else PlanStatus.OPTIMAL)

    start = apply_scenario(network, scenario)
    enumeration = Enumeration(start, start.find_place(name, ("depot", "hub")), Deadline(60))
    enumeration.find_best()
    assert (enumeration.bound <= np.array(list(totals.values())) + 1e-7).all()
    assert enumeration.best_score.total == pytest.approx(best)


def test_near_misses_are_the_towns_within_one_percent():
    found = 0
    for seed in range(3):
        book, scenario, edited = brute.edited_workbook(seed, towns=6)
        # A large fixed cost widens 1% of the total.
        for each in (book, edited):
            each.facilities["Depot 0"]["fixed_cost"] = 1500
        choice = with_near_misses(relocate_all(as_network(book), scenario))
        moved = retyped(book, choice.plan.scenario.edits)
        for near in choice.near_misses:
            others = [town for town in book.towns if town != moved.site(near.depot)]
            totals = {town: cheapest_total(retyped(moved, [Edit("move", near.depot, town)])) for town in others}
            within = {town: total for town, total in totals.items() if total <= 1.01 * choice.plan.total_cost}
            listed = [list(book.towns)[row] for row in near.towns]
            assert dict(zip(listed, near.total_cost, strict=True)) == pytest.approx(within)
            assert near.complete
            found += 0 < len(within) < len(others)
    assert found


@pytest.mark.parametrize("seed", range(2))
def test_stand_ins_for_no_lane_and_no_limit_do_not_mislead_highs(seed):
    network = replace(brute.candidate_network(seed, sites=4, towns=4), settings=Settings())
    is_barred = np.arange(len(lanes_of(network))) % 3 == seed
    cost = lanes_of(network).freight / 7
    depots = network.depots.with_values(np.arange(2), capacity=1e12)

    def with_lanes(**figures):
        return replace(network, depots=depots, lane_rows=replace(network.lane_rows, **figures))

    best = brute.best_single_source_total(with_lanes(cost=cost, capacity=np.where(is_barred, 0, np.inf)))
    options = facility_options(with_lanes(cost=np.where(is_barred, 1e14, cost)), single_source=True)
    assert highs_total(options) == pytest.approx(best, rel=1e-7)
