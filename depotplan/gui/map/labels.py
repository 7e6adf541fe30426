"""Finds room for as many labels as can be read, the most important first."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from depotplan.gui.charts.lettering import Lettering
from depotplan.gui.charts.symbols import Symbol
from depotplan.gui.map.frame import Frame
from depotplan.gui.map.plan_scene import BLOCK_PRIORITY, FACILITY_PRIORITY
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.wording import number

PADDING = 2
_MOST_TRIED = 250
_MOST_OBSTACLES = 600
_MOST_FIGURES = 60
_WIDEST_LETTERS = 16
_PIXELS_FOR_A_TOWN_LABEL = 5000
_FEWEST_TOWN_LABELS, _ALL_TOWNS_LABELLED = 8, 40
_LEADING_TOWNS = 16
_LARGE_MARK = 3.5
_NARROWEST_NAMED_COLUMN = 64
# Steps from a mark to its label's centre, in halves of the two's combined width and height.
_RIGHT, _LEFT, _ABOVE, _BELOW = (1.0, 0.0), (-1.0, 0.0), (0.0, -1.0), (0.0, 1.0)
_AROUND = (_RIGHT, _LEFT, _ABOVE, _BELOW, (0.9, -0.85), (-0.9, -0.85), (0.9, 0.85), (-0.9, 0.85))


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    box: QRectF
    lettering: Lettering
    quiet: bool = False


class _Space:
    """The boxes that are taken, as rows of left, top, right and bottom."""

    def __init__(self, area: QRectF, taken: Floats) -> None:
        self._edges, self._taken = np.array(area.getCoords()), taken

    def is_free(self, boxes: Floats) -> Flags:
        inside = ((boxes[:, :2] >= self._edges[:2]) & (boxes[:, 2:] <= self._edges[2:])).all(axis=1)
        return inside & (self.clashes(boxes) == 0)

    def clashes(self, boxes: Floats) -> Ints:
        (left, top, right, bottom), taken = boxes.T[..., None], self._taken.T
        return ((left < taken[2]) & (top < taken[3]) & (right > taken[0]) & (bottom > taken[1])).sum(axis=1)

    def take(self, box: Floats) -> None:
        self._taken = np.vstack([self._taken, box])


def place_labels(frame: Frame, reserved: list[QRectF]) -> list[Label]:
    """No label covers another, a facility or a `reserved` box. Only the leading ones may cover a town's mark."""
    scene, area, diagram = frame.scene, frame.area, frame.scene.layout.is_diagram
    points = np.flatnonzero(frame.in_view & ((scene.marks.symbol > 0) | (scene.marks.priority > 0)))
    points = points[np.argsort(-scene.marks.priority[points], kind="stable")]
    is_facility = scene.marks.symbol[points] >= Symbol.EMPTY_DIAMOND
    kept_clear = np.array([box.getCoords() for box in reserved]).reshape(-1, 4)
    space = _Space(area, np.vstack([_boxes(frame, points[is_facility][:_MOST_OBSTACLES]), kept_clear]))
    towns = points[~is_facility & (frame.radius[points] > 0)]
    avoided = towns[:0] if len(towns) > _MOST_OBSTACLES else towns
    town_marks = _Space(area, _boxes(frame, avoided))
    large_marks = _Space(area, _boxes(frame, avoided[frame.radius[avoided] > _LARGE_MARK]))
    allowed, leading = _towns_to_label(frame, towns), 0 if diagram else _LEADING_TOWNS
    bold, small = frame.lettering.varied(bold=True), frame.lettering.varied(1 if diagram else 0.9)
    labels = []
    for rank, point in enumerate(points[:_MOST_TRIED].tolist(), -int(is_facility.sum())):
        priority = scene.marks.priority[point]
        is_town = priority < BLOCK_PRIORITY
        if is_town and allowed <= 0:
            break
        letters = bold if priority >= FACILITY_PRIORITY else small
        text = letters.shortened(scene.label(point), _widest(frame, point))
        boxes = _choices(frame, point, letters.width(text) + 2 * PADDING, letters.height - 1)
        hidden_large = large_marks.clashes(boxes)
        hidden_towns = town_marks.clashes(boxes) + 3 * hidden_large
        may_hide = ((hidden_large == 0) & (rank < leading)) | (not is_town)
        free = np.flatnonzero(space.is_free(boxes) & (may_hide | (hidden_towns == 0)))
        if len(free) and not (is_town and _stands_under_facility(frame, point)):
            box = boxes[free[hidden_towns[free].argmin()]]
            space.take(box)
            labels.append(Label(text, _rectangle(box), letters, quiet=point in scene.layout.blocks))
            allowed -= is_town
    return labels + (_quantities(frame, space) if diagram else [])


def _towns_to_label(frame: Frame, towns: Ints) -> float:
    """Enough to find one's way by, and not so many that they hide the plan."""
    if frame.scene.layout.is_diagram:
        return (
            0 if 0 < frame.scene.layout.column_pitch * frame.transform.x_scale < _NARROWEST_NAMED_COLUMN else len(towns)
        )
    if len(towns) <= _ALL_TOWNS_LABELLED:
        return len(towns)
    allowed = _FEWEST_TOWN_LABELS + float(np.ptp(frame.x[towns]) * np.ptp(frame.y[towns])) / _PIXELS_FOR_A_TOWN_LABEL
    return allowed / 8 if len(towns) > _MOST_OBSTACLES else allowed


def _widest(frame: Frame, point: int) -> float:
    layout, network = frame.scene.layout, frame.scene.network
    is_town = network.first_town <= point < network.place_count
    if layout.is_diagram and is_town:
        room = layout.column_pitch * frame.transform.x_scale or frame.area.right() - frame.x[point]
        return room - 2 * frame.radius[point] - 14 if layout.column_pitch else room - frame.radius[point] - 12
    if layout.is_diagram and point < len(network.depots):
        return frame.x[point] - frame.area.left() - 20
    return _WIDEST_LETTERS * frame.lettering.size


def _stands_under_facility(frame: Frame, town: int) -> bool:
    """Such a town is named by the facility's label."""
    shown = np.flatnonzero(frame.scene.marks.symbol >= Symbol.EMPTY_DIAMOND)
    return bool(((frame.x[shown] == frame.x[town]) & (frame.y[shown] == frame.y[town])).any())


def _boxes(frame: Frame, points: Ints) -> Floats:
    x, y, radius = frame.x[points], frame.y[points], 0.85 * frame.radius[points]
    return np.column_stack([x - radius, y - radius, x + radius, y + radius])


def _choices(frame: Frame, point: int, width: float, height: float) -> Floats:
    network, sides = frame.scene.network, list(_AROUND)
    if frame.scene.layout.is_diagram:
        if point >= network.place_count:
            sides = [(-1.1, -1.9), (-1.1, 0.0)]
        elif point < len(network.depots):
            sides = [_LEFT]
        else:
            sides = [_ABOVE, _BELOW, _RIGHT] if point < network.first_town else [_RIGHT]
    half = np.array([width, height]) / 2
    reach = frame.radius[point] * (1 if frame.scene.marks.symbol[point] <= Symbol.RINGED_DOT else 1.3) + 1.5
    centres = np.array([frame.x[point], frame.y[point]]) + np.array(sides) * (half + reach)
    return np.hstack([centres - half, centres + half])


def _quantities(frame: Frame, space: _Space) -> list[Label]:
    """Figures on the flows of a small diagram, near the end where they have spread out."""
    flows, letters, labels = frame.scene.flows, frame.lettering.varied(0.9), []
    if len(flows) > _MOST_FIGURES:
        return []
    for quantity, route in zip(flows.quantity, frame.flow_routes, strict=True):
        text = number(quantity, 3)
        half = np.array([letters.width(text) + 2 * PADDING, letters.height - 2]) / 2
        centres = route[[int(share * len(route)) for share in (0.8, 0.7, 0.6, 0.5, 0.35, 0.2)]]
        boxes = np.hstack([centres - half, centres + half])
        if quantity and len(free := np.flatnonzero(space.is_free(boxes))):
            space.take(boxes[free[0]])
            labels.append(Label(text, _rectangle(boxes[free[0]]), letters))
    return labels


def _rectangle(box: Floats) -> QRectF:
    return QRectF(box[0], box[1], box[2] - box[0], box[3] - box[1])
