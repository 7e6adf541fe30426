"""The first pages of the report of a search for sites."""

from functools import partial

from depotplan.drawing.charts.bar_painting import BarPicture
from depotplan.drawing.charts.count_bars import count_bars
from depotplan.drawing.map.plan_scene import Look
from depotplan.drawing.report.before_and_after import BeforeAndAfter
from depotplan.drawing.report.document import Document
from depotplan.drawing.report.grids import add_table
from depotplan.drawing.theme import LIGHT
from depotplan.model.messages import Level
from depotplan.model.wording import counted
from depotplan.planning.siting.recommendation import Recommendation
from depotplan.planning.siting.results import CountCurve
from depotplan.planning.siting.study import Study

_MOST_WARNINGS = 3
_MOST_ROWS = 60
_MOST_TOWNS_RANKED = 15
_LEAST_MAP_HEIGHT = 260
_MOST_MAP_HEIGHT = 440
_CHART_HEIGHT = 260


def add_recommendation(document: Document, study: Study, look: Look) -> None:
    recommendation = study.recommendation
    assert recommendation
    plan = study.plan
    document.paragraph("Recommendation", letters=document.body.varied(2, bold=True))
    document.paragraph(" · ".join(filter(None, (plan.network.source.name, plan.scenario.name))), "muted")
    document.gap(4)
    document.paragraph(recommendation.what, letters=document.body.varied(1.25, bold=True))
    document.gap(4)
    document.tiles(_tiles(study, recommendation))
    document.paragraph(recommendation.worth)
    document.paragraph(f"How sure is this? {recommendation.certainty}")
    if study.among_numbers:
        document.paragraph(study.among_numbers)
    warnings = [each.text for each in plan.messages if each.level is not Level.NOTE]
    for text in warnings[:_MOST_WARNINGS]:
        document.alert(text, "warning")
    if len(warnings) > _MOST_WARNINGS:
        document.paragraph(f"See {counted(len(warnings) - _MOST_WARNINGS, 'more warning')} at the end.", "warning")
    _add_maps(document, BeforeAndAfter(study, look))
    if study.curve:
        _add_curve(document, study.curve)
    document.heading(study.table.name, keep=120)
    add_table(document, study.table, _MOST_TOWNS_RANKED if study.is_ranking else _MOST_ROWS)


def _tiles(study: Study, recommendation: Recommendation) -> list[tuple[str, str, str]]:
    money = study.plan.network.settings.money
    tiles = [("Total cost", money(recommendation.total_cost), "text")]
    savings = {"from the change": recommendation.saving}
    if recommendation.saving_against_today != recommendation.saving:
        savings["against today"] = recommendation.saving_against_today
    for against, saving in savings.items():
        if saving is not None and saving >= 0:
            tiles.append((f"Saving {against}", money(saving), "good"))
        elif saving is not None:
            tiles.append((f"Extra cost {against}", money(-saving), "bad"))
    before, after = (int(plan.network.depots.in_use.sum()) for plan in (study.before, study.plan))
    return [*tiles, ("Depots", f"{after:,}" if after == before else f"{after:,} (now {before:,})", "text")]


def _add_maps(document: Document, maps: BeforeAndAfter) -> None:
    key_height = 3 * document.small.height
    document.gap(8)
    document.need(_LEAST_MAP_HEIGHT + key_height)
    useful = max(_LEAST_MAP_HEIGHT, 50 + document.width / 2 / maps.aspect)
    box = document.take(min(useful, _MOST_MAP_HEIGHT, document.room - key_height))
    document.add(partial(maps.paint, box=box, letters=document.small))
    document.gap(6)
    document.note(maps.key)


def _add_curve(document: Document, curve: CountCurve) -> None:
    document.heading("How many depots?", keep=_CHART_HEIGHT)
    document.add(BarPicture(count_bars(curve), document.take(_CHART_HEIGHT), document.small, LIGHT).paint)
    document.gap(10)
    add_table(document, curve.brief_table(), _MOST_ROWS)
