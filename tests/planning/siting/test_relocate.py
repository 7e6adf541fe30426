import math
from dataclasses import replace

import numpy as np
import pytest

from depotplan.model.columns import Status
from depotplan.model.messages import InputError
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings
from depotplan.planning.siting.choices import relocation_options
from depotplan.planning.siting.enumeration import best_first
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.relocate import relocate_all
from depotplan.planning.solve import solve
from depotplan.results.plan import PlanStatus
from tests.planning.reference import grid_network
from tests.planning.siting import brute_force as brute
from tests.planning.siting.examples import along_a_road


def test_ranks_every_town_with_its_change():
    network = along_a_road()
    ranking = rank_sites(network, "south")
    assert ranking.sites == ("Elm", "Dale", "Cedar", "Birch", "Alder")
    assert ranking.total_cost.tolist() == [40, 80, 140, 210, 300]
    assert ranking.change.tolist() == [-170, -130, -70, 0, 90]
    assert ranking.summary == "The best site for South is Elm. Total cost 40: 170 (81%) less than now."
    assert ranking.plan.scenario == ranking.scenario(0) == Scenario("South to Elm", (Edit("move", "South", "Elm"),))


def test_a_town_with_no_complete_plan_comes_last_though_it_costs_least():
    ranking = rank_sites(along_a_road(maximum_distance=10), "South")
    assert ranking.sites[0] == "Dale"
    assert np.isnan(ranking.total_cost[1:]).all()
    assert np.isnan(ranking.change).all()
    assert ranking.table().column("Note").labels[1] == "No complete plan: 1 unit short"


def test_says_why_no_town_works():
    network = along_a_road(maximum_distance=5)
    for result in (rank_sites(network, "South"), relocate_all(network)):
        assert result.status is PlanStatus.INFEASIBLE
        assert "maximum distance" in result.summary
    assert "does not add to its supply" in relocate_all(along_a_road(supply=3)).summary


def test_a_depot_that_is_best_where_it_stands_is_not_moved():
    network = along_a_road(sites=("Alder", "Elm"))
    assert "where it stands now" in rank_sites(network, "South").summary
    assert relocate_all(network).plan.scenario.edits == ()


def test_a_candidate_is_opened_to_be_ranked():
    network = along_a_road(status=[Status.OPEN, Status.CANDIDATE])
    ranking = rank_sites(network, "South")
    assert solve(network, ranking.scenario(0)).total_cost == ranking.total_cost[0] == 40
    assert ranking.change[0] == -260


def test_searches_from_a_scenario_that_added_the_depot():
    network, added = along_a_road(), Scenario("Third", (Edit("add depot", "New", "Alder", 9),))
    ranking = rank_sites(network, "New", added)
    assert ranking.sites[0] == "Elm"
    assert solve(network, ranking.scenario(0)).total_cost == ranking.total_cost[0] == 20


def test_twin_depots_take_the_nearer_towns():
    choice = relocate_all(along_a_road(sites=("Dale", "Birch")))
    assert choice.open == ("Elm", "Alder")
    assert list(choice.table().column("Decision").labels) == ["Move to Elm", "Move to Alder"]


def test_required_depots_stay():
    assert relocate_all(along_a_road(sites=("Dale", "Birch"), status=[Status.REQUIRED, Status.OPEN])).open[0] == "Dale"
    with pytest.raises(InputError, match="No depot can move"):
        relocate_all(along_a_road(status=[Status.REQUIRED, Status.CANDIDATE]))


def test_an_unknown_depot_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "South"'):
        rank_sites(along_a_road(), "Sowth")


def test_without_distances_between_towns_it_says_what_to_add():
    network = grid_network({"North": 9}, {"Alder": 1, "Birch": 2}, [[1, 2]], holds="distance")
    for search in (lambda: rank_sites(network, "North"), lambda: relocate_all(network)):
        with pytest.raises(InputError, match="add a Roads sheet"):
            search()


def test_best_towns_when_one_depot_sends_to_another():
    network = along_a_road(supply=(14, 0))
    network = replace(network, lane_rows=LaneRows.of([0], [1], cost=1))
    choice = relocate_all(network)
    # Any move loses the special rate, and from one town the best is 260. Staying costs 9 × 1 + 10 + 20 + 6 × 30.
    assert choice.status is PlanStatus.OPTIMAL
    assert choice.plan.total_cost == 219


def test_a_depot_named_like_a_town_that_it_does_not_stand_in_can_move_there():
    towns = Towns.of(["Cork", "Mallow"], demand=[10, 1], latitude=[51.9, 52.1], longitude=-8.5)
    depots = Facilities.of(["Cork"], capacity=20, latitude=52.4, longitude=-8.5)
    network = Network(depots, towns, settings=Settings(detour_factor=1))
    km = 6371.0088 * math.radians(0.1)
    ranking = rank_sites(network, "Cork")
    assert dict(zip(ranking.sites, ranking.total_cost, strict=True)) == pytest.approx(
        {"Cork": 2 * km, "Mallow": 20 * km}
    )
    for result in (ranking, relocate_all(network)):
        assert result.before.total_cost == pytest.approx(53 * km)
        assert result.plan.total_cost == pytest.approx(2 * km)
        assert result.recommendation.what == "Move Cork to Cork."


def test_estimates_and_towns_left_out_are_told():
    network = grid_network(
        {"North": 9},
        {"Alder": 1, "Birch": 2, "Cedar": 0},
        [[30, 140, 5]],
        holds="distance",
        depots={"latitude": 53, "longitude": -8},
        towns={"latitude": [53.2, 54, np.nan], "longitude": [-8, -8, np.nan]},
    )
    ranking = rank_sites(network, "North")
    assert ranking.sites == ("Birch", "Alder")
    assert ranking.estimated.all()
    for result in (ranking, relocate_all(network)):
        said = " ".join(message.text for message in result.plan.messages)
        assert "leaves out Cedar" in said
        assert "sites tried are estimated" in said


def test_threads_and_batches_give_the_same_ranking(monkeypatch):
    network = brute.road_network(3, depots=3, towns=40)
    alone = rank_sites(network, "Depot 0")
    monkeypatch.setattr(best_first, "_THREADS_FROM_LANES", 0)
    monkeypatch.setattr(best_first, "_BATCH", 30)
    monkeypatch.setattr(best_first, "_FIRST_BATCHES", (5,))
    together = rank_sites(network, "Depot 0")
    assert together.sites == alone.sites
    assert together.total_cost.tolist() == alone.total_cost.tolist()


def test_a_network_too_large_to_place_together_gets_a_plan_but_no_claim(monkeypatch):
    network = brute.road_network(3, depots=4, towns=14)
    best = relocate_all(network).plan.total_cost
    monkeypatch.setattr(relocation_options, "_MOST_LANES_PRICED", 0)
    choice = relocate_all(network)
    assert choice.status is PlanStatus.STOPPED
    assert choice.lower_bound is None
    assert "no proof" in choice.summary
    assert best <= choice.plan.total_cost < choice.before.total_cost
    for depot in network.depots.names:
        assert rank_sites(network, depot, choice.plan.scenario).plan.total_cost == choice.plan.total_cost
