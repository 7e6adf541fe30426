from dataclasses import fields, replace

import numpy as np
import pytest

from depotplan.files.project.version_1 import with_lane_rows
from depotplan.geography.lanes import lanes_of
from depotplan.model.names import Names
from depotplan.model.network import Chart, Facilities, LaneRows, Network, Towns
from depotplan.model.progress import Progress
from tests.files.writing.networks import assert_same_network, random_network


def as_version_1(network, lanes):
    laid = LaneRows(**{each.name: getattr(lanes, each.name) for each in fields(LaneRows)})
    return replace(network, lane_rows=laid)


@pytest.mark.parametrize("seeds", [range(start, start + 100) for start in (0, 100, 200)])
def test_the_rows_give_the_lanes_that_were_saved(seeds):
    for network in map(random_network, seeds):
        migrated = with_lane_rows(as_version_1(network, lanes_of(network)), Progress())
        assert_same_network(migrated, network)
        assert len(migrated.lane_rows) <= len(network.lane_rows) + network.first_town * network.place_count


def test_lanes_that_a_grid_gives_need_no_rows():
    network = Network(
        Facilities.of(["Plant"], capacity=9, latitude=53, longitude=-8),
        Towns.of(["Near", "Far"], demand=1, latitude=[53.1, 54], longitude=-8),
        charts=(Chart("distance", Names(["Plant"]), Names(["Near", "Far"]), np.array([[13.0, 140]])),),
    )
    assert not len(with_lane_rows(as_version_1(network, lanes_of(network)), Progress()).lane_rows)

    # Version 1 gave such a hub no lanes in, and its total must not change.
    with_hub = replace(network, hubs=Facilities.of(["Hub"], latitude=53.9, longitude=-8))
    lanes = lanes_of(with_hub)
    saved = lanes.taken(lanes.destination != 1)
    assert len(saved) == len(lanes) - 1
    assert (
        lanes_of(with_lane_rows(as_version_1(with_hub, saved), Progress())).distance.tolist() == saved.distance.tolist()
    )
