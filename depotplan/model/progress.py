"""How long work reports on itself and learns that it should stop."""

from collections.abc import Callable
from threading import Event


class Cancelled(Exception):
    """The work stopped because it was asked to."""


class Progress:
    """Shared by the thread that works and the one that waits. Work calls `check` or `report` several times a second."""

    def __init__(self, on_report: Callable[[str, float | None], None] | None = None) -> None:
        self._on_report = on_report
        self._stop = Event()

    def cancel(self) -> None:
        self._stop.set()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def report(self, text: str, fraction: float | None = None) -> None:
        self.check()
        if self._on_report:
            self._on_report(text, fraction)
