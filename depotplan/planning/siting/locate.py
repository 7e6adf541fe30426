"""Which depots and hubs to use: among those that are open, the candidates and, if asked for, a new one in any town."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from depotplan.model.messages import Level, Message
from depotplan.model.network import Network
from depotplan.model.progress import Cancelled, Progress
from depotplan.model.scenario import Scenario
from depotplan.model.wording import counted
from depotplan.planning.siting.among_options import AmongOptions
from depotplan.planning.siting.choices.relocation_options import most_towns_measured
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT, Deadline
from depotplan.planning.siting.loading import start_search
from depotplan.planning.siting.new_depots import Existing, NewDepot
from depotplan.planning.siting.question import Question
from depotplan.planning.siting.results import CountCurve, SiteChoice
from depotplan.planning.siting.starting_plan import OnPlan

if TYPE_CHECKING:
    from depotplan.planning.siting.among_towns import AmongTowns


def locate(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    depots: int | None = None,
    single_source: bool = False,
    new_depot: NewDepot | None = None,
    existing: Existing = Existing.MAY_CLOSE,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
    on_plan: OnPlan | None = None,
) -> SiteChoice:
    """`depots` is exactly how many to use, whatever the settings say.

    With `single_source`, each town has one supplier.

    With a `new_depot`, any town may get one. Cancelling returns the best choice so far, and raises Cancelled only
    before the first plans are costed.
    """
    deadline = Deadline(time_limit, progress)
    question = Question(start_search(baseline, scenario, deadline), single_source, new_depot, existing, on_plan)
    question.check_count(depots)
    if depots is None and (counts := question.counts_allowed()):
        return _curve(question, counts, None, deadline).overall
    return _method_for(question, deadline).choose(depots, deadline)


def one_more_depot(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    single_source: bool = False,
    new_depot: NewDepot | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
    on_plan: OnPlan | None = None,
) -> SiteChoice:
    """The best candidate or town for one more depot, while all that are open stay. It may cost more than it saves."""
    deadline = Deadline(time_limit, progress)
    question = Question(start_search(baseline, scenario, deadline), single_source, new_depot, Existing.KEEP, on_plan)
    depots = question.depots_in_use + 1
    question.check_count(depots)
    return _method_for(question, deadline).choose(depots, deadline)


def cost_by_count(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    counts: Sequence[int],
    single_source: bool = False,
    new_depot: NewDepot | None = None,
    existing: Existing = Existing.MAY_CLOSE,
    within: float | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
    on_plan: OnPlan | None = None,
) -> CountCurve:
    """Each number gets an equal share of the time that is left. Cancelling returns the numbers done so far."""
    deadline = Deadline(time_limit, progress)
    question = Question(start_search(baseline, scenario, deadline), single_source, new_depot, existing, on_plan)
    return _curve(question, counts, within, deadline)


def _curve(question: Question, counts: Sequence[int], within: float | None, deadline: Deadline) -> CountCurve:
    for count in counts:
        question.check_count(count)
    method = _method_for(question, deadline)
    choices: list[SiteChoice] = []
    for done, count in enumerate(counts):
        if choices and deadline.cancelled:
            break
        try:
            choices.append(method.choose(count, deadline.part(1 / (len(counts) - done), counted(count, "depot"))))
        except Cancelled:
            if not choices:
                raise
            break
    reached = len(choices)
    return CountCurve(tuple(counts[:reached]), tuple(choices), tuple(counts[reached:]), within, question.new_depot)


def _method_for(question: Question, deadline: Deadline) -> "AmongOptions | AmongTowns":
    towns = len(question.network.towns)
    if question.new_depot and len(question.network.supply):
        text = "A new depot is taken to supply every product, each at the average Unit cost of its Supply rows."
        question.start.remarks.append(Message(Level.NOTE, text))
    if question.new_depot and (most := most_towns_measured(question.network, deadline.left)) < towns:
        # Imported here, as a small search would take longer to load it than to finish.
        from depotplan.planning.siting.among_towns import AmongTowns

        return AmongTowns(question, most)
    return AmongOptions(question, np.arange(towns), deadline)
