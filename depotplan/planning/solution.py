"""Solves a flow model with the integer engine, to the full precision of its decimal figures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from depotplan.engine import FlowResult, Status, min_cost_flow
from depotplan.engine.basis import Basis
from depotplan.engine.problem import MOST_PATH_COST
from depotplan.model.arrays import Floats, Ints, pieces
from depotplan.model.progress import Progress
from depotplan.planning.flow_model import FlowModel
from depotplan.planning.scaling import Quantities, ScaledCosts, scale_costs, scale_quantities, without_earning_noise
from depotplan.results.plan import tidy_all

Engine = Callable[..., FlowResult]
"""`min_cost_flow`, or the same with a pricing rule or a method chosen."""

_TOLERANCE = 1e-11
_MOST_REFINEMENTS = 4


@dataclass(frozen=True, eq=False)
class _Round:
    """One solve. `given` are the costs before rounding, in units of `unit` money, and `clipped` what was left off."""

    given: Floats
    costs: ScaledCosts
    result: FlowResult
    unit: float = 1.0
    clipped: Floats | float = 0.0

    def reduced_cost(self, model: FlowModel, factor: float = 1.0) -> Floats:
        """In the engine's units, times `factor`."""
        potential, reduced = self.result.potential, np.empty(len(model.tail))
        for piece in pieces(len(reduced)):
            whole = self.costs.cost[piece] + potential[model.tail[piece]] - potential[model.head[piece]]
            np.multiply(whole, factor, out=reduced[piece])
        return reduced


@dataclass(frozen=True, eq=False)
class Solution:
    """The engine's checked answer, and the same in the planner's units."""

    model: FlowModel
    quantities: Quantities
    rounds: tuple[_Round, ...]

    @property
    def result(self) -> FlowResult:
        return self.rounds[-1].result

    @property
    def pivots(self) -> int:
        return sum(each.result.pivots for each in self.rounds)

    @cached_property
    def used_arcs(self) -> Ints:
        arcs = np.flatnonzero(self.result.flow != 0)
        return arcs[np.abs(self.result.flow[arcs]) > self.quantities.dust]

    @cached_property
    def flow(self) -> Floats:
        """On each arc of the model."""
        flow, amounts = np.zeros(len(self.model.tail)), self.result.flow[self.used_arcs] / self.quantities.scale
        flow[self.used_arcs] = tidy_all(amounts, 10 * amounts) if self.quantities.dust else amounts
        return flow

    @property
    def variable_cost(self) -> float:
        """Transport, handling and priced shortage."""
        arcs = self.used_arcs[self.used_arcs < self.model.real_arcs]
        return float((self.flow[arcs] * self.model.cost[arcs]).sum())

    @property
    def potential(self) -> Floats:
        """For each node, a price that proves the plan, against the source's. It need not be the marginal cost."""
        prices = [
            (each.result.potential - each.result.potential[-1]) * (each.unit / each.costs.scale) for each in self.rounds
        ]
        return np.sum(prices, axis=0)

    @cached_property
    def reduced_cost(self) -> Floats:
        last = self.rounds[-1]
        reduced = last.reduced_cost(self.model, last.unit / last.costs.scale)
        return reduced + last.clipped if len(self.rounds) > 1 else reduced


def solve_model(
    model: FlowModel, previous: Solution | None = None, progress: Progress | None = None, engine: Engine = min_cost_flow
) -> Solution:
    """Starts from `previous` where that is of a network with the same places."""
    longest_path, poll = model.longest_path, (progress or Progress()).check
    quantities = previous.quantities if previous and _scales_alike(model, previous.model) else scale_quantities(model)

    def run(given: Floats, previous: Solution | None = None) -> _Round:
        poll()
        if previous and given is previous.rounds[0].given and longest_path == previous.model.longest_path:
            costs = previous.rounds[0].costs
        else:
            costs = scale_costs(given, longest_path)
        start = _start(model, costs, previous) if previous else None
        bounds = quantities.supply, quantities.lower, quantities.upper
        return _Round(given, costs, engine(model.tail, model.head, costs.cost, *bounds, start=start, poll=poll))

    solution = Solution(model, quantities, (run(without_earning_noise(model.cost), previous),))
    while len(solution.rounds) <= _MOST_REFINEMENTS and _is_rough(solution, longest_path):
        # One cost of 1e14 leaves few digits for costs of 0.1. Reduced costs have the same optimum, and any beyond
        # what rounding can add up to round a cycle may be clipped, which frees digits for a finer solve.
        last = solution.rounds[-1]
        reduced = last.reduced_cost(model) + (last.given * last.costs.scale - last.costs.cost)
        near, unit = np.clip(reduced, -2 * longest_path - 2, 2 * longest_path + 2), last.unit / last.costs.scale
        finer = replace(run(near), unit=unit, clipped=last.clipped + (reduced - near) * unit)
        solution = Solution(model, quantities, (*solution.rounds, finer))
    return solution


def _scales_alike(model: FlowModel, other: FlowModel) -> bool:
    """Whether all that `scale_quantities` looks at is the same in both."""
    same_bounds = model.lower is other.lower and model.upper is other.upper
    return same_bounds and np.array_equal(model.demand, other.demand) and model.may_earn == other.may_earn


def _is_rough(solution: Solution, longest_path: int) -> bool:
    """Whether rounding the costs could have moved the total by more than the tolerance."""
    last, model = solution.rounds[-1], solution.model
    if last.costs.exact or last.result.status is not Status.OPTIMAL:
        return False
    moved = max(float(model.demand.sum()), float(np.abs(solution.flow[solution.used_arcs]).max(initial=0)))
    return moved * longest_path * last.unit / last.costs.scale > _TOLERANCE * abs(solution.variable_cost)


def _start(model: FlowModel, costs: ScaledCosts, previous: Solution) -> Basis | None:
    before, first = previous.model, previous.rounds[0]
    comparable = before.source == model.source and before.network.settings.rate == model.network.settings.rate
    if not comparable or before.penalty_arcs != model.penalty_arcs or first.result.status is not Status.OPTIMAL:
        return None
    basis = first.result.basis
    ends = (before.tail, model.tail), (before.head, model.head)
    if not all(old is new or np.array_equal(old, new) for old, new in ends):
        basis = replace(Basis.artificial(model.source + 1), potential=basis.potential)
    if costs.scale == first.costs.scale:
        return basis
    rescaled = (basis.potential - basis.potential[-1]) * (costs.scale / first.costs.scale)
    return replace(basis, potential=np.rint(np.clip(rescaled, -MOST_PATH_COST, MOST_PATH_COST)).astype(np.int64))
