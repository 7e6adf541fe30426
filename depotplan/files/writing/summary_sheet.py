"""The first sheet of a plan workbook: a page that stands alone, and under it a list of the other sheets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from depotplan.files.writing import look
from depotplan.files.writing.illustrations import DrawMap, add_map, bar_chart, leave_room
from depotplan.files.writing.origin_sheet import source_text
from depotplan.files.writing.table_sheet import WrittenTable
from depotplan.files.writing.xlsx.book import Workbook
from depotplan.files.writing.xlsx.charts import Chart
from depotplan.files.writing.xlsx.drawings import Drawing
from depotplan.files.writing.xlsx.sheet import Formula, Layout, Worksheet, span
from depotplan.model.actions import describe
from depotplan.model.columns import Kind
from depotplan.model.messages import Level, Message
from depotplan.model.wording import counted, listed
from depotplan.results.measures import measures
from depotplan.results.plan import Plan, PlanStatus
from depotplan.results.plan_tables import STATUS_WORDS, Figure, summary_figures, uniqueness
from depotplan.results.rounding import tidy
from depotplan.results.today import Today
from depotplan.results.volumes import volume_unit

Contents = list[tuple[str, str, str]]
"""For each entry: its label, the sheet that it leads to (if any), and what is there."""

_WIDTHS = (32, 20, 14, 54)
_CHART_COLUMN = 3
_FEWEST_CHART_ROWS = 10
_MOST_WARNINGS = 3
_MOST_EDITS = 6
_MOST_DEPOTS = 10
_VERDICTS = {
    PlanStatus.OPTIMAL: "no other plan from these sites costs less.",
    PlanStatus.STOPPED: "the search ended before it could prove that no plan costs less.",
}


def incomplete_text(plan: Plan) -> str:
    """What anyone who sees a part of an incomplete plan must know."""
    if not plan.costs:
        return f"{STATUS_WORDS[plan.status]}: there are no shipments to show."
    unserved = tidy(float(plan.unmet[np.isnan(plan.network.needs.shortage_cost)].sum()))
    return f"Incomplete plan: {plan.network.settings.quantity(unserved)} of demand cannot be delivered."


def write_summary(
    book: Workbook,
    plan: Plan,
    today: Today | None,
    tables: Mapping[str, WrittenTable],
    contents: Contents,
    draw_map: DrawMap | None,
    footer: str,
    recommendation: Sequence[str] = (),
) -> None:
    with book.sheet("Summary", Layout(_WIDTHS, gridlines=False, pages=1, footer=footer), first=True) as sheet:
        if recommendation:
            _recommendation(sheet, plan, recommendation, draw_map)
        look.paragraph(sheet, f"Shipment plan: {plan.scenario.name}", look.TITLE)
        _verdict(sheet, plan)
        _subject(sheet, plan)
        if plan.costs:
            _figures_and_charts(sheet, plan, today, tables)
        if plan.costs and draw_map and not recommendation:
            add_map(sheet, draw_map)
        sheet.printed_rows = sheet.next_row
        look.section(sheet, "In this workbook")
        for label, target, about in contents:
            if target:
                sheet.link(0, target)
            look.paragraph(sheet, about, label=(label, look.LINK if target else look.PROSE))


def _recommendation(sheet: Worksheet, plan: Plan, paragraphs: Sequence[str], draw_map: DrawMap | None) -> None:
    look.paragraph(sheet, "Recommendation", look.TITLE)
    look.paragraph(sheet, paragraphs[0], replace(look.PROSE, bold=True, size=12))
    for text in paragraphs[1:]:
        look.paragraph(sheet, text, look.PROSE)
    write_warnings(sheet, plan.messages)
    if draw_map:
        add_map(sheet, draw_map)
    leave_room(sheet, 1)


def _verdict(sheet: Worksheet, plan: Plan) -> None:
    if plan.complete:
        look.paragraph(sheet, f"{STATUS_WORDS[plan.status]}: {_VERDICTS[plan.status]}", look.QUIET)
        if not plan.unique:
            look.paragraph(sheet, uniqueness(plan), look.QUIET)
    else:
        caution = " The costs below cover only what is delivered." if plan.costs else ""
        look.paragraph(sheet, incomplete_text(plan) + caution, look.ALERT)
        if plan.diagnosis:
            look.paragraph(sheet, plan.diagnosis.text, replace(look.ALERT, bold=False))
    if measures(plan).estimated:
        text = 'Distances marked "est." are estimated from coordinates. Costs that follow them are too.'
        look.paragraph(sheet, text, look.CAUTION)
    write_warnings(sheet, plan.messages)


def write_warnings(sheet: Worksheet, messages: Sequence[Message]) -> None:
    warnings = [message.text for message in messages if message.level is Level.WARNING]
    for text in warnings[:_MOST_WARNINGS]:
        look.paragraph(sheet, text, look.CAUTION)
    if (others := len(warnings) - _MOST_WARNINGS) > 0:
        look.paragraph(sheet, f'See {counted(others, "more warning")} on the sheet "Made from".', look.CAUTION)


def _subject(sheet: Worksheet, plan: Plan) -> None:
    if edits := [describe(edit, plan.network.settings) for edit in plan.scenario.edits]:
        look.paragraph(sheet, f"Edits: {listed(edits, _MOST_EDITS)}.", look.QUIET)
    look.paragraph(sheet, source_text(plan.network), look.QUIET)


def _figures_and_charts(sheet: Worksheet, plan: Plan, today: Today | None, tables: Mapping[str, WrittenTable]) -> None:
    """The charts share the height of the figures, at their side."""
    look.section(sheet, "Cost", _CHART_COLUMN)
    top = sheet.next_row
    figures = summary_figures(plan)
    rows = _figures(sheet, figures, tables)
    if today:
        _today(sheet, plan, today)
    depots = _busiest_depots(sheet, plan)
    bands = [figure for figure in figures if figure.title.startswith("Demand at ") and figure.title in rows]
    parts = [figure for figure in figures if figure.is_cost_part and figure.title in rows]
    if bands and sum(bool(part.value) for part in parts) < 2:
        first = _chart_of(sheet, "Share of demand by distance", bands, rows)
    else:
        first = _chart_of(sheet, "Parts of the cost", parts, rows)
    charts = [first, depots] if depots else [first]
    leave_room(sheet, top + len(charts) * _FEWEST_CHART_ROWS - sheet.next_row)
    height = (sheet.next_row - top) // len(charts)
    for at, chart in enumerate(charts):
        start = top + at * height
        sheet.drawings.append(Drawing(chart, range(start, start + height), range(_CHART_COLUMN, len(_WIDTHS))))


def _chart_of(sheet: Worksheet, title: str, figures: list[Figure], rows: Mapping[str, int]) -> Chart:
    """The figures are on consecutive rows."""
    values = [figure.value for figure in figures]
    style = look.figure_style(figures[0].kind, np.array(values))
    title += f" ({figures[0].unit})" if figures[0].unit else ""
    return bar_chart(sheet, title, rows[figures[0].title], 1, [figure.title for figure in figures], values, style)


def _busiest_depots(sheet: Worksheet, plan: Plan) -> Chart | None:
    network = plan.network
    in_use = np.flatnonzero(network.depots.in_use)
    if not len(in_use):
        return None
    busiest = in_use[np.argsort(-plan.shipped[in_use], kind="stable")][:_MOST_DEPOTS].tolist()
    title = "Shipped by each depot" if len(in_use) <= _MOST_DEPOTS else f"Shipped by the {_MOST_DEPOTS} busiest depots"
    look.section(sheet, title, _CHART_COLUMN)
    unit = volume_unit(network)
    figures = [Figure(network.place_names[place], plan.shipped[place], Kind.QUANTITY, unit) for place in busiest]
    rows = {figures[0].title: sheet.next_row}
    for place, figure in zip(busiest, figures, strict=True):
        _figure(sheet, figure if plan.unused[place] else replace(figure, unit=f"{unit} (full)".lstrip()))
    return _chart_of(sheet, title, figures, rows)


def _figures(sheet: Worksheet, figures: list[Figure], tables: Mapping[str, WrittenTable]) -> dict[str, int]:
    """Returns the row of each figure that is written."""
    rows = {}
    total = figures[0]
    parts = [figure for figure in figures if figure.is_cost_part]
    others = figures[1 + len(parts) :]
    _figure(sheet, total, f"SUM({span(sheet.next_row + 1, 1, sheet.next_row + len(parts), 1)})", bold=True)
    for figure in (*parts, *others):
        if figure is others[0]:
            look.section(sheet, "Service", _CHART_COLUMN)
        if not math.isnan(figure.value):
            rows[figure.title] = sheet.next_row
            _figure(sheet, figure, _sum_behind(figure, tables), indent=int(figure.kind is Kind.MONEY))
    return rows


def _sum_behind(figure: Figure, tables: Mapping[str, WrittenTable]) -> str | None:
    """The formula that adds up the figure's column, where another sheet has one."""
    if figure.title == "Transport":
        return tables["Shipments"].sum_of("Cost")
    if figure.is_cost_part:
        return tables["Shortfalls"].sum_of(f"{figure.title} cost") or tables["Depots"].sum_of(figure.title)
    return tables["Towns"].sum_of(figure.title) if figure.title in ("Demand", "Delivered") else None


def _today(sheet: Worksheet, plan: Plan, today: Today) -> None:
    look.section(
        sheet,
        "Against today's allocation, with this scenario's edits" if plan.scenario.edits else "Against today",
        _CHART_COLUMN,
    )
    currency = plan.network.settings.currency
    for title, value in (("Cost today", today.total_cost), ("Saving", today.saving)):
        if value is not None:
            _figure(sheet, Figure(title, value, Kind.MONEY, currency))
    _figure(sheet, Figure("Towns that change", len(today.table), Kind.NUMBER))
    for message in today.messages:
        style = look.QUIET if message.level is Level.NOTE else look.CAUTION
        look.paragraph(sheet, message.text, style, columns=_CHART_COLUMN)


def _figure(
    sheet: Worksheet, figure: Figure, formula: str | None = None, *, bold: bool = False, indent: int = 0
) -> None:
    style = replace(look.figure_style(figure.kind, np.array([figure.value])), bold=bold)
    value = Formula(formula, figure.value) if formula else figure.value
    text = replace(look.PLAIN, bold=bold, align="left")
    sheet.row(
        [
            (figure.title, replace(text, indent=indent)),
            (value, look.estimated(style) if figure.estimated else style),
            (figure.unit, replace(text, indent=1)),
        ]
    )
