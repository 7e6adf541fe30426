"""Results as text for a terminal."""

import math
from collections.abc import Sequence
from dataclasses import replace

from depotplan.model.columns import Kind
from depotplan.model.wording import number, percent
from depotplan.results.company_tables import PERIODS, PRODUCTS, company_table, names_of_tables
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import (
    STATUS_WORDS,
    facilities_table,
    shipments_table,
    shortfalls_table,
    summary_figures,
    uniqueness,
)
from depotplan.results.scope import WHOLE
from depotplan.results.table import Table, TableColumn
from depotplan.results.today import against_today

_MOST_ROWS = 25


def plan_text(plan: Plan) -> str:
    parts = [f"{plan.scenario.name}: {STATUS_WORDS[plan.status]}"]
    if plan.diagnosis:
        parts.append(plan.diagnosis.text + ("\nThe best partial plan follows." if plan.costs else ""))
    if plan.costs:
        figures = [each for each in summary_figures(plan) if not math.isnan(each.value)]
        parts.append(_aligned([[each.title, each.text(plan.network.settings)] for each in figures], [False, True]))
        if not plan.unique:
            parts.append(uniqueness(plan))
        if today := against_today(plan):
            parts.append(today.summary)
        overviews = [name for name in names_of_tables(plan.network) if name in (PRODUCTS, PERIODS)]
        tables = [company_table(name, plan, WHOLE) for name in overviews]
        tables += (facilities_table(plan), shortfalls_table(plan), shipments_table(plan))
        parts += [table_text(table) for table in tables if len(table)]
    return "\n\n".join(parts)


def comparison_text(comparison: Comparison) -> str:
    table = comparison.table()
    shown = (
        "Scenario",
        "Status",
        "Total cost",
        "Change",
        "Change in percent",
        "Demand met",
        "Average haul",
        "Longest haul",
    )
    brief = replace(table, columns=tuple(column for column in table.columns if column.title in shown))
    reasons = [f"{plan.scenario.name}: {plan.diagnosis.text}" for plan in comparison.plans if plan.diagnosis]
    return "\n\n".join([table_text(brief, len(brief)), *reasons])


def table_text(table: Table, most_rows: int = _MOST_ROWS) -> str:
    rows = [[_cell(column, row) for column in table.columns] for row in range(min(len(table), most_rows))]
    text = _aligned(
        [[column.heading for column in table.columns], *rows], [not each.kind.is_text for each in table.columns]
    )
    more = f"\n… and {len(table) - most_rows:,} more. Use --out or --json for all." if len(table) > most_rows else ""
    return f"{table.name}\n{text}{more}"


def _cell(column: TableColumn, row: int) -> str:
    value = column.values[row]
    if column.kind.is_text:
        return "".join(each if each.isprintable() else " " for each in column.labels[value])
    if math.isnan(value):
        return ""
    if column.kind is Kind.SHARE:
        return percent(value)
    mark = "~" if column.estimated is not None and column.estimated[row] else ""
    return mark + (f"{value:,.2f}" if column.kind is Kind.MONEY else number(value, 3))


def _aligned(rows: Sequence[Sequence[str]], to_the_right: Sequence[bool]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, to_the_right, strict=True)
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)
