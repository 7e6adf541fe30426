"""The lanes on which a product has a cost or limits of its own, in place of those that all products share."""

import math
from dataclasses import dataclass, replace

import numpy as np

from depotplan.geography.lane_rules import is_current
from depotplan.geography.lanes import Lanes, priced
from depotplan.geography.moves import displaced
from depotplan.geography.pairs import match_keys, occurrences, pair_keys
from depotplan.model.arrays import Flags, Ints
from depotplan.model.columns import EACH
from depotplan.model.company import ProductLanes
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows, Network
from depotplan.model.rules import PRICES, LaneRule


@dataclass(frozen=True, eq=False)
class OwnLanes:
    """`terms` are counted in Size, like any lanes. A product that is barred from a pair has an unusable one."""

    terms: Lanes
    product: Ints
    lane: Ints
    """The pair's lane among the network's, whose limits the product shares too."""


def own_lanes(network: Network, lanes: Lanes) -> OwnLanes:
    """`lanes` are the network's."""
    rows, closed = _after_edits(network)
    if not len(rows):
        return OwnLanes(lanes.taken(rows.product), rows.product, rows.product)
    count = network.place_count
    pairs = rows.origin.astype(np.int64) * count + rows.destination
    keys = pair_keys(lanes, count)
    lane = match_keys(keys, pairs)
    rows = rows.taken(lane >= 0)
    closed = closed[lane >= 0]
    shared = lanes.taken(lane[lane >= 0])

    has_cost = ~np.isnan(rows.cost)
    has_price = has_cost | ~np.isnan(rows.distance)
    _refuse_several_lanes(network, shared, ~has_price & ~closed & (occurrences(keys, pairs[lane >= 0]) > 1))
    size = network.sizes[rows.product]
    is_by_load = ~np.isnan(rows.load_size)
    is_barred = closed | np.isinf(rows.cost) | np.isinf(rows.distance) | (~has_price & shared.products_only)
    own_cost = np.where(is_by_load, rows.cost, rows.cost / size)
    terms = LaneRows.of(
        rows.origin,
        rows.destination,
        estimated=shared.estimated & np.isnan(rows.distance),
        distance=np.where(np.isfinite(rows.distance), rows.distance, shared.distance),
        cost=np.where(is_barred, 0, np.where(has_price, own_cost, shared.cost)),
        load_size=np.where(has_cost | is_by_load, rows.load_size * size, shared.load_size),
        minimum=rows.minimum * size,
        capacity=rows.capacity * size,
    )
    terms = replace(terms, closed=is_barred | shared.closed)
    return OwnLanes(priced(terms, network), rows.product, lane[lane >= 0])


def _after_edits(network: Network) -> tuple[ProductLanes, Flags]:
    """The rows with the scenario's moves and rules, and which of them are closed."""
    rows = network.product_lanes
    rules = [rule for rule in network.rules if isinstance(rule, LaneRule)]
    if not len(rows) and all(rule.product == EACH for rule in rules):
        return rows, np.zeros(0, bool)
    place = network.places_of(network.baseline)
    rows = replace(rows, origin=place[rows.origin], destination=place[rows.destination])
    away = list(displaced(network))
    left = np.flatnonzero(np.isin(rows.origin, away) | np.isin(rows.destination, away))
    rows = rows.with_values(left, cost=np.nan, distance=np.nan, load_size=np.nan)
    closed = np.zeros(len(rows), bool)

    for rule in rules:
        holds_here = is_current(rule, network) or not (rule.follows_a_move or {rule.origin, rule.destination} & {*away})
        if rule.figure in PRICES and not holds_here:
            continue
        meant = (rows.origin == rule.origin) & (rows.destination == rule.destination)
        if rule.product == EACH:
            # A price for all products overrides their own.
            if rule.figure in PRICES:
                rows = rows.with_values(np.flatnonzero(meant), **{rule.figure: math.nan})
                closed[meant] = False
            continue
        meant &= rows.product == rule.product
        if not meant.any():
            rows = rows.joined(
                ProductLanes.of(origin=[rule.origin], destination=rule.destination, product=rule.product)
            )
            closed = np.append(closed, False)
            meant = np.append(meant, True)
        if rule.figure == "closed":
            closed[meant] = True
        else:
            rows = rows.with_values(np.flatnonzero(meant), **{rule.figure: rule.value})
            closed[meant] &= not rule.reopens
    return rows, closed


def _refuse_several_lanes(network: Network, shared: Lanes, is_unclear: Flags) -> None:
    if is_unclear.any():
        raise InputError(
            f"There are several lanes for {network.listed_lanes(shared, np.flatnonzero(is_unclear))}, so it is not "
            "clear which one a product's limit is for. Give that product's row a Cost of its own."
        )
