"""The rules of the road, on a short way of 2 km with a detour of 8 km round it."""

import pytest

from tests.geography.road_map.extracts import km

WEST = (0, 0)
MIDDLE = (1, 0)
EAST = (2, 0)


def there_and_back(extract, **tags):
    extract.road(WEST, (0, 3), (2, 3), EAST)
    extract.way(WEST, MIDDLE, EAST, **tags)
    road_map = extract.open()
    return pytest.approx((km(road_map, WEST, EAST), km(road_map, EAST, WEST)), abs=0.001)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({}, (2, 2)),
        ({"oneway": "yes"}, (2, 8)),
        ({"oneway": "-1"}, (8, 2)),
        ({"oneway": "reversible"}, (8, 8)),
        ({"oneway": "alternating"}, (2, 2)),
        ({"junction": "roundabout"}, (2, 8)),
        ({"highway": "motorway"}, (2, 8)),
        ({"highway": "motorway", "oneway": "no"}, (2, 2)),
        ({"highway": "footway"}, (8, 8)),
        ({"highway": "construction"}, (8, 8)),
        ({"area": "yes"}, (8, 8)),
        ({"access": "private"}, (8, 8)),
        ({"access": "no", "motor_vehicle": "yes"}, (2, 2)),
        ({"access": "yes", "motorcar": "no"}, (8, 8)),
        ({"motor_vehicle": "agricultural;forestry"}, (8, 8)),
        ({"access": "destination"}, (8, 8)),
        ({"maxspeed": "5"}, (8, 8)),
        ({"maxspeed": "5 mph"}, (2, 2)),
        ({"maxspeed:backward": "5"}, (2, 8)),
        ({"maxspeed": "none"}, (2, 2)),
        ({"maxspeed": "0"}, (2, 2)),
    ],
)
def test_tags_of_a_road(extract, tags, expected):
    assert expected == there_and_back(extract, **{"highway": "residential", **tags})


@pytest.mark.parametrize(
    ("tags", "length"),
    [
        # The detour takes 19 minutes.
        ({"motorcar": "yes", "duration": "00:18"}, 2),
        ({"motorcar": "yes", "duration": "00:20"}, 8),
        ({"motorcar": "yes", "duration": "0:18:30"}, 2),
        ({"motorcar": "yes", "duration": "18"}, 2),
        ({"motorcar": "yes", "duration": "20"}, 8),
        ({"motorcar": "yes", "duration": "PT1H5M"}, 8),
        ({"motorcar": "yes", "duration": "a while"}, 2),
        ({"motor_vehicle": "yes", "foot": "yes"}, 2),
        ({}, 2),
        ({"foot": "yes"}, 8),
        ({"motorcar": "no"}, 8),
    ],
)
def test_tags_of_a_ferry(extract, tags, length):
    assert (length, length) == there_and_back(extract, route="ferry", **tags)


@pytest.mark.parametrize(
    ("tags", "length"),
    [
        ({"barrier": "bollard"}, 8),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, 2),
        ({"barrier": "gate"}, 2),
        ({"barrier": "gate", "access": "private"}, 8),
        ({"barrier": "toll_booth"}, 2),
    ],
)
def test_tags_of_a_barrier(extract, tags, length):
    extract.node_tags[MIDDLE] = tags
    assert (length, length) == there_and_back(extract, highway="residential")


def test_a_way_is_broken_where_the_extract_lacks_a_node(extract):
    extract.missing.add(MIDDLE)
    assert there_and_back(extract, highway="residential") == (8, 8)


def test_a_road_is_driven_up_to_its_barrier_from_either_side(extract):
    extract.node_tags[MIDDLE] = {"barrier": "bollard"}
    extract.road(WEST, (0, 3), (2, 3), EAST, MIDDLE, WEST)
    assert km(extract.open(), (0.9, 0), (1.1, 0)) == pytest.approx(9.8, abs=0.001)


def test_a_road_for_access_only_leads_to_the_places_on_it(extract):
    extract.road(WEST, EAST)
    extract.road(EAST, (2, 5), access="destination")
    assert km(extract.open(), WEST, (2, 4)) == pytest.approx(6, abs=0.001)


def test_the_fastest_route_is_measured_and_not_the_shortest(extract):
    extract.road(WEST, EAST)
    extract.road(WEST, (0, 1), (2, 1), EAST, highway="trunk")
    assert km(extract.open(), WEST, EAST) == pytest.approx(4, abs=0.001)
