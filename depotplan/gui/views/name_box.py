"""A list of names that can be searched by typing any part of one."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter


def name_box(letters: int = 24) -> QComboBox:
    box = QComboBox(editable=True, maxVisibleItems=15)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    # Otherwise Qt measures every one of 20,000 names.
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(letters)
    if completer := box.completer():
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
    return box
