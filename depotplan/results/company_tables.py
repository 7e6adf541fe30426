"""The tables that a plan has only with products, periods, supplies or stock."""

from dataclasses import replace

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.model.columns import EACH, Kind
from depotplan.model.needs import Needs, sum_by
from depotplan.model.network import Network
from depotplan.results.cost_to_serve import cost_of_needs
from depotplan.results.costing import PaidOn, charges_on
from depotplan.results.flow import Amounts, Flow
from depotplan.results.plan_tables import figures_column, scope_columns, serving_note
from depotplan.results.rounding import tidy_all
from depotplan.results.scope import Scope
from depotplan.results.table import Table, TableColumn, text_column
from depotplan.results.volumes import has_sizes, own_units_note, volume_unit

PRODUCTS = "Products"
PERIODS = "Periods"
SUPPLIES = "Supplies"
STOCK = "Stock"
NEW_SUPPLY = "New supply"
STOCK_AT_END = "Stock at end"


def names_of_tables(network: Network) -> list[str]:
    """Those that this network has something to put in."""
    has = {
        PRODUCTS: len(network.products) > 1,
        PERIODS: len(network.periods) > 1,
        SUPPLIES: len(network.supply) > 0 or len(network.stock) > 0,
        STOCK: len(network.stock) > 0,
    }
    return [name for name in has if has[name]]


def company_table(name: str, flow: Flow, scope: Scope) -> Table:
    makers = {PRODUCTS: _products, PERIODS: _periods, SUPPLIES: _supplies, STOCK: _stock}
    return makers[name](flow, scope)


def _products(flow: Flow, scope: Scope) -> Table:
    network = flow.network
    settings = network.settings
    needs = network.needs

    def by_product(title: str, kind: Kind, of_needs: Floats, note: str) -> TableColumn:
        sums = sum_by(needs.product, of_needs * scope.covers(needs), len(network.products))
        return figures_column(settings, title, kind, tidy_all(sums), summed=True, note=note)

    units = own_units_note(network)
    delivered = by_product("Delivered", Kind.QUANTITY, needs.quantity - flow.unmet, units)
    cost = by_product("Cost to serve", Kind.MONEY, cost_of_needs(flow), serving_note(network))
    average = np.divide(
        cost.values, delivered.values, out=np.full(len(network.products), np.nan), where=delivered.values > 0
    )
    size = TableColumn("Size", Kind.NUMBER, network.sizes, note="The capacity and freight that one unit takes.")
    columns = (
        text_column("Product", network.products.names),
        *([size] if has_sizes(network) else []),
        by_product("Demand", Kind.QUANTITY, needs.quantity, units),
        delivered,
        by_product("Short", Kind.QUANTITY, flow.unmet, units),
        cost,
        figures_column(settings, "Average cost", Kind.UNIT_COST, tidy_all(average), note="Cost to serve ÷ delivered."),
    )
    table = Table(PRODUCTS, columns, about="What each product's demand costs to serve.")
    return table if scope.product == EACH else table.taken(np.array([scope.product]))


def _periods(flow: Flow, scope: Scope) -> Table:
    """Every period, whichever one is in scope. One product is counted in its own units, and several in Size."""
    network = flow.network
    needs = network.needs
    is_all = scope.product == EACH
    weight = network.sizes if is_all else np.arange(len(network.sizes)) == scope.product
    unit = volume_unit(network) if is_all else network.settings.quantity_unit

    def by_period(title: str, rows: Needs | Amounts, quantity: Floats) -> TableColumn:
        sums = sum_by(rows.period, quantity * weight[rows.product], network.period_count)
        return TableColumn(title, Kind.QUANTITY, tidy_all(sums), unit=unit, summed=True)

    columns = [
        text_column("Period", network.periods),
        by_period("Demand", needs, needs.quantity),
        by_period("Delivered", needs, needs.quantity - flow.unmet),
        by_period("Short", needs, flow.unmet),
        by_period(NEW_SUPPLY, flow.supplies, flow.supplies.quantity),
    ]
    if len(network.stock):
        columns.append(replace(by_period(STOCK_AT_END, flow.stock, flow.stock.quantity), summed=False))
    return Table(PERIODS, tuple(columns), about="Demand, new supply and stock in each period.")


def _supplies(flow: Flow, scope: Scope) -> Table:
    paid = charges_on(PaidOn.SUPPLIED, flow)
    table = _amounts(flow.network, flow.supplies, scope, ("Depot", NEW_SUPPLY, "Supply cost"), paid, summed=True)
    return replace(table, name=SUPPLIES, about="What each depot newly makes or buys.")


def _stock(flow: Flow, scope: Scope) -> Table:
    paid = charges_on(PaidOn.HELD, flow)
    # Goods that wait for several periods are in the stock of each.
    summed = scope.period != EACH
    table = _amounts(flow.network, flow.stock, scope, ("Place", STOCK_AT_END, "Holding cost"), paid, summed=summed)
    return replace(table, name=STOCK, about="What each place holds at the end of each period.")


def _amounts(
    network: Network, amounts: Amounts, scope: Scope, titles: tuple[str, str, str], paid: Floats, *, summed: bool
) -> Table:
    settings = network.settings
    place_title, quantity_title, cost_title = titles
    order = np.lexsort((amounts.product, amounts.period, amounts.place))
    order = order[(scope.covers(amounts) & (amounts.quantity > 0))[order]]
    rows = amounts.taken(order)
    note = own_units_note(network)
    columns = (
        text_column(place_title, network.place_names, rows.place),
        *scope_columns(network, rows.product, rows.period),
        figures_column(settings, quantity_title, Kind.QUANTITY, rows.quantity, summed=summed, note=note),
        figures_column(settings, cost_title, Kind.MONEY, tidy_all(paid[order]), summed=True),
    )
    return Table("", columns, places=rows.place)
