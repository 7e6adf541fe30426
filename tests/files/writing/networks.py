"""Networks to write, and the test of whether one came back unchanged."""

from dataclasses import astuple, fields, replace

import numpy as np
from numpy.testing import assert_equal

from depotplan.geography.lanes import lanes_of, unpriced_rows
from depotplan.geography.pairs import pair_keys
from depotplan.model.columns import Status
from depotplan.model.names import Names
from depotplan.model.network import Chart, Facilities, LaneRows, Network, Roads, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings

AWKWARD_NAMES = [
    "=1+1",
    "@home",
    "<b>Cork</b> & Co",
    "+44",
    "-",
    "Dún Laoghaire",
    "01234",
    "O'Brien's \"Yard\"",
    "東京 🚚",
]


def small_network(depots=("Alder", "Birch"), towns=("Corrib", "Derg", "Erne"), supply=20.0, **more):
    """Depot d reaches town t over 10 + 7d + 3t km, and town t needs 4 + t/2."""
    depot, town = np.divmod(np.arange(len(depots) * len(towns)), len(towns))
    return Network(
        Facilities.of(depots, capacity=supply),
        Towns.of(towns, demand=4 + np.arange(len(towns)) / 2),
        LaneRows.of(depot, len(depots) + town, distance=10.0 + 7 * depot + 3 * town),
        settings=Settings(0.1, currency="€", distance_unit="km", quantity_unit="t"),
        **more,
    )


def full_network():
    """Something in every column, a grid, roads, two lanes for one pair, and a name that a hub shares with a town."""
    depots = Facilities.of(
        ["Alder", "Birch", "Cedar"],
        capacity=[60.5, np.inf, 40],
        minimum=[5, 0, 0],
        handling_cost=[0.1, 0.25, 0],
        fixed_cost=[100, 0, 70],
        status=[Status.REQUIRED, Status.OPEN, Status.CANDIDATE],
        site=["", "Erne", ""],
        latitude=[53.1, np.nan, 52.5],
        longitude=[-8.2, np.nan, -7.5],
    )
    hubs = Facilities.of(["Derg"], capacity=30, handling_cost=0.5, fixed_cost=12, site=["Cross"])
    towns = Towns.of(
        ["Corrib", "Derg", "Erne", "Dún Chaoin"],
        demand=[20, 15.25, 25, 10],
        shortage_cost=[np.nan, np.nan, np.nan, 3],
        latitude=[53.4, 52.9, 54.2, 52.1],
        longitude=[-9.2, -8.3, -7.6, -10.4],
        current_depot=["Alder", "Alder", "Birch", "Birch"],
    )
    km = np.array([[10, 20.5, np.nan, 90], [40, 30, 5, 95], [np.inf, 25, 60, 70]])
    rows = LaneRows.of(
        [0, 0, 0, 3, 1],
        [4, 4, 3, 5, 4],
        cost=[1.5, np.nan, 0.75, 0.25, np.inf],
        minimum=[0, 0, 2, 0, 0],
        capacity=[8, np.inf, np.inf, 12, np.inf],
    )
    edits = (
        Edit("set lane capacity", "Alder", "Corrib", np.inf, 1),
        Edit("scale demand", value=1.15),
        Edit("move", "Birch", "Corrib"),
    )
    network = Network(
        depots,
        towns,
        rows,
        hubs,
        Settings(0.2, 120, 1.25, 0.08, "€", "km", "t"),
        (Chart("distance", depots.names, towns.names, km),),
        Roads(Names(["Cross", "Corrib", "Erne"]), np.array([0, 0]), np.array([1, 2]), np.array([12.5, 31])),
        (Scenario("Growth", edits), Scenario("Cedar too", (Edit("open", "Cedar"),))),
    )
    return network


def random_network(seed):
    """Lanes from a random mix of grids, roads, coordinates and rows."""
    rng = np.random.default_rng(seed)
    depots = [f"Depot {at}" for at in range(rng.integers(2, 5))]
    towns = [f"Town {at}" for at in range(rng.choice([3, 6, 15]))]

    def figures(*shape, blank=0.0):
        return np.where(rng.random(shape) < blank, np.nan, np.round(rng.uniform(1, 99, shape), rng.integers(3)))

    def located(count):
        return {"latitude": 52 + figures(count) / 50, "longitude": -9 + figures(count) / 50} if on_map else {}

    on_map, charts, roads = rng.random() < 0.6, [], None
    listed = Names(depots[: len(depots) - rng.integers(2) * on_map * (len(depots) > 2)])
    for holds in ("distance", "cost"):
        if rng.random() < 0.4:
            charts.append(Chart(holds, listed, Names(towns), figures(len(listed), len(towns), blank=0.15)))
    if rng.random() < 0.3:
        junctions = Names(rng.permutation([*listed, *towns]).tolist())
        ends = np.arange(len(junctions))
        roads = Roads(junctions, ends[:-1], ends[1:], figures(len(ends) - 1))
    count = rng.integers(5) if charts or roads or on_map else 12
    rows = LaneRows.of(
        np.resize(rng.permutation(len(depots)), count),
        len(depots) + rng.integers(len(towns), size=count),
        distance=figures(count, blank=0.7),
        cost=figures(count, blank=0.7 if count < 12 else 0),
        capacity=np.nan_to_num(figures(count, blank=0.3), nan=np.inf),
    )
    network = Network(
        Facilities.of(depots, capacity=10 * figures(len(depots)), **located(len(depots))),
        Towns.of(towns, demand=figures(len(towns)), **located(len(towns))),
        rows,
        settings=Settings(0.5),
        charts=tuple(charts),
        roads=roads,
    )
    return replace(network, lane_rows=rows.taken(~np.isin(np.arange(count), unpriced_rows(network))))


def assert_same_network(actual, expected):
    """The order of the lanes counts only among those of one pair."""
    assert_equal(_contents(actual), _contents(expected))


def _contents(network):
    def columns(rows):
        return {each.name: getattr(rows, each.name) for each in fields(rows)}

    roads, lanes = network.roads, lanes_of(network)
    return {
        "places": [columns(rows) for rows in (network.depots, network.hubs, network.towns)],
        "lanes": columns(lanes.taken(np.argsort(pair_keys(lanes, network.place_count), kind="stable"))),
        "settings": columns(network.settings),
        "charts": [columns(chart) for chart in sorted(network.charts, key=lambda chart: chart.holds)],
        "roads": roads and [[roads.junctions[at] for at in (*roads.start, *roads.end)], roads.distance],
        "scenarios": [astuple(scenario) for scenario in network.scenarios],
    }
