"""Says what a plan does at a place or on a lane, product by product and period by period, and what that costs."""

import numpy as np

from depotplan.geography.lanes import lanes_of
from depotplan.model.wording import listed
from depotplan.results.cost_to_serve import cost_to_serve
from depotplan.results.flow import Shipments
from depotplan.results.plan import Plan, capacity_used

_MOST_LISTED = 8


def place_facts(plan: Plan, place: int) -> str:
    network = plan.network
    shipments = plan.shipments
    if place < network.first_town:
        sent = _goods(plan, shipments.taken(shipments.origin == place))
        return f"It sends {sent or 'nothing'}.{_when_full(plan, place)}{_stock_held(plan, place)}"
    arriving = shipments.taken(shipments.destination == place)
    sentences = [
        f"From {network.place_names[origin]} it gets {_goods(plan, arriving.taken(arriving.origin == origin))}."
        for origin in np.unique(arriving.origin).tolist()
    ] or ["It gets nothing."]
    if short := plan.short[place - network.first_town]:
        sentences.append(f"It is {network.settings.quantity(short)} short in all.")
    town = place - network.first_town
    if len(arriving):
        sentences.append(f"Serving it costs {network.settings.money(cost_to_serve(plan)[town])}.")
    return " ".join([*sentences, _one_more(plan, town)]).strip()


def _when_full(plan: Plan, place: int) -> str:
    network = plan.network
    capacity = network.limit_by_period("capacity")[:, place]
    full = np.flatnonzero((capacity > 0) & (capacity_used(plan)[:, place] >= capacity * (1 - 1e-9)))
    if not len(full):
        return ""
    return (
        f" It is full in {listed([network.periods[each] for each in full], 12)}." if network.periods else " It is full."
    )


def _stock_held(plan: Plan, place: int) -> str:
    stock = plan.stock.taken(plan.stock.place == place)
    if not len(stock):
        return ""
    row = int(stock.quantity.argmax())
    name = plan.network.goods_name(stock.product[row], stock.period[row])
    return f" Its largest stock is {plan.network.settings.quantity(stock.quantity[row])}{f' ({name})' if name else ''}."


def _one_more(plan: Plan, town: int) -> str:
    """The cheapest and the dearest of the town's needs to add to. Empty where no figure is exact."""
    network = plan.network
    needs = network.needs
    rows = np.flatnonzero((needs.town == town) & ~np.isnan(plan.marginal_cost_of_need))
    if not len(rows):
        return ""
    rows = rows[np.argsort(plan.marginal_cost_of_need[rows], kind="stable")]
    parts = []
    for row in dict.fromkeys(rows[[0, -1]].tolist()):
        name = network.goods_name(needs.product[row], needs.period[row])
        parts.append(network.settings.money(plan.marginal_cost_of_need[row]) + (f" ({name})" if name else ""))
    span = parts[0] if len(parts) == 1 else f"from {parts[0]} to {parts[1]}"
    return f"One more {network.settings.one_unit} would add {span}."


def lane_facts(plan: Plan, lane: int) -> tuple[str, str]:
    """Its name, and what it carries."""
    carried = _goods(plan, plan.shipments.taken(plan.shipments.lane == lane))
    name = plan.network.lane_name(lanes_of(plan.network), lane)
    return name, f"It carries {carried}." if carried else "It is not used."


def _goods(plan: Plan, shipments: Shipments) -> str:
    """Such as "40 t (Flour in Apr) and 5 t (Bran in Apr)"."""
    network = plan.network
    kinds, kind = np.unique(shipments.product * network.period_count + shipments.period, return_inverse=True)
    parts = []
    for each, quantity in zip(kinds.tolist(), np.bincount(kind, shipments.quantity).tolist(), strict=True):
        name = network.goods_name(*divmod(each, network.period_count))
        parts.append(network.settings.quantity(quantity) + (f" ({name})" if name else ""))
    return listed(parts, _MOST_LISTED)
