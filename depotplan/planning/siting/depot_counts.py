"""How many depots? The best choice for each number of them."""

from collections.abc import Sequence

from depotplan.model.network import Network
from depotplan.model.progress import Cancelled, Progress
from depotplan.model.scenario import Scenario
from depotplan.model.wording import counted
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT, Deadline
from depotplan.planning.siting.locate import Locator
from depotplan.planning.siting.results import CountCurve, SiteChoice
from depotplan.planning.siting.starting_plan import Start


def cost_by_count(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    counts: Sequence[int],
    single_source: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> CountCurve:
    """Each number gets an equal share of the time that is left. Cancelling returns the numbers done so far."""
    deadline = Deadline(time_limit, progress)
    locator, choices = Locator(Start(baseline, scenario, deadline), deadline.outer), list[SiteChoice]()
    for done, count in enumerate(counts):
        if choices and deadline.cancelled:
            break
        stage = _Stage(deadline.outer, counted(count, "depot"), done, len(counts))
        try:
            choices.append(locator.choose(count, single_source, Deadline(deadline.left / (len(counts) - done), stage)))
        except Cancelled:
            if not choices:
                raise
            break
    return CountCurve(tuple(counts[: len(choices)]), tuple(choices), tuple(counts[len(choices) :]))


class _Stage(Progress):
    """Reports one search as a part of the whole."""

    def __init__(self, whole: Progress, title: str, done: int, stages: int) -> None:
        super().__init__(lambda text, share: whole.report(f"{title}: {text}", (done + (share or 0)) / stages))
        self._whole = whole

    @property
    def cancelled(self) -> bool:
        return self._whole.cancelled
