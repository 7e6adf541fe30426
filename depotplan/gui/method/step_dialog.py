"""Steps through the engine's pivots on a small network."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from depotplan.gui.jobs import Jobs
from depotplan.gui.method.arc_table import ArcTable
from depotplan.gui.method.strokes import Legend
from depotplan.gui.method.tree_view import TreeView
from depotplan.gui.plain import fit_to_screen, label, tooltip
from depotplan.model.messages import DepotplanError
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.planning.method.choices import AUTO, METHOD_NOTES, RULE_NOTES, SELF_DUAL, can_be_stepped
from depotplan.planning.method.examples import EXAMPLES

if TYPE_CHECKING:
    from depotplan.planning.method.lesson import Lesson

_PLAY_MS = 1200
_READING = "Nodes show their potential, and arcs their flow, with (+) or (−) where it is to change."
_ABOUT_M = (
    "M is a cost larger than any real one, so “−2M + 10” is far below zero: compare the Ms first, and the rest only "
    "on a tie."
)
_ABOUT_VIOLATORS = (
    "A violator is an arc on which changing the flow would lower the cost, and the worst violator is the one that "
    "saves the most per unit."
)


class StepDialog(QDialog):
    """It keeps the open network as it was when the dialog opened."""

    def __init__(self, jobs: Jobs, network: Network | None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Step through a solve")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._jobs = jobs
        is_too_large = network is not None and not can_be_stepped(network)
        own = "The open network (too large)" if is_too_large else "The open network"
        self._networks = {**({own: lambda: network} if network else {}), **EXAMPLES}
        self.lesson: Lesson | None = None
        self.network_box = _choice(dict.fromkeys(self._networks, ""))
        self.network_box.setCurrentIndex(1 if is_too_large else 0)
        self.method_box = _choice(METHOD_NOTES)
        self.rule_box = _choice(RULE_NOTES)
        self.method_box.setItemText(self.method_box.findData(AUTO), "auto (big M)")
        self.heading = label(role="heading")
        self.totals = label(role="heading")
        self.hint = label(role="muted")
        self.sentence = label(wrap=True, selectable=True)
        self._note = label(role="muted")
        self.glossary = label(role="muted", wrap=True)
        self.tree = TreeView()
        self.table = ArcTable()
        self._splitter = QSplitter(childrenCollapsible=False)
        self.fit_box = QCheckBox("Shrink to &fit")
        self.fit_box.toggled.connect(self.tree.show_whole)
        self.start_button = self._button("&Start", "Ctrl+Home", self._rewind)
        self.back_button = self._button("&Back", "Alt+Left", self._back)
        self.next_button = self._button("&Next", "Alt+Right", self._next)
        self.play_button = self._button("&Play", "", self._play_or_pause)
        self.end_button = self._button("Run to the &end", "Ctrl+End", self._run_to_end)
        self._player = QTimer(self, interval=_PLAY_MS)
        self._player.timeout.connect(self._forward)
        self._lay_out()
        for box in (self.network_box, self.method_box, self.rule_box):
            box.currentIndexChanged.connect(self._prepare)
        self.table.picked.connect(self._pick)
        fit_to_screen(self, 1320, 860)
        self.table.setFocus()
        self._prepare()

    def _button(self, text: str, keys: str, slot: Callable[[], None]) -> QPushButton:
        button = QPushButton(text, self, autoDefault=False)
        button.setToolTip(QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText))
        button.clicked.connect(slot)
        self.addAction(text.replace("&", ""), QKeySequence(keys)).triggered.connect(button.click)
        return button

    def _lay_out(self) -> None:
        choices = QHBoxLayout()
        headline = QHBoxLayout()
        buttons = QHBoxLayout()
        for text, box in (
            ("Net&work", self.network_box),
            ("&Method", self.method_box),
            ("Pricing &rule", self.rule_box),
        ):
            choices.addWidget(caption := label(text))
            caption.setBuddy(box)
            choices.addWidget(box)
            choices.addSpacing(8)
        choices.addWidget(self._note, 1)
        choices.addWidget(self.fit_box)
        self._note.setMinimumWidth(1)
        headline.addWidget(self.heading, 1)
        headline.addWidget(self.totals)
        banner = QFrame()
        banner.setProperty("role", "notice")
        words = QVBoxLayout(banner)
        words.addLayout(headline)
        words.addWidget(self.sentence)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.sentence.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._splitter.addWidget(self._drawing())
        self._splitter.addWidget(self.table)
        self._splitter.setStretchFactor(0, 1)
        buttons.addWidget(self.hint, 1)
        self.hint.setMinimumWidth(1)
        for button in (self.start_button, self.back_button, self.next_button, self.play_button, self.end_button):
            buttons.addWidget(button)
        self.next_button.setProperty("role", "primary")
        layout = QVBoxLayout(self)
        layout.addLayout(choices)
        layout.addWidget(banner)
        layout.addWidget(self._splitter, 1)
        layout.addWidget(self.glossary)
        layout.addLayout(buttons)

    def _drawing(self) -> QWidget:
        drawing = QWidget()
        layout = QVBoxLayout(drawing)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tree, 1)
        layout.addWidget(Legend())
        return drawing

    def _prepare(self) -> None:
        make_network = self._networks[self.network_box.currentData()]
        pricing = self.rule_box.currentData()
        method = self.method_box.currentData()

        def prepare(progress: Progress) -> "Lesson":
            from depotplan.planning.method.lesson import Lesson

            return Lesson(make_network(), pricing, method, progress)

        self.rule_box.setEnabled(method != SELF_DUAL)
        self._note.setText(METHOD_NOTES[method] if method == SELF_DUAL else RULE_NOTES[pricing])
        self._show_notice("Getting ready…", "The first time, compiling the method takes some seconds.")
        self._jobs.start(self, prepare, self._begin, on_error=self._refuse, owner=self)

    def _begin(self, lesson: "Lesson") -> None:
        from depotplan.engine.classic.run import Stage

        self.lesson = lesson
        stage = lesson.stepper.step.before.stage
        self.glossary.setText(f"{_ABOUT_VIOLATORS} {_ABOUT_M}" if stage is Stage.BIG_M else _ABOUT_VIOLATORS)
        self.glossary.setVisible(stage is not Stage.SELF_DUAL)
        self._show()
        width = min(self.table.natural_width, self._splitter.width() * 2 // 5)
        self._splitter.setSizes([self._splitter.width() - width, width])
        if self.focusWidget() is self.table:
            self.next_button.setFocus()

    def _refuse(self, error: DepotplanError) -> None:
        self._show_notice("This network cannot be stepped through", str(error))

    def _show_notice(self, heading: str, text: str) -> None:
        self.lesson = None
        self._show()
        self.heading.setText(heading)
        self.sentence.setText(text)

    def _show(self) -> None:
        scene, stepper = (self.lesson.scene(), self.lesson.stepper) if self.lesson else (None, None)
        can_go_on, can_go_back = (not stepper.at_end, not stepper.at_start) if stepper else (False, False)
        self.tree.show_scene(scene)
        self.table.show_scene(scene)
        if scene:
            self.heading.setText(scene.heading)
            self.sentence.setText(scene.sentence)
        self.totals.setText(scene.totals if scene else "")
        can_pick = can_go_on and self.rule_box.isEnabled()
        self.hint.setText(f"{_READING} Click an arc that violates to make it enter." if can_pick else _READING)
        if not can_go_on:
            self._player.stop()
        self.play_button.setText("&Pause" if self._player.isActive() else "&Play")
        for button in (self.start_button, self.back_button):
            button.setEnabled(can_go_back)
        for button in (self.next_button, self.play_button, self.end_button):
            button.setEnabled(can_go_on)

    def _forward(self) -> None:
        if self.lesson:
            self.lesson.stepper.forward()
            self._show()

    def _next(self) -> None:
        self._player.stop()
        self._forward()

    def _back(self) -> None:
        if self.lesson:
            self._player.stop()
            self.lesson.stepper.back()
            self._show()

    def _rewind(self) -> None:
        if self.lesson:
            self._player.stop()
            self.lesson.stepper.rewind()
            self._show()

    def _run_to_end(self) -> None:
        while self.lesson and not self.lesson.stepper.at_end:
            self.lesson.stepper.forward()
        self._show()

    def _play_or_pause(self) -> None:
        if self._player.isActive():
            self._player.stop()
            self._show()
        else:
            self._player.start()
            self._forward()

    def _pick(self, arc: int) -> None:
        if self.lesson and self.lesson.stepper.can_pick(arc):
            self._player.stop()
            self.lesson.stepper.pick(arc)
            self._show()
        elif self.rule_box.isEnabled():
            self.hint.setText("That arc does not violate: changing its flow would save nothing, so it cannot enter.")
        else:
            self.hint.setText("In the self-dual method μ settles every pivot, so there is nothing to pick.")

    def done(self, result: int) -> None:
        self._player.stop()
        self._jobs.cancel(self)
        super().done(result)


def _choice(notes: Mapping[str, str]) -> QComboBox:
    box = QComboBox()
    for position, (name, note) in enumerate(notes.items()):
        box.addItem(name, name)
        box.setItemData(position, tooltip(note), Qt.ItemDataRole.ToolTipRole)
    return box
