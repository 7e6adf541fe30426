"""Shows the user's text as text. Left alone, Qt takes `<A>` for HTML and `&` for a keyboard mnemonic."""

import html
from collections.abc import Callable, Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

from depotplan.model.messages import DepotplanError, Level

_MOST_LINES = 6


def label(text: str = "", *, role: str = "", wrap: bool = False, selectable: bool = False) -> QLabel:
    """`role` is one of the looks in `style.py`: title, heading, figure, muted, good, warning or bad."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    if selectable:
        made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def fit_to_screen(dialog: QWidget, width: int, height: int) -> None:
    """Gives it that size if the screen has room for it and its frame."""
    dialog.resize(QSize(width, height).boundedTo(dialog.screen().availableSize() - QSize(40, 70)))


def tooltip(text: str) -> str:
    """For `setToolTip`, `QToolTip.showText` and a model's ToolTipRole."""
    wrapping = "pre-wrap" if max(map(len, text.split("\n"))) > 60 else "pre"
    return f'<p style="white-space:{wrapping}">{html.escape(text)}</p>' if text else ""


def menu_text(text: str) -> str:
    """For actions, buttons and tabs."""
    return " ".join(text.replace("&", "&&").split())


def message_box(parent: QWidget | None, heading: str, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    """Not yet shown. It deletes itself once closed."""
    box = QMessageBox(icon, "depotplan", "", parent=parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{heading}\n\n{text}" if text else heading)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def show_error(parent: QWidget | None, heading: str, error: DepotplanError) -> None:
    """Returns at once, leaving the box open."""
    lines = [message.text for message in error.messages if message.level is Level.ERROR]
    box = message_box(parent, heading, "\n\n".join(lines[:_MOST_LINES]), QMessageBox.Icon.Warning)
    if len(lines) > _MOST_LINES:
        box.setDetailedText("\n".join(lines))
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    box.open()


def ask(
    parent: QWidget | None,
    heading: str,
    text: str,
    answers: Mapping[str, Callable[[], object]],
    *,
    refusal: str = "Cancel",
) -> None:
    """Returns at once, and later calls the answer that was chosen. The first is the default, and Esc refuses."""
    box = message_box(parent, heading, text, QMessageBox.Icon.Question)
    roles = QMessageBox.ButtonRole
    buttons = [
        box.addButton(name, roles.DestructiveRole if position else roles.AcceptRole)
        for position, name in enumerate(answers)
    ]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(box.addButton(refusal, roles.RejectRole))
    calls = {button.text(): call for button, call in zip(buttons, answers.values(), strict=True)}

    def answered() -> None:
        if (button := box.clickedButton()) and (call := calls.get(button.text())):
            call()

    box.finished.connect(answered)
    box.open()
