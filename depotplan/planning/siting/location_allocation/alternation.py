"""Cooper's alternation, with a price at each depot that rises until its customers want no more than its supply.

Coordinates are scaled so that the distance between two points is the cost of carrying one unit.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined

Float32s: TypeAlias = NDArray[np.float32]
Float64s: TypeAlias = NDArray[np.float64]
Int32s: TypeAlias = NDArray[np.int32]

_BEYOND_LIMIT = 10.0
"""Each unit of distance beyond the longest haul allowed costs this much more."""
_OVER_RELAXATION = 1.7
"""Weiszfeld's step is short, and may be lengthened by anything under 2."""
_PRICE_STEP = 0.6
"""Of a depot's average haul, for each 100% by which it is overloaded."""


class Customers(NamedTuple):
    """In single precision, which doubles the speed of the inner loop."""

    x: Float32s
    y: Float32s
    z: Float32s
    spread: Float32s
    """Added to the square of each distance, since the towns of a group do not lie at its centre."""
    longest_haul: Float32s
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


def alternate(
    customers: Customers, depots: Depots, moving_rounds: int, pricing_rounds: int
) -> tuple[float, Allocation]:
    """Returns the Lagrangian estimate of the cost from the depots' last positions, which pricing rounds make closer."""
    count = len(customers.demand)
    allocation = Allocation(np.empty(count, np.int32), np.empty(count, np.float32))
    sums = np.empty((len(depots.price), 6))
    return _alternate(customers, depots, moving_rounds, pricing_rounds, allocation, sums), allocation


def warm_up() -> None:
    """Compiles the loops, or loads them from the cache."""
    single = np.ones(1, np.float32)
    customers = Customers(single, single, single, single, single, single, np.ones(1))
    alternate(customers, Depots(np.zeros((1, 3)), np.zeros(1), np.ones(1), np.zeros(1), np.ones(1, bool)), 1, 1)


# The columns of the sums for each depot, after the three of its customers' weighted positions.
_WEIGHT = 3
_LOAD = 4
_HAUL = 5


@compiled
def _alternate(
    customers: Customers, depots: Depots, moving_rounds: int, pricing_rounds: int,
    allocation: Allocation, sums: Float64s,
) -> float:  # fmt: skip
    estimate = -np.inf
    for turn in range(moving_rounds + pricing_rounds):
        _allocate(customers, depots, allocation)
        cost = _add_up(customers, depots, allocation, sums)
        is_moving = turn < moving_rounds
        if not is_moving:
            estimate = max(estimate, cost)
        price_step = _PRICE_STEP if is_moving else _PRICE_STEP * 4 / (4 + turn - moving_rounds)
        for depot in range(len(depots.price)):
            load = sums[depot, _LOAD]
            if load == 0:
                depots.price[depot] /= 2
                continue
            overload = min(1.0, max(-1.0, load / depots.supply[depot] - 1))
            depots.price[depot] = max(0.0, depots.price[depot] + price_step * overload * sums[depot, _HAUL] / load)
            if is_moving and depots.movable[depot]:
                for axis in range(3):
                    step = sums[depot, axis] / sums[depot, _WEIGHT] - depots.position[depot, axis]
                    depots.position[depot, axis] += _OVER_RELAXATION * step
    return estimate


@inlined
def _allocate(customers: Customers, depots: Depots, allocation: Allocation) -> None:
    supplier = allocation.depot
    least = allocation.unit_cost
    for customer in range(len(supplier)):
        supplier[customer] = -1
        least[customer] = customers.shortage_cost[customer]
    for depot in range(len(depots.price)):
        x = np.float32(depots.position[depot, 0])
        y = np.float32(depots.position[depot, 1])
        z = np.float32(depots.position[depot, 2])
        charge = np.float32(depots.handling_cost[depot] + depots.price[depot])
        number = np.int32(depot)
        for customer in range(len(supplier)):
            distance = _distance(customers, customer, x, y, z)
            too_far = max(np.float32(0), distance - customers.longest_haul[customer])
            cost = distance + np.float32(_BEYOND_LIMIT) * too_far + charge
            so_far = least[customer]
            supplier[customer] = number if cost < so_far else supplier[customer]
            least[customer] = min(cost, so_far)


@inlined
def _add_up(customers: Customers, depots: Depots, allocation: Allocation, sums: Float64s) -> float:
    """Fills in the sums, and returns the cost less what the prices add to it."""
    cost = 0.0
    for depot in range(len(depots.price)):
        for column in range(sums.shape[1]):
            sums[depot, column] = 0
        if depots.price[depot] > 0:
            cost -= depots.price[depot] * depots.supply[depot]
    position = depots.position
    for customer in range(len(customers.demand)):
        demand = customers.demand[customer]
        cost += demand * allocation.unit_cost[customer]
        depot = allocation.depot[customer]
        if depot < 0:
            continue
        distance = _distance(customers, customer, position[depot, 0], position[depot, 1], position[depot, 2])
        weight = demand / distance
        if distance > customers.longest_haul[customer]:
            weight *= 1 + _BEYOND_LIMIT
        sums[depot, 0] += weight * customers.x[customer]
        sums[depot, 1] += weight * customers.y[customer]
        sums[depot, 2] += weight * customers.z[customer]
        sums[depot, _WEIGHT] += weight
        sums[depot, _LOAD] += demand
        sums[depot, _HAUL] += demand * distance
    return cost


@inlined
def _distance(customers: Customers, customer: int, x: np.float32, y: np.float32, z: np.float32) -> np.float32:
    along_x = customers.x[customer] - x
    along_y = customers.y[customer] - y
    along_z = customers.z[customer] - z
    return np.sqrt(along_x * along_x + along_y * along_y + along_z * along_z + customers.spread[customer])
