"""What the window paints over the map: the selection, what is under the pointer, and a depot being dragged."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from depotplan.drawing.charts.lettering import paint_card
from depotplan.drawing.charts.symbols import Symbol, faded, line_pen, paint_symbol
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.plan_scene import TOP_PRIORITY
from depotplan.drawing.map.projection import point_at
from depotplan.drawing.map.routes import polygon
from depotplan.drawing.map.scene import Scene
from depotplan.geography.land import on_land
from depotplan.geography.lanes import lanes_of

_MOST_LIT_FLOWS = 12
_LEAST_MOVE = 24
"""In pixels. A depot that is put back near where it was has not been moved."""


@dataclass(frozen=True)
class Pick:
    kind: Literal["place", "lane"]
    number: int

    def details(self, scene: Scene) -> list[str]:
        return scene.about_place(self.number) if self.kind == "place" else scene.about_lane(self.number)

    def ends(self, scene: Scene) -> list[int]:
        """The place itself, or the two ends of the lane."""
        lanes = lanes_of(scene.network)
        if self.kind == "place":
            return [self.number]
        return [int(lanes.origin[self.number]), int(lanes.destination[self.number])]


def pick_at(frame: Frame, pixel: QPointF) -> Pick | None:
    if places := frame.places_at(pixel):
        return Pick("place", places[0])
    flow = frame.flow_at(pixel)
    lane = -1 if flow is None else int(frame.scene.flows.lane[flow])
    return Pick("lane", lane) if lane >= 0 else None


def paint_highlight(painter: QPainter, frame: Frame, pick: Pick, *, selected: bool) -> None:
    """Rings a place or traces a lane. A selected town's own shipments are traced too."""
    theme = frame.scene.theme
    flows = frame.scene.flows
    ends = np.array(pick.ends(frame.scene))
    if np.isnan(frame.x[ends]).any():
        return
    colour = QColor(theme.text) if selected else faded(theme.text, 0.55)
    if pick.kind == "lane":
        lines = frame.routes(ends[:1], ends[1:])
    else:
        rows = np.flatnonzero((flows.destination == pick.number) & selected)[:_MOST_LIT_FLOWS]
        lines = frame.routes(flows.origin[rows], flows.destination[rows])
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for pen in (QPen(faded(theme.base, 0.8), 4.5), QPen(colour, 2)):
        painter.setPen(pen)
        for line in lines:
            painter.drawPolyline(polygon(line))
        for place in ends[-1:].tolist():
            radius = frame.radius[place] * (1 if frame.scene.marks.symbol[place] <= Symbol.RINGED_DOT else 1.4) + 4
            painter.drawEllipse(frame.position(place), radius, radius)


def town_to_name(scene: Scene, pick: Pick | None) -> int | None:
    """The town at the end of a selection, unless the scene names it anyway."""
    if pick is None or (scene.layout.is_diagram and not scene.layout.blocks):
        return None
    place = pick.ends(scene)[-1]
    return place if place >= scene.network.first_town and scene.marks.priority[place] < TOP_PRIORITY else None


def point_under(frame: Frame, pixel: QPointF) -> tuple[float, float]:
    """The latitude and the longitude, to about ten metres."""
    at = frame.transform.to_layout(pixel)
    latitude, longitude = point_at(at.x(), at.y())
    return round(latitude, 4), round(longitude, 4)


def is_new_site(frame: Frame, facility: int, pixel: QPointF) -> bool:
    """Whether the pixel shows land, away from where the facility stands."""
    if frame.scene.layout.is_diagram or not frame.is_on_map(pixel):
        return False
    if (pixel - frame.position(facility)).manhattanLength() < _LEAST_MOVE:
        return False
    latitude, longitude = point_under(frame, pixel)
    return bool(on_land(np.array([latitude]), np.array([longitude]))[0])


def paint_drag(painter: QPainter, frame: Frame, facility: int, pointer: QPointF, town: int | None) -> None:
    scene = frame.scene
    at = pointer if town is None else frame.position(town)
    painter.setPen(line_pen(QColor(scene.theme.text), 1.6, dashed=True))
    painter.drawLine(QLineF(frame.position(facility), at))
    symbol = Symbol(scene.marks.symbol[facility])
    colour = QColor(int(scene.marks.colour[facility]))
    paint_symbol(painter, symbol, at, 8, colour, scene.theme)
    names = scene.network.place_names
    if town is not None:
        heading = f"Move {names[facility]} to {names[town]}"
    elif is_new_site(frame, facility, pointer):
        heading = f"Move {names[facility]} to this point"
    else:
        heading = f"Drop {names[facility]} on a town"
    paint_card(painter, [heading, "Esc cancels"], pointer, frame.area, frame.lettering, scene.theme)
