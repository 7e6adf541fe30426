"""Says what a plan does at a place or on a lane, product by product and period by period.

`explain` also says why, but its figures hold only for a network of one product and one period.
"""

import numpy as np

from depotplan.geography.lanes import lanes_of
from depotplan.model.wording import listed
from depotplan.results.flow import Shipments
from depotplan.results.plan import Plan

_MOST_LISTED = 8


def place_facts(plan: Plan, place: int) -> str:
    network = plan.network
    shipments = plan.shipments
    if place < network.first_town:
        sent = _goods(plan, shipments.taken(shipments.origin == place))
        return f"It sends {sent or 'nothing'}."
    arriving = shipments.taken(shipments.destination == place)
    sentences = [
        f"From {network.place_names[origin]} it gets {_goods(plan, arriving.taken(arriving.origin == origin))}."
        for origin in np.unique(arriving.origin).tolist()
    ] or ["It gets nothing."]
    if short := plan.short[place - network.first_town]:
        sentences.append(f"It is {network.settings.quantity(short)} short in all.")
    return " ".join(sentences)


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
