import json
import math
import random
import struct
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from depotplan.files.load import load_network
from depotplan.files.project import layout, open_project, save_project
from depotplan.model.messages import Cell, InputError, Level, Message, OutputError
from depotplan.model.network import Facilities, Network, Source, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.solve import solve
from tests.files.writing.networks import AWKWARD_NAMES, assert_same_network, full_network, random_network, small_network

VERSION_1 = Path(__file__).with_name("version-1.depotplan")
"""Saved from `full_network()` by the first release. Never make it again: it stands for the files that users have."""


def altered(tmp_path, change=lambda index: None, **new_parts):
    """The fixture with a changed index or parts, and checksums to match."""
    with zipfile.ZipFile(VERSION_1) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    index = json.loads(parts["project.json"])
    change(index)
    parts |= {"project.json": json.dumps(index), **new_parts}
    path = tmp_path / "altered.depotplan"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            if data is not None:
                archive.writestr(name, data)
    return path


def reopened(network, folder):
    save_project(network, folder / "saved.depotplan")
    return load_network(folder / "saved.depotplan")


@pytest.mark.parametrize(
    "make",
    [
        full_network,
        lambda: small_network(AWKWARD_NAMES[:3], AWKWARD_NAMES),
        lambda: Network(Facilities.of(), Towns.of()),
        *(lambda seed=seed: random_network(seed) for seed in range(10)),
    ],
)
def test_a_project_opens_as_it_was_saved(tmp_path, make):
    assert_same_network(reopened(make(), tmp_path), make())


def test_messages_choices_and_faulty_scenarios_are_kept_without_the_workbook(tmp_path):
    network = small_network(
        messages=(Message(Level.WARNING, "Towns!B14 is blank.", Cell("Towns", 13, 1)), Message(Level.NOTE, "Read.")),
        source=Source(tmp_path / "gone" / "plan.xlsx", {"sheet": "Model", "ranges": {"costs": ["C4:G6"]}}),
        scenarios=(Scenario("Empty"), Scenario("Stale", (Edit("close", "Nowhere"), Edit("fly", value=-math.inf)))),
    )
    again = reopened(network, tmp_path)
    assert (again.messages, again.source, again.scenarios) == (network.messages, network.source, network.scenarios)


def test_a_workbook_that_travels_with_its_project_is_found(tmp_path):
    (here := tmp_path / "mine").mkdir()
    (here / "data.xlsx").write_text("data")
    save_project(small_network(source=Source(here / "data.xlsx")), here / "a.depotplan")
    there = here.rename(tmp_path / "theirs")
    assert open_project(there / "a.depotplan").source.path == there / "data.xlsx"


def test_arrays_larger_than_one_chunk(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "CHUNK", 24)
    assert_same_network(reopened(full_network(), tmp_path), full_network())


def test_version_1_still_opens():
    assert_same_network(open_project(VERSION_1), full_network())


def test_the_example_in_the_manual(tmp_path, monkeypatch, pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "file-formats.md").read_text("utf-8")
    save_project(full_network(), tmp_path / "work.depotplan")
    monkeypatch.chdir(tmp_path)
    exec(manual.partition("```python")[2].partition("```")[0], names := {})
    assert names["demand"].tolist() == full_network().towns.demand.tolist()


def test_a_column_that_an_old_file_lacks_is_blank(tmp_path):
    def as_if_older(index):
        del index["depots"]["fixed_cost"], index["towns"]["current_depot"], index["settings"]["co2_per_distance"]

    network = open_project(altered(tmp_path, as_if_older))
    assert network.depots.fixed_cost.tolist() == [0, 0, 0]
    assert network.towns.current_depot == ("",) * 4
    assert math.isnan(network.settings.co2_per_distance)


@pytest.mark.parametrize(
    "change",
    [
        lambda index: index.update(version=3, depots=None),
        lambda index: index.update(vehicles=[]),
        lambda index: index["lanes"].update(toll="lanes/cost"),
        lambda index: index["settings"].update(tax=0.2),
    ],
)
def test_a_newer_project_is_refused_rather_than_half_read(tmp_path, change):
    with pytest.raises(InputError, match=r"saved by a newer depotplan.*Update"):
        open_project(altered(tmp_path, change))


@pytest.mark.parametrize(
    ("part", "data", "fault"),
    [
        ("towns/demand", None, "is missing"),
        ("towns/demand", np.ones(3).tobytes(), "wrong length"),
        ("towns/demand", np.array([1, -1.0, 1, 1]).tobytes(), "Demand in Towns"),
        ("towns/demand", np.array([1, np.nan, 1, 1]).tobytes(), "Demand in Towns"),
        ("towns/demand", np.array([1, np.inf, 1, 1]).tobytes(), "Demand in Towns"),
        ("towns/latitude", np.full(4, 91.0).tobytes(), "Latitude in Towns"),
        ("roads/end", np.array([1, 3], "<i4").tobytes(), "a road leads"),
        ("roads/distance", np.array([1, -2.0]).tobytes(), "impossible length"),
        ("charts/0", np.full(12, -1.0).tobytes(), "impossible distance"),
        ("lanes/origin", np.full(15, -1, "<i4").tobytes(), "a lane leads"),
        ("project.json", "[" * 100_000, "not a depotplan project"),
        ("project.json", "[]", "not laid out"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_impossible_contents_are_named(tmp_path, part, data, fault):
    with pytest.raises(InputError, match=f"damaged.*{fault}"):
        open_project(altered(tmp_path, **{part: data}))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda index: index["towns"].update(names=["A", "a ", "B", "C"]), "no name of its own"),
        (lambda index: index["lanes"].update(count=10**12), "count"),
        (lambda index: index.update(charts=index["charts"] * 1000), "one part twice"),
    ],
)
def test_an_impossible_index_is_named(tmp_path, change, fault):
    with pytest.raises(InputError, match=f"damaged.*{fault}"):
        open_project(altered(tmp_path, change))


@pytest.mark.parametrize(("size", "fault"), [(2**32 - 2, "4 GB"), (10**9, "cannot be unpacked")])
def test_an_absurd_size_is_refused_before_unpacking(tmp_path, size, fault):
    data = bytearray(VERSION_1.read_bytes())
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, size)
    (path := tmp_path / "huge.depotplan").write_bytes(data)
    with pytest.raises(InputError, match=fault):
        open_project(path)


def test_other_files_get_a_plain_message(tmp_path):
    with pytest.raises(InputError, match="Cannot open"):
        open_project(tmp_path / "missing.depotplan")
    for data in (b"", b"Depot,Supply\n"):
        (path := tmp_path / "other.depotplan").write_bytes(data)
        with pytest.raises(InputError, match="not a depotplan project"):
            open_project(path)


def test_what_would_not_open_again_is_not_saved_over_a_good_file(tmp_path):
    (path := tmp_path / "good.depotplan").write_bytes(VERSION_1.read_bytes())
    network = small_network()
    with pytest.raises(OutputError, match="Demand in Towns"):
        save_project(replace(network, towns=network.towns.with_values(0, demand=-1)), path)
    assert path.read_bytes() == VERSION_1.read_bytes()


def fuzz_bytes(folder, seed, rounds):
    """Damage is either refused or makes no difference. Returns how many files were refused."""
    rng, good, path, refused = random.Random(seed), VERSION_1.read_bytes(), folder / "fuzzed.depotplan", 0
    expected = open_project(VERSION_1)
    for _ in range(rounds):
        data, at, length = bytearray(good), rng.randrange(len(good)), rng.choice([1, 1, 2, 8, 200])
        data[at : at + length] = rng.choice([rng.randbytes(length), bytes(length), b"\xff" * length, b""])
        path.write_bytes(data[:at] if rng.random() < 0.1 else data)
        try:
            network = open_project(path)
        except InputError:
            refused += 1
        else:
            assert_same_network(network, expected)
    return refused


def fuzz_index(folder, seed, rounds):
    """Any value anywhere in the index gives a message, or a network that can be solved and saved."""
    rng, refused = random.Random(seed), 0
    strange = [None, True, -1, 0, 3, 1.5, 10**400, math.nan, "", "inf", "\ud800", "\0", "towns/demand", [], [[]], {}]

    def spoil(index):
        holder, key = index, rng.choice(list(index))
        while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.9:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if rng.random() < 0.2:
            del holder[key]
        else:
            holder[key] = rng.choice(strange)

    for _ in range(rounds):
        try:
            network = open_project(altered(folder, spoil))
            save_project(network, folder / "again.depotplan")
            for scenario in (None, *network.scenarios):
                solve(network, scenario)
        except InputError:
            refused += 1
    return refused


@pytest.mark.parametrize("fuzz", [fuzz_bytes, fuzz_index])
def test_fuzzing_gives_a_network_or_a_message(tmp_path, fuzz):
    assert 150 < fuzz(tmp_path, seed=1, rounds=300) < 300
