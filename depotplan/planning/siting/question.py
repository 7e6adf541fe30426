"""What `locate` is asked, and how an answer to it becomes a scenario."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Flags
from depotplan.model.messages import InputError
from depotplan.model.network import AS_ORIGIN, Network
from depotplan.model.scenario import Edit
from depotplan.model.wording import counted
from depotplan.planning.siting.choices.options import depot_limits, firm_demand, with_statuses
from depotplan.planning.siting.new_depots import Existing, NewDepot, new_name, statuses_under
from depotplan.planning.siting.recommendation import decisions
from depotplan.planning.siting.results import SiteChoice
from depotplan.planning.siting.starting_plan import OnPlan, Start, without_plan
from depotplan.planning.siting.wording import too_little_supply
from depotplan.results.plan import Plan


@dataclass(frozen=True, eq=False)
class Question:
    start: Start
    single_source: bool
    new_depot: NewDepot | None
    existing: Existing
    on_plan: OnPlan | None

    @cached_property
    def network(self) -> Network:
        """With the statuses by which the search treats its depots and hubs."""
        network = self.start.network
        if self.existing is Existing.MAY_CLOSE:
            return network
        return with_statuses(network, statuses_under(network, self.existing))

    @property
    def depots_in_use(self) -> int:
        return int(self.start.network.depots.in_use.sum())

    def counts_allowed(self) -> range | None:
        """The numbers of depots that the settings leave, or None if they set no limit."""
        fewest = self.network.settings.fewest_depots
        most = self.network.settings.most_depots
        if math.isnan(fewest) and math.isnan(most):
            return None
        required, available = depot_limits(self.network)
        available += len(self.network.towns) if self.new_depot else 0
        first = math.ceil(min(np.nanmax([fewest, required, 1]), available + 1))
        last = math.floor(np.nanmin([most, available]))
        if first > last:
            raise InputError(
                f"The settings Fewest depots and Most depots leave no number from {max(required, 1)} to {available}. "
                "Change them, or ask for a number."
            )
        return range(first, last + 1)

    def check_count(self, depots: int | None, new_sites: int | None = None) -> None:
        """`new_sites` is how many towns can have a new depot, if not all."""
        if depots is None:
            return
        required, available = depot_limits(self.network)
        if self.new_depot:
            available += len(self.network.towns) if new_sites is None else new_sites
        asked = f"You asked for {counted(depots, 'depot')}"
        if depots > available:
            are = "is" if available == 1 else "are"
            remedy = 'Ask for fewer, or add depots with the Status "candidate"'
            if not self.new_depot:
                remedy += ", or let any town be a site"
            raise InputError(f"{asked}, but there {are} only {available} to choose from. {remedy}.")
        if depots < required and self.existing is Existing.KEEP:
            raise InputError(f"{asked}, but also to keep the {required} in use. Ask for {required} or more.")
        if depots < required:
            have = "has" if required == 1 else "have"
            raise InputError(
                f'{asked}, but {required} {have} the Status "required". '
                f'Ask for {required} or more, or change a Status to "open".'
            )

    def scenario_name(self, depots: int | None) -> str:
        name = "Best depots" if depots is None else f"Best {counted(depots, 'depot')}"
        if self.existing is Existing.KEEP:
            name = "One more depot" if depots == self.depots_in_use + 1 else f"{name}, keeping today's"
        if self.existing is Existing.CLOSE:
            name += " from a clean sheet"
        if self.single_source:
            name += ", one for each town"
        return name

    def edits(self, in_use: Flags, new_towns: Iterable[int]) -> list[Edit]:
        """`in_use` is for the depots and hubs that the search started with, and `new_towns` are rows."""
        network = self.start.network
        edits = []
        for place in np.flatnonzero(in_use != network.facilities.in_use).tolist():
            edits.append(Edit("open" if in_use[place] else "close", network.exact_name(place, AS_ORIGIN)))
        if self.new_depot:
            for row in new_towns:
                town = network.towns.names[row]
                edits += self.new_depot.edits(new_name(network, town), town)
        return edits

    def refusal_for_supply(self, depots: int, supply: float) -> SiteChoice | None:
        """If so many depots, which can supply no more than this, are too few."""
        need = firm_demand(self.network)
        if supply >= need:
            return None
        plan = without_plan(self.start.before, too_little_supply(depots, supply, need, self.network.settings))
        return SiteChoice(plan.status, plan, self.start.before, None, ())

    def answer(self, plan: Plan, bound: float, *, is_proven: bool) -> SiteChoice:
        plan = self._without_needless_swaps(plan)
        facilities = plan.network.facilities
        used = tuple(facilities.names[place] for place in np.flatnonzero(facilities.in_use).tolist())
        return self.start.choice(plan, used, bound, is_proven=is_proven)

    def _without_needless_swaps(self, plan: Plan) -> Plan:
        """Closing a depot to open a new one in the same town often ties with keeping it, and no planner would."""
        if self.new_depot is None or self.existing is not Existing.MAY_CLOSE or self.single_source:
            return plan
        decided = decisions(plan, self.start.before)
        added = {each.site.location: each.name for each in decided if each.action == "add"}
        own = len(self.start.scenario.edits)
        closed_depots = [each for each in decided if each.action == "close" and each.place < len(plan.network.depots)]
        for closed in closed_depots:
            if closed.site.location not in added:
                continue
            swapped = (self.start.network.exact_name(closed.place, AS_ORIGIN), added[closed.site.location])
            edits = plan.scenario.edits
            others = [edit for edit in edits[own:] if edit.place not in swapped]
            kept = self.start.plan(replace(plan.scenario, edits=(*edits[:own], *others)))
            if kept.complete and (kept.total_cost or 0) <= (plan.total_cost or 0):
                plan = kept
                del added[closed.site.location]
        return plan
