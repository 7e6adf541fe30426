"""A planner cannot always have the best town. For each site that is proposed, these would do nearly as well."""

import contextlib
from dataclasses import replace

import numpy as np

from depotplan.model.progress import Cancelled, Progress
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.enumeration.best_first import Enumeration
from depotplan.planning.siting.recommendation import Decision, decisions
from depotplan.planning.siting.results import NEAR_MISS, NearMisses, SiteChoice
from depotplan.results.plan import Plan

DEFAULT_TIME_LIMIT = 10.0


def with_near_misses(
    choice: SiteChoice, *, time_limit: float = DEFAULT_TIME_LIMIT, progress: Progress | None = None
) -> SiteChoice:
    """For each depot that is new or has moved. Cancelling returns the towns found so far."""
    if not choice.plan.complete:
        return choice
    deadline = Deadline(time_limit, progress)
    proposed = [each for each in decisions(choice.plan, choice.before) if each.action in ("add", "move")]
    found = []
    for done, decision in enumerate(proposed):
        part = deadline.part(1 / (len(proposed) - done), f"Near misses for {decision.name}")
        found.append(_near_misses(choice.plan, decision, part))
    return replace(choice, near_misses=tuple(found))


def _near_misses(plan: Plan, decision: Decision, deadline: Deadline) -> NearMisses:
    network = plan.network
    best = plan.total_cost or 0
    limit = best + NEAR_MISS * abs(best)
    total = np.full(len(network.towns), np.inf)
    solved = np.zeros(len(network.towns), bool)
    complete = False
    with contextlib.suppress(Cancelled):
        deadline.check()
        enumeration = Enumeration(network, decision.place, deadline)
        with contextlib.suppress(Cancelled):
            enumeration.find_below(limit)
        solved = enumeration.short == 0
        total[solved] = enumeration.cost[solved]
        complete = not enumeration.has_unsolved_below(limit)
    own_town = network.towns.names.find(decision.site.location.site)
    if own_town is not None:
        total[own_town] = np.inf
    rows = np.flatnonzero(total <= limit)
    rows = rows[np.argsort(total[rows], kind="stable")]
    return NearMisses(decision.name, rows, total[rows], solved[rows], complete)
