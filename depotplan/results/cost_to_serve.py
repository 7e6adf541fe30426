"""What it costs to bring each town its goods. Goods of one product that meet at a place share their costs."""

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.needs import group_numbers
from depotplan.results.costing import PaidOn, charges_on, rates
from depotplan.results.flow import Flow, counts_what_it_sends

_SWEEPS = 12


def cost_to_serve(flow: Flow) -> Floats:
    """For each town: supply, transport, handling and holding, but no fixed or shortage cost."""
    network = flow.network
    return np.bincount(network.needs.town, cost_of_needs(flow), len(network.towns)).astype(float)


def cost_of_needs(flow: Flow) -> Floats:
    """The same for each of the network's needs. Opening stock comes at no cost."""
    network = flow.network
    needs = network.needs
    shipments = flow.shipments
    supplies = flow.supplies
    is_carried_over = flow.stock.period < network.period_count - 1
    stock = flow.stock.taken(is_carried_over)
    start, end, source, held_from, held_until, need = _nodes(
        flow,
        (shipments.origin, shipments.product, shipments.period),
        (shipments.destination, shipments.product, shipments.period),
        (supplies.place, supplies.product, supplies.period),
        (stock.place, stock.product, stock.period),
        (stock.place, stock.product, stock.period + 1),
        (network.town_places(needs.town), needs.product, needs.period),
    )
    handling = np.append(rates(PaidOn.SHIPPED, network, shipments), np.zeros(len(network.towns)))
    on_sending = np.append(counts_what_it_sends(network), np.zeros(len(network.towns), bool))
    carrying = charges_on(PaidOn.CARRIED, flow) + (handling * on_sending)[shipments.origin] * shipments.volume
    taking_in = (handling * ~on_sending)[supplies.place] * supplies.quantity * network.sizes[supplies.product]
    taking_in += charges_on(PaidOn.SUPPLIED, flow)
    holding = charges_on(PaidOn.HELD, flow)[is_carried_over]

    count = 1 + max(each.max(initial=0) for each in (start, end, source, held_until, need))
    spent = np.bincount(
        np.concatenate([end, source, held_until]), np.concatenate([carrying, taking_in, holding]), count
    )
    start = np.concatenate([start, held_from])
    end = np.concatenate([end, held_until])
    quantity = np.concatenate([shipments.quantity, stock.quantity])
    supplied = np.bincount(source, supplies.quantity, count).astype(float)
    if len(network.stock):
        supplied += _opening_stock(count, start, end, quantity, supplied)
    return _average_costs(start, end, quantity, supplied, spent.astype(float))[need] * (needs.quantity - flow.unmet)


def _nodes(flow: Flow, *groups: tuple[Ints, Ints, Ints]) -> list[Ints]:
    """Numbers every place, product and period that occurs. Each group is three such columns."""
    if flow.network.is_simple:
        return [places for places, _, _ in groups]
    numbers = group_numbers(*map(np.concatenate, zip(*groups, strict=True)))
    return np.split(numbers, np.cumsum([len(places) for places, _, _ in groups])[:-1])


def _opening_stock(count: int, start: Ints, end: Ints, quantity: Floats, supplied: Floats) -> Floats:
    """Whatever leaves a node beyond what it has been brought."""
    beyond = np.bincount(start, quantity, count) - np.bincount(end, quantity, count) - supplied
    return np.maximum(beyond, 0)


def _average_costs(start: Ints, end: Ints, quantity: Floats, supplied: Floats, spent: Floats) -> Floats:
    """What a unit has cost by the time it is at each node, where the goods that meet at a node are mixed.

    Goods enter as `supplied` and go from `start` to `end`. `spent` is what it costs to take them in at each node.
    """
    count = len(supplied)
    received = supplied + np.bincount(end, quantity, count)
    received[received <= 0] = np.inf
    per_unit = np.zeros(count)
    # Each sweep carries the costs one step further, which settles the usual few tiers.
    for _ in range(_SWEEPS):
        before = per_unit
        per_unit = (spent + np.bincount(end, quantity * before[start], count)) / received
        if np.array_equal(per_unit, before):
            return per_unit
    return _solved_exactly(start, end, quantity / received[end], supplied > 0, spent / received)


def _solved_exactly(start: Ints, end: Ints, share: Floats, is_source: Flags, own_cost: Floats) -> Floats:
    """For long chains and loops: a node's cost is its own, plus its share of each sender's."""
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.csgraph import dijkstra
    from scipy.sparse.linalg import spsolve

    count = len(own_cost)
    shares = csc_array((share, (end, start)), shape=(count, count))
    # A loop that no supply enters serves no town, and would leave the equations without a solution.
    fed = np.flatnonzero(np.isfinite(dijkstra(shares.T, indices=np.flatnonzero(is_source), min_only=True)))
    per_unit = np.zeros(count)
    if len(fed):
        per_unit[fed] = spsolve(eye_array(len(fed), format="csc") - shares[fed][:, fed], own_cost[fed])
    return per_unit
