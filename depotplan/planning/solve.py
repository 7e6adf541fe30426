"""From a network to its cheapest plan."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.engine import Status, min_cost_flow
from depotplan.engine.paths import PathFinder
from depotplan.model.editing import apply_scenario
from depotplan.model.messages import InputError, Message
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.scenario import BASELINE, Scenario
from depotplan.model.survey import Survey
from depotplan.planning.cautions import cautions
from depotplan.planning.diagnosis import explain_crossed_limits, explain_loop, explain_minimums, explain_shortfall
from depotplan.planning.flow_model import flow_model
from depotplan.planning.marginals import marginal_costs, marginal_values
from depotplan.planning.residual import Residual
from depotplan.planning.solution import Engine, Solution, solve_model
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Costs, Diagnosis, Plan, PlanStatus, tidy, tidy_all


def solve(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    previous: Plan | None = None,
    progress: Progress | None = None,
    survey: Survey | None = None,
    engine: Engine = min_cost_flow,
) -> Plan:
    """The cheapest plan for the baseline with the scenario's edits. Raises InputError if an edit cannot be made.

    `previous` is a plan to start from, which changes the time taken but not the total. `survey` is the baseline's.
    """
    scenario, progress = scenario or Scenario(BASELINE), progress or Progress()
    progress.report("Solving")
    survey = survey or Survey(baseline)
    network = apply_scenario(baseline, scenario, survey)
    start = previous.working if previous and isinstance(previous.working, Solution) else None
    plan = replace(_plan(network, start, progress, engine), scenario=scenario)
    return replace(plan, messages=(*baseline.messages, *cautions(plan, survey)))


def compare(
    baseline: Network, scenarios: Sequence[Scenario] | None = None, progress: Progress | None = None
) -> Comparison:
    """The baseline and each scenario, by default the network's own. Raises InputError with every faulty edit."""
    progress, survey = progress or Progress(), Survey(baseline)
    plans, faults = [solve(baseline, progress=progress)], list[Message]()
    for scenario in baseline.scenarios if scenarios is None else scenarios:
        try:
            plans.append(solve(baseline, scenario, previous=plans[0], progress=progress, survey=survey))
        except InputError as error:
            faults += error.messages
    if faults:
        raise InputError((*faults, *baseline.messages))
    return Comparison(tuple(plans))


def warm_up() -> None:
    """Compiles the engine, or loads it from the cache, by solving a network that takes every compiled path."""
    depots, towns = 12, 1000
    tail, head = np.divmod(np.arange(depots * towns), towns)
    supply = np.concatenate([np.full(depots, towns), np.full(towns, -depots)])
    # First, since reading a Roads sheet waits for it.
    PathFinder(depots + towns, tail, depots + head, np.ones(len(tail))).search(0)
    min_cost_flow(tail, depots + head, (tail * head) % 17, supply)


def _plan(network: Network, start: Solution | None, progress: Progress, engine: Engine) -> Plan:
    model = flow_model(network, start.model if start else None)
    progress.check()
    crossed = np.flatnonzero(model.lower > model.upper)
    if len(crossed := crossed[~np.isclose(model.lower[crossed], model.upper[crossed], rtol=1e-15, atol=0)]):
        return no_plan(network, PlanStatus.INFEASIBLE, explain_crossed_limits(model, crossed))
    solution = solve_model(model, start, progress, engine)
    pivots = solution.pivots
    if solution.result.status is Status.INFEASIBLE:
        progress.report("Finding the best partial plan")
        model = model.allowing_shortfall()
        solution = solve_model(model, start, progress, engine)
        pivots += solution.pivots
    if solution.result.status is Status.INFEASIBLE:
        return no_plan(network, PlanStatus.INFEASIBLE, explain_minimums(model, solution.result.cut), pivots)
    if solution.result.status is Status.UNBOUNDED:
        return no_plan(network, PlanStatus.UNBOUNDED, explain_loop(model, solution.result.cycle), pivots)
    return _plan_of(solution, pivots, progress)


def _plan_of(solution: Solution, pivots: int, progress: Progress) -> Plan:
    model, flow = solution.model, solution.flow
    network, facilities = model.network, model.network.facilities
    used = solution.used_arcs[solution.used_arcs < len(network.lanes)]
    sent = np.bincount(network.lanes.origin[used], flow[used], network.place_count)[: network.first_town]
    shipped, short = tidy_all(sent.astype(float)), np.zeros(len(network.towns))
    for amounts, arcs in ((shipped, model.facility_arc), (short, model.shortage_arc)):
        amounts[arcs >= 0] = flow[arcs[arcs >= 0]]
    parts = (
        flow[used] * network.unit_cost[used],
        shipped * facilities.handling_cost,
        facilities.fixed_cost[facilities.in_use],
        short * np.nan_to_num(network.towns.shortage_cost),
    )
    progress.check()
    residual = Residual(solution)
    progress.check()
    falls_short = bool(flow[model.real_arcs :].any())
    return Plan(
        network=network,
        status=PlanStatus.INFEASIBLE if falls_short else PlanStatus.OPTIMAL,
        costs=Costs(*(tidy(math.fsum(part.tolist())) for part in parts)),
        flow=flow[: len(network.lanes)],
        shipped=shipped,
        marginal_value=marginal_values(residual, progress),
        short=short,
        marginal_cost=marginal_costs(residual),
        diagnosis=explain_shortfall(residual) if falls_short else None,
        pivots=pivots,
        working=solution,
    )


def no_plan(network: Network, status: PlanStatus, diagnosis: Diagnosis, pivots: int = 0) -> Plan:
    facilities, towns = network.first_town, len(network.towns)
    return Plan(
        network=network,
        status=status,
        costs=None,
        flow=np.zeros(len(network.lanes)),
        shipped=np.zeros(facilities),
        marginal_value=np.full(facilities, np.nan),
        short=np.array(network.towns.demand),
        marginal_cost=np.full(towns, np.nan),
        diagnosis=diagnosis,
        pivots=pivots,
    )
