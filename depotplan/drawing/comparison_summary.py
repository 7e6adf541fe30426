"""A comparison in words, bars and cells, for the window and for the report."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from depotplan.drawing.charts.bars import Bar, Bars
from depotplan.drawing.figure_text import decimals_of, figure_text
from depotplan.model.columns import Kind
from depotplan.model.wording import listed, percent
from depotplan.results.comparison import CHANGE, SHARE_CHANGE, UNIQUE, Comparison, changes_table
from depotplan.results.measures import measures
from depotplan.results.new_depots import added_without_fixed_cost
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import STATUS_WORDS, TOTAL_COST, Figure
from depotplan.results.rounding import tidy
from depotplan.results.table import Table, TableColumn

NOT_SOLVED = "Not solved"
_WHOLE_FROM = 100_000


@dataclass(frozen=True)
class Entry:
    """A cell of text. `tone` is the name of a theme's colour."""

    text: str
    tone: str = "text"
    bold: bool = False


@dataclass(frozen=True)
class Row:
    title: str
    entries: tuple[Entry, ...]
    figures: tuple[Figure, ...] = ()


def shortfall(plan: Plan) -> str:
    """For example "1,200 t short", for a plan that is not complete."""
    if not plan.costs:
        return STATUS_WORDS[plan.status]
    return f"{plan.network.settings.quantity(tidy(float(plan.short.sum())))} short"


def cost_bars(comparison: Comparison, unsolved: Mapping[str, str]) -> Bars:
    """A bar for each plan and then for each scenario that has none. Parts that no plan has are left out."""
    plans = comparison.plans
    cheapest = comparison.cheapest if len(plans) > 1 else None
    parts = comparison.cost_parts
    kept = [part for part in parts if any(getattr(plan.costs, part.name, 0) for plan in plans)] or parts[:1]
    bars = [
        Bar(
            plan.scenario.name,
            tuple(getattr(plan.costs, part.name) for part in kept) if plan.costs else (),
            _note(comparison, plan),
            flagged=not plan.complete,
            best=plan is cheapest,
        )
        for plan in plans
    ]
    bars += [Bar(name, note=f"{NOT_SOLVED}: {why}", flagged=True) for name, why in unsolved.items()]
    series = tuple(part.title for part in kept)
    money = plans[0].network.settings.money
    # Large totals are easier to set against one another without their cents, which the figures below them have.
    is_large = all(abs(bar.total) >= _WHOLE_FROM for bar in bars if bar.parts)
    return Bars(tuple(bars), series, (lambda value: money(round(value))) if is_large else money, title=TOTAL_COST)


def _note(comparison: Comparison, plan: Plan) -> str:
    if not plan.complete:
        return shortfall(plan) + (", not ranked" if plan.costs else "")
    share = None if plan is comparison.plans[0] else comparison.share_change(plan)
    words = (
        "" if share is None else percent(share, signed=True),
        comparison.rank_words(plan),
        "estimated" if measures(plan).estimated else "",
    )
    return ", ".join(filter(None, words))


def side_by_side(comparison: Comparison) -> list[Row]:
    """Two rows of words and a row for each figure, with an entry for each plan."""
    plans = comparison.plans
    cheapest = comparison.cheapest
    tones = ["bad" if not plan.complete else "good" if plan is cheapest else "text" for plan in plans]
    rows = [
        Row("Status", tuple(map(Entry, comparison.verdicts(), tones))),
        Row(UNIQUE, tuple(map(Entry, comparison.uniqueness()))),
    ]
    for figures in comparison.figures():
        first = figures[0]
        values = np.array([figure.value for figure in figures])
        is_nothing = not np.nan_to_num(values).any()
        is_optional = first.title == "Short" or (first.is_cost_part and first.title != "Transport")
        if is_nothing and is_optional:
            continue
        if first.kind is Kind.NUMBER and np.nanmax(np.abs(values)) >= 1000:
            values = np.rint(values)
        decimals = decimals_of(TableColumn(first.title, first.kind, values))
        entries = tuple(map(_entry, figures, values, [decimals] * len(plans), plans))
        rows.append(Row(f"{first.title} ({first.unit})" if first.unit else first.title, entries, tuple(figures)))
    return rows


def _entry(figure: Figure, value: float, decimals: int, plan: Plan) -> Entry:
    text = figure_text(value, figure.kind, decimals)
    tone = "text"
    if figure.title in (CHANGE, SHARE_CHANGE):
        text = f"+{text}" if value > 0 else text
        tone = "good" if value < 0 else tone
    elif not plan.complete and figure.title in (TOTAL_COST, "Short", "Demand met"):
        tone = "bad"
    return Entry(f"est. {text}" if figure.estimated and text else text, tone, figure.title == TOTAL_COST)


def difference(before: Plan, after: Plan) -> Entry:
    """One sentence on how the totals differ, which never presents a plan that delivers less as a saving."""
    was = before.scenario.name
    now = after.scenario.name
    money = after.network.settings.money
    if incomplete := [f"{plan.scenario.name}: {shortfall(plan)}." for plan in (before, after) if not plan.complete]:
        return Entry(f"{' '.join(incomplete)} The totals cannot be compared.", "bad")
    pair = Comparison((before, after))
    change = pair.change(after)
    share = pair.share_change(after)
    if not change:
        return Entry(f"{now} costs the same as {was}.")
    amount = money(abs(change)) + (f" ({percent(abs(share))})" if share else "")
    text = f"{now} costs {amount} {'less' if change < 0 else 'more'} than {was}."
    assert before.costs and after.costs
    others = tidy(after.costs.fixed + after.costs.shortage - before.costs.fixed - before.costs.shortage)
    if others:
        text += f" Fixed and shortage costs change by {money(others, signed=True)}, which the towns' figures leave out."
    if change < 0 and (free := added_without_fixed_cost(after)):
        return Entry(f"{text} No fixed cost is given for {listed(free)}.", "warning")
    return Entry(text, "good" if change < 0 else "text")


def brief_changes(before: Plan, after: Plan) -> Table:
    """The changes arranged for a narrow space: what matters most comes first, and deliveries only if they differ."""
    table = changes_table(before, after)
    delivered = [] if np.array_equal(before.delivered, after.delivered) else ["Delivered before", "Delivered after"]
    shorter = {"Was served from": "Was from", "Now served from": "Now from"}
    titles = ["Town", *shorter, *delivered, "Change", "Cost before", "Cost after", "Changes depot"]
    return replace(table, columns=tuple(replace(table.column(each), title=shorter.get(each, each)) for each in titles))
