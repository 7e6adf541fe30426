"""The other places and the workbook's distances. The true points are town centres, rounded."""

import math

import numpy as np
import pytest

from depotplan.geography.places import KnownDistances, Place, find_country, locate

DEPOTS = {"Dublin": (53.35, -6.26), "Cork": (51.90, -8.47), "Sligo": (54.27, -8.47)}
TOWNS = {
    "Athlone": (53.42, -7.94),
    "Tralee": (52.27, -9.70),
    "Wexford": (52.34, -6.46),
    "Dundalk": (54.00, -6.40),
    "Ennis": (52.84, -8.99),
}
NEWPORT_MAYO = (53.88, -9.55)
NEWPORT_TIPPERARY = (52.71, -8.41)


def road_km(start, end):
    """On a flat map, which is near enough in Ireland and shares nothing with the code under test."""
    east = (start[1] - end[1]) * math.cos(math.radians((start[0] + end[0]) / 2))
    return 1.27 * 111.2 * math.hypot(start[0] - end[0], east)


def with_distances(extra, depots=DEPOTS, unit=1.0, change=lambda grid: None):
    towns = TOWNS | extra
    grid = np.array([[unit * road_km(depot, town) for town in towns.values()] for depot in depots.values()])
    change(grid)
    origin, destination = np.indices(grid.shape)
    distances = KnownDistances(origin.ravel(), destination.ravel() + len(depots), grid.ravel())
    found = locate([Place(name) for name in [*depots, *towns]], find_country("IE"), distances)
    return {location.name: location for location in found}


def doubted(found):
    return [name for name, location in found.items() if location.doubt]


@pytest.mark.parametrize("unit", [1, 0.621, 1000])
@pytest.mark.parametrize("point", [NEWPORT_MAYO, NEWPORT_TIPPERARY])
def test_distances_in_any_unit_choose_among_namesakes(point, unit, km_off):
    found = with_distances({"Newport": point}, unit=unit)
    assert km_off(found["Newport"], point) < 5
    assert doubted(found) == []


@pytest.mark.parametrize("point", [NEWPORT_MAYO, NEWPORT_TIPPERARY])
def test_a_lone_depot_is_chosen_by_its_towns(point, km_off):
    assert km_off(with_distances({}, depots={"Newport": point})["Newport"], point) < 5


def test_a_village_that_no_list_has_is_placed_from_three_depots(km_off):
    village = with_distances({"Zzyzzville": (53.0, -7.3)})["Zzyzzville"]
    assert km_off(village, (53.0, -7.3)) < 8
    assert "placed roughly" in village.doubt


@pytest.mark.parametrize("unit", [1, 0.621])
def test_depots_with_coordinates_place_villages_when_nothing_else_is_known(unit, km_off):
    depots = [Place("Depot", latitude=latitude, longitude=longitude) for latitude, longitude in DEPOTS.values()]
    grid = np.array([[unit * road_km(depot, town) for town in TOWNS.values()] for depot in DEPOTS.values()])
    origin, destination = np.indices(grid.shape)
    distances = KnownDistances(origin.ravel(), destination.ravel() + 3, grid.ravel())
    found = locate(depots + [Place("Zzyzzville")] * len(TOWNS), find_country("IE"), distances)
    assert km_off(found[3], TOWNS["Athlone"]) < 8


def test_two_depots_or_three_in_a_line_place_nothing():
    two = {name: DEPOTS[name] for name in ("Cork", "Sligo")}
    in_line = two | {"Limerick": (52.66, -8.62)}
    for depots in (two, in_line):
        assert not with_distances({"Zzyzzville": (53.0, -7.3)}, depots)["Zzyzzville"].found


def test_a_depot_with_an_invented_name_is_placed_from_its_towns(km_off):
    depot = with_distances({}, DEPOTS | {"Plant A": (53.0, -7.3)})["Plant A"]
    assert km_off(depot, (53.0, -7.3)) < 8
    assert depot.doubt


def test_a_misspelling_that_fits_the_distances_is_taken_with_a_doubt():
    town = with_distances({"Kilkeny": (52.65, -7.25)})["Kilkeny"]
    assert town.found_as.startswith("Kilkenny")
    assert "spelled much the same" in town.doubt


def test_a_namesake_of_an_unlisted_village_gives_way_to_the_distances(km_off):
    found = with_distances({"Letterkenny": (52.2, -8.0)})
    assert km_off(found["Letterkenny"], (52.2, -8.0)) < 10
    assert found["Letterkenny"].candidates[0].name == "Letterkenny"
    assert doubted(found) == ["Letterkenny"]


def test_one_distance_is_enough_to_contradict_a_match():
    found = with_distances({"Letterkenny": (52.0, -8.3)}, {"Cork": DEPOTS["Cork"]})
    assert "distance to Cork" in found["Letterkenny"].doubt
    assert doubted(found) == ["Letterkenny"]


def test_a_wrong_depot_is_blamed_rather_than_its_towns():
    assert doubted(with_distances({}, DEPOTS | {"Letterkenny": (52.2, -8.0)})) == ["Letterkenny"]


@pytest.mark.parametrize("mark", [0, 9999, math.nan, math.inf])
def test_marks_for_no_lane_are_not_distances(mark):
    def bar(grid):
        grid[:2, 0] = mark

    assert doubted(with_distances({}, change=bar)) == []


def names_only(*names):
    return locate([Place(name) for name in names], find_country("US"))


def test_the_other_places_choose_among_namesakes():
    assert "Maine" in names_only("Portland", "Boston", "Providence", "Hartford", "Nashua")[0].found_as
    assert "Oregon" in names_only("Portland", "Seattle", "Tacoma", "Spokane", "Yakima")[0].found_as


def test_a_match_far_from_the_rest_is_a_doubt():
    found = names_only("Tucson", "Boston", "Providence", "Hartford", "Nashua")
    assert [location.name for location in found if "far from all" in location.doubt] == ["Tucson"]
