"""What the searches return, as figures, sentences and tables."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import Kind
from depotplan.model.scenario import BASELINE, Edit, Scenario
from depotplan.model.wording import counted, listed, number, percent
from depotplan.results.plan import Plan, PlanStatus
from depotplan.results.plan_tables import COST_TITLES, figures_column
from depotplan.results.rounding import tidy_all
from depotplan.results.table import Table, TableColumn, text_column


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

    def __repr__(self) -> str:
        return f"<SiteChoice: {self.status}, total cost {self.plan.total_cost}>"

    @property
    def gap(self) -> float | None:
        """(total − lower bound) / total."""
        total, bound = self.plan.total_cost, self.lower_bound
        if total is None or bound is None or (total == 0 and bound < 0):
            return None
        return (total - bound) / abs(total) if total else 0.0

    @property
    def proof(self) -> str:
        """How good the plan is known to be, in a few words."""
        total, bound = self.plan.total_cost, self.lower_bound
        if not self.plan.complete or total is None:
            return "None found in the time" if self.status is PlanStatus.STOPPED else "No complete plan"
        if self.status is PlanStatus.OPTIMAL:
            return "Optimal"
        if bound is None or bound <= 0 < total:
            return "Best found, with no proof of how near it is to the best possible"
        above = share_above(total, bound) if bound > 0 else self.plan.network.settings.money(total - bound)
        return f"At most {above} above the best possible"

    @property
    def summary(self) -> str:
        if not self.plan.complete:
            return self.plan.diagnosis.text if self.plan.diagnosis else self.proof
        verdict = "Optimal: no other choice costs less" if self.status is PlanStatus.OPTIMAL else self.proof
        return f"{_total_sentence(self.plan, self.before)} {verdict}."

    def table(self) -> Table:
        """Each depot and hub that is in use before or after, and what becomes of it."""
        network, now, then = self.plan.network, self.plan.network.facilities, self.before.network.facilities
        places = np.flatnonzero(now.in_use | then.in_use)
        places = places[np.argsort(~now.in_use[places], kind="stable")]

        def change(place: int) -> str:
            if now.in_use[place] != then.in_use[place]:
                return "Open" if now.in_use[place] else "Close"
            stays = network.location_of(place) == self.before.network.location_of(place)
            return "Keep" if stays else f"Move to {now.stands_at[place]}"

        fixed_cost = np.where(now.in_use, now.fixed_cost, 0)[places]
        columns = (
            text_column("Depot or hub" if len(network.hubs) else "Depot", now.names, places),
            text_column("Decision", [change(place) for place in places.tolist()]),
            figures_column(network.settings, "Shipped", Kind.QUANTITY, self.plan.shipped[places]),
            figures_column(network.settings, "Fixed cost", Kind.MONEY, fixed_cost, summed=True),
        )
        return Table("Sites", columns if fixed_cost.any() else columns[:-1], places, about="What the search decided.")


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
        site, home = (each.network.location_of(place) for each in (self.plan, self.before))
        best = "best site" if self.status is PlanStatus.OPTIMAL else "best site found"
        where = "where it stands now" if site == home else site.site
        text = f"The {best} for {self.depot} is {where}. {_total_sentence(self.plan, self.before)}"
        if not (unsolved := np.isnan(self.short)).any():
            return text
        left = f"{counted(int(unsolved.sum()), 'town')} of {len(self.sites):,} went unranked"
        bound, total = float(self.at_least[unsolved].min()), self.plan.total_cost or 0
        if self.status is PlanStatus.OPTIMAL:
            return f"{text} {left}, but none of them can cost less."
        if bound > 0:
            return f"{text} {left}; this is at most {share_above(total, bound)} above the best possible."
        return f"{text} {left}, and one of them may cost less."

    def scenario(self, rank: int) -> Scenario:
        """The scenario whose total is `total_cost[rank]`."""
        return moving(self.searched_from, self.depot, self.sites[rank])

    def table(self) -> Table:
        network = self.before.network
        settings, today = network.settings, abs(self.before.total_cost or math.nan)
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
        places: Ints = network.first_town + network.towns.names.find_all(self.sites)
        return Table("Sites", tuple(columns), places, about=f"Each town as a site for {self.depot}.")

    def _note(self, rank: int) -> str:
        settings, short, bound = self.before.network.settings, self.short[rank], self.at_least[rank]
        if math.isnan(short):
            return "Not solved" if math.isnan(bound) else f"Not solved; at least {settings.money(bound)}"
        if math.isinf(short):
            return "No complete plan: a minimum cannot be met"
        return f"No complete plan: {settings.quantity(short)} short" if short else ""


@dataclass(frozen=True, eq=False)
class CountCurve:
    """The best choice for each number of depots. `unreached` are the numbers that the time did not allow."""

    counts: tuple[int, ...]
    choices: tuple[SiteChoice, ...]
    unreached: tuple[int, ...] = ()

    @property
    def best(self) -> int | None:
        """The position of the cheapest complete plan, the fewest depots among equals."""
        totals = [(each.plan.total_cost or 0, at) for at, each in enumerate(self.choices) if each.plan.complete]
        return min(totals)[1] if totals else None

    @property
    def summary(self) -> str:
        left = f" The search ended before it reached {listed(self.unreached)}." if self.unreached else ""
        if self.best is None:
            return f"None of these numbers of depots gave a complete plan. {self.choices[-1].summary}{left}"
        choice, depots = self.choices[self.best], counted(self.counts[self.best], "depot")
        proven = all(each.status is not PlanStatus.STOPPED for each in self.choices)
        cheapest = "the cheapest plan" if proven else "the cheapest plan found"
        total = _total_sentence(choice.plan, choice.before)
        return f"Of these numbers, {cheapest} has {depots}. {total}{left}"

    def cost_parts(self) -> Floats:
        """A row for each number and a column for each of COST_TITLES. NaN without a complete plan."""
        plans = (each.plan for each in self.choices)
        return np.array(
            [tuple(plan.costs.values()) if plan.costs and plan.complete else [math.nan] * 4 for plan in plans]
        )

    def table(self) -> Table:
        settings = self.choices[0].plan.network.settings
        totals = [each.plan.total_cost if each.plan.complete else math.nan for each in self.choices]
        parts = zip(COST_TITLES, self.cost_parts().T, strict=True)
        columns = (
            TableColumn("Depots", Kind.NUMBER, np.array(self.counts, float)),
            figures_column(settings, "Total cost", Kind.MONEY, np.array(totals, float)),
            text_column("Result", [each.proof for each in self.choices]),
            *(figures_column(settings, name, Kind.MONEY, part) for name, part in parts if np.nansum(part)),
            text_column("In use", [", ".join(each.open) for each in self.choices]),
        )
        return Table("Number of depots", columns)


def extended(scenario: Scenario, name: str, *edits: Edit) -> Scenario:
    """A search's result: the scenario that it started from, with more edits."""
    return Scenario(name if scenario.name == BASELINE else f"{scenario.name} + {name}", (*scenario.edits, *edits))


def moving(scenario: Scenario, depot: str, site: str) -> Scenario:
    return extended(scenario, f"{depot} to {site}", Edit("move", depot, site))


def share_above(total: float, bound: float) -> str:
    """As a percentage of the bound, rounded up so that "at most" stays true."""
    share = max(100 * (total / bound - 1), 1e-6)
    decimals = max(1, -math.floor(math.log10(share)))
    return f"{number(math.ceil(share * 10**decimals - 1e-9) / 10**decimals, decimals)}%"


def _total_sentence(plan: Plan, before: Plan) -> str:
    money, total, today = plan.network.settings.money, plan.total_cost or 0, before.total_cost
    if not before.complete or today is None:
        return f"Total cost {money(total)}."
    if math.isclose(total, today, rel_tol=1e-12):
        return f"Total cost {money(total)}, the same as now."
    share = f" ({percent(abs(total / today - 1))})" if today else ""
    direction = "less" if total < today else "more"
    return f"Total cost {money(total)}: {money(abs(total - today))}{share} {direction} than now."
