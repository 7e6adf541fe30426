"""States a planner's network as a minimum-cost flow problem, still in the planner's own decimal figures.

Nodes: the places; then an exit for each hub that has a limit or a handling cost; last, the source of all supply.
Arcs: the lanes; then source → depot and hub → exit, which carry a facility's limits and handling cost; then
source → town for each town that may go short. A lane or facility that is out of use keeps its arc, with no room on
it, so that closing a depot leaves the shape as it was for a warm start.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.problem import longest_path, read_only
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import Network


@dataclass(frozen=True, eq=False)
class FlowModel:
    network: Network
    tail: Ints
    head: Ints
    cost: Floats
    lower: Floats
    upper: Floats
    demand: Floats
    """For each node but the source, which supplies their sum."""
    facility_arc: Ints
    """For each facility, its arc, or -1 for a hub that needs none."""
    shortage_arc: Ints
    """For each town, the arc that carries what it goes without, or -1."""
    penalty_arcs: int = 0
    """How many arcs, the last ones, let towns that must be served go short at a cost above all others."""

    @property
    def source(self) -> int:
        return len(self.demand)

    @property
    def real_arcs(self) -> int:
        return len(self.tail) - self.penalty_arcs

    @cached_property
    def longest_path(self) -> int:
        has_arcs_out = np.zeros(self.source + 1, bool)
        has_arcs_out[self.tail] = True
        return longest_path(has_arcs_out)

    @cached_property
    def may_earn(self) -> bool:
        return bool(self.cost.min(initial=0) < 0)

    def place_of(self, node: int) -> int:
        """The place that a node other than the source belongs to."""
        if node < self.network.place_count:
            return node
        return int(np.flatnonzero((self.head[self.facility_arc] == node) & (self.facility_arc >= 0))[0])

    def allowing_shortfall(self) -> "FlowModel":
        """A model whose optimum delivers the most that can be delivered, and does so at the least cost."""
        towns = np.flatnonzero(self.shortage_arc < 0)
        penalty = 2 * (self.longest_path + 2) * (np.abs(self.cost).max(initial=0) or 1)
        nodes, shortage_arc = self.network.first_town + towns, self.shortage_arc.copy()
        shortage_arc[towns] = len(self.tail) + np.arange(len(towns))
        return replace(
            self,
            tail=np.append(self.tail, np.full(len(towns), self.source)),
            head=np.append(self.head, nodes),
            cost=np.append(self.cost, np.full(len(towns), penalty)),
            lower=np.append(self.lower, np.zeros(len(towns))),
            upper=np.append(self.upper, self.demand[nodes]),
            shortage_arc=shortage_arc,
            penalty_arcs=len(towns),
        )


def flow_model(network: Network, like: FlowModel | None = None) -> FlowModel:
    """Where a column comes out as in `like`, the two share one array, which saves its memory and later work on it."""
    lanes, facilities, towns = network.lanes, network.facilities, network.towns
    places, depots = np.arange(network.first_town), len(network.depots)
    needs_arc = np.isfinite(facilities.capacity) | (facilities.minimum > 0) | (facilities.handling_cost != 0)
    hubs = np.flatnonzero(needs_arc & (places >= depots))
    exits, source = network.place_count + np.arange(len(hubs)), network.place_count + len(hubs)
    with_arc, priced = np.concatenate([places[:depots], hubs]), np.flatnonzero(~np.isnan(towns.shortage_cost))
    leaves_from = np.arange(network.place_count)
    leaves_from[hubs] = exits
    in_use = facilities.in_use[with_arc]
    least, most = lanes.minimum, lanes.capacity
    if not network.usable.all():
        least, most = np.where(network.usable, least, 0), np.where(network.usable, most, 0)
    facility_arc, shortage_arc = np.full(network.first_town, -1), np.full(len(towns), -1)
    facility_arc[with_arc] = len(lanes) + np.arange(len(with_arc))
    shortage_arc[priced] = len(lanes) + len(with_arc) + np.arange(len(priced))
    origins = leaves_from[lanes.origin] if len(hubs) else lanes.origin
    parts = {
        "tail": (origins, np.full(depots, source), hubs, np.full(len(priced), source)),
        "head": (lanes.destination, places[:depots], exits, network.first_town + priced),
        "cost": (network.unit_cost, facilities.handling_cost[with_arc], towns.shortage_cost[priced]),
        "lower": (least, np.where(in_use, facilities.minimum[with_arc], 0), np.zeros(len(priced))),
        "upper": (most, np.where(in_use, facilities.capacity[with_arc], 0), towns.demand[priced]),
    }
    return FlowModel(
        network=network,
        **{name: _column(getattr(like, name, None), *each) for name, each in parts.items()},
        demand=np.concatenate([np.zeros(network.first_town), towns.demand, np.zeros(len(hubs))]),
        facility_arc=facility_arc,
        shortage_arc=shortage_arc,
    )


def _column(earlier: NDArray[Any] | None, of_lanes: NDArray[Any], *others: NDArray[Any]) -> Any:
    rest, count = np.concatenate(others), len(of_lanes)
    if earlier is not None and np.array_equal(earlier[count:], rest) and np.array_equal(earlier[:count], of_lanes):
        return earlier
    return read_only(np.concatenate([of_lanes, rest]))
