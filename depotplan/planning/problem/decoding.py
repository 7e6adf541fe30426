"""Turns a flow on a problem's arcs into the planner's terms."""

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.names import name_key
from depotplan.model.needs import first_rows, group_numbers
from depotplan.planning.problem.arcs import ArcKind
from depotplan.planning.problem.flow_problem import Problem
from depotplan.planning.problem.sharing_out import Pieces, shared_out
from depotplan.results.costing import PaidOn, rates_at_places
from depotplan.results.flow import Amounts, Flow, Shipments
from depotplan.results.rounding import tidy_all


def decoded(problem: Problem, flow: Floats, used: Ints) -> Flow:
    """`used` are the arcs that carry anything, in order."""
    network = problem.network
    needs = network.needs
    unmet = np.zeros(len(needs))
    may_go_short = np.flatnonzero(problem.shortage_arc >= 0)
    unmet[may_go_short] = _in_units(problem, flow[problem.shortage_arc[may_go_short]], needs.product[may_go_short])
    if network.is_simple:
        return _of_one_layer(problem, flow, used, unmet)
    pieces = _by_product(problem, flow, used, unmet)

    def of_kind(kind: ArcKind) -> Amounts:
        labels = problem.labels[kind]
        rows = np.flatnonzero(problem.is_of_kind(pieces.where, kind))
        position = pieces.where[rows] - labels.first
        product = pieces.product[rows]
        return Amounts(
            row=labels.subject[position],
            place=problem.node_place[(problem.head if kind is ArcKind.SUPPLY else problem.tail)[pieces.where[rows]]],
            product=product,
            period=problem.nodes.period_of(labels.layer[position]),
            quantity=_in_units(problem, pieces.amount[rows], product),
        )

    shipments = _shipments(problem, of_kind(ArcKind.LANE), of_kind(ArcKind.OWN_LANE))
    return Flow(network, shipments, unmet, _with_own_rows(problem, of_kind(ArcKind.SUPPLY)), of_kind(ArcKind.STOCK))


def can_swap_products(problem: Problem, shipments: Shipments) -> bool:
    """Whether products that were planned as one reach some place by several lanes, and so could change places."""
    if len(problem.nodes.first_product) == len(problem.nodes.commodity):
        return False
    node = group_numbers(shipments.destination, problem.nodes.layer_of(shipments.product, shipments.period))

    def has_several(column: Ints) -> Flags:
        return np.bincount(node, column != column[first_rows(node)][node]) > 0

    return bool((has_several(shipments.lane) & has_several(shipments.product)).any())


def _of_one_layer(problem: Problem, flow: Floats, used: Ints, unmet: Floats) -> Flow:
    """Each lane and each depot has one arc, and there is no stock."""
    lanes = used[used < len(problem.lanes)]
    supply = problem.labels[ArcKind.SUPPLY]
    supplies = Amounts.at(supply.subject, flow[supply.arcs].copy())
    shipments = Shipments.on(problem.lanes, lanes, flow[lanes])
    return Flow(problem.network, shipments, unmet, supplies, supplies.taken(lanes[:0]))


def _in_units(problem: Problem, volume: Floats, product: Ints) -> Floats:
    sizes = problem.network.sizes
    return volume if (sizes == 1).all() else tidy_all(volume / sizes[product], 10 * volume / sizes[product])


def _by_product(problem: Problem, flow: Floats, used: Ints, unmet: Floats) -> Pieces:
    network = problem.network
    nodes = problem.nodes
    if len(network.sizes) == 1:
        return Pieces(used, np.zeros(len(used), np.int64), flow[used])
    used = used[~problem.is_of_kind(used, ArcKind.GATE) & (used < problem.labels[ArcKind.SHORTAGE].first)]
    product = nodes.product_of(problem.layer[used])
    is_pooled = (np.bincount(nodes.commodity) > 1)[nodes.commodity]
    alone = ~is_pooled[product]
    if alone.all():
        return Pieces(used, product, flow[used[alone]])

    # Products and senders take their turns in the order of their names, so that the order of the rows is no matter.
    by_name = _ranks(network.products.names)
    pooled = used[~alone]
    sender = np.append(_ranks(network.place_names)[problem.node_place], -1)[problem.tail[pooled]]
    pooled = pooled[np.argsort(sender, kind="stable")]
    needs = network.needs
    rows = np.flatnonzero(is_pooled[needs.product])
    volume = (needs.quantity - unmet)[rows] * network.sizes[needs.product[rows]]
    wanted = Pieces(nodes.of_need[rows], by_name[needs.product[rows]], volume)
    any_product = by_name[nodes.product_of(problem.layer[pooled])]
    shares = shared_out(problem.tail[pooled], problem.head[pooled], flow[pooled], wanted, any_product)
    return Pieces(
        np.concatenate([used[alone], pooled[shares.where]]),
        np.concatenate([product[alone], np.argsort(by_name)[shares.product]]),
        np.concatenate([flow[used[alone]], shares.amount]),
    )


def _ranks(names: tuple[str, ...]) -> Ints:
    return np.argsort(np.argsort(list(map(name_key, names)), kind="stable"))


def _shipments(problem: Problem, common: Amounts, exclusive: Amounts) -> Shipments:
    sizes = problem.network.sizes
    shipments = Shipments.of_products(problem.lanes.taken(common.row), common.row, common, sizes)
    if len(exclusive):
        own = problem.own_lanes
        more = Shipments.of_products(own.terms.taken(exclusive.row), own.lane[exclusive.row], exclusive, sizes)
        shipments = shipments.joined(more)
    return shipments.taken(np.lexsort((shipments.product, shipments.period, shipments.lane)))


def _with_own_rows(problem: Problem, supplies: Amounts) -> Amounts:
    """A commodity was supplied by its first product's rows. Each other product has a like row, at its own unit cost."""
    rows = problem.network.supply
    if not len(rows):
        return supplies
    per_size = rates_at_places(PaidOn.SUPPLIED, problem.network) / problem.network.sizes[rows.product]

    def traits(row: int, product: int) -> tuple[int, int, int, float]:
        return rows.depot.item(row), product, rows.period.item(row), per_size.item(row)

    others = np.flatnonzero((rows.product[supplies.row] >= 0) & (rows.product[supplies.row] != supplies.product))
    if not len(others):
        return supplies
    row_with = {traits(row, rows.product.item(row)): row for row in range(len(rows))}
    own = [row_with[traits(supplies.row.item(at), supplies.product.item(at))] for at in others.tolist()]
    return supplies.with_values(others, row=own)
