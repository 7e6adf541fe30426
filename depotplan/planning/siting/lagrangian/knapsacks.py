"""Knapsack problems, which are what remains of a flow problem once prices stand in for its nodes' balances."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.problem import Int64s

Float64s: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uint32]

_ROUNDING = 1e-11


class Knapsacks(NamedTuple):
    """The items of knapsack k are the arcs from `begin[k]` up to `end[k]`, all taken to leave node `tail[k]`.

    Together they carry from `least[k]` to `most[k]`, at `handling_cost[k]` a unit on top of their own costs.
    Knapsacks may share arcs.
    """

    begin: Int64s
    end: Int64s
    tail: Int64s
    handling_cost: Float64s
    least: Float64s
    most: Float64s
    head: Indices
    cost: Float64s
    capacity: Float64s
    most_items: int
    """In any one knapsack."""


def solve_knapsacks(knapsacks: Knapsacks, which: Int64s, price: Float64s, inflow: Float64s | None = None) -> Float64s:
    """For each one listed, the least reduced cost of a flow on its arcs, or infinity if its limits cannot be met.

    Each node's net gain from those flows is added to `inflow`.
    """
    size = knapsacks.most_items + 1
    value = np.empty(len(which))
    gains = np.empty(0) if inflow is None else inflow
    _fill(knapsacks, which, price, value, gains, np.empty(size), np.empty(size, np.uint32))
    return value


def cheapest_cover(cost: Float64s, size: Int64s, need: int) -> tuple[NDArray[np.bool_], Float64s]:
    """The cheapest items whose sizes add up to `need` or more.

    Also returns a table: at [k, n], the least cost of reaching n with the first k items.
    """
    table = np.empty((len(cost) + 1, need + 1))
    taken = np.zeros(len(cost), bool)
    _cover(cost, size, table, taken)
    return taken, table


def warm_up() -> None:
    """Compiles the loops, or loads them from the cache."""
    whole = np.zeros(1, np.int64)
    real = np.zeros(1)
    solve_knapsacks(
        Knapsacks(whole, whole, whole, real, real, real, np.zeros(1, np.uint32), real, real, 0), whole, real
    )
    cheapest_cover(real, whole, 1)


@compiled
def _fill(
    knapsacks: Knapsacks, which: Int64s, price: Float64s,
    value: Float64s, inflow: Float64s, reduced: Float64s, arcs: Indices,
) -> None:  # fmt: skip
    for position in range(len(which)):
        knapsack = which[position]
        least = knapsacks.least[knapsack]
        most = knapsacks.most[knapsack]
        count, capacity = _list_arcs(knapsacks, knapsack, price, 0.0, reduced, arcs)
        amount = min(capacity, most)
        if capacity < least:
            count, capacity = _list_arcs(knapsacks, knapsack, price, np.inf, reduced, arcs)
            amount = least
        if min(capacity, most) < least * (1 - _ROUNDING):
            value[position] = np.inf
            continue
        if amount < capacity:
            _cheapest_first(knapsacks.capacity, reduced, arcs, count, amount)
        total = 0.0
        for at in range(count):
            flow = min(knapsacks.capacity[arcs[at]], amount)
            total += flow * reduced[at]
            amount -= flow
            if len(inflow):
                inflow[knapsacks.head[arcs[at]]] += flow
                inflow[knapsacks.tail[knapsack]] -= flow
            if amount <= 0:
                break
        value[position] = total


@inlined
def _list_arcs(
    knapsacks: Knapsacks, knapsack: int, price: Float64s, below: float, reduced: Float64s, arcs: Indices
) -> tuple[int, float]:
    """Lists the arcs whose reduced cost is under `below`. Returns their number and their capacity."""
    count = 0
    price_on_leaving = knapsacks.handling_cost[knapsack] + price[knapsacks.tail[knapsack]]
    for arc in range(np.uint64(knapsacks.begin[knapsack]), np.uint64(knapsacks.end[knapsack])):
        cost = knapsacks.cost[arc] + price_on_leaving - price[knapsacks.head[arc]]
        # Every arc is written, and one that is too dear is overwritten by the next. That saves a branch.
        reduced[np.uint64(count)] = cost
        arcs[np.uint64(count)] = arc
        count += cost < below
    capacity = 0.0
    for at in range(count):
        capacity += knapsacks.capacity[arcs[at]]
    return count, capacity


@inlined
def _cheapest_first(capacity: Float64s, reduced: Float64s, arcs: Indices, count: int, amount: float) -> None:
    """Weighted quickselect: orders the list just enough that filling from the front is cheapest."""
    low = 0
    high = count
    while high - low > 1:
        pivot = reduced[(low + high) // 2]
        middle, in_front = _partition(capacity, reduced, arcs, low, high, pivot)
        if in_front >= amount:
            high = middle
            continue
        if middle == low:
            # Nothing is below the pivot, so take all that equal it.
            middle, in_front = _partition(capacity, reduced, arcs, low, high, np.nextafter(pivot, np.inf))
            if in_front >= amount or middle == low:
                return
        low = middle
        amount -= in_front


@inlined
def _partition(
    capacity: Float64s, reduced: Float64s, arcs: Indices, low: int, high: int, pivot: float
) -> tuple[int, float]:
    """Moves what is below the pivot to the front. Returns where that part ends, and its capacity."""
    middle = low
    in_front = 0.0
    for at in range(np.uint64(low), np.uint64(high)):
        cost = reduced[at]
        arc = arcs[at]
        first = np.uint64(middle)
        reduced[at] = reduced[first]
        arcs[at] = arcs[first]
        reduced[first] = cost
        arcs[first] = arc
        middle += cost < pivot
        in_front += capacity[arc] * (cost < pivot)
    return middle, in_front


@compiled
def _cover(cost: Float64s, size: Int64s, table: Float64s, taken: NDArray[np.bool_]) -> None:
    need = table.shape[1] - 1
    for amount in range(need + 1):
        table[0, amount] = np.inf if amount else 0.0
    for item in range(len(cost)):
        before = table[item]
        after = table[item + 1]
        step = min(size[item], need + 1)
        item_cost = cost[item]
        for amount in range(step):
            after[amount] = min(before[amount], before[0] + item_cost)
        # Slices that start at the same index let the loop use vector instructions.
        without_item = before[step:]
        with_item = after[step:]
        for amount in range(need + 1 - step):
            with_item[amount] = min(without_item[amount], before[amount] + item_cost)
    for item in range(len(cost) - 1, -1, -1):
        if table[item + 1, need] < table[item, need]:
            taken[item] = True
            need = max(0, need - size[item])
