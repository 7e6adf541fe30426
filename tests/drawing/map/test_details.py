from dataclasses import replace

from depotplan.drawing.map.details import about_lane
from depotplan.geography.lanes import lanes_of
from depotplan.model.settings import Settings
from tests.drawing.map.networks import small


def test_a_distance_without_a_unit_is_called_a_distance():
    distance = int(lanes_of(small()).distance[1])
    assert f"{distance} km" in about_lane(small(), None, 1)
    assert f"distance {distance}" in about_lane(replace(small(), settings=Settings()), None, 1)
