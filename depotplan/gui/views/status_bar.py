"""What is open, what is being worked on with its Cancel button, and the file that was last written."""

from collections.abc import Sized
from pathlib import Path

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QProgressBar, QPushButton, QSizePolicy, QStatusBar

from depotplan.geography.lanes import lanes_of
from depotplan.gui.plain import label
from depotplan.gui.state.workbench import Workbench
from depotplan.model.network import Network
from depotplan.model.wording import counted

WARM_UP = "warm up"
_UNANNOUNCED_MS = 150
_NEWS_MS = 12_000
_STEPS = 1000


class StatusBar(QStatusBar):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._news = ""
        self._written = Path()
        self.text = label(role="muted")
        self.text.setContentsMargins(8, 0, 0, 0)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(180, 8)
        self.bar.setAccessibleName("Progress")
        self.cancel_button = QPushButton("Cancel")
        self.cancel_button.clicked.connect(self.cancel)
        self.open_button = QPushButton("Open it")
        self.open_button.clicked.connect(self._open_written)
        self.text.setMinimumHeight(self.cancel_button.sizeHint().height())
        self.setSizeGripEnabled(False)
        self.addWidget(self.text, 1)
        for widget in (self.open_button, self.bar, self.cancel_button):
            self.addPermanentWidget(widget)
        # Work that is over in a blink should not make the bar flicker.
        self._patience = QTimer(self, singleShot=True, interval=_UNANNOUNCED_MS)
        self._patience.timeout.connect(self._refresh)
        self._expiry = QTimer(self, singleShot=True, interval=_NEWS_MS)
        self._expiry.timeout.connect(self._forget)
        self._busy = False
        bench.jobs.changed.connect(self._follow_jobs)
        bench.jobs.wrote.connect(self._announce_file)
        bench.document.changed.connect(self._forget)
        self._forget()

    def announce(self, news: str) -> None:
        self._news = news
        self.open_button.hide()
        self._expiry.start()
        self._refresh()

    def cancel(self) -> None:
        if jobs := self._bench.jobs.shown:
            self._bench.jobs.cancel(jobs[-1].key)
            self.announce(f"Cancelled: {jobs[-1].title}")

    def _announce_file(self, path: Path) -> None:
        self._written = path
        self.announce(f"Saved {path}")
        self.open_button.setVisible(path.suffix.lower() != ".depotplan")

    def _open_written(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(self._written)):
            self.announce(f"No program is set up to open {self._written}")

    def _forget(self) -> None:
        self._news = ""
        self.open_button.hide()
        self._refresh()

    def _follow_jobs(self) -> None:
        was_busy = self._busy
        self._busy = bool(self._bench.jobs.shown)
        if self._busy and not was_busy:
            self._patience.start()
        self._refresh()

    def _refresh(self) -> None:
        jobs = self._bench.jobs
        baseline = self._bench.document.baseline
        job = jobs.shown[-1] if jobs.shown and not self._patience.isActive() else None
        self.bar.setVisible(bool(job))
        self.cancel_button.setVisible(bool(job))
        if not job:
            self.text.setText(self._news or (_size_of(baseline) if baseline else ""))
            return
        self.bar.setRange(0, 0 if job.fraction is None else _STEPS)
        self.bar.setValue(int(_STEPS * (job.fraction or 0)))
        detail = "" if job.title.startswith(job.text) else f" {job.text}."
        first_run = (
            " The solver is getting ready, which is slow only on the first run." if jobs.running(WARM_UP) else ""
        )
        self.text.setText(f"{job.title}…{detail}{first_run}")


def _size_of(network: Network) -> str:
    parts: dict[str, Sized] = {
        "depot": network.depots,
        "hub": network.hubs,
        "town": network.towns,
        "lane": lanes_of(network),
    }
    sizes = ", ".join(counted(len(rows), noun) for noun, rows in parts.items() if len(rows))
    return f"{network.source.name}: {sizes or 'empty'}"
