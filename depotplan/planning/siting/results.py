"""What the searches return, as figures, sentences and tables."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import Kind
from depotplan.model.network import Network
from depotplan.model.scenario import BASELINE, Edit, Scenario
from depotplan.model.wording import counted, listed, percent
from depotplan.planning.siting.new_depots import NewDepot
from depotplan.planning.siting.recommendation import Recommendation, decisions, recommend
from depotplan.planning.siting.wording import share_above, total_sentence
from depotplan.results.costing import PaidOn, charges_on, parts_of
from depotplan.results.measures import band_limits, measures, share_by_band
from depotplan.results.plan import Plan, PlanStatus
from depotplan.results.plan_tables import figures_column
from depotplan.results.rounding import tidy_all
from depotplan.results.table import Table, TableColumn, text_column

NEAR_MISS = 0.01
"""A town is a near miss if it costs no more than this share above the best total."""


@dataclass(frozen=True, eq=False)
class NearMisses:
    """The towns that would do nearly as well for one depot of a plan, while the others stay. Cheapest first."""

    depot: str
    towns: Ints
    """Their rows in the network's towns."""
    total_cost: Floats
    solved: Flags
    """False where the total is that of keeping every shipment as it is, so that the true one may be lower."""
    complete: bool
    """False if the time ran out, so that more towns may be near misses."""


@dataclass(frozen=True, eq=False, repr=False)
class SiteChoice:
    """The best sites found. `plan.scenario` is an ordinary scenario that gives `plan`, and `before` the plan today.

    `status` is optimal only with a proof. It is stopped if the search ended first, and `plan` is then incomplete
    only if no complete one had been found.
    """

    status: PlanStatus
    plan: Plan
    before: Plan
    lower_bound: float | None
    """No choice of sites costs less."""
    open: tuple[str, ...]
    """From `locate`, the depots and hubs to use. From `relocate`, the site of each depot in use."""
    near_misses: tuple[NearMisses, ...] = ()
    """For each depot that is new or has moved, once `with_near_misses` has looked for them."""

    def __repr__(self) -> str:
        return f"<SiteChoice: {self.status}, total cost {self.plan.total_cost}>"

    @property
    def gap(self) -> float | None:
        """(total − lower bound) / total."""
        total = self.plan.total_cost
        bound = self.lower_bound
        if total is None or bound is None or (total == 0 and bound < 0):
            return None
        return (total - bound) / abs(total) if total else 0.0

    @property
    def proof(self) -> str:
        """How good the plan is known to be, in a few words."""
        total = self.plan.total_cost
        bound = self.lower_bound
        if not self.plan.complete or total is None:
            return "None found in the time" if self.status is PlanStatus.STOPPED else "No complete plan"
        if self.status is PlanStatus.OPTIMAL:
            return "Optimal"
        if bound is None or bound <= 0 < total:
            return "Best found, with no proof of how near it is to the best possible"
        above = share_above(total, bound) if bound > 0 else self.plan.network.settings.money(total - bound)
        return f"At most {above} above the best possible"

    @property
    def brief_proof(self) -> str:
        """For a table's column."""
        total = self.plan.total_cost
        bound = self.lower_bound
        if not self.plan.complete or total is None or self.status is PlanStatus.OPTIMAL:
            return self.proof
        return f"Within {share_above(total, bound)} of best" if bound and bound > 0 else "Not proven"

    @property
    def summary(self) -> str:
        if not self.plan.complete:
            return self.plan.diagnosis.text if self.plan.diagnosis else self.proof
        return f"{total_sentence(self.plan, self.before)} {self.certainty}"

    @property
    def certainty(self) -> str:
        return "Optimal: no other choice costs less." if self.status is PlanStatus.OPTIMAL else f"{self.proof}."

    @cached_property
    def recommendation(self) -> Recommendation | None:
        return recommend(self.plan, self.before, self.certainty)

    def table(self) -> Table:
        """Each depot and hub that is in use before or after, and what becomes of it. Changes come first."""
        network = self.plan.network
        facilities = network.facilities
        decided = sorted(decisions(self.plan, self.before), key=lambda each: each.action == "keep")
        places = np.array([each.place for each in decided], np.int64)
        columns = [
            text_column("Depot or hub" if len(network.hubs) else "Depot", facilities.names, places),
            text_column("Decision", [each.label for each in decided]),
            figures_column(network.settings, "Shipped", Kind.QUANTITY, self.plan.shipped[places]),
        ]
        fixed_cost = charges_on(PaidOn.OPEN, self.plan)[places]
        if fixed_cost.any():
            columns.append(figures_column(network.settings, "Fixed cost", Kind.MONEY, fixed_cost, summed=True))
        if self.near_misses:
            nearly = {each.depot: _near_towns(each, network) for each in self.near_misses}
            columns.append(text_column(f"Within {percent(NEAR_MISS)}", [nearly.get(each.name, "") for each in decided]))
        return Table("Sites", tuple(columns), places, about="What the search decided.")


def _near_towns(near_misses: NearMisses, network: Network) -> str:
    if not len(near_misses.towns):
        return "No other town" if near_misses.complete else "None found in the time"
    towns = network.listed_places(network.town_places(near_misses.towns))
    return towns if near_misses.complete else f"At least {towns}"


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """Towns as sites for one depot, cheapest first. `plan` is for the best, and `before` is the plan today.

    Towns that were not solved in the time follow, and then those with no complete plan. `status` is optimal when
    the first is proven the best, which may be before all are solved.
    """

    status: PlanStatus
    plan: Plan
    before: Plan
    depot: str
    sites: tuple[str, ...]
    total_cost: Floats
    """NaN unless the town was solved and has a complete plan."""
    at_least: Floats
    """For a town that was not solved, a bound on its total, where there is one."""
    short: Floats
    """What cannot be delivered. NaN: not solved. Infinity: the minimums cannot be met."""
    estimated: Flags
    searched_from: Scenario

    def __repr__(self) -> str:
        return f"<Ranking of {len(self.sites)} towns for {self.depot!r}: {self.status}>"

    @cached_property
    def change(self) -> Floats:
        today = self.before.total_cost if self.before.complete else None
        return tidy_all(self.total_cost - (math.nan if today is None else today), self.total_cost * 1e3)

    @property
    def summary(self) -> str:
        if not self.plan.complete:
            return self.plan.diagnosis.text if self.plan.diagnosis else ""
        place = self.plan.network.find_place(self.depot, ("depot", "hub")) or 0
        site = self.plan.network.location_of(place)
        best = "best site" if self.status is PlanStatus.OPTIMAL else "best site found"
        where = "where it stands now" if site == self.before.network.location_of(place) else site.site
        text = f"The {best} for {self.depot} is {where}. {total_sentence(self.plan, self.before)}"
        return f"{text} {self.certainty}" if np.isnan(self.short).any() else text

    @property
    def certainty(self) -> str:
        unsolved = np.isnan(self.short)
        if not unsolved.any():
            return "Every town was tried, and none costs less."
        left = f"{counted(int(unsolved.sum()), 'town')} of {len(self.sites):,} went unranked"
        bound = float(self.at_least[unsolved].min())
        if self.status is PlanStatus.OPTIMAL:
            return f"{left}, but none of them can cost less."
        if bound > 0:
            return f"{left}; this is at most {share_above(self.plan.total_cost or 0, bound)} above the best possible."
        return f"{left}, and one of them may cost less."

    @cached_property
    def recommendation(self) -> Recommendation | None:
        return recommend(self.plan, self.before, self.certainty)

    @property
    def near_misses(self) -> tuple[NearMisses, ...]:
        best = self.plan.total_cost
        if not self.plan.complete or best is None:
            return ()
        limit = best + NEAR_MISS * abs(best)
        network = self.plan.network
        site = network.facilities.stands_at[network.find_place(self.depot, ("depot", "hub")) or 0]
        ranks = [rank for rank in np.flatnonzero(self.total_cost <= limit).tolist() if self.sites[rank] != site]
        towns = network.towns.names.find_all(self.sites[rank] for rank in ranks)
        complete = not (np.isnan(self.short) & ~(self.at_least > limit)).any()
        return (NearMisses(self.depot, towns, self.total_cost[ranks], np.ones(len(ranks), bool), complete),)

    def scenario(self, rank: int) -> Scenario:
        """The scenario whose total is `total_cost[rank]`."""
        return moving(self.searched_from, self.depot, self.sites[rank])

    def table(self) -> Table:
        network = self.before.network
        settings = network.settings
        today = abs(self.before.total_cost or math.nan)
        notes = [self._note(rank) for rank in range(len(self.sites))]
        columns = [
            text_column("Town", self.sites),
            figures_column(settings, "Total cost", Kind.MONEY, self.total_cost, estimated=self.estimated),
        ]
        if self.before.complete:
            columns.append(figures_column(settings, "Change", Kind.MONEY, self.change))
            columns.append(TableColumn("Change in percent", Kind.SHARE, self.change / today))
        if any(notes):
            columns.append(text_column("Note", notes))
        places = network.town_places(network.towns.names.find_all(self.sites))
        return Table("Sites", tuple(columns), places, about=f"Each town as a site for {self.depot}.")

    def _note(self, rank: int) -> str:
        settings = self.before.network.settings
        short = self.short[rank]
        bound = self.at_least[rank]
        if math.isnan(short):
            return "Not solved" if math.isnan(bound) else f"Not solved; at least {settings.money(bound)}"
        if math.isinf(short):
            return "No complete plan: a minimum cannot be met"
        return f"No complete plan: {settings.quantity(short)} short" if short else ""


@dataclass(frozen=True, eq=False, repr=False)
class CountCurve:
    """The best choice for each number of depots. `unreached` are the numbers that the time did not allow."""

    counts: tuple[int, ...]
    choices: tuple[SiteChoice, ...]
    unreached: tuple[int, ...] = ()
    within: float | None = None
    """The distance by which service is judged, if one was asked for."""
    new_depot: NewDepot | None = None
    """If any town could get one."""

    def __repr__(self) -> str:
        return (
            f"<CountCurve of {counted(len(self.counts), 'number')}: {self.status}, total cost {self.plan.total_cost}>"
        )

    @property
    def best(self) -> int | None:
        """The position of the cheapest complete plan, the fewest depots among equals."""
        totals = [(each.plan.total_cost or 0, at) for at, each in enumerate(self.choices) if each.plan.complete]
        return min(totals)[1] if totals else None

    @cached_property
    def overall(self) -> SiteChoice:
        """The best choice of all, with the status and the bound that hold for all the numbers together."""
        choice = self.choices[-1 if self.best is None else self.best]
        possible = [each for each in self.choices if each.status is not PlanStatus.INFEASIBLE]
        bounds = [-math.inf if each.lower_bound is None else each.lower_bound for each in possible]
        bound = -math.inf if self.unreached else min(bounds, default=math.inf)
        own_bound = math.inf if choice.lower_bound is None else choice.lower_bound
        if choice.status is PlanStatus.UNBOUNDED or bound >= own_bound:
            return choice
        # The note on the plan tells how sure its own number is, which would now overstate.
        messages = tuple(each for each in choice.plan.messages if each.text != choice.summary)
        status = PlanStatus.STOPPED if choice.plan.complete else choice.plan.status
        plan = replace(choice.plan, status=status, messages=messages)
        return replace(choice, status=PlanStatus.STOPPED, plan=plan, lower_bound=None if math.isinf(bound) else bound)

    @property
    def status(self) -> PlanStatus:
        return self.overall.status

    @property
    def plan(self) -> Plan:
        return self.overall.plan

    @property
    def before(self) -> Plan:
        return self.overall.before

    @property
    def recommendation(self) -> Recommendation | None:
        return self.overall.recommendation

    @property
    def summary(self) -> str:
        total = self.choices[-1].summary if self.best is None else total_sentence(self.plan, self.before)
        return " ".join(filter(None, (self.verdict, total, self.caution)))

    @property
    def verdict(self) -> str:
        if self.best is None:
            return "None of these numbers of depots gave a complete plan."
        cheapest = "the cheapest plan" if self.status is PlanStatus.OPTIMAL else "the cheapest plan found"
        return f"Of these numbers, {cheapest} has {counted(self.counts[self.best], 'depot')}."

    @property
    def caution(self) -> str:
        """Why the cheapest of these numbers may not be the one to have."""
        doubt = ""
        if self.unreached:
            doubt = f"The search ended before it reached {listed(self.unreached)}."
        elif self.best is not None and self.status is not PlanStatus.OPTIMAL and len(self.counts) > 1:
            doubt = "A longer search may favour another number."
        return f"{doubt} {self._case_for_more()}".strip()

    def _case_for_more(self) -> str:
        saves = np.flatnonzero(self.extra_saving > 0).tolist()
        if self.new_depot is None or not saves:
            return ""
        if self.new_depot.fixed_cost:
            is_falling = self.best == len(self.counts) - 1
            return "The cost is still falling at the last number, so try more depots too." if is_falling else ""
        money = self.plan.network.settings.money
        steps = [
            f"from {self.counts[at - 1]} to {self.counts[at]} saves {money(self.extra_saving[at])}"
            for at in sorted({saves[0], saves[-1]})
        ]
        return (
            "New depots have no fixed cost here, which favours having many. More are worth having only while they "
            f"cost less to run than they save: going {', and '.join(steps)}."
        )

    @cached_property
    def totals(self) -> Floats:
        """For each number. NaN without a complete plan."""
        return self._for_each_plan(lambda plan: plan.total_cost or 0)

    @cached_property
    def extra_saving(self) -> Floats:
        """For each number, how much less it costs than the one before."""
        return tidy_all(-np.diff(self.totals, prepend=math.nan), self.totals * 1e3)

    @property
    def cost_titles(self) -> tuple[str, ...]:
        return tuple(part.title for part in parts_of(self.plan.network))

    def cost_parts(self) -> Floats:
        """A row for each number and a column for each of `cost_titles`. NaN without a complete plan."""
        parts = np.full((len(self.choices), len(self.cost_titles)), np.nan)
        for row, choice in zip(parts, self.choices, strict=True):
            if choice.plan.costs and choice.plan.complete:
                row[:] = list(choice.plan.costs.values())
        return parts

    @cached_property
    def average_haul(self) -> Floats:
        """For each number. NaN without a complete plan, or without distances."""
        return self._for_each_plan(lambda plan: measures(plan).average_haul)

    @cached_property
    def service_distance(self) -> float:
        """`within`, or else a round distance that tells the plans apart. NaN without distances."""
        if self.within is not None:
            return self.within
        known = self.average_haul[self.average_haul > 0]
        return float(band_limits(5 * float(np.median(known)))[0]) if len(known) else math.nan

    def share_within(self, distance: float) -> Floats:
        """For each number, the share of the demand that is delivered from no further than this."""
        shares = self._for_each_plan(lambda plan: float(share_by_band(plan, np.array([distance]))[0]))
        return np.where(np.isnan(self.average_haul + distance), np.nan, shares)

    def brief_table(self) -> Table:
        """Cost and service for each number."""
        settings = self.plan.network.settings
        columns = [
            TableColumn("Depots", Kind.NUMBER, np.array(self.counts, float)),
            figures_column(settings, "Total cost", Kind.MONEY, self.totals),
        ]
        if not np.isnan(self.extra_saving).all():
            saving = figures_column(settings, "Extra saving", Kind.MONEY, self.extra_saving)
            columns.append(replace(saving, note="How much less this number of depots costs than the one before."))
        if (self.average_haul > 0).any():
            distance = self.service_distance
            columns.append(figures_column(settings, "Average haul", Kind.DISTANCE, self.average_haul))
            columns.append(
                TableColumn(f"Within {settings.distance(distance)}", Kind.SHARE, self.share_within(distance))
            )
        columns.append(text_column("Result", [each.brief_proof for each in self.choices]))
        return Table("Number of depots", tuple(columns))

    def table(self) -> Table:
        """Also has the parts of the cost, and the depots in use."""
        brief = self.brief_table()
        columns = list(brief.columns)
        for title, part in zip(self.cost_titles, self.cost_parts().T, strict=True):
            if np.nansum(part):
                columns.append(figures_column(self.plan.network.settings, title, Kind.MONEY, part))
        columns.append(text_column("In use", [", ".join(each.open) for each in self.choices]))
        return replace(brief, columns=tuple(columns))

    def _for_each_plan(self, figure: Callable[[Plan], float]) -> Floats:
        return np.array([figure(each.plan) if each.plan.complete else math.nan for each in self.choices], float)


def extended(scenario: Scenario, name: str, *edits: Edit) -> Scenario:
    """A search's result: the scenario that it started from, with more edits."""
    return Scenario(name if scenario.name == BASELINE else f"{scenario.name} + {name}", (*scenario.edits, *edits))


def moving(scenario: Scenario, depot: str, site: str) -> Scenario:
    return extended(scenario, f"{depot} to {site}", Edit("move", depot, site))
