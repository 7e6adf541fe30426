"""Site searches with products, periods, stock and banded rates, against giving every choice to SciPy."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from depotplan.model.columns import Status
from depotplan.model.network import LaneRows
from depotplan.model.settings import Settings
from depotplan.planning.siting.choices.aggregation import in_one_layer, one_layer_relaxes
from depotplan.planning.siting.choices.options import facility_options
from depotplan.planning.siting.locate import locate
from depotplan.planning.siting.new_depots import NewDepot
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.relocate import relocate_all
from depotplan.planning.solve import solve
from tests.planning.companies import as_network, random_company, reference_optimum
from tests.planning.siting.brute_force import assert_is_best, highs_total

KM_APART = 4


def total_of(company):
    short, total = reference_optimum(company) or (math.inf, math.inf)
    return math.inf if short > 1e-7 else total


def with_costly_sites(seed, towns=3):
    company = random_company(seed, towns)
    for facility in company.facilities:
        facility["fixed_cost"] *= 4
    return company


def layouts(company):
    ways = [{each["status"], Status.CLOSED} for each in company.facilities]
    for statuses in itertools.product(*ways):
        facilities = [each | {"status": status} for each, status in zip(company.facilities, statuses, strict=True)]
        yield replace(company, facilities=facilities)


@pytest.mark.parametrize("seed", range(14))
def test_which_depots_and_hubs(seed):
    company = with_costly_sites(seed)
    network = as_network(company)
    best = min(map(total_of, layouts(company)))
    assert highs_total(facility_options(network)) == pytest.approx(best, rel=1e-6)
    if one_layer_relaxes(network):
        assert company.periods * highs_total(in_one_layer(facility_options(network))) <= best * (1 + 1e-7)
    # The whole search starts a process, which takes longer than all the rest.
    if seed % 6 == 0:
        assert_is_best(network, locate(network), best)


@pytest.mark.parametrize("seed", [2])
def test_one_supplier_for_all_of_a_towns_products(seed):
    company = with_costly_sites(seed, towns=2)
    first_town = len(company.facilities)
    best = math.inf
    for suppliers in itertools.product(range(first_town), repeat=2):
        wanted = dict(enumerate(suppliers, first_town))
        lanes = [
            lane if wanted.get(lane["destination"], lane["origin"]) == lane["origin"] else lane | {"capacity": 0}
            for lane in company.lanes
        ]
        best = min(best, *map(total_of, layouts(replace(company, lanes=lanes))))
    network = as_network(company)
    assert_is_best(network, locate(network, single_source=True), best)


def on_a_meridian(seed):
    """A company with two depots and no lanes yet, and its network with both depots in the first of four towns."""
    company = next(
        each for each in map(random_company, range(seed, 9999, 2 * 5 * 11)) if each.depots == len(each.facilities) == 2
    )
    for facility in company.facilities:
        facility |= {"status": Status.OPEN, "minimum": 0}
    company = replace(company, lanes=[], own_lanes=[])
    network = as_network(company)
    latitude = 50 + np.degrees(KM_APART * np.arange(4) / 6371.0088) * (1 - 1e-13)
    return company, replace(
        network,
        depots=replace(network.depots, site=("Town 0", "Town 0")),
        towns=network.towns.with_values(np.arange(4), latitude=latitude, longitude=10),
        lane_rows=LaneRows.of(),
        settings=Settings(detour_factor=1),
    )


def standing_at(company, sites):
    blank = {"minimum": 0, "capacity": math.inf, "cost": math.nan, "load_size": math.nan}
    lanes = [
        blank | {"origin": depot, "destination": len(sites) + town, "distance": KM_APART * abs(site - town)}
        for (depot, site), town in itertools.product(enumerate(sites), range(4))
    ]
    return replace(company, depots=len(sites), lanes=lanes)


@pytest.mark.parametrize("seed", [0, 3])
def test_moving_depots(seed):
    company, network = on_a_meridian(seed)
    totals = {sites: total_of(standing_at(company, sites)) for sites in itertools.product(range(4), repeat=2)}
    assert math.isfinite(min(totals.values()))
    assert_is_best(network, relocate_all(network), min(totals.values()))
    ranking = rank_sites(network, "Depot 1")
    assert ranking.total_cost.tolist() == pytest.approx(sorted(totals[0, town] for town in range(4)))
    anywhere = relocate_all(network, anywhere=True)
    assert solve(network, anywhere.plan.scenario).total_cost == anywhere.plan.total_cost < ranking.before.total_cost


@pytest.mark.parametrize("seed", [0])
def test_any_town(seed):
    company, network = on_a_meridian(seed)
    new = {"capacity": 14, "minimum": 0, "handling_cost": 1, "fixed_cost": 9, "storage": math.inf, "status": "open"}
    larger = standing_at(replace(company, facilities=[*company.facilities, *[new] * 4]), [0, 0, 0, 1, 2, 3])
    choice = locate(network, new_depot=NewDepot(9, 14, 1))
    assert_is_best(network, choice, min(map(total_of, layouts(larger))))
    assert any(change.action == "add" for change in choice.recommendation.changes)
