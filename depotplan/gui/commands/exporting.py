"""Exports the current plan, the comparison and the data. A result that is out of date is never passed off as new."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from depotplan.api.exporting import write_comparison, write_distances, write_plan
from depotplan.gui.csv_choice import chosen_csv_style
from depotplan.gui.plain import ask
from depotplan.gui.saving import Write, save_as, suggested_path, warned
from depotplan.gui.state.workbench import Workbench
from depotplan.model.progress import Progress
from depotplan.model.wording import listed
from depotplan.results.comparison import Comparison


class Exporting:
    def __init__(self, window: QWidget, bench: Workbench, reload: Callable[[], None]) -> None:
        self._window = window
        self._bench = bench
        self._results = bench.results
        self._reload = reload

    def plan(self, *suffixes: str) -> None:
        """The first suffix is offered first."""
        self.guard(self._window, partial(self._export_plan, suffixes))

    def comparison(self) -> None:
        self.guard(self._window, self._export_comparison)

    def standard_workbook(self) -> None:
        self.guard(self._window, lambda _: self._export_data())

    def distances(self) -> None:
        self.guard(self._window, lambda _: self._export_distances())

    def guard(self, parent: QWidget, then: Callable[[str], object]) -> None:
        """A `Guard`, for every export of figures."""
        watcher = self._bench.watcher
        watcher.check()
        if not watcher.undecided:
            then(self._bench.caveat)
            return

        def keep() -> None:
            watcher.accept()
            then(self._bench.caveat)

        reason = "Reload it before you export, or keep the figures as they are."
        answers = {"Reload": self._reload, "Keep these figures": keep}
        ask(parent, "The workbook has been saved since it was read.", reason, answers)

    def _export_plan(self, suffixes: tuple[str, ...], caveat: str) -> None:
        if not (plan := self._results.plan):
            return
        comparison = self._comparison(caveat)
        name = f"{plan.scenario.name} plan" if self._bench.document.position else "plan"
        write = partial(
            write_plan,
            warned(plan, caveat),
            comparison=comparison,
            colours=self._bench.document.colours,
            csv_style=chosen_csv_style(self._bench.preferences),
        )
        self._save("Export the plan", name, suffixes, write)

    def _export_comparison(self, caveat: str) -> None:
        if not (comparison := self._comparison(caveat)):
            return

        def save() -> None:
            write = partial(write_comparison, comparison, csv_style=chosen_csv_style(self._bench.preferences))
            self._save("Export the comparison", "comparison", (".xlsx", ".csv"), write)

        if unsolved := [f"“{name}”" for name in self._results.unsolved]:
            reason = "A scenario with an edit that cannot be made has no figures to compare."
            ask(self._window, f"Export without {listed(unsolved)}?", reason, {"Export": save})
        else:
            save()

    def _export_distances(self) -> None:
        """Of the current scenario."""
        network = self._results.plan.network if self._results.plan else self._bench.document.network
        write = partial(write_distances, network, csv_style=chosen_csv_style(self._bench.preferences))
        self._save("Export the distance table", "distances", (".xlsx", ".csv"), write)

    def _export_data(self) -> None:
        network = self._bench.document.network

        def write(path: Path, progress: Progress) -> None:
            from depotplan.files.writing.standard import write_standard_workbook

            write_standard_workbook(network, path, progress)

        self._save("Save as a standard workbook", "standard", (".xlsx",), write)

    def _save(self, title: str, ending: str, suffixes: tuple[str, ...], write: Write) -> None:
        document = self._bench.document
        suggestion = suggested_path(document.network, ending, document.project.parent if document.project else None)
        save_as(self._window, self._bench.jobs, title, suggestion, suffixes, write)

    def _comparison(self, caveat: str) -> Comparison | None:
        comparison = self._results.comparison if self._results.settled else None
        return comparison and Comparison(tuple(warned(plan, caveat) for plan in comparison.plans))
