"""Exports the current plan, the comparison and the data. A result that is out of date is never passed off as new."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from depotplan.gui.plain import ask
from depotplan.gui.saving import Write, save_as, suggested_path
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.theme import DepotColours
from depotplan.model.comparison import Comparison
from depotplan.model.messages import Level, Message
from depotplan.model.plan import Plan
from depotplan.model.progress import Progress
from depotplan.model.wording import listed


class Exporting:
    def __init__(self, window: QWidget, bench: Workbench, reload: Callable[[], None]) -> None:
        self._window, self._bench, self._results, self._reload = window, bench, bench.results, reload

    def plan(self, *suffixes: str) -> None:
        """The first suffix is offered first."""
        if not self._is_current() or not (plan := self._results.plan):
            return
        plan, comparison = self._dated(plan), self._comparison() if self._results.settled else None
        name = f"{plan.scenario.name} plan" if self._bench.document.position else "plan"
        self._save(
            "Export the plan", name, suffixes, partial(_write_plan, plan, comparison, self._bench.document.colours)
        )

    def comparison(self) -> None:
        if not self._is_current() or not self._results.settled or not (comparison := self._comparison()):
            return

        def write(path: Path, progress: Progress) -> None:
            from depotplan.files.writing.export import export_comparison

            export_comparison(comparison, path, progress)

        def save() -> None:
            self._save("Export the comparison", "comparison", (".xlsx", ".csv"), write)

        if unsolved := [f"“{name}”" for name in self._results.unsolved]:
            reason = "A scenario with an edit that cannot be made has no figures to compare."
            ask(self._window, f"Export without {listed(unsolved)}?", reason, {"Export": save})
        else:
            save()

    def standard_workbook(self) -> None:
        network = self._bench.document.network

        def write(path: Path, progress: Progress) -> None:
            from depotplan.files.writing.standard import write_standard_workbook

            write_standard_workbook(network, path, progress)

        self._save("Save as a standard workbook", "standard", (".xlsx",), write)

    def _save(self, title: str, ending: str, suffixes: tuple[str, ...], write: Write) -> None:
        document = self._bench.document
        suggestion = suggested_path(document.network, ending)
        if document.project:
            suggestion = document.project.with_name(suggestion.name)
        save_as(self._window, self._bench.jobs, title, suggestion, suffixes, write)

    def _is_current(self) -> bool:
        self._bench.watcher.check()
        if self._bench.watcher.undecided:
            reason = "Reload it, or choose “Keep these figures”, before you export."
            ask(self._window, "The workbook has been saved since it was read.", reason, {"Reload": self._reload})
        return not self._bench.watcher.undecided

    def _comparison(self) -> Comparison | None:
        comparison = self._results.comparison
        return comparison and Comparison(tuple(map(self._dated, comparison.plans)))

    def _dated(self, plan: Plan) -> Plan:
        if not self._bench.watcher.behind:
            return plan
        text = f"These figures are for {plan.network.source.name} as it was before it was last saved."
        return replace(plan, messages=(Message(Level.WARNING, text), *plan.messages))


def _write_plan(
    plan: Plan, comparison: Comparison | None, colours: DepotColours, path: Path, progress: Progress
) -> None:
    from depotplan.files.writing.export import export_plan
    from depotplan.planning.explain import explanation_tables

    explanations = () if path.suffix.lower() == ".csv" else explanation_tables(plan, progress)
    if path.suffix.lower() == ".pdf":
        from depotplan.gui.report.pdf import write_report

        others = comparison if comparison and comparison.plans[1:] else None
        write_report(plan, path, others, explanations, progress, colours)
    else:
        export_plan(plan, path, progress, explanations)
