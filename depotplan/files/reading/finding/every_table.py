"""Runs the finders over every sheet, in order."""

from depotplan.files.reading.finding.amounts_in_texts import find_amounts_in_texts
from depotplan.files.reading.finding.boxed_tableaux import find_boxed_tableaux
from depotplan.files.reading.finding.coefficient_matrix import find_coefficient_matrix
from depotplan.files.reading.finding.constraint_lists import find_constraints
from depotplan.files.reading.finding.lane_lists import find_lane_lists
from depotplan.files.reading.finding.long_tables import find_long_table
from depotplan.files.reading.finding.named_figures import find_named_figures
from depotplan.files.reading.finding.nameless_figures import find_nameless
from depotplan.files.reading.finding.settings import find_settings
from depotplan.files.reading.finding.standard_lists import find_standard_lists
from depotplan.files.reading.labelling.names import relabel
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.page import Page, are_values
from depotplan.files.reading.tables.parts import Findings
from depotplan.model.names import name_key

_SOLVER_REPORTS = ("answer report", "sensitivity report", "limits report", "feasibility report", "linearity report")


def find_tables(context: Context) -> dict[Page, Findings]:
    """Lists with known headings are taken first, as their rows are certain. The rest is found in what is left."""
    progress = context.progress
    pages = [page for page in context.pages if page.kinds.size and not _is_solver_report(page)]
    parts = {}
    for page in pages:
        progress.check()
        parts[page] = [find_standard_lists(page)]
    known = {key for found in parts.values() for axis in found[0].lists for key in axis.keys}
    for page in pages:
        progress.report(f"Finding the tables on {page.sheet.name}")
        parts[page] += [find_coefficient_matrix(view, context) for view in (page, page.turned)]
        parts[page].append(find_amounts_in_texts(page))
        parts[page].append(find_long_table(page))
        lanes = find_lane_lists(page) + find_lane_lists(page.turned)
        # One word at the end of a lane, such as Supply, may also be a heading elsewhere.
        known.update(key for listing in lanes for axis in listing.axes for key in axis.keys if " " in key)
        parts[page].append(Findings(lanes=lanes, settings=find_settings(page)))
    with_figures = [page for page in pages if are_values(page.kinds).any()]
    relabel(with_figures, pages, known, progress)
    for page in with_figures:
        parts[page].append(find_boxed_tableaux(page))
        named = find_named_figures(page, progress)
        parts[page] += [named, find_constraints(page, named), find_nameless(page, named)]
    for page in pages:
        page.give_back()
    return {page: Findings.joined(found) for page, found in parts.items()}


def _is_solver_report(page: Page) -> bool:
    first = page.sheet.texts[0].lower() if page.sheet.texts else ""
    return first.startswith("microsoft excel") or name_key(page.sheet.name).startswith(_SOLVER_REPORTS)
