"""Starts the window."""

import os
import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication

from depotplan.gui.main_window import MainWindow
from depotplan.gui.state.preferences import Preferences
from depotplan.gui.style import THEMES, follow_theme
from depotplan.gui.views.status_bar import WARM_UP
from depotplan.model.progress import Progress
from depotplan.version import __version__

# The GUI thread waits this long for a busy job to hand over the interpreter. Python's usual 5 ms makes it stutter.
_SWITCH_SECONDS = 0.0005
_FIRST_PAINT_MS = 50


def run(path: Path | None) -> int:
    claim_taskbar_icon()
    application = QApplication(sys.argv[:1])
    window = launch(application, path)
    # Ctrl-C in the terminal ends the program at once. Unsaved work is recovered at the next start.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = application.exec()
    if not window.bench.jobs.shutdown(0):
        # The compiler cannot be interrupted, and would crash if the interpreter were taken down around it.
        os._exit(status)
    return status


def claim_taskbar_icon() -> None:
    """Windows would otherwise file the window under Python, with Python's icon."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("depotplan")


def launch(application: QApplication, path: Path | None, folder: Path | None = None) -> MainWindow:
    """`folder` stands in for the user's own settings folder."""
    application.setApplicationName("depotplan")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("depotplan")
    sys.setswitchinterval(_SWITCH_SECONDS)
    folder = folder or Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppConfigLocation))
    preferences = Preferences(folder)
    window = MainWindow(folder)
    # Last, since a style sheet is worked out afresh for a widget each time that it gets a new parent.
    follow_theme(preferences.get("theme", THEMES[0]))
    application.setWindowIcon(window.windowIcon())
    application.styleHints().colorSchemeChanged.connect(lambda: follow_theme(preferences.get("theme", THEMES[0])))

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, trace)
        # The exception may have come in the middle of painting, when no dialog can open.
        QTimer.singleShot(0, window, lambda: window.report_fault(error))

    def begin() -> None:
        if path:
            window.opening.open(path)
        window.bench.jobs.start(WARM_UP, _warm_up, lambda _: None)

    sys.excepthook = report
    window.show()
    QTimer.singleShot(_FIRST_PAINT_MS, window, begin)
    return window


def _warm_up(_: Progress) -> None:
    """While the planner picks a file."""
    import depotplan.files.reading  # noqa: F401
    from depotplan.planning.solve import warm_up

    warm_up()
