"""The best town for one depot: every town, ranked by the total after solving again with the depot there."""

import contextlib
from dataclasses import replace
from functools import partial

import numpy as np

from depotplan.geography.editing import apply_scenario
from depotplan.model.actions import facility_named
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import AS_ORIGIN, Network
from depotplan.model.progress import Cancelled, Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT, Deadline
from depotplan.planning.siting.enumeration.best_first import Enumeration
from depotplan.planning.siting.loading import start_search
from depotplan.planning.siting.results import Ranking, extended, moving
from depotplan.planning.siting.starting_plan import NOT_FOUND, OnPlan, Previews, Start, with_reason, without_plan
from depotplan.results.plan import Plan, PlanStatus


def rank_sites(
    baseline: Network,
    depot: str,
    scenario: Scenario | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
    on_plan: OnPlan | None = None,
) -> Ranking:
    """`depot` may also be a hub. Cancelling returns the towns ranked so far."""
    deadline = Deadline(time_limit, progress)
    start = start_search(baseline, scenario, deadline)
    deadline.keep_back(start.closing_time)
    place = facility_named(start.network, depot)
    base = start.scenario
    depot = start.network.exact_name(place, AS_ORIGIN)
    if not start.network.facilities.in_use[place]:
        base = replace(base, edits=(*base.edits, Edit("open", depot)))
        start.remarks.append(Message(Level.NOTE, f"{depot} is not open now. Every total here is with it open."))
    network = start.network if base is start.scenario else apply_scenario(baseline, base)
    if start.before.status is PlanStatus.UNBOUNDED:
        raise InputError(start.before.diagnosis.text if start.before.diagnosis else "There is no cheapest plan.")
    enumeration = Enumeration(network, place, deadline)
    previews = Previews(start, on_plan)
    best_move = partial(_best_move, base, depot, enumeration)
    enumeration.after_reporting = lambda: previews.offer(enumeration.best_score.total, best_move)
    with contextlib.suppress(Cancelled):
        enumeration.rank_all()
    rows = enumeration.order()
    start.note_unmeasured(enumeration.unmeasured, int((rows != enumeration.home).sum()))
    if enumeration.estimated.any():
        start.note_estimates()
    status, plan = _best_plan(start, base, depot, enumeration)
    unsolved = np.isnan(enumeration.short)
    ranking = Ranking(
        status=status,
        plan=plan,
        before=start.before,
        depot=depot,
        sites=tuple(network.towns.names[row] for row in rows.tolist()),
        total_cost=np.where(enumeration.short == 0, enumeration.cost, np.nan)[rows],
        at_least=np.where(unsolved & np.isfinite(enumeration.bound), enumeration.bound, np.nan)[rows],
        short=enumeration.short[rows],
        estimated=enumeration.estimated[rows],
        searched_from=base,
    )
    if not plan.complete:
        return ranking
    return replace(ranking, plan=replace(plan, messages=(*plan.messages, Message(Level.NOTE, ranking.summary))))


def _best_move(base: Scenario, depot: str, enumeration: Enumeration) -> Scenario:
    row = enumeration.best_row
    return extended(base, f"{depot} stays") if row is None else moving(base, depot, enumeration.towns[row])


def _best_plan(start: Start, base: Scenario, depot: str, enumeration: Enumeration) -> tuple[PlanStatus, Plan]:
    plan = start.plan(_best_move(base, depot, enumeration))
    if plan.complete:
        status = PlanStatus.OPTIMAL if enumeration.best_is_proven else PlanStatus.STOPPED
        return status, replace(plan, status=status)
    if not enumeration.best_is_proven:
        return PlanStatus.STOPPED, without_plan(start.before, NOT_FOUND)
    site = plan.network.facilities.stands_at[enumeration.place]
    return plan.status, with_reason(plan, f"No town gives a complete plan as the site of {depot}. At best, at {site}:")
