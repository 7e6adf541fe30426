"""Paints the map for a workbook's first page. It needs no display."""

from PySide6.QtCore import QSizeF

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.change_scene import change_scene
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.pictures import png_of
from depotplan.drawing.map.plan_scene import Look, plan_scene
from depotplan.drawing.report.qt_session import report_font
from depotplan.drawing.theme import LIGHT, DepotColours
from depotplan.files.writing.xlsx.drawings import Picture
from depotplan.results.plan import Plan

_LETTER_SIZE = 12


def workbook_map(plan: Plan, before: Plan | None, colours: DepotColours | None, width: int, height: int) -> Picture:
    """Of the plan, or of what it changes from `before`. Raises OutputError."""
    look = Look(LIGHT, colours or DepotColours(plan.network.baseline.facilities.names))
    with report_font() as font:
        if before:
            scene = change_scene(before, plan, look)
            title = f"What changes: {before.scenario.name} to {plan.scenario.name}"
        else:
            scene = plan_scene(plan, look)
            title = f"Shipments: {plan.scenario.name}"
        frame = Frame(scene, Camera(), QSizeF(width, height), Lettering(font, _LETTER_SIZE))
        return Picture(title, png_of(frame), width, height)
