"""Qt paints text only inside an application. This provides one for a command or a script that has none."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from threading import Lock, Thread, current_thread, main_thread

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QFont, QFontDatabase, QGuiApplication

from depotplan.model.messages import OutputError

# A process can hold only one application, so reports on two threads take turns.
_TURN = Lock()
_WINDOWS_FONTS = ("segoeui.ttf", "segoeuib.ttf", "arial.ttf", "arialbd.ttf")


def platform_without_display(system: str) -> str:
    """On Windows the offscreen platform finds no fonts, and the ordinary one needs no window to be shown."""
    return "windows" if system == "win32" else "offscreen"


@contextmanager
def report_font() -> Iterator[QFont]:
    """The font may be used within the block. An application that was made for it ends with it."""
    with _TURN:
        running = QCoreApplication.instance()
        if running and not isinstance(running, QGuiApplication):
            raise OutputError(
                "A PDF or a map cannot be painted beside a QCoreApplication. Use a QGuiApplication instead."
            )
        own = None if running else QGuiApplication(["depotplan", "-platform", _platform()])
        try:
            yield _font()
        finally:
            if own:
                own.shutdown()


def _platform() -> str:
    # Qt's platform for Windows crashes if an earlier application was made on another thread.
    if _first_thread() is main_thread() and current_thread() is main_thread():
        return platform_without_display(sys.platform)
    return "offscreen"


@cache
def _first_thread() -> Thread:
    return current_thread()


def _font() -> QFont:
    if QFontDatabase.families():
        return QGuiApplication.font()
    # On Windows the offscreen platform finds no fonts by itself.
    for name in _WINDOWS_FONTS:
        QFontDatabase.addApplicationFont(str(Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts", name)))
    if not (families := QFontDatabase.families()):
        raise OutputError("A PDF or a map needs a font, and this computer has none. Install one, such as DejaVu Sans.")
    return QFont(families[0])
