"""Gives each town one supplier, starting from a plan in which a few towns are split."""

from dataclasses import replace

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress
from depotplan.planning.problem import ArcKind, Problem
from depotplan.planning.siting.choices.arcs import NONE, ends_of_arcs, on_facility_arcs
from depotplan.planning.siting.choices.options import has_one_layer
from depotplan.planning.solution import Solution

ANY = -1
"""In place of a supplier, for a town that has no demand or no lane."""
_SWAP_AMONG = 250
_MOST_PENALTY_RISES = 12


def restricted(problem: Problem, suppliers: Ints) -> Problem:
    """As the `serve from` edits for these suppliers would leave it."""
    origin, destination = ends_of_arcs(problem, np.arange(len(problem.tail)))
    # The last entry is for the arcs that are no lanes.
    supplier = np.full(problem.network.place_count + 1, ANY)
    supplier[problem.network.town_places()] = suppliers
    wanted = supplier[destination]
    return replace(problem, upper=np.where((wanted != ANY) & (wanted != origin), 0, problem.upper))


def single_suppliers(solution: Solution, progress: Progress) -> Ints:
    """For each town, a place to serve it from. The limits are usually kept, but only a solve can tell."""
    is_one_layer = has_one_layer(solution.problem.network)
    return _by_assignment(solution, progress) if is_one_layer else _main_suppliers(solution)


def _main_suppliers(solution: Solution) -> Ints:
    """The one that sends each town the most, or else the cheapest."""
    problem = solution.problem
    network = problem.network
    origin, destination = ends_of_arcs(problem, np.arange(len(problem.tail)))
    arcs = np.flatnonzero((destination != NONE) & network.is_town(destination) & (problem.upper > 0))
    pairs, pair = np.unique(origin[arcs] * network.place_count + destination[arcs], return_inverse=True)
    sent = np.bincount(pair, solution.flow[arcs])
    cost = np.bincount(pair, problem.cost[arcs]) / np.bincount(pair)
    supplier, town = np.divmod(pairs[np.lexsort((-cost, sent))], network.place_count)
    suppliers = np.full(len(network.towns), ANY)
    # The best for each town is written last, and stays.
    suppliers[network.town_rows(town)] = supplier
    return np.where(network.towns.demand > 0, suppliers, ANY)


def _by_assignment(solution: Solution, progress: Progress) -> Ints:
    problem = solution.problem
    network = problem.network
    lanes = problem.lanes
    suppliers = np.full(len(network.towns), ANY)
    rows = np.flatnonzero(lanes.usable & (problem.demand[lanes.destination] > 0))
    if not len(rows):
        return suppliers
    origins, origin = np.unique(lanes.origin[rows], return_inverse=True)
    towns, town = np.unique(network.town_rows(lanes.destination[rows]), return_inverse=True)
    demand = problem.demand[network.town_places(towns)]
    shortage_arcs = problem.arcs_of(ArcKind.SHORTAGE)
    shortage_cost = np.full(network.place_count, np.inf)
    shortage_cost[problem.head[shortage_arcs]] = problem.cost[shortage_arcs]
    shortage_cost = shortage_cost[network.town_places(towns)]

    def by_origin_and_town(values: Floats) -> Floats:
        sums = np.bincount(origin * len(towns) + town, values, len(origins) * len(towns))
        return sums.astype(float).reshape(len(origins), -1)

    def of_origins(of_arcs: Floats, blank: float) -> Floats:
        return np.append(on_facility_arcs(problem, of_arcs, blank), np.full(len(network.towns), blank))[origins]

    unit_cost = np.full((len(origins), len(towns)), np.inf)
    np.minimum.at(unit_cost, (origin, town), problem.cost[rows])
    cost_so_far = np.where(network.is_depot(origins), 0, solution.potential[origins])
    unit_cost += (cost_so_far + of_origins(problem.cost, 0))[:, None]
    cheapest = unit_cost.argmin(axis=0)

    too_narrow = by_origin_and_town(np.minimum(problem.upper[rows], demand[town])) < demand
    has_minimum = by_origin_and_town(problem.lower[rows]) > 0
    unit_cost[too_narrow & np.isinf(shortage_cost)] = np.inf
    unit_cost[has_minimum.any(axis=0) & ~has_minimum] = np.inf

    # Going without is one more supplier, the last.
    cost = np.vstack([unit_cost, shortage_cost]) * demand
    least = np.append(of_origins(problem.lower, 0), 0)
    most = np.append(of_origins(problem.upper, np.inf), np.inf)
    received = by_origin_and_town(solution.flow[rows])
    shares = np.vstack([received, demand - received.sum(axis=0)])
    main_supplier = np.where(np.isfinite(cost), shares, -1).argmax(axis=0)
    chosen = _Assignment(cost, demand, least, most).improve(main_supplier, progress)

    is_served = (chosen < len(origins)) & np.isfinite(cost).any(axis=0)
    otherwise = np.where(received.any(axis=0), received.argmax(axis=0), cheapest)
    suppliers[towns] = origins[np.where(is_served, chosen, otherwise)]
    return suppliers


class _Assignment:
    """A generalised assignment problem. Shifts and swaps towns between suppliers, with a penalty on broken limits."""

    def __init__(self, cost: Floats, demand: Floats, least: Floats, most: Floats) -> None:
        self._cost = np.where(np.isfinite(cost).any(axis=0), cost, 0)
        self._demand = demand
        self._least = least * (1 - 1e-12)
        self._most = most * (1 + 1e-12)

    def improve(self, supplier: Ints, progress: Progress) -> Ints:
        paid = self._cost[supplier, np.arange(len(supplier))]
        penalty = (np.abs(paid).sum() / self._demand.sum() or 1) / 4
        for _ in range(_MOST_PENALTY_RISES):
            # A penalty too small to hold the limits would undo the plan, so the first rounds only repair them.
            while self._move(supplier, penalty, repairing=True):
                progress.check()
            if not self._violation(slice(None), self._loads(supplier)).any():
                break
            penalty *= 3
        while self._move(supplier, penalty * 1e6, repairing=False):
            progress.check()
        return supplier

    def _loads(self, supplier: Ints) -> Floats:
        return np.bincount(supplier, self._demand, len(self._cost)).astype(float)

    def _violation(self, suppliers: Ints | slice, load: Floats) -> Floats:
        return np.maximum(0, np.maximum(load - self._most[suppliers], self._least[suppliers] - load))

    def _move(self, supplier: Ints, penalty: float, *, repairing: bool) -> bool:
        """Makes the best shift of one town, or else the best swap of two. Says whether there was one."""
        demand = self._demand
        load = self._loads(supplier)
        violation = self._violation(slice(None), load)
        if repairing and not violation.any():
            return False
        towns = np.arange(len(supplier))
        paid = self._cost[supplier, towns]
        extra_cost = self._cost - paid
        extra_cost[supplier, towns] = np.inf
        noise = 1e-12 * (np.abs(paid).sum() + penalty * violation.sum())

        def more_violation(suppliers: Ints, more_load: Floats) -> Floats:
            return self._violation(suppliers, load[suppliers] + more_load) - violation[suppliers]

        def best(cost: Floats, violated: Floats) -> tuple[int, int] | None:
            change = cost + penalty * violated
            if repairing:
                change[violated >= 0] = np.inf
            row, column = divmod(int(change.argmin()), change.shape[1])
            return (row, column) if change[row, column] < -noise else None

        every_supplier = np.arange(len(load))[:, None]
        shift = best(extra_cost, more_violation(every_supplier, demand) + more_violation(supplier, -demand))
        if shift:
            new_supplier, town = shift
            supplier[town] = new_supplier
            return True

        borderline = np.argsort(extra_cost.min(axis=0) / demand, kind="stable")[:_SWAP_AMONG]
        theirs = supplier[borderline]
        half_cost = extra_cost[theirs][:, borderline]
        half_violation = more_violation(theirs[:, None], demand[borderline] - demand[borderline, None])
        swap = best(half_cost + half_cost.T, half_violation + half_violation.T)
        if swap:
            one, other = swap
            supplier[borderline[one]] = theirs[other]
            supplier[borderline[other]] = theirs[one]
        return swap is not None
