"""Keeps the best sites found where the options are not listed. Each set is costed as the scenario that it is."""

import math
from collections.abc import Callable

from depotplan.geography.editing import apply_edits
from depotplan.model.progress import Progress
from depotplan.model.scenario import Scenario
from depotplan.planning.problem import state_problem
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.evaluation.flow_subproblem import NO_PLAN, Unbounded, evaluate
from depotplan.planning.siting.starting_plan import OnPlan, Previews, Start
from depotplan.planning.siting.wording import best_so_far
from depotplan.results.flow import Flow

Sites = dict[int, str]
"""For depots by their places, the name of each one's site, or a blank if it stays. New depots follow the others."""


class BestSites:
    def __init__(self, start: Start, scenario: Callable[[Sites], Scenario], on_plan: OnPlan | None) -> None:
        self.start = start
        self.scenario = scenario
        self.previews = Previews(start, on_plan)
        self.sites: Sites = {}
        self.score = NO_PLAN
        self.flow: Flow | None = None
        self.bound = -math.inf

    def offer(self, sites: Sites, progress: Progress) -> bool:
        """Keeps them if they do better, and says whether they do. Sites that cannot be measured never do."""
        edited = apply_edits(self.start.baseline, self.scenario(sites).edits)
        if edited.faults:
            return False
        try:
            evaluation = evaluate(state_problem(edited.network), progress)
        except Unbounded:
            return False
        if not evaluation.solution or not evaluation.score.beats(self.score):
            return False
        self.sites = sites
        self.score = evaluation.score
        self.flow = evaluation.solution.as_flow()
        return True

    def report(self, deadline: Deadline) -> None:
        deadline.check()
        if deadline.report_is_due:
            deadline.report(best_so_far(self.score.total, self.bound, self.start.network.settings))
        self.previews.offer(self.score.total, lambda: self.scenario(self.sites))
