"""The report's section on the scenarios."""

from dataclasses import replace

from depotplan.drawing.comparison_summary import Entry, brief_changes, cost_bars, difference, shortfall, side_by_side
from depotplan.drawing.map.change_scene import change_scene
from depotplan.drawing.map.plan_scene import Look
from depotplan.drawing.report.document import Document
from depotplan.drawing.report.figures import LEAST_MAP_HEIGHT, add_bars, add_map
from depotplan.drawing.report.grids import Column, add_grid, add_table
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Plan

_BARS_TO_A_CHART = 36
_MOST_FIGURES = 44
_MOST_CHANGES = 14
_MAP_HEIGHT = 520


def add_comparison(document: Document, comparison: Comparison, plan: Plan, look: Look) -> None:
    """Ends with what `plan` changes against the baseline, or if it is the baseline, what the cheapest one does."""
    plans = comparison.plans
    bars = cost_bars(comparison, {})
    rows = side_by_side(comparison)
    document.heading("Scenarios compared", keep=min(0.85 * document.page_height, 100 + 22 * (len(plans) + len(rows))))
    for message in comparison.caveats:
        document.alert(message.text, "warning")
    add_bars(document, replace(bars, bars=bars.bars[:_BARS_TO_A_CHART]))
    if len(plans) > _BARS_TO_A_CHART:
        document.note(f"The chart shows the first {_BARS_TO_A_CHART} of {len(plans):,} scenarios.")
    shown = rows[:_MOST_FIGURES]
    columns = [Column("", [Entry(row.title, bold=row.entries[0].bold) for row in shown], is_text=True)]
    columns += [Column(each.scenario.name, [row.entries[at] for row in shown]) for at, each in enumerate(plans)]
    add_grid(document, columns)
    if len(rows) > len(shown):
        document.note(
            f"The first {len(shown)} of {len(rows):,} rows are shown. Export the comparison to have them all."
        )
    for each in plans:
        if not each.complete:
            reason = each.diagnosis.text if each.diagnosis else ""
            document.alert(f"{each.scenario.name}: {shortfall(each)}, so it is not ranked. {reason}", "bad")
    baseline = plans[0]
    other = comparison.cheapest if plan.scenario.name == baseline.scenario.name else plan
    if other and other is not baseline and other.costs and baseline.costs:
        _add_changes(document, baseline, other, look)


def _add_changes(document: Document, before: Plan, after: Plan, look: Look) -> None:
    table = brief_changes(before, after)
    sentence = difference(before, after)
    title = f"What changes: {before.scenario.name} to {after.scenario.name}"
    document.heading(title, keep=LEAST_MAP_HEIGHT + 60 if len(table) else 40)
    document.paragraph(sentence.text, sentence.tone)
    if not len(table):
        document.paragraph("No town changes.")
        return
    add_map(document, change_scene(before, after, look), _MAP_HEIGHT)
    add_table(document, table, _MOST_CHANGES, ends=True)
