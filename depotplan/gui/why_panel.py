"""Explains whatever is selected. With nothing selected, it ranks the limits that cost the most."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from depotplan.gui.curve_dialog import CurveDialog
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import label
from depotplan.model.progress import Progress
from depotplan.planning.plan_facts import lane_facts, place_facts
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import uniqueness

if TYPE_CHECKING:
    from depotplan.planning.explain import Explainer, Explanation
    from depotplan.planning.sensitivity import Limit

_MOST_LANES = 200
_HINT = "Select a town, depot or lane to see why the plan treats it as it does."
_FACTS_ONLY = "Select a town, depot or lane to see what the plan does there."


@dataclass(frozen=True)
class _Page:
    """`lanes` are those that the planner can go on to ask about."""

    heading: str
    text: str
    explanations: "tuple[Explanation, ...]" = ()
    lanes: tuple[tuple[int, str], ...] = ()


class WhyPanel(QScrollArea):
    try_scenario = Signal(object)
    """A Scenario: the plan's own edits, and one more."""

    def __init__(self, jobs: Jobs, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._plan: Plan | None = None
        self._explainer: Callable[[], Explainer] | None = None
        self.setAccessibleName("Why?")
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(220)
        self.set_plan(None)

    def set_plan(self, plan: Plan | None) -> None:
        """Clears the selection, since another plan may number its places and lanes differently."""
        self._plan = plan
        for dialog in self.findChildren(CurveDialog):
            dialog.reject()
        self._explainer = cache(partial(_explainer, plan)) if plan and plan.costs else None
        self.clear_selection()

    def show_place(self, place: int) -> None:
        if plan := self._plan_with_facts_only:
            self._state(_Page(plan.network.place_names[place], place_facts(plan, place)))
        else:
            self._ask(partial(_place_page, place))

    def show_lane(self, lane: int) -> None:
        if plan := self._plan_with_facts_only:
            self._state(_Page(*lane_facts(plan, lane)))
        else:
            self._ask(partial(_lane_page, lane))

    def clear_selection(self) -> None:
        if plan := self._plan_with_facts_only:
            self._state(_Page("Why?", _FACTS_ONLY))
            self._jobs.start(self, partial(_overview_of_products, plan), self._show, owner=self)
        else:
            self._ask(_overview)

    def text(self) -> str:
        return "\n".join(each.text() for each in self.findChildren(QLabel))

    @property
    def _plan_with_facts_only(self) -> Plan | None:
        plan = self._plan
        return plan if plan and plan.costs and not plan.network.is_simple else None

    def _state(self, page: _Page) -> None:
        self._jobs.cancel(self)
        self._show(page)

    def _ask(self, page_of: Callable[["Explainer", Progress], _Page]) -> None:
        explainer = self._explainer
        plan = self._plan
        if explainer is None:
            self._state(
                _Page("Why?", plan.diagnosis.text if plan and plan.diagnosis else "Solve, to have the plan explained.")
            )
            return
        # The old words stay in view for the moment that this takes, but cannot be acted on.
        if page := self.widget():
            page.setEnabled(False)
        self._jobs.start(self, lambda progress: page_of(explainer(), progress), self._show, owner=self)

    def _show(self, page: _Page) -> None:
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(12, 10, 12, 10)
        column.addWidget(label(page.heading, role="heading", wrap=True))
        if page.text:
            column.addWidget(label(page.text, wrap=True, selectable=True))
        for explanation in page.explanations:
            self._add_explanation(column, explanation, titled=explanation.title != page.heading)
        if page.lanes:
            column.addSpacing(8)
            column.addWidget(self._lane_picker(page.lanes))
        column.addStretch()
        # The page that goes may hold the very control that asked for this one.
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(body)

    def _add_explanation(self, column: QVBoxLayout, explanation: "Explanation", *, titled: bool) -> None:
        if titled:
            column.addSpacing(8)
            column.addWidget(label(explanation.title, role="heading", wrap=True))
        column.addWidget(label(explanation.text, wrap=True, selectable=True))
        buttons = QHBoxLayout()
        if explanation.trial:
            button = QPushButton("Try it")
            button.setAccessibleName(f"Try it: {explanation.trial.name}")
            button.setToolTip("Makes a scenario with this change")
            button.clicked.connect(partial(self._try, explanation))
            buttons.addWidget(button)
        if explanation.limit:
            button = QPushButton("How much?")
            button.setAccessibleName(f"How much could be saved? {explanation.title}")
            button.setToolTip("Draws the saving as a curve, out to where more is worth nothing")
            button.clicked.connect(partial(self._show_curve, explanation.limit))
            buttons.addWidget(button)
        buttons.addStretch()
        column.addLayout(buttons)

    def _show_curve(self, limit: "Limit", *_: object) -> None:
        assert self._explainer
        dialog = CurveDialog(self, self._jobs, self._explainer(), limit)
        dialog.scenario_chosen.connect(self.try_scenario)
        dialog.open()

    def _lane_picker(self, lanes: tuple[tuple[int, str], ...]) -> QComboBox:
        picker = QComboBox()
        picker.setAccessibleName("Explain a lane")
        picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        picker.addItems(["Explain a lane…", *(name for _, name in lanes)])
        picker.view().setMinimumWidth(picker.view().sizeHintForColumn(0) + 24)
        picker.activated.connect(lambda row: self.show_lane(lanes[row - 1][0]) if row else None)
        return picker

    def _try(self, explanation: "Explanation", *_: object) -> None:
        self.try_scenario.emit(explanation.trial)


def _explainer(plan: Plan) -> "Explainer":
    from depotplan.planning.explain import Explainer

    return Explainer(plan)


def _overview(explainer: "Explainer", progress: Progress) -> _Page:
    limits = tuple(explainer.limits(progress=progress))
    ranking = "These limits cost the most:" if limits else "Easing any one capacity or minimum would save nothing."
    return _Page("Why?", f"{_HINT}\n\n{explainer.overview()} {ranking}", limits)


def _overview_of_products(plan: Plan, progress: Progress) -> _Page:
    from depotplan.planning.product_limits import costly_limits

    limits = tuple(costly_limits(plan, progress=progress))
    ranking = "These limits hold the plan back:" if limits else ""
    return _Page("Why?", f"{_FACTS_ONLY}\n\n{uniqueness(plan)} {ranking}".strip(), limits)


def _place_page(place: int, explainer: "Explainer", _: Progress) -> _Page:
    explanation = explainer.place(place)
    return _Page(explanation.title, "", (explanation,), _lane_choices(explainer, place))


def _lane_page(lane: int, explainer: "Explainer", _: Progress) -> _Page:
    explanation = explainer.lane(lane)
    destination = int(explainer.lanes.destination[lane])
    return _Page(explanation.title, "", (explanation,), _lane_choices(explainer, destination))


def _lane_choices(explainer: "Explainer", place: int) -> tuple[tuple[int, str], ...]:
    lanes = explainer.lanes_of(place)[:_MOST_LANES].tolist()
    return tuple(
        (lane, explainer.problem.arc_name(lane) + ("" if explainer.flow[lane] else " (unused)")) for lane in lanes
    )
