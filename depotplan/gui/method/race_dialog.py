"""Compares the pricing rules on the open network or a generated one."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPushButton,
    QRadioButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from depotplan.drawing.charts.bars import Bar, Bars
from depotplan.gui.charts.bar_chart import BarChart
from depotplan.gui.jobs import Jobs
from depotplan.gui.method.recipe_form import RecipeForm
from depotplan.gui.plain import fit_to_screen, label, set_role
from depotplan.gui.tables.panel import TablePanel
from depotplan.model.messages import DepotplanError
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.wording import number
from depotplan.planning.method.choices import TIME_LIMIT
from depotplan.planning.method.generating import generate

if TYPE_CHECKING:
    from depotplan.planning.method.race import Race

_INVITATION = "Choose a network and press Compare."
_READING = (
    "Auto is what Solve uses. Phase-one and self-dual are methods, and the rest are pricing rules. Time is processor "
    "time for one whole solve. A degenerate pivot moves no flow, or in the self-dual method does not lower μ."
)


class RaceDialog(QDialog):
    """It keeps the open network as it was when the dialog opened."""

    def __init__(self, jobs: Jobs, network: Network | None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare the pricing rules")
        self._jobs = jobs
        self._network = network
        self.outcome: Race | None = None
        self.use_open = QRadioButton("The &open network")
        self.use_generated = QRadioButton("A &generated network")
        self.use_open.setEnabled(network is not None)
        (self.use_open if network else self.use_generated).setChecked(True)
        self.form = RecipeForm()
        self.time_limit = QSpinBox(minimum=1, maximum=3600, value=int(TIME_LIMIT), suffix=" s")
        self.run_button = QPushButton(default=True)
        self.run_button.setProperty("role", "primary")
        self.summary = label(_INVITATION, wrap=True, selectable=True)
        self.table = TablePanel("Pricing rules")
        self.time_chart = BarChart()
        self.pivot_chart = BarChart()
        self._lay_out()
        self.use_open.toggled.connect(self._network_changed)
        self.form.changed.connect(self._network_changed)
        self.run_button.clicked.connect(self._run_or_stop)
        fit_to_screen(self, 1300, 660)
        self._network_changed()

    def _lay_out(self) -> None:
        choices = QVBoxLayout()
        results = QVBoxLayout()
        charts = QVBoxLayout()
        limit = QHBoxLayout()
        layout = QHBoxLayout(self)
        limit.addWidget(caption := label("&Time limit for each rule"), 1)
        limit.addWidget(self.time_limit)
        caption.setBuddy(self.time_limit)
        for widget in (self.use_open, self.use_generated, self.form):
            choices.addWidget(widget)
        choices.addLayout(limit)
        choices.addWidget(self.run_button)
        self.table.filter.hide()
        self.table.count.hide()
        self.table.tools.insertWidget(0, self.summary, 20)
        results.addWidget(self.table, 1)
        results.addWidget(label(_READING, role="muted", wrap=True))
        charts.addWidget(self.time_chart)
        charts.addWidget(self.pivot_chart)
        layout.addLayout(choices)
        layout.addSpacing(10)
        layout.addLayout(results, 3)
        layout.addLayout(charts, 2)

    def _network_changed(self) -> None:
        """Figures for another network must not stay beside this one's description."""
        self._jobs.cancel(self)
        self.form.setEnabled(self.use_generated.isChecked())
        self._show(None, _INVITATION)

    def _run_or_stop(self) -> None:
        if self._jobs.running(self):
            self._jobs.cancel(self)
            return
        network = self._network if self.use_open.isChecked() else None
        recipe = self.form.recipe
        time_limit = self.time_limit.value()

        def work(progress: Progress) -> "Race":
            from depotplan.planning.method.race import race
            from depotplan.planning.method.whole_network import whole_network

            chosen = network or (recipe and generate(recipe))
            assert chosen, "the button is disabled while there is no network"
            return race(whole_network(chosen), time_limit=time_limit, progress=progress)

        self._jobs.start(
            self,
            work,
            self._finished,
            title="Comparing the pricing rules",
            on_error=self._failed,
            on_cancel=self._stopped,
            on_progress=self._report,
            owner=self,
        )
        self._show(None, "Starting…")

    def _report(self, text: str, fraction: float | None) -> None:
        self.summary.setText(f"{text}…")

    def _finished(self, outcome: "Race") -> None:
        self._show(outcome, outcome.summary)

    def _failed(self, error: DepotplanError) -> None:
        self._show(None, str(error), "bad")

    def _stopped(self) -> None:
        self._show(None, "Stopped.")

    def _show(self, outcome: "Race | None", text: str, role: str = "") -> None:
        self.outcome = outcome
        self.summary.setText(text)
        set_role(self.summary, role)
        self.table.set_table(outcome.table() if outcome else None)
        self.run_button.setText("&Stop" if self._jobs.running(self) else "&Compare")
        self.run_button.setEnabled(self.use_open.isChecked() or self.form.recipe is not None)
        self.time_chart.set_bars(_time_bars(outcome) if outcome else None)
        self.pivot_chart.set_bars(_pivot_bars(outcome) if outcome else None)

    def done(self, result: int) -> None:
        self._jobs.cancel(self)
        super().done(result)


def _time_bars(outcome: "Race") -> Bars:
    bars = _ranked(outcome, {each.name: (1000 * each.seconds,) for each in outcome.timings if each.finished})
    return Bars(bars, describe=lambda value: f"{number(value)} ms", title="Processor time")


def _pivot_bars(outcome: "Race") -> Bars:
    finished = [each for each in outcome.timings if each.finished]
    parts = {each.name: (each.pivots - each.degenerate_pivots, each.degenerate_pivots) for each in finished}
    return Bars(_ranked(outcome, parts), ("Made progress", "Degenerate"), title="Pivots")


def _ranked(outcome: "Race", parts: Mapping[str, tuple[float, ...]]) -> tuple[Bar, ...]:
    names = sorted(parts, key=lambda name: sum(parts[name]))
    stopped = [Bar(each.name, note="out of time", flagged=True) for each in outcome.timings if not each.finished]
    return (*(Bar(name, parts[name], best=name == names[0]) for name in names), *stopped)
