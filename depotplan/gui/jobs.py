"""The one way to work off the GUI thread.

Every job has a key. Starting a job cancels the one with the same key and waits for it to wind down, so a burst of
requests runs only the last, and a late result never replaces a newer one. All callbacks run on the GUI thread.
"""

import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from threading import Thread
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from shiboken6 import isValid

from depotplan.model.messages import OUT_OF_MEMORY, DepotplanError, InputError
from depotplan.model.progress import Cancelled, Progress

Result = TypeVar("Result")
_SECONDS_BETWEEN_REPORTS = 0.05


@dataclass(eq=False)
class Job:
    key: Hashable
    title: str
    work: Callable[[Progress], Any]
    on_done: Callable[[Any], object]
    on_error: Callable[[DepotplanError], object] | None
    on_cancel: Callable[[], object] | None
    on_progress: Callable[[str, float | None], object] | None
    owner: QObject | None
    text: str = ""
    fraction: float | None = None
    reported_at: float = 0.0
    progress: Progress = field(default_factory=Progress)


class _Courier(QObject):
    """Carries calls from any thread to the GUI thread."""

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def _deliver(self, call: Callable[[], None]) -> None:
        call()


@cache
def _lasting_courier() -> _Courier:
    """Work can outlive its dialog, and Qt crashes if an object is deleted while another thread emits its signal."""
    return _Courier()


class Jobs(QObject):
    changed = Signal()
    """A job began, reported or ended."""
    failed = Signal(object)
    """The DepotplanError of a job that has no `on_error`."""
    wrote = Signal(object)
    """The Path of a file that a job has written."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._wanted: dict[Hashable, Job] = {}
        self._threads: dict[Hashable, Thread] = {}
        self._closed = False
        self._courier = _lasting_courier()

    def start(
        self,
        key: Hashable,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], object],
        *,
        title: str = "",
        on_error: Callable[[DepotplanError], object] | None = None,
        on_cancel: Callable[[], object] | None = None,
        on_progress: Callable[[str, float | None], object] | None = None,
        owner: QObject | None = None,
    ) -> None:
        """Runs `work`, which must not touch Qt's widgets.

        A job with a `title` shows in the status bar, with Cancel. `on_cancel` follows `cancel`, or an unexpected
        exception, which is then raised on the GUI thread. Nothing is called for a job that a newer one replaced, or
        whose `owner` has been deleted.
        """
        if self._closed:
            return
        if replaced := self._wanted.pop(key, None):
            replaced.progress.cancel()
        job = Job(key, title, work, on_done, on_error, on_cancel, on_progress, owner)
        job.progress = Progress(partial(self._report, job))
        self._wanted[key] = job
        if key not in self._threads:
            self._launch(job)
        self.changed.emit()

    def cancel(self, key: Hashable) -> None:
        """Acts at once, even on work that cannot be interrupted: that winds down unseen."""
        if job := self._wanted.pop(key, None):
            job.progress.cancel()
            if job.on_cancel and _has_audience(job):
                job.on_cancel()
            self.changed.emit()

    def running(self, key: Hashable) -> bool:
        return key in self._wanted

    @property
    def idle(self) -> bool:
        return not self._wanted and not self._threads

    @property
    def shown(self) -> list[Job]:
        """The jobs that the user is told of, oldest first."""
        return [job for job in self._wanted.values() if job.title]

    def shutdown(self, seconds: float = 30.0) -> bool:
        """Cancels everything, with no more callbacks. False if some work had not ended within the time."""
        self._closed = True
        for job in self._wanted.values():
            job.progress.cancel()
        self._wanted.clear()
        deadline = time.monotonic() + seconds
        for thread in self._threads.values():
            thread.join(max(0.0, deadline - time.monotonic()))
        return not any(thread.is_alive() for thread in self._threads.values())

    def _launch(self, job: Job) -> None:
        self._threads[job.key] = Thread(target=self._run, args=(job,), name=f"depotplan job {job.key}", daemon=True)
        self._threads[job.key].start()

    def _run(self, job: Job) -> None:
        try:
            self._post(partial(self._finish, job, job.work(job.progress), None))
        except MemoryError:
            self._post(partial(self._finish, job, None, InputError(OUT_OF_MEMORY)))
        except Exception as error:
            self._post(partial(self._finish, job, None, error))

    def _report(self, job: Job, text: str, fraction: float | None) -> None:
        now = time.monotonic()
        if now - job.reported_at >= _SECONDS_BETWEEN_REPORTS or fraction is None:
            job.reported_at = now
            self._post(partial(self._show_report, job, text, fraction))

    def _post(self, call: Callable[[], None]) -> None:
        # Even the courier goes when the program ends.
        with suppress(RuntimeError):
            self._courier.posted.emit(partial(self._unless_deleted, call))

    def _unless_deleted(self, call: Callable[[], None]) -> None:
        if isValid(self):
            call()

    def _show_report(self, job: Job, text: str, fraction: float | None) -> None:
        if self._wanted.get(job.key) is job:
            job.text = text
            job.fraction = fraction
            if job.on_progress and _has_audience(job):
                job.on_progress(text, fraction)
            self.changed.emit()

    def _finish(self, job: Job, result: object, error: Exception | None) -> None:
        self._threads.pop(job.key).join()
        wanted = self._wanted.get(job.key)
        if wanted is not job:
            if wanted:
                self._launch(wanted)
            return
        del self._wanted[job.key]
        try:
            if _has_audience(job):
                self._call_back(job, result, error)
        finally:
            self.changed.emit()

    def _call_back(self, job: Job, result: object, error: Exception | None) -> None:
        if error is None:
            job.on_done(result)
        elif isinstance(error, DepotplanError):
            (job.on_error or self.failed.emit)(error)
        else:
            if job.on_cancel:
                job.on_cancel()
            if not isinstance(error, Cancelled):
                raise error


def _has_audience(job: Job) -> bool:
    return job.owner is None or isValid(job.owner)
