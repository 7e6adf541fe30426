"""Puts the views and the commands together."""

from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget
from shiboken6 import isValid

from depotplan.gui.commands.correcting import Correcting
from depotplan.gui.commands.exporting import Exporting
from depotplan.gui.commands.menus import Commands, Menus
from depotplan.gui.commands.opening import Opening
from depotplan.gui.commands.projects import Projects
from depotplan.gui.commands.what_if import WhatIf
from depotplan.gui.icons import application_icon
from depotplan.gui.places.placing import Placing
from depotplan.gui.places.roads import Roads
from depotplan.gui.plain import ask, show_error
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.style import follow_theme
from depotplan.gui.views.help import FaultDialog
from depotplan.gui.views.layout import restore_layout, save_layout
from depotplan.gui.views.notices import Notices
from depotplan.gui.views.start_screen import StartScreen
from depotplan.gui.views.status_bar import StatusBar
from depotplan.gui.views.tabs import DATA, MAP
from depotplan.gui.views.workspace import Workspace
from depotplan.model.messages import DepotplanError
from depotplan.model.network import Network

_SECONDS_TO_WIND_DOWN = 2.0


class MainWindow(QMainWindow):
    def __init__(self, folder: Path) -> None:
        """`folder` holds the settings and the copies of unsaved work."""
        super().__init__()
        bench = self.bench = Workbench(folder, self)
        self.start = StartScreen()
        self.workspace = Workspace(bench)
        self.notices = Notices()
        self.status = StatusBar(bench)
        self.projects = Projects(self, bench)
        self.opening = Opening(self, bench, self.projects, self.notices)
        self.correcting = Correcting(self, bench, self.opening, self.notices)
        self.exporting = Exporting(self, bench, self.opening.reload)
        self.what_if = WhatIf(self.workspace, bench, self.exporting.guard)
        self.placing = Placing(self, bench, self.workspace, self.notices)
        self.roads = Roads(self, bench, self.workspace.tabs.map, self.notices)
        self._screens = QStackedWidget()
        self._fault: FaultDialog | None = None
        self._may_close = False
        self._lay_out()
        self.menus = Menus(self, bench, self.workspace, self._commands())
        self._connect()
        restore_layout(bench.preferences, self, self.workspace.splitters)
        self._follow_document()
        self.opening.offer_recovery()

    def solve(self) -> None:
        self.bench.watcher.check()
        if self.bench.watcher.undecided:
            self.opening.reload()
        elif self.bench.results.settled:
            self.status.announce("The plan is up to date. Each change is solved as you make it.")
        self.correcting.once_priced(self.bench.results.solve)

    def solvable_network(self) -> Network | None:
        """The current scenario's data, unless its edits have yet to be made."""
        plan = self.bench.results.plan
        document = self.bench.document
        return plan.network if plan else None if document.current.edits else document.baseline

    def save_map(self) -> None:
        self.workspace.tabs.bring_forward(MAP)
        self.workspace.tabs.map.ask_to_save()

    def choose_theme(self, name: str) -> None:
        self.bench.preferences.set(theme=name)
        follow_theme(name)

    def report_fault(self, error: BaseException) -> None:
        """For an exception that nothing expected."""
        if not (self._fault and isValid(self._fault) and self._fault.isVisible()):
            self._fault = FaultDialog(self)
            self._fault.open()
        self._fault.add(error)
        self.bench.recovery.copy_now()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped(event.mimeData()):
            self.opening.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        writing = [job.key.name for job in self.bench.jobs.shown if isinstance(job.key, Path)]
        if not self._may_close and (writing or self.bench.document.modified):
            event.ignore()
            self._ask_before_closing(writing)
            return
        save_layout(self.bench.preferences, self, self.workspace.splitters)
        for other in self.findChildren(QWidget):
            if other.isWindow():
                other.close()
        self.hide()
        self.bench.watcher.watch(None)
        self.bench.jobs.shutdown(_SECONDS_TO_WIND_DOWN)
        self.bench.recovery.close()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()

    def _ask_before_closing(self, writing: list[str]) -> None:
        def go_on() -> None:
            self.projects.once_safe(self.close_without_asking)

        if writing:
            heading = f"{writing[0]} is still being written."
            ask(self, heading, "If you close now, it will not be.", {"Close anyway": go_on}, refusal="Wait")
        else:
            go_on()

    def _commands(self) -> Commands:
        return Commands(
            opening=self.opening,
            correcting=self.correcting,
            projects=self.projects,
            exporting=self.exporting,
            what_if=self.what_if,
            placing=self.placing,
            roads=self.roads,
            solve=self.solve,
            cancel=self.status.cancel,
            save_map=self.save_map,
            choose_theme=self.choose_theme,
            solvable_network=self.solvable_network,
        )

    def _lay_out(self) -> None:
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.setStatusBar(self.status)
        self._screens.addWidget(self.start)
        self._screens.addWidget(self.workspace)
        self.setCentralWidget(centre := QWidget())
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.notices)
        layout.addWidget(self._screens, 1)

    def _connect(self) -> None:
        self.start.open_requested.connect(self.opening.browse)
        self.start.file_chosen.connect(self.opening.open)
        self.start.paste_requested.connect(self.opening.paste)
        self.start.template_requested.connect(self.opening.new_template)
        self.start.new_plan_requested.connect(self.opening.new_plan)
        self.opening.plan_begun.connect(self._begin_typing)
        self.bench.solve_requested.connect(self.solve)
        self.workspace.tabs.data.banner.corrections_requested.connect(self.correcting.list_corrections)
        self.workspace.messages.cell_chosen.connect(self.opening.review)
        self.workspace.messages.fixes_chosen.connect(self.opening.review)
        self.workspace.tabs.compare.export_requested.connect(self.exporting.comparison)
        for view in (self.workspace.tabs.map, self.workspace.tabs.compare.changes.map):
            view.guard = self.exporting.guard
        self.bench.document.changed.connect(self._follow_document)
        self.bench.jobs.wrote.connect(self._follow_document)
        self.bench.jobs.failed.connect(self._show_failure)
        self.bench.recovery.failed.connect(self._warn_of_no_copy)

    def _begin_typing(self) -> None:
        self.workspace.tabs.bring_forward(DATA)
        self.workspace.tabs.data.begin_row()

    def _follow_document(self) -> None:
        document = self.bench.document
        # Qt puts its mark for unsaved work at "[*]", and takes two of those for the characters themselves.
        name = document.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – depotplan" if name else "depotplan[*]")
        self.setWindowModified(document.modified)
        self._screens.setCurrentWidget(self.workspace if document.baseline else self.start)
        if not document.baseline:
            self.start.set_recent(self.bench.preferences.recent)

    def _show_failure(self, error: DepotplanError) -> None:
        show_error(self, "That could not be done.", error)

    def _warn_of_no_copy(self, error: DepotplanError) -> None:
        text = f"Unsaved work cannot be kept safe from a crash, so save it often. {error}"
        self.notices.post("no copy", text, {"Dismiss": lambda: self.notices.withdraw("no copy")})


def _dropped(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
