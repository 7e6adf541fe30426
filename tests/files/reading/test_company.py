"""Products, periods, order lines, stock and rates, as companies keep them."""

import math

import pytest

from depotplan import as_dict, solve
from tests.files.reading.sheets import network_of, read, said
from tests.planning.companies import EACH, random_company, reference_optimum

COSTS = "# Costs\n|Bath|Derby\nLeeds|8|6\nYork|9|12\n"
DEPOTS = "# Depots\nDepot|Supply\nLeeds|100\nYork|100\n"
MONTHLY_DEPOTS = "# Depots\nDepot|Capacity per month\nLeeds|10\nYork|100\n"
ORDERS = (
    "# Orders\nOrder no|Date|Customer|Town|Product|Quantity|Shipped from\n"
    "1001|2026-01-05|Acme|Bath|Salt|4|York\n"
    "1002|2026-01-20|Bolt|Derby|Sand|10|York\n"
    "1003|2026-02-03|Acme|Bath|Sand|6|Leeds\n"
    "1004|2026-02-09|Cole|Derby|Salt|3|York\n"
)


def total(text, **choices):
    return solve(network_of(text, **choices)).total_cost


def sheets_of(company):
    """The company as the standard sheets, written with none of the package's code."""
    kinds = ["Depot"] * company.depots + ["Hub"] * (len(company.facilities) - company.depots) + ["Town"] * company.towns
    places = [f"{kind} {number}" for number, kind in enumerate(kinds)]
    first_town = len(company.facilities)

    def cell(row, key):
        value = row.get(key, math.nan)
        if key in ("product", "period"):
            return "" if value == EACH or math.isnan(value) else f"{key.title()} {value + 1}"
        if key in ("origin", "destination", "depot", "place"):
            return places[value]
        if key == "town":
            return places[first_town + value]
        if key == "supply" and math.isinf(value):
            return "unlimited"
        return str(value) if isinstance(value, str) else float(value) if math.isfinite(value) else ""

    def table(rows, headings):
        return [list(headings), *([cell(row, key) for key in headings.values()] for row in rows)]

    facilities = [each | {"place": at, "supply": each["capacity"]} for at, each in enumerate(company.facilities)]
    details = {"Minimum": "minimum", "Handling cost": "handling_cost", "Fixed cost": "fixed_cost"}
    details |= {"Storage": "storage", "Status": "status"}
    scope = {"Product": "product", "Period": "period"}
    lanes = {"From": "origin", "To": "destination", "Product": "product", "Distance": "distance", "Cost": "cost"}
    lanes |= {"Minimum": "minimum", "Capacity": "capacity", "Load size": "load_size"}
    supply = {"Depot": "depot", **scope, "Supply": "supply", "Unit cost": "unit_cost", "Capacity use": "capacity_use"}
    stock = {"Place": "place", "Product": "product", "Opening stock": "opening", "Closing stock": "closing"}
    rates = {"Leg": "leg", "Up to": "up_to", "Cost": "cost", "Cost per unit distance": "cost_per_distance"}
    sizes = [{"product": at, "size": size} for at, size in enumerate(company.sizes)]
    sheets = {
        "Depots": table(facilities[: company.depots], {"Depot": "place", "Supply": "supply", **details}),
        "Hubs": table(facilities[company.depots :], {"Hub": "place", "Capacity": "capacity", **details}),
        "Towns": [["Town"], *([name] for name in places[first_town:])],
        "Products": table(sizes, {"Product": "product", "Size": "size"}),
        "Demand": table(
            company.demand, {"Town": "town", **scope, "Demand": "demand", "Shortage cost": "shortage_cost"}
        ),
        "Supply": table(company.supply, supply),
        "Stock": table(company.stock, stock | {"Holding cost": "holding_cost"}),
        "Lanes": table(company.lanes + company.own_lanes, lanes),
        "Rates": table(company.rates, rates | {"Load size": "load_size"}),
    }
    return {name: rows for name, rows in sheets.items() if len(rows) > 1}


@pytest.mark.parametrize("seed", range(40))
def test_the_standard_sheets_give_the_total_of_a_separate_solver(seed):
    company = random_company(seed)
    plan = solve(network_of(sheets_of(company)))
    reference = reference_optimum(company)
    if reference is None or reference[0] > 1e-7:
        assert plan.status == "infeasible"
    else:
        assert plan.total_cost == pytest.approx(reference[1], rel=1e-6)


@pytest.mark.parametrize(
    "tables",
    [
        "# Demand\nTown|Product|Demand\nBath|Salt|4\nBath|Sand|6\nDerby|Salt|3\n"
        "# Supply\nDepot|Product|Supply\nLeeds|Sand|50\nYork|Salt|50",
        "# Customers\ncustomer_id|sku|qty\nBath|Salt|4\nBath|Sand|6\nDerby|Salt|3\n"
        "# Plants\nplant_id|sku|capacity\nLeeds|Sand|50\nYork|Salt|50",
        "# Towns\nTown|Salt|Sand\nBath|4|6\nDerby|3|\n# Depots\nDepot|Salt|Sand\nLeeds|0|50\nYork|50|0",
        "# Supply\nProduct|Leeds|York\nSalt|0|50\nSand|50|0\n# Demand\nProduct|Bath|Derby\nSalt|4|3\nSand|6|0",
        "# Supply\nDepot|Product|Supply\nLeeds|Sand|50\nYork|Salt|50\n# Demand\nTown|Salt|Sand\nBath|4|6\nDerby|3|0",
        "# Depots\nDepot|Supply\n|Salt|Sand\nLeeds|0|50\nYork|50|0\n"
        "# Towns\nTown|Demand\n|Salt|Sand\nBath|4|6\nDerby|3|0",
        "\nPlant|Product|Capacity\nLeeds|Sand|50\nYork|Salt|50\n\n"
        "Customer|Product|Demand\nBath|Salt|4\nBath|Sand|6\nDerby|Salt|3",
    ],
    ids=[
        "long tables",
        "a database's",
        "a column for each",
        "places across",
        "mixed",
        "two rows of headings",
        "one sheet",
    ],
)
def test_salt_is_not_sent_for_sand(tables):
    assert total(COSTS + tables) == 4 * 9 + 6 * 8 + 3 * 12


def test_months_across_are_planned_each_within_a_monthly_limit():
    text = COSTS + MONTHLY_DEPOTS + "# Towns\nTown|Feb|Jan\nBath|5|0\nDerby|8|12"
    network = network_of(text)
    assert list(network.periods) == ["Jan", "Feb"]
    assert solve(network).total_cost == (10 * 6 + 2 * 12) + (8 * 6 + 2 * 8 + 3 * 9)


def test_it_asks_whether_a_limit_is_for_each_month_or_for_all():
    text = COSTS + "# Depots\nDepot|Capacity\nLeeds|10\nYork|100\n# Towns\nTown|Jan|Feb\nBath|0|0\nDerby|8|8"
    assert '--periods "each"' in said(read(text), "error")
    assert total(text, periods="each") == 16 * 6
    assert total(text, periods="total") == 10 * 6 + 6 * 12


def test_order_lines_are_added_up_and_give_todays_cost():
    reading = read(COSTS + DEPOTS + ORDERS)
    plan = solve(reading.network)
    assert "from 2026-01-05 to 2026-02-09" in said(reading, "note")
    assert plan.total_cost == 10 * 8 + 13 * 6
    assert as_dict(plan)["today"]["total_cost"] == 4 * 9 + 10 * 12 + 6 * 8 + 3 * 12


@pytest.mark.parametrize(
    ("way", "periods"), [("month", ["Jan 2026", "Feb 2026"]), ("week", [f"2026-W0{week}" for week in range(2, 8)])]
)
def test_dates_are_grouped(way, periods):
    assert list(network_of(COSTS + DEPOTS + ORDERS, periods=way).periods) == periods


def test_a_cost_for_a_truck_is_shared_among_its_load():
    lanes = "# Lanes\nFrom|To|Cost per truck|Truck capacity\nLeeds|Bath|200|20\nYork|Bath|240|30\n"
    assert total(lanes + DEPOTS + "# Towns\nTown|Demand\nBath|60") == 60 * 8


def test_costs_for_a_truck_are_divided_by_what_it_holds():
    text = COSTS.replace("# Costs", "# Cost per truck") + DEPOTS + "# Towns\nTown|Demand\nBath|60\nDerby|0\n"
    assert "Divide the costs" in said(read(text), "error")
    assert total(text + "# Fleet\nTruck capacity|20") == 60 * 8 / 20


def test_a_tariff_in_other_words_prices_the_distances():
    tariff = "# Tariff\nFrom km|To km|Cost per tonne\n0|7|3\n7|20|5\n"
    text = COSTS.replace("# Costs", "# Distances") + DEPOTS + tariff + "# Towns\nTown|Demand\nBath|60\nDerby|10"
    assert total(text) == 60 * 5 + 10 * 3
    assert not said(read(text), "warning")


@pytest.mark.parametrize(
    "depots",
    [
        MONTHLY_DEPOTS + "# Inventory\nWarehouse|Initial inventory|Carrying cost per unit\nLeeds|0|1\n",
        "# Depots\nDepot|Holding cost|Capacity per month\nLeeds|1|10\nYork|1|100\n",
    ],
)
def test_stock_in_other_words_is_built_for_the_peak(depots):
    assert total(COSTS + depots + "# Demand\nTown|Month|Demand\nDerby|Jan|5\nDerby|Feb|15") == 20 * 6 + 5


def test_production_costs_may_have_a_list_of_their_own():
    supply = "# Capacity\nPlant|Product|Capacity\nLeeds|Sand|50\nYork|Salt|50\n"
    demand = "# Demand\nTown|Product|Demand\nBath|Salt|4\nBath|Sand|6\n"
    costs = "# Production cost\nPlant|Sand|Salt\nLeeds|2|\nYork|7|1"
    assert total(COSTS + supply + demand + costs) == 4 * (9 + 1) + 6 * (8 + 2)
    assert "York has a supply that has no cost" in said(read(COSTS + supply + demand + costs[:-1]), "error")


def test_a_bad_figure_in_a_table_of_months_is_named_by_its_own_cell():
    assert "Towns!C2" in said(read(COSTS + MONTHLY_DEPOTS + "# Towns\nTown|Jan|Feb\nBath|5|six\nDerby|8|12"), "error")


def test_a_grid_for_each_product_prices_that_product():
    grids = "# Salt costs\n|Bath|Derby\nLeeds|1|2\nYork|5|5\n# Sand costs\n|Bath|Derby\nLeeds|9|9\nYork|3|4\n"
    demand = "# Demand\nTown|Product|Demand\nBath|Salt|1\nDerby|Salt|10\nBath|Sand|100\nDerby|Sand|0"
    assert total(grids + DEPOTS + demand) == 1 + 20 + 300


def test_what_is_not_modelled_is_named():
    demand = "# Demand\nTown|Product|Demand|Lead time (days)\nBath|Salt|4|2\nBath|Sand|6|3"
    assert "Lead times are not modelled" in said(read(COSTS + DEPOTS + demand), "warning")


def test_a_bad_quantity_is_refused_by_its_cell():
    assert "Orders!F3" in said(read(COSTS + DEPOTS + ORDERS.replace("|10|", "|ten|")), "error")


def test_marked_columns_are_read_in_any_language():
    text = COSTS + DEPOTS + "# Tarve\nKaupunki|Tuote|Määrä\nBath|Salt|4\nBath|Sand|6\nDerby|Salt|3"
    ranges = {"to names": "Tarve!A2:A4", "product": "Tarve!B2:B4", "demand": "Tarve!C2:C4"}
    assert list(network_of(text, ranges=ranges).products.names) == ["Salt", "Sand"]


def test_a_scenario_can_be_for_one_product():
    demand = "# Demand\nTown|Product|Demand\nBath|Salt|4\nBath|Sand|6\n"
    scenarios = "# Scenarios\nScenario|Action|Place|Value|Product\nMore salt|scale demand||2|Salt"
    assert solve(network_of(COSTS + DEPOTS + demand + scenarios), "More salt").total_cost == (8 + 6) * 8


def test_the_towns_of_order_lines_are_looked_up_by_their_region():
    orders = "# Orders\nDate|City|State|Quantity\n2026-01-05|Springfield|IL|4\n2026-01-06|Springfield|MA|6\n"
    network = network_of("# Depots\nDepot|Supply\nChicago|99\n" + orders, country="United States")
    assert [round(longitude) for longitude in network.towns.longitude] == [-90, -73]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("# Depots\nDepot|Supply|Fixed cost\nLeeds|99|5", "bare distances"),
        (DEPOTS + "# Settings\nCurrency|EUR", "not EUR"),
    ],
)
def test_distances_with_no_rate_are_not_passed_off_as_money(more, words):
    plan = solve(network_of(COSTS.replace("Costs", "Distances") + "# Towns\nTown|Demand\nBath|6\nDerby|1\n" + more))
    assert any(words in message.text and message.level == "warning" for message in plan.messages)


def test_a_warning_names_a_lane_once_however_many_products_it_carries():
    depots = "# Depots\nDepot|Supply|Fixed cost\nLeeds|99|5\nYork|99|5\n"
    plan = solve(network_of(COSTS.replace("Costs", "Distances") + depots + ORDERS))
    assert any("is given for Leeds → Bath and Leeds → Derby, and no" in each.text for each in plan.messages)
