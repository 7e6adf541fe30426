import pytest

from tests.files.reading.sheets import network_of, read

TABLEAU = "{}\n|Bath|Ely|{}\nLeeds|8|6|35\nYork|9|12|50\n{}|45|20"


@pytest.mark.parametrize(
    ("headings", "units"),
    [
        (("Road miles", "Capacity (pallets)", "Demand (pallets)"), ("miles", "pallets")),
        (("Distance [km]", "Supply", "Demand (t)"), ("km", "t")),
        (("Distances", "Supply (tons)", "Demand (cases)"), ("", "")),
        (("Distances", "Supply (1000 cases)", "Demand"), ("", "")),
    ],
)
def test_units_come_from_headings_that_agree(headings, units):
    settings = network_of(TABLEAU.format(*headings)).settings
    assert (settings.distance_unit, settings.quantity_unit) == units


def test_a_setting_overrules_a_heading():
    text = "# Model\n" + TABLEAU.format("Road miles", "Supply", "Demand") + "\n# Settings\nDistance unit|mi"
    assert network_of(text).settings.distance_unit == "mi"


def test_one_limit_for_every_route_is_a_setting():
    text = "# Model\n" + TABLEAU.format("Costs", "Supply", "Demand") + "\n\nMaximum per route|30"
    assert read(text).network.settings.lane_capacity == 30
