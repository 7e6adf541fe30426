"""A network reduced to depots and customers on the map. It guides a search, and no total is ever taken from it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.planning.siting.grouping import group_means, grouped
from depotplan.planning.siting.location_allocation.alternation import Allocation, Customers, Depots, alternate
from depotplan.planning.siting.straight_lines import StraightLines
from depotplan.results.flow import Flow

_MARGIN = 0.95
"""Of the maximum distance, which a depot must still keep to once it has been put in a town."""
_SHORTER = 0.97
_FIRMNESS = 10
"""A haul that is 5% too long pulls a depot as hard as all its other customers could."""
_SMOOTHING = 0.01
"""Of a usual haul. It lets a depot leave a customer on whom it stands."""


@dataclass(frozen=True, eq=False)
class DepotTypes:
    """One for each depot of the network, in order, and where any town may be a site one more for the new depots."""

    point: Floats
    supply: Floats
    handling_cost: Floats
    fixed_cost: Floats
    movable: Flags
    required: Flags
    optional: Flags
    """May be used or not. A type that is neither this nor required stays out."""
    new: int | None = None
    """The type of which there may be any number."""
    count: int | None = None
    """How many depots there must be in all."""


@dataclass(frozen=True, eq=False)
class Layout:
    """The depots in use. `cost` is an estimate, and `allocation` is of the customers on which it was made."""

    type: Ints
    position: Floats
    price: Floats
    cost: float = np.inf
    allocation: Allocation | None = None

    def without(self, depot: int) -> "Layout":
        return Layout(np.delete(self.type, depot), np.delete(self.position, depot, 0), np.delete(self.price, depot))

    def with_depot(self, depot_type: int, position: Floats, price: float = 0.0) -> "Layout":
        return Layout(
            np.append(self.type, depot_type), np.vstack([self.position, position]), np.append(self.price, price)
        )


@dataclass(frozen=True, eq=False)
class Sketch:
    """A point of the sphere has the position `(point - centre) * scale`."""

    types: DepotTypes
    customers: Customers
    centre: Floats
    scale: float
    need: float
    """What must be delivered."""

    @classmethod
    def of(cls, lines: StraightLines, types: DepotTypes, places: Ints, demand: Floats) -> Self:
        """The customers are these places, which must have coordinates."""
        network = lines.network
        scale = lines.cost_per_radian or 1.0
        centre = lines.points[places].mean(axis=0)
        position = (lines.points[places] - centre) * scale
        radius = float(np.linalg.norm(position, axis=1).max()) or 1e-3 * scale
        depots = max(1, types.count or int(network.depots.in_use.sum()))
        usual_haul = radius / np.sqrt(depots) / 2

        of_facilities = np.full(len(network.facilities), np.nan)
        shortage_cost = np.append(of_facilities, network.towns.shortage_cost)[places]
        need = float(demand[np.isnan(shortage_cost)].sum()) * (1 - 1e-9)
        longest_haul = np.where(network.is_town(places), _MARGIN * lines.widest_angle * scale, np.inf)
        penalty = (
            _FIRMNESS * np.minimum(demand.sum() / depots / demand, 1e4) / np.maximum(longest_haul, usual_haul / 100)
        )
        above_all_costs = 100 * radius + 2 * float(types.handling_cost.max()) + 4 * penalty * radius**2
        spread = np.full(len(places), (_SMOOTHING * usual_haul) ** 2)
        figures = spread, longest_haul, penalty, np.fmin(shortage_cost, above_all_costs)
        customers = _customers(position, demand, *figures)
        return cls(types, customers, centre, scale, need)

    @cached_property
    def positions(self) -> Floats:
        """Of the customers."""
        return np.column_stack([self.customers.x, self.customers.y, self.customers.z]).astype(float)

    def coarse(self, count: int) -> Self:
        """With near customers gathered into at most so many."""
        customers = self.customers
        demand = customers.demand
        group = grouped(self.positions, demand, count)
        position = group_means(group, demand, self.positions)
        variance = group_means(group, demand, ((self.positions - position[group]) ** 2).sum(axis=1))
        # Seen from afar, only the half of the variance that lies across the line of sight adds to the distance.
        spread = group_means(group, demand, customers.spread) + variance / 2
        from_centre = np.zeros(len(position))
        np.maximum.at(from_centre, group, np.linalg.norm(self.positions - position[group], axis=1))
        longest_haul = group_means(group, demand, customers.longest_haul) - from_centre / 2
        penalty = group_means(group, demand, customers.penalty) / np.bincount(group)
        shortage_cost = group_means(group, demand, customers.shortage_cost)
        demands = np.bincount(group, demand).astype(float)
        gathered = _customers(position, demands, spread, longest_haul, penalty, shortage_cost)
        return replace(self, customers=gathered)

    def with_shorter_hauls(self) -> Self:
        customers = self.customers
        return replace(self, customers=customers._replace(longest_haul=customers.longest_haul * np.float32(_SHORTER)))

    def position_of(self, points: Floats) -> Floats:
        return (points - self.centre) * self.scale

    def point_of(self, positions: Floats) -> Floats:
        points = positions / self.scale + self.centre
        return points / np.linalg.norm(points, axis=-1, keepdims=True)

    def improved(self, layout: Layout, moving_rounds: int, pricing_rounds: int) -> Layout:
        types = self.types
        depots = Depots(
            layout.position.copy(),
            layout.price.copy(),
            types.supply[layout.type],
            types.handling_cost[layout.type],
            types.movable[layout.type],
        )
        cost, allocation = alternate(self.customers, depots, moving_rounds, pricing_rounds)
        cost += float(types.fixed_cost[layout.type].sum())
        return Layout(layout.type, depots.position, depots.price, cost, allocation)


def depots_customers(flow: Flow, lines: StraightLines) -> tuple[Ints, Floats]:
    """The places with coordinates that depots send to in this flow, or that go short, and the amounts."""
    network = flow.network
    from_depots = flow.shipments.taken(network.is_depot(flow.shipments.origin))
    wanted = np.bincount(from_depots.destination, from_depots.volume, network.place_count).astype(float)
    needs = network.needs
    wanted += np.bincount(network.town_places(needs.town), flow.unmet * network.sizes[needs.product], len(wanted))
    wanted[: len(network.depots)] = 0
    places = np.flatnonzero((wanted > 0) & ~np.isnan(lines.points[:, 0]))
    return places, wanted[places]


def _customers(
    position: Floats, demand: Floats, spread: Floats, longest_haul: Floats, penalty: Floats, shortage_cost: Floats
) -> Customers:
    x, y, z = np.ascontiguousarray(position.T, np.float32)
    figures = np.array([spread, longest_haul, penalty, shortage_cost], np.float32)
    return Customers(x, y, z, figures[0], figures[1], figures[2], figures[3], demand)
