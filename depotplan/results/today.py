"""A plan against today's allocation, which is costed on the baseline whatever a scenario changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.model.arrays import Flags, Floats
from depotplan.model.columns import Kind
from depotplan.model.messages import Level, Message
from depotplan.model.needs import first_rows, group_numbers
from depotplan.model.network import Network
from depotplan.model.recent import Recent
from depotplan.model.wording import counted, listed, percent
from depotplan.results.cost_to_serve import cost_to_serve
from depotplan.results.costing import costs_of, parts_of
from depotplan.results.deliveries import Deliveries
from depotplan.results.flow import Flow
from depotplan.results.plan import Plan, capacity_used
from depotplan.results.plan_tables import figures_column
from depotplan.results.rounding import difference, tidy_all
from depotplan.results.table import Table, text_column
from depotplan.results.todays_flow import TodaysRows, has_today, todays_flow, todays_rows

_SLACK = 1 + 1e-12
_MOST_REASONS = 10
_STOCK_UNKNOWN = (
    "Today's allocation has no total, since the workbook does not say what stock is held today in each period."
)


@dataclass(frozen=True, eq=False)
class Today:
    """`total_cost` is None unless every town can be costed, and `saving` also unless the plan is complete.

    `table` holds the towns that change depot, and `messages` what cannot be costed and the limits that are broken.
    """

    total_cost: float | None
    saving: float | None
    table: Table
    messages: tuple[Message, ...]
    summary: str


@dataclass(frozen=True, eq=False)
class _Costed:
    """What does not depend on the plan. `cost` is for each town, and NaN where it cannot be told."""

    deliveries: Deliveries
    cost: Floats
    total: float | None
    breaks_limits: bool
    messages: tuple[Message, ...]


_recent = Recent[_Costed](lambda costed: len(costed.cost), most_size=0)


def against_today(plan: Plan) -> Today | None:
    """None where no town has a current depot, or there is no plan to compare it with."""
    baseline = plan.network.baseline
    if not has_today(baseline) or plan.costs is None:
        return None
    today = _recent.get_or_make(baseline, lambda: _costed(baseline))
    saving = None if today.total is None or not plan.complete else difference(today.total, plan.costs.total)
    table = _changes(plan, today)
    return Today(today.total, saving, table, today.messages, _summary(plan, today, saving, len(table)))


def _costed(baseline: Network) -> _Costed:
    rows = todays_rows(baseline)
    deliveries = Deliveries.of_allocation(baseline, rows.allocation)
    if len(baseline.stock):
        unknown = np.full(len(baseline.towns), np.nan)
        return _Costed(deliveries, unknown, None, False, (Message(Level.NOTE, _STOCK_UNKNOWN),))
    lanes = lanes_of(baseline)
    flow, is_on_a_lane = todays_flow(baseline, lanes, rows.allocation)
    reasons = [*_not_costed(baseline, rows, ~is_on_a_lane), *_not_supplied(flow)]
    broken = [] if reasons else [*_broken_facility_limits(flow), *_broken_lane_limits(flow, lanes)][:_MOST_REASONS]
    findings = [*reasons, *(f"Today's allocation breaks a limit: {each}." for each in broken)]
    cost = cost_to_serve(flow)
    cost[baseline.town_rows(rows.allocation.destination[~is_on_a_lane])] = np.nan
    total = None if reasons else costs_of(flow).total
    return _Costed(deliveries, cost, total, bool(broken), tuple(Message(Level.WARNING, text) for text in findings))


def _not_costed(network: Network, rows: TodaysRows, is_uncosted: Flags) -> Iterator[str]:
    for number in np.unique(rows.name[is_uncosted])[:_MOST_REASONS].tolist():
        name = rows.names[number]
        supplier = network.facilities.names.find(name)
        if not name:
            reason = "no Current depot is given"
        elif supplier is None:
            reason = f'there is no depot named "{name}"'
        elif network.kind_of(supplier) == "hub":
            reason = f"{name} is a hub, and the depot behind it is not known"
        else:
            reason = f"there is no lane from {name}"
        towns = network.listed_places(np.unique(rows.allocation.destination[is_uncosted & (rows.name == number)]))
        yield f"Today's allocation has no total: for {towns}, {reason}. Correct their Current depot."


def _not_supplied(flow: Flow) -> Iterator[str]:
    network = flow.network
    supplies = flow.supplies
    for at in np.flatnonzero(supplies.row < 0)[:1].tolist():
        goods = network.goods_name(supplies.product[at], supplies.period[at]) or "anything"
        depot = network.place_names[supplies.place[at]]
        yield f"Today's allocation has no total: {depot} has no Supply row for {goods}. Add one."


def _broken_facility_limits(flow: Flow) -> Iterator[str]:
    network = flow.network
    facilities = network.facilities
    quantity = network.settings.quantity
    capacity = network.limit_by_period("capacity")
    minimum = network.limit_by_period("minimum")
    for (period, place), sent in np.ndenumerate(capacity_used(flow)):
        sends = f"{facilities.names[place]} sends {quantity(sent)}{network.in_period(period)}"
        if sent > 0 and not facilities.in_use[place]:
            yield f"{sends} but is not open"
        elif sent > capacity[period, place] * _SLACK:
            yield f"{sends} but has a supply of {quantity(capacity.item(period, place))}"
        elif facilities.in_use[place] and sent * _SLACK < minimum[period, place]:
            yield f"{sends} but has a minimum of {quantity(minimum.item(period, place))}"
    supplies = flow.supplies
    if len(network.supply):
        for at in np.flatnonzero(supplies.quantity > network.supply.supply[supplies.row] * _SLACK).tolist():
            goods = network.goods_name(supplies.product[at], supplies.period[at])
            yield f"{facilities.names[supplies.place[at]]} sends more than its supply of {goods}".removesuffix(" of ")


def _broken_lane_limits(flow: Flow, lanes: Lanes) -> Iterator[str]:
    used = flow.shipments
    load = group_numbers(used.lane, used.period)
    lane = used.lane[first_rows(load)]
    volume = np.bincount(load, used.volume)
    periods_met = np.bincount(lane[volume * _SLACK >= lanes.minimum[lane]], minlength=len(lanes))
    for fault, rows in (
        ("over the lane's capacity", np.unique(lane[volume > lanes.capacity[lane] * _SLACK])),
        ("under the lane's minimum", np.flatnonzero((lanes.least > 0) & (periods_met < flow.network.period_count))),
        ("beyond the maximum distance", np.unique(used.lane[used.too_far])),
    ):
        if len(rows):
            yield f"{flow.network.listed_lanes(lanes, rows)} {'is' if len(rows) == 1 else 'are'} {fault}"


def _changes(plan: Plan, today: _Costed) -> Table:
    network = plan.network
    towns = network.towns
    settings = network.settings
    deliveries = Deliveries.of(plan)
    moved = deliveries.moved_since(today.deliveries)
    planned = cost_to_serve(plan)
    # A town that goes without costs less to serve, but that is no saving.
    saving = np.where(plan.complete & (plan.short == 0), tidy_all(today.cost - planned, planned), np.nan)
    rows = np.flatnonzero((moved > 0) | ((plan.delivered == 0) & (towns.demand > 0)))
    rows = rows[np.argsort(-saving[rows], kind="stable")]
    columns = (
        text_column("Town", towns.names, rows),
        today.deliveries.column("Today", rows),
        deliveries.column("In the plan", rows),
        figures_column(settings, "Demand", Kind.QUANTITY, towns.demand[rows], summed=True),
        figures_column(settings, "Moved", Kind.QUANTITY, tidy_all(moved[rows]), summed=True),
        figures_column(settings, "Cost today", Kind.MONEY, tidy_all(today.cost[rows]), summed=True),
        figures_column(settings, "Cost in the plan", Kind.MONEY, tidy_all(planned[rows]), summed=True),
        figures_column(settings, "Saving", Kind.MONEY, saving[rows], summed=plan.complete),
    )
    return Table("Against today", columns, places=network.town_places(rows))


def _summary(plan: Plan, today: _Costed, saving: float | None, changes: int) -> str:
    money = plan.network.settings.money
    change = f"{counted(changes, 'town')} {'changes' if changes == 1 else 'change'} depot"
    if today.total is None:
        return f"Today's allocation cannot be costed in full. In the plan, {change}."
    cost = f"Today's allocation costs {money(today.total)}{', and breaks a limit' if today.breaks_limits else ''}."
    if saving is None:
        return f"{cost} The plan is not complete, so there is no saving to show."
    share = f" ({percent(abs(saving / today.total))})" if today.total else ""
    outcome = f"saves {money(saving)}{share}" if saving >= 0 else f"costs {money(-saving)}{share} more"
    return f"{cost} The plan {outcome}, and {change}.{_other_terms(plan)}"


def _other_terms(plan: Plan) -> str:
    """A saving that comes of less demand or a lower rate is not the plan's doing."""
    network = plan.network
    baseline = network.baseline
    differences = []
    if not np.array_equal(network.towns.demand, baseline.towns.demand):
        differences.append("demand")
    if network.settings.rate != baseline.settings.rate:
        differences.append("the rate")
    as_today = replace(network, settings=baseline.settings)
    for part in parts_of(network):
        if not np.array_equal(part.rate(network, plan.shipments), part.rate(as_today, plan.shipments)):
            differences.append(f"the {part.title.lower()} cost")
    return f" That includes this scenario's change in {listed(differences)}." if differences else ""
