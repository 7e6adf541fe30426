"""Errors, warnings and notes. A click on one that names a cell shows that cell."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from depotplan.gui.icons import icon
from depotplan.gui.plain import label
from depotplan.model.messages import Level, Message
from depotplan.model.wording import counted


class MessagesPanel(QWidget):
    cell_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[Message] = []
        self.heading = label("Messages", role="heading")
        self.heading.setContentsMargins(10, 4, 10, 4)
        self.list = QListWidget()
        self.list.setAccessibleName("Messages")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setIconSize(QSize(16, 16))
        self.list.setProperty("role", "messages")
        self.list.setWordWrap(True)
        self.list.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        copy = QAction("&Copy all messages", self.list)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self._copy)
        self.list.addAction(copy)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._icons = {level: icon(level.value) for level in Level}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.heading)
        layout.addWidget(self.list)

    def set_messages(self, messages: Sequence[Message]) -> None:
        gravest_first = [message for level in Level for message in messages if message.level is level]
        if gravest_first == self.messages:
            return
        self.messages = gravest_first
        counts = Counter(message.level for message in gravest_first)
        tally = ", ".join(counted(count, level) for level, count in counts.items())
        self.heading.setText(f"Messages: {tally or 'none'}")
        self.list.clear()
        for message in gravest_first:
            item = QListWidgetItem(self._icons[message.level], message.text, self.list)
            item.setData(Qt.ItemDataRole.AccessibleTextRole, f"{message.level}: {message.text}")
            item.setToolTip("Click to see the cell" if message.cell else "")

    def _choose(self, item: QListWidgetItem) -> None:
        if cell := self.messages[self.list.row(item)].cell:
            self.cell_chosen.emit(cell)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText("\n".join(f"{each.level.title()}: {each.text}" for each in self.messages))
