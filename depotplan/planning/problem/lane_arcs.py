"""An arc for each lane in each layer where goods could use it."""

from dataclasses import replace

import numpy as np

from depotplan.geography.lanes import Lanes
from depotplan.geography.pairs import match_keys, pair_keys
from depotplan.geography.product_lanes import OwnLanes
from depotplan.geography.workbook_lanes import MOST_LANES
from depotplan.model.arrays import Flags, Floats, Ints, spans
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.wording import counted
from depotplan.planning.problem.arcs import ArcKind, Arcs
from depotplan.planning.problem.limits import Limits, SharedLimits, with_limits
from depotplan.planning.problem.nodes import Nodes
from depotplan.results.costing import PaidOn, rates


def lane_arcs(
    network: Network, lanes: Lanes, cost: Floats, own: OwnLanes, nodes: Nodes, leaves_from: Ints
) -> tuple[Arcs, Arcs, SharedLimits]:
    """Those on the terms that all products have, those on a product's own, and the limits that they share.

    `leaves_from` gives, for each place's node, the node that its lanes start from.
    """
    if nodes.layers == 1 and not len(own.lane):
        has_exits = (leaves_from != np.arange(len(leaves_from))).any()
        tail = leaves_from[lanes.origin] if has_exits else lanes.origin
        every_lane = np.arange(len(lanes), dtype=np.int32)
        common = Arcs.of(every_lane, 0, tail, lanes.destination, cost, lanes.least, lanes.most)
        return common, Arcs.none(), SharedLimits.none()

    lane, head = _into_each_node(network, lanes, nodes)
    if len(own.lane) or lanes.products_only.any():
        is_common = ~lanes.products_only[lane] & ~_has_own_lane(network, lanes, own, nodes, lane, head)
        lane = lane[is_common]
        head = head[is_common]
    layer = nodes.layer.astype(np.int32)[head]
    tail = leaves_from[nodes.of(lanes.origin[lane], layer)]
    common = Arcs.of(lane, layer, tail, head, cost[lane], upper=lanes.most[lane])
    exclusive = _own_arcs(network, lanes, own, nodes, leaves_from)

    limited = np.flatnonzero((lanes.least > 0) | (np.isfinite(lanes.most) & (lanes.most > 0)))
    if not len(limited):
        return common, exclusive, SharedLimits.none()
    bounds = (np.tile(bound[limited], (nodes.periods, 1)) for bound in (lanes.least, lanes.most))
    limits = Limits.for_each_period(ArcKind.LANE, limited, *bounds)
    position = np.full(len(lanes), -1)
    position[limited] = np.arange(len(limited))
    both = common.joined(exclusive)
    of_arc = position[np.concatenate([lane, own.lane[exclusive.subject]])]
    limit = np.where(of_arc < 0, -1, nodes.period_of(both.layer) * len(limited) + of_arc)
    both, shared = with_limits(both, limit, np.ones(len(both)), limits)
    is_common = np.arange(len(both)) < len(common)
    return both.taken(is_common), both.taken(~is_common), shared


def _into_each_node(network: Network, lanes: Lanes, nodes: Nodes) -> tuple[Ints, Ints]:
    """For each arc, its lane and its head."""
    by_destination = np.argsort(lanes.destination, kind="stable").astype(np.int32)
    ends = np.cumsum(np.bincount(lanes.destination, minlength=network.place_count))
    starts = np.concatenate([[0], ends[:-1]])
    counts = (ends - starts)[nodes.place]
    if counts.sum() > MOST_LANES:
        raise InputError(
            f"Planning {counted(len(nodes.first_product), 'product')} over {counted(nodes.periods, 'period')} would "
            f"take {counts.sum():,} lanes, and the limit is {MOST_LANES:,}. Plan longer periods, fewer products "
            "or one region at a time."
        )
    lane = by_destination[spans(starts[nodes.place], ends[nodes.place])]
    return lane, np.repeat(np.arange(len(nodes), dtype=np.int32), counts)


def _has_own_lane(network: Network, lanes: Lanes, own: OwnLanes, nodes: Nodes, lane: Ints, head: Ints) -> Flags:
    """Whether each arc's product has a lane of its own for that pair, which takes the place of the pair's lanes."""
    pairs = pair_keys(lanes, network.place_count)
    first_of_pair = match_keys(pairs, pairs)
    commodities = len(nodes.first_product)
    commodity = nodes.layer[head] // nodes.periods
    return np.isin(first_of_pair[lane] * commodities + commodity, own.lane * commodities + nodes.commodity[own.product])


def _own_arcs(network: Network, lanes: Lanes, own: OwnLanes, nodes: Nodes, leaves_from: Ints) -> Arcs:
    terms = own.terms
    row, period = np.divmod(np.arange(len(terms) * nodes.periods), nodes.periods)
    layer = nodes.layer_of(own.product[row], period)
    arcs = Arcs.of(
        row,
        layer,
        tail=leaves_from[nodes.of(terms.origin[row], layer)],
        head=nodes.of(terms.destination[row], layer),
        cost=rates(PaidOn.CARRIED, network, terms)[row],
        lower=terms.least[row],
        upper=terms.most[row],
    )
    arcs = replace(arcs, upper=np.minimum(arcs.upper, lanes.capacity[own.lane[row]]))
    return arcs.taken(arcs.head >= 0)
