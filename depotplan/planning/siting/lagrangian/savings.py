"""The most that a depot could save from each of many sites, if customers paid given prices and lanes were straight.

It is each site's continuous knapsack, solved without a table of sites × customers: customers lie in small blocks, and
a block that is too far away to gain from is passed over whole. The savings are sorted into bins, which can only
overstate the knapsack's value, so a lower bound that is made from it stays true.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.model.arrays import Floats
from depotplan.model.progress import Progress
from depotplan.planning.siting.grouping import group_means, grouped

Float64s: TypeAlias = NDArray[np.float64]

_BLOCK = 48
_BINS = 64
_PAIRS_BETWEEN_CHECKS = 30_000_000


class _Blocks(NamedTuple):
    """Block b is the customers from `first[b]` up to `first[b + 1]`. Points lie on a sphere of radius 1."""

    first: NDArray[np.int64]
    centre: Float64s
    reach: Float64s
    """No site that is further from the centre gains from the block."""
    x: Float64s
    y: Float64s
    z: Float64s
    demand: Float64s
    price: Float64s
    cost_per_radian: float
    widest_angle: float


class _Depots(NamedTuple):
    supply: Float64s
    handling_cost: Float64s
    least_handling_cost: float


class _Scratch(NamedTuple):
    margin: Float64s
    customer: NDArray[np.uint32]
    bins: Float64s


class Savings:
    """For types of depot, each with a supply and a handling cost. Results have a row for each site."""

    def __init__(
        self, points: Floats, demand: Floats, cost_per_radian: float, widest_angle: float, progress: Progress
    ) -> None:
        self._progress = progress
        block = grouped(points, np.ones(len(points)), 1 + len(points) // _BLOCK)
        self._order = np.argsort(block, kind="stable")
        first = np.searchsorted(block[self._order], np.arange(block.max() + 2))
        centre = group_means(block, np.ones(len(points)), points)
        from_centre = np.linalg.norm(points - centre[block], axis=1)
        self._radius = np.maximum.reduceat(from_centre[self._order], first[:-1])
        x, y, z = np.ascontiguousarray(points[self._order].T)
        blank = np.zeros(0)
        # Both limits give a little, so that rounding never rules out a lane, or makes it dearer than it is.
        limits = cost_per_radian * (1 - 1e-11), widest_angle * (1 + 1e-9)
        self._blocks = _Blocks(first, centre, blank, x, y, z, np.array(demand[self._order]), blank, *limits)

    def at(
        self, sites: Floats, price: Floats, supply: Floats, handling_cost: Floats
    ) -> tuple[Floats, NDArray[np.uint8]]:
        """The savings, and the lowest bin that each sells to."""
        saving = np.empty((len(sites), len(supply)))
        lowest_bin = np.empty(saving.shape, np.uint8)
        depots = _Depots(np.array(supply), np.array(handling_cost), float(handling_cost.min()))
        blocks = self._priced(price, depots.least_handling_cost)
        for piece in self._pieces(len(sites)):
            _savings(blocks, np.array(sites[piece]), depots, self._scratch(), saving[piece], lowest_bin[piece])
        return saving, lowest_bin

    def shares_served(
        self, sites: Floats, price: Floats, handling_cost: Floats, lowest_bin: NDArray[np.uint8], weight: Floats
    ) -> Floats:
        """For each customer, the weights of the depots that would sell to it, added up."""
        served = np.zeros(len(price))
        least = float(handling_cost.min())
        blocks = self._priced(price, least)
        for piece in self._pieces(len(sites)):
            _served(blocks, np.array(sites[piece]), least, self._scratch(), lowest_bin[piece], weight[piece], served)
        in_order = np.empty(len(price))
        in_order[self._order] = served
        return in_order

    def _priced(self, price: Floats, handling_cost: float) -> _Blocks:
        blocks = self._blocks
        price = price[self._order]
        highest = np.maximum.reduceat(price, blocks.first[:-1]) - handling_cost
        # A chord is never longer than its arc.
        reach = np.clip(highest / blocks.cost_per_radian, 0, blocks.widest_angle) + self._radius
        return blocks._replace(price=price, reach=reach * (1 + 1e-9))

    def _pieces(self, sites: int) -> Iterator[slice]:
        length = 1 + _PAIRS_BETWEEN_CHECKS // len(self._order)
        for first in range(0, sites, length):
            self._progress.check()
            yield slice(first, first + length)

    def _scratch(self) -> _Scratch:
        customers = len(self._order)
        return _Scratch(np.empty(customers + 1), np.empty(customers + 1, np.uint32), np.empty((2, _BINS + 1)))


@compiled
def _savings(
    blocks: _Blocks, sites: Float64s, depots: _Depots, scratch: _Scratch,
    saving: Float64s, lowest_bin: NDArray[np.uint8],
) -> None:  # fmt: skip
    quantity = scratch.bins[0]
    margin = scratch.bins[1]
    for site in range(len(sites)):
        count, width = _list_margins(blocks, sites[site], depots.least_handling_cost, scratch)
        for edge in range(_BINS + 1):
            quantity[edge] = 0
            margin[edge] = 0
        for at in range(count):
            demand = blocks.demand[scratch.customer[at]]
            own_bin = np.uint64(scratch.margin[at] * (1 / width))
            quantity[own_bin] += demand
            margin[own_bin] += demand * scratch.margin[at]
        # From here on they hold the sums of each bin and all above it.
        for edge in range(_BINS - 1, -1, -1):
            quantity[edge] += quantity[edge + 1]
            margin[edge] += margin[edge + 1]
        for depot in range(len(depots.supply)):
            extra_handling = depots.handling_cost[depot] - depots.least_handling_cost
            best, lowest = _knapsack(quantity, margin, width, depots.supply[depot], extra_handling)
            saving[site, depot] = best
            lowest_bin[site, depot] = lowest


@inlined
def _knapsack(quantity: Float64s, margin: Float64s, width: float, supply: float, handling: float) -> tuple[float, int]:
    """By duality: for any charge of `handling` or more, the margins above it, plus its excess on the supply."""
    if handling >= width * _BINS:
        return 0.0, _BINS
    edge = int(handling / width)
    # What is left above a charge is convex in it, so the line between two edges lies above it.
    below = margin[edge] - edge * width * quantity[edge]
    above = margin[edge + 1] - (edge + 1) * width * quantity[edge + 1]
    best = below + (above - below) * (handling / width - edge)
    lowest = edge
    while edge < _BINS and quantity[edge] > supply:
        edge += 1
        value = margin[edge] - edge * width * quantity[edge] + (edge * width - handling) * supply
        if value < best:
            best = value
            lowest = edge
    return best, lowest


@compiled
def _served(
    blocks: _Blocks, sites: Float64s, handling_cost: float, scratch: _Scratch,
    lowest_bin: NDArray[np.uint8], weight: Float64s, served: Float64s,
) -> None:  # fmt: skip
    selling = scratch.bins[0]
    for site in range(len(sites)):
        for edge in range(_BINS + 1):
            selling[edge] = 0
        for depot in range(weight.shape[1]):
            selling[lowest_bin[site, depot]] += weight[site, depot]
        for edge in range(_BINS):
            selling[edge + 1] += selling[edge]
        count, width = _list_margins(blocks, sites[site], handling_cost, scratch)
        for at in range(count):
            served[scratch.customer[at]] += selling[np.uint64(scratch.margin[at] * (1 / width))]


@inlined
def _list_margins(blocks: _Blocks, site: Float64s, handling_cost: float, scratch: _Scratch) -> tuple[int, float]:
    """Lists the customers whose price is above the cost of serving them. Returns their number and a bin's width."""
    x = site[0]
    y = site[1]
    z = site[2]
    count = 0
    highest = 1e-300
    for block in range(len(blocks.reach)):
        centre = blocks.centre
        if (centre[block, 0] - x) ** 2 + (centre[block, 1] - y) ** 2 + (centre[block, 2] - z) ** 2 > (
            blocks.reach[block] ** 2
        ):
            continue
        for customer in range(np.uint64(blocks.first[block]), np.uint64(blocks.first[block + 1])):
            square = (blocks.x[customer] - x) ** 2 + (blocks.y[customer] - y) ** 2 + (blocks.z[customer] - z) ** 2
            # The series of 2 asin(chord / 2). All its terms are positive, so stopping early understates the cost.
            angle = np.sqrt(square) * (1 + square * (1 / 24 + square * (3 / 640 + square * (5 / 7168))))
            margin = blocks.price[customer] - handling_cost - blocks.cost_per_radian * angle
            # Every customer is written, and one that gives nothing is overwritten by the next. That saves a branch.
            scratch.margin[np.uint64(count)] = margin
            scratch.customer[np.uint64(count)] = customer
            count += (margin > 0) & (angle <= blocks.widest_angle)
            highest = max(highest, margin)
    return count, highest / _BINS * (1 + 1e-9)
