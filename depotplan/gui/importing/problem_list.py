"""The Import view's messages, one line for each cause, with buttons for the one that is selected."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from depotplan.drawing.theme import theme_of
from depotplan.files.reading.formats.cells import Area
from depotplan.gui.importing.area_list import AreaList, Line
from depotplan.gui.views.fix_bar import FixBar, by_cause, offers_for
from depotplan.model.messages import Level, Message
from depotplan.model.wording import listed

_AS_SAID_HERE = (
    (re.compile(r"Open the file in the Import view and mark"), "Select and mark"),
    (re.compile(r' \((?:File › [\w ]+, or )?--\w+ (?:"[^"]*"|\w+)\)'), ""),
    (re.compile(r" Choose in the Import view, or give .*"), ""),
    (re.compile(r"\b(in|under) the Import view"), "here"),
)
_MOST_LISTED = 6
_SPARE = 12


def as_said_here(text: str) -> str:
    """The reader's messages are also printed by the commands, where they send the planner to this view."""
    for pattern, replacement in _AS_SAID_HERE:
        text = pattern.sub(replacement, text)
    return text


class ProblemList(QWidget):
    fixes_chosen = Signal(object)
    typing_wanted = Signal(object)
    """The Cell that the planner wants to type over."""

    def __init__(self) -> None:
        super().__init__()
        self._groups: list[list[Message]] = []
        self.list = AreaList("Messages")
        self.list.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.list.currentRowChanged.connect(self._offer)
        self.bar = FixBar()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.list, 1)
        layout.addWidget(self.bar)

    def set_messages(self, messages: Sequence[Message]) -> None:
        """Selects the first that can be put right here."""
        self._groups = by_cause([message for level in Level for message in messages if message.level is level])
        mendable = (at for at, group in enumerate(self._groups) if self._offers(group))
        self._show(next(mendable, -1))

    def _show(self, selected: int) -> None:
        theme = theme_of(self.palette())
        lines = [
            Line(
                _text(first, others),
                Area.of_cell(first.cell) if first.cell else None,
                None,
                theme.of_level(first.level),
            )
            for first, *others in self._groups
        ]
        self.list.set_lines(lines or [Line("None", None, None, theme.muted)])
        self.list.setCurrentRow(selected)
        self._offer()

    def _offer(self) -> None:
        row = self.list.currentRow()
        self.bar.offer(self._offers(self._groups[row]) if 0 <= row < len(self._groups) else {})
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        """No taller than its lines, so that the buttons stand close to them."""
        self.list.doItemsLayout()
        last = self.list.rectForIndex(self.list.model().index(self.list.count() - 1, 0))
        height = max(last.bottom() + _SPARE, self.list.minimumHeight())
        self.setMaximumHeight(height + (0 if self.bar.isHidden() else self.bar.height() + _SPARE))

    def _offers(self, group: list[Message]) -> dict[str, Callable[[], object]]:
        message = group[0]
        offers: dict[str, Callable[[], object]] = {
            label: partial(self.fixes_chosen.emit, fixes) for label, fixes in offers_for(message, group).items()
        }
        if message.cell and message.level is Level.ERROR:
            offers[f"Type over {message.cell.address}"] = partial(self.typing_wanted.emit, message.cell)
        if len(group) > 1:
            offers["Next"] = partial(self._turn, group)
        return offers

    def _turn(self, group: list[Message]) -> None:
        group.append(group.pop(0))
        self._show(self.list.currentRow())


def _text(first: Message, others: Sequence[Message]) -> str:
    text = f"{first.level.capitalize()}: {as_said_here(first.text)}"
    if not others:
        return text

    def named(message: Message) -> str:
        """What "Accept all" would do must be in sight."""
        spelling = next((fix.texts for fix in message.fixes if fix.action == "respell"), None)
        cell = message.cell
        address = cell.address if cell and first.cell and cell.sheet == first.cell.sheet else str(cell)
        return f'{address} ("{spelling[0]}" for "{spelling[1]}")' if spelling else address

    most = len(others) if any(fix.action == "respell" for fix in first.fixes) else _MOST_LISTED
    return f"{text}\nLikewise in {listed(others, most, name=named)}."
