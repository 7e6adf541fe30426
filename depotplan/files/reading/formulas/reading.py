"""Reads one model: from its formulas to a linear program, and from that to a network."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from depotplan.files.reading.choices import Choices, Option
from depotplan.files.reading.formulas.algebra.evaluation import Evaluator
from depotplan.files.reading.formulas.algebra.linear import FormulaError
from depotplan.files.reading.formulas.algebra.spreadsheet import cells_of
from depotplan.files.reading.formulas.labels import Labels
from depotplan.files.reading.formulas.models import MOST_CHANGING_CELLS, Model
from depotplan.files.reading.formulas.network import Assembled, assemble, report_cells
from depotplan.files.reading.formulas.products import SeveralProducts, several_products
from depotplan.files.reading.formulas.program import (
    IncompleteError,
    ModelError,
    Objective,
    Program,
    Row,
    UnobeyedError,
    objective_in,
    saved_rows,
    shown_rows,
    stored_plan,
    totals_of,
)
from depotplan.files.reading.formulas.recognition.recognise import recognise
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.vocabulary import Role, term_of
from depotplan.model.network import Network
from depotplan.model.progress import Progress

LOWEST_COST = "lowest cost"


class UnfollowedTotalError(UnobeyedError):
    """The objective is beyond us. The layout will do if it gives the same total for the stored plan."""


@dataclass(eq=False)
class ModelReading:
    """As far as a model could be read. It has `assembled` or `fault`.

    `totals` has the objective, or where none is saved every cell that could be it.
    """

    model: Model
    evaluator: Evaluator
    labels: Labels
    report: Report
    totals: list[Objective]
    program: Program | None = None
    as_written: Program | None = None
    """The program before its sites were opened and its units changed."""
    stored_is_feasible: bool = False
    assembled: Assembled | None = None
    fault: ModelError | None = None
    products: SeveralProducts | None = None
    """Where the model is a network for each product, this comes before the rest."""
    unsaved: list[Row] = field(default_factory=list)
    """The constraints that the sheet shows, and the program lacks."""

    @property
    def sheets(self) -> set[str]:
        """Those that hold its changing cells, its formulas, and the figures that they use."""
        evaluator = self.evaluator
        used = {area.sheet for cell in evaluator.dependent for area in evaluator.precedents.of[cell]}
        return {self.model.sheet} | used | {area.sheet for area in self.model.changing}


def read_model(
    model: Model, evaluator: Evaluator, layout: Network | None, choices: Choices, progress: Progress
) -> ModelReading:
    progress.report(f"Following the formulas on {model.sheet}")
    reading = ModelReading(model, evaluator, Labels(evaluator), Report(choices), [])
    try:
        _check_changing_cells(model, evaluator)
        reading.totals = _totals(model, evaluator, reading.report)
        rows, whole = saved_rows(model, evaluator, reading.report)
        try:
            _read_network(reading, rows, whole, layout, progress)
        except IncompleteError:
            # The sheet may show the constraints that Solver was never told of.
            unsaved = _unsaved(shown_rows(evaluator), rows)
            if not unsaved:
                raise
            _read_network(reading, rows + unsaved, whole, layout, progress)
            text = f"The constraints from {unsaved[0].cell} on were read from the signs beside them."
            reading.report.note(text, unsaved[0].cell)
        else:
            with suppress(UnobeyedError):
                reading.unsaved = _unsaved(shown_rows(evaluator), rows)
    except ModelError as fault:
        reading.fault = fault
    repeats_names = reading.assembled and reading.assembled.repeats_names
    if reading.as_written and (repeats_names or isinstance(reading.fault, UnobeyedError)):
        _read_products(reading, reading.as_written, layout, progress)
    return reading


def _read_products(reading: ModelReading, program: Program, layout: Network | None, progress: Progress) -> None:
    reports = []

    def read(own: Program, labels: Labels) -> Assembled:
        reports.append(report := Report(reading.report.choices))
        recognised = recognise(own, labels, layout, report, progress, types_are_known=True)
        if recognised.program.objective.costs.tolist() != own.objective.costs.tolist():
            raise UnobeyedError("The changing cells are not quantities of goods.", own.objective.cell)
        return assemble(recognised, report, stored_is_feasible=False)

    reading.products = several_products(program, reading.labels, read)
    if reading.products:
        reading.program = program
        if reading.assembled:
            reading.report = Report(reading.report.choices)
        for report in reports[-len(reading.products.network.products) :]:
            reading.report.take_over(report)
        if program.whole:
            reading.report.warn(
                "Solver asks for whole numbers. Where products share a limit, the plan may have fractions."
            )
        _report_cells(reading, program.objective)


def check_aim(reading: ModelReading, report: Report) -> None:
    """With no saved model, only the labels of the totals say what the author was after."""
    model = reading.model
    if model.aim != "minimise" and not _maximises_a_loss(model, reading.totals):
        ask_about_aim(f"Excel Solver was set to {model.aim} on {model.sheet}", report)
    elif not model.is_saved and reading.totals and all(_is_profit(each, reading.labels) for each in reading.totals):
        ask_about_aim(f"The total in {reading.totals[0].cell} is labelled as a profit", report)


def _is_profit(total: Objective, labels: Labels) -> bool:
    return total.costs.max() > 0 and term_of(labels.of_figure(total.cell)).role is Role.PROFIT


def ask_about_aim(evidence: str, report: Report) -> None:
    text = f"{evidence}, but depotplan always finds the lowest cost."
    report.choose(f"{text} Go on only if the figures are costs.", [Option(LOWEST_COST, LOWEST_COST)])
    if LOWEST_COST in report.answers_used:
        report.warn(text)


def _maximises_a_loss(model: Model, totals: list[Objective]) -> bool:
    return model.aim == "maximise" and bool(totals) and totals[0].costs.max() <= 0 and totals[0].constant <= 0


def _check_changing_cells(model: Model, evaluator: Evaluator) -> None:
    if not model.changing:
        raise IncompleteError(f"The Solver model on {model.sheet} has lost its changing cells.", model.objective)
    first = model.changing[0].first
    if model.is_too_large:
        raise UnobeyedError(f"The model has more than {MOST_CHANGING_CELLS:,} changing cells, from {first} on.", first)
    for area in model.changing if model.is_saved else ():
        if any(isinstance(value, str) and len(value) > 1 for value in evaluator.spreadsheet.stored_in(area).flat):
            raise IncompleteError(f"Solver's changing cells, {area}, hold text, so its model is out of date.", first)
    if not evaluator.dependent:
        raise IncompleteError(f"No formula uses Solver's changing cells, from {first} on.", first)


def _totals(model: Model, evaluator: Evaluator, report: Report) -> list[Objective]:
    missing = IncompleteError(f"The Solver model on {model.sheet} has no objective.", model.changing[0].first)
    if model.objective:
        try:
            return [objective_in(model.objective, evaluator)]
        except FormulaError as error:
            cell = error.cell or model.objective
            raise UnfollowedTotalError(f"{cell}, in Solver's objective, {error.reason}.", cell) from error
        except IncompleteError as error:
            missing = error
    totals = totals_of(evaluator)
    if not totals:
        raise missing
    if model.is_saved:
        report.warn(f"{missing.text} The total in {totals[0].cell} was read in its place.", totals[0].cell)
    return totals


def _read_network(
    reading: ModelReading, rows: list[Row], whole: frozenset[int], layout: Network | None, progress: Progress
) -> None:
    model = reading.model
    evaluator = reading.evaluator
    report = reading.report
    objective = reading.totals[0]
    if _maximises_a_loss(model, reading.totals):
        objective = replace(objective, costs=0 - objective.costs, constant=0 - objective.constant)
    program = Program(evaluator.changing, objective, rows, whole, stored_plan(model, evaluator))
    if not rows:
        raise IncompleteError(f"The Solver model on {model.sheet} has no constraints.", objective.cell)
    reading.stored_is_feasible = program.stored_is_feasible and bool(program.stored.any())
    reading.program = reading.as_written = program
    recognised = recognise(program, reading.labels, layout, report, progress, types_are_known=bool(model.constraints))
    reading.assembled = assemble(recognised, report, stored_is_feasible=reading.stored_is_feasible)
    reading.program = recognised.program
    _report_cells(reading, objective)


def _report_cells(reading: ModelReading, objective: Objective) -> None:
    evaluator = reading.evaluator
    report = reading.report
    inputs = [cell for area in evaluator.inputs_of(objective.cell) for cell in cells_of(area)]
    report_cells("costs", inputs, report)
    report_cells("old shipments (not used)", list(evaluator.changing), report)
    report.found += [("names", area) for area in reading.labels.areas]


def _unsaved(shown: list[Row], saved: list[Row]) -> list[Row]:
    sums = {frozenset(row.terms) for row in saved}
    return [row for row in shown if frozenset(row.terms) not in sums]
