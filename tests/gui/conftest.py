import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from depotplan.drawing.theme import LIGHT
from depotplan.gui.jobs import Jobs
from depotplan.gui.style import apply_theme


@pytest.fixture(scope="session", autouse=True)
def _themed(qapp):
    apply_theme(qapp, LIGHT)


@pytest.fixture(autouse=True)
def _nothing_leaks(qapp):
    """Fails a test that leaves a job's thread running, or a window open."""
    yield
    for thread in _job_threads():
        thread.join(5)
    qapp.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    windows = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    for window in windows:
        window.hide()
    assert not _job_threads()
    assert not [window for window in windows if not window.inherits("QTipLabel")]


@pytest.fixture(autouse=True)
def _widgets_outlive_the_test(qtbot, monkeypatch):
    """pytest-qt holds a widget weakly, so the collector could destroy it in the middle of an event, on any thread."""
    kept, add = [], qtbot.addWidget

    def keep(widget, **options):
        kept.append(widget)
        add(widget, **options)

    monkeypatch.setattr(qtbot, "addWidget", keep)
    yield
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _job_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("depotplan job")]


@pytest.fixture
def jobs(qapp):
    jobs = Jobs()
    yield jobs
    assert jobs.shutdown(120)


@pytest.fixture
def choose_file(monkeypatch):
    """`choose_file(path)` answers every later Open or Save dialog with that path, and None cancels it."""

    def choose(path):
        for name in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path or ""), ""))

    return choose
