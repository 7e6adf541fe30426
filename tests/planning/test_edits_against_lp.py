import math

import numpy as np
import pytest

from depotplan.geography.editing import apply_scenario
from depotplan.geography.lanes import lanes_of
from depotplan.geography.measuring import distances_of
from depotplan.geography.site_lanes import SiteLanes
from depotplan.model.scenario import Scenario
from depotplan.planning.solve import solve
from tests.planning.typed_afresh import as_network, cheapest_total, random_edit, random_workbook, retyped


def random_scenario(book, seed):
    rng = np.random.default_rng([seed, 1])
    edits = []
    for _ in range(rng.integers(1, 9)):
        edits.append(random_edit(retyped(book, edits), rng))
    return Scenario("Trial", edits)


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_any_edits_give_the_total_of_the_workbook_typed_afresh(first):
    complete = 0
    for seed in range(first, first + 100):
        book = random_workbook(seed)
        scenario = random_scenario(book, seed)
        plan = solve(as_network(book), scenario)
        total = plan.total_cost if plan.complete else math.inf
        assert total == pytest.approx(cheapest_total(retyped(book, scenario.edits)), rel=1e-7), (seed, scenario)
        complete += plan.complete
    assert complete > 50


def test_a_site_that_is_tried_has_the_lanes_that_a_move_gives():
    def described(lanes, place):
        own = lanes.taken(np.flatnonzero(lanes.origin == place))
        return sorted(zip(own.destination, own.freight, own.least, own.most, strict=True))

    for seed in range(40):
        book = random_workbook(seed)
        network = apply_scenario(as_network(book), random_scenario(book, seed))
        place = seed % len(network.facilities)
        site_lanes = SiteLanes(network, place)
        for location in map(distances_of(network).sites.find, book.points):
            moved = lanes_of(network.with_facility_at(place, location))
            assert described(site_lanes.lanes_at(location), place) == described(moved, place), seed
