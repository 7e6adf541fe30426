"""Strips across the window that tell of something, and offer what to do about it."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from depotplan.gui.plain import label, tooltip

Offers = Mapping[str, Callable[[], object]]
_LONGEST = 600


class Notice(QFrame):
    def __init__(self, text: str, offers: Offers, *, alert: bool) -> None:
        super().__init__()
        self.text = text
        self.buttons: dict[str, QPushButton] = {}
        self.setProperty("role", "alert" if alert else "notice")
        self.setAccessibleName(text)
        shown = label(text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…", wrap=True, selectable=True)
        shown.setToolTip(tooltip(text) if len(text) > _LONGEST else "")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(14, 6, 8, 6)
        layout.addWidget(shown, 1)
        for name, call in offers.items():
            self.buttons[name] = QPushButton(name)
            self.buttons[name].clicked.connect(lambda _=False, call=call: call())
            layout.addWidget(self.buttons[name])


class Notices(QWidget):
    """There is at most one notice on each topic."""

    def __init__(self) -> None:
        super().__init__()
        self.showing: dict[str, Notice] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)

    def post(self, topic: str, text: str, offers: Offers | None = None, *, alert: bool = True) -> None:
        if topic not in self.showing or self.showing[topic].text != text:
            self.withdraw(topic)
            self.showing[topic] = Notice(text, offers or {}, alert=alert)
            self._layout.addWidget(self.showing[topic])
            self.showing[topic].show()

    def withdraw(self, topic: str) -> None:
        if notice := self.showing.pop(topic, None):
            notice.hide()
            notice.deleteLater()
