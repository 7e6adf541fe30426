"""Random companies with products, periods, stock and rates, and their cheapest totals by a separate LP in SciPy."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product as combinations

import numpy as np
from scipy.optimize import linprog

from depotplan.model.columns import Status
from depotplan.model.company import DemandRows, ProductLanes, Products, Rates, StockRows, SupplyRows
from depotplan.model.names import Names
from depotplan.model.network import Facilities, LaneRows, Network, Towns

NAN, INF, EACH = math.nan, math.inf, -1


@dataclass
class Company:
    """Each table is a list of rows. Places are numbered depots, hubs, towns."""

    sizes: list
    periods: int
    depots: int
    towns: int
    facilities: list = field(default_factory=list)
    lanes: list = field(default_factory=list)
    own_lanes: list = field(default_factory=list)
    demand: list = field(default_factory=list)
    supply: list = field(default_factory=list)
    stock: list = field(default_factory=list)
    rates: list = field(default_factory=list)


def random_company(seed, towns=4):
    rng = np.random.default_rng(seed)

    def whole(low, high):
        return int(rng.integers(low, high))

    def maybe(share, low, high, blank):
        return float(whole(low, high)) if rng.random() < share else blank

    products, periods, depots, hubs = whole(1, 5), whole(1, 4), whole(1, 4), whole(0, 3)
    company = Company([float(rng.choice([1, 1, 0.4, 2.5])) for _ in range(products)], periods, depots, towns)
    load = 4 * towns * products
    for place in range(depots + hubs):
        company.facilities.append(
            {
                "capacity": maybe(0.7, load // 3 + 1, 2 * load, INF),
                "minimum": maybe(0.15, 1, 5, 0),
                "handling_cost": maybe(0.5, 0, 3, 0),
                "fixed_cost": maybe(0.5, 0, 20, 0),
                "storage": maybe(0.6, 4, 25, INF),
                "status": Status.CLOSED if place and rng.random() < 0.1 else Status.OPEN,
            }
        )
    first_town = depots + hubs
    for origin, destination in combinations(range(first_town + (seed % 7 == 0)), range(depots, first_town + towns)):
        if origin == destination or rng.random() < 0.15:
            continue
        ends = {"origin": origin, "destination": destination}
        length = whole(1, 12) + 12 * (origin < depots and destination >= first_town and hubs > 0)
        limits = {"minimum": maybe(0.02, 1, 3, 0), "capacity": maybe(0.2, 3, 15, INF)}
        price = {"distance": length, "cost": maybe(0.2, 1, 15, NAN), "load_size": maybe(0.1, 2, 4, NAN)}
        has_own = seed % 3 == 0 and rng.random() < 0.3
        if has_own and rng.random() < 0.3:
            price = dict.fromkeys(price, NAN)
        company.lanes.append(ends | limits | price)
        if has_own:
            cost = maybe(1 if math.isnan(price["distance"]) else 0.7, 1, 15, NAN)
            limits = {"minimum": maybe(0.05, 1, 3, 0), "capacity": maybe(0.4, 2, 9, INF)}
            company.own_lanes.append(ends | limits | {"product": whole(0, products), "cost": cost})
    for town, product, period in combinations(range(towns), range(products), range(periods)):
        cell = {"town": town, "product": product, "period": period, "shortage_cost": maybe(0.2, 5, 60, NAN)}
        company.demand += [cell | {"demand": whole(0, 7)} for _ in range(whole(not town, 3))]
    if seed % 2:
        unlimited = seed % 4 == 1
        for depot, product in combinations(range(depots), [EACH, *range(products)]):
            for period in (EACH, whole(0, periods)):
                if rng.random() < (0.7 if period == EACH and product != EACH else 0.15 * (not unlimited)):
                    figures = {
                        "supply": INF if unlimited else maybe(0.8, towns, 6 * towns, INF),
                        "unit_cost": depot * company.sizes[product] if unlimited else maybe(0.5, 0, 6, 0),
                        "capacity_use": NAN if unlimited else maybe(0.15, 1, 3, NAN),
                    }
                    company.supply.append({"depot": depot, "product": product, "period": period} | figures)
    if seed % 5 < 2:
        for place, product in combinations(range(first_town), [EACH, *range(products)]):
            if rng.random() < 0.3:
                figures = {
                    "opening": maybe(0.3, 1, 4, 0),
                    "closing": maybe(0.2, 1, 3, 0),
                    "holding_cost": whole(0, 4) / 2,
                }
                company.stock.append({"place": place, "product": product} | figures)
    if seed % 11 < 3:
        for leg, up_to, load_size in (("trunk", INF, 5), ("", 8, NAN), ("", 20, 2)):
            figures = {"cost": whole(0, 9), "cost_per_distance": whole(1, 9) / 4, "load_size": load_size}
            company.rates.append({"leg": leg, "up_to": up_to} | figures)
    return company


def as_network(company):
    def columns(rows):
        return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}

    def named(noun, count):
        return [f"{noun} {number}" for number in range(count)]

    depots, hubs = company.facilities[: company.depots], company.facilities[company.depots :]
    network = Network(
        depots=Facilities.of(named("Depot", len(depots)), **columns(depots)),
        hubs=Facilities.of(named("Hub", len(hubs)), **columns(hubs)),
        towns=Towns.of(named("Town", company.towns)),
        lane_rows=LaneRows.of(**columns(company.lanes)),
        products=Products.of(named("Product", len(company.sizes)), size=company.sizes),
        periods=Names(named("Month", company.periods)),
        supply=SupplyRows.of(**columns(company.supply)),
        stock=StockRows.of(**columns(company.stock)),
        product_lanes=ProductLanes.of(**columns(company.own_lanes)),
        rates=Rates.of(**columns(company.rates)),
    )
    return network.with_demand(DemandRows.of(**columns(company.demand)))


def _freight(company, lane):
    """For one unit of Size, or None where there is no lane."""
    cost, load = lane["cost"], lane["load_size"]
    if math.isnan(cost) and not company.rates:
        cost = lane["distance"]
    elif math.isnan(cost):
        leg = "delivery" if lane["destination"] >= len(company.facilities) else "trunk"
        bands = [each for each in company.rates if each["leg"] == leg] or [
            each for each in company.rates if not each["leg"]
        ]
        band = next((each for each in bands if lane["distance"] <= each["up_to"]), None)
        if band is None:
            return None
        cost = band["cost"] + lane["distance"] * band["cost_per_distance"]
        load = load if math.isnan(band["load_size"]) else band["load_size"]
    return None if math.isnan(cost) else cost / (1 if math.isnan(load) else load)


def _most_specific(rows, **wanted):
    fitting = [row for row in rows if all(row[name] in (EACH, value) for name, value in wanted.items())]

    def rank(row):
        return [row[name] != EACH for name in wanted]

    return [row for row in fitting if rank(row) == max(map(rank, fitting))]


class Programme:
    """Variables are in each product's own units."""

    def __init__(self):
        self.costs, self.bounds, self.unserved = [], [], []
        self.rows = defaultdict(dict)
        self.limits = defaultdict(lambda: (0, 0))

    def add(self, cost, least, most, entries, unserved=0):
        for row, weight in entries.items():
            self.rows[row][len(self.costs)] = weight
        self.costs.append(cost)
        self.bounds.append((least, most))
        self.unserved.append(unserved)

    def optimum(self):
        names = list({*self.rows, *self.limits})
        matrix = np.array([[self.rows[name].get(at, 0) for at in range(len(self.costs))] for name in names])
        least, most = np.array([self.limits[name] for name in names]).T
        rows, limits = np.vstack([-matrix, matrix[most < INF]]), np.append(-least, most[most < INF])
        if any(low > high for low, high in self.bounds):
            return None
        # The presolve of SciPy 1.15 calls some feasible programmes infeasible.
        fullest = linprog(self.unserved, rows, limits, bounds=self.bounds, options={"presolve": False})
        if fullest.status:
            return None
        rows, limits = np.vstack([rows, self.unserved]), np.append(limits, fullest.fun + 1e-10)
        return fullest.fun, linprog(self.costs, rows, limits, bounds=self.bounds).fun


def reference_optimum(company):
    """(the units that must go short, the total cost), or None where there is no plan at all."""
    lp, first_town = Programme(), len(company.facilities)
    is_open = defaultdict(lambda: True, {at: each["status"] == "open" for at, each in enumerate(company.facilities)})
    sends_pay = {row["place"] for row in company.stock} | set(range(company.depots, first_town))
    for period, (product, size) in combinations(range(company.periods), enumerate(company.sizes)):
        for at, lane in enumerate(company.lanes):
            origin, destination = lane["origin"], lane["destination"]
            pair = [row for row in company.own_lanes if (row["origin"], row["destination"]) == (origin, destination)]
            freight = _freight(company, lane)
            if not (is_open[origin] and is_open[destination]):
                continue
            if freight is not None or math.isnan(lane["distance"]):
                lp.limits["lane", at, period] = lane["minimum"], lane["capacity"]
            own = next((row for row in pair if row["product"] == product), {"cost": NAN, "minimum": 0, "capacity": INF})
            if freight is None and math.isnan(own["cost"]):
                continue
            lp.limits["lane", at, period] = lp.limits.get(("lane", at, period), (0, lane["capacity"]))
            cost = freight * size if math.isnan(own["cost"]) else own["cost"]
            entries = {(origin, product, period): -1, (destination, product, period): 1, ("lane", at, period): size}
            if origin in sends_pay:
                cost += company.facilities[origin]["handling_cost"] * size
            if company.depots <= origin < first_town:
                entries["facility", origin, period] = size
            lp.add(cost, own["minimum"], own["capacity"], entries)
        for place, figures in enumerate(company.facilities):
            if not is_open[place]:
                continue
            lp.limits["facility", place, period] = figures["minimum"], figures["capacity"]
            lp.limits["store", place, period] = 0, figures["storage"]
            rows = _most_specific(
                [row for row in company.supply if row["depot"] == place], product=product, period=period
            )
            if not company.supply and place < company.depots:
                rows = [{"supply": INF, "unit_cost": 0, "capacity_use": NAN}]
            for row in rows:
                cost = row["unit_cost"] + (place not in sends_pay) * figures["handling_cost"] * size
                use = size if math.isnan(row["capacity_use"]) else row["capacity_use"]
                lp.add(cost, 0, row["supply"], {(place, product, period): 1, ("facility", place, period): use})
            for row in _most_specific([row for row in company.stock if row["place"] == place], product=product):
                entries = {(place, product, period): -1, ("store", place, period): size}
                is_last = period == company.periods - 1
                lp.add(
                    row["holding_cost"],
                    row["closing"] * is_last,
                    INF,
                    entries | {(place, product, period + 1): 1 - is_last},
                )
                if period == 0:
                    lp.add(0, row["opening"], row["opening"], {(place, product, 0): 1})
    for row in company.demand:
        node = first_town + row["town"], row["product"], row["period"]
        lp.limits[node] = (lp.limits[node][0] + row["demand"],) * 2
        must = math.isnan(row["shortage_cost"])
        lp.add(0 if must else row["shortage_cost"], 0, row["demand"], {node: 1}, unserved=int(must))
    found = lp.optimum()
    fixed = company.periods * sum(each["fixed_cost"] for at, each in enumerate(company.facilities) if is_open[at])
    return found and (found[0], found[1] + fixed)
