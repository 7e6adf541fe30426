"""The questions about a file that can be read in more than one way."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QScrollArea, QVBoxLayout, QWidget

from depotplan.files.reading.choices import Question
from depotplan.gui.importing.problem_list import as_said_here
from depotplan.gui.plain import label


class QuestionPanel(QScrollArea):
    answered = Signal(object, object)
    """The Question, and the Option that was picked."""

    def __init__(self) -> None:
        super().__init__()
        self.boxes: list[QComboBox] = []
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hide()

    def set_questions(self, questions: Sequence[Question]) -> None:
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(label("Questions", role="heading"))
        self.boxes = [self._box(question) for question in questions]
        for question, box in zip(questions, self.boxes, strict=True):
            role = "warning" if question.answer is None else "muted"
            layout.addWidget(label(as_said_here(question.text), role=role, wrap=True))
            layout.addWidget(box)
        layout.addStretch()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
        self.setVisible(bool(questions))

    def _box(self, question: Question) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(question.text)
        box.setPlaceholderText("Choose…")
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for option in question.options:
            where = f" ({option.area})" if option.area and str(option.area) != option.label else ""
            box.addItem(option.label + where)
        values = [option.value for option in question.options]
        box.setCurrentIndex(values.index(question.answer) if question.answer in values else -1)
        box.activated.connect(partial(self._picked, question))
        return box

    def _picked(self, question: Question, at: int) -> None:
        self.answered.emit(question, question.options[at])
