import threading

import pytest
from PySide6.QtCore import QEvent, QObject
from shiboken6 import delete

from depotplan.gui.jobs import Jobs
from depotplan.model.messages import InputError


@pytest.fixture
def finish(qtbot, jobs):
    return lambda: qtbot.waitUntil(lambda: jobs.idle)


def test_work_runs_elsewhere_and_reports_here(jobs, finish):
    seen, here = [], threading.current_thread()

    def work(progress):
        progress.report("Half way", 0.5)
        return threading.current_thread()

    def note(*what):
        seen.append((threading.current_thread(), *what))

    jobs.start("key", work, lambda there: note(there is here), on_progress=note)
    finish()
    assert seen == [(here, "Half way", 0.5), (here, False)]


def test_a_late_result_never_replaces_a_newer_one(jobs, finish):
    release, ran, results = threading.Event(), [], []
    for number in range(4):
        jobs.start("key", lambda _, number=number: (release.wait(), ran.append(number), number)[-1], results.append)
    release.set()
    finish()
    assert (ran, results) == ([0, 3], [3])


def test_cancel_does_not_wait_for_the_work(jobs, finish):
    release, events = threading.Event(), []
    jobs.start("key", lambda _: release.wait(), events.append, title="Held", on_cancel=lambda: events.append("gone"))
    jobs.cancel("key")
    assert (events, jobs.shown, jobs.idle) == (["gone"], [], False)
    release.set()
    finish()
    assert events == ["gone"]


def test_an_error_goes_to_its_handler_or_else_to_the_window(jobs, finish):
    def work(_):
        raise InputError("No")

    handled, unhandled = [], []
    jobs.failed.connect(unhandled.append)
    jobs.start("one", work, print, on_error=handled.append)
    jobs.start("other", work, print)
    finish()
    assert [str(error) for error in handled] == [str(error) for error in unhandled] == ["No"]


def test_a_deleted_owner_is_not_called(jobs, finish):
    owner, results = QObject(), []
    jobs.start("key", lambda _: 1, results.append, owner=owner)
    delete(owner)
    finish()
    assert not results


def test_shutdown_stops_the_work_and_its_callbacks(jobs, qapp):
    def endless(progress):
        while True:
            progress.check()

    events = []
    jobs.start("key", endless, events.append, on_cancel=lambda: events.append("gone"))
    assert jobs.shutdown()
    jobs.start("key", lambda _: 1, events.append)
    qapp.processEvents()
    assert (events, jobs.idle) == ([], True)


def test_a_dialog_can_be_deleted_while_its_work_reports(qapp):
    heard, threads = [], []
    for _ in range(200):
        dialog, reporting, deleted = QObject(), threading.Event(), threading.Event()

        def work(progress, reporting=reporting, deleted=deleted):
            threads.append(threading.current_thread())
            while not deleted.is_set():
                progress.report("Reading")
                reporting.set()

        Jobs(dialog).start("read", work, heard.append, on_progress=lambda *report: heard.append(report))
        reporting.wait()
        # Deleted by Qt, as a closed dialog is. With `delete`, the two threads seldom collide.
        dialog.deleteLater()
        qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        deleted.set()
        threads[-1].join()
        qapp.processEvents()
    assert len(threads) == 200
    assert heard == []
