import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from depotplan.geography.places import Place, find_country, locate
from depotplan.model.progress import Cancelled, Progress

MUNICH = (48.14, 11.58)
CORK = (51.90, -8.47)
LEEDS = (53.80, -1.55)
PORTLAND_MAINE = (43.66, -70.26)


def one(country, name, **fields):
    return locate([Place(name, **fields)], find_country(country))[0]


@pytest.mark.parametrize(
    ("country", "name", "point"),
    [
        ("DE", "München", MUNICH),
        ("DE", "MUENCHEN", MUNICH),
        ("DE", " munich\n", MUNICH),
        ("DE", "Frankfurt a.M.", (50.11, 8.68)),
        ("DE", "Fürth, Bayern", (49.48, 10.99)),
        ("FR", "St Etienne", (45.43, 4.39)),
        ("FR", "Mans (Le)", (48.00, 0.20)),
        ("IE", "Cork depot", CORK),
        ("IE", "Mallow Co Cork", (52.13, -8.64)),
        ("IE", "Leeds, UK", LEEDS),
        ("GB", "DC Leeds", LEEDS),
        ("GB", "Richmond, North Yorkshire", (54.40, -1.74)),
        ("US", "Ft. Worth", (32.73, -97.32)),
        ("US", "Winston Salem", (36.10, -80.24)),
        ("US", "Portland, ME", PORTLAND_MAINE),
        ("US", "Portland Maine", PORTLAND_MAINE),
        ("US", "Springfield, Mass.", (42.10, -72.59)),
        ("US", "Washington DC", (38.90, -77.04)),
        ("US", "Michigan City", (41.71, -86.90)),
        ("US", "Ontario, CA", (34.06, -117.65)),
        ("US", "Toronto, ON", (43.70, -79.40)),
    ],
)
def test_a_name_is_found_however_it_is_written(country, name, point, km_off):
    found = one(country, name)
    assert km_off(found, point) < 8
    assert found.doubt == ""


@pytest.mark.parametrize(
    ("country", "name", "region", "words"),
    [
        ("US", "Springfield", "", "could also be Springfield"),
        ("US", "Seattle", "Texas", "No town of this name was found in Texas"),
        ("US", "Delaware", "", "the middle of Delaware"),
        ("GB", "Tesco Leeds", "", 'a guess from "Leeds"'),
        ("GB", "Leeds, Narnia", "", '"Narnia" in the name was not understood'),
        ("GB", "Leeds, France", "", "No town of this name was found in France"),
        ("GB", "Leeds", "Scotland", "No town of this name was found in Scotland"),
        ("IE", "Newry", "", "another country, United Kingdom"),
        ("IE", "Kerry", "", "Kerry is a region"),
    ],
)
def test_a_guess_comes_with_a_doubt(country, name, region, words):
    found = one(country, name, region=region)
    assert found.found
    assert words in found.doubt


def test_a_state_is_not_confused_with_counties_of_its_name():
    assert "No town of this name" in one("US", "Hillsboro", region="Washington").doubt
    assert "Oregon" in one("US", "Hillsboro", region="Washington County").found_as


def test_a_sales_region_is_no_obstacle(km_off):
    found = one("GB", "Leeds", region="Team 4")
    assert km_off(found, LEEDS) < 5
    assert found.doubt == ""


def test_a_misspelling_is_missing_and_has_the_nearest_spellings():
    found = one("IE", "Kilkeny")
    assert not found.found
    assert "Did you mean Kilkenny" in found.doubt
    assert found.candidates[0].name == "Kilkenny"


@pytest.mark.parametrize("name", ["Plant A", "Customer 7", "W1", "North", "Central depot", "Customer 10001", ""])
def test_an_invented_name_is_not_found(name):
    assert not one("US", name).found


def test_each_place_may_have_its_own_country(km_off):
    places = [Place("Cork", country="Éire"), Place("Leeds", country="UK"), Place("Cork", country="Narnia")]
    cork, leeds, nowhere = locate(places)
    assert km_off(cork, CORK) < 5
    assert km_off(leeds, LEEDS) < 5
    assert not nowhere.found
    assert '"Narnia" is not' in nowhere.doubt


def test_own_coordinates_are_kept():
    found = one("IE", "Cork", latitude=1.5, longitude=2.5)
    assert (found.latitude, found.longitude, found.found_as, found.doubt) == (1.5, 2.5, "", "")


def test_it_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        locate([Place("Cork")], find_country("IE"), progress=progress)


texts = st.lists(st.sampled_from(["Cork", "Co.", "depot", "T12", "1234", "UK", *" ,.(-\n"]) | st.text(max_size=3))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(texts.map("".join), texts.map("".join), texts.map("".join))
def test_any_text_is_found_or_explained(name, region, postcode):
    found = one("IE", name, region=region, postcode=postcode)
    assert found.found_as if found.found else found.doubt
