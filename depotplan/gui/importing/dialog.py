"""The Import view. It reads in the background, and again after every answer or mark."""

from dataclasses import replace
from functools import partial
from typing import Self

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QMenu, QPushButton, QSplitter, QVBoxLayout, QWidget

from depotplan.drawing.theme import theme_of
from depotplan.files.reading import DIMACS_SUFFIXES, read_network
from depotplan.files.reading.choices import Choices, Option, Question
from depotplan.files.reading.finding.marked_ranges import FROM, IGNORE, LANE_ROLES, PLACE_ROLES, TO
from depotplan.files.reading.formats import open_text, open_workbook
from depotplan.files.reading.formats.cells import Area, Workbook
from depotplan.files.reading.workbook import Reading, read_workbook
from depotplan.gui.importing.area_list import AreaList, Line
from depotplan.gui.importing.colours import swatch
from depotplan.gui.importing.questions import QuestionPanel
from depotplan.gui.importing.sheet_view import SheetView
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import fit_to_screen, label, set_role
from depotplan.model.messages import Cell, DepotplanError, InputError, Level
from depotplan.model.network import Network, Source
from depotplan.model.progress import Progress
from depotplan.model.wording import counted, listed
from depotplan.results.sums import Sums

_HINT = "If something was missed or misread, select its figures, without their names, and say what they are."


class ImportDialog(QDialog):
    """Once accepted, `network` is what was read, and its source holds the choices that read it."""

    def __init__(self, source: Source, parent: QWidget | None = None, *, text: str | None = None) -> None:
        super().__init__(parent)
        self.network: Network | None = None
        self._path, self._text = source.path, text
        self._book: Workbook | None = None
        self._reading: Reading | None = None
        self._wanted_cell: Cell | None = None
        self._jobs = Jobs(self)
        try:
            self._choices = Choices.of(source.choices)
        except InputError:
            self._choices = Choices()
        self.setWindowTitle(f"Import {source.name}")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        fit_to_screen(self, 1160, 660)
        self._make_widgets()
        self._lay_out()
        self._read()

    @classmethod
    def from_text(cls, text: str, parent: QWidget | None = None) -> Self:
        """For a table from the clipboard."""
        return cls(Source(), parent, text=text)

    @property
    def is_reading(self) -> bool:
        return self._jobs.running("read")

    def show_cell(self, cell: Cell) -> None:
        """Now, or as soon as the file has been read."""
        self._wanted_cell = cell if self.is_reading else None
        self.sheets.show_area(Area.of_cell(cell))

    def accept(self) -> None:
        if self._reading and self._reading.network and not self.is_reading:
            self.network = self._reading.network
            super().accept()

    def done(self, result: int) -> None:
        self._jobs.shutdown(0)
        self._book = None
        super().done(result)

    def _make_widgets(self) -> None:
        self.summary = label(role="heading", wrap=True)
        self.sheets = SheetView()
        self.sheets.selection_changed.connect(self._enable)
        self.sheets.table.customContextMenuRequested.connect(self._offer_roles)
        self.questions = QuestionPanel()
        self.questions.answered.connect(self._answer)
        self.ranges, self.messages = AreaList("What was read"), AreaList("Messages")
        for each in (self.ranges, self.messages):
            each.area_chosen.connect(self.sheets.show_area)
        self.roles = QMenu(self)
        for group in (LANE_ROLES, PLACE_ROLES, (FROM, TO), (IGNORE,)):
            for role in group:
                self.roles.addAction(swatch(role), role.capitalize(), partial(self._mark, role))
            self.roles.addSeparator()
        self.unmark = self.roles.addAction("Remove my mark", partial(self._mark, ""))
        self.mark_button, self.reset_button = QPushButton("&Mark selection as"), QPushButton("&Forget my choices")
        self.mark_button.setMenu(self.roles)
        self.reset_button.clicked.connect(self._forget)
        self.reload_button, self.cancel_button = QPushButton("&Reload file"), QPushButton("Cancel")
        self.reload_button.clicked.connect(self._reload)
        self.reload_button.setHidden(self._path is None)
        self.cancel_button.clicked.connect(self.reject)
        self.use_button = QPushButton("&Use this data")
        self.use_button.setProperty("role", "primary")
        self.use_button.clicked.connect(self.accept)
        for button in (self.mark_button, self.reset_button, self.reload_button, self.cancel_button):
            button.setAutoDefault(False)
        self.use_button.setDefault(True)

    def _lay_out(self) -> None:
        tools = QHBoxLayout()
        tools.addWidget(self.mark_button)
        tools.addWidget(label(_HINT, role="muted", wrap=True), 1)
        left, right, splitter = QWidget(), QWidget(), QSplitter()
        cells, side = QVBoxLayout(left), QVBoxLayout(right)
        cells.setContentsMargins(0, 0, 8, 0)
        cells.addLayout(tools)
        cells.addWidget(self.sheets, 1)
        side.setContentsMargins(8, 0, 0, 0)
        side.addWidget(self.questions, 3)
        for each in (self.ranges, self.messages):
            side.addWidget(label(each.accessibleName(), role="heading"))
            side.addWidget(each, 3)
        splitter.addWidget(left)
        splitter.addWidget(right)
        splitter.setChildrenCollapsible(False)
        splitter.setHandleWidth(1)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([790, 370])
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

    def _read(self) -> None:
        work = partial(_read, self._book, Source(self._path, self._choices.as_data()), self._text)
        self._jobs.start(
            "read",
            work,
            self._show,
            on_error=self._show_failure,
            on_cancel=self._show_crash,
            on_progress=self._say,
            owner=self,
        )
        self._say("Reading", None)
        self._enable()

    def _say(self, text: str, fraction: float | None) -> None:
        self.summary.setText(f"{text}…" if fraction is None else f"{text}… {fraction:.0%}")
        set_role(self.summary, "muted")

    def _show_failure(self, error: DepotplanError) -> None:
        self._show((None, Reading(None, error.messages)))

    def _show_crash(self) -> None:
        self._show((self._book, Reading(None, InputError("The file could not be read.").messages)))

    def _show(self, result: tuple[Workbook | None, Reading]) -> None:
        book, reading = result
        is_new = book is not self._book
        self._book, self._reading = book, reading
        if is_new:
            self.sheets.set_sheets(book.sheets if book else [])
        self.sheets.set_findings(reading.found, reading.remarks)
        self.questions.set_questions(reading.questions)
        marked = self._choices.marked_areas
        self.ranges.set_lines(
            [
                Line(
                    f"{role[:1].upper()}{role[1:]}: {area}{' (your mark)' if area in marked else ''}",
                    area,
                    swatch(role),
                )
                for role, area in reading.found
                if role != "names"
            ]
        )
        theme = theme_of(self.palette())
        lines = [
            Line(
                f"{each.level.capitalize()}: {each.text}",
                Area.of_cell(each.cell) if each.cell else None,
                None,
                theme.of_level(each.level),
            )
            for each in reading.remarks
        ]
        self.messages.set_lines(lines or [Line("None", None, None, theme.muted)])
        self.summary.setText(_summary(reading, is_file=self._path is not None))
        set_role(self.summary, "good" if reading.network else "bad")
        self._enable()
        if self._wanted_cell:
            self.show_cell(self._wanted_cell)
        elif is_new:
            errors = [each.cell for each in reading.messages if each.cell and each.level is Level.ERROR]
            for area in ([Area.of_cell(cell) for cell in errors] + [area for _, area in reading.found])[:1]:
                self.sheets.show_area(area, select=False)

    def _enable(self) -> None:
        area = self.sheets.selected_area()
        self.mark_button.setEnabled(area is not None)
        self.unmark.setEnabled(area is not None and any(area.overlaps(each) for each in self._choices.marked_areas))
        self.reset_button.setEnabled(bool(self._choices.as_data()))
        self.use_button.setEnabled(bool(self._reading and self._reading.network) and not self.is_reading)

    def _offer_roles(self, at: QPoint) -> None:
        if self.sheets.selected_area():
            self.roles.popup(self.sheets.table.viewport().mapToGlobal(at))

    def _mark(self, role: str) -> None:
        if area := self.sheets.selected_area():
            self._choices = self._choices.with_mark(role, area)
            self.sheets.table.clearSelection()
            self._read()

    def _answer(self, question: Question, option: Option) -> None:
        self._choices = self._choices.with_answer(question, option)
        if option.area or question.key == "sheet":
            self.sheets.show_area(option.area or Area(option.value, 0, 0, 0, 0), select=False)
        self._read()

    def _forget(self) -> None:
        self._choices = replace(Choices(), encoding=self._choices.encoding)
        self._read()

    def _reload(self) -> None:
        self._book = None
        self._read()


def _read(
    book: Workbook | None, source: Source, text: str | None, progress: Progress
) -> tuple[Workbook | None, Reading]:
    choices = Choices.of(source.choices)
    if source.path and source.path.suffix.lower() in DIMACS_SUFFIXES:
        network = read_network(source.path, None, progress)
        return None, Reading(network, network.messages)
    if book is None and source.path:
        book = open_workbook(source.path, choices.encoding, progress)
    elif book is None:
        if text is None:
            raise InputError("A pasted table is not kept. Copy it again, and paste it.")
        book = open_text(text, progress)
    return book, read_workbook(book, source.path and source.path.absolute(), choices, progress)


def _summary(reading: Reading, *, is_file: bool) -> str:
    if network := reading.network:
        return f"{Sums.of(network)} Check those sums, and that the coloured ranges are the right ones."
    questions = sum(question.answer is None for question in reading.questions)
    errors = sum(message.level is Level.ERROR for message in reading.remarks)
    tasks = [f"answer {counted(questions, 'question')}"] if questions else []
    tasks += [f"put right {counted(errors, 'error')}"] if errors else []
    remedy = "save it, and click Reload file" if is_file else "then copy and paste the table again"
    advice = f" Cells cannot be changed here: change them in your spreadsheet, {remedy}." if errors else ""
    return f"Before this data can be used, {listed(tasks)}.{advice}"
