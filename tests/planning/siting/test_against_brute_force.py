"""The searches, and each of their two provers alone, against trying every choice."""

import math
from dataclasses import replace

import numpy as np
import pytest

from depotplan.geography.lanes import lanes_of
from depotplan.model.progress import Progress
from depotplan.model.scenario import Edit
from depotplan.model.settings import Settings
from depotplan.planning.siting.choices.options import facility_options
from depotplan.planning.siting.choices.relocation_options import placement_options
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.enumeration.best_first import Ranker
from depotplan.planning.siting.lagrangian.decomposition import senders_of
from depotplan.planning.siting.lagrangian.relaxation import Relaxation
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector
from depotplan.planning.siting.locate import locate
from depotplan.planning.siting.milp.formulation import Programme
from depotplan.planning.siting.milp.highs_worker import run_highs
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.relocate import relocate_all
from depotplan.planning.solve import solve
from depotplan.results.plan import PlanStatus
from tests.planning.siting import brute_force as brute


def assert_is_best(network, choice, best):
    if math.isinf(best):
        assert choice.status is PlanStatus.INFEASIBLE
        assert "No choice of" in choice.summary
        return
    assert choice.status is PlanStatus.OPTIMAL
    assert choice.plan.total_cost == pytest.approx(best, rel=1e-9)
    assert solve(network, choice.plan.scenario).total_cost == choice.plan.total_cost
    assert choice.gap == 0


def whole(options):
    return Scope(np.ones(len(options), bool), options.required)


def highs_total(options):
    programme, news = Programme(senders_of(options), whole(options), 100), []
    run_highs(programme.task(None, None), news.append)
    assert news[-1]["finished"]
    return news[-1]["bound"] * programme.money


def assert_bounds_hold(options, best):
    """At the prices that the ascent reaches with no plan to stop it, and at random ones."""
    senders, rng = senders_of(options), np.random.default_rng(0)
    relaxation = Relaxation(senders, Progress())
    price = relaxation.first_prices()
    possible = np.isfinite(senders.values(senders.switched_on(whole(options).allowed), price)[0])
    scope = Scope(possible, options.required)
    if not (selector := Selector(options, scope)).is_possible:
        assert math.isinf(best)
        return
    wild = np.append(rng.normal(5, 10, len(price) - 1), 0)
    for start, steps in ((price, 150), (wild, 0)):
        assert relaxation.ascend(scope, selector, start, math.inf, steps).value <= best + 1e-9


@pytest.mark.parametrize("seed", range(40))
def test_locate_on_tangled_networks(seed):
    network = brute.tangled_network(seed)
    totals = brute.best_totals(network)
    count = sorted(totals)[seed % len(totals)]
    for depots, best in ((None, min(totals.values())), (count, totals[count])):
        assert_is_best(network, locate(network, depots=depots), best)
        assert highs_total(facility_options(network, depots)) == pytest.approx(best, rel=1e-7, abs=1e-6)
        assert_bounds_hold(facility_options(network, depots), best)


@pytest.mark.parametrize("seed", range(6))
def test_locate_for_every_number_of_depots(seed):
    network = brute.candidate_network(seed)
    totals = brute.best_totals(network)
    for depots, best in (*totals.items(), (None, min(totals.values()))):
        assert_is_best(network, choice := locate(network, depots=depots), best)
        assert math.isinf(best) or depots in (None, len(choice.open))
        assert_bounds_hold(facility_options(network, depots), best)


@pytest.mark.parametrize("seed", range(18))
def test_one_depot_for_each_town(seed):
    network = brute.tangled_network(seed) if seed % 3 else brute.candidate_network(seed // 3, sites=4, towns=5)
    best, choice = brute.best_single_source_total(network), locate(network, single_source=True)
    assert_is_best(network, choice, best)
    assert highs_total(facility_options(network, single_source=True)) == pytest.approx(best, rel=1e-7, abs=1e-6)
    if choice.plan.complete:
        lanes = choice.plan.shipments
        for town in network.first_town + np.flatnonzero(network.towns.demand):
            assert len(set(lanes.origin[lanes.destination == town])) <= 1


@pytest.mark.parametrize("seed", range(16))
def test_best_towns_for_all_depots(seed):
    network = brute.road_network(seed, depots=3 if seed % 5 == 0 else 2, towns=5)
    best = brute.best_placement_total(network)
    assert_is_best(network, relocate_all(network), best)
    movable = np.flatnonzero([status == "open" for status in network.depots.status])
    options, _ = placement_options(network, movable, Progress())
    assert highs_total(options) == pytest.approx(best, rel=1e-7)
    assert_bounds_hold(options, best)


@pytest.mark.parametrize("seed", range(3))
def test_best_towns_when_one_depot_sends_to_another(seed):
    network = brute.road_network(seed, towns=5, transfers=True)
    assert_is_best(network, relocate_all(network), brute.best_placement_total(network))


@pytest.mark.parametrize("seed", range(16))
def test_ranking_gives_the_total_of_each_move(seed):
    network = brute.road_network(seed, depots=3, towns=8, transfers=seed % 8 == 3)
    name = "Hub" if seed % 8 == 5 else f"Depot {seed % 2}"
    totals = {town: brute.total_with(network, [Edit("move", name, town)]) for town in network.towns.names}
    ranking = rank_sites(network, name)
    ranked = np.nan_to_num(ranking.total_cost, nan=np.inf)
    assert dict(zip(ranking.sites, ranked, strict=True)) == pytest.approx(totals, rel=1e-12)
    assert list(ranked) == sorted(ranked)
    best = min(*totals.values(), brute.total_with(network, []))
    assert (ranking.plan.total_cost if ranking.plan.complete else math.inf) == pytest.approx(best)
    assert ranking.status is (PlanStatus.INFEASIBLE if math.isinf(best) else PlanStatus.OPTIMAL)

    ranker = Ranker(network, network.find_place(name, ("depot", "hub")), Deadline(60))
    ranker.run(best_only=True)
    assert (ranker.bound <= np.array(list(totals.values())) + 1e-9).all()
    assert ranker.best_score.total == pytest.approx(best)


@pytest.mark.parametrize("seed", range(4))
def test_stand_ins_for_no_lane_and_no_limit_do_not_mislead_highs(seed):
    network = replace(brute.candidate_network(seed, sites=5, towns=5), settings=Settings())
    cost = np.where(np.arange(len(lanes_of(network))) % 4 == seed, 1e14, lanes_of(network).freight / 7)
    depots = network.depots.with_values(np.arange(2), capacity=1e12)
    network = replace(network, depots=depots, lane_rows=replace(network.lane_rows, cost=cost))
    best = brute.best_single_source_total(network)
    assert highs_total(facility_options(network, single_source=True)) == pytest.approx(best, rel=1e-7)
