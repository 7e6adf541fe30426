"""A plan as tables and as a list of headline figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import Kind
from depotplan.model.network import Network
from depotplan.model.settings import Settings
from depotplan.model.wording import number
from depotplan.results.cost_to_serve import cost_to_serve
from depotplan.results.costing import CostPart, PaidOn, charges, charges_on, parts_of
from depotplan.results.deliveries import Deliveries
from depotplan.results.measures import band_limits, measures, share_by_band
from depotplan.results.plan import Plan, PlanStatus, share_of_capacity
from depotplan.results.rounding import tidy_all
from depotplan.results.table import Table, TableColumn, text_column
from depotplan.results.todays_flow import has_today
from depotplan.results.volumes import has_sizes, volume_unit

STATUS_WORDS = {
    PlanStatus.OPTIMAL: "Optimal",
    PlanStatus.STOPPED: "Best found",
    PlanStatus.INFEASIBLE: "No complete plan",
    PlanStatus.UNBOUNDED: "No cheapest plan",
}
TOTAL_COST = "Total cost"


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
    settings, costs, measured = plan.network.settings, plan.costs, measures(plan)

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


def shipments_table(plan: Plan) -> Table:
    network = plan.network
    settings = network.settings
    rows = plan.shipments.taken(np.lexsort((plan.shipments.destination, plan.shipments.origin)))
    passed_on = not network.is_town(rows.destination).all() or network.is_town(rows.origin).any()
    twice = "Goods that are passed on count on each lane that they take." if passed_on else ""
    columns = [
        text_column("From", network.place_names, rows.origin),
        text_column("To", network.place_names, rows.destination),
        *scope_columns(network, rows.product, rows.period),
        figures_column(settings, "Quantity", Kind.QUANTITY, rows.quantity, summed=True, note=twice),
    ]
    if not np.isnan(rows.truck_size).all():
        note = "Rounded up. A part load is charged in proportion."
        columns.append(figures_column(settings, "Loads", Kind.NUMBER, rows.loads, summed=True, note=note))
    if not np.isnan(rows.distance).all():
        columns.append(figures_column(settings, "Distance", Kind.DISTANCE, rows.distance, estimated=rows.estimated))
    cost = tidy_all(rows.volume * rows.freight)
    columns.append(figures_column(settings, "Unit cost", Kind.UNIT_COST, tidy_all(rows.unit_cost)))
    columns.append(figures_column(settings, "Cost", Kind.MONEY, cost, summed=True, note="Transport only."))
    return Table("Shipments", tuple(columns), lanes=rows.lane)


def facilities_table(plan: Plan) -> Table:
    """Depots, then hubs."""
    network = plan.network
    facilities = network.facilities
    settings = network.settings
    places = np.arange(len(facilities))
    supplier = Deliveries.of(plan).main_supplier()
    towns_served = network.sum_by_facility(supplier[supplier >= 0], np.ones((supplier >= 0).sum()))
    capacity = np.where(facilities.in_use, network.limit_by_period("capacity").sum(axis=0), np.nan)
    # Goods pass through a depot and then a hub, so adding the two would count them twice.
    one_tier = not len(network.hubs)
    columns = [text_column("Depot" if one_tier else "Depot or hub", facilities.names)]
    if not one_tier:
        columns.append(text_column("Kind", ("depot", "hub"), network.is_hub(places).astype(int)))
    if facilities.stands_at != facilities.names:
        columns.append(text_column("Site", facilities.stands_at))
    if not facilities.in_use.all():
        columns.append(text_column("Status", [str(status) for status in facilities.status]))
    in_all = "Of all the periods together." if network.period_count > 1 else ""
    columns += [
        volume_column(network, "Capacity", capacity, summed=one_tier, note=in_all),
        volume_column(network, "Shipped", plan.shipped, summed=one_tier),
        volume_column(network, "Unused", plan.unused, summed=one_tier, note=in_all),
        figures_column(settings, "Capacity used", Kind.SHARE, share_of_capacity(plan)),
    ]
    note = "The towns that get most of their goods from here."
    columns.append(figures_column(settings, "Towns", Kind.NUMBER, towns_served, summed=True, note=note))
    paid_by = {
        PaidOn.CARRIED: plan.shipments.origin,
        PaidOn.SUPPLIED: plan.supplies.place,
        PaidOn.HELD: plan.stock.place,
    }
    for part, charged in charges(plan).items():
        if part.paid_on in paid_by:
            charged = network.sum_by_facility(paid_by[part.paid_on], charged)
        if part.name == "transport" or (part.paid_on is not PaidOn.SHORT and charged.any()):
            columns.append(figures_column(settings, part.title, Kind.MONEY, tidy_all(charged), summed=True))
    note = "What one more unit of capacity would save."
    columns.append(figures_column(settings, "Marginal value", Kind.UNIT_COST, plan.marginal_value, note=note))
    return Table("Depots", tuple(columns), places=places)


def towns_table(plan: Plan) -> Table:
    network = plan.network
    towns, settings, serving = network.towns, network.settings, cost_to_serve(plan)
    per_unit = np.divide(serving, plan.delivered, out=np.full(len(towns), np.nan), where=plan.delivered > 0)
    note = "Transport and handling on the way to this town."
    columns = (
        text_column("Town", towns.names),
        Deliveries.of(plan).column("Served from"),
        figures_column(settings, "Demand", Kind.QUANTITY, towns.demand, summed=True),
        figures_column(settings, "Delivered", Kind.QUANTITY, plan.delivered, summed=True),
        figures_column(settings, "Short", Kind.QUANTITY, plan.short, summed=True),
        figures_column(settings, "Cost to serve", Kind.MONEY, tidy_all(serving), summed=True, note=note),
        figures_column(settings, "Average cost", Kind.UNIT_COST, tidy_all(per_unit), note="Cost to serve ÷ delivered."),
        figures_column(
            settings, "Marginal cost", Kind.UNIT_COST, plan.marginal_cost,
            note="What one more unit would add to the total. Blank where it cannot be had.",
        ),
    )  # fmt: skip
    return Table("Towns", columns, places=network.town_places())


def shortfalls_table(plan: Plan) -> Table:
    network = plan.network
    settings = network.settings
    rows = np.flatnonzero(plan.unmet)
    needs = network.needs.taken(rows)
    short = plan.unmet[rows]
    must_be_served = np.isnan(needs.shortage_cost)
    paid = np.where(must_be_served, np.nan, charges_on(PaidOn.SHORT, plan)[rows])
    columns = (
        text_column("Town", network.towns.names, needs.town),
        *scope_columns(network, needs.product, needs.period),
        figures_column(settings, "Demand", Kind.QUANTITY, needs.quantity, summed=True),
        figures_column(settings, "Delivered", Kind.QUANTITY, tidy_all(needs.quantity - short, short), summed=True),
        figures_column(settings, "Short", Kind.QUANTITY, short, summed=True),
        figures_column(settings, "Shortage cost", Kind.MONEY, tidy_all(paid), summed=True),
        text_column("Reason", ("Left short at its shortage cost", "Cannot be served"), must_be_served.astype(int)),
    )
    return Table("Shortfalls", columns, places=network.town_places(needs.town))


def marginal_table(plan: Plan) -> Table:
    """The depots and hubs in use, and then the towns."""
    network, settings = plan.network, plan.network.settings
    facilities = np.flatnonzero(network.facilities.in_use)
    places = np.concatenate([facilities, network.town_places()])
    kinds = network.is_hub(places) + 2 * network.is_town(places)
    saves, costs = np.full((2, len(places)), np.nan)
    saves[: len(facilities)], costs[len(facilities) :] = plan.marginal_value[facilities], plan.marginal_cost
    note = "The change in the total cost once the whole plan has adjusted. It may not hold for many units."
    columns = (
        text_column("Place", network.place_names, places),
        text_column("Kind", ("depot", "hub", "town"), kinds),
        figures_column(settings, "One more unit of capacity saves", Kind.UNIT_COST, saves, note=note),
        figures_column(
            settings, "One more unit of demand costs", Kind.UNIT_COST, costs, note=f"{note} Blank: it cannot be had."
        ),
    )
    return Table("Marginal values", columns, places=places)


def flow_grid_table(plan: Plan, most_cells: int = 25_000_000) -> Table | None:
    """Receivers down the side and senders along the top. None where the grid would have more than `most_cells`."""
    names = plan.network.place_names
    senders, sender = np.unique(plan.shipments.origin, return_inverse=True)
    receivers, receiver = np.unique(plan.shipments.destination, return_inverse=True)
    if len(senders) * len(receivers) > most_cells:
        return None
    grid = np.zeros((len(senders), len(receivers)))
    np.add.at(grid, (sender, receiver), plan.shipments.volume)
    totals = tidy_all(grid.sum(axis=0))
    grid[grid == 0] = np.nan
    columns = (
        text_column("To", names, receivers),
        *(
            TableColumn(names[place], Kind.QUANTITY, line, summed=True)
            for place, line in zip(senders, grid, strict=True)
        ),
        volume_column(plan.network, "Total", totals, summed=True),
    )
    return Table("Flow grid", columns, places=receivers)
