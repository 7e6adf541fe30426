"""Cooper's alternation, with a price at each depot that rises until its customers want no more than its supply.

The prices take Newton steps. A customer on the border between two depots is shared by them, as a group of towns would
be, and those customers tell how much demand a change of price would shift.

Coordinates are scaled so that the distance between two points is the cost of carrying one unit.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined

Float32s: TypeAlias = NDArray[np.float32]
Float64s: TypeAlias = NDArray[np.float64]
Int32s: TypeAlias = NDArray[np.int32]

_OVER_RELAXATION = 1.7
"""Weiszfeld's step is short, and may be lengthened by anything under 2."""
_BORDER = 2.6
"""A customer is shared if two depots' costs differ by less than this many times the root of its spread."""
_SWEEPS = 12
_LONGEST_PRICE_STEP = 0.5
"""As a share of the depot's average haul."""


class Customers(NamedTuple):
    """In single precision, which doubles the speed of the inner loop."""

    x: Float32s
    y: Float32s
    z: Float32s
    spread: Float32s
    """Added to the square of each distance, since the towns of a group do not lie at its centre."""
    longest_haul: Float32s
    penalty: Float32s
    """For each unit, on the square of the distance beyond the longest haul."""
    shortage_cost: Float32s
    demand: Float64s


class Depots(NamedTuple):
    """`position` and `price` are changed in place."""

    position: Float64s
    price: Float64s
    supply: Float64s
    handling_cost: Float64s
    movable: NDArray[np.bool_]


class Allocation(NamedTuple):
    depot: Int32s
    """For each customer, or -1 for one that goes without."""
    unit_cost: Float32s
    """With the depot's price."""
    second_depot: Int32s
    second_cost: Float32s


class _Sums(NamedTuple):
    """For each depot."""

    pull: Float64s
    """Weiszfeld's sums: of the customers' weighted positions and, last, of their weights."""
    load: Float64s
    haul: Float64s
    border: Float64s
    """With each other depot, the demand that passes between the two for one unit of price."""
    stiffness: Float64s
    """The demand that it loses for one unit of its own price."""
    price_step: Float64s


def alternate(
    customers: Customers, depots: Depots, moving_rounds: int, pricing_rounds: int
) -> tuple[float, Allocation]:
    """Returns the Lagrangian estimate of the cost from the depots' last positions, which pricing rounds make closer."""
    count = len(customers.demand)
    suppliers = np.empty((2, count), np.int32)
    costs = np.empty((2, count), np.float32)
    allocation = Allocation(suppliers[0], costs[0], suppliers[1], costs[1])
    size = len(depots.price)
    load, haul, stiffness, price_step = np.empty((4, size))
    sums = _Sums(np.empty((size, 4)), load, haul, np.empty((size, size)), stiffness, price_step)
    return _alternate(customers, depots, moving_rounds, pricing_rounds, allocation, sums), allocation


@compiled
def _alternate(
    customers: Customers, depots: Depots, moving_rounds: int, pricing_rounds: int,
    allocation: Allocation, sums: _Sums,
) -> float:  # fmt: skip
    estimate = -np.inf
    for turn in range(moving_rounds + pricing_rounds):
        _allocate(customers, depots, allocation)
        cost = _add_up(customers, depots, allocation, sums)
        if turn < moving_rounds:
            _move(depots, sums)
        else:
            estimate = max(estimate, cost)
        _reprice(depots, sums)
    return estimate


@inlined
def _allocate(customers: Customers, depots: Depots, allocation: Allocation) -> None:
    first, first_cost, second, second_cost = allocation
    for customer in range(len(first)):
        first[customer] = -1
        second[customer] = -1
        first_cost[customer] = customers.shortage_cost[customer]
        second_cost[customer] = np.inf
    for depot in range(len(depots.price)):
        x = np.float32(depots.position[depot, 0])
        y = np.float32(depots.position[depot, 1])
        z = np.float32(depots.position[depot, 2])
        charge = np.float32(depots.handling_cost[depot] + depots.price[depot])
        number = np.int32(depot)
        # With no branches, so that it can use vector instructions.
        for customer in range(len(first)):
            distance = _distance(customers, customer, x, y, z)
            too_far = max(np.float32(0), distance - customers.longest_haul[customer])
            cost = distance + customers.penalty[customer] * too_far * too_far + charge
            best = first[customer]
            best_cost = first_cost[customer]
            next_best = second[customer]
            next_cost = second_cost[customer]
            loser = best if cost < best_cost else number
            loser_cost = max(cost, best_cost)
            first[customer] = number if cost < best_cost else best
            first_cost[customer] = min(cost, best_cost)
            second[customer] = loser if loser_cost < next_cost else next_best
            second_cost[customer] = min(loser_cost, next_cost)


@inlined
def _add_up(customers: Customers, depots: Depots, allocation: Allocation, sums: _Sums) -> float:
    """Fills in the sums, and returns the cost less what the prices add to it."""
    cost = 0.0
    for depot in range(len(depots.price)):
        for axis in range(4):
            sums.pull[depot, axis] = 0
        for other in range(len(depots.price)):
            sums.border[depot, other] = 0
        sums.load[depot] = 0
        sums.haul[depot] = 0
        sums.stiffness[depot] = 0
        if depots.price[depot] > 0:
            cost -= depots.price[depot] * depots.supply[depot]
    for customer in range(len(customers.demand)):
        demand = customers.demand[customer]
        first = allocation.depot[customer]
        second = allocation.second_depot[customer]
        border = _BORDER * np.sqrt(customers.spread[customer])
        overlap = border - (allocation.second_cost[customer] - allocation.unit_cost[customer])
        cost += demand * allocation.unit_cost[customer]
        to_second = 0.0
        if overlap > 0:
            shifting = demand / (2 * border)
            to_second = shifting * overlap
            cost -= to_second * overlap / 2
            if first >= 0:
                sums.stiffness[first] += shifting
            if second >= 0:
                sums.stiffness[second] += shifting
                _serve(customers, customer, depots, second, to_second, sums)
            if first >= 0 and second >= 0:
                sums.border[first, second] += shifting
                sums.border[second, first] += shifting
        if first >= 0:
            _serve(customers, customer, depots, first, demand - to_second, sums)
    return cost


@inlined
def _serve(customers: Customers, customer: int, depots: Depots, depot: int, quantity: float, sums: _Sums) -> None:
    position = depots.position
    distance = _distance(customers, customer, position[depot, 0], position[depot, 1], position[depot, 2])
    weight = quantity / distance
    too_far = distance - customers.longest_haul[customer]
    if too_far > 0:
        curvature = 2 * quantity * customers.penalty[customer]
        weight += curvature * too_far / distance
        # A pull towards where the depot stands shortens its step, which so steep a cost would make too long.
        for axis in range(3):
            sums.pull[depot, axis] += curvature * position[depot, axis]
        sums.pull[depot, 3] += curvature
    sums.pull[depot, 0] += weight * customers.x[customer]
    sums.pull[depot, 1] += weight * customers.y[customer]
    sums.pull[depot, 2] += weight * customers.z[customer]
    sums.pull[depot, 3] += weight
    sums.load[depot] += quantity
    sums.haul[depot] += quantity * distance


@inlined
def _move(depots: Depots, sums: _Sums) -> None:
    for depot in range(len(depots.price)):
        if depots.movable[depot] and sums.load[depot] > 0:
            for axis in range(3):
                step = sums.pull[depot, axis] / sums.pull[depot, 3] - depots.position[depot, axis]
                depots.position[depot, axis] += _OVER_RELAXATION * step


@inlined
def _reprice(depots: Depots, sums: _Sums) -> None:
    """Solves for the Newton step by projected Gauss-Seidel, since no price may fall below 0."""
    step = sums.price_step
    for depot in range(len(step)):
        step[depot] = 0 if sums.load[depot] > 0 else -depots.price[depot] / 2
    for _ in range(_SWEEPS):
        for depot in range(len(step)):
            load = sums.load[depot]
            if load == 0 or (depots.price[depot] == 0 and load < 0.8 * depots.supply[depot]):
                continue
            excess = load - depots.supply[depot]
            for other in range(len(step)):
                excess += sums.border[depot, other] * step[other]
            # Where few customers lie on its border, a depot is taken to lose them as if they were spread evenly.
            average_haul = sums.haul[depot] / load
            if_even = load / average_haul
            stiffness = max(sums.stiffness[depot], if_even / 2) + if_even / 30
            longest = _LONGEST_PRICE_STEP * average_haul
            step[depot] = max(-depots.price[depot], -longest, min(longest, excess / stiffness))
    for depot in range(len(step)):
        depots.price[depot] += step[depot]


@inlined
def _distance(customers: Customers, customer: int, x: np.float32, y: np.float32, z: np.float32) -> np.float32:
    along_x = customers.x[customer] - x
    along_y = customers.y[customer] - y
    along_z = customers.z[customer] - z
    return np.sqrt(along_x * along_x + along_y * along_y + along_z * along_z + customers.spread[customer])
