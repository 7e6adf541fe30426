"""The main roads under the flows, the route of a lane, and the credit that must go with them."""

import math
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from depotplan.drawing.charts.lettering import CENTRE
from depotplan.drawing.charts.symbols import faded, line_pen
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.projection import point_at, y_of
from depotplan.drawing.map.routes import polygon
from depotplan.geography.road_map import CREDIT, Box, Route
from depotplan.geography.road_maps import loaded_road_map
from depotplan.model.arrays import Floats

_COLOURS = {False: ("#cdbf9f", "#dcd8cc"), True: ("#5d5949", "#3f434a")}
"""For a light and a dark ground: the greater roads, and the lesser."""
_LAST_GREAT_RANK = 2
_MOST_POINTS = 20_000


def paint_roads(painter: QPainter, frame: Frame) -> None:
    """Only once the road map is open, since opening it can take minutes."""
    road_map = loaded_road_map(frame.scene.network)
    if road_map is None:
        return
    roads = road_map.main_roads(_box_in_view(frame), math.ceil(frame.area.height()), _MOST_POINTS)
    pixels = _pixels(frame, roads.latitude, roads.longitude)
    greater, lesser = _COLOURS[frame.scene.theme.dark]
    lines = list(pairwise(roads.first.tolist()))
    is_great = roads.rank <= _LAST_GREAT_RANK
    for chosen, colour in ((~is_great, lesser), (is_great, greater)):
        painter.setPen(QPen(QColor(colour), 1))
        for line in np.flatnonzero(chosen).tolist():
            painter.drawPolyline(polygon(pixels[slice(*lines[line])]))


def paint_route(painter: QPainter, frame: Frame, route: Route) -> None:
    line = polygon(_pixels(frame, route.latitude, route.longitude))
    theme = frame.scene.theme
    for colour, width in ((theme.base, 6), (theme.accent, 3)):
        painter.setPen(line_pen(QColor(colour), width))
        painter.drawPolyline(line)


def paint_credit(painter: QPainter, frame: Frame) -> QRectF | None:
    """Returns the room that it takes."""
    if not frame.scene.network.settings.road_map:
        return None
    letters = frame.lettering.varied(0.8)
    theme = frame.scene.theme
    box = QRectF(0, 0, letters.width(CREDIT) + 10, letters.height + 2)
    box.moveBottomRight(frame.area.bottomRight())
    if frame.legend_box and box.intersects(frame.legend_box):
        box.moveTopRight(frame.area.topRight())
    painter.fillRect(box, faded(theme.base, 0.8))
    letters.write(painter, box.center().x(), box.center().y(), CREDIT, theme.muted, CENTRE)
    return box


def _box_in_view(frame: Frame) -> Box:
    first = frame.transform.to_layout(frame.area.topLeft())
    last = frame.transform.to_layout(frame.area.bottomRight())
    north, west = point_at(first.x(), first.y())
    south, east = point_at(last.x(), last.y())
    return Box(south, -180, north, 180) if last.x() - first.x() >= 360 else Box(south, west, north, east)


def _pixels(frame: Frame, latitude: Floats, longitude: Floats) -> Floats:
    # The layout may run on across the date line.
    middle = frame.scene.layout.bounds.center().x()
    x = (longitude - middle + 180) % 360 + middle - 180
    return np.column_stack(frame.transform.to_pixels(x, y_of(latitude)))
