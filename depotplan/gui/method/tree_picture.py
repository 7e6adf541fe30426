"""Draws a scene: the basis tree with its flows and potentials, and the arcs outside it that matter."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from depotplan.drawing.charts.lettering import CENTRE, Lettering
from depotplan.drawing.theme import Theme
from depotplan.gui.method.strokes import paint_arrow, paint_cross, paint_head, paint_line, stroke_of
from depotplan.gui.method.tree_layout import lay_out
from depotplan.planning.method.scene import ArcView, Part, Scene, Standing

_MARGIN = 10
_GAP = 8
_LEAST_ZOOM = 0.8
_MOST_ZOOM = 1.4
_MOST_SPREAD = 2.6
_CURVE_POINTS = 60


class TreePicture:
    """Fits `room` if it can still be read that small, or if the `whole` tree is wanted at any size.

    `size` is in the widget's pixels, and `boxes` are before the `zoom`.
    """

    def __init__(self, scene: Scene, lettering: Lettering, room: QSizeF, *, whole: bool) -> None:
        self._scene = scene
        self._plain = lettering.varied(0.92)
        self._bold = lettering.varied(0.92, bold=True)
        self._tree = [arc for arc in scene.arcs if arc.standing is Standing.IN_TREE]
        line = self._plain.height
        root = len(scene.nodes) - 1
        figures = [node.potential for node in scene.nodes] + [_label(arc) for arc in self._tree]
        names = min(5 * line, max(self._bold.width(node.name) for node in scene.nodes))
        box = QSizeF(max(2.6 * line, names, *map(self._plain.width, figures)) + 6, 2 * line + 2)
        self._stem = line + 14
        joined = [(arc.tail, arc.head) for arc in self._tree]
        pitch = box.width() + _GAP
        spots, columns = lay_out(root, joined, staggered=False)
        if columns * pitch + 2 * _MARGIN > room.width():
            spots, columns = lay_out(root, joined, staggered=True)
        # The wider the tree, the more height its arcs need to fan out in.
        level = box.height() + self._stem + max(9, 1.2 * columns)
        drop = box.height() + self._stem + 3
        depth = max(spot.level for spot in spots.values())
        ends = max(spot.level * level + spot.dropped * drop for spot in spots.values()) + box.height() + 3 * line
        least = QSizeF(columns * pitch + 2 * _MARGIN, ends + _MARGIN)
        fitting = min(_MOST_ZOOM, room.width() / least.width(), room.height() / least.height())
        self.zoom = fitting if whole else max(_LEAST_ZOOM, fitting)
        self.size = (least * self.zoom).expandedTo(room)
        width = self.size.width() / self.zoom
        spare = self.size.height() / self.zoom - least.height()
        pitch = min(_MOST_SPREAD * pitch, (width - 2 * _MARGIN) / columns)
        level += min(spare / max(depth, 1), 0.8 * columns * line)
        left = (width - columns * pitch - box.width()) / 2
        self.boxes = {
            node: QRectF(QPointF(left + spot.column * pitch, _MARGIN + spot.level * level + spot.dropped * drop), box)
            for node, spot in spots.items()
        }
        self._bends = {node: _MARGIN + spot.level * level - self._stem for node, spot in spots.items()}
        outside = [arc for arc in scene.arcs if arc.standing is not Standing.IN_TREE]
        marked = [arc for arc in outside if arc.part is not Part.NONE]
        full = [arc for arc in outside if arc.part is Part.NONE and arc.standing is Standing.AT_UPPER]
        self._curves = self._routed([*marked, *full])

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.scale(self.zoom, self.zoom)
        for arc, points, _ in reversed(self._curves):
            painter.setOpacity(0.7 if arc.part is Part.NONE else 1)
            paint_arrow(painter, points, stroke := stroke_of(arc, theme))
            if stroke.struck:
                paint_cross(painter, points[len(points) // 6], theme)
        painter.setOpacity(1)
        labels = [(arc, middle) for arc, _, middle in reversed(self._curves)]
        labels += [(arc, self._paint_branch(painter, arc, theme)) for arc in self._tree]
        for arc, middle in labels:
            self._paint_label(painter, arc, middle, theme)
        for node in self.boxes:
            self._paint_node(painter, node, theme)

    def branch(self, arc: ArcView) -> tuple[QPointF, QPointF, QPointF]:
        """A tree arc goes out from the parent to a bend, and then straight down to the child."""
        parent, child = sorted((arc.tail, arc.head), key=lambda node: self.boxes[node].top())
        above = self.boxes[parent]
        below = self.boxes[child]
        reach = below.center().x() - above.center().x()
        start = QPointF(above.center().x() + 0.45 * above.width() * reach / (abs(reach) + 150), above.bottom())
        return start, QPointF(below.center().x(), self._bends[child]), QPointF(below.center().x(), below.top())

    def _paint_branch(self, painter: QPainter, arc: ArcView, theme: Theme) -> QPointF:
        """The arrow and the flow go on the upright stem, where none can collide. Returns the place for the flow."""
        start, bend, foot = self.branch(arc)
        stroke = stroke_of(arc, theme)
        points_down = self.boxes[arc.tail].top() < self.boxes[arc.head].top()
        tip = foot if points_down else foot - QPointF(0, self._stem - 2)
        paint_line(painter, [start, bend, tip - QPointF(0, 5) if points_down else foot], stroke)
        paint_head(painter, bend if points_down else foot, tip, stroke)
        if stroke.struck:
            paint_cross(painter, (start + bend) / 2, theme)
        return foot - QPointF(0, (10 if points_down else 2) + self._plain.height / 2)

    def _routed(self, arcs: list[ArcView]) -> list[tuple[ArcView, list[QPointF], QPointF]]:
        """Each arc with its curve, and a place on it where its flow hides nothing. The first have first choice."""
        taken = [*self.boxes.values(), *map(self._stem_area, self._tree)]
        routed = []
        for arc in arcs:
            points = _between(self._curve(arc), self.boxes[arc.tail], self.boxes[arc.head])
            plates = [self._plate(arc, points[int(share * len(points))]) for share in (0.5, 0.35, 0.65, 0.2, 0.8)]
            taken.append(min(plates, key=lambda plate: sum(map(plate.adjusted(-8, -4, 8, 4).intersects, taken))))
            routed.append((arc, points, taken[-1].center()))
        return routed

    def _curve(self, arc: ArcView) -> list[QPointF]:
        """Of a few ways to bow an arc that is outside the tree, the one that runs through the fewest nodes."""
        start = self.boxes[arc.tail]
        end = self.boxes[arc.head]
        chord = QLineF(start.center(), end.center())
        line = self._plain.height
        if not chord.length():
            return _sampled(start.center(), QPointF(7 * line, -3 * line), QPointF(7 * line, 3 * line), end.center())
        normal = QPointF(-chord.dy(), chord.dx()) / chord.length()
        along = QPointF(chord.dx(), chord.dy()) / 5
        others = [box.adjusted(-3, -3, 3, 3) for box in self.boxes.values() if box not in (start, end)]
        obstacles = [*others, *map(self._stem_area, self._tree)]
        frame = QRectF(QPointF(), self.size / self.zoom).adjusted(0, 0, 0, -line / 2)

        def clashes(points: list[QPointF]) -> float:
            crossed = sum(box.contains(point) for point in points[::2] for box in obstacles)
            return crossed + 9 * sum(not frame.contains(point) for point in points[::2])

        bows = [normal * (bow * line) for bow in (2, -2, 4, -4, 6, -6, 9, -9)]
        return min((_sampled(start.center(), bow + along, bow - along, end.center()) for bow in bows), key=clashes)

    def _stem_area(self, arc: ArcView) -> QRectF:
        below = max(self.boxes[arc.tail], self.boxes[arc.head], key=QRectF.top)
        width = self._bold.width(_label(arc)) + 14
        return QRectF(below.center().x() - width / 2, below.top() - self._stem, width, self._stem)

    def _plate(self, arc: ArcView, middle: QPointF) -> QRectF:
        plate = QRectF(0, 0, self._bold.width(_label(arc)) + 4, self._bold.height - 2)
        plate.moveCenter(middle)
        return plate

    def _paint_label(self, painter: QPainter, arc: ArcView, middle: QPointF, theme: Theme) -> None:
        lettering = self._plain if arc.part is Part.NONE else self._bold
        painter.fillRect(self._plate(arc, middle), QColor(theme.base))
        lettering.write(painter, middle.x(), middle.y(), _label(arc), stroke_of(arc, theme).colour, CENTRE)

    def _paint_node(self, painter: QPainter, node: int, theme: Theme) -> None:
        view = self._scene.nodes[node]
        box = self.boxes[node]
        line = self._plain.height
        painter.setPen(QPen(QColor(theme.bad if view.in_cut else theme.muted), 2.5 if view.in_cut else 1))
        painter.setBrush(QColor(theme.window if node == len(self.boxes) - 1 else theme.selection))
        painter.drawRoundedRect(box, 5, 5)
        name = self._bold.shortened(view.name, box.width() - 5)
        x = box.center().x()
        y = box.center().y()
        self._bold.write(painter, x, y - line / 2 + 1, name, theme.bad if view.in_cut else theme.text, CENTRE)
        self._plain.write(painter, x, y + line / 2 - 1, view.potential, theme.text, CENTRE)


def _label(arc: ArcView) -> str:
    return arc.flow + {1: " (+)", -1: " (−)", 0: ""}[arc.change]


def _sampled(start: QPointF, pull_at_start: QPointF, pull_at_end: QPointF, end: QPointF) -> list[QPointF]:
    path = QPainterPath(start)
    path.cubicTo(start + pull_at_start, end + pull_at_end, end)
    return [path.pointAtPercent(step / _CURVE_POINTS) for step in range(_CURVE_POINTS + 1)]


def _between(points: list[QPointF], start: QRectF, end: QRectF) -> list[QPointF]:
    """The part of a curve that is outside the boxes at its ends, or all of it if they cover it."""
    fine = [one + (other - one) * (step / 4) for one, other in pairwise(points) for step in range(4)]
    outside = [point for point in fine if not start.contains(point) and not end.contains(point)]
    return outside or fine
