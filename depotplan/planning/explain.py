"""Answers "why?" about a town, a depot or hub, or a lane, in a sentence or two."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from depotplan.geography.pairs import lanes_between
from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import Kind
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN
from depotplan.model.progress import Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.wording import counted, listed, percent
from depotplan.planning.saving_curve import SavingCurve, saving_curve
from depotplan.planning.sensitivity import Limit, Sensitivity
from depotplan.results.cost_to_serve import cost_to_serve
from depotplan.results.costing import PaidOn, rates_at_places
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import figures_column, uniqueness
from depotplan.results.rounding import difference
from depotplan.results.table import Table, text_column


@dataclass(frozen=True)
class Explanation:
    """`trial` is the plan's scenario with the limit in question eased. `limit` is given if it has a saving curve."""

    title: str
    text: str
    trial: Scenario | None = None
    limit: Limit | None = None


class Explainer:
    """For a plan with a total, one product and one period. For others, see `plan_facts` and `product_limits`."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.network = plan.network
        self.settings = plan.network.settings
        self.sensitivity = Sensitivity(plan)
        self.problem = self.sensitivity.problem
        self.lanes = self.problem.lanes
        self.flow = self.sensitivity.solution.flow

    def overview(self) -> str:
        return uniqueness(self.plan)

    def limits(self, most: int = 10, progress: Progress | None = None) -> list[Explanation]:
        return [
            self._about_limit(self.limit_title(limit), self._limit_worth(limit), limit)
            for limit in self.sensitivity.dearest_limits(most, progress)
        ]

    def limits_table(self, most: int = 25, progress: Progress | None = None) -> Table:
        limits = self.sensitivity.dearest_limits(most, progress)
        settings = self.settings
        limits = [limit for limit in limits if math.isfinite(limit.value)]
        level, value, holds_for = (
            np.array([(each.level, each.value, each.holds_for) for each in limits]).reshape(-1, 3).T
        )
        columns = (
            text_column("Where", [self.problem.arc_name(limit.arc) for limit in limits]),
            text_column("Limit", [self._limit_kind(limit) for limit in limits]),
            figures_column(settings, "Level", Kind.QUANTITY, level),
            figures_column(settings, "Saving per unit", Kind.UNIT_COST, value, note="From easing this limit alone."),
            figures_column(settings, "Holds for", Kind.QUANTITY, holds_for, note="After that, the saving is smaller."),
        )
        return Table("Costly limits", columns, about="The capacities and minimums that cost the most.")

    def curve(self, limit: Limit, progress: Progress | None = None) -> SavingCurve | None:
        """Solves the plan many times. None where the saving has no end."""
        return saving_curve(self.plan, limit, partial(self._at_level, limit), progress or Progress())

    def easing_title(self, limit: Limit) -> str:
        return "Cut in the minimum" if limit.is_minimum else f"Added {self._limit_kind(limit).lower()}"

    def curve_text(self, limit: Limit, curve: SavingCurve | None) -> str:
        if curve is None:
            return "There is no end to the saving: goods could go round a loop that earns money."
        end = curve.points[-1]
        text = (
            f"Easing this limit alone saves {self.settings.money(end.saving)} at the most, with "
            f"{self._eased_by(limit, end.amount)}. Beyond that it is worth nothing."
        )
        if curve.every_bend:
            return text
        return f"{text} Each point that you can pick is exact. Between two, the saving is at least what the line shows."

    def point_text(self, limit: Limit, curve: SavingCurve, position: int) -> str:
        """For any point but the first."""
        before, point = curve.points[position - 1 : position + 1]
        step = difference(point.amount, before.amount)
        rate = difference(point.saving, before.saving) / step
        return (
            f"{self._eased_by(limit, point.amount)} saves {self.settings.money(point.saving)}. The last "
            f"{self.settings.quantity(step)} of that is worth {self.settings.unit_cost(rate)}."
        )

    def _eased_by(self, limit: Limit, amount: float) -> str:
        return f"{self.settings.quantity(amount)} {'less' if limit.is_minimum else 'more'}"

    def place(self, place: int) -> Explanation:
        return self._facility(place) if place < self.network.first_town else self._town(place)

    def lane(self, lane: int) -> Explanation:
        title = self.problem.arc_name(lane)
        flow = self.flow[lane]
        money = self.settings.money
        price = self.lanes.freight[lane]
        limit = self.sensitivity.limit(lane)
        if barred := self._why_barred(lane):
            return Explanation(title, f"It is not used: {barred}.")
        fall = self.sensitivity.cost_of_one_more(lane)
        if flow == 0:
            return Explanation(title, f"It is not used. {self._to_be_used(price, fall)}")
        rise = self.sensitivity.cost_of_one_less(lane)
        if math.isinf(fall):
            span = "at any cost" if math.isinf(rise) else f"at any cost up to {money(price + rise)}"
        else:
            span = f"from {money(price - fall)} " + ("upwards" if math.isinf(rise) else f"to {money(price + rise)}")
            span = f"at any cost {span}"
        sentences = [
            f"It carries {self.settings.quantity(flow)} at {self.settings.unit_cost(price)}.",
            f"The plan stays the cheapest with this lane {span}.",
            "Another plan, with a different amount on it, costs the same." if 0 in (fall, rise) else "",
            f"It is at its {self._limit_kind(limit).lower()}. {self._limit_worth(limit)}" if limit else "",
        ]
        return self._about_limit(title, _joined(sentences), limit)

    def lanes_of(self, place: int) -> Ints:
        """A town's lanes in, or a facility's lanes out: those in use first, then the cheapest."""
        lanes = self.lanes
        rows = np.flatnonzero((lanes.origin if place < self.network.first_town else lanes.destination) == place)
        return rows[np.lexsort((self.problem.cost[rows], -self.flow[rows]))]

    def _to_be_used(self, price: float, fall: float) -> str:
        if math.isinf(fall):
            return "No price would bring it into the plan: other limits leave nothing that it could carry."
        if fall == 0:
            return "Another plan that does use it costs exactly the same."
        free = " That is below zero, so even free transport would not do it." if price - fall < 0 <= price else ""
        return (
            f"It costs {self.settings.unit_cost(price)}, and would be used if it were more than "
            f"{self.settings.money(fall)} cheaper, at under {self.settings.money(price - fall)}.{free}"
        )

    def _why_barred(self, lane: int) -> str:
        network = self.network
        lanes = self.lanes
        distance = self.settings.distance
        for end in (lanes.origin[lane], lanes.destination[lane]):
            if end < network.first_town and not network.facilities.in_use[end]:
                return f"{network.place_names[end]} is not open"
        if lanes.too_far[lane]:
            return f"{distance(lanes.distance[lane])} is beyond {network.longest_allowed(lanes.distance[lane])}"
        if lanes.excluded[lane]:
            return f"{network.place_names[lanes.destination[lane]]} is served only from elsewhere"
        return "the lane is closed" if lanes.closed[lane] or lanes.capacity[lane] == 0 else ""

    def _facility(self, place: int) -> Explanation:
        facilities = self.network.facilities
        quantity = self.settings.quantity
        name = facilities.names[place]
        shipped = self.plan.shipped[place]
        capacity = facilities.capacity[place]
        if not facilities.in_use[place]:
            trial = self._with_edit(f"Open {name}", Edit("open", name))
            return Explanation(name, f"Its status is {facilities.status[place]}, so the plan does not use it.", trial)
        used = self.plan.shipments.lane[self.plan.shipments.origin == place]
        share = f" of its {quantity(capacity)} ({percent(shipped / capacity)})" if 0 < capacity < math.inf else ""
        places = counted(len(np.unique(self.lanes.destination[used])), "place")
        sends = f"It sends {quantity(shipped)}{share}" + (f" to {places}." if len(used) else ".")
        arc = int(self.problem.facility_arc[place])
        limit = self.sensitivity.limit(arc) if arc >= 0 else None
        if limit:
            held = "It sends that much only because of its minimum. " if limit.is_minimum else ""
            return self._about_limit(name, f"{sends} {held}{self._limit_worth(limit)}", limit)
        if math.isinf(capacity):
            return Explanation(name, f"{sends} It has no limit.")
        reason = (
            f"It has {quantity(self.plan.unused[place])} to spare, so more"
            if self.plan.unused[place]
            else "It is full, but more"
        )
        return Explanation(name, f"{sends} {reason} capacity here would save nothing.")

    def _town(self, place: int) -> Explanation:
        network = self.network
        settings = self.settings
        town = place - self.network.first_town
        lanes = self.lanes_of(place)
        delivered = self.plan.delivered[town]
        marginal = self.plan.marginal_cost[town]
        used = lanes[self.flow[lanes] > 0]
        cost = self._cost_to_serve[town]
        sources = listed([f"{settings.quantity(self.flow[lane])} from {self._origin(lane)}" for lane in used])
        if is_served := delivered and len(used):
            gets = f"It gets {sources}, which costs {settings.money(cost)} ({settings.unit_cost(cost / delivered)})."
        else:
            gets = "It gets nothing." if network.towns.demand[town] else "It has no demand."
        sentences = [
            gets,
            self._why_short(town),
            f"One more {settings.one_unit} "
            + ("cannot be had." if math.isnan(marginal) else f"would add {settings.money(marginal)} to the total."),
            self._why_not_nearest(lanes) if is_served else "",
        ]
        return Explanation(network.place_names[place], _joined(sentences))

    @cached_property
    def _cost_to_serve(self) -> Floats:
        return cost_to_serve(self.plan)

    def _why_short(self, town: int) -> str:
        short = self.plan.short[town]
        if not short:
            return ""
        if math.isnan(self.network.towns.shortage_cost[town]):
            return f"It is {self.settings.quantity(short)} short, as no more can be delivered."
        price = rates_at_places(PaidOn.SHORT, self.network)[town]
        return f"It is left {self.settings.quantity(short)} short, at a cost of {self.settings.unit_cost(price)}."

    def _why_not_nearest(self, lanes: Ints) -> str:
        network = self.network
        flow = self.flow
        lanes = lanes[self.lanes.origin[lanes] < network.first_town]
        by_distance = not np.isnan(self.lanes.distance[lanes]).any()
        measure = (self.lanes.distance if by_distance else self.problem.cost)[lanes]
        if not len(lanes):
            return ""
        # Lanes in use come first, so one of them wins a tie.
        nearest = int(lanes[np.argmin(measure)])
        others = lanes[flow[lanes] > 0]
        if (self.lanes.origin[others] == self.lanes.origin[nearest]).all():
            return ""
        figure = self.settings.distance(measure.min()) if by_distance else self.settings.unit_cost(measure.min())
        estimated = ", estimated" if by_distance and self.lanes.estimated[nearest] else ""
        intro = f"{self._origin(nearest)} is {'nearest' if by_distance else 'cheapest to ship from'}"
        return f"{intro} ({figure}{estimated}), but {self._why_barred(nearest) or self._why_no_more(nearest)}."

    def _why_no_more(self, lane: int) -> str:
        origin = self.lanes.origin[lane]
        extra = self.sensitivity.cost_of_one_more(lane)
        if not self.sensitivity.residual.can_rise[lane]:
            return "that lane is full"
        if math.isinf(extra):
            return "other limits leave it nothing more to send here"
        if extra == 0:
            return "sending more from there would cost exactly the same"
        is_full = self.plan.unused[origin] == 0
        cause = "it is full, and its goods save more elsewhere" if is_full else "other costs and limits outweigh that"
        unit = self.settings.one_unit
        return f"{cause}: each {unit} switched to it would add {self.settings.money(extra)} to the total"

    def _origin(self, lane: int) -> str:
        return self.network.place_names[self.lanes.origin[lane]]

    def _limit_kind(self, limit: Limit) -> str:
        is_depot = self.problem.tail[limit.arc] == self.problem.source
        return "Minimum" if limit.is_minimum else "Supply" if is_depot else "Capacity"

    def limit_title(self, limit: Limit) -> str:
        where = self.problem.arc_name(limit.arc)
        return f"{where}: {self._limit_kind(limit).lower()} of {self.settings.quantity(limit.level)}"

    def _limit_worth(self, limit: Limit) -> str:
        settings = self.settings
        easing = "A lower minimum" if limit.is_minimum else f"More {self._limit_kind(limit).lower()}"
        if math.isinf(limit.value):
            return f"{easing} would let more be delivered."
        if math.isinf(limit.holds_for):
            return f"{easing} would save {settings.unit_cost(limit.value)}, without end."
        first = (
            f"{easing} would save {settings.unit_cost(limit.value)} on the first "
            f"{settings.quantity(limit.holds_for)} ({settings.money(limit.value * limit.holds_for)})."
        )
        return f"{first} Going further may save more, at a lower rate." if limit.eased else first

    def _about_limit(self, title: str, text: str, limit: Limit | None) -> Explanation:
        if limit is None:
            return Explanation(title, text)
        # Easing a limit of an incomplete plan may deliver more, and then the totals cannot be compared.
        has_curve = self.plan.complete and math.isfinite(limit.holds_for)
        return Explanation(title, text, self._at_level(limit, limit.eased), limit if has_curve else None)

    def _at_level(self, limit: Limit, level: float) -> Scenario:
        network = self.network
        lanes = self.lanes
        arc = limit.arc
        where = self.problem.arc_name(arc)
        name = f"{where}: {self._limit_kind(limit).lower()} {self.settings.quantity(level)}"
        if arc >= len(lanes):
            return self._with_edit(name, Edit("set minimum" if limit.is_minimum else "set supply", where, value=level))
        twins = lanes_between(lanes, lanes.origin[arc], lanes.destination[arc])
        edit = Edit(
            "set lane minimum" if limit.is_minimum else "set lane capacity",
            network.exact_name(int(lanes.origin[arc]), AS_ORIGIN),
            network.exact_name(int(lanes.destination[arc]), AS_DESTINATION),
            level,
            int(np.searchsorted(twins, arc)) + 1 if len(twins) > 1 else None,
        )
        return self._with_edit(name, edit)

    def _with_edit(self, name: str, edit: Edit) -> Scenario:
        return Scenario(name, (*self.plan.scenario.edits, edit))


def explanation_tables(plan: Plan, progress: Progress | None = None) -> tuple[Table, ...]:
    """What an exported plan adds to its own tables."""
    table = Explainer(plan).limits_table(progress=progress) if plan.costs and plan.network.is_simple else None
    return (table,) if table else ()


def _joined(sentences: list[str]) -> str:
    return " ".join(filter(None, sentences))
