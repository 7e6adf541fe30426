"""Today's allocation, from the Current depot column. It is costed on the baseline, whatever a scenario changes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.geography.pairs import match_keys, pair_keys
from depotplan.model.arrays import Flags, Floats
from depotplan.model.columns import Kind
from depotplan.model.messages import Level, Message
from depotplan.model.network import Network
from depotplan.model.recent import Recent
from depotplan.model.wording import counted, listed, percent
from depotplan.results.costing import costs_of
from depotplan.results.deliveries import Deliveries
from depotplan.results.flow import Flow
from depotplan.results.measures import cost_to_serve
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import figures_column
from depotplan.results.rounding import difference, tidy_all
from depotplan.results.table import Table, text_column

_SLACK = 1 + 1e-12
_MOST_REASONS = 10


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


def todays_deliveries(baseline: Network) -> Deliveries:
    """Of the towns whose Current depot names a depot or hub."""
    towns = baseline.towns
    if not any(towns.current_depot):
        return Deliveries.of(Flow.nothing(baseline))
    supplier = baseline.facilities.names.find_all(towns.current_depot)
    known = np.flatnonzero(supplier >= 0)
    return Deliveries.added_up(baseline, known, supplier[known], towns.demand[known])


def against_today(plan: Plan) -> Today | None:
    """None where no town has a current depot, or there is no plan to compare it with."""
    baseline = plan.network.baseline
    if not any(baseline.towns.current_depot) or plan.costs is None:
        return None
    today = _recent.get_or_make(baseline, lambda: _costed(baseline))
    saving = None if today.total is None or not plan.complete else difference(today.total, plan.costs.total)
    table = _changes(plan, today)
    return Today(today.total, saving, table, today.messages, _summary(plan, today, saving, len(table)))


def _costed(baseline: Network) -> _Costed:
    deliveries = todays_deliveries(baseline)
    lanes = lanes_of(baseline)
    flow = Flow.on(baseline, lanes, _on_lanes(deliveries, lanes))
    uncosted = flow.short > 0
    broken = [] if uncosted.any() else list(_broken_limits(flow, lanes))
    findings = [*_not_costed(baseline, uncosted), *(f"Today's allocation breaks a limit: {each}." for each in broken)]
    return _Costed(
        deliveries,
        cost=np.where(uncosted, np.nan, cost_to_serve(flow)),
        total=None if uncosted.any() else costs_of(flow).total,
        breaks_limits=bool(broken),
        messages=tuple(Message(Level.WARNING, text) for text in findings),
    )


def _on_lanes(deliveries: Deliveries, lanes: Lanes) -> Floats:
    """Puts each delivery from a depot on its lanes. What a hub delivers has no known way into the hub."""
    network = deliveries.network
    wanted = deliveries.supplier * network.place_count + network.town_places(deliveries.town)
    delivery = match_keys(wanted, pair_keys(lanes, network.place_count))
    rows = np.flatnonzero((delivery >= 0) & network.is_depot(lanes.origin))
    rows = rows[np.lexsort((lanes.freight[rows], delivery[rows]))]
    quantity = np.zeros(len(lanes))
    left = deliveries.quantity.copy()
    # Where a pair has several lanes the cheapest fills first, and the dearest takes the rest.
    while len(rows):
        served = delivery[rows]
        is_cheapest = np.diff(served, prepend=-1) != 0
        is_dearest = np.diff(served, append=-1) != 0
        amount = np.where(is_dearest, left[served], np.minimum(left[served], lanes.capacity[rows]))[is_cheapest]
        quantity[rows[is_cheapest]] = amount
        left[served[is_cheapest]] -= amount
        rows = rows[~is_cheapest]
    return quantity


def _not_costed(network: Network, uncosted: Flags) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for town in np.flatnonzero(uncosted).tolist():
        name = network.towns.current_depot[town]
        supplier = network.facilities.names.find(name)
        if not name:
            reason = "no Current depot is given"
        elif supplier is None:
            reason = f'there is no depot named "{name}"'
        elif network.kind_of(supplier) == "hub":
            reason = f"{name} is a hub, and the depot behind it is not known"
        else:
            reason = f"there is no lane from {name}"
        by_reason.setdefault(reason, []).append(network.towns.names[town])
    for reason, names in list(by_reason.items())[:_MOST_REASONS]:
        yield f"Today's allocation has no total: for {listed(names)}, {reason}. Correct their Current depot."


def _broken_limits(flow: Flow, lanes: Lanes) -> Iterator[str]:
    network = flow.network
    facilities = network.facilities
    quantity = network.settings.quantity
    for place, (name, sent) in enumerate(zip(facilities.names, flow.shipped, strict=True)):
        if sent > 0 and not facilities.in_use[place]:
            yield f"{name} sends {quantity(sent)} but is not open"
        elif sent > facilities.capacity[place] * _SLACK:
            yield f"{name} sends {quantity(sent)} but has a supply of {quantity(facilities.capacity[place])}"
        elif facilities.in_use[place] and sent * _SLACK < facilities.minimum[place]:
            yield f"{name} sends {quantity(sent)} but has a minimum of {quantity(facilities.minimum[place])}"
    used = flow.shipments
    promised = np.flatnonzero(lanes.least)
    for fault, rows in (
        ("over the lane's capacity", used.lane[used.quantity > used.capacity * _SLACK]),
        ("under the lane's minimum", promised[used.quantity_on(promised) * _SLACK < lanes.minimum[promised]]),
        ("beyond the maximum distance", used.lane[used.too_far]),
    ):
        if len(rows):
            yield f"{network.listed_lanes(lanes, rows)} {'is' if len(rows) == 1 else 'are'} {fault}"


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
        text_column("Today", towns.current_depot, rows),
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
    return f"{cost} The plan {outcome}, and {change}.{_other_terms(plan.network)}"


def _other_terms(network: Network) -> str:
    """A saving that comes of less demand or a lower rate is not the plan's doing."""
    baseline = network.baseline
    differences = []
    if not np.array_equal(network.towns.demand, baseline.towns.demand):
        differences.append("demand")
    if network.settings.rate != baseline.settings.rate:
        differences.append("the rate")
    return f" That includes this scenario's change in {listed(differences)}." if differences else ""
