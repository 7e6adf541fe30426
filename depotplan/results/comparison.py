"""Several plans of one network side by side. The first plan is the baseline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from depotplan.geography.measuring import distances_of
from depotplan.model.columns import Kind
from depotplan.model.messages import Level, Message
from depotplan.model.wording import listed
from depotplan.results.cost_to_serve import cost_to_serve
from depotplan.results.costing import CostPart, parts_of_any
from depotplan.results.deliveries import Deliveries
from depotplan.results.measures import band_limits, measures
from depotplan.results.new_depots import added_without_fixed_cost
from depotplan.results.plan import Plan, share_of_capacity
from depotplan.results.plan_tables import STATUS_WORDS, Figure, figures_column, summary_figures
from depotplan.results.rounding import difference, tidy, tidy_all
from depotplan.results.table import Table, TableColumn, text_column
from depotplan.results.volumes import volume_unit

CHANGE = "Change"
SHARE_CHANGE = "Change in percent"
UNIQUE = "Only plan at this cost"


@dataclass(frozen=True, eq=False)
class Comparison:
    plans: tuple[Plan, ...]

    def change(self, plan: Plan) -> float | None:
        """Against the baseline. None unless both are complete: a plan that delivers less is not a saving."""
        baseline = self.plans[0]
        if not (plan.complete and baseline.complete and plan.costs and baseline.costs):
            return None
        return difference(plan.costs.total, baseline.costs.total)

    def share_change(self, plan: Plan) -> float | None:
        change = self.change(plan)
        total = self.plans[0].total_cost
        return change / abs(total) if change is not None and total else None

    @property
    def cheapest(self) -> Plan | None:
        return min((plan for plan in self.plans if plan.complete), key=lambda plan: plan.total_cost or 0, default=None)

    @property
    def cost_parts(self) -> list[CostPart]:
        """An edit can give a scenario a part that the baseline lacks."""
        return parts_of_any([plan.network for plan in self.plans])

    @property
    def messages(self) -> tuple[Message, ...]:
        """The baseline's messages, what is new in each scenario, and the caveats."""
        baseline = self.plans[0]
        messages = list(baseline.messages)
        known = set(baseline.messages)
        for plan in self.plans[1:]:
            messages += [
                Message(message.level, f'Scenario "{plan.scenario.name}": {message.text}', message.cell)
                for message in plan.messages
                if message not in known
            ]
        return (*messages, *self.caveats)

    @property
    def caveats(self) -> tuple[Message, ...]:
        """What to know before setting these totals against one another."""
        return (*self.fixed_cost_warnings, *self.estimate_warning)

    @property
    def fixed_cost_warnings(self) -> tuple[Message, ...]:
        """For each scenario that looks cheap with a new depot that costs nothing to run."""
        warnings = []
        for plan in self.plans[1:]:
            depots = added_without_fixed_cost(plan)
            saving = -(self.change(plan) or 0)
            if depots and (saving > 0 or plan is self.cheapest):
                text = f'"{plan.scenario.name}" adds {listed(depots)} with no fixed cost.'
                if saving > 0:
                    text += f" It saves money only if that cost is under {plan.network.settings.money(saving)}."
                warnings.append(Message(Level.WARNING, f'{text} Add the edit "set fixed cost", even if it is 0.'))
        return tuple(warnings)

    @property
    def estimate_warning(self) -> tuple[Message, ...]:
        estimated = [f'"{plan.scenario.name}"' for plan in self.plans if measures(plan).estimated]
        if not estimated or len(estimated) == len(self.plans):
            return ()
        text = (
            f"This comparison sets estimated distances ({listed(estimated)}) against measured ones. An estimate is "
            f"{distances_of(self.plans[0].network).detour}, so check a small difference against real distances."
        )
        return (Message(Level.WARNING, text),)

    def figures(self) -> list[list[Figure]]:
        """One list for each figure that any plan has, with an entry for each plan."""
        longest = [haul for plan in self.plans if not math.isnan(haul := measures(plan).longest_haul)]
        bands = band_limits(max(longest, default=math.nan))
        depots = list(dict.fromkeys(name for plan in self.plans for name in plan.network.facilities.names))
        by_plan = [self._figures_of(plan, summary_figures(plan, bands, self.cost_parts), depots) for plan in self.plans]
        return [list(row) for row in zip(*by_plan, strict=True) if any(not math.isnan(each.value) for each in row)]

    def _figures_of(self, plan: Plan, summary: list[Figure], depots: Sequence[str]) -> list[Figure]:
        settings = plan.network.settings
        facilities = plan.network.facilities
        change = self.change(plan)
        share = self.share_change(plan)
        short = tidy(float(plan.short.sum())) if plan.costs else math.nan
        after_delivered = 1 + [figure.title for figure in summary].index("Delivered")
        figures = [
            summary[0],
            Figure(CHANGE, math.nan if change is None else change, Kind.MONEY, settings.currency),
            Figure(SHARE_CHANGE, math.nan if share is None else share, Kind.SHARE),
            *summary[1:after_delivered],
            Figure("Short", short, Kind.QUANTITY, settings.quantity_unit),
            *summary[after_delivered:],
        ]
        shares_used = share_of_capacity(plan)
        for name in depots:
            place = facilities.names.find(name)
            shipped = math.nan
            used = math.nan
            if place is not None and facilities.in_use[place] and plan.costs:
                shipped = float(plan.shipped[place])
                used = float(shares_used[place])
            figures.append(Figure(f"{name}: shipped", shipped, Kind.QUANTITY, volume_unit(plan.network)))
            figures.append(Figure(f"{name}: capacity used", used, Kind.SHARE))
        return figures

    def rank_words(self, plan: Plan) -> str:
        """Empty for all but the cheapest of several plans."""
        if len(self.plans) == 1 or plan is not self.cheapest:
            return ""
        return "cheapest (no fixed cost given)" if added_without_fixed_cost(plan) else "cheapest"

    def verdicts(self) -> list[str]:
        return [", ".join(filter(None, (STATUS_WORDS[plan.status], self.rank_words(plan)))) for plan in self.plans]

    def uniqueness(self) -> list[str]:
        """For each scenario, whether its shipments are the only ones that cost so little."""
        words = {True: "Yes", False: "No, others tie", None: ""}
        return [words[plan.unique] for plan in self.plans]

    def table(self) -> Table:
        """A row for each scenario."""
        columns = [
            text_column("Scenario", [plan.scenario.name for plan in self.plans]),
            text_column("Status", self.verdicts()),
        ]
        for row in self.figures():
            values = np.array([each.value for each in row])
            estimated = np.array([each.estimated for each in row])
            columns.append(TableColumn(row[0].title, row[0].kind, values, unit=row[0].unit, estimated=estimated))
        return Table("Comparison", tuple(columns))


def changes_table(before: Plan, after: Plan) -> Table:
    """The towns that change depot, cost or delivery between two plans, those that gain the most first.

    `places` are numbered as in `after`.
    """
    settings = after.network.settings
    towns = after.network.towns
    old_cost = cost_to_serve(before)
    new_cost = cost_to_serve(after)
    # A town that goes without costs less to serve, but has not gained.
    change = np.where(before.short == after.short, tidy_all(new_cost - old_cost, 100 * old_cost), np.nan)
    was = Deliveries.of(before)
    now = Deliveries.of(after)
    switched = (now.moved_since(was) > 0) | (was.moved_since(now) > 0)
    rows = np.flatnonzero(switched | (change != 0) | (before.delivered != after.delivered))
    rows = rows[np.argsort(change[rows], kind="stable")]
    columns = (
        text_column("Town", towns.names, rows),
        text_column("Changes depot", ("no", "yes"), switched[rows].astype(int)),
        was.column("Was served from", rows),
        now.column("Now served from", rows),
        figures_column(settings, "Delivered before", Kind.QUANTITY, before.delivered[rows], summed=True),
        figures_column(settings, "Delivered after", Kind.QUANTITY, after.delivered[rows], summed=True),
        figures_column(settings, "Cost before", Kind.MONEY, tidy_all(old_cost[rows]), summed=True),
        figures_column(settings, "Cost after", Kind.MONEY, tidy_all(new_cost[rows]), summed=True),
        figures_column(
            settings,
            "Change",
            Kind.MONEY,
            change[rows],
            summed=True,
            note="In the cost to serve the town. Blank where its shortfall changes too.",
        ),
    )
    return Table("Changes", columns, places=after.network.town_places(rows))
