"""The first screen: open a file, try a sample, or take up recent work."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from depotplan.files.samples import SAMPLES
from depotplan.gui.icons import application_icon
from depotplan.gui.plain import label, tooltip

_CARDS_ACROSS = 3


class StartScreen(QScrollArea):
    open_requested = Signal()
    new_plan_requested = Signal()
    paste_requested = Signal()
    template_requested = Signal()
    file_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.open_button = QPushButton("Open a workbook…")
        self.open_button.setProperty("role", "primary")
        self.open_button.clicked.connect(self.open_requested)
        self.cards: dict[str, QPushButton] = {}
        self.recent = QListWidget()
        self.recent.setAccessibleName("Recent files")
        self.recent.setFrameShape(QFrame.Shape.NoFrame)
        self.recent.setProperty("role", "links")
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemClicked.connect(self._choose_recent)
        self.recent.itemActivated.connect(self._choose_recent)
        self._no_recent = label("The files that you open will be listed here.", role="muted")
        self._no_recent.setAlignment(Qt.AlignmentFlag.AlignTop)
        column = QWidget()
        column.setMaximumWidth(860)
        self._fill(QVBoxLayout(column))
        page = QWidget()
        centred = QHBoxLayout(page)
        centred.addStretch(1)
        centred.addWidget(column, 100)
        centred.addStretch(1)
        self.setWidget(page)

    def set_recent(self, paths: Sequence[Path]) -> None:
        self.recent.clear()
        for path in paths:
            item = QListWidgetItem(f"{path.name}   —   {path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tooltip(str(path)))
        self.recent.setVisible(bool(paths))
        self._no_recent.setVisible(not paths)

    def _fill(self, layout: QVBoxLayout) -> None:
        picture = QLabel()
        picture.setPixmap(application_icon().pixmap(64, 64))
        top = QGridLayout()
        top.setHorizontalSpacing(16)
        top.setVerticalSpacing(0)
        top.addWidget(picture, 0, 0, 2, 1)
        top.addWidget(label("depotplan", role="title"), 0, 1)
        top.addWidget(label("The cheapest way to serve your towns from your depots.", role="muted"), 1, 1)
        top.setColumnStretch(1, 1)
        opening = QHBoxLayout()
        opening.setSpacing(14)
        opening.addWidget(self.open_button)
        hint = "or drop one here. It needs supplies, demands, and distances or costs, in whatever layout you have."
        opening.addWidget(label(hint, role="muted", wrap=True), 1)
        layout.addStretch(1)
        for part in (top, opening, self._cards()):
            layout.addLayout(part)
            layout.addSpacing(18)
        layout.addWidget(label("Recent files", role="heading"))
        layout.addWidget(self.recent, 4)
        layout.addWidget(self._no_recent, 4)

    def _cards(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(10)
        grid.addWidget(label("Try a sample", role="heading"), 0, 0)
        samples = [sample for sample in SAMPLES.values() if sample.name != "template"]
        for position, sample in enumerate(samples):
            card = self._card(sample.title, sample.description, partial(self.file_chosen.emit, sample.path))
            row, column = divmod(position, _CARDS_ACROSS)
            grid.addWidget(card, 1 + row, column)
            grid.setColumnStretch(column, 1)
        row = grid.rowCount()
        heading = label("Start from scratch", role="heading")
        heading.setContentsMargins(0, 12, 0, 0)
        grid.addWidget(heading, row, 0)
        typing = "Type or paste your depots, towns and distances into empty tables."
        grid.addWidget(self._card("New plan", typing, self.new_plan_requested.emit), row + 1, 0)
        pasting = "Copy your costs, supplies and demands in Excel, then click here."
        grid.addWidget(self._card("Paste a table", pasting, self.paste_requested.emit), row + 1, 1)
        template = SAMPLES["template"].description
        grid.addWidget(self._card("Blank template", template, self.template_requested.emit), row + 1, 2)
        return grid

    def _card(self, title: str, description: str, chosen: Callable[[], None]) -> QPushButton:
        card = self.cards[title] = QPushButton()
        card.setProperty("role", "card")
        card.setAccessibleName(title)
        card.setAccessibleDescription(description)
        card.setCursor(Qt.CursorShape.PointingHandCursor)
        card.setMinimumHeight(4 * self.fontMetrics().lineSpacing() + 26)
        card.clicked.connect(lambda: chosen())
        layout = QVBoxLayout(card)
        layout.setContentsMargins(14, 10, 14, 8)
        layout.setSpacing(2)
        layout.addWidget(label(title, role="heading"))
        layout.addWidget(label(description, role="muted", wrap=True))
        layout.addStretch()
        return card

    def _choose_recent(self, item: QListWidgetItem) -> None:
        self.file_chosen.emit(Path(item.data(Qt.ItemDataRole.UserRole)))
