"""Writes the report."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from depotplan.drawing.map.plan_scene import Look
from depotplan.drawing.report import plan_sections
from depotplan.drawing.report.comparison_section import add_comparison
from depotplan.drawing.report.document import RESOLUTION, Document
from depotplan.drawing.report.grids import add_table
from depotplan.drawing.report.origin_section import add_origin
from depotplan.drawing.report.qt_session import report_font
from depotplan.drawing.report.recommendation_section import add_recommendation
from depotplan.drawing.theme import LIGHT, DepotColours
from depotplan.files.writing.atomic import inputs_of, replacing
from depotplan.files.writing.origin_sheet import footer_for
from depotplan.model.progress import Progress
from depotplan.planning.siting.study import Study
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Plan
from depotplan.results.table import Table
from depotplan.results.today import against_today
from depotplan.version import __version__

_MOST_EXTRA_ROWS = 20
_USES_LETTER = (QLocale.Country.UnitedStates, QLocale.Country.Canada)


def write_report(
    plan: Plan,
    path: Path,
    comparison: Comparison | None = None,
    extra_tables: Iterable[Table] = (),
    progress: Progress | None = None,
    colours: DepotColours | None = None,
    study: Study | None = None,
) -> None:
    """Works on any thread, and with no display. Raises OutputError or Cancelled, leaving `path` as it was.

    With the `study` that proposes the plan, the report leads with its recommendation.
    """
    progress = progress or Progress()
    comparison = comparison if comparison and len(comparison.plans) > 1 else None
    colours = colours or DepotColours((comparison.plans[0] if comparison else plan).network.facilities.names)
    paper = QPageSize(
        QPageSize.PageSizeId.Letter if QLocale.system().territory() in _USES_LETTER else QPageSize.PageSizeId.A4
    )
    with replacing(path, protect=inputs_of(plan.network)) as temporary, report_font() as font:
        progress.report("Laying out the report")
        look = Look(LIGHT, colours)
        document = Document(QSizeF(paper.sizePixels(RESOLUTION)), font, footer_for(plan.network, plan.scenario.name))
        if study:
            add_recommendation(document, study, look)
            document.need(document.page_height)
        _add_plan(document, plan, comparison, extra_tables, look, progress)
        # Qt does not say why a write failed, so it writes to memory and Python writes the file.
        temporary.write_bytes(_as_pdf(document, paper, f"Shipment plan: {plan.scenario.name}", progress))


def _add_plan(
    document: Document,
    plan: Plan,
    comparison: Comparison | None,
    extra_tables: Iterable[Table],
    look: Look,
    progress: Progress,
) -> None:
    today = against_today(plan)
    plan_sections.add_headline(document, plan, today)
    plan_sections.add_plan_map(document, plan, look)
    progress.check()
    plan_sections.add_costs_and_service(document, plan)
    plan_sections.add_plan_tables(document, plan, today)
    scenarios = [plan.scenario]
    messages = [*plan.messages, *(today.messages if today else ())]
    if comparison:
        progress.check()
        add_comparison(document, comparison, plan, look)
        scenarios = list(dict.fromkeys([*(each.scenario for each in comparison.plans), plan.scenario]))
        messages = list(dict.fromkeys([*messages, *comparison.messages]))
    for table in filter(len, extra_tables):
        progress.check()
        document.heading(table.name, keep=120)
        add_table(document, table, _MOST_EXTRA_ROWS)
    add_origin(document, plan.network, scenarios, messages)


def _as_pdf(document: Document, paper: QPageSize, title: str, progress: Progress) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(paper)
    writer.setPageMargins(QMarginsF())
    writer.setResolution(RESOLUTION)
    writer.setTitle(title)
    writer.setCreator(f"depotplan {__version__}")
    with QPainter(writer) as painter:
        for page in range(len(document.pages)):
            progress.report(f"Writing page {page + 1}", page / len(document.pages))
            if page:
                writer.newPage()
            document.paint(painter, page)
    progress.check()
    return bytes(buffer.data().data())
