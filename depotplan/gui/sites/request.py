"""What the planner asks for, and the work that answers it."""

from dataclasses import dataclass
from enum import IntEnum
from threading import Event

from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.scenario import Scenario
from depotplan.planning.siting.results import CountCurve, Ranking, SiteChoice

Result = Ranking | SiteChoice | CountCurve


class Search(IntEnum):
    """In the order of the dialog's tabs."""

    ONE_DEPOT = 0
    ALL_DEPOTS = 1
    WHICH = 2
    HOW_MANY = 3


@dataclass(frozen=True)
class Request:
    search: Search
    time_limit: float
    depot: str
    depots: int | None
    counts: range
    single_source: bool

    def run(self, baseline: Network, scenario: Scenario | None, stop: Event, job: Progress) -> Result:
        """Setting `stop` ends the search with its best so far, whereas a cancelled job's result is dropped."""
        from depotplan.planning.siting.locate import cost_by_count, locate
        from depotplan.planning.siting.rank_sites import rank_sites
        from depotplan.planning.siting.relocate import relocate_all

        progress, seconds, single = _Stoppable(job, stop), self.time_limit, self.single_source
        if self.search is Search.ONE_DEPOT:
            return rank_sites(baseline, self.depot, scenario, time_limit=seconds, progress=progress)
        if self.search is Search.ALL_DEPOTS:
            return relocate_all(baseline, scenario, time_limit=seconds, progress=progress)
        if self.search is Search.WHICH:
            return locate(
                baseline, scenario, depots=self.depots, single_source=single, time_limit=seconds, progress=progress
            )
        return cost_by_count(
            baseline, scenario, counts=self.counts, single_source=single, time_limit=seconds, progress=progress
        )


class _Stoppable(Progress):
    def __init__(self, job: Progress, stop: Event) -> None:
        super().__init__(job.report)
        self._job, self._asked_to_stop = job, stop

    @property
    def cancelled(self) -> bool:
        return self._job.cancelled or self._asked_to_stop.is_set()
