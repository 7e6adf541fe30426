"""Keeps a copy of unsaved work, and finds the copies that a crash has left behind.

Each window has a folder of its own, and holds a lock on it for as long as it runs.
"""

import secrets
import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from depotplan.gui.jobs import Jobs
from depotplan.gui.state.document import Document
from depotplan.model.messages import DepotplanError
from depotplan.model.network import Network
from depotplan.model.progress import Progress

_JOB = "recovery"
_DELAY_MS = 1000
_WORK = "work.depotplan"
_ABOUT = "about.txt"


@dataclass(frozen=True)
class Orphan:
    """Unsaved work whose window has gone. `project` is where it was last saved, if it ever was."""

    path: Path
    name: str
    project: Path | None
    written: datetime

    def discard(self) -> None:
        shutil.rmtree(self.path.parent, ignore_errors=True)


class Recovery(QObject):
    failed = Signal(object)
    """The DepotplanError, the first time that a copy cannot be written."""

    def __init__(self, folder: Path, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self._document = document
        self._jobs = jobs
        self._folder = folder / secrets.token_hex(8)
        self._lock = _lock_for(self._folder)
        self._copied: object = None
        self._inherited: Orphan | None = None
        self._complained = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.copy_now)
        document.changed.connect(self._follow)

    def orphans(self) -> list[Orphan]:
        """The newest first."""
        found = []
        with suppress(OSError):
            for folder in self._folder.parent.iterdir():
                if folder.is_dir() and folder != self._folder and (lock := _lock_for(folder)).tryLock(0):
                    lock.unlock()
                    found.append(_orphan_in(folder))
        return sorted(filter(None, found), key=lambda orphan: orphan.written, reverse=True)

    def inherit(self, orphan: Orphan) -> None:
        """For work that has been recovered: its old copy goes once there is a new one."""
        self._inherited = orphan
        self.copy_now()

    def copy_now(self) -> None:
        document = self._document
        self._timer.stop()
        work = (document.baseline, document.scenarios, document.project) if document.modified else None
        if work == self._copied:
            return
        self._copied = work
        if not work:
            self._jobs.start(_JOB, self._remove, self._drop_inherited)
            return
        network = document.network
        about = f"{document.name}\n{document.project or ''}"
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        self._lock.tryLock(0)
        self._jobs.start(
            _JOB, lambda progress: self._write(network, about, progress), self._drop_inherited, on_error=self._complain
        )

    def close(self) -> None:
        """After the jobs have been shut down."""
        self._timer.stop()
        self._drop_inherited(None)
        shutil.rmtree(self._folder, ignore_errors=True)
        self._lock.unlock()

    def _follow(self) -> None:
        if not self._document.modified:
            self.copy_now()
        elif not self._timer.isActive():
            self._timer.start()

    def _write(self, network: Network, about: str, progress: Progress) -> None:
        from depotplan.files.project import save_project

        # First, so that a crash never leaves work that cannot be named.
        with suppress(OSError):
            (self._folder / _ABOUT).write_text(about, "utf-8", "replace")
        save_project(network, self._folder / _WORK, progress)

    def _remove(self, _: Progress) -> None:
        with suppress(OSError):
            (self._folder / _WORK).unlink()

    def _drop_inherited(self, _: object) -> None:
        if self._inherited:
            self._inherited.discard()
        self._inherited = None

    def _complain(self, error: DepotplanError) -> None:
        self._copied = None
        if not self._complained:
            self._complained = True
            self.failed.emit(error)


def _lock_for(folder: Path) -> QLockFile:
    lock = QLockFile(f"{folder}.lock")
    lock.setStaleLockTime(0)  # Stale only when its process has gone, however old it is.
    return lock


def _orphan_in(folder: Path) -> Orphan | None:
    if not (folder / _WORK).is_file():
        shutil.rmtree(folder, ignore_errors=True)
        return None
    name = ""
    project = ""
    with suppress(OSError, ValueError):
        name, _, project = (folder / _ABOUT).read_text("utf-8").partition("\n")
    written = datetime.fromtimestamp((folder / _WORK).stat().st_mtime)
    return Orphan(folder / _WORK, name or "a workbook", Path(project) if project else None, written)
