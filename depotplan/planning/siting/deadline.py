"""The time limit of a search."""

import math
import time

from depotplan.model.progress import Progress

DEFAULT_TIME_LIMIT = 60.0
_REPORT_EVERY = 0.2
_AFTER_LOADING = 2.0


class Deadline(Progress):
    """Counts as cancelled once the time is up, so that whatever heeds Cancel also keeps to the limit."""

    def __init__(self, seconds: float, outer: Progress | None = None, *, quiet: bool = False) -> None:
        super().__init__()
        self.outer = outer or Progress()
        self._began = time.monotonic()
        self._seconds = seconds
        self._reported = math.inf if quiet else -_REPORT_EVERY

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def left(self) -> float:
        return self._seconds - self.elapsed

    @property
    def share_gone(self) -> float:
        return min(1.0, self.elapsed / self._seconds) if self._seconds > 0 else 1.0

    @property
    def cancelled(self) -> bool:
        return self.outer.cancelled or self.left <= 0

    @property
    def report_is_due(self) -> bool:
        return self.elapsed - self._reported >= _REPORT_EVERY

    def part(self, share: float, title: str = "") -> "Deadline":
        """For a stage that may take a share of the time that is left. Its reports tell how far the whole has got."""
        return Deadline(share * self.left, _Stage(self, title))

    def after_loading(self) -> None:
        """Compiling the solver, on the first run, can outlast the limit. The search still gets a short turn."""
        self._seconds += max(0.0, min(self._seconds / 2, _AFTER_LOADING) - self.left)

    def keep_back(self, seconds: float) -> None:
        """Ends the search sooner, to leave time for working out its result."""
        self._seconds -= min(seconds, self._seconds / 2)

    def report(self, text: str, fraction: float | None = None) -> None:
        """Without a fraction, reports the share of the time that has gone."""
        self.check()
        if self.report_is_due:
            self._reported = self.elapsed
            self.outer.report(text, self.share_gone if fraction is None else fraction)


class _Stage(Progress):
    def __init__(self, whole: Deadline, title: str) -> None:
        super().__init__()
        self._whole = whole
        self._title = title

    @property
    def cancelled(self) -> bool:
        return self._whole.outer.cancelled

    def report(self, text: str, fraction: float | None = None) -> None:
        self._whole.outer.report(f"{self._title}: {text}" if self._title else text, self._whole.share_gone)
