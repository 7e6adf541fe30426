"""The samples with products and periods. The towns are real, and every other figure is invented."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from depotplan.files.writing import look
from depotplan.files.writing.xlsx.book import Workbook
from depotplan.files.writing.xlsx.sheet import Layout
from depotplan.model.company import DemandRows, Products, Rates, StockRows, SupplyRows
from depotplan.model.names import Names
from depotplan.model.network import Facilities, Network, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings
from sample_data.geography import irish_roads, irish_towns

_MONTHS = Names(
    f"{month} {year}"
    for year, months in ((2026, "Jul Aug Sep Oct Nov Dec"), (2027, "Jan Feb Mar Apr May Jun"))
    for month in months.split()
)
# From July, as a multiple of an ordinary month.
_SEASONS = {
    "Dairy nuts": (0.8, 0.8, 0.8, 0.8, 0.7, 0.6, 1.0, 1.8, 2.0, 1.4, 0.9, 0.8),
    "Beef ration": (0.4, 0.4, 0.6, 0.9, 1.3, 1.5, 1.6, 1.6, 1.4, 0.9, 0.5, 0.4),
    "Sheep feed": (0.2, 0.2, 0.3, 0.4, 0.5, 0.8, 1.6, 2.8, 3.0, 1.4, 0.4, 0.2),
}
_EXCEL_DAY_ZERO = date(1899, 12, 30)


def feed_merchant() -> Network:
    places = irish_towns(40)
    random = np.random.default_rng(1)
    town, product, period = np.indices((len(places.names), len(_SEASONS), len(_MONTHS))).reshape(3, -1)
    mix = random.uniform(0.6, 1.4, (len(places.names), len(_SEASONS))) * [6, 4, 2]
    season = np.array(list(_SEASONS.values()))
    demand = np.rint(places.population[town] ** 0.25 * mix[town, product] * season[product, period])
    network = Network(
        Facilities.of(
            ["Cork mill", "Portlaoise mill", "Sligo mill"],
            site=["Cork", "Portlaoise", "Sligo"],
            capacity=[2900, 4800, 1600],
            storage=[3500, 5000, 2000],
        ),
        Towns.of(places.names, latitude=places.latitude, longitude=places.longitude),
        roads=irish_roads(irish_towns(200)),
        settings=Settings(currency="€", distance_unit="km", quantity_unit="t"),
        products=Products.of(list(_SEASONS), size=[1, 1, 1.25]),
        periods=_MONTHS,
        supply=SupplyRows.of(
            depot=[0, 0, 1, 1, 1, 2, 2, 2],
            product=[0, 1, 0, 1, 2, 0, 1, 2],
            supply=[2400, 1500, 3500, 2500, 1500, 0, 1200, 1200],
            unit_cost=[21, 19, 22, 18, 25, 23, 20, 23],
        ),
        stock=StockRows.of(place=[0, 1, 2], holding_cost=[2.5, 3, 2]),
        rates=Rates.of(leg=["", ""], up_to=[60, np.inf], cost=[40, 90], cost_per_distance=[1.6, 2], load_size=[16, 25]),
    )
    scenarios = (
        Scenario("Late spring", Edit("scale demand", value=1.3, period="Apr 2027")),
        Scenario("More sheep", Edit("scale demand", value=1.2, product="Sheep feed")),
        Scenario("Dairy nuts at Sligo", Edit("set supply", "Sligo mill", value=800, product="Dairy nuts")),
        Scenario("Cork shut in December", Edit("set supply", "Cork mill", value=0, period="Dec 2026")),
    )
    rows = DemandRows.of(town=town, product=product, period=period, demand=demand)
    return replace(network.with_demand(rows), scenarios=scenarios)


def write_orders(book: Workbook) -> None:
    """Order lines as a sales system exports them, with the sheets that a planner would add."""
    places = irish_towns(60)
    random = np.random.default_rng(2)
    depots = ["Cork", "Dublin", "Galway", "Athlone"]
    sites = places.names.find_all(depots)
    # Each town has a usual depot, which is not always the nearest.
    distance = places.straight_lines()[sites]
    usual = np.argmin(distance * random.uniform(0.55, 1.45, distance.shape), axis=0)
    weight = places.population**0.45
    products = ["Cement", "Sand", "Blocks", "Lime", "Plaster", "Paving"]
    trades = ["Hardware", "Builders", "Co-op"]
    lines: list[list[object]] = []
    sent = np.zeros(len(depots))
    for order, day in enumerate(np.sort(random.integers(0, 365, 1500)).tolist(), 10_001):
        town = random.choice(len(weight), p=weight / weight.sum())
        depot = usual[town] if random.random() < 0.9 else np.argsort(distance[:, town])[1]
        when = date(2025, 1, 1) + timedelta(day)
        heading = [(when - _EXCEL_DAY_ZERO).days, f"SO-{order}", f"{places.names[town]} {random.choice(trades)}"]
        for product in random.choice(products, random.integers(1, 4), replace=False).tolist():
            quantity = int(random.integers(1, 13))
            sent[depot] += quantity
            lines.append([*heading, places.names[town], product, quantity, f"{depots[depot]} depot"])
    _write(book, "Orders", ["Date", "Order no", "Customer", "Town", "Product", "Quantity", "Shipped from"], lines)
    supply = 500 * np.ceil(1.1 * sent / 500)
    rows = [
        [f"{name} depot", supply[at], places.latitude[sites[at]], places.longitude[sites[at]]]
        for at, name in enumerate(depots)
    ]
    _write(book, "Depots", ["Depot", "Supply", "Latitude", "Longitude"], rows)
    towns = zip(places.names, places.latitude, places.longitude, strict=True)
    _write(book, "Towns", ["Town", "Latitude", "Longitude"], [list(town) for town in towns])
    by_road = np.maximum(np.rint(1.25 * distance), 5)
    grid = [[name, *by_road[:, town].tolist()] for town, name in enumerate(places.names)]
    _write(book, "Distances", ["To \\ From", *(f"{name} depot" for name in depots)], grid)
    settings: list[list[object]] = [
        ["Cost per unit distance", 0.14],
        ["Currency", "€"],
        ["Distance unit", "km"],
        ["Quantity unit", "pallets"],
    ]
    _write(book, "Settings", ["Setting", "Value"], settings)


def _write(book: Workbook, name: str, headings: list[str], rows: list[list[object]]) -> None:
    is_text = [isinstance(value, str) for value in rows[0]]
    widths = [max(12, look.text_width([str(row[at]) for row in rows]) + 1) for at in range(len(headings))]
    styles = [look.NAME if each else look.FIGURE for each in is_text]
    if "Date" in headings:
        styles[headings.index("Date")] = replace(look.FIGURE, number_format="yyyy-mm-dd")
    with book.sheet(name, Layout(widths, frozen_rows=1)) as sheet:
        look.heading_row(sheet, headings, is_text)
        for row in rows:
            sheet.row(list(zip(row, styles, strict=True)))
