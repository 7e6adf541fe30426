"""Gives each town one supplier, starting from a plan in which a few towns are split."""

from dataclasses import replace

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import LaneRows, Network
from depotplan.model.progress import Progress
from depotplan.planning.solution import Solution
from depotplan.results.costing import PaidOn, rates

ANY = -1
"""In place of a supplier, for a town that has no demand or no lane."""
_SWAP_AMONG = 250


def restricted(network: Network, lanes: LaneRows, suppliers: Ints) -> LaneRows:
    """As the `serve from` edits for these suppliers would leave it."""
    supplier = np.append(np.full(network.first_town, ANY), suppliers)[lanes.destination]
    kept = (supplier == ANY) | (supplier == lanes.origin)
    lanes = replace(lanes, capacity=np.where(kept, lanes.capacity, 0))
    return lanes.taken(kept | (lanes.minimum > 0))


def single_suppliers(solution: Solution, progress: Progress) -> Ints:
    """For each town, a place to serve it from. The limits are usually kept, but only a solve can tell."""
    network, lanes = solution.problem.network, solution.problem.lanes
    suppliers = np.full(len(network.towns), ANY)
    demand = np.append(np.zeros(network.first_town), network.towns.demand)
    rows = np.flatnonzero(lanes.usable & (demand[lanes.destination] > 0))
    if not len(rows):
        return suppliers
    origins, origin = np.unique(lanes.origin[rows], return_inverse=True)
    towns, town = np.unique(lanes.destination[rows] - network.first_town, return_inverse=True)
    size, shortage_cost = network.towns.demand[towns], network.towns.shortage_cost[towns]

    def grid(values: Floats) -> Floats:
        sums = np.bincount(origin * len(towns) + town, values, len(origins) * len(towns))
        return sums.astype(float).reshape(len(origins), -1)

    def of_origins(values: Floats, blank: float) -> Floats:
        return np.append(values, np.full(len(network.towns), blank))[origins]

    bought_at = np.where(origins < len(network.depots), 0, solution.potential[origins])
    unit_cost = np.full((len(origins), len(towns)), np.inf)
    np.minimum.at(unit_cost, (origin, town), solution.problem.cost[rows])
    unit_cost += (bought_at + of_origins(rates(PaidOn.SHIPPED, network, lanes), 0))[:, None]
    nearest = unit_cost.argmin(axis=0)
    narrow = grid(np.minimum(lanes.capacity[rows], size[town])) < size
    promised = grid(lanes.minimum[rows]) > 0
    unit_cost[(narrow & np.isnan(shortage_cost)) | (promised.any(axis=0) & ~promised)] = np.inf
    # Going without is one more supplier, the last.
    cost = np.vstack([unit_cost, np.nan_to_num(shortage_cost, nan=np.inf)]) * size
    received = grid(solution.flow[rows])
    received = np.vstack([received, size - received.sum(axis=0)])
    packing = _Packing(
        cost,
        size,
        np.append(of_origins(network.facilities.minimum, 0), 0),
        np.append(of_origins(network.facilities.capacity, np.inf), np.inf),
    )
    chosen = packing.settle(np.where(np.isfinite(cost), received, -1).argmax(axis=0), progress)
    fallback = np.where(received[:-1].any(axis=0), received[:-1].argmax(axis=0), nearest)
    suppliers[towns] = origins[np.where((chosen < len(origins)) & np.isfinite(cost).any(axis=0), chosen, fallback)]
    return suppliers


class _Packing:
    """Shifts and swaps towns between suppliers, with a fine on broken limits that grows until none is broken."""

    def __init__(self, cost: Floats, size: Floats, least: Floats, most: Floats) -> None:
        self._cost = np.where(np.isfinite(cost).any(axis=0), cost, 0)
        self._size, self._least, self._most = size, least * (1 - 1e-12), most * (1 + 1e-12)

    def settle(self, supplier: Ints, progress: Progress) -> Ints:
        paid = self._cost[supplier, np.arange(len(supplier))]
        fine = (np.abs(paid).sum() / self._size.sum() or 1) / 4
        for _ in range(12):
            # A fine too small to hold the limits would undo the plan, so the first rounds only mend them.
            while self._move(supplier, fine, mending=True):
                progress.check()
            if not self._breach(slice(None), self._loads(supplier)).any():
                break
            fine *= 3
        while self._move(supplier, fine * 1e6, mending=False):
            progress.check()
        return supplier

    def _loads(self, supplier: Ints) -> Floats:
        return np.bincount(supplier, self._size, len(self._cost)).astype(float)

    def _breach(self, suppliers: Ints | slice, load: Floats) -> Floats:
        return np.maximum(0, np.maximum(load - self._most[suppliers], self._least[suppliers] - load))

    def _move(self, supplier: Ints, fine: float, *, mending: bool) -> bool:
        """Makes the best shift of one town, or else the best swap of two. Says whether there was one."""
        size, load, towns = self._size, self._loads(supplier), np.arange(len(supplier))
        now, paid = self._breach(slice(None), load), self._cost[supplier, towns]
        if mending and not now.any():
            return False
        extra, noise = self._cost - paid, 1e-12 * (np.abs(paid).sum() + fine * now.sum())
        extra[supplier, towns] = np.inf

        def fined(suppliers: Ints, change: Floats) -> Floats:
            return self._breach(suppliers, load[suppliers] + change) - now[suppliers]

        def best(cost: Floats, breach: Floats) -> tuple[int, int] | None:
            gain = np.where(breach < 0, cost + fine * breach, np.inf) if mending else cost + fine * breach
            row, column = divmod(int(gain.argmin()), gain.shape[1])
            return (row, column) if gain[row, column] < -noise else None

        if shift := best(extra, fined(np.arange(len(load))[:, None], size) + fined(supplier, -size)):
            supplier[shift[1]] = shift[0]
            return True
        close = np.argsort(extra.min(axis=0) / size, kind="stable")[:_SWAP_AMONG]
        theirs = supplier[close]
        moved, breach = extra[theirs][:, close], fined(theirs[:, None], size[close] - size[close, None])
        if swap := best(moved + moved.T, breach + breach.T):
            supplier[close[list(swap)]] = theirs[list(swap[::-1])]
        return swap is not None
