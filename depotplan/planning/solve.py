"""From a network to its cheapest plan."""

from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass, replace

import numpy as np

from depotplan.engine import Status, min_cost_flow
from depotplan.engine.paths import PathFinder
from depotplan.geography.editing import apply_scenario
from depotplan.geography.lanes import lanes_of
from depotplan.geography.placing_messages import check_placed
from depotplan.model.arrays import Floats
from depotplan.model.messages import InputError, Message
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.recent import Recent
from depotplan.model.scenario import BASELINE, Scenario
from depotplan.planning import diagnosis, product_diagnosis
from depotplan.planning.cautions import cautions
from depotplan.planning.marginals import marginal_costs, marginal_values, of_each_town
from depotplan.planning.optimum import preferred, solve_most
from depotplan.planning.preferences import Preferences
from depotplan.planning.problem import Problem, state_problem
from depotplan.planning.problem.decoding import can_swap_products
from depotplan.planning.residual import Residual
from depotplan.planning.solution import Engine, Solution
from depotplan.results.comparison import Comparison
from depotplan.results.costing import costs_of
from depotplan.results.deliveries import Allocation
from depotplan.results.flow import Amounts, Flow, Shipments
from depotplan.results.plan import Diagnosis, Plan, PlanStatus
from depotplan.results.todays_flow import has_today, todays_rows


@dataclass(frozen=True)
class _Solved:
    """`solution` is None where there is no plan at all."""

    plan: Plan
    solution: Solution | None = None


# A solution has several figures for every lane, and a plan only its shipments. So plans do not hold their solutions:
# the last few are kept here, and any other is found again, with the very same flow, when it is asked for.
_recent = Recent[_Solved](lambda solved: len(solved.solution.problem.tail) if solved.solution else 0, 3_500_000)
_baseline_flows = Recent[Flow](lambda flow: len(flow.shipments), most_size=0)


def solve(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    previous: Plan | None = None,
    progress: Progress | None = None,
    engine: Engine = min_cost_flow,
) -> Plan:
    """The cheapest plan for the baseline with the scenario's edits. Raises InputError if an edit cannot be made.

    `previous` is a plan to start from, which changes the time taken but not the plan.
    """
    scenario = scenario or Scenario(BASELINE)
    progress = progress or Progress()
    progress.report("Solving")
    check_placed(baseline)
    network = apply_scenario(baseline, scenario)
    earlier = _recent.get(previous.network) if previous else None
    solved = _solve(network, earlier.solution if earlier else None, progress, engine)
    plan = replace(solved.plan, scenario=scenario)
    return replace(
        plan,
        messages=(*baseline.messages, *cautions(plan, is_priced=bool(solved.solution and solved.solution.pricing))),
    )


def compare(
    baseline: Network, scenarios: Sequence[Scenario] | None = None, progress: Progress | None = None
) -> Comparison:
    """The baseline and each scenario, by default the network's own. Raises InputError with every faulty edit."""
    plans = [solve(baseline, progress=progress)]
    faults: list[Message] = []
    for scenario in baseline.scenarios if scenarios is None else scenarios:
        try:
            plans.append(solve(baseline, scenario, previous=plans[0], progress=progress))
        except InputError as error:
            faults += error.messages
    if faults:
        raise InputError((*faults, *baseline.messages))
    return Comparison(tuple(plans))


def solution_of(plan: Plan, progress: Progress | None = None) -> Solution:
    """What explains a plan that has a total."""
    solved = _recent.get(plan.network) or _solve(plan.network, None, progress or Progress(), min_cost_flow)
    if solved.solution is None or plan.costs is None:
        raise ValueError("there is no plan to explain")
    return solved.solution


def diagnose(problem: Problem, progress: Progress) -> Diagnosis | None:
    """Why a problem has no complete plan, if it has none."""
    return _solve_stated(problem, None, progress, min_cost_flow).plan.diagnosis


def warm_up() -> None:
    """Compiles the engine, or loads it from the cache, by solving a network that takes every compiled path."""
    depots = 12
    towns = 1000
    tail, head = np.divmod(np.arange(depots * towns), towns)
    supply = np.concatenate([np.full(depots, towns), np.full(towns, -depots)])
    # First, since reading a Roads sheet waits for it.
    PathFinder(depots + towns, tail, depots + head, np.ones(len(tail))).search(0)
    min_cost_flow(tail, depots + head, (tail * head) % 17, supply)


def no_plan(network: Network, status: PlanStatus, reason: Diagnosis, pivots: int = 0) -> Plan:
    unknown = _unknown_marginals(network)
    return Plan(*_parts(Flow.nothing(network)), status, None, *unknown, diagnosis=reason, pivots=pivots)


def _solve(network: Network, start: Solution | None, progress: Progress, engine: Engine) -> _Solved:
    problem = state_problem(network, lanes_of(network, progress), like=start.problem if start else None)
    solved = _solve_stated(problem, start, progress, engine)
    if network is network.baseline:
        _baseline_flows.keep(network, solved.plan)
    return _recent.keep(network, solved)


def _solve_stated(problem: Problem, start: Solution | None, progress: Progress, engine: Engine) -> _Solved:
    network = problem.network
    progress.check()
    if len(problem.crossed_limits):
        words = diagnosis if network.is_simple else product_diagnosis
        return _Solved(no_plan(network, PlanStatus.INFEASIBLE, words.explain_crossed_limits(problem)))
    solution = solve_most(problem, start, progress, engine)
    if solution.result.status is Status.INFEASIBLE:
        return _Solved(no_plan(network, PlanStatus.INFEASIBLE, _explain_conflict(solution), solution.pivots))
    if solution.result.status is Status.UNBOUNDED:
        loop = diagnosis.explain_loop(solution.problem, solution.result.cycle)
        return _Solved(no_plan(network, PlanStatus.UNBOUNDED, loop, solution.pivots))
    preferences = Preferences(solution.problem, lambda: _allocations_to_keep(network, progress))
    solution, is_unique = preferred(solution, preferences, progress)
    return _Solved(_plan_of(solution, is_unique, progress), solution)


def _explain_conflict(solution: Solution) -> Diagnosis:
    if solution.problem.network.is_simple:
        return diagnosis.explain_minimums(solution.problem, solution.result.cut)
    return product_diagnosis.explain_conflict(solution)


def _allocations_to_keep(network: Network, progress: Progress) -> Iterator[Allocation]:
    """In a scenario the baseline's deliveries, and then its other shipments. After those, today's deliveries."""
    baseline = network.baseline
    place = network.places_of(baseline)
    if network is not baseline:
        flow = _baseline_flows.get(baseline) or _solve(baseline, None, progress, min_cost_flow).plan
        before = Allocation.of(flow.shipments)
        is_delivery = baseline.is_town(before.destination)
        yield before.taken(is_delivery).renumbered(place)
        yield before.taken(~is_delivery).renumbered(place)
    if has_today(baseline):
        yield todays_rows(baseline).allocation.renumbered(place)


def _plan_of(solution: Solution, is_unique: bool, progress: Progress) -> Plan:
    flow = solution.as_flow()
    network = flow.network
    progress.check()
    # Prices of shared limits need not be unique, so they give no marginal figure that could be relied on.
    marginals = _unknown_marginals(network) if solution.pricing else _marginals(Residual(solution), progress)
    is_unique = is_unique and not can_swap_products(solution.problem, flow.shipments)
    status = PlanStatus.INFEASIBLE if solution.shortfall else PlanStatus.OPTIMAL
    shortfall = _explain_shortfall(solution, flow) if solution.shortfall else None
    return Plan(*_parts(flow), status, costs_of(flow), *marginals, is_unique, shortfall, pivots=solution.pivots)


def _explain_shortfall(solution: Solution, flow: Flow) -> Diagnosis:
    if flow.network.is_simple:
        return diagnosis.explain_shortfall(Residual(solution))
    return product_diagnosis.explain_shortfall(solution, flow)


def _parts(flow: Flow) -> tuple[Network, Shipments, Floats, Amounts, Amounts]:
    return flow.network, flow.shipments, flow.unmet, flow.supplies, flow.stock


def _marginals(residual: Residual, progress: Progress) -> tuple[Floats, Floats, Floats]:
    """For each facility, town and need."""
    of_need = marginal_costs(residual)
    return marginal_values(residual, progress), of_each_town(residual.solution.problem.network, of_need), of_need


def _unknown_marginals(network: Network) -> tuple[Floats, Floats, Floats]:
    def unknown(rows: Sized) -> Floats:
        return np.full(len(rows), np.nan)

    return unknown(network.facilities), unknown(network.towns), unknown(network.needs)
