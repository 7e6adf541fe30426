"""The buttons for a message, and the gathering of messages that have one cause."""

import re
from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QPushButton, QWidget

from depotplan.gui.plain import menu_text, tooltip
from depotplan.model.messages import Fix, Level, Message

_PARTICULARS = re.compile(r'"[^"]*"|[A-Z]{1,3}\d+|\d[\d.,]*')
_GAP = 6
_WIDEST_LABEL = 260


def by_cause(messages: Sequence[Message]) -> list[list[Message]]:
    """Errors and warnings that differ only in their cells, names and figures go together, in their order."""
    groups: dict[object, list[Message]] = {}
    for message in messages:
        cause: object = message
        if message.cell and message.level is not Level.NOTE:
            wording = _PARTICULARS.sub("", message.text.replace(str(message.cell), ""))
            cause = message.level, wording, message.fixes[0].label_for_all if message.fixes else ""
        groups.setdefault(cause, []).append(message)
    return list(groups.values())


def offers_for(message: Message, group: Sequence[Message]) -> dict[str, list[Fix]]:
    """By their labels: the message's own fixes, and the first of those for its whole group."""
    offers = {}
    for fix in message.fixes:
        offers[fix.label] = [fix]
        alike = [other for each in group for other in each.fixes[:1] if other.label_for_all == fix.label_for_all]
        if fix.label_for_all and len(alike) > 1:
            offers[fix.label_for_all.format(len(alike))] = alike
    return offers


class FixBar(QWidget):
    """A row of buttons that wraps, and takes no room while it is empty."""

    def __init__(self) -> None:
        super().__init__()
        self.buttons: dict[str, QPushButton] = {}
        self.setAccessibleName("Remedies")
        self.hide()

    def offer(self, offers: Mapping[str, Callable[[], object]]) -> None:
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {}
        for name, call in offers.items():
            shown = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _WIDEST_LABEL)
            button = self.buttons[name] = QPushButton(menu_text(shown), self, autoDefault=False)
            button.setAccessibleName(name)
            button.setToolTip(tooltip(name) if shown != name else "")
            button.clicked.connect(lambda _=False, call=call: call())
            button.show()
        self.setVisible(bool(offers))
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        margins = self.contentsMargins()
        left = margins.left()
        top = margins.top()
        height = 0
        for button in self.buttons.values():
            size = button.sizeHint()
            if left > margins.left() and left + size.width() > self.width() - margins.right():
                left = margins.left()
                top += height + _GAP
            button.setGeometry(left, top, size.width(), size.height())
            left += size.width() + _GAP
            height = size.height()
        self.setFixedHeight(top + height + margins.bottom())
