import numpy as np
import pytest

from depotplan.geography.road_map import Box
from tests.geography.road_map.extracts import KM_IN_DEGREE, points_of


def box(*km):
    return Box(*np.divide(km, KM_IN_DEGREE))


@pytest.fixture
def road_map(extract):
    extract.road((0, 0), (5, 0.1), (10, 0), highway="primary")
    extract.road((20, 0), (10, 0), highway="primary", maxspeed="50")
    extract.road((10, 0), (10, 20), highway="tertiary")
    extract.road((5, 0.1), (5, 5))
    return extract.open()


def test_main_roads_run_on_through_junctions_and_minor_ones_are_left_out(road_map):
    drawn = road_map.main_roads(box(-1, -1, 21, 21))
    assert list(drawn.rank) == [2, 4]
    assert list(drawn.first) == [0, 4, 6]
    assert points_of(drawn)[:4] == pytest.approx(np.array([(0, 0), (5, 0.1), (10, 0), (20, 0)]), abs=0.001)


def test_a_bend_smaller_than_a_pixel_is_dropped(road_map):
    assert list(road_map.main_roads(box(-1, -1, 21, 21), pixels_high=50).first) == [0, 2, 4]


def test_only_roads_that_meet_the_box_are_given(road_map):
    assert list(road_map.main_roads(box(9, 9, 11, 11)).rank) == [4]
    assert list(road_map.main_roads(box(50, 50, 60, 60)).first) == [0]
    assert list(road_map.main_roads(Box(south=-1, west=170, north=1, east=0.01)).rank) == [2]


@pytest.mark.parametrize("most_points", [1, 5])
def test_lesser_roads_give_way_when_there_are_too_many_points(road_map, most_points):
    assert list(road_map.main_roads(box(-1, -1, 21, 21), most_points=most_points).rank) == [2]
