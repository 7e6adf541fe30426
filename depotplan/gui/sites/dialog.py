"""Runs the searches for sites, and hands a result to the window as a scenario."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from depotplan.drawing.theme import DepotColours
from depotplan.files.writing.delimited import COMMAS, CsvStyle
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import fit_to_screen, label
from depotplan.gui.saving import Guard, save_as, suggested_path, unguarded, warned
from depotplan.gui.sites.form import SearchForm
from depotplan.gui.sites.request import Result, Search
from depotplan.gui.sites.result_view import ResultView
from depotplan.model.messages import DepotplanError
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.scenario import BASELINE, Scenario
from depotplan.results.plan import Plan

_PROMPT = "Click Search. Nothing changes until you make a result into a scenario."
_STEPS = 1000


class SitesDialog(QDialog):
    scenario_made = Signal(object)
    """A Scenario: the edits that were searched from, and those of the result."""
    _previewed = Signal(object, object)
    """From a search's thread: the Event that stops that search, and its best Plan so far."""

    def __init__(self, jobs: Jobs, parent: QWidget | None = None, guard: Guard = unguarded) -> None:
        super().__init__(parent)
        self.setWindowTitle("Find sites")
        fit_to_screen(self, 1280, 700)
        self._jobs = jobs
        self._stop = Event()
        self._colours = DepotColours()
        self._baseline: Network | None = None
        self._scenario: Scenario | None = None
        self._results: dict[Search, tuple[Result, str]] = {}
        self.form = SearchForm()
        self.view = ResultView(jobs)
        self.view.map.guard = guard
        self.csv_style: Callable[[], CsvStyle] = lambda: COMMAS
        self.status = label(role="muted")
        self.caveat = label(role="bad", wrap=True)
        self.caveat.hide()
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self.stop_button = QPushButton("S&top and keep the best", autoDefault=False)
        self.make_button = QPushButton("&Make this a scenario", autoDefault=False)
        self.export_button = QPushButton("E&xport…", autoDefault=False)
        self._lay_out()
        self.form.search_button.clicked.connect(self._search)
        self.form.tabs.currentChanged.connect(self._show_current)
        self.stop_button.clicked.connect(self._ask_to_stop)
        self.make_button.clicked.connect(self._make_scenario)
        self.export_button.clicked.connect(lambda: self.view.map.guard(self, self._export))
        self.view.activated.connect(self._make_scenario)
        self._previewed.connect(self._show_preview, Qt.ConnectionType.QueuedConnection)
        self.view.chosen.connect(self._offer_actions)
        self._set_busy(False)
        self._show_current()

    def _lay_out(self) -> None:
        close_button = QPushButton("Close", autoDefault=False)
        close_button.clicked.connect(self.close)
        self.bar.setFixedWidth(160)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        foot = QHBoxLayout()
        for widget in (self.bar, self.stop_button, self.status, self.make_button, self.export_button, close_button):
            foot.addWidget(widget, int(widget is self.status))
        layout = QVBoxLayout(self)
        layout.addWidget(self.form)
        layout.addWidget(self.caveat)
        layout.addWidget(self.view, 1)
        layout.addLayout(foot)

    def set_network(self, baseline: Network, scenario: Scenario | None = None) -> None:
        """What to search from. New data drops the results; each says which scenario it was searched from."""
        if baseline is self._baseline and scenario == self._scenario:
            return
        if is_new := baseline is not self._baseline:
            self._jobs.cancel(self)
            self._results.clear()
            self.view.forget()
            self._colours = DepotColours(baseline.facilities.names)
            self._show_current()
        self._baseline = baseline
        self._scenario = scenario
        self.setWindowTitle(f"Find sites: {scenario.name if scenario else BASELINE}")
        self.form.offer(baseline, scenario, afresh=is_new)

    def set_colours(self, colours: DepotColours) -> None:
        """The window's own, in which a depot that a scenario adds keeps its colour. Call it after `set_network`."""
        self._colours = colours

    def set_caveat(self, caveat: str) -> None:
        """This dialog may cover the window's own notice."""
        self.caveat.setText(caveat)
        self.caveat.setVisible(bool(caveat))

    def choose_depot(self, place: int) -> None:
        """Turns to "Move one depot", for this depot or hub of the scenario's network."""
        self.form.tabs.setCurrentIndex(Search.ONE_DEPOT)
        self.form.depot.setCurrentIndex(place)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._jobs.cancel(self)
        super().hideEvent(event)

    def _search(self) -> None:
        if self._baseline is None or self._jobs.running(self):
            return
        request = self.form.request()
        self._stop = Event()
        origin = f'Searched from "{self._scenario.name if self._scenario else BASELINE}".'
        self._results.pop(request.search, None)
        self.view.forget()
        self.view.show_nothing("Searching…")
        self._set_busy(True)
        self._jobs.start(
            self,
            partial(request.run, self._baseline, self._scenario, self._stop, partial(self._post_preview, self._stop)),
            partial(self._done, request.search, origin),
            on_error=self._failed,
            on_cancel=self._ended,
            on_progress=self._show_progress,
            owner=self,
        )

    def _post_preview(self, search: Event, plan: Plan) -> None:
        # The window may have gone while the search went on.
        with suppress(RuntimeError):
            self._previewed.emit(search, plan)

    def _show_preview(self, search: Event, plan: Plan) -> None:
        if search is self._stop and self._jobs.running(self):
            self.view.show_preview(plan, self._colours)

    def _ask_to_stop(self) -> None:
        self._stop.set()
        self.stop_button.setEnabled(False)
        self.status.setText("Stopping")

    def _show_progress(self, text: str, fraction: float | None) -> None:
        if not self._stop.is_set():
            self.status.setText(text)
            self.bar.setValue(round(_STEPS * (fraction or 0)))

    def _done(self, search: Search, origin: str, result: Result) -> None:
        self._results[search] = result, origin
        self._ended()

    def _failed(self, error: DepotplanError) -> None:
        self._set_busy(False)
        self.view.show_nothing("", str(error))

    def _ended(self) -> None:
        self._set_busy(False)
        self._show_current()

    def _set_busy(self, busy: bool) -> None:
        self.bar.setValue(0)
        self.status.setText("Starting" if busy else "")
        self.bar.setVisible(busy)
        self.stop_button.setVisible(busy)
        self.stop_button.setEnabled(busy)
        self.form.setEnabled(not busy)
        (self.stop_button if busy else self.form.search_button).setFocus()

    def _show_current(self) -> None:
        if self._jobs.running(self):
            return
        if kept := self._results.get(self.form.search):
            self.view.show_result(kept[0], self._colours)
        else:
            self.view.show_nothing(_PROMPT)

    def _offer_actions(self) -> None:
        self.make_button.setEnabled(self.view.scenario is not None)
        self.export_button.setEnabled(self.view.result is not None)
        if not self._jobs.running(self):
            kept = self._results.get(self.form.search)
            self.status.setText(kept[1] if kept else "")

    def _make_scenario(self) -> None:
        if scenario := self.view.scenario:
            self.scenario_made.emit(scenario)
            self.status.setText(f'"{scenario.name}" is now a scenario in the main window.')

    def _export(self, caveat: str) -> None:
        study = self.view.study
        if study is None or self._baseline is None:
            return
        study = replace(study, plan=warned(study.plan, caveat))
        baseline = warned(self._baseline, caveat)
        colours = self.view.colours
        csv_style = self.csv_style()

        def write(path: Path, progress: Progress) -> None:
            from depotplan.api.exporting import write_study
            from depotplan.files.writing.export import export_tables

            if path.suffix.lower() == ".csv":
                export_tables(study.tables[:1], path, baseline, progress, csv_style=csv_style)
            else:
                write_study(study, path, progress, colours=colours)

        save_as(self, self._jobs, "Export sites", suggested_path(baseline, "sites"), (".xlsx", ".pdf", ".csv"), write)
