"""Opens the window on a workbook, solves it and takes a picture: show_window.py WORKBOOK PNG TOTAL"""

import sys
import time
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from depotplan.gui.application import claim_taskbar_icon, launch

workbook, picture, total = sys.argv[1:]
claim_taskbar_icon()
application = QApplication([])
window = launch(application, Path(workbook))
solve = next(each for each in window.findChildren(QAction) if QKeySequence(Qt.Key.Key_F5) in each.shortcuts())


def wait_until(condition) -> None:
    for _ in range(600):
        if condition():
            return
        application.processEvents()
        time.sleep(0.1)
    window.grab().save(picture)
    sys.exit(f"The window did not show {total}. See {picture}.")


wait_until(lambda: window.bench.document.baseline and solve.isEnabled())
solve.trigger()
wait_until(lambda: any(label.isVisible() and total in label.text() for label in window.findChildren(QLabel)))
QTest.qWait(1000)
window.grab().save(picture)
window.close()
window.bench.jobs.shutdown(60)
print(application.platformName())
