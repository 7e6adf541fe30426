import pytest

from depotplan.geography.places import find_country, propose_country


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("GB", "UK;U.K.;Great Britain;england;GBR"),
        ("US", "USA;United States;États-Unis;us"),
        ("NL", "Holland;Nederland;The Netherlands"),
        ("AT", "Österreich;Oesterreich;Autriche"),
    ],
)
def test_a_country_is_found_by_any_name(code, names):
    assert {find_country(name).code for name in names.split(";")} == {code}


def test_other_text_is_no_country():
    assert find_country("Narnia") is None
    assert find_country("") is None


def test_real_towns_give_their_country():
    assert propose_country(["Plant A", "Cork depot", "Mallow", "Tralee", "Ennis", "Zzyzzville"]).code == "IE"


@pytest.mark.parametrize(
    "names",
    [
        "Plant A;Plant B;Customer 7;W1;North",
        "Alder;Birch;Cedar;Elm;Orange;Lemon",
        "Paris;Berlin;Madrid;Rome;London;Vienna;Warsaw",
    ],
)
def test_invented_or_scattered_names_give_none(names):
    assert propose_country(names.split(";")) is None


def test_postcodes_give_their_country():
    assert propose_country(["Account 1"], ["LS1 4AP", "G1 1XQ"]).code == "GB"
    assert propose_country([], ["80331", "10115", "20095", "50667", "1067"]).code == "DE"
    assert propose_country([], ["1", "2", "3"]) is None
