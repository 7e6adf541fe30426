import pytest

from depotplan.model.messages import Cell
from depotplan.model.names import Names
from depotplan.model.settings import Settings
from depotplan.model.wording import listed, number, percent


@pytest.mark.parametrize(
    ("value", "text"), [(1234567.5, "1,234,567.5"), (-2, "−2"), (0.000123, "0.000123"), (-0.0, "0")]
)
def test_numbers(value, text):
    assert number(value) == text


def test_a_share_that_is_nearly_whole_is_not_shown_as_whole():
    assert [percent(share) for share in (1, 0.9999, 0.0001, 0.5)] == ["100%", "99.99%", "0.01%", "50%"]


def test_money():
    assert [Settings(currency=currency).money(-1234.5) for currency in ("€", "USD")] == ["−€1,234.50", "−1,234.50 USD"]


def test_long_lists_are_cut():
    assert listed(list("ABCDEFG")) == "A, B, C, D and 3 others"


def test_cells_are_named_as_in_excel():
    assert [str(Cell("Costs", 2, column)) for column in (0, 26, 16383)] == ["Costs!A3", "Costs!AA3", "Costs!XFD3"]


def test_names_match_whatever_their_case_spacing_or_unicode_form():
    names = Names(["Dún Laoghaire", "Ash-Vale"])
    assert names.find_all([" DU\u0301N\u00a0 laoghaire", "Ash Vale"]).tolist() == [0, -1]


@pytest.mark.parametrize(("unit", "one"), [("pallets", "pallet"), ("boxes", "box"), ("lbs", "lbs"), ("", "unit")])
def test_a_price_is_for_one_unit(unit, one):
    assert Settings(quantity_unit=unit).unit_cost(3) == f"3 per {one}"
