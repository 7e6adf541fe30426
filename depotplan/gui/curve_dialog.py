"""Shows the saving from easing one limit as a curve, and makes any point of it into a scenario."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from depotplan.drawing.charts.curve import Axis
from depotplan.gui.charts.curve_chart import CurveChart
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import fit_to_screen, label
from depotplan.model.messages import DepotplanError

if TYPE_CHECKING:
    from depotplan.planning.explain import Explainer
    from depotplan.planning.saving_curve import SavingCurve
    from depotplan.planning.sensitivity import Limit

_HINT = "Click the curve, or use the arrow keys."


class CurveDialog(QDialog):
    scenario_chosen = Signal(object)

    def __init__(self, parent: QWidget, jobs: Jobs, explainer: "Explainer", limit: "Limit") -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("How much could be saved?")
        fit_to_screen(self, 720, 500)
        self._jobs = jobs
        self._explainer = explainer
        self._limit = limit
        self.chart: CurveChart | None = None
        self.sentence = label("Solving the plan again with the limit eased, step by step…", wrap=True, selectable=True)
        self.reading = label(wrap=True, selectable=True)
        self.try_button = QPushButton("&Try it")
        self.try_button.setToolTip("Makes a scenario of the marked point")
        self.try_button.setEnabled(False)
        self.close_button = QPushButton("Cancel", autoDefault=False)
        self.close_button.clicked.connect(self.reject)
        self._bar = QProgressBar(textVisible=False)
        self._hint = label(role="muted")
        self._middle = QVBoxLayout()
        self._lay_out()
        work = partial(explainer.curve, limit)
        jobs.start(self, work, self._show_curve, on_error=self._refuse, on_progress=self._show_progress, owner=self)

    def done(self, result: int) -> None:
        self._jobs.cancel(self)
        super().done(result)

    def _lay_out(self) -> None:
        self._middle.addWidget(self._bar)
        buttons = QHBoxLayout()
        buttons.addWidget(self._hint, 1)
        buttons.addWidget(self.try_button)
        buttons.addWidget(self.close_button)
        layout = QVBoxLayout(self)
        layout.addWidget(label(self._explainer.limit_title(self._limit), role="heading", wrap=True))
        layout.addWidget(self.sentence)
        layout.addLayout(self._middle, 1)
        layout.addWidget(self.reading)
        layout.addLayout(buttons)

    def _show_progress(self, _: str, fraction: float | None) -> None:
        if fraction is not None:
            self._bar.setValue(round(100 * fraction))

    def _finish(self, sentence: str) -> None:
        self.sentence.setText(sentence)
        self._bar.hide()
        self.close_button.setText("Close")

    def _refuse(self, error: DepotplanError) -> None:
        self._finish(str(error))

    def _show_curve(self, curve: "SavingCurve | None") -> None:
        self._finish(self._explainer.curve_text(self._limit, curve))
        if curve is None:
            return
        settings = self._explainer.settings
        title = self._explainer.easing_title(self._limit)
        amounts = Axis(title, [point.amount for point in curve.points], settings.quantity)
        savings = Axis("Saving", [point.saving for point in curve.points], settings.money)
        chart = self.chart = CurveChart(amounts, savings)

        def read_out() -> None:
            self.reading.setText(self._explainer.point_text(self._limit, curve, chart.selected))
            chart.setAccessibleDescription(self.reading.text())

        def choose() -> None:
            self.accept()
            self.scenario_chosen.emit(curve.points[chart.selected].scenario)

        chart.selection_changed.connect(read_out)
        self.try_button.clicked.connect(choose)
        self.try_button.setEnabled(True)
        self._hint.setText(_HINT)
        self._middle.addWidget(chart, 1)
        chart.setFocus()
        read_out()
