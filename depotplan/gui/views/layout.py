"""Remembers the window's size and place, and where its panes are divided."""

from collections.abc import Mapping

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QSplitter, QWidget

from depotplan.gui.state.preferences import Preferences

_USUAL_SIZE = (1366, 820)


def save_layout(preferences: Preferences, window: QWidget, splitters: Mapping[str, QSplitter]) -> None:
    states = {name: splitter.saveState() for name, splitter in splitters.items()}
    states["window"] = window.saveGeometry()
    preferences.set(layout={name: bytes(state.data()).hex() for name, state in states.items()})


def restore_layout(preferences: Preferences, window: QWidget, splitters: Mapping[str, QSplitter]) -> None:
    """Qt checks each state, and ignores one that is damaged."""
    states = preferences.get("layout", {})

    def state(name: str) -> QByteArray:
        return QByteArray.fromHex(str(states.get(name, "")).encode(errors="replace"))

    if not window.restoreGeometry(state("window")):
        room = window.screen().availableSize()
        window.resize(min(_USUAL_SIZE[0], room.width() - 8), min(_USUAL_SIZE[1], room.height() - 40))
    for name, splitter in splitters.items():
        splitter.restoreState(state(name))
