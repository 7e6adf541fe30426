import pytest

from tests.drawing.map.networks import solved


@pytest.fixture(autouse=True)
def _application(qapp):
    """Qt measures and paints text only inside an application."""


@pytest.fixture
def plan():
    return solved()
