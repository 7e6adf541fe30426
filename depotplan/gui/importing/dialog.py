"""The Import view. It reads in the background, and again after every answer, mark or correction."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from typing import Self

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QHBoxLayout, QMenu, QPushButton, QSplitter, QToolButton, QVBoxLayout, QWidget

from depotplan.files.reading import fixes
from depotplan.files.reading.choices import IGNORE, Choices, Option, Question
from depotplan.files.reading.company.headings import LIST_ROLES
from depotplan.files.reading.finding.marked_ranges import FROM, LANE_ROLES, PLACE_ROLES, TO
from depotplan.files.reading.formats.cells import Area, Workbook, number_text
from depotplan.files.reading.workbook import Reading
from depotplan.gui.icons import icon
from depotplan.gui.importing.area_list import AreaList, Line
from depotplan.gui.importing.attempt import Attempt, Instructions, attempt, attempt_with_fixes
from depotplan.gui.importing.colours import swatch
from depotplan.gui.importing.problem_list import ProblemList
from depotplan.gui.importing.questions import QuestionPanel
from depotplan.gui.importing.sheet_view import SheetView
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import fit_to_screen, label, set_role, show_error
from depotplan.gui.state.typed_edits import typed_figure
from depotplan.model.messages import Cell, DepotplanError, Fix, InputError, Level
from depotplan.model.network import Network, Source
from depotplan.model.progress import Progress
from depotplan.model.wording import counted, listed
from depotplan.results.sums import Sums

_HINT = "Type over a wrong cell. Select and mark what was missed."
_JOB = "read"
_OPPOSITES = {"supply": "demand", "capacity": "demand", "demand": "supply"}


class ImportDialog(QDialog):
    """Once accepted, `network` is what was read, and its source holds the choices and corrections that read it."""

    def __init__(self, source: Source, parent: QWidget | None = None, *, text: str | None = None) -> None:
        super().__init__(parent)
        self.network: Network | None = None
        self._path = source.path
        self._text = text
        self._last: Attempt | None = None
        self._book: Workbook | None = None
        self._waiting: list[Callable[[], None]] = []
        self._done: list[Instructions] = []
        self._undone: list[Instructions] = []
        self._jobs = Jobs(self)
        try:
            choices = Choices.of(source.choices)
        except InputError:
            choices = Choices()
        self._instructions = Instructions(choices, source.corrections)
        self.setWindowTitle(f"Import {source.name}")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        fit_to_screen(self, 1160, 660)
        self._make_views()
        self._make_menus()
        self._make_buttons()
        self._lay_out()
        self._read()

    @classmethod
    def from_text(cls, text: str, parent: QWidget | None = None) -> Self:
        """For a table from the clipboard."""
        return cls(Source(), parent, text=text)

    @property
    def is_reading(self) -> bool:
        return self._jobs.running(_JOB)

    def show_cell(self, cell: Cell) -> None:
        self._once_read(partial(self.sheets.show_area, Area.of_cell(cell)))

    def fix(self, chosen: Sequence[Fix]) -> None:
        self._once_read(partial(self._fix, chosen))

    def accept(self) -> None:
        if self._last and self._last.reading.network and not self.is_reading:
            self.network = self._last.reading.network
            super().accept()

    def done(self, result: int) -> None:
        self._jobs.shutdown(0)
        self._book = None
        self._last = None
        super().done(result)

    def _make_views(self) -> None:
        self.summary = label(role="heading", wrap=True)
        self.sheets = SheetView()
        self.sheets.selection_changed.connect(self._enable)
        self.sheets.model.typed.connect(self._type)
        self.sheets.table.clear_pressed.connect(partial(self._type_over_selection, ""))
        self.sheets.table.customContextMenuRequested.connect(self._offer_roles)
        self.questions = QuestionPanel()
        self.questions.answered.connect(self._answer)
        self.problems = ProblemList()
        self.problems.fixes_chosen.connect(self.fix)
        self.problems.typing_wanted.connect(self.sheets.type_over)
        self.messages = self.problems.list
        self.ranges = AreaList("What was read")
        self.ranges.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        for each in (self.ranges, self.messages):
            each.area_chosen.connect(self._show_area)

    def _make_menus(self) -> None:
        self.roles = QMenu(self)
        for group in (LANE_ROLES, PLACE_ROLES, (FROM, TO), LIST_ROLES, (IGNORE,)):
            for role in group:
                self.roles.addAction(swatch(role), role.capitalize(), partial(self._mark, role))
            self.roles.addSeparator()
        self.unmark = self.roles.addAction("Remove my mark", partial(self._mark, ""))
        self.remedies = QMenu(self)
        self._for_selection = [
            self.remedies.addAction("Leave the selected &rows out", partial(self._leave_out, across=False)),
            self.remedies.addAction("Leave the selected &columns out", partial(self._leave_out, across=True)),
            self.remedies.addAction(
                "&No lane in the selected cells", partial(self._type_over_selection, fixes.NO_LANE)
            ),
        ]
        self.remedies.addSeparator()
        self._swap_places = self.remedies.addAction("Swap &depots and towns", self._swap_depots_and_towns)
        self._swap_coordinates = self.remedies.addAction(
            "Swap &latitude and longitude", lambda: self.fix([fixes.swap_all_coordinates()])
        )
        self.undo = QAction(icon("undo"), "Undo", self)
        self.undo.setShortcuts(QKeySequence.StandardKey.Undo)
        self.undo.triggered.connect(lambda: self._step(self._done, self._undone))
        self.redo = QAction(icon("redo"), "Redo", self)
        self.redo.setShortcuts(QKeySequence.StandardKey.Redo)
        self.redo.triggered.connect(lambda: self._step(self._undone, self._done))
        self.addActions([self.undo, self.redo])

    def _make_buttons(self) -> None:
        self.mark_button = QPushButton("&Mark selection as", autoDefault=False)
        self.mark_button.setMenu(self.roles)
        self.correct_button = QPushButton("&Correct", autoDefault=False)
        self.correct_button.setMenu(self.remedies)
        self.reset_button = QPushButton("&Forget my choices", autoDefault=False)
        self.reset_button.setToolTip("Take back every answer, mark and correction")
        self.reset_button.clicked.connect(self._forget)
        self.reload_button = QPushButton("&Reload file", autoDefault=False)
        self.reload_button.clicked.connect(self._reload)
        self.reload_button.setHidden(self._path is None)
        self.cancel_button = QPushButton("Cancel", autoDefault=False)
        self.cancel_button.clicked.connect(self.reject)
        self.use_button = QPushButton("&Use this data")
        self.use_button.setProperty("role", "primary")
        self.use_button.clicked.connect(self.accept)
        self.use_button.setDefault(True)

    def _lay_out(self) -> None:
        tools = QHBoxLayout()
        tools.addWidget(self.mark_button)
        tools.addWidget(self.correct_button)
        for action in (self.undo, self.redo):
            button = QToolButton(autoRaise=True)
            button.setDefaultAction(action)
            tools.addWidget(button)
        tools.addWidget(label(_HINT, role="muted", wrap=True), 1)
        cells = QVBoxLayout(left := QWidget())
        cells.setContentsMargins(0, 0, 8, 0)
        cells.addLayout(tools)
        cells.addWidget(self.sheets, 1)
        side = QVBoxLayout(right := QWidget())
        side.setContentsMargins(8, 0, 0, 0)
        side.addWidget(self.questions, 20)
        side.addWidget(label("Messages", role="heading"))
        side.addWidget(self.problems, 20)
        side.addWidget(label("What was read", role="heading"))
        side.addWidget(self.ranges, 10)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        splitter.addWidget(left)
        splitter.addWidget(right)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([770, 390])
        buttons = QHBoxLayout()
        buttons.addWidget(self.reload_button)
        buttons.addWidget(self.reset_button)
        buttons.addStretch()
        buttons.addWidget(self.cancel_button)
        buttons.addWidget(self.use_button)
        layout = QVBoxLayout(self)
        layout.addWidget(self.summary)
        layout.addWidget(splitter, 1)
        layout.addLayout(buttons)

    def _once_read(self, call: Callable[[], None]) -> None:
        if self.is_reading:
            self._waiting.append(call)
        else:
            call()

    def _read(self) -> None:
        work = partial(attempt, self._path, self._text, self._book, self._instructions)
        self._start(work, self._show, self._show_failure)

    def _start(
        self,
        work: Callable[[Progress], Attempt],
        then: Callable[[Attempt], None],
        refuse: Callable[[DepotplanError], None],
    ) -> None:
        self._jobs.start(
            _JOB, work, then, on_error=refuse, on_cancel=self._show_crash, on_progress=self._say, owner=self
        )
        self._say("Reading", None)
        self._enable()

    def _say(self, text: str, fraction: float | None) -> None:
        self.summary.setText(f"{text}…" if fraction is None else f"{text}… {fraction:.0%}")
        set_role(self.summary, "muted")

    def _show_failure(self, error: DepotplanError) -> None:
        self._show(Attempt(self._instructions, Reading(None, error.messages)))

    def _show_crash(self) -> None:
        reading = Reading(None, InputError("The file could not be read.").messages)
        self._show(Attempt(self._instructions, reading, self._book, self._book))

    def _show(self, last: Attempt) -> None:
        reading = last.reading
        is_new = last.book is not self._book
        self._last = last
        self._book = last.book
        self.sheets.set_sheets(last.corrected.sheets if last.corrected else [], last.book.sheets if last.book else [])
        self.sheets.set_findings(reading.found, reading.remarks)
        self.questions.set_questions(reading.questions)
        self.ranges.set_lines(_what_was_read(last))
        if is_new and reading.found:
            self.sheets.show_area(reading.found[0][1], select=False)
        self.problems.set_messages(reading.remarks)
        self.summary.setText(_summary(reading))
        set_role(self.summary, "good" if reading.network else "bad")
        self._enable()
        while self._waiting and not self.is_reading:
            self._waiting.pop(0)()

    def _show_area(self, area: Area) -> None:
        # A reading that ends while the planner is typing must not take the cell away.
        if self.sheets.table.state() is not self.sheets.table.State.EditingState:
            self.sheets.show_area(area)

    def _enable(self) -> None:
        area = self.sheets.selected_area()
        choices = self._instructions.choices
        roles = {role for role, _ in self._last.reading.found} if self._last else set()
        self.mark_button.setEnabled(area is not None)
        self.unmark.setEnabled(area is not None and any(area.overlaps(each) for each in choices.marked_areas))
        for action in self._for_selection:
            action.setEnabled(area is not None)
        self._swap_places.setEnabled(bool(roles & _OPPOSITES.keys()))
        self._swap_coordinates.setEnabled({"latitude", "longitude"} <= roles)
        self.undo.setEnabled(bool(self._done))
        self.redo.setEnabled(bool(self._undone))
        self.reset_button.setEnabled(bool(choices.as_data() or self._instructions.corrections))
        self.use_button.setEnabled(bool(self._last and self._last.reading.network) and not self.is_reading)

    def _offer_roles(self, at: QPoint) -> None:
        if self.sheets.selected_area():
            self.roles.popup(self.sheets.table.viewport().mapToGlobal(at))

    def _instruct(self, instructions: Instructions) -> None:
        """One step to undo."""
        if instructions != self._instructions:
            self._done.append(self._instructions)
            self._undone = []
            self._instructions = instructions

    def _choose(self, change: Callable[[Choices], Choices]) -> None:
        def make() -> None:
            self._instruct(replace(self._instructions, choices=change(self._instructions.choices)))
            self._read()

        self._once_read(make)

    def _step(self, source: list[Instructions], other: list[Instructions]) -> None:
        if source:
            other.append(self._instructions)
            self._instructions = source.pop()
            self._read()

    def _mark(self, role: str) -> None:
        if area := self.sheets.selected_area():
            self.sheets.table.clearSelection()
            self._choose(lambda choices: choices.with_mark(role, area))

    def _answer(self, question: Question, option: Option) -> None:
        if option.area or question.key == "sheet":
            self.sheets.show_area(option.area or Area(option.value, 0, 0, 0, 0), select=False)
        self._choose(lambda choices: choices.with_answer(question, option))

    def _swap_depots_and_towns(self) -> None:
        found = self._last.reading.found if self._last else ()
        marks = [(_OPPOSITES[role], area) for role, area in found if role in _OPPOSITES]
        self._choose(lambda choices: reduce(lambda marked, mark: marked.with_mark(*mark), marks, choices))

    def _type(self, cell: Cell, text: str) -> None:
        """A figure means what it means on this computer, whatever decimal mark the file has."""
        with suppress(InputError):
            if "," in text and (figure := typed_figure(text)) is not None:
                text = number_text(figure)
        self.fix([Fix("", "type", (cell,), (text,))])

    def _type_over_selection(self, text: str) -> None:
        if cells := self._selected_cells():
            self.fix([Fix("", "type", tuple(cells), (text,))])

    def _leave_out(self, *, across: bool) -> None:
        first_of_line = {cell.column if across else cell.row: cell for cell in reversed(self._selected_cells())}
        if first_of_line:
            self.fix([fixes.leave_out(cell, across=across) for cell in reversed(first_of_line.values())])

    def _selected_cells(self) -> list[Cell]:
        cells = self.sheets.selected_cells(fixes.MOST_CELLS_FIXED + 1)
        if len(cells) <= fixes.MOST_CELLS_FIXED:
            return cells
        reason = f"At most {fixes.MOST_CELLS_FIXED:,} cells can be changed at once. Mark them as Ignore instead."
        show_error(self, "Nothing was changed.", InputError(reason))
        return []

    def _fix(self, chosen: Sequence[Fix]) -> None:
        last = self._last
        if not (last and last.corrected):
            return

        def take(fixed: Attempt) -> None:
            self._instruct(fixed.instructions)
            self._show(fixed)

        def refuse(error: DepotplanError) -> None:
            self._show(last)
            show_error(self, "Nothing was changed.", error)

        self._start(partial(attempt_with_fixes, self._path, last, chosen), take, refuse)

    def _forget(self) -> None:
        self._instruct(Instructions(Choices(encoding=self._instructions.choices.encoding)))
        self._read()

    def _reload(self) -> None:
        self._book = None
        self._waiting = []
        self._read()


def _what_was_read(last: Attempt) -> list[Line]:
    marks = last.instructions.choices.marked_areas
    lines = []
    for role, area in sorted(last.reading.found, key=lambda each: "not used" in each[0]):
        is_marked = any(mark.overlaps(area) and Area.around([mark, area]) == mark for mark in marks)
        if role != "names":
            whose = " (your mark)" if is_marked and "not used" not in role else ""
            lines.append(Line(f"{role[:1].upper()}{role[1:]}: {area}{whose}", area, swatch(role)))
    for correction in last.instructions.corrections:
        first = Area.of_cell(correction.changes[0].cell) if correction.changes else None
        lines.append(Line(correction.title, first, icon("edit")))
    return lines


def _summary(reading: Reading) -> str:
    if network := reading.network:
        return f"{Sums.of(network)} Check those sums, and that the coloured ranges are the right ones."
    questions = sum(question.answer is None for question in reading.questions)
    errors = sum(message.level is Level.ERROR for message in reading.remarks)
    tasks = [f"answer {counted(questions, 'question')}"] if questions else []
    tasks += [f"put right {counted(errors, 'error')}"] if errors else []
    advice = " What you correct here is kept in the project, and your file is never changed." if errors else ""
    return f"Before this data can be used, {listed(tasks)}.{advice}"
