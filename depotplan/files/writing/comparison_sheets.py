"""The sheets of a comparison workbook."""

import math
from dataclasses import replace

import numpy as np

from depotplan.files.writing import look
from depotplan.files.writing.comparison_overview import write_overview
from depotplan.files.writing.illustrations import DrawMap
from depotplan.files.writing.origin_sheet import footer_for, write_origin
from depotplan.files.writing.summary_sheet import incomplete_text
from depotplan.files.writing.table_sheet import write_table
from depotplan.files.writing.xlsx.book import Workbook
from depotplan.files.writing.xlsx.sheet import Entry, Formula, Layout, Worksheet
from depotplan.model.actions import describe
from depotplan.model.columns import Kind
from depotplan.model.messages import column_letters
from depotplan.model.wording import listed
from depotplan.results.comparison import CHANGE, SHARE_CHANGE, UNIQUE, Comparison, changes_table
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import TOTAL_COST, Figure

_MOST_ROWS_ON_A_PAGE = 45


def write_comparison(book: Workbook, comparison: Comparison, draw_map: DrawMap | None) -> None:
    baseline = comparison.plans[0]
    footer = footer_for(comparison.plans[0].network)
    write_overview(book, comparison, draw_map, footer)
    _write_side_by_side(book, comparison, footer)
    for plan in comparison.plans[1:]:
        if plan.costs and baseline.costs:
            _write_changes(book, baseline, plan, footer)
    write_origin(book, baseline.network, [plan.scenario for plan in comparison.plans], comparison.messages, footer)


def _write_side_by_side(book: Workbook, comparison: Comparison, footer: str) -> None:
    plans = comparison.plans
    figures = comparison.figures()
    labels = [f"{row[0].title} ({row[0].unit})" if row[0].unit else row[0].title for row in figures]
    money = np.array([each.value for row in figures for each in row if each.kind is Kind.MONEY])
    width = max(20, look.figure_width(Kind.MONEY, money), 60 // len(plans))
    widths = [max(24, look.text_width(labels)), *[width] * len(plans)]
    layout = Layout(widths, 1, 1, pages=int(len(figures) <= _MOST_ROWS_ON_A_PAGE), header="Comparison", footer=footer)
    with book.sheet("Comparison", layout) as sheet:
        look.heading_row(sheet, ["Scenario", *(plan.scenario.name for plan in plans)], [True] + [False] * len(plans))
        _cautions(sheet, comparison)
        small = replace(look.QUIET, size=9, align="right")
        _words(sheet, "Edits", [(_edits(plan, 3), small) for plan in plans])
        looks = [replace(look.PROSE if plan.complete else look.ALERT, align="right") for plan in plans]
        _words(sheet, "Status", list(zip(comparison.verdicts(), looks, strict=True)))
        _words(sheet, UNIQUE, [(text, replace(look.PROSE, align="right")) for text in comparison.uniqueness()])
        rows = {row[0].title: sheet.next_row + 1 + at for at, row in enumerate(figures)}
        parts = [rows[row[0].title] for row in figures if row[0].is_cost_part]
        for label, row in zip(labels, figures, strict=True):
            _figure_row(sheet, label, row, plans, rows, parts)


def _cautions(sheet: Worksheet, comparison: Comparison) -> None:
    for message in comparison.caveats:
        look.paragraph(sheet, message.text, replace(look.CAUTION, indent=1))
    for plan in comparison.plans:
        if not plan.complete:
            caution = " Its cost covers only what is delivered, so it is not ranked." if plan.costs else ""
            reason = f" {plan.diagnosis.text}" if plan.diagnosis else ""
            text = f"{plan.scenario.name}. {incomplete_text(plan)}{caution}{reason}"
            look.paragraph(sheet, text, replace(look.ALERT, bold=False, indent=1))


def _edits(plan: Plan, most: int) -> str:
    return listed([describe(edit, plan.network.settings) for edit in plan.scenario.edits], most)


def _words(sheet: Worksheet, label: str, entries: list[Entry]) -> None:
    height = look.height_for([str(text) for text, _ in entries], sheet.layout.widths[1:], entries[0][1].size)
    sheet.row([(label, replace(look.PROSE, indent=1)), *entries], max(height, 17))


def _figure_row(
    sheet: Worksheet, label: str, row: list[Figure], plans: tuple[Plan, ...], rows: dict[str, int], parts: list[int]
) -> None:
    title = row[0].title
    values = np.array([figure.value for figure in row])
    style = look.figure_style(row[0].kind, values, signed=title in (CHANGE, SHARE_CHANGE))
    style = replace(style, bold=title == TOTAL_COST)
    entries: list[Entry] = [
        (label, replace(look.PLAIN, bold=style.bold, align="left", indent=2 if row[0].is_cost_part else 1))
    ]
    for at, (figure, plan) in enumerate(zip(row, plans, strict=True), 1):
        formula = None if math.isnan(figure.value) else _formula(title, column_letters(at), rows, parts)
        own = look.estimated(style) if figure.estimated else style
        if not plan.complete and title in (TOTAL_COST, "Short"):
            own = replace(own, colour=look.ALERT.colour, fill=look.ALERT.fill)
        entries.append((Formula(formula, figure.value) if formula else figure.value, own))
    sheet.row([(value, look.ruled(style)) for value, style in entries])


def _formula(title: str, column: str, rows: dict[str, int], parts: list[int]) -> str | None:
    """`rows` gives the row of each figure as Excel counts it, `parts` those of the cost. Column B is the baseline."""
    if title == TOTAL_COST:
        return f"SUM({column}{parts[0]}:{column}{parts[-1]})"
    if title == CHANGE:
        return f"{column}{rows[TOTAL_COST]}-$B{rows[TOTAL_COST]}"
    if title == SHARE_CHANGE:
        return f"{column}{rows[CHANGE]}/ABS($B{rows[TOTAL_COST]})"
    return None


def _write_changes(book: Workbook, baseline: Plan, plan: Plan, footer: str) -> None:
    name = plan.scenario.name
    about = "The towns whose depot, delivery or cost to serve changes, with the largest savings first."
    if (
        plan.costs
        and baseline.costs
        and (plan.costs.fixed, plan.costs.shortage) != (baseline.costs.fixed, baseline.costs.shortage)
    ):
        about += " Fixed and shortage costs change too, and are not shown here."
    above = [(f"{name}, against {baseline.scenario.name}", look.TITLE), (about, look.QUIET)]
    above += [
        (f"{each.scenario.name}. {incomplete_text(each)}", look.ALERT) for each in (baseline, plan) if not each.complete
    ]
    write_table(
        book, replace(changes_table(baseline, plan), name=name), footer, above, "No town changes.", for_lookup=True
    )
