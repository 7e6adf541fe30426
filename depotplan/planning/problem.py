"""The one statement of a network as a minimum-cost flow problem, still in the planner's own decimal figures.

Nodes: the places; then an exit for each hub that has a limit or a handling cost; last, the source of all supply.

Arcs: the lanes, each under its own number; then source → depot and hub → exit, which carry a facility's limits and
handling cost; then source → town for each town that may go short. A lane or facility that is out of use keeps its
arc, with no room on it, so that closing a depot leaves the shape as it was for a warm start.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.problem import longest_path, read_only
from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import Network
from depotplan.results.costing import PaidOn, rates


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    cost: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    lanes: Lanes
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

    @property
    def fixed_cost(self) -> float:
        """What is paid whatever the flow."""
        return float(rates(PaidOn.OPEN, self.network, self.lanes)[self.network.facilities.in_use].sum())

    @cached_property
    def crossed_limits(self) -> Ints:
        """The arcs whose minimum is above their capacity, by more than rounding."""
        crossed = np.flatnonzero(self.lower > self.upper)
        return crossed[~np.isclose(self.lower[crossed], self.upper[crossed], rtol=1e-15, atol=0)]

    def place_of(self, node: int) -> int:
        """The place that a node other than the source belongs to."""
        if node < self.network.place_count:
            return node
        return int(np.flatnonzero((self.head[self.facility_arc] == node) & (self.facility_arc >= 0))[0])

    def arc_name(self, arc: int) -> str:
        """A lane, or the depot or hub whose limits the arc carries."""
        if arc < len(self.lanes):
            return self.network.lane_name(self.lanes, arc)
        return self.network.place_names[self.place_of(int(self.head[arc]))]

    def allowing_shortfall(self) -> "Problem":
        """A problem whose optimum delivers the most that can be delivered, and does so at the least cost."""
        towns = np.flatnonzero(self.shortage_arc < 0)
        penalty = 2 * (self.longest_path + 2) * (np.abs(self.cost).max(initial=0) or 1)
        more = _shortage_arcs(self.network, towns, self.source, np.full(len(towns), penalty))
        shortage_arc = self.shortage_arc.copy()
        shortage_arc[towns] = len(self.tail) + np.arange(len(towns))
        columns: dict[str, Any] = {
            name: np.append(getattr(self, name), column) for name, column in more._asdict().items()
        }
        return replace(self, **columns, shortage_arc=shortage_arc, penalty_arcs=len(towns))


def state_problem(
    network: Network, lanes: Lanes | None = None, like: Problem | None = None, lane_cost: Floats | None = None
) -> Problem:
    """`lanes` are the network's own unless given. `lane_cost` is for lanes whose rates have been added up already.

    Where a column comes out as in `like`, the two share one array, which saves its memory and later work on it.
    """
    lanes = lanes_of(network) if lanes is None else lanes
    facilities = network.facilities
    handling = rates(PaidOn.SHIPPED, network, lanes)
    needs_arc = np.isfinite(facilities.capacity) | (facilities.minimum > 0) | (handling != 0)
    depots = np.arange(len(network.depots))
    hubs = np.flatnonzero(needs_arc & network.is_hub(np.arange(len(facilities))))
    exits = network.place_count + np.arange(len(hubs))
    source = network.place_count + len(hubs)

    leaves_from = np.arange(network.place_count)
    leaves_from[hubs] = exits
    lane_arcs = Arcs(
        tail=leaves_from[lanes.origin] if len(hubs) else lanes.origin,
        head=lanes.destination,
        cost=rates(PaidOn.CARRIED, network, lanes) if lane_cost is None else lane_cost,
        lower=lanes.least,
        upper=lanes.most,
    )

    with_arc = np.concatenate([depots, hubs])
    facility_arcs = Arcs(
        tail=np.concatenate([np.full(len(depots), source), hubs]),
        head=np.concatenate([depots, exits]),
        cost=handling[with_arc],
        lower=np.where(facilities.in_use, facilities.minimum, 0)[with_arc],
        upper=np.where(facilities.in_use, facilities.capacity, 0)[with_arc],
    )
    facility_arc = np.full(len(facilities), -1)
    facility_arc[with_arc] = len(lanes) + np.arange(len(with_arc))

    may_go_short = np.flatnonzero(~np.isnan(network.towns.shortage_cost))
    shortage_arcs = _shortage_arcs(network, may_go_short, source, rates(PaidOn.SHORT, network, lanes)[may_go_short])
    shortage_arc = np.full(len(network.towns), -1)
    shortage_arc[may_go_short] = len(lanes) + len(with_arc) + np.arange(len(may_go_short))

    demand = np.zeros(source)
    demand[network.town_places()] = network.towns.demand
    parts = zip(Arcs._fields, lane_arcs, facility_arcs, shortage_arcs, strict=True)
    columns = {name: _column(getattr(like, name, None), *of_each) for name, *of_each in parts}
    return Problem(network, lanes, **columns, demand=demand, facility_arc=facility_arc, shortage_arc=shortage_arc)


def _shortage_arcs(network: Network, towns: Ints, source: int, cost: Floats) -> Arcs:
    return Arcs(
        tail=np.full(len(towns), source),
        head=network.town_places(towns),
        cost=cost,
        lower=np.zeros(len(towns)),
        upper=network.towns.demand[towns],
    )


def _column(earlier: NDArray[Any] | None, of_lanes: NDArray[Any], *others: NDArray[Any]) -> Any:
    rest = np.concatenate(others)
    count = len(of_lanes)
    if earlier is not None and np.array_equal(earlier[count:], rest) and np.array_equal(earlier[:count], of_lanes):
        return earlier
    return read_only(np.concatenate([of_lanes, rest]))
