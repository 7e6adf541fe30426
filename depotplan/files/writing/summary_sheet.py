"""The first sheet of a plan workbook: the verdict, the headline figures and a list of the other sheets."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from depotplan.files.writing import look
from depotplan.files.writing.table_sheet import WrittenTable
from depotplan.files.writing.xlsx.book import Workbook
from depotplan.files.writing.xlsx.sheet import Formula, Layout, Worksheet, span
from depotplan.model.columns import Kind
from depotplan.model.messages import Level
from depotplan.model.wording import counted
from depotplan.results.measures import measures
from depotplan.results.plan import Plan, PlanStatus
from depotplan.results.plan_tables import COST_TITLES, STATUS_WORDS, Figure, summary_figures, uniqueness
from depotplan.results.rounding import tidy
from depotplan.results.today import Today

Contents = list[tuple[str, str, str]]
"""For each entry: its label, the sheet that it leads to (if any), and what is there."""

_VERDICTS = {
    PlanStatus.OPTIMAL: "no other plan from these sites costs less.",
    PlanStatus.STOPPED: "the search ended before it could prove that no plan costs less.",
}
_SUMS = {
    "Transport": ("Shipments", "Cost"),
    "Handling": ("Depots", "Handling"),
    "Fixed": ("Depots", "Fixed"),
    "Shortage": ("Shortfalls", "Shortage cost"),
    "Demand": ("Towns", "Demand"),
    "Delivered": ("Towns", "Delivered"),
}


def incomplete_text(plan: Plan) -> str:
    """What anyone who sees a part of an incomplete plan must know."""
    if not plan.costs:
        return f"{STATUS_WORDS[plan.status]}: there are no shipments to show."
    unserved = tidy(float(plan.short[np.isnan(plan.network.towns.shortage_cost)].sum()))
    return f"Incomplete plan: {plan.network.settings.quantity(unserved)} of demand cannot be delivered."


def write_summary(
    book: Workbook, plan: Plan, today: Today | None, tables: Mapping[str, WrittenTable], contents: Contents, footer: str
) -> None:
    with book.sheet("Summary", Layout((32, 20, 46), gridlines=False, footer=footer), first=True) as sheet:
        look.paragraph(sheet, f"Shipment plan: {plan.scenario.name}", look.TITLE)
        _verdict(sheet, plan)
        if plan.costs:
            _figures(sheet, summary_figures(plan), tables)
        if today:
            _today(sheet, plan, today)
        look.section(sheet, "In this workbook")
        for label, target, about in contents:
            if target:
                sheet.link(0, target)
            look.paragraph(sheet, about, label=(label, look.LINK if target else look.PROSE))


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
    if warnings := sum(message.level is Level.WARNING for message in plan.messages):
        look.paragraph(sheet, f'See {counted(warnings, "warning")} on the sheet "Made from".', look.CAUTION)


def _figures(sheet: Worksheet, figures: list[Figure], tables: Mapping[str, WrittenTable]) -> None:
    total, parts, others = figures[0], figures[1 : 1 + len(COST_TITLES)], figures[1 + len(COST_TITLES) :]
    look.section(sheet, "Cost")
    _figure(sheet, total, f"SUM({span(sheet.next_row + 1, 1, sheet.next_row + len(parts), 1)})", bold=True)
    for figure in (*parts, *others):
        if figure is others[0]:
            look.section(sheet, "Service")
        if not math.isnan(figure.value):
            table, column = _SUMS.get(figure.title, ("", ""))
            formula = tables[table].sum_of(column) if table else None
            _figure(sheet, figure, formula, indent=int(figure.kind is Kind.MONEY))


def _today(sheet: Worksheet, plan: Plan, today: Today) -> None:
    look.section(
        sheet, "Against today's allocation, with this scenario's edits" if plan.scenario.edits else "Against today"
    )
    currency = plan.network.settings.currency
    for title, value in (("Cost today", today.total_cost), ("Saving", today.saving)):
        if value is not None:
            _figure(sheet, Figure(title, value, Kind.MONEY, currency))
    _figure(sheet, Figure("Towns that change", len(today.table), Kind.NUMBER))
    for message in today.messages:
        look.paragraph(sheet, message.text, look.QUIET if message.level is Level.NOTE else look.CAUTION)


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
