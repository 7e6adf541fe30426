"""The best town for one depot: every town, ranked by the total after solving again with the depot there."""

import contextlib
from dataclasses import replace

import numpy as np

from depotplan.geography.editing import apply_scenario
from depotplan.model.actions import facility_named
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import AS_ORIGIN, Network
from depotplan.model.progress import Cancelled, Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT, Deadline
from depotplan.planning.siting.enumeration.best_first import Ranker
from depotplan.planning.siting.results import Ranking, extended, moving
from depotplan.planning.siting.starting_plan import NOT_FOUND, Start, with_reason, without_plan
from depotplan.results.plan import Plan, PlanStatus


def rank_sites(
    baseline: Network,
    depot: str,
    scenario: Scenario | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> Ranking:
    """`depot` may also be a hub. Cancelling returns the towns ranked so far."""
    deadline = Deadline(time_limit, progress)
    start = Start(baseline, scenario, deadline)
    deadline.keep_back(start.closing_time)
    place, base = facility_named(start.network, depot), start.scenario
    depot = start.network.exact_name(place, AS_ORIGIN)
    if not start.network.facilities.in_use[place]:
        base = replace(base, edits=(*base.edits, Edit("open", depot)))
        start.remarks.append(Message(Level.NOTE, f"{depot} is not open now. Every total here is with it open."))
    network = start.network if base is start.scenario else apply_scenario(baseline, base)
    if start.before.status is PlanStatus.UNBOUNDED:
        raise InputError(start.before.diagnosis.text if start.before.diagnosis else "There is no cheapest plan.")
    ranker = Ranker(network, place, deadline)
    with contextlib.suppress(Cancelled):
        ranker.run()
    rows = ranker.order()
    start.note_unmeasured(ranker.unmeasured, int((rows != ranker.home).sum()))
    if ranker.estimated.any():
        start.note_estimates()
    status, plan = _best_plan(start, base, depot, ranker)
    unsolved = np.isnan(ranker.short)
    ranking = Ranking(
        status=status,
        plan=plan,
        before=start.before,
        depot=depot,
        sites=tuple(network.towns.names[row] for row in rows.tolist()),
        total_cost=np.where(ranker.short == 0, ranker.cost, np.nan)[rows],
        at_least=np.where(unsolved & np.isfinite(ranker.bound), ranker.bound, np.nan)[rows],
        short=ranker.short[rows],
        estimated=ranker.estimated[rows],
        searched_from=base,
    )
    if not plan.complete:
        return ranking
    return replace(ranking, plan=replace(plan, messages=(*plan.messages, Message(Level.NOTE, ranking.summary))))


def _best_plan(start: Start, base: Scenario, depot: str, ranker: Ranker) -> tuple[PlanStatus, Plan]:
    row = ranker.best_row
    plan = start.plan(extended(base, f"{depot} stays") if row is None else moving(base, depot, ranker.towns[row]))
    if plan.complete:
        status = PlanStatus.OPTIMAL if ranker.best_is_proven else PlanStatus.STOPPED
        return status, replace(plan, status=status)
    if not ranker.best_is_proven:
        return PlanStatus.STOPPED, without_plan(start.before, NOT_FOUND)
    site = plan.network.facilities.stands_at[ranker.place]
    return plan.status, with_reason(plan, f"No town gives a complete plan as the site of {depot}. At best, at {site}:")
