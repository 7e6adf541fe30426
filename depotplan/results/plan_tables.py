"""A plan as tables and as a list of headline figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import EACH, Kind
from depotplan.model.network import Network
from depotplan.model.settings import Settings
from depotplan.model.wording import listed, number
from depotplan.results.cost_to_serve import cost_of_needs
from depotplan.results.costing import CostPart, PaidOn, charges, parts_of
from depotplan.results.deliveries import Deliveries
from depotplan.results.measures import band_limits, measures, share_by_band
from depotplan.results.plan import Plan, PlanStatus, capacity_used, share_of_capacity
from depotplan.results.rounding import tidy_all
from depotplan.results.scope import WHOLE, Scope
from depotplan.results.table import Table, TableColumn, text_column
from depotplan.results.todays_flow import has_today
from depotplan.results.volumes import has_sizes, own_units_note, volume_unit

STATUS_WORDS = {
    PlanStatus.OPTIMAL: "Optimal",
    PlanStatus.STOPPED: "Best found",
    PlanStatus.INFEASIBLE: "No complete plan",
    PlanStatus.UNBOUNDED: "No cheapest plan",
}
TOTAL_COST = "Total cost"
NOT_EXACT = "with the limits that are shared here, they would not be exact."
_DIFFERS = "Given only where it is the same for all the town's products and periods that are shown."
_NO_MARGINAL = "Blank where there is no exact figure, as when products compete for a limit, or no more can be had."


@dataclass(frozen=True)
class Figure:
    """`unit` is given for every figure that has one, so that a spreadsheet can show it beside the number."""

    title: str
    value: float
    kind: Kind
    unit: str = ""
    estimated: bool = False
    is_cost_part: bool = False

    def text(self, settings: Settings) -> str:
        if self.kind is Kind.NUMBER and not math.isnan(self.value):
            written = f"{number(self.value, 0 if abs(self.value) >= 1000 else 2)} {self.unit}".rstrip()
        else:
            written = settings.figure(self.value, self.kind)
        return f"{written} (estimated)" if self.estimated and written else written


def figures_column(settings: Settings, title: str, kind: Kind, values: Floats, **more: Any) -> TableColumn:
    return TableColumn(title, kind, values, unit=settings.unit(kind), **more)


def volume_column(network: Network, title: str, values: Floats, **more: Any) -> TableColumn:
    return TableColumn(title, Kind.QUANTITY, values, unit=volume_unit(network), **more)


def uniqueness(plan: Plan) -> str:
    """A sentence on whether other plans cost the same. Empty where there is no plan."""
    if plan.unique is None:
        return ""
    if plan.unique:
        return "No other plan from these sites costs as little."
    baseline = plan.network.baseline
    if plan.network is not baseline:
        return "Other plans cost exactly the same. This one changes the baseline's plan the least."
    if has_today(baseline):
        return "Other plans cost exactly the same. This one changes today's allocation the least."
    return "Other plans cost exactly the same, so some of these shipments could be swapped at no cost."


def summary_figures(plan: Plan, bands: Floats | None = None, parts: Sequence[CostPart] = ()) -> list[Figure]:
    """The same figures for every plan, NaN where it has none.

    Plans that are compared share `bands`, the limits of the distance bands, and the `parts` of the cost.
    """
    settings = plan.network.settings
    costs = plan.costs
    measured = measures(plan)

    def figure(title: str, value: float, kind: Kind, unit: str = "", *, by_distance: bool = False) -> Figure:
        return Figure(
            title, value if costs else math.nan, kind, unit or settings.unit(kind), by_distance and measured.estimated
        )

    limits = band_limits(measured.longest_haul) if bands is None else bands
    shares = share_by_band(plan, limits) if not math.isnan(measured.longest_haul) else np.full(len(limits), np.nan)
    carried = "Size" if has_sizes(plan.network) else settings.quantity_unit
    carried_unit = "·".join(filter(None, (carried, settings.distance_unit)))
    paid = [figure(part.title, getattr(costs, part.name, 0), Kind.MONEY) for part in parts or parts_of(plan.network)]
    return [
        figure(TOTAL_COST, costs.total if costs else math.nan, Kind.MONEY),
        *(replace(each, is_cost_part=True) for each in paid),
        figure("Demand", measured.demand, Kind.QUANTITY),
        figure("Delivered", measured.delivered, Kind.QUANTITY),
        figure("Demand met", measured.share_delivered, Kind.SHARE),
        figure("Average haul", measured.average_haul, Kind.DISTANCE, by_distance=True),
        figure("Longest haul", measured.longest_haul, Kind.DISTANCE, by_distance=True),
        figure("Quantity × distance", measured.quantity_distance, Kind.NUMBER, carried_unit, by_distance=True),
        figure("CO2", measured.co2, Kind.NUMBER, "kg", by_distance=True),
        *(
            figure(
                f"Demand at {number(low, 6)}–{settings.figure(high, Kind.DISTANCE)}",
                share,
                Kind.SHARE,
                by_distance=True,
            )
            for low, high, share in zip([0.0, *limits], limits, shares, strict=False)
        ),
    ]


def scope_columns(network: Network, product: Ints, period: Ints) -> list[TableColumn]:
    """Whichever of Product and Period the network has."""
    named = (("Product", network.products.names, product), ("Period", network.periods, period))
    return [text_column(title, names, positions) for title, names, positions in named if names]


def shipments_table(plan: Plan, scope: Scope = WHOLE) -> Table:
    network = plan.network
    settings = network.settings
    rows = scope.part_of(plan).shipments
    rows = rows.taken(np.lexsort((rows.product, rows.destination, rows.period, rows.origin)))
    passed_on = not network.is_town(rows.destination).all() or network.is_town(rows.origin).any()
    twice = "Goods that are passed on count on each lane that they take." if passed_on else ""
    counting = f"{own_units_note(network)} {twice}".strip()
    columns = [
        text_column("From", network.place_names, rows.origin),
        text_column("To", network.place_names, rows.destination),
        *scope_columns(network, rows.product, rows.period),
        figures_column(settings, "Quantity", Kind.QUANTITY, rows.quantity, summed=True, note=counting),
    ]
    if not np.isnan(rows.truck_size).all():
        note = "Rounded up. A part load is charged in proportion."
        may_share = len(network.products) > 1
        if may_share:
            note += " Products that go the same way can share a truck, so these are not added up."
        columns.append(figures_column(settings, "Loads", Kind.NUMBER, rows.loads, summed=not may_share, note=note))
    if not np.isnan(rows.distance).all():
        columns.append(figures_column(settings, "Distance", Kind.DISTANCE, rows.distance, estimated=rows.estimated))
    cost = tidy_all(rows.volume * rows.freight)
    columns.append(figures_column(settings, "Unit cost", Kind.UNIT_COST, tidy_all(rows.unit_cost)))
    columns.append(figures_column(settings, "Cost", Kind.MONEY, cost, summed=True, note="Transport only."))
    return Table("Shipments", tuple(columns), lanes=rows.lane)


def facilities_table(plan: Plan, scope: Scope = WHOLE) -> Table:
    """Depots, then hubs. A figure that has no exact share in the scope is left out, and `about` says why."""
    network = plan.network
    facilities = network.facilities
    settings = network.settings
    part = scope.part_of(plan)
    places = np.arange(len(facilities))
    supplier = Deliveries.of(part).main_supplier()
    towns_served = network.sum_by_facility(supplier[supplier >= 0], np.ones((supplier >= 0).sum()))
    # Goods pass through a depot and then a hub, so adding the two would count them twice.
    one_tier = not len(network.hubs)
    columns = [text_column("Depot" if one_tier else "Depot or hub", facilities.names)]
    if not one_tier:
        columns.append(text_column("Kind", ("depot", "hub"), network.is_hub(places).astype(int)))
    if facilities.stands_at != facilities.names:
        columns.append(text_column("Site", facilities.stands_at))
    if not facilities.in_use.all():
        columns.append(text_column("Status", [str(status) for status in facilities.status]))
    shipped = volume_column(network, "Shipped", part.shipped, summed=one_tier)
    if scope.product == EACH:
        capacity, *use = _capacity_columns(plan, scope.period, summed=one_tier)
        columns += [capacity, shipped, *use]
    else:
        columns.append(shipped)
    note = "The towns that get most of their goods from here."
    columns.append(figures_column(settings, "Towns", Kind.NUMBER, towns_served, summed=True, note=note))
    paid_by = {
        PaidOn.CARRIED: part.shipments.origin,
        PaidOn.SUPPLIED: part.supplies.place,
        PaidOn.HELD: part.stock.place,
    }
    left_out = (PaidOn.SHORT,) if scope == WHOLE else (PaidOn.SHORT, PaidOn.OPEN)
    for cost, charged in charges(part).items():
        if cost.paid_on in paid_by:
            charged = network.sum_by_facility(paid_by[cost.paid_on], charged)
        if cost.name == "transport" or (cost.paid_on not in left_out and charged.any()):
            columns.append(figures_column(settings, cost.title, Kind.MONEY, tidy_all(charged), summed=True))
    if scope != WHOLE:
        about = "Fixed costs and marginal values are given only for the whole plan."
        if scope.product != EACH:
            about += " Capacity is shared by all products, so it is not shown for one."
        return Table("Depots", tuple(columns), places=places, about=about)
    note = "What one more unit of capacity would save." + ("" if network.is_simple else f" {_NO_MARGINAL}")
    columns.append(_per_volume(network, "Marginal value", plan.marginal_value, note))
    is_unknown = not network.is_simple and np.isnan(plan.marginal_value).all()
    about = f"Marginal values are left out: {NOT_EXACT}" if is_unknown else ""
    return Table("Depots", tuple(columns), places=places, about=about)


def _per_volume(network: Network, title: str, values: Floats, note: str) -> TableColumn:
    column = figures_column(network.settings, title, Kind.UNIT_COST, values, note=note)
    return replace(column, unit=f"{network.settings.currency}/Size") if column.unit and has_sizes(network) else column


def _capacity_columns(plan: Plan, period: int, *, summed: bool) -> list[TableColumn]:
    """Capacity, what is unused and the share that is used, in one period or in all."""
    network = plan.network
    in_use = network.facilities.in_use
    periods = slice(None) if period == EACH else slice(period, period + 1)
    capacity = np.where(in_use, network.limit_by_period("capacity")[periods].sum(axis=0), np.nan)
    used = capacity_used(plan)[periods].sum(axis=0)
    unused = np.where(in_use, tidy_all(capacity - used, used), 0.0)
    notes = ["Of all the periods together."] if period == EACH and network.period_count > 1 else []
    if len(network.stock):
        notes.append("A depot's capacity limits what it newly takes in, so with stock it may ship more.")
    note = " ".join(notes)
    return [
        volume_column(network, "Capacity", capacity, summed=summed, note=note),
        volume_column(network, "Unused", unused, summed=summed, note=note),
        figures_column(network.settings, "Capacity used", Kind.SHARE, share_of_capacity(plan, periods)),
    ]


def serving_note(network: Network) -> str:
    parts = [part.title.lower() for part in parts_of(network) if part.paid_on not in (PaidOn.OPEN, PaidOn.SHORT)]
    stock = " Opening stock comes at no cost." if len(network.stock) else ""
    return f"{listed(parts, len(parts)).capitalize()} of what is delivered.{stock}"


def towns_table(plan: Plan, scope: Scope = WHOLE) -> Table:
    network = plan.network
    settings = network.settings
    needs = network.needs
    count = len(network.towns)
    part = scope.part_of(plan)
    covered = scope.covers(needs)
    serving = np.bincount(needs.town, cost_of_needs(plan) * covered, count).astype(float)
    per_unit = np.divide(serving, part.delivered, out=np.full(count, np.nan), where=part.delivered > 0)
    marginal = plan.marginal_cost
    if scope != WHOLE:
        marginal = _where_all_agree(needs.town[covered], plan.marginal_cost_of_need[covered], count)
    blank = "Blank where it cannot be had." if network.is_simple else f"{_DIFFERS} {_NO_MARGINAL}"
    units = own_units_note(network)
    columns = (
        text_column("Town", network.towns.names),
        Deliveries.of(part).column("Served from"),
        figures_column(settings, "Demand", Kind.QUANTITY, part.demand, summed=True, note=units),
        figures_column(settings, "Delivered", Kind.QUANTITY, part.delivered, summed=True, note=units),
        figures_column(settings, "Short", Kind.QUANTITY, part.short, summed=True, note=units),
        figures_column(
            settings, "Cost to serve", Kind.MONEY, tidy_all(serving), summed=True, note=serving_note(network)
        ),
        figures_column(settings, "Average cost", Kind.UNIT_COST, tidy_all(per_unit), note="Cost to serve ÷ delivered."),
        figures_column(
            settings,
            "Marginal cost",
            Kind.UNIT_COST,
            marginal,
            note=f"What one more unit would add to the total. {blank}",
        ),
    )
    table = Table("Towns", columns, places=network.town_places())
    return table if scope == WHOLE else table.taken(np.unique(needs.town[covered]))


def _where_all_agree(group: Ints, values: Floats, count: int) -> Floats:
    """For each group the value that all its rows have, or NaN."""
    agreed = np.full(count, np.nan)
    agreed[group] = values
    agreed[group[agreed[group] != values]] = np.nan
    return agreed


def shortfalls_table(plan: Plan) -> Table:
    network = plan.network
    settings = network.settings
    rows = np.flatnonzero(plan.unmet)
    needs = network.needs.taken(rows)
    short = plan.unmet[rows]
    must_be_served = np.isnan(needs.shortage_cost)
    paid = {
        f"{part.title} cost": tidy_all(np.where(must_be_served, np.nan, charged[rows]))
        for part, charged in charges(plan).items()
        if part.paid_on is PaidOn.SHORT
    }
    columns = (
        text_column("Town", network.towns.names, needs.town),
        *scope_columns(network, needs.product, needs.period),
        figures_column(settings, "Demand", Kind.QUANTITY, needs.quantity, summed=True),
        figures_column(settings, "Delivered", Kind.QUANTITY, tidy_all(needs.quantity - short, short), summed=True),
        figures_column(settings, "Short", Kind.QUANTITY, short, summed=True),
        *(figures_column(settings, title, Kind.MONEY, values, summed=True) for title, values in paid.items()),
        text_column("Reason", ("Left short at its shortage cost", "Cannot be served"), must_be_served.astype(int)),
    )
    return Table("Shortfalls", columns, places=network.town_places(needs.town))


def marginal_table(plan: Plan) -> Table:
    """The depots and hubs in use, and then what each town needs of each product in each period."""
    network = plan.network
    settings = network.settings
    needs = network.needs
    facilities = np.flatnonzero(network.facilities.in_use)
    places = np.concatenate([facilities, network.town_places(needs.town)])
    kinds = network.is_hub(places) + 2 * network.is_town(places)
    saves = np.concatenate([plan.marginal_value[facilities], np.full(len(needs), np.nan)])
    costs = np.concatenate([np.full(len(facilities), np.nan), plan.marginal_cost_of_need])
    scopes = [
        text_column(each.title, ("", *each.labels), np.concatenate([np.zeros(len(facilities), int), each.values + 1]))
        for each in scope_columns(network, needs.product, needs.period)
    ]
    note = "The change in the total cost once the whole plan has adjusted. It may not hold for many units."
    blank = "Blank: it cannot be had." if network.is_simple else _NO_MARGINAL
    columns = (
        text_column("Place", network.place_names, places),
        text_column("Kind", ("depot", "hub", "town"), kinds),
        *scopes,
        _per_volume(network, "One more unit of capacity saves", saves, note),
        figures_column(settings, "One more unit of demand costs", Kind.UNIT_COST, costs, note=f"{note} {blank}"),
    )
    return Table("Marginal values", columns, places=places)


def flow_grid_table(plan: Plan, most_cells: int = 25_000_000, scope: Scope = WHOLE) -> Table | None:
    """Receivers down the side and senders along the top. None where the grid would have more than `most_cells`.

    One product is counted in its own units, and several in Size.
    """
    rows = scope.part_of(plan).shipments
    is_all = scope.product == EACH
    unit = volume_unit(plan.network) if is_all else plan.network.settings.quantity_unit
    names = plan.network.place_names
    senders, sender = np.unique(rows.origin, return_inverse=True)
    receivers, receiver = np.unique(rows.destination, return_inverse=True)
    if len(senders) * len(receivers) > most_cells:
        return None
    grid = np.zeros((len(senders), len(receivers)))
    np.add.at(grid, (sender, receiver), rows.volume if is_all else rows.quantity)
    totals = tidy_all(grid.sum(axis=0))
    grid[grid == 0] = np.nan
    columns = (
        text_column("To", names, receivers),
        *(
            TableColumn(names[place], Kind.QUANTITY, line, summed=True)
            for place, line in zip(senders, grid, strict=True)
        ),
        TableColumn("Total", Kind.QUANTITY, totals, unit=unit, summed=True),
    )
    return Table("Flow grid", columns, places=receivers)
