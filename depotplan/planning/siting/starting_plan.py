"""What every search starts from, and how it turns its findings into an ordinary plan."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace

from depotplan.geography.lanes import lanes_of
from depotplan.geography.measuring import distances_of
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.scenario import BASELINE, Scenario
from depotplan.model.wording import listed
from depotplan.planning.siting.results import SiteChoice
from depotplan.planning.solve import no_plan, solve
from depotplan.results.plan import Diagnosis, Plan, PlanStatus

_SECONDS_PER_LANE = 4e-7
"""Roughly what the final solve takes, with room to spare."""
_LEAST_PAUSE = 0.3
_PAUSE_FOR_EACH_SECOND = 6
"""After each plan that is shown, so that showing them takes little of a search's time."""

OnPlan = Callable[[Plan], None]
"""Is given each better plan as a search runs, on the search's own thread."""


class Start:
    """`network` is the baseline with the scenario's edits. Raises InputError if one of those cannot be made."""

    def __init__(self, baseline: Network, scenario: Scenario | None, progress: Progress) -> None:
        self.baseline = baseline
        self.scenario = scenario or Scenario(BASELINE)
        self.before = solve(baseline, self.scenario, progress=progress)
        self.network = self.before.network
        self.lanes = lanes_of(self.network)
        self.remarks: list[Message] = []
        self._tried_estimates = False

    @property
    def closing_time(self) -> float:
        """To keep back from the time limit."""
        return 0.1 + _SECONDS_PER_LANE * len(self.lanes)

    def plan(self, scenario: Scenario) -> Plan:
        """Cannot be cancelled, because Cancel asks for the best plan so far."""
        plan = solve(self.baseline, scenario, previous=self.before)
        return replace(plan, messages=(*plan.messages, *dict.fromkeys(self.remarks), *self._estimates_warning(plan)))

    def note_unmeasured(self, unmeasured: Mapping[int, InputError], alternatives: int) -> None:
        """Takes the towns, by row, where a depot cannot stand. Raises if there is no other to move to."""
        if not unmeasured:
            return
        first = unmeasured[min(unmeasured)]
        if not alternatives:
            raise first
        names = listed([self.network.towns.names[row] for row in sorted(unmeasured)])
        self.remarks.append(Message(Level.WARNING, f"The search leaves out {names}. {first}"))

    def note_estimates(self) -> None:
        self._tried_estimates = True

    def _estimates_warning(self, plan: Plan) -> list[Message]:
        if not self._tried_estimates:
            return []
        # A plan with estimated lanes of its own has already said how they were estimated.
        lanes = lanes_of(plan.network)
        how = "too" if (lanes.estimated & lanes.usable).any() else f"as {distances_of(self.network).detour}"
        text = (
            f"Distances from some of the sites tried are estimated from coordinates, {how}. "
            "Sites with close totals may be in another order by road."
        )
        return [Message(Level.WARNING, text)]

    def choice(self, plan: Plan, sites: tuple[str, ...], bound: float, *, is_proven: bool) -> SiteChoice:
        total = plan.total_cost
        if not plan.complete or total is None:
            raise RuntimeError("the search chose sites whose scenario has no complete plan")
        # The search and the scenario are costed apart, so a proof counts only if it is of this very total.
        is_optimal = is_proven and math.isclose(bound, total, rel_tol=1e-8, abs_tol=1e-9)
        status = PlanStatus.OPTIMAL if is_optimal else PlanStatus.STOPPED
        lower_bound = total if is_optimal else None
        if not is_optimal and math.isfinite(bound):
            lower_bound = min(bound, total)
        return _noted(SiteChoice(status, replace(plan, status=status), self.before, lower_bound, sites))

    def no_choice(self, closest: Plan, reason: str, diagnosis: Diagnosis | None = None) -> SiteChoice:
        """For a proof that no choice works. `closest` is kept as the partial plan unless it breaks a rule."""
        explained = with_reason(closest, reason, diagnosis)
        return SiteChoice(explained.status, explained, self.before, None, ())

    def none_in_time(self) -> SiteChoice:
        return SiteChoice(PlanStatus.STOPPED, without_plan(self.before, NOT_FOUND), self.before, None, ())


class Previews:
    """Shows a search's better plans to whoever is watching it."""

    def __init__(self, start: Start, on_plan: OnPlan | None) -> None:
        self._start = start
        self._on_plan = on_plan
        self._shown_total = math.inf
        self._next_turn = 0.0

    def offer(self, total: float, scenario: Callable[[], Scenario]) -> None:
        """Call it often with the best so far: a plan that comes too soon after the last waits for a later call."""
        began = time.monotonic()
        if self._on_plan is None or total >= self._shown_total or began < self._next_turn:
            return
        self._shown_total = total
        self._on_plan(replace(self._start.plan(scenario()), status=PlanStatus.STOPPED))
        ended = time.monotonic()
        self._next_turn = ended + max(_LEAST_PAUSE, _PAUSE_FOR_EACH_SECOND * (ended - began))


NOT_FOUND = (
    "The search ended before it found sites that give a complete plan, or a proof that there are none. "
    "Give it more time."
)


def with_reason(closest: Plan, reason: str, diagnosis: Diagnosis | None = None) -> Plan:
    if closest.status is PlanStatus.UNBOUNDED:
        return closest
    diagnosis = diagnosis or closest.diagnosis
    if not diagnosis:
        return without_plan(closest, reason)
    return replace(closest, diagnosis=replace(diagnosis, text=f"{reason} {diagnosis.text}"))


def without_plan(plan: Plan, reason: str, towns: tuple[str, ...] = ()) -> Plan:
    empty = no_plan(plan.network, PlanStatus.INFEASIBLE, Diagnosis(reason, towns=towns))
    return replace(empty, messages=plan.network.messages, scenario=plan.scenario)


def _noted(choice: SiteChoice) -> SiteChoice:
    """The verdict goes wherever the plan goes, such as into an exported workbook."""
    messages = *choice.plan.messages, Message(Level.NOTE, choice.summary)
    return replace(choice, plan=replace(choice.plan, messages=messages))
