"""Names, keys, themes, the remembered layout, and a quick start."""

import ctypes
import re
import subprocess
import sys
from collections import Counter
from unittest.mock import Mock

import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMenu,
    QTextBrowser,
    QWidget,
)

from depotplan.drawing.theme import DARK, LIGHT, theme_of
from depotplan.gui.application import claim_taskbar_icon
from depotplan.gui.views.tabs import TAB_NAMES

START = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from depotplan.gui.application import launch
from depotplan.gui.views.help import FaultDialog

application = QApplication([])
window = launch(application, Path(sys.argv[1]), Path(sys.argv[2]))
print(window.isVisible(), sorted({"numba", "openpyxl", "highspy"} & set(sys.modules)))
while not window.bench.document.baseline:
    application.processEvents()
# Outside exec(), PySide6 6.8 does not pass a fault in QTimer.singleShot to the hook.
timer = QTimer(singleShot=True)
timer.timeout.connect(lambda: 1 / 0)
timer.start(0)
while not window.findChild(FaultDialog):
    application.processEvents()
print(window.bench.document.name, flush=True)
window.close()
window.bench.jobs.shutdown(170)
"""


def test_the_program_starts_without_the_heavy_libraries_opens_its_file_and_survives_a_fault(planner):
    arguments = [sys.executable, "-c", START, planner.copy_of("six-towns"), planner.folder / "settings"]
    ran = subprocess.run(arguments, capture_output=True, text=True, timeout=180)
    assert (ran.stdout.splitlines(), ran.returncode) == (["True []", "six-towns.xlsx"], 0)


def test_every_control_has_a_name(planner):
    planner.solve("ireland")
    unnamed = []
    for name in TAB_NAMES:
        planner.turn_to(name)
        for control in planner.window.findChildren(QWidget):
            is_control = isinstance(control, QAbstractButton | QAbstractItemView | QComboBox | QLineEdit)
            named = control.accessibleName() or (isinstance(control, QAbstractButton) and control.text())
            is_heading = isinstance(control, QHeaderView) or control.inherits("QTableCornerButton")
            is_qts_own = is_heading or control.objectName().startswith("qt_")
            if is_control and control.isVisible() and not named and not is_qts_own:
                unnamed.append((name, control))
    assert not unnamed


def test_no_two_commands_share_a_key(planner):
    menus = planner.window.menuBar().findChildren(QMenu)
    shortcuts = [key.toString() for menu in menus for action in menu.actions() for key in action.shortcuts()]
    assert "F5" in shortcuts
    assert not [key for key, count in Counter(shortcuts).items() if count > 1]
    for menu in (planner.window.menuBar(), *menus):
        letters = re.findall("&(.)", " ".join(action.text() for action in menu.actions()).lower())
        assert len(letters) == len(set(letters)), letters


def test_f5_solves(planner):
    planner.open(planner.copy_of("six-towns"))
    with planner.qtbot.waitActive(planner.window):
        planner.window.activateWindow()
    planner.qtbot.keyClick(planner.window, Qt.Key.Key_F5)
    planner.wait()
    assert planner.status == "Optimal"


def test_the_window_fits_a_small_screen(planner):
    planner.solve("ireland")
    for name in TAB_NAMES:
        planner.turn_to(name)
    least = planner.window.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 700


def test_the_layout_is_remembered(start):
    first = start()
    first.solve("six-towns")
    first.choose("Why panel")
    first.workspace.splitters["scenarios"].moveSplitter(300, 1)
    first.window.close()
    second = start()
    second.solve("six-towns")
    assert second.workspace.splitters["scenarios"].sizes() == first.workspace.splitters["scenarios"].sizes()
    assert not second.workspace.why.isVisible()


def test_the_theme_reaches_the_views(planner):
    planner.solve("six-towns")
    for name, theme in (("Dark", DARK), ("Light", LIGHT)):
        planner.choose(name)
        planner.wait()
        assert theme_of(planner.tabs.map.palette()) is theme
        assert planner.scenario_item("Baseline").foreground(1).color().name() == theme.text


def test_help_and_about(planner):
    planner.choose("Help")
    planner.choose("About depotplan")
    help_text, about = (dialog.findChild(QTextBrowser).toPlainText() for dialog in planner.dialogs())
    assert "Drag a depot" in help_text
    assert "GeoNames" in about and "Natural Earth" in about


@pytest.mark.parametrize(
    "entry", ["Find sites…", "Check what was read…", "Help", "Compare the pricing rules…", "Generate a test network…"]
)
def test_dialogs_fit_a_full_hd_screen_at_double_scale(planner, monkeypatch, entry):
    planner.solve("six-towns")
    monkeypatch.setattr(QScreen, "availableSize", lambda _: QSize(960, 540))
    actions = [action for menu in planner.window.findChildren(QMenu) for action in menu.actions()]
    next(action for action in actions if action.text().replace("&", "") == entry).trigger()
    planner.wait()
    (dialog,) = planner.dialogs()
    assert dialog.width() <= 960 and dialog.height() <= 500


def test_on_windows_the_taskbar_shows_our_own_icon(monkeypatch):
    with monkeypatch.context() as windows:
        windows.setattr(ctypes, "windll", system := Mock(), raising=False)
        windows.setattr(sys, "platform", "win32")
        claim_taskbar_icon()
    system.shell32.SetCurrentProcessExplicitAppUserModelID.assert_called_once_with("depotplan")
