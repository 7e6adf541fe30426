"""Errors, warnings and notes, folded away unless one needs attention. A click on one that names a cell shows it."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from depotplan.gui.icons import icon
from depotplan.gui.views.fix_bar import FixBar
from depotplan.model.messages import Level, Message
from depotplan.model.wording import counted

_MOST_LINES = 4
_MOST_LINES_ON_REQUEST = 6


class _WholeLines(QStyledItemDelegate):
    """Makes each message a whole number of lines tall, so that the edge of the list never cuts through a line."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        size = super().sizeHint(option, index)
        line = option.fontMetrics.height()
        return QSize(size.width(), line * max(1, round(size.height() / line)))


class MessagesPanel(QWidget):
    cell_chosen = Signal(object)
    fixes_chosen = Signal(object, object)
    """A message's Cell, and the fixes to make."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[Message] = []
        self._on_request = False
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.heading = QToolButton(autoRaise=True)
        self.heading.setText("Messages: none")
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setIconSize(QSize(10, 10))
        self.heading.clicked.connect(self._fold_or_unfold)
        self.list = QListWidget()
        self.list.setAccessibleName("Messages")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setIconSize(QSize(14, 14))
        self.list.setItemDelegate(_WholeLines(self.list))
        self.list.setProperty("role", "messages")
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # Or the wrapping would change.
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerItem)
        self.list.itemClicked.connect(self._choose)
        self.list.currentRowChanged.connect(self._offer_fixes)
        self.list.itemActivated.connect(self._choose)
        copy = QAction("&Copy all messages", self.list)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self._copy)
        self.list.addAction(copy)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._icons = {level: icon(level.value) for level in Level}
        self.bar = FixBar()
        self.bar.setContentsMargins(10, 4, 10, 4)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.heading)
        layout.addWidget(self.list)
        layout.addWidget(self.bar)
        self._set_unfolded(False)

    @property
    def needing_attention(self) -> list[Message]:
        return [message for message in self.messages if message.level is not Level.NOTE]

    def set_messages(self, messages: Sequence[Message]) -> None:
        gravest_first = [message for level in Level for message in messages if message.level is level]
        if gravest_first == self.messages:
            return
        known = set(self.needing_attention)
        self.messages = gravest_first
        counts = Counter(message.level for message in gravest_first)
        tally = ", ".join(counted(count, level) for level, count in counts.items())
        self.heading.setText(f"Messages: {tally or 'none'}")
        self.list.clear()
        for message in gravest_first:
            item = QListWidgetItem(self._icons[message.level], message.text, self.list)
            item.setData(Qt.ItemDataRole.AccessibleTextRole, f"{message.level}: {message.text}")
            item.setToolTip("Click to see the cell" if message.cell else "")
        if not known.issuperset(self.needing_attention):
            self._set_unfolded(True)
        elif not (self.needing_attention or self._on_request):
            self._set_unfolded(False)
        self._fit_list()
        self._offer_fixes()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit_list()

    def _fold_or_unfold(self) -> None:
        self._on_request = self.list.isHidden()
        self._set_unfolded(self._on_request)
        self._offer_fixes()
        self._fit_list()

    def _set_unfolded(self, unfolded: bool) -> None:
        self.list.setVisible(unfolded)
        self.heading.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self.heading.setToolTip("Hide the messages" if unfolded else "Show the messages")

    def _fit_list(self) -> None:
        """Unless it was asked for, the list takes only the room of what needs attention."""
        wanted = self.messages if self._on_request else self.needing_attention
        most_lines = _MOST_LINES_ON_REQUEST if self._on_request else _MOST_LINES
        self.list.resize(self.width(), self.list.height())
        self.list.doItemsLayout()
        line = self.list.fontMetrics().height()
        heights = [self.list.rectForIndex(self.list.model().index(row, 0)).height() for row in range(len(wanted))]
        # The list scrolls a message at a time, so it must hold the tallest.
        self.list.setFixedHeight(max([min(sum(heights), most_lines * line), line, *heights]))

    def _offer_fixes(self) -> None:
        """Those of the current message, or else of the first that has any."""
        row = self.list.currentRow()
        candidates = self.messages[row : row + 1] if row >= 0 else self.messages
        message = next((each for each in candidates if each.fixes), None)
        offers = (
            {fix.label: partial(self.fixes_chosen.emit, message.cell, [fix]) for fix in message.fixes}
            if message
            else {}
        )
        self.bar.offer({} if self.list.isHidden() else offers)

    def _choose(self, item: QListWidgetItem) -> None:
        if cell := self.messages[self.list.row(item)].cell:
            self.cell_chosen.emit(cell)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText("\n".join(f"{each.level.title()}: {each.text}" for each in self.messages))
