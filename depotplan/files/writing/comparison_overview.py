"""The first sheet of a comparison workbook: one page with the answer, a row for each scenario, charts and a map."""

import math
from dataclasses import replace

import numpy as np

from depotplan.files.writing import look
from depotplan.files.writing.illustrations import DrawMap, add_map, bar_chart, leave_room
from depotplan.files.writing.origin_sheet import source_text
from depotplan.files.writing.summary_sheet import incomplete_text, write_warnings
from depotplan.files.writing.xlsx.book import Workbook
from depotplan.files.writing.xlsx.drawings import Drawing
from depotplan.files.writing.xlsx.sheet import Entry, Layout, Worksheet
from depotplan.model.columns import Kind
from depotplan.model.wording import percent
from depotplan.results.comparison import CHANGE, SHARE_CHANGE, UNIQUE, Comparison
from depotplan.results.plan_tables import TOTAL_COST

_WIDTHS = (32, 19, 19, 11, 24, 15)
_MOST_ON_A_PAGE = 10
_FEWEST_CHART_ROWS = 14
"""In a lower chart, LibreOffice breaks a long figure over two lines."""


def write_overview(book: Workbook, comparison: Comparison, draw_map: DrawMap | None, footer: str) -> None:
    pages = math.ceil(len(comparison.plans) / _MOST_ON_A_PAGE)
    with book.sheet("Summary", Layout(_WIDTHS, gridlines=False, pages=pages, footer=footer)) as sheet:
        look.paragraph(sheet, "Scenarios compared", look.TITLE)
        look.paragraph(sheet, _answer(comparison), replace(look.PROSE, bold=True))
        look.paragraph(sheet, source_text(comparison.plans[0].network), look.QUIET)
        for plan in comparison.plans:
            if not plan.complete:
                text = f"{plan.scenario.name}. {incomplete_text(plan)} It is not ranked."
                look.paragraph(sheet, text, replace(look.ALERT, bold=False))
        for message in comparison.caveats:
            look.paragraph(sheet, message.text, look.CAUTION)
        caveats = comparison.caveats
        write_warnings(sheet, [message for message in comparison.messages if message not in caveats])
        sheet.row(height=8)
        _scenarios(sheet, comparison)
        if draw_map:
            add_map(sheet, draw_map)


def _answer(comparison: Comparison) -> str:
    cheapest = comparison.cheapest
    if cheapest is None:
        return "No scenario has a complete plan."
    money = cheapest.network.settings.money
    text = f"{cheapest.scenario.name} costs the least: {money(cheapest.total_cost or 0)}"
    change = comparison.change(cheapest)
    share = comparison.share_change(cheapest)
    if change and share:
        text += f", which is {money(-change)} ({percent(-share)}) less than {comparison.plans[0].scenario.name}"
    return f"{text}."


def _scenarios(sheet: Worksheet, comparison: Comparison) -> None:
    """An incomplete plan has no total here, so that its bar cannot pass for a saving."""
    plans = comparison.plans
    currency = plans[0].network.settings.currency
    unit = f" ({currency})" if currency else ""
    totals = np.array([plan.total_cost if plan.complete else None for plan in plans], float)
    changes = np.array([comparison.change(plan) for plan in plans], float)
    shares = np.array([comparison.share_change(plan) for plan in plans], float)
    total_style = look.figure_style(Kind.MONEY, totals)
    change_style = look.figure_style(Kind.MONEY, changes, signed=True)
    share_style = look.figure_style(Kind.SHARE, shares, signed=True)
    words = replace(look.PROSE, indent=1)
    headings = ["Scenario", TOTAL_COST + unit, CHANGE + unit, SHARE_CHANGE, "Status", UNIQUE]
    look.heading_row(sheet, headings, [True, False, False, False, True, True])
    top = sheet.next_row
    names = [plan.scenario.name for plan in plans]
    for at, (verdict, unique) in enumerate(zip(comparison.verdicts(), comparison.uniqueness(), strict=True)):
        entries: list[Entry] = [
            (names[at], words),
            (totals[at], total_style),
            (changes[at], change_style),
            (shares[at], share_style),
            (verdict, words),
            (unique, words),
        ]
        height = look.height_for([names[at], verdict], [_WIDTHS[0] - 2, _WIDTHS[4] - 2])
        sheet.row([(value, replace(look.ruled(style), vertical="top")) for value, style in entries], height)

    charts = []
    if not np.isnan(totals).all():
        charts.append(bar_chart(sheet, TOTAL_COST + unit, top, 1, names, totals.tolist(), total_style))
    if np.nan_to_num(changes).any():
        title = f"Change against {names[0]}{unit}"
        charts.append(bar_chart(sheet, title, top, 2, names, changes.tolist(), change_style))
    for chart in charts:
        sheet.row(height=8)
        rows = leave_room(sheet, max(_FEWEST_CHART_ROWS, 4 + len(plans)))
        sheet.drawings.append(Drawing(chart, rows, range(len(_WIDTHS))))
