"""Which depots and hubs to use, among those that are open and the candidates."""

import contextlib
from dataclasses import replace

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.messages import InputError
from depotplan.model.network import AS_ORIGIN, Network
from depotplan.model.progress import Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.wording import counted, listed
from depotplan.planning.siting.choices.options import Options, depot_limits, facility_options, problem_with
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT, Deadline
from depotplan.planning.siting.evaluation.flow_subproblem import EndlessEarnings, try_layout
from depotplan.planning.siting.evaluation.single_sourcing import ANY
from depotplan.planning.siting.lagrangian.decomposition import may_earn
from depotplan.planning.siting.results import SiteChoice, extended
from depotplan.planning.siting.search import search
from depotplan.planning.siting.starting_plan import Start, without_plan
from depotplan.planning.solve import diagnose
from depotplan.results.plan import Plan

_SECONDS_PER_LANE_EDITED = 2e-9


def locate(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    depots: int | None = None,
    single_source: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> SiteChoice:
    """`depots` is exactly how many to use. With `single_source`, each town has one supplier.

    Cancelling returns the best choice so far, and raises Cancelled only before the first plans are costed.
    """
    deadline = Deadline(time_limit, progress)
    return Locator(Start(baseline, scenario, deadline), deadline.outer).choose(depots, single_source, deadline)


class Locator:
    """Does once what searches for different numbers of depots have in common."""

    def __init__(self, start: Start, progress: Progress) -> None:
        self._start, self._network = start, start.network
        self._hopeless = self._fails_with_everything(facility_options(start.network), progress)
        if start.lanes.estimated.any():
            start.note_estimates()

    def choose(self, depots: int | None, single_source: bool, deadline: Deadline) -> SiteChoice:
        start, network = self._start, self._network
        self._check_count(depots)
        if self._hopeless:
            return self._hopeless
        options = facility_options(network, depots, single_source=single_source)
        name = "Best depots" if depots is None else f"Best {counted(depots, 'depot')}"
        if refusal := self._too_few(options, depots) or self._too_large(options):
            return refusal
        editing = _SECONDS_PER_LANE_EDITED * len(self._start.lanes) * len(network.towns) * single_source
        deadline.keep_back(start.closing_time + editing)
        found = search(options, deadline)
        if found.choice is None:
            return self._explain(options, depots, found.nearest) if found.is_proven else start.none_in_time()
        plan = self._plan(options, found.choice, name + ", one for each town" * single_source, found.suppliers)
        plan = self._without_idle_changes(options, plan, found.suppliers)
        used = np.flatnonzero(plan.network.facilities.in_use).tolist()
        return start.choice(plan, tuple(network.place_names[at] for at in used), found.bound, is_proven=found.is_proven)

    def _plan(self, options: Options, choice: Flags, name: str, suppliers: Ints | None = None) -> Plan:
        return self._start.plan(extended(self._start.scenario, name, *self._edits(options, choice, suppliers)))

    def _edits(self, options: Options, choice: Flags, suppliers: Ints | None) -> list[Edit]:
        network = self._network
        edits = [
            Edit("open" if choice[option] else "close", network.exact_name(int(options.place[option]), AS_ORIGIN))
            for option in np.flatnonzero(choice != options.present)
        ]
        for town, supplier in enumerate(() if suppliers is None else suppliers.tolist()):
            if supplier != ANY:
                edits.append(Edit("serve from", network.towns.names[town], network.exact_name(supplier, AS_ORIGIN)))
        return edits

    def _without_idle_changes(self, options: Options, plan: Plan, suppliers: Ints | None) -> Plan:
        """Opening or closing what is free and ships nothing makes no difference, so it is left as it was."""
        choice = plan.network.facilities.in_use[options.place]
        sends = np.isin(options.place, plan.shipments.origin)
        idle = (choice != options.present) & (options.fixed_cost == 0) & ~sends
        idle &= self._network.facilities.minimum[options.place] == 0
        if not idle.any() or not options.allows(choice ^ idle) or self._start.lanes.minimum.any():
            return plan
        edits = (*self._start.scenario.edits, *self._edits(options, choice ^ idle, suppliers))
        return self._start.plan(replace(plan.scenario, edits=edits))

    def _check_count(self, depots: int | None) -> None:
        required, available = depot_limits(self._network)
        if depots is not None and depots > available:
            raise InputError(
                f"You asked for {counted(depots, 'depot')}, but there {'is' if available == 1 else 'are'} only "
                f'{available} to choose from. Ask for fewer, or add depots with the Status "candidate".'
            )
        if depots is not None and depots < required:
            raise InputError(
                f"You asked for {counted(depots, 'depot')}, but {required} {'has' if required == 1 else 'have'} the "
                f'Status "required". Ask for {required} or more, or change a Status to "open".'
            )

    def _fails_with_everything(self, options: Options, progress: Progress) -> SiteChoice | None:
        """If there is no plan with everything open and no minimums, there is none at all."""
        if self._start.before.complete and not may_earn(options):
            return None
        everything = np.ones(len(options), bool)
        network, lanes = options.layout_of(everything)
        depots = replace(network.depots, minimum=np.zeros(len(network.depots)))
        hubs = replace(network.hubs, minimum=np.zeros(len(network.hubs)))
        loose = problem_with(replace(network, depots=depots, hubs=hubs), replace(lanes, minimum=np.zeros(len(lanes))))
        with contextlib.suppress(EndlessEarnings):
            if not try_layout(loose, progress).score.short:
                return None
        plan = self._plan(options, everything, "Everything open")
        reason = "No choice of sites works, not even with every depot and hub open."
        if plan.costs:
            return self._start.no_choice(plan, reason)
        diagnosis = diagnose(loose, progress)
        return self._start.no_choice(plan, reason, diagnosis)

    def _too_few(self, options: Options, depots: int | None) -> SiteChoice | None:
        if depots is None:
            return None
        members, quantity = options.groups[0].members, self._network.settings.quantity
        largest_first = members[np.lexsort((-options.supply[members], ~options.required[members]))]
        supply = np.cumsum(np.append(0, options.supply[largest_first]))
        if supply[depots] >= options.need:
            return None
        choice = np.ones(len(options), bool)
        choice[largest_first[depots:]] = False
        reason = (
            f"No choice of {counted(depots, 'depot')} works: the most that they can supply is "
            f"{quantity(supply[depots])}, and the towns must have {quantity(options.need)}. "
            f"It takes at least {np.searchsorted(supply, options.need)} depots."
        )
        closest = self._plan(options, choice, f"Largest {counted(depots, 'depot')}")
        return self._start.no_choice(closest, f"{reason} With the largest:")

    def _too_large(self, options: Options) -> SiteChoice | None:
        """Finds the towns that need more than any one supplier can send."""
        if not options.single_source:
            return None
        network, towns = self._network, self._network.towns
        lanes = self._start.lanes
        can_send = np.append(network.facilities.capacity, np.full(len(towns), np.inf))
        can_send[lanes.destination[lanes.destination < len(network.depots)]] = np.inf
        can_send[: network.first_town][~np.isin(np.arange(network.first_town), options.place)] = 0
        most = np.zeros(network.place_count)
        np.maximum.at(
            most, lanes.destination, np.where(lanes.too_far | lanes.closed | lanes.excluded, 0, can_send[lanes.origin])
        )
        most = most[network.first_town :]
        large = np.flatnonzero(np.isnan(towns.shortage_cost) & (towns.demand > most * (1 + 1e-12)))
        if not len(large):
            return None
        quantity, first = network.settings.quantity, large[0]
        others = f" The same goes for {network.listed_places(network.first_town + large[1:])}." * (len(large) > 1)
        reason = (
            f"No choice of sites works with one depot for each town: {towns.names[first]} needs "
            f"{quantity(towns.demand[first])}, and no single supplier can send it more than {quantity(most[first])}."
            f"{others} Let towns be split, or raise a supply."
        )
        plan = without_plan(self._start.before, reason, tuple(towns.names[town] for town in large.tolist()))
        return SiteChoice(plan.status, plan, self._start.before, None, ())

    def _explain(self, options: Options, depots: int | None, nearest: Flags | None) -> SiteChoice:
        """There is a plan with everything open and no minimums, so the rules beyond that are to blame."""
        network, rules = self._network, list[str]()
        if depots is not None:
            rules.append(f"exactly {counted(depots, 'depot')}")
        if options.single_source:
            rules.append("one depot for each town")
        if network.facilities.minimum[options.place].any() or self._start.lanes.minimum.any():
            rules.append("the minimums")
        if rules and self._start.lanes.too_far.any():
            rules.append(f"the maximum distance of {network.settings.distance(network.settings.maximum_distance)}")
        closest = self._plan(options, options.required if nearest is None else nearest, "Closest choice")
        ending = (
            "The closest choice found falls short:" if closest.diagnosis else "There is a plan if towns may be split."
        )
        return self._start.no_choice(closest, f"No choice of sites works with {listed(rules)}. {ending}")
