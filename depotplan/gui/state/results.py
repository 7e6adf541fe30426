"""Keeps an outcome for each scenario. One is handed out only for the very data and edits that it was made from."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from depotplan.gui.jobs import Jobs
from depotplan.gui.state.document import Document
from depotplan.gui.state.outcome import Outcome, work_out
from depotplan.model.network import Network
from depotplan.model.scenario import Scenario
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Plan

_JOB = "solve"


class Results(QObject):
    """Nothing is solved until it is asked for. After that every change is, until the planner cancels."""

    changed = Signal()
    """Follows each change to the document, and each new outcome."""

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self._document = document
        self._jobs = jobs
        self._baseline: Network | None = None
        self._outcomes: dict[Scenario, Outcome] = {}
        self._keeping_up = False
        self._in_hand: Scenario | None = None
        self._seen = (document.scenarios, document.position)
        self._latest: Plan | None = None
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._follow)

    def solve(self) -> None:
        self._keeping_up = True
        self._advance()

    def of(self, scenario: Scenario) -> Outcome | None:
        return self._outcomes.get(scenario)

    @property
    def current(self) -> Outcome | None:
        return self.of(self._document.current)

    @property
    def plan(self) -> Plan | None:
        return self.current.plan if self.current else None

    @property
    def working(self) -> bool:
        return self._in_hand is not None

    @property
    def settled(self) -> bool:
        """Whether every scenario has its outcome."""
        return all(map(self.of, self._document.everything))

    @property
    def comparison(self) -> Comparison | None:
        """Of the plans that there are so far, provided that the baseline has one."""
        plans = [outcome and outcome.plan for outcome in map(self.of, self._document.everything)]
        return Comparison(tuple(plan for plan in plans if plan)) if plans[0] else None

    @property
    def unsolved(self) -> dict[str, str]:
        """The scenarios that cannot be solved, and why."""
        outcomes = filter(None, map(self.of, self._document.scenarios))
        return {each.scenario.name: " ".join(each.faults.values() or each.errors) for each in outcomes if not each.plan}

    def _start_afresh(self) -> None:
        self._keeping_up, self._seen = False, (self._document.scenarios, 0)

    def _follow(self) -> None:
        document = self._document
        if document.baseline is not self._baseline:
            self._baseline = document.baseline
            self._outcomes = {}
            self._latest = None
            self._in_hand = None
            self._jobs.cancel(_JOB)
        self._keeping_up |= self._seen != (document.scenarios, document.position)
        self._seen = (document.scenarios, document.position)
        self._advance()

    def _advance(self) -> None:
        document = self._document
        by_edits = {scenario.edits: outcome for scenario, outcome in self._outcomes.items() if outcome.plan}
        self._outcomes = {
            scenario: self._outcomes.get(scenario) or by_edits[scenario.edits].under(scenario)
            for scenario in document.everything
            if scenario in self._outcomes or scenario.edits in by_edits
        }
        self._latest = self.plan or self._latest
        # The baseline comes first: each total is shown against it.
        in_turn = (document.everything[0], document.current, *document.scenarios)
        wanted = next((scenario for scenario in in_turn if not self.of(scenario)), None)
        if self._baseline and self._keeping_up and wanted != self._in_hand:
            self._take_up(self._baseline, wanted)
        self.changed.emit()

    def _take_up(self, baseline: Network, scenario: Scenario | None) -> None:
        self._in_hand = scenario
        if scenario is None:
            self._jobs.cancel(_JOB)
            return
        work = partial(work_out, baseline, scenario, self._latest)
        self._jobs.start(_JOB, work, self._keep, title=f"Solving {scenario.name}", on_cancel=self._stop)

    def _keep(self, outcome: Outcome) -> None:
        self._in_hand = None
        self._outcomes[outcome.scenario] = outcome
        self._advance()

    def _stop(self) -> None:
        if self._in_hand:
            self._in_hand = None
            self._keeping_up = False
            self.changed.emit()
