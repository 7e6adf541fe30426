"""Draws a scene: the basis tree with its flows and potentials, and the arcs outside it that matter."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from depotplan.gui.charts.lettering import CENTRE, Lettering
from depotplan.gui.method.strokes import paint_arrow, paint_cross, stroke_of
from depotplan.gui.method.tree_layout import lay_out
from depotplan.gui.theme import Theme
from depotplan.planning.method.scene import ArcView, Part, Scene, Standing

_MARGIN, _GAP = 10, 8
_LEAST_ZOOM, _MOST_ZOOM, _MOST_SPREAD = 0.8, 1.4, 2.6
_CURVE_POINTS = 80


class TreePicture:
    """Fits `room` if it can still be read that small. `size` is in the widget's pixels, and `boxes` before `zoom`."""

    def __init__(self, scene: Scene, lettering: Lettering, room: QSizeF) -> None:
        self._scene, self._plain, self._bold = scene, lettering.varied(0.92), lettering.varied(0.92, bold=True)
        self._tree = [arc for arc in scene.arcs if arc.standing is Standing.IN_TREE]
        line, root = self._plain.height, len(scene.nodes) - 1
        figures = [node.potential for node in scene.nodes] + [_label(arc) for arc in self._tree]
        names = min(5 * line, max(self._bold.width(node.name) for node in scene.nodes))
        box = QSizeF(max(2.6 * line, names, *map(self._plain.width, figures)) + 6, 2 * line + 2)
        self._stem = line + 17
        joined, pitch = [(arc.tail, arc.head) for arc in self._tree], box.width() + _GAP
        spots, columns = lay_out(root, joined, staggered=False)
        if columns * pitch + 2 * _MARGIN > room.width():
            spots, columns = lay_out(root, joined, staggered=True)
        level, drop = box.height() + self._stem + 8, box.height() + self._stem
        depth = max(spot.level for spot in spots.values())
        ends = max(spot.level * level + spot.dropped * drop for spot in spots.values()) + box.height() + 3 * line
        least = QSizeF(columns * pitch + 2 * _MARGIN, ends + _MARGIN)
        self.zoom = max(_LEAST_ZOOM, min(_MOST_ZOOM, room.width() / least.width(), room.height() / least.height()))
        self.size = (least * self.zoom).expandedTo(room)
        width, spare = self.size.width() / self.zoom, self.size.height() / self.zoom - least.height()
        pitch = min(_MOST_SPREAD * pitch, (width - 2 * _MARGIN) / columns)
        level += min(spare / max(depth, 1), 1.3 * columns * line / 3)
        left = (width - columns * pitch - box.width()) / 2
        self.boxes = {
            node: QRectF(QPointF(left + spot.column * pitch, _MARGIN + spot.level * level + spot.dropped * drop), box)
            for node, spot in spots.items()
        }
        self._bends = {node: _MARGIN + spot.level * level - self._stem for node, spot in spots.items()}

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.scale(self.zoom, self.zoom)
        outside = [arc for arc in self._scene.arcs if arc.standing is not Standing.IN_TREE]
        marked = [arc for arc in outside if arc.part is not Part.NONE]
        full = [arc for arc in outside if arc.part is Part.NONE and arc.standing is Standing.AT_UPPER]
        routes = [(arc, *self._curve(arc)) for arc in full] + [(arc, *self._branch(arc)) for arc in self._tree]
        routes += [(arc, *self._curve(arc)) for arc in marked]
        for arc, points, _ in routes:
            painter.setOpacity(0.6 if arc in full else 1)
            paint_arrow(painter, points, stroke_of(arc, theme))
        painter.setOpacity(1)
        for arc, _, middle in routes:
            self._paint_label(painter, arc, middle, theme)
        for node in self.boxes:
            self._paint_node(painter, node, theme)

    def _branch(self, arc: ArcView) -> tuple[list[QPointF], QPointF]:
        """Out from the parent and then straight down, so that flows stand over their own nodes and never collide."""
        parent, child = sorted((arc.tail, arc.head), key=lambda node: self.boxes[node].top())
        above, below = self.boxes[parent], self.boxes[child]
        reach = below.center().x() - above.center().x()
        start = QPointF(above.center().x() + 0.45 * above.width() * reach / (abs(reach) + 150), above.bottom())
        points = [start, QPointF(below.center().x(), self._bends[child]), QPointF(below.center().x(), below.top())]
        return points if parent == arc.tail else points[::-1], points[-1] - QPointF(0, 11 + self._plain.height / 2)

    def _curve(self, arc: ArcView) -> tuple[list[QPointF], QPointF]:
        """Of a few ways to bow an arc that is outside the tree, the one that runs through the fewest nodes."""
        start, end = self.boxes[arc.tail], self.boxes[arc.head]
        chord, line = QLineF(start.center(), end.center()), self._plain.height
        if not chord.length():
            points = _sampled(start.center(), QPointF(7 * line, -3 * line), QPointF(7 * line, 3 * line), end.center())
            return _between(points, start, end), points[_CURVE_POINTS // 2]
        normal, along = QPointF(-chord.dy(), chord.dx()) / chord.length(), QPointF(chord.dx(), chord.dy()) / 5
        others = [box.adjusted(-3, -self._stem, 3, 3) for box in self.boxes.values() if box not in (start, end)]
        frame, stems = (
            QRectF(QPointF(), self.size / self.zoom),
            [box.translated(0, -self._stem) for box in (start, end)],
        )

        def clashes(points: list[QPointF]) -> float:
            middle, few = points[_CURVE_POINTS // 2], points[::3]
            hidden = any(box.adjusted(-line, -line / 2, line, line / 2).contains(middle) for box in [*others, *stems])
            crossed = sum(box.contains(point) for point in few for box in others)
            return crossed + 3 * hidden + 9 * sum(not frame.contains(point) for point in few)

        bows = [normal * (bow * line) for bow in (3.5, -3.5, 5.5, -5.5, 8, -8)]
        points = min((_sampled(start.center(), bow + along, bow - along, end.center()) for bow in bows), key=clashes)
        return _between(points, start, end), points[_CURVE_POINTS // 2]

    def _paint_label(self, painter: QPainter, arc: ArcView, middle: QPointF, theme: Theme) -> None:
        stroke, text = stroke_of(arc, theme), _label(arc)
        lettering = self._plain if arc.part is Part.NONE else self._bold
        plate = QRectF(0, 0, lettering.width(text) + 4, lettering.height - 2)
        plate.moveCenter(middle)
        painter.fillRect(plate, QColor(theme.base))
        lettering.write(painter, middle.x(), middle.y(), text, stroke.colour, CENTRE)
        if stroke.struck:
            paint_cross(painter, QPointF(middle.x(), plate.top() - 6), theme)

    def _paint_node(self, painter: QPainter, node: int, theme: Theme) -> None:
        view, box, line = self._scene.nodes[node], self.boxes[node], self._plain.height
        painter.setPen(QPen(QColor(theme.bad if view.in_cut else theme.muted), 2.5 if view.in_cut else 1))
        painter.setBrush(QColor(theme.window if node == len(self.boxes) - 1 else theme.selection))
        painter.drawRoundedRect(box, 5, 5, Qt.SizeMode.AbsoluteSize)
        name, (x, y) = self._bold.shortened(view.name, box.width() - 5), (box.center().x(), box.center().y())
        self._bold.write(painter, x, y - line / 2 + 1, name, theme.bad if view.in_cut else theme.text, CENTRE)
        self._plain.write(painter, x, y + line / 2 - 1, view.potential, theme.text, CENTRE)


def _label(arc: ArcView) -> str:
    return arc.flow + {1: " ▲", -1: " ▼", 0: ""}[arc.change]


def _sampled(start: QPointF, pull_at_start: QPointF, pull_at_end: QPointF, end: QPointF) -> list[QPointF]:
    path = QPainterPath(start)
    path.cubicTo(start + pull_at_start, end + pull_at_end, end)
    return [path.pointAtPercent(step / _CURVE_POINTS) for step in range(_CURVE_POINTS + 1)]


def _between(points: list[QPointF], start: QRectF, end: QRectF) -> list[QPointF]:
    """The part of a curve that is outside the boxes at its ends."""
    fine = [one + (other - one) * (step / 4) for one, other in pairwise(points) for step in range(4)]
    return [point for point in fine if not start.contains(point) and not end.contains(point)]
