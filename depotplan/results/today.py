"""Today's allocation, from the Current depot column, costed at the plan's own rates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import Kind
from depotplan.model.messages import Level, Message
from depotplan.model.network import Network
from depotplan.model.wording import counted, listed, percent
from depotplan.results.measures import cost_to_serve, main_supplier
from depotplan.results.plan import Plan, difference, tidy, tidy_all
from depotplan.results.plan_tables import figures_column, supplier_column
from depotplan.results.table import Table, text_column

_SLACK = 1 + 1e-12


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


def against_today(plan: Plan) -> Today | None:
    """None where no town has a current depot, or there is no plan to compare it with."""
    network, towns = plan.network, plan.network.towns
    if not any(towns.current_depot) or plan.costs is None:
        return None
    facilities = network.facilities
    current = facilities.names.find_all(towns.current_depot)
    flow, uncosted = _todays_flow(network, current)
    used = np.flatnonzero(flow)
    origin, count = network.lanes.origin[used], network.place_count
    shipped = np.bincount(origin, flow[used], count)[: network.first_town].astype(float)
    paid = flow[used] * (network.unit_cost[used] + facilities.handling_cost[origin])
    cost = np.bincount(network.lanes.destination[used], paid, count)[network.first_town :].astype(float)
    cost[uncosted] = np.nan
    fixed = facilities.fixed_cost[facilities.in_use | (shipped > 0)]
    total = None if len(uncosted) else tidy(math.fsum(paid) + math.fsum(fixed))
    saving = None if total is None or not plan.complete else difference(total, plan.costs.total)
    table = _changes(plan, current, cost)
    broken = list(_broken_limits(network, flow, shipped)) if total is not None else []
    findings = [
        *_not_costed(network, current, uncosted),
        *(f"Today's allocation breaks a limit: {each}." for each in broken),
    ]
    messages = tuple(Message(Level.WARNING, text) for text in findings)
    return Today(total, saving, table, messages, _summary(plan, total, saving, len(table), bool(broken)))


def _todays_flow(network: Network, current: Ints) -> tuple[Floats, Ints]:
    """Each town's demand on the lanes from its current depot, and the towns that have no such lane."""
    lanes, demand = network.lanes, network.towns.demand
    depot = np.concatenate([np.full(network.first_town, -1), np.where(current < len(network.depots), current, -1)])
    rows = np.flatnonzero(depot[lanes.destination] == lanes.origin)
    rows = rows[np.lexsort((network.unit_cost[rows], lanes.destination[rows]))]
    flow, left = np.zeros(len(lanes)), np.array(demand)
    # Where a pair has several lanes the cheapest fills first, and the dearest takes the rest.
    while len(rows):
        town = lanes.destination[rows] - network.first_town
        is_first, is_last = np.diff(town, prepend=-1) != 0, np.diff(town, append=-1) != 0
        amount = np.where(is_last, left[town], np.minimum(left[town], lanes.capacity[rows]))[is_first]
        flow[rows[is_first]] = amount
        left[town[is_first]] -= amount
        rows = rows[~is_first]
    return flow, np.flatnonzero(left > 0)


def _not_costed(network: Network, current: Ints, uncosted: Ints) -> Iterator[str]:
    towns, by_reason = network.towns, dict[str, list[str]]()
    for town in uncosted.tolist():
        name = towns.current_depot[town]
        if not name:
            reason = "no Current depot is given"
        elif current[town] < 0:
            reason = f'there is no depot named "{name}"'
        elif current[town] >= len(network.depots):
            reason = f"{name} is a hub, and the depot behind it is not known"
        else:
            reason = f"there is no lane from {name}"
        by_reason.setdefault(reason, []).append(towns.names[town])
    for reason, names in list(by_reason.items())[:10]:
        yield f"Today's allocation has no total: for {listed(names)}, {reason}. Correct their Current depot."


def _broken_limits(network: Network, flow: Floats, shipped: Floats) -> Iterator[str]:
    facilities, lanes, quantity = network.facilities, network.lanes, network.settings.quantity
    for place, (name, sent) in enumerate(zip(facilities.names, shipped, strict=True)):
        if sent > 0 and not facilities.in_use[place]:
            yield f"{name} sends {quantity(sent)} but is not open"
        elif sent > facilities.capacity[place] * _SLACK:
            yield f"{name} sends {quantity(sent)} but has a supply of {quantity(facilities.capacity[place])}"
        elif facilities.in_use[place] and sent * _SLACK < facilities.minimum[place]:
            yield f"{name} sends {quantity(sent)} but has a minimum of {quantity(facilities.minimum[place])}"
    for fault, broken in (
        ("over the lane's capacity", flow > lanes.capacity * _SLACK),
        ("under the lane's minimum", network.usable & (flow * _SLACK < lanes.minimum)),
        ("beyond the maximum distance", network.too_far & (flow > 0)),
    ):
        if len(rows := np.flatnonzero(broken)):
            yield f"{network.listed_lanes(rows)} {'is' if len(rows) == 1 else 'are'} {fault}"


def _changes(plan: Plan, current: Ints, cost: Floats) -> Table:
    network, planned = plan.network, cost_to_serve(plan)
    towns, settings, used = network.towns, network.settings, plan.used_lanes
    today_of = np.concatenate([np.full(network.first_town, -1), current])
    elsewhere = used[today_of[network.lanes.destination[used]] != network.lanes.origin[used]]
    moved = np.bincount(network.lanes.destination[elsewhere], plan.flow[elsewhere], network.place_count)[
        network.first_town :
    ]
    rows = np.flatnonzero(((moved > 0) | (main_supplier(plan) != current)) & (towns.demand > 0))
    # A town that goes without costs less to serve, but that is no saving.
    saving = np.where(plan.complete & (plan.short == 0), tidy_all(cost - planned, planned), np.nan)
    rows, supplier = rows[np.argsort(-saving[rows], kind="stable")], supplier_column(plan)
    columns = (
        text_column("Town", towns.names, rows),
        text_column("Today", towns.current_depot, rows),
        text_column("In the plan", supplier.labels, supplier.values[rows], supplier.note),
        figures_column(settings, "Demand", Kind.QUANTITY, towns.demand[rows], summed=True),
        figures_column(settings, "Moved", Kind.QUANTITY, tidy_all(moved[rows].astype(float)), summed=True),
        figures_column(settings, "Cost today", Kind.MONEY, tidy_all(cost[rows]), summed=True),
        figures_column(settings, "Cost in the plan", Kind.MONEY, tidy_all(planned[rows]), summed=True),
        figures_column(settings, "Saving", Kind.MONEY, saving[rows], summed=plan.complete),
    )
    return Table("Against today", columns, places=network.first_town + rows)


def _summary(plan: Plan, total: float | None, saving: float | None, changes: int, breaks_limits: bool) -> str:
    money = plan.network.settings.money
    change = f"{counted(changes, 'town')} {'changes' if changes == 1 else 'change'} depot"
    if total is None:
        return f"Today's allocation cannot be costed in full. In the plan, {change}."
    terms = "with this scenario's edits (not what is paid today)" if plan.scenario.edits else "at these rates"
    cost = f"Today's allocation costs {money(total)} {terms}{', and breaks a limit' if breaks_limits else ''}."
    if saving is None:
        return f"{cost} The plan is not complete, so there is no saving to show."
    share = f" ({percent(abs(saving / total))})" if total else ""
    outcome = f"saves {money(saving)}{share}" if saving >= 0 else f"costs {money(-saving)}{share} more"
    return f"{cost} The plan {outcome}, and {change}."
