"""Lays a network's arcs and shared limits.

A lane or facility that is out of use keeps its arcs, with no room on them, so that closing a depot leaves the shape as
it was for a warm start.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.problem import read_only
from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.geography.product_lanes import own_lanes
from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import EACH
from depotplan.model.needs import group_numbers, sum_by
from depotplan.model.network import Network
from depotplan.model.product_edits import supply_precedence
from depotplan.planning.problem.arcs import ArcKind, Arcs
from depotplan.planning.problem.flow_problem import ARC_COLUMNS, Labels, Problem, shortage_arcs
from depotplan.planning.problem.lane_arcs import lane_arcs
from depotplan.planning.problem.limits import Limits, SharedLimits, with_gates, with_limits
from depotplan.planning.problem.nodes import Nodes
from depotplan.results.costing import PaidOn, rates

_SOURCE = -1
"""Stands for the source until the other nodes have been counted."""


def state_problem(
    network: Network, lanes: Lanes | None = None, like: Problem | None = None, lane_cost: Floats | None = None
) -> Problem:
    """`lanes` are the network's own unless given. `lane_cost` is for lanes whose rates have been added up already.

    Where a column comes out as in `like`, the two share one array, which saves its memory and later work on it.
    """
    lanes = lanes_of(network) if lanes is None else lanes
    own = own_lanes(network, lanes)
    nodes = Nodes(network, lanes, own)
    places = _PlaceArcs(network, lanes, nodes)
    throughput, through_limits = places.throughput()
    supply, gates, supply_limits = places.supply()
    stock, opening, storage_limits = places.stock()
    source = len(places.node_place)

    leaves_from = np.arange(len(nodes))
    leaves_from[throughput.tail] = throughput.head
    lane_cost = rates(PaidOn.CARRIED, network, lanes) if lane_cost is None else lane_cost
    common, exclusive, lane_limits = lane_arcs(network, lanes, lane_cost, own, nodes, leaves_from)

    needs = network.needs
    size = network.sizes[needs.product]
    may_go_short = np.flatnonzero(~np.isnan(needs.shortage_cost))
    shortage_cost = (rates(PaidOn.SHORT, network, lanes) / size)[may_go_short]
    shortage = shortage_arcs(network, nodes, may_go_short, source, shortage_cost)
    no_penalties = Arcs.none()

    at_places = [_with_source(arcs, source) for arcs in (supply, throughput, gates, stock, opening)]
    parts = dict(zip(ArcKind, (common, exclusive, *at_places, shortage, no_penalties), strict=True))
    first = dict(zip(ArcKind, np.cumsum([0, *map(len, parts.values())]).tolist(), strict=False))
    supply_limits = with_gates(supply_limits, places.gated, first[ArcKind.GATE])
    shared = lane_limits.joined(supply_limits, first[ArcKind.SUPPLY])
    shared = shared.joined(through_limits, first[ArcKind.THROUGHPUT]).joined(storage_limits, first[ArcKind.STOCK])
    columns = {
        name: _column(getattr(like, name, None), *(getattr(arcs, name) for arcs in parts.values()))
        for name in ARC_COLUMNS
    }
    return Problem(
        network,
        lanes,
        own,
        nodes,
        **columns,
        labels={kind: Labels(first[kind], arcs.subject, arcs.layer) for kind, arcs in parts.items()},
        shared=shared,
        demand=sum_by(nodes.of_need, needs.quantity * size, source),
        node_place=places.node_place,
    )


class _PlaceArcs:
    """The arcs at depots and hubs. Exits and gates are numbered as they are made, after the places' own nodes."""

    def __init__(self, network: Network, lanes: Lanes, nodes: Nodes) -> None:
        self._network = network
        self._lanes = lanes
        self._nodes = nodes
        self._facilities = np.arange(len(network.facilities))
        self._in_use = network.facilities.in_use
        self._holds_stock = np.isin(self._facilities, network.stock.place)
        self._handling = rates(PaidOn.SHIPPED, network, lanes)
        self._minimum = np.where(self._in_use, network.limit_by_period("minimum"), 0)
        self._capacity = network.limit_by_period("capacity")
        self.node_place = nodes.place
        self.gated = np.zeros(0, np.int64)

    def throughput(self) -> tuple[Arcs, SharedLimits]:
        """A depot with stock has such an arc too, since it pays for handling what it sends, not what it takes in."""
        network = self._network
        is_hub = network.is_hub(self._facilities)
        has_limits = (np.isfinite(self._capacity) | (network.limit_by_period("minimum") > 0)).any(axis=0)
        needs_arc = (is_hub & (has_limits | (self._handling != 0))) | self._holds_stock
        if not needs_arc.any():
            return Arcs.none(), SharedLimits.none()
        place, layer = self._in_every_layer(np.flatnonzero(needs_arc))
        exits = self._new_nodes(place)
        arcs = Arcs.of(
            place, layer, self._nodes.of(place, layer), exits, self._handling[place], upper=self._room(place)
        )
        limits = self._limits(ArcKind.THROUGHPUT, np.where(is_hub, self._minimum, 0), self._capacity)
        return with_limits(arcs, np.where(is_hub[place], self._limit_of(place, layer), -1), np.ones(len(arcs)), limits)

    def supply(self) -> tuple[Arcs, Arcs, SharedLimits]:
        """The supply arcs, their gates, and the limits that they share."""
        network = self._network
        rows = network.supply
        if len(rows):
            subject, layer = self._applying(rows.depot, rows.product, rows.period, supply_precedence(rows))
            depot = rows.depot[subject]
            size = self._nodes.size_of(layer)
            cost = rates(PaidOn.SUPPLIED, network, self._lanes)[subject] / size
            most = rows.supply[subject] * size
            weight = np.where(np.isnan(rows.capacity_use[subject]), 1, rows.capacity_use[subject] / size)
        else:
            depot, layer = self._in_every_layer(np.arange(len(network.depots)))
            subject = depot
            cost = np.zeros(len(depot))
            most = np.full(len(depot), np.inf)
            weight = np.ones(len(depot))
        cost = cost + np.where(self._holds_stock, 0, self._handling)[depot]
        most = np.minimum(most, self._room(depot))
        arcs = Arcs.of(subject, layer, _SOURCE, self._nodes.of(depot, layer), cost, upper=most)
        minimum = np.where(network.is_depot(self._facilities), self._minimum, 0)
        limits = self._limits(ArcKind.SUPPLY, minimum, self._capacity)
        arcs, shared = with_limits(arcs, self._limit_of(depot, layer), weight, limits)
        return *self._with_gates(arcs, shared, most), shared

    def stock(self) -> tuple[Arcs, Arcs, SharedLimits]:
        """The arcs from each period to the next, those that bring the opening stock, and the stores' limits."""
        nodes = self._nodes
        rows = self._network.stock
        if not len(rows):
            return Arcs.none(), Arcs.none(), SharedLimits.none()
        row, layer = self._applying(rows.place, rows.product, np.full(len(rows), EACH), 1 * (rows.product != EACH))
        place = rows.place[row]
        size = nodes.size_of(layer)
        period = nodes.period_of(layer)
        is_last = period == nodes.periods - 1
        arcs = Arcs.of(
            row,
            layer,
            tail=nodes.of(place, layer),
            head=np.where(is_last, _SOURCE, nodes.of(place, layer + 1)),
            cost=rates(PaidOn.HELD, self._network, self._lanes)[row] / size,
            lower=np.where(is_last & self._in_use[place], rows.closing[row] * size, 0),
            upper=self._room(place),
        )
        opening = np.where(self._in_use[place], rows.opening[row] * size, 0)
        brought = Arcs.of(row, layer, _SOURCE, arcs.tail, lower=opening, upper=opening)
        storage = np.broadcast_to(self._network.facilities.storage, self._capacity.shape)
        limits = self._limits(ArcKind.STOCK, np.zeros(storage.shape), storage)
        arcs, shared = with_limits(arcs, self._limit_of(place, layer), np.ones(len(arcs)), limits)
        return arcs, brought.taken((period == 0) & (rows.opening[row] > 0)), shared

    def _with_gates(self, supply: Arcs, shared: SharedLimits, most: Floats) -> tuple[Arcs, Arcs]:
        """A gate can hold a limit only if each product counts against it by its Size."""
        if not len(shared):
            return supply, Arcs.none()
        is_uneven = np.bincount(shared.limit, shared.weight != 1, len(shared)) > 0
        self.gated = np.flatnonzero(~is_uneven & (np.bincount(shared.limit, minlength=len(shared)) > 0))
        limits = shared.rows.taken(self.gated)
        gate = np.full(len(shared), _SOURCE)
        gate[self.gated] = self._new_nodes(limits.subject)
        gates = Arcs.of(limits.subject, limits.period, _SOURCE, gate[self.gated], 0.0, limits.lower, limits.upper)
        # The gate alone holds the limit. A copy of it on a product's arc would hide what easing it is worth.
        behind = shared.arc[gate[shared.limit] != _SOURCE]
        supply = supply.with_values(behind, upper=most[behind])
        return supply.with_values(shared.arc, tail=gate[shared.limit]), gates

    def _applying(self, place: Ints, product: Ints, period: Ints, precedence: Ints) -> tuple[Ints, Ints]:
        """Pairs each row with the layers that it is for, except where a row that names more overrules it."""
        nodes = self._nodes
        commodities = len(nodes.first_product)
        speaks_for_its_commodity = (product == EACH) | (nodes.first_product[nodes.commodity[product]] == product)
        across = np.where(period == EACH, nodes.periods, 1)
        count = np.where(product == EACH, commodities, 1) * across * speaks_for_its_commodity
        row = np.repeat(np.arange(len(place)), count)
        nth_commodity, nth_period = np.divmod(np.arange(len(row)) - (np.cumsum(count) - count)[row], across[row])
        commodity = np.where(product[row] == EACH, nth_commodity, nodes.commodity[product[row]])
        layer = commodity * nodes.periods + np.where(period[row] == EACH, nth_period, period[row])

        cell = group_numbers(place[row], layer)
        highest = np.zeros(len(row), np.int64)
        np.maximum.at(highest, cell, precedence[row])
        applies = precedence[row] == highest[cell]
        return row[applies], layer[applies]

    def _in_every_layer(self, places: Ints) -> tuple[Ints, Ints]:
        return np.tile(places, self._nodes.layers), np.repeat(np.arange(self._nodes.layers), len(places))

    def _new_nodes(self, places: Ints) -> Ints:
        first = len(self.node_place)
        self.node_place = np.concatenate([self.node_place, places])
        return first + np.arange(len(places))

    def _room(self, places: Ints) -> Floats:
        return np.where(self._in_use[places], np.inf, 0)

    def _limits(self, kind: ArcKind, lower: Floats, upper: Floats) -> Limits:
        return Limits.for_each_period(kind, self._facilities, lower, upper)

    def _limit_of(self, place: Ints, layer: Ints) -> Ints:
        return self._nodes.period_of(layer) * len(self._facilities) + place


def _with_source(arcs: Arcs, source: int) -> Arcs:
    if not len(arcs):
        return arcs
    tail = np.where(arcs.tail == _SOURCE, source, arcs.tail)
    return replace(arcs, tail=tail, head=np.where(arcs.head == _SOURCE, source, arcs.head))


def _column(earlier: NDArray[Any] | None, of_lanes: NDArray[Any], *others: NDArray[Any]) -> Any:
    rest = np.concatenate(others)
    count = len(of_lanes)
    if earlier is not None and np.array_equal(earlier[count:], rest) and np.array_equal(earlier[:count], of_lanes):
        return earlier
    return read_only(np.concatenate([of_lanes, rest]))
