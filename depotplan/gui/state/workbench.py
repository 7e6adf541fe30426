"""Everything that one window is working on, for its views and commands to share."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from depotplan.gui.jobs import Jobs
from depotplan.gui.state.document import Document
from depotplan.gui.state.preferences import Preferences
from depotplan.gui.state.recovery import Recovery
from depotplan.gui.state.results import Results
from depotplan.gui.state.watcher import Watcher


class Workbench(QObject):
    changed = Signal()
    """The document, a result or the workbook on the disk has changed."""
    solve_requested = Signal()

    def __init__(self, folder: Path, parent: QObject) -> None:
        """`folder` holds the settings and the copies of unsaved work."""
        super().__init__(parent)
        self.jobs = Jobs(self)
        self.preferences = Preferences(folder)
        self.document = Document(self)
        self.results = Results(self.document, self.jobs)
        self.recovery = Recovery(folder / "recovery", self.document, self.jobs)
        self.watcher = Watcher(self)
        self.results.changed.connect(self.changed)
        self.watcher.changed.connect(self.changed)

    @property
    def workbook(self) -> Path | None:
        return self.document.baseline.source.path if self.document.baseline else None

    @property
    def caveat(self) -> str:
        """What must be said beside any figure while the workbook is newer than the data in the window."""
        if not (self.watcher.behind and self.workbook):
            return ""
        return f"These figures are for {self.workbook.name} as it was before it was last saved."
