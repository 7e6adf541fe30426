"""Checks the caller's arrays, and rules out overflow before any pivot is made."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from depotplan.engine.arc_runs import ArcRuns, find_runs
from depotplan.engine.compiler import compiled

Int64s: TypeAlias = NDArray[np.int64]

NO_LIMIT = 2**63 - 1
"""The upper bound of an arc that has none."""
MOST_FLOW = 2**60
"""Supplies and finite bounds must add up to less than this, so that no flow can reach it."""
MOST_PATH_COST = 2**59
"""No path may cost this much. Potentials and reduced costs then stay well within 64 bits."""
MOST_ARCS_AND_NODES = 2**31 - 2


class Arcs(NamedTuple):
    """The arcs as the pivots see them, with lower bounds shifted to zero. `capacity` is upper − lower."""

    tail: Int64s
    head: Int64s
    cost: Int64s
    capacity: Int64s


@dataclass(frozen=True, eq=False)
class Problem:
    """`lower`, `upper` and `supply` are as given; `arcs` and `excess` are shifted by the lower bounds."""

    arcs: Arcs
    runs: ArcRuns
    supply: Int64s
    lower: Int64s | None
    upper: Int64s
    excess: Int64s
    has_arcs_out: NDArray[np.bool_]
    has_capacity: NDArray[np.bool_]
    largest_cost: int
    has_dropped_bounds: bool
    """Whether bounds too large to add up are being treated as no limit."""

    @cached_property
    def big_m(self) -> int:
        """Dearer than any path, so that an artificial arc keeps flow only where nothing else can carry it."""
        return longest_path(self.has_arcs_out) * self.largest_cost + 1

    def free_of_cost(self) -> "Problem":
        no_cost = read_only(np.zeros_like(self.arcs.cost))
        return replace(self, arcs=self.arcs._replace(cost=no_cost), largest_cost=0)


def longest_path(has_arcs_out: NDArray[np.bool_]) -> int:
    """The most arcs on a path or cycle, in whichever direction: each has a tail, and a node ends at most two."""
    return min(len(has_arcs_out), 2 * int(np.count_nonzero(has_arcs_out)))


def checked_problem(
    tail: ArrayLike,
    head: ArrayLike,
    cost: ArrayLike,
    supply: ArrayLike,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
) -> Problem:
    """Raises ValueError for arrays that make no network, and OverflowError for figures too large to be exact."""
    supplies = _integers("supply", supply)
    tails = _integers("tail", tail)
    nodes = len(supplies)
    count = len(tails)
    heads = _integers("head", head, count)
    costs = _integers("cost", cost, count)
    lowers = None if lower is None else _integers("lower", lower, count)
    uppers = _integers("upper", np.full(count, NO_LIMIT) if upper is None else upper, count)
    if nodes + count > MOST_ARCS_AND_NODES:
        raise OverflowError(f"a network may have {MOST_ARCS_AND_NODES:,} arcs and nodes in all")
    fixed_flow = _magnitude(supplies)
    if lowers is not None:
        fixed_flow += 2 * _magnitude(lowers)
    if fixed_flow >= MOST_FLOW / 2:
        raise OverflowError("the supplies and lower bounds are too large for exact 64-bit arithmetic")
    if supplies.sum():
        raise ValueError(f"supply must sum to zero, not {supplies.sum()}")

    runs, has_arcs_out = find_runs(tails, heads, nodes)
    capacities = uppers if lowers is None else _capacity(lowers, uppers)
    has_capacity = np.empty(count, bool)
    low_cost, high_cost, least_capacity, most_capacity = _extremes(costs, capacities, has_capacity)
    if least_capacity < 0:
        raise ValueError(f"arc {np.argmin(capacities)} has its lower bound above its upper bound")
    # Adding the bounds up takes a pass over the arcs, so do it only where the quick estimate fails.
    may_overflow = most_capacity * count >= MOST_FLOW / 2
    has_dropped_bounds = may_overflow and _magnitude(capacities[capacities != NO_LIMIT]) >= MOST_FLOW / 2
    if has_dropped_bounds:
        too_large = capacities > MOST_FLOW // 2 // count
        capacities = read_only(np.where(too_large, NO_LIMIT, capacities))

    arcs = Arcs(tails, heads, costs, capacities)
    problem = Problem(
        arcs=arcs,
        runs=runs,
        supply=supplies,
        lower=lowers,
        upper=uppers,
        excess=supplies if lowers is None else _shifted(supplies, arcs, lowers),
        has_arcs_out=has_arcs_out,
        has_capacity=has_capacity,
        largest_cost=max(high_cost, -low_cost),
        has_dropped_bounds=has_dropped_bounds,
    )
    if problem.big_m > MOST_PATH_COST:
        raise OverflowError(f"a cost of {problem.largest_cost:,} is too large for exact 64-bit arithmetic here")
    return problem


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """The caller's arrays cannot be changed through this view, and numba compiles for one type of array only."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def _integers(name: str, values: ArrayLike, length: int | None = None) -> Int64s:
    array = np.asarray(values)
    if array.ndim != 1 or length not in (None, len(array)):
        of_length = "" if length is None else f" of {length} values, like tail"
        raise ValueError(f"{name} must be a flat array{of_length}")
    if array.dtype.kind not in "iub" and len(array):
        if not all(isinstance(value, int | np.integer) for value in np.asarray(values, object)):
            raise ValueError(f"{name} must hold integers, not {array.dtype}")
        array = np.array(values, np.int64)
    if array.dtype == np.uint64 and len(array) and array.max() > NO_LIMIT:
        raise OverflowError(f"{name} holds a value beyond 64-bit integers")
    return read_only(array.astype(np.int64, copy=False))


def _magnitude(values: Int64s) -> float:
    return float(np.abs(values, dtype=np.float64).sum())


def _capacity(lower: Int64s, upper: Int64s) -> Int64s:
    capacity = upper.copy()
    bound = np.flatnonzero(lower)
    high = np.clip(upper[bound], -2 * MOST_FLOW, 2 * MOST_FLOW)
    capacity[bound] = np.where(upper[bound] == NO_LIMIT, NO_LIMIT, high - lower[bound])
    return read_only(capacity)


def _shifted(supply: Int64s, arcs: Arcs, lower: Int64s) -> Int64s:
    excess = supply.copy()
    bound = np.flatnonzero(lower)
    np.subtract.at(excess, arcs.tail[bound], lower[bound])
    np.add.at(excess, arcs.head[bound], lower[bound])
    return read_only(excess)


@compiled
def _extremes(costs: Int64s, capacities: Int64s, has_capacity: NDArray[np.bool_]) -> tuple[int, int, int, int]:
    """The ranges of the costs and of the finite capacities. Fills in `has_capacity`, to spare a second pass."""
    low_cost = high_cost = least_capacity = most_capacity = 0
    for arc in range(len(costs)):
        cost = costs[arc]
        capacity = capacities[arc]
        has_capacity[arc] = capacity != 0
        low_cost = min(low_cost, cost)
        high_cost = max(high_cost, cost)
        least_capacity = min(least_capacity, capacity)
        most_capacity = max(most_capacity, 0 if capacity == NO_LIMIT else capacity)
    return low_cost, high_cost, least_capacity, most_capacity
