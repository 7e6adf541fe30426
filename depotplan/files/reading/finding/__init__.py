"""Finds the tables in a workbook's cells, generously: `building` decides which of them make up the network."""

from depotplan.files.reading.finding.frames import find_frames
from depotplan.files.reading.finding.lane_lists import find_lane_lists
from depotplan.files.reading.finding.page import Page, are_values
from depotplan.files.reading.finding.relabelling import relabel
from depotplan.files.reading.finding.settings import find_settings
from depotplan.files.reading.finding.standard import find_standard
from depotplan.files.reading.finding.tables import Findings
from depotplan.model.names import name_key
from depotplan.model.progress import Progress

_SOLVER_REPORTS = ("answer report", "sensitivity report", "limits report", "feasibility report", "linearity report")


def find_tables(pages: list[Page], progress: Progress) -> dict[Page, Findings]:
    """Lists with known headings are taken first, as their rows are certain. Names and figures in any other
    arrangement are found in what is left."""
    pages = [page for page in pages if page.kinds.size and not _is_solver_report(page)]
    standard = {page: find_standard(page) for page in pages}
    known = {name_key(name) for found in standard.values() for axis in found.lists for name in axis.distinct[0]}
    findings = {}
    for page in pages:
        progress.report(f"Finding the tables on {page.sheet.name}")
        parts = [standard[page], Findings(lanes=find_lane_lists(page) + find_lane_lists(page.turned))]
        parts.append(Findings(settings=find_settings(page)))
        if are_values(page.kinds).any():
            progress.check()
            relabel(page, known)
            parts.append(find_frames(page, progress))
        page.give_back()
        findings[page] = Findings.joined(parts)
    return findings


def _is_solver_report(page: Page) -> bool:
    first = page.sheet.texts[0].lower() if page.sheet.texts else ""
    return first.startswith("microsoft excel") or name_key(page.sheet.name).startswith(_SOLVER_REPORTS)
