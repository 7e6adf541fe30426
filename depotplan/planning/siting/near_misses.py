"""A planner cannot always have the best town. For each site that is proposed, these would do nearly as well."""

import contextlib
from dataclasses import replace

import numpy as np

from depotplan.geography.measuring import distances_of
from depotplan.model.arrays import Floats
from depotplan.model.progress import Cancelled, Progress
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.enumeration.best_first import Enumeration
from depotplan.planning.siting.recommendation import Decision, decisions
from depotplan.planning.siting.results import NEAR_MISS, NearMisses, SiteChoice
from depotplan.planning.siting.straight_lines import StraightLines, angle_between
from depotplan.results.costing import PaidOn, rates
from depotplan.results.plan import Plan

DEFAULT_TIME_LIMIT = 10.0
_PAIRS_AT_ONCE = 500_000


def with_near_misses(
    choice: SiteChoice, *, time_limit: float = DEFAULT_TIME_LIMIT, progress: Progress | None = None
) -> SiteChoice:
    """For each depot that is new or has moved. Cancelling returns the towns found so far."""
    if not choice.plan.complete:
        return choice
    deadline = Deadline(time_limit, progress)
    proposed = [each for each in decisions(choice.plan, choice.before) if each.action in ("add", "move")]
    total = choice.plan.total_cost or 0
    limit = total + NEAR_MISS * abs(total)
    lines = StraightLines(choice.plan.network)
    # These are quick, and on a large network all that the time allows, so every depot has them first.
    unsolved = [_with_same_shipments(choice.plan, lines, each.place, limit, deadline) for each in proposed]
    found = []
    for done, decision in enumerate(proposed):
        part = deadline.part(1 / (len(proposed) - done), f"Near misses for {decision.name}")
        found.append(_near_misses(choice.plan, decision, unsolved[done], limit, part))
    return replace(choice, near_misses=tuple(found))


def _with_same_shipments(plan: Plan, lines: StraightLines, depot: int, limit: float, progress: Progress) -> Floats:
    """For each town, the total if the depot sent from there just what it sends now. Infinity where not known."""
    totals = np.full(len(plan.network.towns), np.inf)
    sent = plan.shipments.taken(plan.shipments.origin == depot)
    if progress.cancelled or not len(sent) or not lines.is_exact:
        return totals
    transport = float(sent.quantity @ rates(PaidOn.CARRIED, plan.network, sent))
    others = (plan.total_cost or 0) - transport
    # From any further away, the triangle inequality puts the total above the limit.
    radius = (limit - others + transport) / (sent.quantity.sum() * lines.cost_per_radian)
    near = lines.placed_towns[lines.town_finder.query_ball_point(lines.points[depot], radius)]
    for towns in np.array_split(near, 1 + len(near) * len(sent) // _PAIRS_AT_ONCE):
        if progress.cancelled:
            break
        angles = angle_between(lines.points[towns, None], lines.points[sent.destination])
        cost = np.where(angles <= lines.widest_angle, angles * lines.cost_per_radian, np.inf) @ sent.quantity
        totals[plan.network.town_rows(towns)] = others + cost
    return totals


def _near_misses(plan: Plan, decision: Decision, totals: Floats, limit: float, deadline: Deadline) -> NearMisses:
    """Solves what the time allows, and enters that in `totals`."""
    network = plan.network
    solved = np.zeros(len(network.towns), bool)
    complete = False
    with contextlib.suppress(Cancelled):
        deadline.report("Solving")
        enumeration = Enumeration(network, decision.place, deadline)
        with contextlib.suppress(Cancelled):
            enumeration.find_below(limit)
        solved = enumeration.short == 0
        totals[solved] = enumeration.cost[solved]
        complete = not enumeration.has_unsolved_below(limit)
    own_town = distances_of(network).sites.town_at(decision.site.location)
    if own_town is not None:
        totals[own_town] = np.inf
    rows = np.flatnonzero(totals <= limit)
    rows = rows[np.argsort(totals[rows], kind="stable")]
    return NearMisses(decision.name, rows, totals[rows], solved[rows], complete)
