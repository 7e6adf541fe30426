"""The Method menu. Each entry loads its dialog when it is chosen, so that the window's start pays for none."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMainWindow, QMenu, QMessageBox

from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import message_box
from depotplan.gui.saving import ask_path, suggested_path, write_file
from depotplan.model.messages import Level, Message
from depotplan.model.network import Network
from depotplan.model.progress import Progress

CurrentNetwork = Callable[[], Network | None]


def add_method_menu(window: QMainWindow, jobs: Jobs, current_network: CurrentNetwork) -> QMenu:
    menu = _MethodMenu(window, jobs, current_network)
    window.menuBar().addMenu(menu)
    return menu


class _MethodMenu(QMenu):
    def __init__(self, window: QMainWindow, jobs: Jobs, current_network: CurrentNetwork) -> None:
        super().__init__("&Method", window)
        self._window = window
        self._jobs = jobs
        self._current_network = current_network
        self.addAction("&Step through a solve…", self._step_through)
        self.addAction("&Compare the pricing rules…", self._compare_rules)
        self.addSeparator()
        self.addAction("&Generate a test network…", self._generate)
        self._export_action = self.addAction("Export as &DIMACS…", self._export)
        self.aboutToShow.connect(self._enable)

    def _enable(self) -> None:
        self._export_action.setEnabled(self._current_network() is not None)

    def _step_through(self) -> None:
        from depotplan.gui.method.step_dialog import StepDialog

        _show(StepDialog(self._jobs, self._current_network(), self._window))

    def _compare_rules(self) -> None:
        from depotplan.gui.method.race_dialog import RaceDialog

        _show(RaceDialog(self._jobs, self._current_network(), self._window))

    def _generate(self) -> None:
        from depotplan.gui.method.generate_dialog import GenerateDialog

        _show(GenerateDialog(self._jobs, self._window))

    def _export(self) -> None:
        if network := self._current_network():
            suggestion = suggested_path(network, "network")
            ask_path(self._window, "Export as DIMACS", suggestion, (".min",), lambda path: self._write(network, path))

    def _write(self, network: Network, path: Path) -> None:
        messages: list[Message] = []

        def write(path: Path, progress: Progress) -> None:
            from depotplan.api.method_files import export_dimacs

            messages.extend(export_dimacs(network, path, progress)[1])

        def tell(path: Path) -> None:
            warns = any(message.level is Level.WARNING for message in messages)
            icon = QMessageBox.Icon.Warning if warns else QMessageBox.Icon.Information
            message_box(self._window, f"Wrote {path.name}.", "\n".join(each.text for each in messages), icon).open()

        write_file(self._window, self._jobs, path, write, tell)


def _show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.show()
