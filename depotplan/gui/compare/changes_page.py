"""What changes between any two plans, in a table and on the map."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from depotplan.drawing.comparison_summary import brief_changes, difference
from depotplan.drawing.theme import DepotColours
from depotplan.gui.jobs import Jobs
from depotplan.gui.map.view import MapView
from depotplan.gui.plain import label, set_role
from depotplan.gui.tables.panel import TablePanel
from depotplan.model.scenario import BASELINE
from depotplan.results.plan import Plan


class ChangesPage(QWidget):
    """Works the changes out only while it is in view."""

    def __init__(self, jobs: Jobs | None) -> None:
        super().__init__()
        self.colours = DepotColours()
        self._plans: Sequence[Plan] = ()
        self._wanted: tuple[str, str] | None = None
        self._followed = BASELINE
        self._is_current = False
        self.before = QComboBox()
        self.after = QComboBox()
        self.sentence = label(wrap=True, selectable=True)
        self.table = TablePanel("Towns that change")
        self.map = MapView(jobs)
        self.map.set_editable(False)
        self._lay_out()
        self.table.row_chosen.connect(self._row_chosen)
        self.map.place_selected.connect(self._place_chosen)

    def _lay_out(self) -> None:
        choices = QHBoxLayout()
        choices.setContentsMargins(10, 6, 10, 6)
        choices.setSpacing(8)
        for box, word, name in ((self.before, "From", "Scenario before"), (self.after, "to", "Scenario after")):
            box.setAccessibleName(name)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMinimumWidth(110)
            box.setMaximumWidth(300)
            box.activated.connect(self._picked)
            choices.addWidget(label(word))
            choices.addWidget(box)
        choices.addWidget(self.sentence, 1)
        halves = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=1)
        halves.addWidget(self.table)
        halves.addWidget(self.map)
        halves.setSizes([1000, 950])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(choices)
        layout.addWidget(halves, 1)

    def set_plans(self, plans: Sequence[Plan]) -> None:
        self._plans = plans
        for box in (self.before, self.after):
            box.clear()
            box.addItems([plan.scenario.name for plan in plans])
        self._follow_choice()

    def choose(self, before: str, after: str) -> None:
        """The choice holds for later plans too, as far as they have these names."""
        self._wanted = before, after
        self._follow_choice()

    def follow(self, name: str) -> None:
        """Turns to what a newly selected scenario changes, so as to agree with the totals above."""
        if name != self._followed:
            self._followed = name
            if name != BASELINE:
                self.choose(BASELINE, name)

    def showEvent(self, event: QShowEvent) -> None:
        self._bring_up_to_date()

    def _picked(self) -> None:
        self.choose(self.before.currentText(), self.after.currentText())

    def _follow_choice(self) -> None:
        names = [plan.scenario.name for plan in self._plans]
        (before, after) = self._wanted or ("", "")
        self.before.setCurrentIndex(names.index(before) if before in names else 0)
        self.after.setCurrentIndex(names.index(after) if after in names else min(1, len(names) - 1))
        self._is_current = False
        if self.isVisible():
            self._bring_up_to_date()

    def _bring_up_to_date(self) -> None:
        if self._is_current:
            return
        self._is_current = True
        if len(self._plans) < 2:
            self._show_nothing("There is only one plan so far. Make a scenario to see what it changes.")
            return
        before, after = (self._plans[box.currentIndex()] for box in (self.before, self.after))
        if before is after:
            self._show_nothing("Choose two different scenarios.")
            return
        sentence = difference(before, after)
        if not (before.costs and after.costs):
            self._show_nothing(sentence.text, sentence.tone)
            return
        self._say(sentence.text, sentence.tone)
        self.table.set_table(brief_changes(before, after), colours=self.colours, coloured=("Was from", "Now from"))
        self.map.set_colours(self.colours)
        self.map.show_changes(before, after)

    def _show_nothing(self, why: str, tone: str = "muted") -> None:
        self._say(why, tone)
        self.table.set_table(None)
        self.map.clear()

    def _say(self, text: str, tone: str) -> None:
        self.sentence.setText(text)
        set_role(self.sentence, tone)

    def _row_chosen(self, row: int) -> None:
        if (places := self.table.table.places) is not None:
            self.map.select_place(int(places[row]))

    def _place_chosen(self, place: int) -> None:
        rows = np.flatnonzero(self.table.table.places == place)
        self.table.select_row(int(rows[0]) if len(rows) else None)
