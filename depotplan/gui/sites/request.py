"""What the planner asks for, and the work that answers it."""

from dataclasses import dataclass
from enum import IntEnum
from threading import Event
from typing import TYPE_CHECKING, Any

from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.scenario import Scenario
from depotplan.planning.siting.new_depots import Existing, NewDepot
from depotplan.planning.siting.results import CountCurve, Ranking, SiteChoice

if TYPE_CHECKING:
    from depotplan.planning.siting.starting_plan import OnPlan

Result = Ranking | SiteChoice | CountCurve


class Search(IntEnum):
    """In the order of the dialog's tabs."""

    ONE_DEPOT = 0
    ALL_DEPOTS = 1
    ONE_MORE = 2
    WHICH = 3
    HOW_MANY = 4


@dataclass(frozen=True)
class Request:
    """Each search takes the options that apply to it."""

    search: Search
    time_limit: float
    depot: str
    anywhere: bool
    depots: int | None
    counts: range
    within: float | None
    single_source: bool
    existing: Existing
    new_depot: NewDepot | None

    def run(
        self, baseline: Network, scenario: Scenario | None, stop: Event, on_plan: "OnPlan", job: Progress
    ) -> Result:
        """Setting `stop` ends the search with its best so far, whereas a cancelled job's result is dropped."""
        from depotplan.planning.siting.locate import cost_by_count, locate, one_more_depot
        from depotplan.planning.siting.rank_sites import rank_sites
        from depotplan.planning.siting.relocate import relocate_all

        rules: dict[str, Any] = {"time_limit": self.time_limit, "progress": _Stoppable(job, stop), "on_plan": on_plan}
        if self.search is Search.ONE_DEPOT and not self.anywhere:
            return rank_sites(baseline, self.depot, scenario, **rules)
        if self.search is Search.ONE_DEPOT:
            return relocate_all(baseline, scenario, depot=self.depot, anywhere=True, **rules)
        if self.search is Search.ALL_DEPOTS:
            return relocate_all(baseline, scenario, anywhere=self.anywhere, **rules)
        rules |= {"single_source": self.single_source, "new_depot": self.new_depot}
        if self.search is Search.ONE_MORE:
            return one_more_depot(baseline, scenario, **rules)
        if self.search is Search.WHICH:
            return locate(baseline, scenario, depots=self.depots, existing=self.existing, **rules)
        return cost_by_count(
            baseline, scenario, counts=self.counts, existing=self.existing, within=self.within, **rules
        )


class _Stoppable(Progress):
    def __init__(self, job: Progress, stop: Event) -> None:
        super().__init__(job.report)
        self._job = job
        self._asked_to_stop = stop

    @property
    def cancelled(self) -> bool:
        return self._job.cancelled or self._asked_to_stop.is_set()
