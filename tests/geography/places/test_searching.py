import math

import pytest

from depotplan.geography.places import find_country, find_site, nearest_town, parse_point, search


@pytest.mark.parametrize("text", ["53.1, -7.9", "53.1 −7.9", "(53.1,-7.9)", "53,1; -7,9", "53.1°N 7.9°W"])
def test_a_point_is_read_as_people_write_it(text):
    assert parse_point(text) == (53.1, -7.9)


@pytest.mark.parametrize("text", ["Cork", "53.1", "53,1", "91, 0", "11 122", "nan, nan", ""])
def test_other_text_is_no_point(text):
    assert parse_point(text) is None


def test_search_offers_the_whole_name_and_then_the_largest():
    ireland = find_country("IE")
    assert search("kil", ireland)[0].name == "Kilkenny"
    assert [match.name for match in search("Kill", ireland)[:2]] == ["Kill", "Killarney"]
    assert search("Kilkeny", ireland)[0].name == "Kilkenny"
    assert search("T12", ireland)[0].found_as.startswith("postcode T12")
    assert search("", ireland) == []


def test_a_site_is_sought_near_the_network():
    in_mayo = find_site("Newport", None, [53.8, 53.9, 54.1, math.nan], [-9.3, -9.5, -9.1, math.nan])
    in_munster = find_site("Newport", None, [52.7, 52.5, 52.8], [-8.6, -8.2, -8.2])
    assert "Mayo" in in_mayo.found_as
    assert "Tipperary" in in_munster.found_as


def test_a_site_may_be_a_point_or_a_postcode():
    point = find_site("53.1, -7.9", None)
    assert (point.latitude, point.longitude) == (53.1, -7.9)
    assert "Birr" in point.found_as
    assert "Cork" in find_site("T12", find_country("IE")).found_as
    assert not find_site("Zzyzzville", find_country("IE")).found


def test_the_nearest_town_is_the_city_rather_than_its_suburb():
    assert nearest_town(53.33, -6.30).name == "Dublin"
    assert nearest_town(54.17, -6.34).name == "Newry"
