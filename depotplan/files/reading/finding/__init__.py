"""Finds the tables in a workbook's cells, generously: `building` decides which of them make up the network."""

from depotplan.files.reading.finding.constraints import find_constraints
from depotplan.files.reading.finding.frames import find_frames
from depotplan.files.reading.finding.interleaved import find_interleaved
from depotplan.files.reading.finding.lane_lists import find_lane_lists
from depotplan.files.reading.finding.long_tables import find_long_table
from depotplan.files.reading.finding.nameless import find_nameless
from depotplan.files.reading.finding.page import Page, are_values
from depotplan.files.reading.finding.relabelling import relabel
from depotplan.files.reading.finding.settings import find_settings
from depotplan.files.reading.finding.standard import find_standard
from depotplan.files.reading.finding.tables import Findings
from depotplan.model.names import name_key
from depotplan.model.progress import Progress

_SOLVER_REPORTS = ("answer report", "sensitivity report", "limits report", "feasibility report", "linearity report")


def find_tables(pages: list[Page], progress: Progress) -> dict[Page, Findings]:
    """Lists with known headings are taken first, as their rows are certain. The rest is found in what is left."""
    pages = [page for page in pages if page.kinds.size and not _is_solver_report(page)]
    parts = {}
    for page in pages:
        progress.check()
        parts[page] = [find_standard(page)]
    known = {key for found in parts.values() for axis in found[0].lists for key in axis.keys}
    for page in pages:
        progress.report(f"Finding the tables on {page.sheet.name}")
        parts[page].append(find_long_table(page))
        lanes = find_lane_lists(page) + find_lane_lists(page.turned)
        parts[page].append(Findings(lanes=lanes, settings=find_settings(page)))
    with_figures = [page for page in pages if are_values(page.kinds).any()]
    relabel(with_figures, known, progress)
    for page in with_figures:
        parts[page].append(find_interleaved(page))
        frames = find_frames(page, progress)
        parts[page] += [frames, find_constraints(page, frames), find_nameless(page, frames)]
    for page in pages:
        page.give_back()
    return {page: Findings.joined(found) for page, found in parts.items()}


def _is_solver_report(page: Page) -> bool:
    first = page.sheet.texts[0].lower() if page.sheet.texts else ""
    return first.startswith("microsoft excel") or name_key(page.sheet.name).startswith(_SOLVER_REPORTS)
