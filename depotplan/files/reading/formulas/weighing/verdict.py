"""Decides whether the formulas or the layout give the network, and checks the one that does."""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.files.reading.choices import Option, Question
from depotplan.files.reading.formulas.products import SeveralProducts
from depotplan.files.reading.formulas.program import IncompleteError, UnobeyedError
from depotplan.files.reading.formulas.reading import (
    LOWEST_COST,
    ModelReading,
    UnfollowedTotalError,
    check_aim,
    read_model,
)
from depotplan.files.reading.formulas.survey import Survey
from depotplan.files.reading.formulas.weighing.details import with_details_of
from depotplan.files.reading.formulas.weighing.layout_prices import checked_against_total, warn_of_other_totals
from depotplan.files.reading.formulas.weighing.matching import is_same_problem, places_left_out, same_places
from depotplan.files.reading.formulas.weighing.omissions import with_omissions_mended
from depotplan.files.reading.formulas.weighing.stored_total import (
    StoredPlan,
    matches,
    note_unfinished_plan,
    with_total_checked,
)
from depotplan.files.reading.formulas.weighing.unread import check_unread_models
from depotplan.files.reading.formulas.weighing.unused import warn_of_unsaved_limits, warn_of_unused_figures
from depotplan.files.reading.report import Report
from depotplan.model.messages import Level
from depotplan.model.names import name_key
from depotplan.model.network import Network, StoredTotal
from depotplan.model.progress import Progress
from depotplan.model.wording import listed

WITHOUT_SOLVER = "without the Solver model"
WITH_SOLVER = "with the Solver model"
_MARKS_FOR_THE_MAP = {"latitude", "longitude"}


@dataclass(frozen=True)
class Verdict:
    """A reading: its network, unless its report has errors."""

    network: Network | None
    report: Report

    @property
    def sheets(self) -> set[str]:
        return {area.sheet for _, area in self.report.found}

    @property
    def sheets_offered(self) -> list[str]:
        """Those that it asks the planner to choose from."""
        return [
            each.value for question in self.report.questions if question.key == "sheet" for each in question.options
        ]


def weigh(survey: Survey, layout: Verdict, progress: Progress) -> Verdict:
    if layout.network and not layout.network.is_simple:
        # A company's lists are not read beside a Solver model, and there is no stored plan to check them against.
        return layout
    choices = layout.report.choices
    readings = [read_model(*each, layout.network, choices, progress) for each in survey.models.items()]
    with_models = [reading.model.sheet for reading in readings if _is_binding(reading)]
    offered = list(dict.fromkeys(with_models + layout.sheets_offered))
    readings = _in_question(readings, survey, layout)
    binding = [reading for reading in readings if _is_binding(reading)]
    if not choices.sheet and not _planner_has_chosen(layout) and (rivals := _rival_sheets(binding, layout)):
        report = Report(choices)
        report.ask(_which_sheet(rivals, None))
        return Verdict(None, report)
    if not readings:
        check_unread_models(survey, layout.report, has_network=layout.network is not None)
        return Verdict(None, layout.report) if layout.report.failed else layout
    reading = next(iter(binding or [each for each in readings if each.assembled] or readings))
    verdict = _weighed(reading, layout)
    check_aim(reading, verdict.report)
    if choices.sheet and len(offered) > 1 and not verdict.sheets_offered:
        verdict.report.ask(_which_sheet(offered, reading.model.sheet))
    return Verdict(None, verdict.report) if verdict.report.failed else verdict


def _is_binding(reading: ModelReading) -> bool:
    """A saved model has the last word, unless it says too little."""
    return reading.model.is_saved and not isinstance(reading.fault, IncompleteError)


def _planner_has_chosen(layout: Verdict) -> bool:
    """Marks and answers are about the layout, and the planner's word comes before the author's."""
    marked = {role for role, cells in layout.report.choices.ranges.items() if cells}
    return bool(marked - _MARKS_FOR_THE_MAP) or bool(layout.network and layout.report.answers_used - {LOWEST_COST})


def _in_question(readings: list[ModelReading], survey: Survey, layout: Verdict) -> list[ModelReading]:
    """The models that may be the one that the planner means."""
    if wanted := name_key(layout.report.choices.sheet):
        own = [reading for reading in readings if name_key(reading.model.sheet) == wanted]
        users = [reading for reading in readings if wanted in map(name_key, reading.sheets)]
        return own or (users if len(users) == 1 else [])
    hidden = {sheet.name for sheet in survey.book.sheets if sheet.hidden}
    kept = []
    for reading in readings:
        is_elsewhere = layout.network is not None and reading.sheets.isdisjoint(layout.sheets)
        is_rival = reading.model.is_saved and reading.assembled and not _planner_has_chosen(layout)
        if not is_elsewhere or (is_rival and reading.model.sheet not in hidden):
            kept.append(reading)
        elif reading.model.is_saved:
            layout.report.note(f"The Solver model on {reading.model.sheet} was not read.")
    visible = [reading for reading in kept if reading.model.sheet not in hidden] or kept
    # A model that maximises and is no network is another kind of problem, such as a product mix.
    networks = [reading for reading in visible if reading.assembled or reading.model.aim != "maximise"]
    return networks if any(reading.assembled for reading in networks) else visible


def _rival_sheets(binding: list[ModelReading], layout: Verdict) -> list[str]:
    """The sheets to choose from, if several hold problems that differ."""
    if not binding:
        return layout.sheets_offered
    first = binding[0].assembled
    sheets = [reading.model.sheet for reading in binding]
    if first and all(each.assembled and is_same_problem(first.network, each.assembled.network) for each in binding):
        sheets = sheets[:1]
    used = set().union(*(reading.sheets for reading in binding))
    sheets += [sheet for sheet in layout.sheets_offered if sheet not in used]
    elsewhere = layout.network if used.isdisjoint(layout.sheets) else None
    if first and elsewhere and (same_places(first.network, elsewhere) < 0).mean() > 0.5:
        sheets.append(layout.report.found[0][1].sheet)
    return sheets if len(sheets) > 1 else []


def _which_sheet(sheets: list[str], answer: str | None) -> Question:
    options = tuple(Option(sheet, sheet) for sheet in sheets)
    return Question("sheet", "Several sheets hold a model of their own.", options, answer)


def _weighed(reading: ModelReading, layout: Verdict) -> Verdict:
    model = reading.model
    if _planner_has_chosen(layout):
        if _is_binding(reading):
            text = f"Your choices were followed, and the constraints of the Solver model on {model.sheet} were not."
            layout.report.say(Level.NOTE if _says_the_same(reading, layout) else Level.WARNING, text)
        return _by_layout(reading, layout, may_reprice=False)
    if reading.products and (model.is_saved or reading.stored_is_feasible or reading.assembled):
        return _by_products(reading, reading.products)
    if reading.assembled and (model.is_saved or not _suits_stored_plan(reading, layout)):
        return _by_formulas_or_whole_sheet(reading, layout)
    fault = reading.fault
    if isinstance(fault, UnobeyedError) and (model.is_saved or reading.stored_is_feasible):
        return _stopped(fault, reading, layout)
    if fault and model.is_saved:
        text = f"{fault.text} The figures were looked for by the layout instead, without Solver's constraints."
        layout.report.warn(text, fault.cell)
    return _by_layout(reading, layout, may_reprice=True)


def _says_the_same(reading: ModelReading, layout: Verdict) -> bool:
    return bool(reading.assembled and layout.network and is_same_problem(reading.assembled.network, layout.network))


def _suits_stored_plan(reading: ModelReading, layout: Verdict) -> bool:
    """Signs on a sheet need not show every limit, so they count only where the layout fails."""
    if layout.network is None:
        return False
    plan = StoredPlan.by_labels(reading, layout.network)
    has_the_lanes = bool((plan.lane_of >= 0).mean() >= 0.5)
    return has_the_lanes and not (reading.stored_is_feasible and plan.broken_limits())


def _by_formulas_or_whole_sheet(reading: ModelReading, layout: Verdict) -> Verdict:
    """A sheet may have grown past its model, since Solver refuses more than 200 changing cells."""
    assert reading.assembled
    if layout.network is None or not len(left_out := places_left_out(reading.assembled.network, layout.network)):
        return _by_formulas(reading, layout, lacks_places=False)
    area = reading.model.changing[0]
    names = layout.network.listed_places(left_out)
    text = f"The sheet also shows {names}, which the model with the changing cells {area} leaves out."
    if name_key(WITHOUT_SOLVER) in map(name_key, layout.report.choices.use):
        answer = WITHOUT_SOLVER
        verdict = _by_layout(reading, layout, may_reprice=False)
        outcome = "The whole sheet was read by its layout, without Solver's constraints."
    else:
        answer = WITH_SOLVER
        verdict = _by_formulas(reading, layout, lacks_places=True)
        outcome = (
            "So does the plan. To take them in, choose that in the Import view "
            f'(File › Check what was read, or --use "{WITHOUT_SOLVER}").'
        )
    options = (Option("Plan for the model's places", WITH_SOLVER), Option("Plan for the whole sheet", WITHOUT_SOLVER))
    verdict.report.ask(Question("use", text, options, answer))
    verdict.report.answers_used.add(name_key(answer))
    verdict.report.warn(f"{text} {outcome}", area.first)
    return verdict


def _by_formulas(reading: ModelReading, layout: Verdict, *, lacks_places: bool) -> Verdict:
    assert reading.program
    mended = with_omissions_mended(reading, layout.network)
    assembled = mended.assembled
    warn_of_unsaved_limits(reading, mended.supplies)
    network = assembled.network
    report = reading.report
    cell = reading.program.objective.cell
    lane_of = np.full(len(reading.program.cells), -1)
    lane_of[assembled.variables] = np.arange(len(assembled.variables))
    plan = StoredPlan(network, network.lane_rows, lane_of, reading.program.stored)
    total = plan.total(cell, reading)
    has_lanes_only = len(assembled.variables) == len(lane_of)
    if not (matches(total) or reading.stored_is_feasible or has_lanes_only):
        # Trial figures for what is made, opened or unmet need not agree with the trial shipments.
        total = None
    warn_of_other_totals(reading.totals[0], reading, report)
    if layout.network and is_same_problem(network, layout.network):
        # The layout's network also has the grids and rates by which a depot can be moved.
        network = layout.network
        for message in report.messages:
            if message not in report.restated:
                layout.report.say(message.level, message.text, message.cell, *message.fixes)
        report = layout.report
    elif layout.network:
        warn_of_unused_figures(reading, mended, layout.report, lacks_places=lacks_places)
        network = with_details_of(layout.network, network, layout.report, report)
    elif others := sorted(layout.sheets - reading.sheets):
        report.warn(f"The figures on {listed(others)} are no part of the model on {cell.sheet}, and were not used.")
    counts = assembled.network.settings
    settings = replace(network.settings, fewest_depots=counts.fewest_depots, most_depots=counts.most_depots)
    network = replace(network, settings=settings)
    source = "Solver model" if reading.model.is_saved else "formulas"
    report.note(f"Read from the {source} on {reading.model.sheet}, with the total in {cell}.", cell)
    network = with_total_checked(network, total, report)
    if total:
        note_unfinished_plan(plan, reading, report)
    return Verdict(network, report)


def _by_products(reading: ModelReading, products: SeveralProducts) -> Verdict:
    assert reading.program
    network = products.network
    report = reading.report
    cell = reading.program.objective.cell
    value = reading.evaluator.spreadsheet.stored(cell)
    quantity = reading.program.stored[products.variables]
    total = None
    if isinstance(value, float) and quantity.any() and len(quantity) == len(reading.program.cells):
        recomputed = float(network.product_lanes.cost @ quantity)
        total = StoredTotal(cell, value, -recomputed if reading.model.aim == "maximise" else recomputed)
    warn_of_unsaved_limits(reading)
    names = listed(network.products.names)
    report.note(
        f"Read from the formulas on {reading.model.sheet} as the products {names}, with the total in {cell}.", cell
    )
    return Verdict(with_total_checked(network, total, report), report)


def _stopped(fault: UnobeyedError, reading: ModelReading, layout: Verdict) -> Verdict:
    if layout.network is None:
        report = Report(layout.report.choices)
        report.error(
            f"{fault.text} depotplan cannot plan with that. Change it in a copy of the workbook, "
            "or mark the supplies, demands and costs in the Import view to plan without it.",
            fault.cell,
        )
        return Verdict(None, report)
    verdict = _by_layout(reading, layout, may_reprice=True)
    report = verdict.report
    is_confirmed = verdict.network is not None and matches(verdict.network.stored_total)
    if not (isinstance(fault, UnfollowedTotalError) and is_confirmed):
        text = f"{fault.text} depotplan cannot plan with that, and a plan without it may cost less than yours can."
        report.choose(text, [Option(WITHOUT_SOLVER, WITHOUT_SOLVER)], cell=fault.cell)
    if not report.failed:
        report.warn(f"{fault.text} The figures were read by the layout, without the Solver model.", fault.cell)
    return verdict


def _by_layout(reading: ModelReading, layout: Verdict, *, may_reprice: bool) -> Verdict:
    if layout.network is None or not reading.evaluator.changing:
        return layout
    return Verdict(*checked_against_total(layout.network, layout.report, reading, may_reprice=may_reprice))
