"""Holds a network that was read by its layout against the workbook's formula for the total."""

import numpy as np

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.models import Model
from depotplan.files.reading.formulas.program import Objective
from depotplan.files.reading.formulas.reading import ModelReading
from depotplan.files.reading.formulas.weighing.matching import unit_costs
from depotplan.files.reading.formulas.weighing.stored_total import StoredPlan, warn_of_broken_limits, with_total_checked
from depotplan.files.reading.report import Report
from depotplan.model.messages import Level
from depotplan.model.network import Network
from depotplan.model.wording import listed


def checked_against_total(
    network: Network, report: Report, reading: ModelReading, *, may_reprice: bool
) -> tuple[Network, Report]:
    """With `may_reprice`, a formula that prices every lane has the last word on costs, so that no factor is lost."""
    plan = StoredPlan.by_labels(reading, network)
    cell = reading.model.objective
    if reading.totals:
        objective = next((each for each in reading.totals if plan.prices_like(each)), reading.totals[0])
        cell = objective.cell
        if not _prices_agree(plan, objective):
            inputs = reading.evaluator.inputs_of(cell)
            text = f"The formula in {cell} works out the cost of each lane from {listed(inputs)}."
            if may_reprice and (repriced := plan.repriced(objective)):
                plan = repriced
                report = _with_costs_from(inputs, report)
                report.note(f"{text} Those costs were used.", cell)
            else:
                report.warn(f"{text} Those costs differ from the ones that were read. Check which are meant.", cell)
        warn_of_other_totals(objective, reading, report)
        _warn_of_towns_left_out(plan, objective, reading.model, report)
    warn_of_broken_limits(plan, reading, report)
    total = plan.total(cell, reading) if cell else None
    if total and not total.value and not reading.totals:
        total = None
    return with_total_checked(plan.network, total, report), report


def _with_costs_from(inputs: list[Area], report: Report) -> Report:
    """The report with these ranges as read, and without the layout's warnings that they were not."""
    read = {area for _, area in report.found}
    added = [area for area in inputs if area not in read]
    found = report.found + [("costs", area) for area in added]
    revised = Report(report.choices, found, report.questions, report.answers_used, report.restated)
    firsts = {area.first for area in added}
    for message in report.messages:
        if not (message.level is Level.WARNING and message.cell in firsts):
            revised.say(message.level, message.text, message.cell, *message.fixes)
    return revised


def _warn_of_towns_left_out(plan: StoredPlan, objective: Objective, model: Model, report: Report) -> None:
    network = plan.network
    wanting = network.first_town + np.flatnonzero(network.towns.demand)
    placed = plan.lane_of >= 0
    unpriced = np.setdiff1d(wanting, plan.lanes.destination[plan.lane_of[placed & ~objective.omitted]])
    if not 0 < len(unpriced) < len(wanting):
        return
    lanes = f"the lanes to {network.listed_places(unpriced)}. They were read from the sheet."
    if not model.is_saved or np.isin(unpriced, plan.lanes.destination[plan.lane_of[placed]]).any():
        report.warn(f"The total in {objective.cell} leaves out {lanes} Check the formula.", objective.cell)
    else:
        report.warn(f"The changing cells, {listed(model.changing)}, leave out {lanes}", model.changing[0].first)


def _prices_agree(plan: StoredPlan, objective: Objective) -> bool:
    if (plan.lane_of >= 0).any():
        return plan.prices_like(objective)
    # With no labels to go by, at least each lane's cost has to be among the formula's.
    ours = unit_costs(plan.network, plan.lanes).astype(np.float32)
    return bool(np.isin(ours[ours != 0], objective.costs.astype(np.float32)).all())


def warn_of_other_totals(objective: Objective, reading: ModelReading, report: Report) -> None:
    others = [each.cell for each in reading.totals if not np.allclose(each.costs, objective.costs, rtol=1e-9, atol=0)]
    if others:
        report.warn(
            f"The plan is priced as in {objective.cell}, and not as in {listed(others)}. "
            "If that is the total that you want, make it Solver's objective.",
            others[0],
        )
