"""Opens, reloads, pastes and recovers data."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from depotplan.files.load import PROJECT_SUFFIX
from depotplan.files.samples import copy_sample
from depotplan.gui.commands.projects import Projects
from depotplan.gui.commands.reading import Reading, has_cells, is_project, read
from depotplan.gui.plain import ask, show_error
from depotplan.gui.saving import ask_path, documents_folder, is_sample, write_file
from depotplan.gui.state.recovery import Orphan
from depotplan.gui.state.watcher import Stamp, stamp_of
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.views.notices import Notices
from depotplan.model.corrections import CellCorrection
from depotplan.model.messages import Cell, DepotplanError, Fix, InputError
from depotplan.model.network import Facilities, Network, Source, Towns

if TYPE_CHECKING:
    from depotplan.gui.importing.dialog import ImportDialog

_JOB = "read"
_WORKBOOK = "workbook"
_RECOVERY = "recovery"
Taker = Callable[[Reading], None]


class Opening(QObject):
    """What is open stays open until something else has been read in full."""

    plan_begun = Signal()

    def __init__(self, window: QWidget, bench: Workbench, projects: Projects, notices: Notices) -> None:
        super().__init__(window)
        self._window = window
        self._bench = bench
        self._projects = projects
        self._notices = notices
        self._document = bench.document
        bench.watcher.changed.connect(self._tell_of_workbook)

    def browse(self) -> None:
        from depotplan.files.reading import SUFFIXES

        patterns = " ".join(f"*{suffix}" for suffix in (*SUFFIXES, PROJECT_SUFFIX))
        kinds = f"Workbooks, CSV files and projects ({patterns});;Projects (*{PROJECT_SUFFIX});;All files (*)"
        if name := QFileDialog.getOpenFileName(self._window, "Open", self._usual_folder(), kinds)[0]:
            self.open(Path(name))

    def browse_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, "Open a folder of CSV files", self._usual_folder()):
            self.open(Path(name))

    def open(self, path: Path) -> None:
        path = path.absolute()

        def refuse(error: DepotplanError) -> None:
            show_error(self._window, f"{path.name} could not be opened.", error)

        self._read(Source(path, self._bench.preferences.choices_for(path)), partial(self._take_new, path), refuse)

    def reload(self) -> None:
        self.reload_without(None)

    def reload_without(self, correction: CellCorrection | None) -> None:
        if (baseline := self._document.baseline) and baseline.source.path:
            kept = tuple(each for each in baseline.source.corrections if each != correction)
            self._read(replace(baseline.source, corrections=kept), self._take_again, self._tell_of_failed_reload)

    def review(self, cell: Cell | None = None, fixes: Sequence[Fix] = ()) -> None:
        """Shows how the open workbook was read, with those fixes made, for the planner to check or correct."""
        baseline = self._document.baseline
        if not baseline or not baseline.source.path or not has_cells(baseline.source.path):
            reason = "Only a workbook or a CSV file has cells to show. The Data tab lists what was read."
            show_error(self._window, "There is no sheet to show.", InputError(reason))
            return
        dialog = self._import(baseline.source, self._take_again)
        if cell:
            dialog.show_cell(cell)
        # Fixes go by the addresses of cells, which a workbook that has been saved since may have moved.
        self._bench.watcher.check()
        if fixes and not self._bench.watcher.behind:
            dialog.fix(fixes)

    def paste(self) -> None:
        from depotplan.gui.importing.dialog import ImportDialog

        if (text := QGuiApplication.clipboard().text()).strip():
            self._show(ImportDialog.from_text(text, self._window), partial(self._take_new, None), None)
        else:
            reason = "Select the table in Excel, with its headings, copy it, and try again."
            show_error(self._window, "There is no table on the clipboard.", InputError(reason))

    def close(self) -> None:
        self._projects.once_safe(partial(self._replace_with, None))

    def new_plan(self) -> None:
        def begin() -> None:
            self._replace_with(Network(Facilities.of(), Towns.of(), source=Source(typed=True)))
            self.plan_begun.emit()

        self._projects.once_safe(begin)

    def _replace_with(self, network: Network | None) -> None:
        self._bench.jobs.cancel(_JOB)
        self._document.open(network)
        self._bench.watcher.watch(None)

    def new_template(self) -> None:
        def offer(path: Path) -> None:
            self._bench.preferences.add_recent(path)
            advice = "Fill it in and save it. Then open it here: it is the first of the recent files."
            answers = {"Fill it in now": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))}
            ask(self._window, f"{path.name} is ready.", advice, answers, refusal="Later")

        def write(path: Path) -> None:
            if path == self._bench.workbook:
                show_error(self._window, f"{path.name} is open.", InputError("Give the template another name."))
            else:
                write_file(self._window, self._bench.jobs, path, lambda path, _: copy_sample("template", path), offer)

        ask_path(self._window, "Save a blank template", documents_folder() / "My network", (".xlsx",), write)

    def offer_recovery(self) -> None:
        self._notices.withdraw(_RECOVERY)
        if orphan := next(iter(self._bench.recovery.orphans()), None):
            when = f"{orphan.written:%d %B at %H:%M}"
            text = f"depotplan did not close properly. There is unsaved work on {orphan.name}, from {when}."
            offers = {"Recover it": partial(self._recover, orphan), "Discard it": partial(self._discard, orphan)}
            self._notices.post(_RECOVERY, text, offers)

    def _discard(self, orphan: Orphan) -> None:
        orphan.discard()
        self.offer_recovery()

    def _recover(self, orphan: Orphan) -> None:
        def take(reading: Reading) -> None:
            self._notices.withdraw(_RECOVERY)
            self._document.open(reading.network, orphan.project, unsaved=True)
            self._bench.watcher.watch(reading.source.path, reading.stamp)
            self._bench.recovery.inherit(orphan)
            self._bench.results.solve()

        refuse = partial(show_error, self._window, "The work could not be recovered.")
        self._read(Source(orphan.path), lambda reading: self._projects.once_safe(partial(take, reading)), refuse)

    def _usual_folder(self) -> str:
        return str(next((path.parent for path in self._bench.preferences.recent), documents_folder()))

    def _read(self, source: Source, take: Taker, refuse: Callable[[DepotplanError], None]) -> None:
        def done(reading: Reading) -> None:
            if reading.network:
                take(reading)
            else:
                self._import(reading.source, take)

        self._bench.jobs.start(_JOB, partial(read, source), done, title=f"Reading {source.name}", on_error=refuse)

    def _import(self, source: Source, take: Taker) -> "ImportDialog":
        from depotplan.gui.importing.dialog import ImportDialog

        dialog = ImportDialog(source, self._window)
        self._show(dialog, take, source.path)
        return dialog

    def _show(self, dialog: "ImportDialog", take: Taker, path: Path | None) -> None:
        stamp: Stamp = ()

        def note_time() -> None:
            nonlocal stamp
            stamp = stamp_of(path) if path else ()

        def accepted() -> None:
            if dialog.network:
                take(Reading(dialog.network.source, stamp, dialog.network))

        note_time()
        dialog.reload_button.clicked.connect(note_time)
        self._bench.jobs.cancel(_JOB)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(accepted)
        dialog.open()

    def _take_new(self, path: Path | None, reading: Reading) -> None:
        stamp = stamp_of(path) if path else ()

        def take() -> None:
            if path and stamp_of(path) != stamp:
                self.open(path)  # The planner has just saved the open work over it.
                return
            if path and not is_sample(path):
                self._bench.preferences.add_recent(path)
            self._document.open(reading.network, path if path and is_project(path) else None, unsaved=not path)
            self._note(reading)
            if self._document.project:
                self._bench.results.solve()

        self._projects.once_safe(take)

    def _take_again(self, reading: Reading) -> None:
        assert reading.network
        self._document.reload(reading.network)
        self._note(reading)

    def _note(self, reading: Reading) -> None:
        path = reading.source.path
        preferences = self._bench.preferences
        if path and dict(reading.source.choices) != preferences.choices_for(path):
            preferences.remember_choices(path, reading.source.choices)
        self._bench.watcher.watch(path, reading.stamp)

    def _tell_of_workbook(self) -> None:
        watcher = self._bench.watcher
        workbook = self._bench.workbook
        if watcher.undecided and workbook:
            text = f"{workbook.name} has been saved since it was read, so the figures here may be out of date."
            self._notices.post(_WORKBOOK, text, {"Reload": self.reload, "Keep these figures": watcher.accept})
        else:
            self._notices.withdraw(_WORKBOOK)

    def _tell_of_failed_reload(self, error: DepotplanError) -> None:
        self._bench.watcher.check()  # Now, or its own notice would soon replace this one.
        text = f"The workbook could not be reloaded. {error} The data as last read, and your scenarios, are still here."
        self._notices.post(
            _WORKBOOK, text, {"Try again": self.reload, "Keep these figures": self._bench.watcher.accept}
        )
