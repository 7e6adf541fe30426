"""Why no choice of depots and hubs works."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from depotplan.model.arrays import Flags
from depotplan.model.progress import Progress
from depotplan.model.wording import counted, listed
from depotplan.planning.problem import Problem
from depotplan.planning.siting.choices.options import Options
from depotplan.planning.siting.evaluation.flow_subproblem import Unbounded, evaluate
from depotplan.planning.siting.results import SiteChoice
from depotplan.planning.siting.starting_plan import Start, without_plan
from depotplan.planning.siting.wording import too_little_supply
from depotplan.planning.solve import diagnose
from depotplan.results.plan import Plan

_MOST_ADDED = 50
"""Laying the lanes of more new depots than this takes too long for a plan that only shows a shortfall."""


@dataclass(frozen=True, eq=False)
class Reasons:
    """Each method gives the search's result if its reason holds. `plan_of` takes a choice and a name for it."""

    start: Start
    options: Options
    plan_of: Callable[[Flags, str], Plan]

    def fails_with_everything(self, progress: Progress) -> SiteChoice | None:
        """If there is no plan with everything open and no minimums, there is none at all."""
        problem = self._everything_open()
        shared = problem.shared
        no_minimums = replace(shared, rows=replace(shared.rows, lower=np.zeros(len(shared))))
        loose = replace(problem, lower=np.zeros(len(problem.lower)), shared=no_minimums)
        with contextlib.suppress(Unbounded):
            if not evaluate(loose, progress).score.short:
                return None
        reason = "No choice of sites works, not even with every depot and hub open."
        if len(self.options.network.depots) > len(self.start.network.depots) + _MOST_ADDED:
            return self.start.no_choice(without_plan(self.start.before, ""), reason, diagnose(loose, progress))
        plan = self.plan_of(np.ones(len(self.options), bool), "Everything open")
        return self.start.no_choice(plan, reason, None if plan.costs else diagnose(loose, progress))

    def too_little_supply(self, depots: int) -> SiteChoice | None:
        options = self.options
        members = options.groups[0].members
        largest_first = members[np.lexsort((-options.supply[members], ~options.required[members]))]
        supply = np.cumsum(np.append(0, options.supply[largest_first]))
        if supply[depots] >= options.need or supply[-1] < options.need:
            return None
        choice = np.ones(len(options), bool)
        choice[largest_first[depots:]] = False
        reason = too_little_supply(depots, supply[depots], options.need, options.network.settings)
        reason += f" It takes at least {np.searchsorted(supply, options.need)} depots."
        closest = self.plan_of(choice, f"Largest {counted(depots, 'depot')}")
        return self.start.no_choice(closest, f"{reason} With the largest:")

    def towns_too_large(self) -> SiteChoice | None:
        """Finds the towns that need more than any one supplier can send."""
        network = self.options.network
        if not network.is_simple:
            return None
        towns = network.towns
        lanes = self._everything_open().lanes
        can_send = np.append(network.facilities.capacity, np.full(len(towns), np.inf))
        # What a depot is sent by others is no part of its own supply.
        can_send[lanes.destination[network.is_depot(lanes.destination)]] = np.inf
        most = np.zeros(network.place_count)
        np.maximum.at(most, lanes.destination, np.where(lanes.most > 0, can_send[lanes.origin], 0))
        most = most[network.town_places()]
        large = np.flatnonzero(np.isnan(towns.shortage_cost) & (towns.demand > most * (1 + 1e-12)))
        if not len(large):
            return None
        quantity = network.settings.quantity
        first = large[0]
        reason = (
            f"No choice of sites works with one depot for each town: {towns.names[first]} needs "
            f"{quantity(towns.demand[first])}, and no single supplier can send it more than {quantity(most[first])}."
        )
        if len(large) > 1:
            reason += f" The same goes for {network.listed_places(network.town_places(large[1:]))}."
        reason += " Let towns be split, or raise a supply."
        plan = without_plan(self.start.before, reason, tuple(towns.names[town] for town in large.tolist()))
        return SiteChoice(plan.status, plan, self.start.before, None, ())

    def other_rules(self, depots: int | None, nearest: Flags | None) -> SiteChoice:
        """There is a plan with everything open and no minimums, so the rules beyond that are to blame."""
        options = self.options
        settings = options.network.settings
        rules = []
        if depots is not None:
            rules.append(f"exactly {counted(depots, 'depot')}")
        if options.single_source:
            rules.append("one depot for each town")
        problem = self._everything_open()
        if problem.lower.any() or problem.shared.rows.lower.any():
            rules.append("the minimums")
        if rules and self.start.lanes.too_far.any():
            rules.append(f"the maximum distance of {settings.distance(settings.maximum_distance)}")
        closest = self.plan_of(options.required if nearest is None else nearest, "Closest choice")
        reason = f"No choice of sites works with {listed(rules)}."
        if closest.diagnosis:
            return self.start.no_choice(closest, f"{reason} The closest choice found falls short:")
        return self.start.no_choice(closest, f"{reason} There is a plan if towns may be split.")

    def _everything_open(self) -> Problem:
        return self.options.problem_of(np.ones(len(self.options), bool))
