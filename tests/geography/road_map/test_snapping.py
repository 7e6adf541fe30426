import numpy as np
import pytest

from depotplan.geography.road_map import SNAP_LIMIT_KM, SnapStatus
from tests.geography.road_map.extracts import KM_IN_DEGREE, km, snap


@pytest.fixture
def coast(extract):
    extract.road((0, 0), (10, 0), (20, 0))
    return extract


def test_a_place_joins_the_nearest_road_far_from_any_of_its_nodes(coast):
    coast.road((0, 0), (0, 0.5), (4, 0.5))
    road_map = coast.open()
    assert snap(road_map, (4, 0.2)).off_road_km == pytest.approx([0.2], abs=0.001)
    assert km(road_map, (4, 0.2), (7, -0.1)) == pytest.approx(3, abs=0.001)


def test_a_place_beyond_the_limit_or_without_coordinates_is_off_the_map(coast):
    road_map = coast.open()
    places = snap(road_map, (5, SNAP_LIMIT_KM - 0.01), (5, SNAP_LIMIT_KM + 0.01), (3000, 3000), (np.nan, 0), (0, 1e5))
    assert list(places.status) == [SnapStatus.ON_ROAD] + 4 * [SnapStatus.OFF_MAP]
    depot = snap(road_map, (0, 0))
    assert list(np.isnan(road_map.km_from(depot, places))) == [False, True, True, True, True]
    assert np.isnan(road_map.km_to(places[1], places)).all()
    assert road_map.route(depot, places[1]) is None


def test_no_places_have_no_distances(coast):
    road_map = coast.open()
    assert road_map.km_from(snap(road_map, (0, 0)), road_map.snap([], [])).shape == (0,)


@pytest.mark.parametrize("strait_km", [0.1, 1, 30])
def test_an_island_is_cut_off_until_it_has_a_car_ferry(coast, strait_km):
    pier = (10, strait_km)
    town = (14, strait_km)
    coast.road(pier, town)
    coast.way((10, 0), pier, route="ferry", foot="yes", motorcar="no")
    assert list(snap(coast.open(), town).status) == [SnapStatus.CUT_OFF]
    coast.way((10, 0), pier, route="ferry", motorcar="yes")
    assert km(coast.open(), (0, 0), town) == pytest.approx(14 + strait_km, abs=0.001)


def test_a_scrap_of_road_cuts_a_place_off_only_away_from_the_network(coast):
    coast.road((3, 0.1), (3.2, 0.1))
    coast.road((8, 1), (8.2, 1))
    assert list(snap(coast.open(), (3, 0.1), (8, 1)).status) == [SnapStatus.ON_ROAD, SnapStatus.CUT_OFF]


@pytest.mark.parametrize("tags", [{"access": "private"}, {"oneway": "yes"}])
def test_a_place_on_a_road_that_cannot_be_used_joins_the_network_within_the_limit(coast, tags):
    coast.road((10, 0), (10, 5), **tags)
    places = snap(coast.open(), (10, 1), (10, 5))
    assert list(places.status) == [SnapStatus.ON_ROAD, SnapStatus.CUT_OFF]
    assert places.off_road_km[0] == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize(
    "tags", [{"highway": "motorway"}, {"highway": "primary", "tunnel": "yes"}, {"route": "ferry", "motorcar": "yes"}]
)
def test_no_place_joins_a_motorway_a_tunnel_or_a_ferry(coast, tags):
    coast.way((0, 0), (0, 1), (20, 1), (20, 0), **tags)
    assert snap(coast.open(), (5, 0.9)).off_road_km == pytest.approx([0.9], abs=0.001)


def test_the_network_is_the_part_with_the_most_road_and_not_the_most_junctions(coast):
    for step in range(10):
        coast.road((0, 9), (0.1, 9 + step / 10))
    assert list(snap(coast.open(), (5, 0), (0, 9)).status) == [SnapStatus.ON_ROAD, SnapStatus.CUT_OFF]


def test_lengths_hold_far_from_the_equator(extract):
    north = 60 * KM_IN_DEGREE
    extract.road((0, north), (10, north))
    road_map = extract.open()
    assert km(road_map, (0, north), (10, north)) == pytest.approx(5, abs=0.001)
    assert snap(road_map, (13, north)).off_road_km == pytest.approx([1.5], abs=0.001)
