import pytest

from depotplan.geography.places import Match


@pytest.fixture
def km_off():
    """How far a result lies from a point that is given in the test."""

    def measure(found, point):
        return Match("", "", found.latitude, found.longitude).km_to(Match("", "", *point))

    return measure
