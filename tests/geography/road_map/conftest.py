import pytest

from tests.geography.road_map.extracts import Extract


@pytest.fixture
def extract(tmp_path):
    return Extract(tmp_path / "land.osm.pbf")
