"""A workbook kept as plain dictionaries, which edits retype and SciPy solves. It shares no code with the package."""

import copy
import math
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import linprog
from scipy.sparse.csgraph import shortest_path

from depotplan.model.columns import Status
from depotplan.model.names import Names
from depotplan.model.network import Chart, Facilities, LaneRows, Network, Roads, Towns
from depotplan.model.scenario import Edit
from depotplan.model.settings import Settings

SOURCES = ("roads", "chart", "coordinates")
DETOUR = 1.25


@dataclass
class Workbook:
    """`prices` are by pair and by the sites of its ends. `limits`, `closed` and `only_from` go by the places."""

    source: str
    points: dict
    distance: dict
    facilities: dict
    towns: dict
    rate: float
    maximum_distance: float
    roads: list = field(default_factory=list)
    prices: dict = field(default_factory=dict)
    limits: dict = field(default_factory=dict)
    closed: set = field(default_factory=set)
    only_from: dict = field(default_factory=dict)
    let_in: set = field(default_factory=set)

    def named(self, kind):
        return [name for name, each in self.facilities.items() if each["kind"] == kind]

    def site(self, place):
        return self.facilities[place]["site"] if place in self.facilities else place

    def pairs(self):
        return [(start, end) for start in self.facilities for end in (*self.named("hub"), *self.towns) if start != end]

    def price_key(self, start, end):
        return start, end, self.site(start), self.site(end)


def facility(kind, site, capacity=math.inf, minimum=0, handling_cost=0, fixed_cost=0):
    figures = {"capacity": capacity, "minimum": minimum, "handling_cost": handling_cost, "fixed_cost": fixed_cost}
    return {"kind": kind, "site": site, "status": "open", **figures}


def random_workbook(seed, depots=3, towns=5):
    rng = np.random.default_rng(seed)
    source = SOURCES[seed % len(SOURCES)]
    names = [f"Town {number}" for number in range(towns)]
    sites = names if source == "coordinates" else [*names, "Cross", "Fork"]
    points = {site: (52 + rng.random() / 2, -8 + rng.random() / 2) for site in sites}
    roads = [(site, sites[rng.integers(at)], float(rng.integers(5, 30))) for at, site in enumerate(sites) if at]
    book = Workbook(source, points, _distances(source, points, roads, rng), {}, {}, 0.3, math.inf, roads)
    book.maximum_distance = rng.choice([60, math.inf])
    for name in names:
        book.towns[name] = {"demand": float(rng.integers(0, 12)), "shortage_cost": rng.choice([math.nan, math.nan, 25])}
    for number in range(depots):
        figures = float(rng.integers(10, 40)), 0, float(rng.integers(3)), float(rng.integers(30))
        book.facilities[f"Depot {number}"] = facility("depot", str(rng.choice(sites)), *figures)
    for number in range(rng.integers(3)):
        book.facilities[f"Hub {number}"] = facility("hub", str(rng.choice(sites)), rng.choice([9, math.inf]), 0, 0.5)
    pairs = book.pairs()
    for at in rng.choice(len(pairs), 3, replace=False):
        book.limits[pairs[at]] = {"minimum": float(rng.random() < 0.2), "capacity": float(rng.integers(1, 9))}
        # With coordinates alone, a priced row would make the Lanes sheet the whole list of lanes.
        if source != "coordinates" and rng.random() < 0.5:
            book.prices[book.price_key(*pairs[at])] = {"cost": float(rng.integers(5))}
    return book


def _distances(source, points, roads, rng):
    sites = list(points)
    if source == "coordinates":
        return {(start, end): DETOUR * _km(points[start], points[end]) for start in sites for end in sites}
    lengths = np.zeros((len(sites), len(sites)))
    for start, end, length in roads:
        lengths[sites.index(start), sites.index(end)] = length
    table = shortest_path(lengths, directed=False)
    if source == "chart":
        table += rng.integers(4, size=table.shape)
    return {(start, end): table[a, b] for a, start in enumerate(sites) for b, end in enumerate(sites)}


def _km(one, other):
    def vector(point):
        north, east = np.radians(point)
        return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    return 2 * 6371.0088 * math.asin(np.linalg.norm(vector(one) - vector(other)) / 2)


def as_network(book):
    """For a workbook that has had no edits."""

    def table(kind):
        rows = [book.facilities[name] for name in book.named(kind)]
        columns = ("site", "capacity", "minimum", "handling_cost", "fixed_cost")
        given = {column: [row[column] for row in rows] for column in columns}
        return Facilities.of(book.named(kind), status=[Status(row["status"]) for row in rows], **given)

    columns = {column: [town[column] for town in book.towns.values()] for column in ("demand", "shortage_cost")}
    sites = Names(book.points)
    parts = {}
    if book.source == "coordinates":
        columns["latitude"], columns["longitude"] = zip(*book.points.values(), strict=True)
    elif book.source == "chart":
        values = np.array([[book.distance[start, end] for end in sites] for start in sites])
        parts["charts"] = (Chart("distance", sites, sites, values, between_places=True),)
    else:
        starts, ends, lengths = zip(*book.roads, strict=True)
        parts["roads"] = Roads(sites, sites.find_all(starts), sites.find_all(ends), np.array(lengths))
    places = [*book.named("depot"), *book.named("hub"), *book.towns]
    rows = LaneRows.of(
        [places.index(start) for start, _ in book.limits],
        [places.index(end) for _, end in book.limits],
        cost=[book.prices.get(book.price_key(*pair), {}).get("cost", math.nan) for pair in book.limits],
        **{limit: [each[limit] for each in book.limits.values()] for limit in ("minimum", "capacity")},
    )
    settings = Settings(book.rate, book.maximum_distance, DETOUR)
    return Network(table("depot"), Towns.of(list(book.towns), **columns), rows, table("hub"), settings, **parts)


def random_edit(book, rng):
    def pick(choices):
        return list(choices)[rng.integers(len(choices))]

    place = pick(book.facilities)
    town = pick(list(book.towns)[:3])
    site = pick(list(book.points)[::2])
    # Few pairs, so that edits often meet on one lane.
    pair = pick([each for each in book.pairs() if each[1] in (town, "Hub 0")][-3:])
    figure = float(rng.integers(9))
    return pick(
        [
            Edit("close", place),
            Edit("open", place),
            *[Edit("move", place, site), Edit("move", pair[0], site)] * 2,
            Edit("add depot", f"New {len(book.facilities)}", site, 3 * figure),
            Edit("set supply", place, value=5 * figure),
            Edit("set minimum", place, value=figure / 4),
            Edit("set handling cost", place, value=figure),
            Edit("set fixed cost", place, value=figure),
            Edit("set demand", town, value=figure),
            Edit("scale demand", pick(["", town]), value=figure / 5),
            Edit("set shortage cost", town, value=pick([None, 3 * figure])),
            *[Edit("serve from", town, pair[0]), Edit("close lane", *pair)] * 2,
            *(Edit(f"set lane {each}", *pair, figure) for each in ("cost", "distance", "capacity")),
            Edit("set lane minimum", *pair, figure / 8),
            Edit("set rate", value=figure / 10),
            Edit("set maximum distance", value=25 + 5 * figure),
        ]
    )


def retyped(book, edits):
    book = copy.deepcopy(book)
    for edit in edits:
        _retype(book, edit.action, edit.place, edit.to, edit.value)
    return book


def _retype(book, action, place, to, value):
    figure = action.removeprefix("set ").removeprefix("lane ").replace(" ", "_")
    if action in ("open", "close"):
        book.facilities[place]["status"] = "open" if action == "open" else "closed"
    elif action == "move":
        book.facilities[place]["site"] = to
    elif action == "add depot":
        book.facilities[place] = facility("depot", to, value)
    elif action in ("set rate", "set maximum distance"):
        setattr(book, figure, value)
    elif action == "scale demand":
        for town in [place] if place else book.towns:
            book.towns[town]["demand"] *= value
    elif action == "serve from":
        book.only_from[place] = to
        book.closed.discard((to, place))
        book.let_in = {pair for pair in book.let_in if pair[1] != place}
    elif action == "close lane":
        book.closed.add((place, to))
    elif action.startswith("set lane"):
        is_price = figure in ("cost", "distance")
        figures = (
            book.prices.setdefault(book.price_key(place, to), {})
            if is_price
            else book.limits.setdefault((place, to), {})
        )
        figures[figure] = value
        if is_price or value > 0:
            book.closed.discard((place, to))
        if figure == "capacity":
            book.let_in.add((place, to))
    elif place in book.towns:
        book.towns[place][figure] = math.nan if value is None else value
    else:
        book.facilities[place]["capacity" if figure == "supply" else figure] = value


def cheapest_total(book):
    """Infinity where there is no complete plan."""
    is_open = {name: each["status"] in ("open", "required") for name, each in book.facilities.items()}
    # Each variable is (cost, least, most, its coefficient in each balance).
    variables = []
    for start, end in book.pairs():
        price = book.prices.get(book.price_key(start, end), {})
        distance = price.get("distance", book.distance[book.site(start), book.site(end)])
        too_far = end in book.towns and distance > book.maximum_distance
        if too_far or (start, end) in book.closed or not is_open[start] or not is_open.get(end, True):
            continue
        limits = book.limits.get((start, end), {})
        allowed = book.only_from.get(end, start) == start or (start, end) in book.let_in
        most = limits.get("capacity", math.inf) if allowed else 0
        balances = {(start, "out"): -1, (end, "in"): 1}
        variables.append((price.get("cost", distance * book.rate), limits.get("minimum", 0), most, balances))
    for name, each in book.facilities.items():
        if is_open[name]:
            balances = {(name, "out"): 1} | ({(name, "in"): -1} if each["kind"] == "hub" else {})
            variables.append((each["handling_cost"], each["minimum"], each["capacity"], balances))
    for name, town in book.towns.items():
        may_go_short = not math.isnan(town["shortage_cost"])
        cost = town["shortage_cost"] if may_go_short else 0
        variables.append((cost, 0, town["demand"] if may_go_short else 0, {(name, "in"): 1}))
    if any(least > most for _, least, most, _ in variables):
        return math.inf
    rows = sorted({row for *_, balances in variables for row in balances})
    matrix = [[balances.get(row, 0) for *_, balances in variables] for row in rows]
    needs = [book.towns[name]["demand"] if name in book.towns else 0 for name, _ in rows]
    result = linprog([each[0] for each in variables], A_eq=matrix, b_eq=needs, bounds=[each[1:3] for each in variables])
    fixed = sum(each["fixed_cost"] for name, each in book.facilities.items() if is_open[name])
    return result.fun + fixed if result.status == 0 else math.inf
