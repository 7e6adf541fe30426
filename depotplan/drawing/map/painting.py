"""Paints a frame on anything that Qt can paint on: the window, a picture or a page of the report."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter, QPen, qGray

from depotplan.drawing.charts.bars import round_step
from depotplan.drawing.charts.lettering import CENTRE
from depotplan.drawing.charts.symbols import Symbol, faded, line_pen, paint_symbol
from depotplan.drawing.map.frame import LEGEND_MARGIN, Frame
from depotplan.drawing.map.labels import place_labels
from depotplan.drawing.map.outlines import land_in_view
from depotplan.drawing.map.projection import km_per_unit
from depotplan.drawing.map.roads import paint_credit, paint_roads
from depotplan.drawing.map.routes import polygon
from depotplan.drawing.theme import Theme
from depotplan.geography.distances import km_in
from depotplan.model.arrays import Floats, Ints
from depotplan.model.wording import number

# Sea, land and coast.
_GROUND = {False: ("#dfe9f1", "#fbfbf8", "#b3bfca"), True: ("#161c24", "#2a2e34", "#4c5561")}
_DARKEST_LINE = 145
"""As a grey, out of 255."""
_STAMPED_FROM = 1500
_LONGEST_SCALE = 120


def ground_colour(frame: Frame) -> QColor:
    theme = frame.scene.theme
    return QColor(theme.base if frame.scene.layout.is_diagram else _GROUND[theme.dark][0])


def paint_frame(painter: QPainter, frame: Frame) -> None:
    paint_map(painter, frame)
    paint_legend(painter, frame)


def paint_map(painter: QPainter, frame: Frame, reserved: QRectF | None = None, chosen: int | None = None) -> None:
    """Labels keep clear of `reserved`, where the window has its buttons. The `chosen` town is sure of one."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(frame.area, Qt.ClipOperation.IntersectClip)
    painter.fillRect(frame.area, ground_colour(frame))
    if not frame.scene.layout.is_diagram:
        _paint_land(painter, frame)
        paint_roads(painter, frame)
    _paint_areas(painter, frame, on_top=False)
    _paint_flows(painter, frame)
    _paint_block_edges(painter, frame)
    _paint_marks(painter, frame)
    _paint_areas(painter, frame, on_top=True)
    _paint_moves(painter, frame)
    caption = _paint_headings(painter, frame) if frame.scene.layout.is_diagram else _paint_scale(painter, frame)
    credit = paint_credit(painter, frame)
    _paint_labels(painter, frame, [box for box in (caption, credit, reserved, frame.legend_box) if box], chosen)
    painter.restore()


def _paint_land(painter: QPainter, frame: Frame) -> None:
    _, land, coast = _GROUND[frame.scene.theme.dark]
    # A line of no more than one device pixel takes Qt's quick way of drawing.
    painter.setPen(QPen(QColor(coast), 0 if _is_raster(painter) else 0.6))
    painter.setBrush(QColor(land))
    for ring in land_in_view(frame.transform, frame.area):
        painter.drawPolygon(polygon(ring))


def _paint_areas(painter: QPainter, frame: Frame, *, on_top: bool) -> None:
    for area in frame.scene.areas:
        if area.on_top == on_top:
            area.paint(painter, frame.x, frame.y, frame.transform.x_scale)


def _paint_flows(painter: QPainter, frame: Frame) -> None:
    flows = frame.scene.flows
    rows = frame.drawn_flows
    diagram = frame.scene.layout.is_diagram
    widest = float(np.clip((260 if diagram else 90) / math.sqrt(max(1, len(flows))), 2.5, 16 if diagram else 8))
    widths = np.maximum(widest * flows.quantity[rows] / (flows.quantity.max(initial=0) or 1), 1)
    opacity = 0.6 if len(flows) < 100 else 0.45 if len(flows) < 1000 else 0.3
    if frame.scene.theme.dark:
        opacity += 0.15
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for row, width, route in zip(rows.tolist(), widths.tolist(), frame.flow_routes, strict=True):
        colour = faded(_as_line(int(flows.colour[row]), frame.scene.theme.dark), opacity)
        painter.setPen(line_pen(colour, width, dashed=bool(flows.dashed[row])))
        if diagram:
            painter.drawPolyline(polygon(route))
        elif not (line := QLineF(*route.flat)).isNull():
            painter.drawLine(line)
        if diagram and route[-1, 0] <= route[0, 0] + 1:
            _paint_arrowhead(painter, route[len(route) // 2 - 1], route[len(route) // 2 + 1], colour, 5 + width)


@lru_cache(256)
def _as_line(rgb: int, on_dark: bool) -> QColor:
    """A thin line needs a lighter shade than a dot does to show on a dark ground."""
    colour = QColor(rgb)
    while on_dark and qGray(colour.rgb()) < _DARKEST_LINE:
        colour.setHsl(colour.hslHue(), colour.hslSaturation(), colour.lightness() + 5)
    return colour


def _paint_arrowhead(painter: QPainter, behind: Floats, tip: Floats, colour: QColor, length: float) -> None:
    along = (tip - behind) / max(float(np.linalg.norm(tip - behind)), 1e-9) * length
    across = np.array([-along[1], along[0]]) * 0.6
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(colour, 1))
    painter.drawPolygon(polygon(np.array([tip, tip - along + across, tip - along - across])))


def _paint_block_edges(painter: QPainter, frame: Frame) -> None:
    painter.setPen(line_pen(QColor(frame.scene.theme.muted), 2))
    for head, block in frame.scene.layout.blocks.items():
        half = QPointF(0, block.height * frame.transform.y_scale / 2)
        painter.drawLine(frame.position(head) - half, frame.position(head) + half)


def _paint_moves(painter: QPainter, frame: Frame) -> None:
    colour = QColor(frame.scene.theme.text)
    for old, new in frame.scene.moves:
        start, end = frame.routes(np.array([old]), np.array([new]))[0]
        length = float(np.linalg.norm(end - start))
        clear = frame.radius[new] + 2
        if length > 2 * clear:
            step = (end - start) / length * clear
            painter.setPen(line_pen(colour, 1.6, dashed=True))
            painter.drawLine(QLineF(*(start + step), *(end - step)))
            _paint_arrowhead(painter, start, end - step, colour, 7)


def _paint_marks(painter: QPainter, frame: Frame) -> None:
    marks = frame.scene.marks
    theme = frame.scene.theme
    points = np.flatnonzero(frame.in_view & (marks.symbol != Symbol.NONE))
    if len(points) >= _STAMPED_FROM and _is_raster(painter):
        _stamp_marks(painter, frame, points)
        return
    for point in points[np.lexsort((-frame.radius[points], marks.symbol[points]))].tolist():
        symbol = Symbol(marks.symbol[point])
        colour = QColor(int(marks.colour[point]))
        paint_symbol(painter, symbol, frame.position(point), float(frame.radius[point]), colour, theme)


def _stamp_marks(painter: QPainter, frame: Frame, points: Ints) -> None:
    """Paints each kind of mark once and copies it, which is several times quicker for a crowd."""
    marks = frame.scene.marks
    ratio = painter.deviceTransform().m11()
    half_pixels = np.rint(2 * frame.radius[points]).astype(np.int64)
    kinds = (marks.symbol[points] << 32) | ((255 - half_pixels) << 24) | marks.colour[points]
    order = np.argsort(kinds, kind="stable")
    x = np.rint(frame.x[points] * ratio).astype(np.int64)
    y = np.rint(frame.y[points] * ratio).astype(np.int64)
    painter.save()
    painter.scale(1 / ratio, 1 / ratio)
    for alike in np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1):
        point = points[alike[0]]
        radius = half_pixels[alike[0]] / 2
        symbol = Symbol(marks.symbol[point])
        colour = QColor(int(marks.colour[point]))
        stamp = _stamp(symbol, radius, colour, frame.scene.theme, ratio)
        middle = stamp.width() // 2
        for left, top in zip((x[alike] - middle).tolist(), (y[alike] - middle).tolist(), strict=True):
            painter.drawImage(left, top, stamp)
    painter.restore()


def _stamp(symbol: Symbol, radius: float, colour: QColor, theme: Theme, ratio: float) -> QImage:
    size = 2 * math.ceil((1.5 * radius + 1) * ratio) + 1
    image = QImage(size, size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(size / 2, size / 2)
        painter.scale(ratio, ratio)
        paint_symbol(painter, symbol, QPointF(), radius, colour, theme)
    return image


def _is_raster(painter: QPainter) -> bool:
    return painter.paintEngine().type() == QPaintEngine.Type.Raster


def _paint_labels(painter: QPainter, frame: Frame, reserved: list[QRectF], chosen: int | None) -> None:
    theme = frame.scene.theme
    diagram = frame.scene.layout.is_diagram
    for label in place_labels(frame, reserved, chosen):
        painter.setPen(Qt.PenStyle.NoPen)
        ground = theme.base if diagram else _GROUND[theme.dark][1]
        painter.setBrush(faded(ground, 0.88 if diagram or label.lettering.font.bold() else 0.6))
        painter.drawRoundedRect(label.box, 3, 3)
        centre = label.box.center()
        colour = theme.muted if label.quiet else theme.text
        label.lettering.write(painter, centre.x(), centre.y(), label.text, colour, CENTRE)


def _paint_headings(painter: QPainter, frame: Frame) -> QRectF:
    theme = frame.scene.theme
    letters = frame.lettering.varied(bold=True)
    box = QRectF(0, 0, frame.area.width(), 1.8 * letters.height)
    painter.fillRect(box, faded(theme.base, 0.92))
    for x, title in frame.scene.layout.headings:
        letters.write(painter, frame.transform.to_pixels(x, 0.0)[0], box.center().y(), title, theme.muted, CENTRE)
    return box


def scale_bar(frame: Frame) -> tuple[float, str]:
    """The length in pixels of a round distance at the middle of the map, and that distance in words."""
    unit = frame.scene.network.settings.distance_unit
    unit = "km" if km_in(unit) == 1 else unit
    per_pixel = km_per_unit(frame.transform.to_layout(frame.area.center()).y()) / frame.transform.x_scale / km_in(unit)
    distance = round_step(per_pixel * _LONGEST_SCALE)
    return distance / per_pixel, f"{number(distance)} {unit}"


def _paint_scale(painter: QPainter, frame: Frame) -> QRectF:
    (length, text) = scale_bar(frame)
    letters = frame.lettering.varied(0.9)
    colour = frame.scene.theme.muted
    left = frame.area.left() + 12
    bottom = frame.area.bottom() - 10
    painter.setPen(QPen(QColor(colour), 1.2))
    corners = [(left, bottom - 4), (left, bottom), (left + length, bottom), (left + length, bottom - 4)]
    painter.drawPolyline(polygon(np.array(corners)))
    letters.write(painter, left + length / 2, bottom - 3 - letters.height / 2, text, colour, CENTRE)
    return QRectF(left, bottom - letters.height - 3, length, letters.height + 5)


def paint_legend(painter: QPainter, frame: Frame) -> None:
    if not frame.with_legend:
        return
    box = frame.legend_box
    theme = frame.scene.theme
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if frame.legend_floats:
        painter.setPen(QColor(theme.line))
        painter.setBrush(faded(theme.base, 0.92))
        painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
    else:
        painter.fillRect(box, QColor(theme.base))
        painter.fillRect(QRectF(box.left(), box.top(), box.width(), 1), QColor(theme.line))
    painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
    frame.legend.paint(painter, box.topLeft() + QPointF(LEGEND_MARGIN, LEGEND_MARGIN), theme)
    painter.restore()
