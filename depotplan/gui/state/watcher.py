"""Notices when the workbook is saved again."""

from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication

Stamp = tuple[tuple[str, int, int], ...]
_SETTLING_MS = 400


def stamp_of(path: Path) -> Stamp:
    """The time and size of a file, or of the CSV files in a folder. Empty if there is nothing there."""
    try:
        return tuple((file.name, (status := file.stat()).st_mtime_ns, status.st_size) for file in _files(path))
    except (OSError, ValueError):
        return ()


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.iterdir() if file.suffix.lower() in (".csv", ".tsv"))


class Watcher(QObject):
    """`behind`: the workbook is newer than the data in the window. `undecided`: nor has the planner accepted that."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.behind = self.undecided = False
        self._path: Path | None = None
        self._seen: Stamp = ()
        self._system = QFileSystemWatcher(self)
        # Excel saves by writing another file and renaming it, so the folder is watched too, and given time.
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._settling.timeout.connect(self.check)
        self._system.fileChanged.connect(self._stir)
        self._system.directoryChanged.connect(self._stir)
        # Network drives may report nothing, so we also look when the planner comes back from Excel.
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.applicationStateChanged.connect(self._stir)

    def watch(self, path: Path | None, stamp: Stamp = ()) -> None:
        """`stamp` is from before the file was read."""
        self._path = path
        self._seen = stamp
        self.behind = False
        self.undecided = False
        if watched := self._system.files() + self._system.directories():
            self._system.removePaths(watched)
        self.changed.emit()
        self.check()

    def check(self) -> None:
        if not self._path or not (stamp := stamp_of(self._path)):
            return
        folder = self._path if self._path.is_dir() else self._path.parent
        wanted = {str(folder), *(str(folder / name) for name, _, _ in stamp)}
        if unwatched := wanted - {*self._system.files(), *self._system.directories()}:
            self._system.addPaths(sorted(unwatched))
        if stamp != self._seen:
            self._seen = stamp
            self.behind = True
            self.undecided = True
            self.changed.emit()

    def accept(self) -> None:
        self.undecided = False
        self.changed.emit()

    def _stir(self) -> None:
        self._settling.start()
