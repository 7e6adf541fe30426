"""The line above the data that says what typing will change: the baseline, or one scenario."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy

from depotplan.gui.plain import label, set_role, tooltip
from depotplan.gui.state.workbench import Workbench


class _Eliding(QLabel):
    """One line that ends in dots where there is no room for it."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


class DataBanner(QFrame):
    corrections_requested = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document = bench.document
        self.heading = label(role="heading")
        self.text = _Eliding()
        self.list_button = QPushButton(autoDefault=False)
        self.list_button.setToolTip("List the corrections, to check them or take one back")
        self.list_button.clicked.connect(self.corrections_requested)
        self.switch_button = QPushButton(autoDefault=False)
        self.switch_button.clicked.connect(self._switch)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 3, 8, 3)
        layout.addWidget(self.heading)
        layout.addWidget(self.text, 1)
        layout.addWidget(self.list_button)
        layout.addWidget(self.switch_button)
        self._document.changed.connect(self._refresh)

    def _switch(self) -> None:
        if self._document.position:
            self._document.select(0)
        else:
            self._document.add_empty()

    def _refresh(self) -> None:
        document = self._document
        count = document.correction_count
        self.list_button.setText(f"Corrections ({count:,})")
        self.list_button.setVisible(count > 0 and not document.position)
        if document.position:
            self.heading.setText("Scenario")
            self.text.setText(f"Typing changes only “{document.current.name}”.")
            self.switch_button.setText("Change the baseline")
        else:
            self.heading.setText("Baseline")
            self.text.setText("Typing changes every scenario.")
            self.switch_button.setText("Use a scenario")
        self.setToolTip(tooltip(f"{self.text.text()} The workbook is never changed."))
        set_role(self, "notice" if document.position else "sheet")
