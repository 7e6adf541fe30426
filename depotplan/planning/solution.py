"""Solves a problem with the integer engine, to the full precision of its decimal figures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from depotplan.engine import FlowResult, Status, min_cost_flow
from depotplan.engine.basis import Basis
from depotplan.engine.problem import MOST_PATH_COST, Int64s
from depotplan.model.arrays import Floats, Ints, pieces
from depotplan.model.progress import Progress
from depotplan.planning.problem import Problem
from depotplan.planning.problem.decoding import decoded
from depotplan.planning.scaling import Quantities, ScaledCosts, scale_costs, scale_quantities, without_earning_noise
from depotplan.results.flow import Flow
from depotplan.results.rounding import tidy_all

Engine = Callable[..., FlowResult]
"""`min_cost_flow`, or the same with a pricing rule or a method chosen."""

EQUAL_COSTS = 1e-12
"""Costs that differ by less than this share are equal on paper."""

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

    def reduced_cost(self, problem: Problem, factor: float = 1.0) -> Floats:
        """In the engine's units, times `factor`."""
        potential = self.result.potential
        reduced = np.empty(len(problem.tail))
        for piece in pieces(len(reduced)):
            whole = self.costs.cost[piece] + potential[problem.tail[piece]] - potential[problem.head[piece]]
            np.multiply(whole, factor, out=reduced[piece])
        return reduced


@dataclass(frozen=True, eq=False)
class Pricing:
    """How shared limits were kept: the flow that does so, each limit's price, and the lower bound that those prove."""

    flow: Floats
    price: Floats
    bound: float
    fullest: "Solution | None" = None
    """For a partial plan, the solution that found the most that can be delivered."""


@dataclass(frozen=True, eq=False)
class Solution:
    """The engine's checked answer, and the same in the planner's units.

    With `pricing`, the engine solved the network at costs that include the prices, and the flow is the pricing's.
    """

    problem: Problem
    quantities: Quantities
    rounds: tuple[_Round, ...]
    preferred_flow: Int64s | None = None
    """A flow that costs the same as the engine's, and takes its place."""
    earlier_pivots: int = 0
    pricing: Pricing | None = None

    @property
    def whole_flow(self) -> Int64s:
        """In the engine's units."""
        return self.result.flow if self.preferred_flow is None else self.preferred_flow

    @property
    def result(self) -> FlowResult:
        return self.rounds[-1].result

    @property
    def pivots(self) -> int:
        return self.earlier_pivots + sum(each.result.pivots for each in self.rounds)

    @cached_property
    def used_arcs(self) -> Ints:
        if self.pricing:
            return np.flatnonzero(self.pricing.flow)
        arcs = np.flatnonzero(self.whole_flow != 0)
        return arcs[np.abs(self.whole_flow[arcs]) > self.quantities.tolerance]

    @cached_property
    def flow(self) -> Floats:
        """On each arc of the problem."""
        if self.pricing:
            return self.pricing.flow
        amounts = self.whole_flow[self.used_arcs] / self.quantities.scale
        flow = np.zeros(len(self.problem.tail))
        flow[self.used_arcs] = tidy_all(amounts, 10 * amounts) if self.quantities.tolerance else amounts
        return flow

    @property
    def shortfall(self) -> float:
        """What the towns that must be served go without."""
        return float(self.flow[self.problem.real_arcs :] @ self.problem.units_short)

    def as_flow(self) -> Flow:
        """In the planner's terms."""
        return decoded(self.problem, self.flow, self.used_arcs)

    @property
    def variable_cost(self) -> float:
        """All but the fixed costs."""
        arcs = self.used_arcs[self.used_arcs < self.problem.real_arcs]
        return float((self.flow[arcs] * self.problem.cost[arcs]).sum())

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
        reduced = last.reduced_cost(self.problem, last.unit / last.costs.scale)
        return reduced + last.clipped if len(self.rounds) > 1 else reduced

    @cached_property
    def cost_tolerance(self) -> float:
        """How far apart two reduced costs can lie that are equal on paper."""
        last = self.rounds[-1]
        if self.rounds[0].costs.exact:
            return 0.25 / last.costs.scale
        real = self.used_arcs[self.used_arcs < self.problem.real_arcs]
        typical = np.median(np.abs(self.problem.cost[real])) if len(real) else 0.0
        return float(EQUAL_COSTS * typical + self.problem.longest_path * last.unit / last.costs.scale)


def solve_problem(
    problem: Problem, previous: Solution | None = None, progress: Progress | None = None, engine: Engine = min_cost_flow
) -> Solution:
    """Starts from `previous` where that is of a network with the same places."""
    longest_path = problem.longest_path
    poll = (progress or Progress()).check
    quantities = (
        previous.quantities if previous and _scales_alike(problem, previous.problem) else scale_quantities(problem)
    )

    def run(given: Floats, previous: Solution | None = None) -> _Round:
        poll()
        if previous and given is previous.rounds[0].given and longest_path == previous.problem.longest_path:
            costs = previous.rounds[0].costs
        else:
            costs = scale_costs(given, longest_path)
        start = _start(problem, costs, previous) if previous else None
        bounds = quantities.supply, quantities.lower, quantities.upper
        return _Round(given, costs, engine(problem.tail, problem.head, costs.cost, *bounds, start=start, poll=poll))

    solution = Solution(problem, quantities, (run(without_earning_noise(problem.cost), previous),))
    while len(solution.rounds) <= _MOST_REFINEMENTS and _is_rough(solution, longest_path):
        # One cost of 1e14 leaves few digits for costs of 0.1. Reduced costs have the same optimum, and any beyond
        # what rounding can add up to round a cycle may be clipped, which frees digits for a finer solve.
        last = solution.rounds[-1]
        reduced = last.reduced_cost(problem) + (last.given * last.costs.scale - last.costs.cost)
        near = np.clip(reduced, -2 * longest_path - 2, 2 * longest_path + 2)
        unit = last.unit / last.costs.scale
        finer = replace(run(near), unit=unit, clipped=last.clipped + (reduced - near) * unit)
        solution = Solution(problem, quantities, (*solution.rounds, finer))
    return solution


def _scales_alike(problem: Problem, other: Problem) -> bool:
    """Whether all that `scale_quantities` looks at is the same in both."""
    same_bounds = problem.lower is other.lower and problem.upper is other.upper
    return same_bounds and np.array_equal(problem.demand, other.demand) and problem.may_earn == other.may_earn


def _is_rough(solution: Solution, longest_path: int) -> bool:
    """Whether rounding the costs could have moved the total by more than the tolerance."""
    last = solution.rounds[-1]
    problem = solution.problem
    if last.costs.exact or last.result.status is not Status.OPTIMAL:
        return False
    moved = max(float(problem.demand.sum()), float(np.abs(solution.flow[solution.used_arcs]).max(initial=0)))
    return moved * longest_path * last.unit / last.costs.scale > _TOLERANCE * abs(solution.variable_cost)


def _start(problem: Problem, costs: ScaledCosts, previous: Solution) -> Basis | None:
    before = previous.problem
    first = previous.rounds[0]
    comparable = before.source == problem.source and before.network.settings.rate == problem.network.settings.rate
    if not comparable or before.penalty_arcs != problem.penalty_arcs or first.result.status is not Status.OPTIMAL:
        return None
    basis = first.result.basis
    ends = (before.tail, problem.tail), (before.head, problem.head)
    if not all(old is new or np.array_equal(old, new) for old, new in ends):
        basis = replace(Basis.artificial(problem.source + 1), potential=basis.potential)
    if costs.scale == first.costs.scale:
        return basis
    rescaled = (basis.potential - basis.potential[-1]) * (costs.scale / first.costs.scale)
    return replace(basis, potential=np.rint(np.clip(rescaled, -MOST_PATH_COST, MOST_PATH_COST)).astype(np.int64))
