"""Turns the problem with every option open into a mixed-integer programme, for HiGHS.

Columns: a switch for each option; a flow for each arc of the problem; with one supplier for each town, a switch for
each pair of town and supplier. An arc's limits hold while the switches at its ends are on, and otherwise it carries
nothing. Quantities and money are scaled to sizes that suit HiGHS's fixed tolerances.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.planning.problem import ArcKind
from depotplan.planning.siting.choices.arcs import NONE, ends_of_arcs, most_on_arcs
from depotplan.planning.siting.choices.options import Options
from depotplan.planning.siting.evaluation.single_sourcing import ANY
from depotplan.planning.siting.lagrangian.site_selection import Scope
from depotplan.planning.siting.milp.matrix import Matrix

_MOST_COST = 1e9
"""A stand-in such as 1e12 for "no lane" would drown the other costs. Lowering it leaves HiGHS's bound true."""


@dataclass(frozen=True, eq=False)
class _Pairs:
    town: Ints
    supplier: Ints
    switch: Ints
    """The supplier's."""


class Formulation:
    """`money` turns its objective into a total."""

    def __init__(self, options: Options, scope: Scope, usual_total: float) -> None:
        self._options = options
        self._problem, place = options.all_at_once(scope.allowed)
        self._matrix = Matrix()
        self.money = _power_of_two(abs(usual_total) / 1e6)
        demand = self._problem.demand[self._problem.demand > 0]
        self._unit = _power_of_two(float(np.sqrt(demand.min() * demand.max())) if len(demand) else 1)

        self._matrix.add_columns(len(options), options.fixed_cost, scope.forced, scope.allowed, whole=True)
        # One more switch, stuck on, stands for the towns and the source.
        self._matrix.add_columns(1, 0, 1, 1, whole=True)
        self._is_forced = np.append(scope.forced, True)
        self._switch_of_place = np.full(self._problem.network.place_count + 1, len(options))
        self._switch_of_place[place[scope.allowed]] = np.flatnonzero(scope.allowed)
        self._pairs: _Pairs | None = None
        self._add_counts()
        self._add_flows()

    def task(self, start: Flags | None, suppliers: Ints | None) -> dict[str, Any]:
        """Plain arrays for `highs_worker`. The start gives only the switches, and HiGHS finds their flows."""
        cost, lower, upper, whole = self._matrix.columns()
        switches = np.zeros(0) if start is None else np.append(start, True)
        if start is not None and suppliers is not None and (pairs := self._pairs):
            switches = np.append(switches, switches[pairs.switch] & (suppliers[pairs.town] == pairs.supplier))
        return {
            "columns": (np.minimum(cost / self.money, _MOST_COST), lower, upper, whole),
            "rows": self._matrix.rows(),
            "matrix": self._matrix.by_row(),
            "start": switches.astype(float),
        }

    def read(self, switches: Flags) -> tuple[Flags, Ints]:
        """The choice and the towns' suppliers, from the whole-number columns of a solution."""
        count = len(self._options)
        suppliers = np.full(len(self._options.network.towns), ANY)
        if pairs := self._pairs:
            # A town that goes without may have no pair on. Any supplier in use will then do.
            for is_on in (switches[pairs.switch], switches[count + 1 :]):
                suppliers[pairs.town[is_on]] = pairs.supplier[is_on]
        return switches[:count], suppliers

    def _add_counts(self) -> None:
        matrix = self._matrix
        for group in self._options.groups:
            matrix.put(matrix.add_rows(1, group.fewest, group.most), group.members, 1)
            if group.need > 0:
                shares = np.minimum(1, self._options.supply[group.members] / group.need)
                matrix.put(matrix.add_rows(1, 1, np.inf), group.members, shares)

    def _add_flows(self) -> None:
        problem = self._problem
        matrix = self._matrix
        most = most_on_arcs(problem) / self._unit
        arcs = np.flatnonzero((most > 0) | (problem.lower > 0))
        most = most[arcs]
        flow = matrix.add_columns(len(arcs), problem.cost[arcs] * self._unit, 0, most)
        self._add_balances(flow, problem.tail[arcs], problem.head[arcs])

        self._add_shared_limits(arcs, flow)
        origin, destination = ends_of_arcs(problem, arcs)
        switch = self._switch_of_place[origin]
        with_minimum = np.flatnonzero(problem.lower[arcs] > 0)
        rows = self._add_minimums(problem.lower[arcs[with_minimum]], origin[with_minimum], destination[with_minimum])
        matrix.put(rows, flow[with_minimum], 1)

        # What enters a closed hub could not leave it, so the switch at an arc's origin is enough.
        is_linked = ~self._is_forced[switch]
        if self._options.single_source:
            network = problem.network
            deliveries = np.flatnonzero(np.isin(destination, network.town_places()[network.towns.demand > 0]))
            switch[deliveries] = self._add_pairs(origin[deliveries], network.town_rows(destination[deliveries]))
            is_linked[deliveries] = True
        # A limit for each arc, not just for their sum, is what makes the linear relaxation tight.
        rows = matrix.add_rows(int(is_linked.sum()), -np.inf, 0)
        matrix.put(rows, flow[is_linked], 1)
        matrix.put(rows, switch[is_linked], -most[is_linked])

    def _add_balances(self, flow: Ints, tail: Ints, head: Ints) -> None:
        """The source needs none, as its balance follows from the others'."""
        demand = self._problem.demand / self._unit
        rows = self._matrix.add_rows(len(demand), demand, demand)
        for node, sign in ((head, 1), (tail, -1)):
            counts = node != self._problem.source
            self._matrix.put(rows[node[counts]], flow[counts], sign)

    def _add_shared_limits(self, arcs: Ints, flow: Ints) -> None:
        """`flow` has the column of each of these arcs. The problem's other arcs carry nothing."""
        matrix = self._matrix
        lanes = self._problem.lanes
        shared = self._problem.shared.taken(self._problem.shared.rows.gate < 0)
        limits = shared.rows
        is_lane = limits.kind == ArcKind.LANE.value
        origin = limits.subject.copy()
        origin[is_lane] = lanes.origin[limits.subject[is_lane]]
        destination = np.full(len(limits), NONE)
        destination[is_lane] = lanes.destination[limits.subject[is_lane]]

        at_least = self._add_minimums(limits.lower, origin, destination)
        has_ceiling = np.isfinite(limits.upper)
        at_most = matrix.add_rows(len(limits), -np.inf, np.where(has_ceiling, 0, np.inf))
        matrix.put(at_most, self._switch_of_place[origin], -np.where(has_ceiling, limits.upper, 0) / self._unit)
        entries = np.flatnonzero(np.isin(shared.arc, arcs))
        column = flow[np.searchsorted(arcs, shared.arc[entries])]
        for rows in (at_least, at_most):
            matrix.put(rows[shared.limit[entries]], column, shared.weight[entries])

    def _add_minimums(self, minimum: Floats, origin: Ints, destination: Ints) -> Ints:
        """Rows that say: flow ≥ minimum × (origin in use + destination in use − 1). The flow is still to be put in."""
        scaled = minimum / self._unit
        rows = self._matrix.add_rows(len(scaled), -scaled, np.inf)
        self._matrix.put(rows, self._switch_of_place[origin], -scaled)
        self._matrix.put(rows, self._switch_of_place[destination], -scaled)
        return rows

    def _add_pairs(self, origin: Ints, town: Ints) -> Ints:
        """Returns the column of each delivery's pair."""
        matrix = self._matrix
        towns = len(self._problem.network.towns)
        keys, pair = np.unique(origin * towns + town, return_inverse=True)
        supplier, town = np.divmod(keys, towns)
        self._pairs = _Pairs(town, supplier, self._switch_of_place[supplier])
        column = matrix.add_columns(len(keys), 0, 0, 1, whole=True)
        needs = self._problem.network.needs
        must_be_served = np.isin(np.arange(towns), needs.town[np.isnan(needs.shortage_cost) & (needs.quantity > 0)])
        one_for_each_town = matrix.add_rows(towns, must_be_served, 1)
        matrix.put(one_for_each_town[town], column, 1)
        only_if_open = matrix.add_rows(len(keys), -np.inf, 0)
        matrix.put(only_if_open, column, 1)
        matrix.put(only_if_open, self._pairs.switch, -1)
        return column[pair]


def _power_of_two(size: float) -> float:
    """Scaling by one of these changes no digits."""
    return 2.0 ** round(math.log2(size)) if 0 < size < math.inf else 1.0
