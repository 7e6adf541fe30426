"""Where the formulas are out of reach, nothing confirms what the layout gave. This says so."""

import re

import numpy as np

from depotplan.files.reading.formats.cells import CellSheet
from depotplan.files.reading.formulas.reading import ask_about_aim
from depotplan.files.reading.formulas.survey import Survey
from depotplan.files.reading.report import Report
from depotplan.model.messages import Cell

_LONGEST_LABEL = 40


def check_unread_models(survey: Survey, report: Report, *, has_network: bool) -> None:
    """`report` is that of the reading by layout."""
    book = survey.book
    used = {area.sheet for _, area in report.found}
    read = {area.sheet for model in survey.models for area in model.changing}
    with_model = {area.sheet for area in book.adjustable} - read
    for sheet in book.sheets:
        if sheet.name not in used:
            continue
        if sheet.name in book.maximised:
            ask_about_aim(f"Excel Solver was set to maximise on {sheet.name}", report)
        elif has_network and (aim := _words_to_maximise(sheet)):
            ask_about_aim(f'{sheet.name} says "{aim}"', report)
        if sheet.name in with_model:
            report.warn(
                f"{sheet.name} has a Solver model, but no formulas could be read, so its constraints were not checked. "
                "If it has formulas, save the workbook as .xlsx."
            )
        elif sheet.name in survey.unread - report.standard_lists and (cell := _last_result(sheet, report)):
            report.warn(
                f"The formulas on {sheet.name}, such as the one in {cell.address}, could not be read. If they add a "
                "factor or a fee to the costs, the total here lacks it. To check, save the workbook as .xlsx.",
                cell,
            )


def _words_to_maximise(sheet: CellSheet) -> str:
    """A short label that gives this aim, wherever it stands, unless the sheet also speaks of minimising."""
    labels = [text for text in sheet.texts if len(text) <= _LONGEST_LABEL and "imi" in text.lower()]
    if any(re.search(r"\bminimi[szer]", text, re.IGNORECASE) for text in labels):
        return ""
    return next((text for text in labels if re.search(r"\bmaximi[szer]", text, re.IGNORECASE)), "")


def _last_result(sheet: CellSheet, report: Report) -> Cell | None:
    """The last formula that is not among the figures read, and so may be a total."""
    results = sheet.formulas.copy()
    for _, area in report.found:
        if area.sheet == sheet.name:
            results[sheet.window(area)] = False
    if not results.any():
        return None
    row, column = np.argwhere(results)[-1]
    return Cell(sheet.name, int(sheet.rows[row]), int(sheet.columns[column]))
