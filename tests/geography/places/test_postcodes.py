import pytest

from depotplan.geography.places import Place, find_country, locate

BOSTON = (42.35, -71.13)
DRESDEN = (51.05, 13.73)
LEEDS = (53.80, -1.55)
BRISTOL = (51.45, -2.59)


def one(country, postcode, name="Account 1"):
    return locate([Place(name, postcode=postcode)], find_country(country))[0]


@pytest.mark.parametrize(
    ("country", "postcode", "point"),
    [
        *[("US", typed, BOSTON) for typed in ("02134", "2134", "2134.0", "02134-1234", "21341234", "MA 02134")],
        *[("DE", typed, DRESDEN) for typed in ("1067", "D-01067", "D 01067", "DE-01067")],
        *[("GB", typed, LEEDS) for typed in ("LS1 4AP", "ls14ap", "LS1")],
        ("GB", "D-01067", DRESDEN),
        ("IE", "D02 X285", (53.34, -6.25)),
        ("NL", "1012 ab", (52.37, 4.90)),
        ("CA", "m5v2t6", (43.64, -79.40)),
        ("FR", "69003 Cedex 03", (45.76, 4.85)),
        ("PT", "1000-001", (38.73, -9.14)),
    ],
)
def test_a_postcode_is_found_as_typed_or_damaged(country, postcode, point, km_off):
    found = one(country, postcode)
    assert km_off(found, point) < 6
    assert found.doubt == ""


def test_the_postcode_wins_over_a_name_that_contradicts_it(km_off):
    found = one("GB", "BS1 4DJ", "Leeds")
    assert km_off(found, BRISTOL) < 5
    assert "km from Leeds" in found.doubt
    assert km_off(found.candidates[0], LEEDS) < 5


def test_a_name_that_agrees_raises_no_doubt():
    assert one("GB", "BS1 4DJ", "Bristol").doubt == ""


def test_an_unknown_postcode_falls_back_with_a_doubt(km_off):
    by_name = one("GB", "ZZ9 9ZZ", "Leeds")
    assert km_off(by_name, LEEDS) < 5
    assert "ZZ9 9ZZ was not found" in by_name.doubt
    by_neighbour = one("DE", "01068")
    assert km_off(by_neighbour, DRESDEN) < 6
    assert "01067 was used" in by_neighbour.doubt
    assert not one("GB", "ZZ9 9ZZ").found


def test_a_town_stands_in_for_a_wide_rural_postcode(km_off):
    assert "wide rural area" in one("CA", "T0J 2S0").doubt
    assert km_off(one("CA", "T0J 2S0", "Drumheller"), (51.46, -112.71)) < 5


def test_a_postcode_may_be_written_in_the_name():
    assert one("DE", "", "01067 Dresden").found_as.startswith("postcode 01067")
    assert "taken to be a postcode" in one("DE", "", "01067").doubt
