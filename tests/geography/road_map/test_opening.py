import subprocess
import sys

import numpy as np
import osmium
import pytest

from depotplan.geography.road_map import blocks, open_road_map
from depotplan.model.messages import InputError
from depotplan.model.progress import Cancelled, Progress
from tests.geography.road_map.extracts import km


@pytest.fixture
def path(extract):
    extract.road((0, 0), (3, 0), (3, 4), highway="primary")
    return extract.write()


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "cache" / "roads"


def is_prepared_on_opening(path, folder, length=7):
    texts = []
    road_map = open_road_map(path, folder, Progress(lambda text, _: texts.append(text)))
    assert km(road_map, (0, 0), (3, 4)) == pytest.approx(length, abs=0.001)
    return "Reading the roads" in texts


def test_an_extract_is_prepared_once_whatever_its_name(path, folder):
    assert is_prepared_on_opening(path, folder)
    assert not is_prepared_on_opening(path.rename(path.with_name("Éire ħ.dat")), folder)


def test_a_newer_extract_of_the_same_name_is_prepared_again(extract, path, folder):
    open_road_map(path, folder)
    extract.road((0, 0), (3, 4), highway="primary")
    assert is_prepared_on_opening(extract.write(), folder, length=5)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(np.float64(65).tobytes(), np.float64(0).tobytes()),
    ],
)
def test_a_damaged_cache_only_costs_preparing_again(path, folder, spoil):
    open_road_map(path, folder)
    (cached,) = folder.iterdir()
    cached.write_bytes(spoil(cached.read_bytes()))
    assert is_prepared_on_opening(path, folder)
    assert not is_prepared_on_opening(path, folder)


def test_a_cache_that_cannot_be_written_is_done_without(path):
    assert is_prepared_on_opening(path, path / "not a folder")


def test_the_cache_keeps_only_a_few_maps(extract, folder):
    for length in range(1, 7):
        extract.road((0, 0), (length, 0))
        open_road_map(extract.write(), folder)
    assert len(list(folder.iterdir())) == 4


def test_progress_only_rises_and_cancel_works_at_every_step(path, folder):
    reports = []
    open_road_map(path, None, Progress(lambda *report: reports.append(report)))
    fractions = [fraction for _, fraction in reports if fraction is not None]
    assert len(fractions) > 3
    assert fractions == sorted(fractions)
    for last_text, _ in reports:
        progress = Progress(lambda text, _: text == last_text and progress.cancel())  # noqa: B023
        with pytest.raises(Cancelled):
            open_road_map(path, folder, progress)
    assert not list(folder.glob("*.part"))


def test_ways_may_come_before_their_nodes_and_in_other_parts(extract, path, monkeypatch):
    monkeypatch.setattr(blocks, "_PART_BYTES", 1)
    assert is_prepared_on_opening(extract.write(ways_first=True), None)


@pytest.mark.parametrize("contents", [b"", b"<?xml version='1.0'?><osm/>", b"PK\x03\x04" + bytes(100)])
def test_another_kind_of_file_is_refused(path, folder, contents):
    path.write_bytes(contents)
    with pytest.raises(InputError, match="not an OpenStreetMap extract"):
        open_road_map(path, folder)


def test_a_missing_file_or_a_folder_is_refused(tmp_path, folder):
    for path in (tmp_path / "absent.osm.pbf", tmp_path):
        with pytest.raises(InputError, match="no road map at"):
            open_road_map(path, folder)


def test_an_unfinished_download_is_refused(path):
    path.write_bytes(path.read_bytes()[:-10])
    with pytest.raises(InputError, match="damaged or incomplete"):
        open_road_map(path, None)


def test_a_spoilt_byte_is_refused_or_changes_nothing(path):
    data = path.read_bytes()
    refused = 0
    for position in range(len(data)):
        path.write_bytes(data[:position] + bytes([data[position] ^ 0x55]) + data[position + 1 :])
        try:
            assert is_prepared_on_opening(path, None)
        except InputError:
            refused += 1
    assert refused > len(data) * 0.9


def test_an_oversized_extract_is_refused_with_the_limit(path, folder, monkeypatch):
    monkeypatch.setattr(blocks, "LARGEST_EXTRACT_MB", 1)
    path.write_bytes(path.read_bytes() + bytes(2_000_000))
    with pytest.raises(InputError, match="it has 2 MB, and the limit is 1 MB"):
        open_road_map(path, folder)


def test_a_history_file_is_refused(tmp_path):
    path = tmp_path / "land.osh.pbf"
    with osmium.SimpleWriter(path) as writer:
        writer.add(osmium.osm.mutable.Node(id=1, location=(0, 0)))
    with pytest.raises(InputError, match="history"):
        open_road_map(path, None)


@pytest.mark.parametrize("tags", [{"building": "yes"}, {"highway": "service", "access": "private"}, {"route": "ferry"}])
def test_an_extract_with_nowhere_to_drive_is_refused(extract, tags):
    extract.way((0, 0), (1, 0), **tags)
    with pytest.raises(InputError, match="no roads that a car may use"):
        extract.open()


def test_importing_loads_no_heavy_library():
    code = "import sys, depotplan.geography.road_map; print({'osmium', 'scipy', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
