"""The report's sections on one plan."""

import math

import numpy as np

from depotplan.drawing.charts.bars import Bar, Bars
from depotplan.drawing.map.plan_scene import Look, plan_scene
from depotplan.drawing.report.document import Document
from depotplan.drawing.report.figures import PERIODS_HEIGHT, add_bars, add_map, add_periods
from depotplan.drawing.report.grids import add_table
from depotplan.files.writing.summary_sheet import incomplete_text
from depotplan.model.actions import describe
from depotplan.model.messages import Level
from depotplan.model.wording import counted, listed, percent
from depotplan.results.company_tables import PERIODS, PRODUCTS, company_table, names_of_tables
from depotplan.results.measures import measures
from depotplan.results.plan import Plan, PlanStatus
from depotplan.results.plan_tables import (
    STATUS_WORDS,
    TOTAL_COST,
    facilities_table,
    shipments_table,
    shortfalls_table,
    summary_figures,
    uniqueness,
)
from depotplan.results.scope import WHOLE
from depotplan.results.today import Today
from depotplan.results.volumes import has_sizes

_MOST_WARNINGS = 3
_MOST_DEPOTS = 60
_MOST_TOWNS = 15
_MOST_SHIPMENTS = 30
_MOST_PRODUCTS = 15
_MOST_PERIODS = 24
_BAND = "Demand at "


def add_headline(document: Document, plan: Plan, today: Today | None) -> None:
    settings = plan.network.settings
    document.paragraph(f"Shipment plan: {plan.scenario.name}", letters=document.body.varied(2, bold=True))
    edits = listed([describe(edit, settings) for edit in plan.scenario.edits], 4)
    document.paragraph(" · ".join(filter(None, (plan.network.source.name, edits))), "muted")
    document.gap(6)
    _add_tiles(document, plan)
    if plan.status is PlanStatus.OPTIMAL:
        document.paragraph("No other plan from these sites costs less.")
    elif plan.status is PlanStatus.STOPPED:
        document.paragraph("This is the best plan that the search found. A cheaper one may exist.")
    else:
        caution = "Its costs cover only what is delivered." if plan.costs else ""
        reason = plan.diagnosis.text if plan.diagnosis else ""
        document.alert(" ".join(filter(None, (incomplete_text(plan), caution, reason))), "bad")
    if plan.complete and not plan.unique:
        document.paragraph(uniqueness(plan))
    if today:
        document.paragraph(today.summary)
    if measures(plan).estimated:
        # The factor is in the plan's warning. One fitted here would lack the lanes that a moved depot left behind.
        document.paragraph("This plan rests on estimated distances.", "warning")
    told = plan.diagnosis.text if plan.diagnosis else None
    warnings = [each.text for each in plan.messages if each.level is not Level.NOTE and each.text != told]
    for text in warnings[:_MOST_WARNINGS]:
        document.alert(text, "warning")
    if len(warnings) > _MOST_WARNINGS:
        document.paragraph(f"See {counted(len(warnings) - _MOST_WARNINGS, 'more warning')} at the end.", "warning")


def _add_tiles(document: Document, plan: Plan) -> None:
    settings = plan.network.settings
    measured = measures(plan)
    tone = "text" if plan.complete else "bad"
    tiles = []
    if plan.costs:
        tiles.append(
            (TOTAL_COST if plan.complete else "Cost of what is delivered", settings.money(plan.costs.total), tone)
        )
        tiles.append(("Demand met", percent(measured.share_delivered), tone))
        if not math.isnan(measured.average_haul):
            title = "Average haul (estimated)" if measured.estimated else "Average haul"
            tiles.append((title, settings.distance(measured.average_haul), "text"))
    document.tiles([*tiles, ("Status", STATUS_WORDS[plan.status], "good" if plan.complete else tone)])


def add_plan_map(document: Document, plan: Plan, look: Look) -> None:
    document.gap(6)
    add_map(document, plan_scene(plan, look))


def add_costs_and_service(document: Document, plan: Plan) -> None:
    if not plan.costs:
        return
    settings = plan.network.settings
    total = plan.costs.total
    figures = summary_figures(plan)
    known = [figure for figure in figures if not math.isnan(figure.value)]
    parts = [figure for figure in known if figure.is_cost_part and figure.value]
    bands = [figure for figure in known if figure.title.startswith(_BAND)]
    document.heading("Costs and service", keep=240)
    if len(parts) > 1:
        bars = (Bar(part.title, (part.value,), percent(part.value / total) if total > 0 else "") for part in parts)
        add_bars(document, Bars(tuple(bars), describe=settings.money, title=f"{TOTAL_COST}: {settings.money(total)}"))
    else:
        document.labelled(TOTAL_COST, settings.money(total) + "".join(f", all {each.title.lower()}" for each in parts))
    if delivered := float(plan.delivered.sum()):
        document.labelled("Average cost", settings.unit_cost(total / delivered))
    for figure in known:
        if figure.title != TOTAL_COST and not figure.is_cost_part and figure not in bands:
            document.labelled(figure.title, figure.text(settings))
    if bands:
        document.gap(8)
        title = "Share of demand by length of haul" + (" (estimated)" if bands[0].estimated else "")
        bars = (Bar(band.title.removeprefix(_BAND), (band.value,)) for band in bands)
        add_bars(document, Bars(tuple(bars), describe=percent, title=title))


def _add_products_and_periods(document: Document, plan: Plan) -> None:
    names = names_of_tables(plan.network)
    if PRODUCTS in names:
        table = company_table(PRODUCTS, plan, WHOLE)
        cost = table.column("Cost to serve")
        document.heading("Products", keep=120)
        add_table(document, table.taken(np.argsort(-cost.values, kind="stable")), _MOST_PRODUCTS)
        document.note(f"Cost to serve: {cost.note}")
    if has_sizes(plan.network):
        document.note(
            "A figure \"in Size\" is each product's quantity × its Size. Others add up the products' own units."
        )
    if PERIODS in names:
        table = company_table(PERIODS, plan, WHOLE)
        document.heading("Through the periods", keep=PERIODS_HEIGHT + 40)
        add_periods(document, table, "All products" if len(plan.network.products) else "Demand and supply")
        add_table(document, table, _MOST_PERIODS)


def add_plan_tables(document: Document, plan: Plan, today: Today | None) -> None:
    if not plan.costs:
        return
    _add_products_and_periods(document, plan)
    document.heading("Depots and hubs" if len(plan.network.hubs) else "Depots", keep=120)
    facilities = facilities_table(plan)
    add_table(document, facilities, _MOST_DEPOTS)
    if facilities.about:
        document.note(facilities.about)
    if not np.isnan(plan.marginal_value).all():
        document.note("The marginal value is what one more unit of capacity would save.")
    if len(shortfalls := shortfalls_table(plan)):
        document.heading("Shortfalls", keep=120)
        add_table(document, shortfalls.taken((-shortfalls.column("Short").values).argsort(kind="stable")), _MOST_TOWNS)
    if 0 < len(plan.shipments) <= _MOST_SHIPMENTS:
        document.heading("Shipments", keep=120)
        add_table(document, shipments_table(plan), _MOST_SHIPMENTS)
    # Towns that get nothing would show as savings.
    if today and plan.complete:
        document.heading("Against today", keep=150)
        document.paragraph(today.summary)
        for message in today.messages[:_MOST_WARNINGS]:
            document.alert(message.text, "warning")
        if len(today.table):
            add_table(document, today.table, _MOST_TOWNS)
