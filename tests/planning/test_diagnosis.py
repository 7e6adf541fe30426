from dataclasses import replace

import numpy as np
import pytest

from depotplan.model.columns import Status
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.settings import Settings
from depotplan.planning.solve import solve
from tests.planning.reference import grid_network, random_network

TONNES = {"quantity_unit": "t", "distance_unit": "km"}


def through_hubs(**lanes):
    return Network(
        depots=Facilities.of(["Alder"], capacity=50),
        hubs=Facilities.of(["North", "South"], capacity=lanes.pop("hubs", np.inf)),
        towns=Towns.of(["Corrib"], demand=9),
        lane_rows=LaneRows.of([0, 1, 2, 2], [1, 2, 1, 3], **{"cost": 1, **lanes}),
    )


def test_a_cut_off_region():
    network = grid_network(
        {"Alder": 10, "Birch": 30}, {"Corrib": 12, "Derg": 8, "Erne": 20}, [[1, 2, 9], [None, None, 3]], settings=TONNES
    )
    plan = solve(network)
    assert plan.diagnosis.text == (
        "Corrib and Derg need 20 t, but only Alder reaches them and it has 10 t. "
        "Add 10 t at Alder or a lane from Birch."
    )
    assert (plan.diagnosis.towns, plan.total_cost) == (("Corrib", "Derg"), 70)


def test_separate_regions_are_explained_separately():
    text = solve(
        grid_network({"Alder": 1, "Birch": 1}, {"Corrib": 2, "Derg": 5}, [[1, None], [None, 1]], settings=TONNES)
    ).diagnosis.text
    assert "Add 4 t at Birch." in text and "Add 1 t at Alder." in text


def test_the_maximum_distance_is_named():
    network = grid_network(
        {"Alder": 9}, {"Derg": 5}, [[62]], holds="distance", settings={**TONNES, "maximum_distance": 50}
    )
    assert "Alder → Derg is 62 km long, beyond the maximum distance of 50 km" in solve(network).diagnosis.text


def test_a_closed_depot_is_offered():
    network = grid_network(
        {"Alder": 2, "Birch": 9}, {"Derg": 5}, [[1], [1]], depots={"status": [Status.OPEN, Status.CLOSED]}
    )
    assert "open Birch" in solve(network).diagnosis.text


def test_a_remedy_that_would_bring_nothing_is_not_offered():
    """Birch is closed as well as too far, and no supply is left to pass through the Yard."""
    network = Network(
        depots=Facilities.of(["Alder", "Birch"], capacity=[2, 9], status=[Status.OPEN, Status.CLOSED]),
        hubs=Facilities.of(["Yard"], status=[Status.CLOSED]),
        towns=Towns.of(["Derg"], demand=5),
        lane_rows=LaneRows.of([0, 1, 0, 2], [3, 3, 2, 3], distance=[1, 70, 1, 1]),
        settings=Settings(maximum_distance=50),
    )
    assert solve(network).diagnosis.text.endswith("it has 2 units. Add 3 units at Alder.")


def test_a_closed_lane_is_offered_back():
    assert solve(through_hubs(capacity=[9, 9, 9, 0])).diagnosis.text.endswith(
        "Reopen South → Corrib or add a lane from Alder."
    )


def test_a_minimum_into_a_town_with_no_demand():
    network = replace(through_hubs(minimum=[0, 0, 0, 4]), towns=Towns.of(["Corrib"], demand=0))
    assert "calls for 4 units, but Corrib needs nothing." in solve(network).diagnosis.text


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"hubs": [20, 4]}, "South can pass on only 4 units"),
        ({"capacity": [9, 5, 9, 9]}, "the lane North → South can carry only 5 units"),
        ({"minimum": [0, 0, 0, 12]}, "South → Corrib calls for 12 units, but Corrib needs only 9 units"),
        ({"minimum": [0, 0, 0, 8], "hubs": [6, 20]}, "the limit on North is 6 units"),
        ({"minimum": [3, 0, 0, 0], "capacity": [2, 9, 9, 9]}, "Alder → North is 3 units, but it can take only 2"),
        ({"cost": [1, 2, -3, 1]}, "earns 1 per unit"),
    ],
)
def test_what_is_in_the_way_is_named(limits, words):
    plan = solve(through_hubs(**limits))
    assert words in plan.diagnosis.text
    assert not plan.complete


def test_a_loop_that_costs_nothing_on_paper_is_not_unbounded():
    network = through_hubs(cost=[1, 0.333333333333333, -0.333333333333334, 1])
    assert solve(network).status == "optimal"


def test_the_named_towns_are_those_that_could_be_the_ones_to_go_short():
    checked = 0
    for seed in range(150):
        network = random_network(seed, step=1)
        plan, towns = solve(network), network.towns
        if plan.complete or not plan.costs:
            continue
        for town in np.flatnonzero(np.isnan(towns.shortage_cost) & (towns.demand > 0)):
            eased = solve(replace(network, towns=towns.with_values(town, demand=towns.demand[town] - 1)))
            if eased.costs:
                helps = eased.complete or eased.diagnosis.short < plan.diagnosis.short
                assert helps == (towns.names[town] in plan.diagnosis.towns), seed
                checked += 1
    assert checked > 50
