"""Saves projects, and sees that unsaved work is not lost."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from depotplan.files.load import PROJECT_SUFFIX
from depotplan.gui.plain import ask
from depotplan.gui.saving import ask_path, suggested_path, write_file
from depotplan.gui.state.workbench import Workbench
from depotplan.model.progress import Progress

Sequel = Callable[[], object]


class Projects:
    def __init__(self, window: QWidget, bench: Workbench) -> None:
        self._window = window
        self._bench = bench
        self._document = bench.document

    def save(self, then: Sequel | None = None) -> None:
        if self._document.project:
            self._write(self._document.project, then)
        else:
            self.save_as(then)

    def save_as(self, then: Sequel | None = None) -> None:
        suggestion = self._document.project or suggested_path(self._document.network)
        ask_path(self._window, "Save project", suggestion, (PROJECT_SUFFIX,), lambda path: self._write(path, then))

    def once_safe(self, then: Sequel) -> None:
        """Goes on once the work is saved, or the planner has let it go."""
        if not self._document.modified:
            then()
            return
        ask(
            self._window,
            f"Save your work on {self._document.name}?",
            "A project keeps the data, your corrections and your scenarios. The workbook is never changed.",
            {"Save": lambda: self.save(lambda: self.once_safe(then)), "Don't save": then},
        )

    def _write(self, path: Path, then: Sequel | None) -> None:
        document = self._document
        baseline = document.baseline
        network = document.network
        opening = document.openings
        assert baseline

        def write(path: Path, progress: Progress) -> None:
            from depotplan.files.project import save_project

            save_project(network, path, progress)

        def written(path: Path) -> None:
            self._bench.preferences.add_recent(path)
            if document.openings == opening:
                document.mark_saved(path, baseline, network.scenarios)
                if then:
                    then()

        write_file(self._window, self._bench.jobs, path.absolute(), write, written)
