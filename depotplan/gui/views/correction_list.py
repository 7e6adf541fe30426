"""Lists the corrections, and lets the planner take one back."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from depotplan.geography.corrected import faults_of
from depotplan.gui.icons import icon
from depotplan.gui.plain import fit_to_screen, label
from depotplan.gui.state.document import Document
from depotplan.model.correcting.wording import describe_correction
from depotplan.model.corrections import CellCorrection, Correction
from depotplan.model.network import Network

_ABOUT = "These are kept in the project, and made again whenever the workbook is reloaded. The workbook is not changed."


def flags_of(network: Network) -> dict[Correction | CellCorrection, str]:
    """Every correction in the order in which it is made, with what needs a look, if anything does."""
    faults = faults_of(network)
    flags: dict[Correction | CellCorrection, str] = {each: each.fault for each in network.source.corrections}
    return flags | {each: faults.get(each, each.doubt) for each in network.corrections}


class CorrectionList(QDialog):
    cell_correction_refused = Signal(object)
    """The CellCorrection to take back, for which the workbook must be read again."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._listed: list[Correction | CellCorrection] = []
        self.setWindowTitle("Corrections")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fit_to_screen(self, 620, 380)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setIconSize(QSize(16, 16))
        self.list.setAccessibleName("Corrections")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.currentRowChanged.connect(self._enable)
        self.take_back_button = QPushButton("&Take back", autoDefault=False)
        self.take_back_button.clicked.connect(self._take_back)
        self.keep_button = QPushButton("&Keep my figure", autoDefault=False)
        self.keep_button.clicked.connect(self._keep)
        close = QPushButton("Close", default=True)
        close.clicked.connect(self.accept)
        buttons = QHBoxLayout()
        buttons.addWidget(self.take_back_button)
        buttons.addWidget(self.keep_button)
        buttons.addStretch()
        buttons.addWidget(close)
        layout = QVBoxLayout(self)
        layout.addWidget(label(_ABOUT, role="muted", wrap=True))
        layout.addWidget(self.list, 1)
        layout.addLayout(buttons)
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def _selected(self) -> Correction | CellCorrection | None:
        return self._listed[self.list.currentRow()] if 0 <= self.list.currentRow() < len(self._listed) else None

    def _refresh(self) -> None:
        flags = flags_of(self._document.baseline) if self._document.baseline else {}
        row = max(self.list.currentRow(), 0)
        self._listed = list(flags)
        self.list.clear()
        icons = {False: icon("edit"), True: icon("warning")}
        for correction, flag in flags.items():
            title = describe_correction(correction) if isinstance(correction, Correction) else correction.title
            QListWidgetItem(icons[bool(flag)], f"{title}\n{flag}" if flag else title, self.list)
        flagged = (at for at, flag in enumerate(flags.values()) if flag)
        self.list.setCurrentRow(next(flagged, min(row, len(flags) - 1)))
        self._enable()

    def _enable(self) -> None:
        selected = self._selected
        baseline = self._document.baseline
        can_read_again = bool(baseline and baseline.source.path)
        self.take_back_button.setEnabled(isinstance(selected, Correction) or (selected is not None and can_read_again))
        self.keep_button.setVisible(isinstance(selected, Correction) and bool(selected.doubt))

    def _take_back(self) -> None:
        if isinstance(self._selected, Correction):
            self._document.take_back(self._selected)
        else:
            self.cell_correction_refused.emit(self._selected)

    def _keep(self) -> None:
        if isinstance(self._selected, Correction):
            self._document.confirm(self._selected)
