"""Every figure of the current plan: the parts of its cost, service, distance bands and emissions."""

import math
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QScrollArea, QVBoxLayout

from depotplan.drawing.charts.bars import Bar, Bars
from depotplan.gui.charts.bar_chart import BarChart
from depotplan.gui.plain import label
from depotplan.model.wording import number, percent
from depotplan.results.measures import band_limits, measures, share_by_band
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import TOTAL_COST, summary_figures
from depotplan.results.volumes import volume_text


class Summary(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Summary")

    def show_plan(self, plan: Plan) -> None:
        page = QFrame()
        page.setProperty("role", "sheet")
        charts = QVBoxLayout()
        charts.setSpacing(14)
        for bars in filter(None, (_bands(plan), _use(plan))):
            chart = BarChart()
            chart.set_bars(bars)
            charts.addWidget(chart)
        charts.addStretch()
        layout = QHBoxLayout(page)
        layout.setContentsMargins(18, 14, 18, 14)
        layout.setSpacing(32)
        layout.addLayout(_figures(plan))
        layout.addLayout(charts, 1)
        self.setWidget(page)


def _figures(plan: Plan) -> QGridLayout:
    grid = QGridLayout()
    row = 0
    grid.setHorizontalSpacing(24)
    grid.setVerticalSpacing(7)
    for figure in summary_figures(plan, band_limits(math.nan)):
        if math.isnan(figure.value):
            continue
        if figure.title == "Demand":
            grid.setRowMinimumHeight(row, 8)
            row += 1
        role = "heading" if figure.title == TOTAL_COST else ""
        name = label(figure.title, role=role or "muted")
        name.setIndent(12 if figure.is_cost_part else 0)
        grid.addWidget(name, row, 0)
        value = label(figure.text(plan.network.settings), role=role, selectable=True)
        grid.addWidget(value, row, 1, Qt.AlignmentFlag.AlignRight)
        row += 1
    grid.setRowStretch(row, 1)
    return grid


def _bands(plan: Plan) -> Bars | None:
    measured = measures(plan)
    distance = plan.network.settings.distance
    limits = band_limits(measured.longest_haul)
    if not len(limits):
        return None
    shares = zip([0.0, *limits], limits, share_by_band(plan, limits), strict=False)
    bars = tuple(Bar(f"{number(low, 6)}–{distance(high)}", (float(share),)) for low, high, share in shares)
    estimated = " (estimated)" if measured.estimated else ""
    return Bars(bars, describe=percent, title=f"Share of demand by distance{estimated}")


def _use(plan: Plan, most: int = 12) -> Bars | None:
    network = plan.network
    busiest = sorted(
        (place for place in range(len(network.depots)) if plan.shipped[place]), key=lambda at: -plan.shipped[at]
    )
    bars = tuple(
        Bar(network.place_names[place], (float(plan.shipped[place]),), note="" if plan.unused[place] else "full")
        for place in busiest[:most]
    )
    title = "Shipped by each depot" if len(busiest) <= most else f"Shipped by the {most} busiest depots"
    return Bars(bars, describe=partial(volume_text, network), title=title) if bars else None
