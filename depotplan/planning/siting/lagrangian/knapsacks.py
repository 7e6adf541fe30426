"""Knapsack problems, which are what remains of a flow problem once prices stand in for its nodes' balances."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.problem import Int64s

Float64s: TypeAlias = NDArray[np.float64]

_ROUNDING = 1e-11


class Bundles(NamedTuple):
    """Bundle b is the arcs from `begin[b]` up to `end[b]`, all taken to leave node `tail[b]`. Bundles may share arcs.

    Together its arcs carry from `least[b]` to `most[b]`, at `toll[b]` a unit on top of their own costs.
    """

    begin: Int64s
    end: Int64s
    tail: Int64s
    toll: Float64s
    least: Float64s
    most: Float64s
    head: NDArray[np.uint32]
    cost: Float64s
    room: Float64s


def fill_bundles(bundles: Bundles, which: Int64s, price: Float64s, inflow: Float64s | None = None) -> Float64s:
    """For each bundle listed, the least reduced cost of a flow on it, or infinity if its limits cannot be met.

    Each node's net gain from those flows is added to `inflow`.
    """
    size = int((bundles.end - bundles.begin).max()) + 1
    value = np.empty(len(which))
    gains = np.empty(0) if inflow is None else inflow
    _fill(bundles, which, price, value, gains, np.empty(size), np.empty(size, np.uint32))
    return value


def cover(cost: Float64s, size: Int64s, need: int) -> tuple[NDArray[np.bool_], Float64s]:
    """The cheapest items whose sizes add up to `need` or more.

    Also returns a table: at [k, n], the least cost of reaching n with the first k items.
    """
    table, taken = np.empty((len(cost) + 1, need + 1)), np.zeros(len(cost), bool)
    _cover(cost, size, table, taken)
    return taken, table


def warm_up() -> None:
    """Compiles the loops, or loads them from the cache."""
    whole, real = np.zeros(1, np.int64), np.zeros(1)
    fill_bundles(Bundles(whole, whole, whole, real, real, real, np.zeros(1, np.uint32), real, real), whole, real)
    cover(real, whole, 1)


@compiled
def _fill(
    bundles: Bundles, which: Int64s, price: Float64s,
    value: Float64s, inflow: Float64s, reduced: Float64s, arcs: NDArray[np.uint32],
) -> None:  # fmt: skip
    for position in range(len(which)):
        bundle = which[position]
        least, most = bundles.least[bundle], bundles.most[bundle]
        count, room = _gather(bundles, bundle, price, 0.0, reduced, arcs)
        amount = min(room, most)
        if room < least:
            count, room = _gather(bundles, bundle, price, np.inf, reduced, arcs)
            amount = least
        if min(room, most) < least * (1 - _ROUNDING):
            value[position] = np.inf
            continue
        if amount < room:
            _cheapest_first(bundles.room, reduced, arcs, count, amount)
        total = 0.0
        for at in range(count):
            flow = min(bundles.room[arcs[at]], amount)
            total += flow * reduced[at]
            amount -= flow
            if len(inflow):
                inflow[bundles.head[arcs[at]]] += flow
                inflow[bundles.tail[bundle]] -= flow
            if amount <= 0:
                break
        value[position] = total


@inlined
def _gather(
    bundles: Bundles, bundle: int, price: Float64s, below: float, reduced: Float64s, arcs: NDArray[np.uint32]
) -> tuple[int, float]:
    """Lists the arcs whose reduced cost is under `below`. Returns their number and their room."""
    count, room, toll = 0, 0.0, bundles.toll[bundle] + price[bundles.tail[bundle]]
    for arc in range(np.uint64(bundles.begin[bundle]), np.uint64(bundles.end[bundle])):
        cost = bundles.cost[arc] + toll - price[bundles.head[arc]]
        reduced[np.uint64(count)], arcs[np.uint64(count)] = cost, arc
        count += cost < below
    for at in range(count):
        room += bundles.room[arcs[at]]
    return count, room


@inlined
def _cheapest_first(room: Float64s, reduced: Float64s, arcs: NDArray[np.uint32], count: int, amount: float) -> None:
    """Quickselect by room: orders the list just enough that filling from the front is cheapest."""
    low, high = 0, count
    while high - low > 1:
        pivot = reduced[(low + high) // 2]
        middle, front = _partition(room, reduced, arcs, low, high, pivot)
        if front >= amount:
            high = middle
            continue
        if middle == low:
            # Nothing is below the pivot, so take all that equal it.
            middle, front = _partition(room, reduced, arcs, low, high, np.nextafter(pivot, np.inf))
            if front >= amount or middle == low:
                return
        low, amount = middle, amount - front


@inlined
def _partition(
    room: Float64s, reduced: Float64s, arcs: NDArray[np.uint32], low: int, high: int, pivot: float
) -> tuple[int, float]:
    """Moves what is below the pivot to the front. Returns where that part ends, and its room."""
    middle, front = low, 0.0
    for at in range(np.uint64(low), np.uint64(high)):
        cost, arc, first = reduced[at], arcs[at], np.uint64(middle)
        reduced[at], arcs[at] = reduced[first], arcs[first]
        reduced[first], arcs[first] = cost, arc
        middle += cost < pivot
        front += room[arc] * (cost < pivot)
    return middle, front


@compiled
def _cover(cost: Float64s, size: Int64s, table: Float64s, taken: NDArray[np.bool_]) -> None:
    need = table.shape[1] - 1
    for reach in range(need + 1):
        table[0, reach] = np.inf if reach else 0.0
    for item in range(len(cost)):
        before, after, step, price = table[item], table[item + 1], min(size[item], need + 1), cost[item]
        for reach in range(step):
            after[reach] = min(before[reach], before[0] + price)
        without, shifted = before[step:], after[step:]
        for reach in range(need + 1 - step):
            shifted[reach] = min(without[reach], before[reach] + price)
    for item in range(len(cost) - 1, -1, -1):
        if table[item + 1, need] < table[item, need]:
            taken[item] = True
            need = max(0, need - size[item])
