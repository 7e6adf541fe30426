"""Edits to demand and supply that are given by product and period. `EACH` stands for all of them."""

from dataclasses import replace
from itertools import product as combinations

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.columns import EACH
from depotplan.model.company import DemandRows, PeriodLimit, SupplyRows
from depotplan.model.network import Network


def demand_rows_of(network: Network, town: int, product: int, period: int) -> Ints:
    rows = network.demand
    return np.flatnonzero(_among(rows.town, town) & _among(rows.product, product) & _among(rows.period, period))


def with_demand_scaled(network: Network, rows: Ints, factor: float) -> Network:
    return network.with_demand(network.demand.with_values(rows, demand=network.demand.demand[rows] * factor))


def with_demand_set(network: Network, town: int, product: int, period: int, quantity: float) -> Network:
    """For each product and period that is meant. One row takes it all, and any repeats of that row are emptied."""
    rows = network.demand
    meant = demand_rows_of(network, town, product, period)
    first_row: dict[tuple[int, int], int] = {}
    for row in meant.tolist():
        first_row.setdefault((rows.product.item(row), rows.period.item(row)), row)
    products = _each(product, len(network.products))
    if product == EACH and len(meant):
        # "All" means the products that the town takes, not every one in the catalogue.
        products = np.unique(rows.product[demand_rows_of(network, town, EACH, EACH)]).tolist()
    missing = [cell for cell in combinations(products, _each(period, len(network.periods))) if cell not in first_row]
    rows = rows.with_values(meant, demand=0).with_values(np.array(list(first_row.values()), np.int64), demand=quantity)
    if missing:
        new_products, new_periods = np.array(missing).T
        rows = rows.joined(DemandRows.of(town=town, product=new_products, period=new_periods, demand=quantity))
    return network.with_demand(rows)


def with_supply_set(network: Network, depot: int, product: int, period: int, quantity: float) -> Network:
    """Each product and period that is meant gets one row of its own, at the cost that it had."""
    rows = network.supply
    if not len(rows):
        rows = SupplyRows.of(depot=np.arange(len(network.depots)), supply=np.inf)
    products = _each(product, len(network.products))
    for each_product, each_period in combinations(products, _each(period, len(network.periods))):
        applying = supply_rows_for(rows, depot, each_product, each_period)
        if product == EACH and not len(applying):
            continue
        cheapest = applying[np.argsort(rows.unit_cost[applying], kind="stable")[:1]]
        like = rows.taken(cheapest) if len(applying) else SupplyRows.of(depot=[depot])
        new = like.with_values(0, product=each_product, period=each_period, supply=quantity)
        is_replaced = (rows.depot == depot) & (rows.product == each_product) & (rows.period == each_period)
        rows = rows.taken(~is_replaced).joined(new)
    return replace(network, supply=rows)


def supply_rows_for(rows: SupplyRows, depot: int, product: int, period: int) -> Ints:
    applies = (rows.depot == depot) & np.isin(rows.product, (product, EACH)) & np.isin(rows.period, (period, EACH))
    rank = supply_precedence(rows)
    return np.flatnonzero(applies & (rank == rank[applies].max(initial=0)))


def supply_precedence(rows: SupplyRows) -> Ints:
    """Of the rows that could apply, those with the highest do: a product counts for more than a period."""
    return 2 * (rows.product != EACH) + (rows.period != EACH)


def with_facility_limit(network: Network, place: int, period: int, field: str, value: float) -> Network:
    """A limit for every period overrides the earlier ones for single periods."""
    name = network.facilities.names[place]
    if period != EACH:
        return replace(network, period_limits=(*network.period_limits, PeriodLimit(name, period, field, value)))
    others = tuple(each for each in network.period_limits if (each.facility, each.field) != (name, field))
    return replace(network.with_facility(place, **{field: value}), period_limits=others)


def with_supply_for_new_depot(network: Network, product: int) -> Network:
    """The last depot gets any product that others supply, or the one that is named, at their average unit cost."""
    rows = network.supply
    depot = len(network.depots) - 1
    if not len(rows) and product == EACH:
        return network
    if not len(rows):
        rows = SupplyRows.of(depot=np.arange(depot), supply=np.inf)
    products = np.unique(rows.product) if product == EACH else np.array([product])
    costs = [rows.unit_cost[np.isin(rows.product, (each, EACH))] for each in products]
    average = [float(each.mean()) if len(each) else 0.0 for each in costs]
    new = SupplyRows.of(depot=depot, product=products, supply=np.inf, unit_cost=average)
    return replace(network, supply=rows.joined(new))


def _among(positions: Ints, wanted: int) -> Flags:
    return np.full(len(positions), True) if wanted == EACH else positions == wanted


def _each(position: int, count: int) -> list[int]:
    return list(range(count)) if position == EACH and count else [position]
