"""Finds room for as many labels as can be read, the most important first.

A box is left, top, right and bottom along the last axis of an array.
"""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.plan_scene import BLOCK_PRIORITY, FACILITY_PRIORITY
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.wording import number

_PADDING = 2
_MOST_TRIED = 250
_TRIES_FOR_A_TOWN_LABEL = 3
_MOST_OBSTACLES = 600
_MOST_FIGURES = 60
_WIDEST_LETTERS = 16
_FEWEST_LETTERS = 3
_SELECTION_RING = 8
_PIXELS_FOR_A_TOWN_LABEL = 5000
_FEWEST_TOWN_LABELS = 8
_ALL_TOWNS_LABELLED = 40
_LEADING_TOWNS = 16
_LARGE_MARK = 3.5
_NARROWEST_NAMED_COLUMN = 64
# Steps from a mark to its label's centre, in halves of the two's combined width and height.
_RIGHT = (1.0, 0.0)
_LEFT = (-1.0, 0.0)
_ABOVE = (0.0, -1.0)
_BELOW = (0.0, 1.0)
_AROUND = (_RIGHT, _LEFT, _ABOVE, _BELOW, (0.9, -0.85), (-0.9, -0.85), (0.9, 0.85), (-0.9, 0.85))
# For a diagram's depots, hubs, towns and blocks.
_IN_A_DIAGRAM = ((_LEFT,) * 3, (_ABOVE, _BELOW, _RIGHT), (_RIGHT,) * 3, ((-1.1, -1.9), (-1.1, 0.0), (-1.1, 0.0)))
_ALONG_A_FLOW = (0.8, 0.7, 0.6, 0.5, 0.35, 0.2)


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    box: QRectF
    lettering: Lettering
    quiet: bool = False


def place_labels(frame: Frame, reserved: list[QRectF], chosen: int | None = None) -> list[Label]:
    """No label covers another, a facility or a `reserved` box. Only the leading ones may cover a town's mark.

    The `chosen` town comes before all others, so that it is not taken for a labelled neighbour.
    """
    scene = frame.scene
    marks = frame.scene.marks
    diagram = frame.scene.layout.is_diagram
    shown = np.flatnonzero(frame.in_view & ((marks.symbol > 0) | (marks.priority > 0)))
    shown = shown[np.argsort(-marks.priority[shown], kind="stable")]
    facilities = shown[marks.symbol[shown] >= Symbol.EMPTY_DIAMOND][:_MOST_OBSTACLES]
    towns = shown[marks.priority[shown] < BLOCK_PRIORITY]
    kept_clear = np.vstack([_mark_boxes(frame, facilities), *(np.array(box.getCoords()) for box in reserved)])
    allowed = _towns_to_label(frame, towns)
    others = len(shown) - len(towns)
    points = shown[: min(_MOST_TRIED, others + int(_TRIES_FOR_A_TOWN_LABEL * allowed))]
    is_town = np.arange(len(points)) >= others

    bold = frame.lettering.varied(bold=True)
    small = frame.lettering.varied(1 if diagram else 0.9)
    letters = [bold if priority >= FACILITY_PRIORITY else small for priority in marks.priority[points].tolist()]
    texts = [_shortened(frame, at, each, _widest(frame, at)) for each, at in zip(letters, points.tolist(), strict=True)]
    sizes = [(each.width(text) + 2 * _PADDING, each.height - 1) for each, text in zip(letters, texts, strict=True)]
    boxes = _choices(frame, points, np.array(sizes).reshape(-1, 1, 2) / 2)
    harm = _harm(frame, boxes, towns, is_town)
    harm[~_is_clear(frame, boxes, kept_clear)] = np.inf
    # A town on which a facility stands is named by that facility's label.
    spots = frame.x + 1j * frame.y
    harm[is_town & np.isin(spots[points], spots[facilities])] = np.inf

    labels = [] if chosen is None else _label_chosen(frame, chosen, kept_clear)
    if labels:
        harm[points == chosen] = np.inf
    for row in np.flatnonzero(np.isfinite(harm).any(axis=1)).tolist():
        if is_town[row] and allowed <= 0:
            break
        order = np.argsort(harm[row], kind="stable")
        if box := _first_free(boxes[row, order[np.isfinite(harm[row, order])]], labels):
            labels.append(Label(texts[row], box, letters[row], quiet=points[row] in scene.layout.blocks))
            allowed -= is_town[row]
    if diagram and len(scene.flows) <= _MOST_FIGURES:
        _add_quantities(frame, kept_clear, labels)
    return labels


def _label_chosen(frame: Frame, town: int, kept_clear: Floats) -> list[Label]:
    """Empty if there is no room. It stands outside the ring that marks the selection."""
    letters = frame.lettering.varied(bold=True)
    text = _shortened(frame, town, letters, 2 * _WIDEST_LETTERS * letters.size)
    half = np.array([letters.width(text) + 2 * _PADDING, letters.height - 1]) / 2
    centres = (frame.x[town], frame.y[town]) + np.array(_AROUND) * (half + frame.radius[town] + _SELECTION_RING)
    boxes = np.hstack([centres - half, centres + half])
    box = _first_free(boxes[_is_clear(frame, boxes, kept_clear)], [])
    return [Label(text, box, letters)] if box else []


def _shortened(frame: Frame, point: int, letters: Lettering, width: float) -> str:
    """What follows a name, such as a shortfall, is never cut: half a figure would be a wrong one."""
    text = frame.scene.label(point)
    name, colon, figure = text.rpartition(": ")
    if not colon or letters.width(text) <= width:
        return letters.shortened(text, width)
    room = width - letters.width(colon + figure)
    if room < _FEWEST_LETTERS * letters.size:
        return letters.shortened(name, width)
    return letters.shortened(name, room) + colon + figure


def _towns_to_label(frame: Frame, towns: Ints) -> float:
    """Enough to find one's way by, and not so many that they hide the plan."""
    layout = frame.scene.layout
    if layout.is_diagram:
        return 0 if 0 < layout.column_pitch * frame.transform.x_scale < _NARROWEST_NAMED_COLUMN else len(towns)
    if len(towns) <= _ALL_TOWNS_LABELLED:
        return len(towns)
    allowed = _FEWEST_TOWN_LABELS + float(np.ptp(frame.x[towns]) * np.ptp(frame.y[towns])) / _PIXELS_FOR_A_TOWN_LABEL
    return allowed / 8 if len(towns) > _MOST_OBSTACLES else allowed


def _widest(frame: Frame, point: int) -> float:
    layout = frame.scene.layout
    network = frame.scene.network
    if layout.is_diagram and network.first_town <= point < network.place_count:
        if layout.column_pitch:
            return layout.column_pitch * frame.transform.x_scale - 2 * frame.radius[point] - 14
        return frame.area.right() - frame.x[point] - frame.radius[point] - 12
    if layout.is_diagram and point < len(network.depots):
        return frame.x[point] - frame.area.left() - 20
    return _WIDEST_LETTERS * frame.lettering.size


def _choices(frame: Frame, points: Ints, half: Floats) -> Floats:
    """For each point, a box on each side where its label may go. `half` is half of each label's size."""
    network = frame.scene.network
    sides = np.array(_AROUND)
    if frame.scene.layout.is_diagram:
        kinds = np.searchsorted([len(network.depots), network.first_town, network.place_count], points, "right")
        sides = np.array(_IN_A_DIAGRAM)[kinds]
    reach = frame.radius[points] * np.where(frame.scene.marks.symbol[points] <= Symbol.RINGED_DOT, 1, 1.3) + 1.5
    centres = np.column_stack([frame.x[points], frame.y[points]])[:, None] + sides * (half + reach[:, None, None])
    return np.concatenate([centres - half, centres + half], axis=-1)


def _harm(frame: Frame, boxes: Floats, towns: Ints, is_town: Flags) -> Floats:
    """How much of the towns' marks each box hides, or infinity where it may not. A crowd cannot be avoided."""
    avoided = towns if len(towns) <= _MOST_OBSTACLES else towns[:0]
    hidden = _overlaps(boxes, _mark_boxes(frame, avoided))
    small = hidden.sum(axis=-1)
    large = hidden[..., frame.radius[avoided] > _LARGE_MARK].sum(axis=-1)
    leads = np.cumsum(is_town) <= (0 if frame.scene.layout.is_diagram else _LEADING_TOWNS)
    excused = ~is_town[:, None] | (leads[:, None] & (large == 0))
    return np.where(excused | (small == 0), small + 3.0 * large, np.inf)


def _mark_boxes(frame: Frame, points: Ints) -> Floats:
    x = frame.x[points]
    y = frame.y[points]
    radius = 0.85 * frame.radius[points]
    return np.column_stack([x - radius, y - radius, x + radius, y + radius])


def _overlaps(boxes: Floats, others: Floats) -> Flags:
    (left, top, right, bottom) = np.moveaxis(boxes, -1, 0)[..., None]
    theirs = others.T.copy()
    return (left < theirs[2]) & (top < theirs[3]) & (right > theirs[0]) & (bottom > theirs[1])


def _is_clear(frame: Frame, boxes: Floats, kept_clear: Floats) -> Flags:
    edges = np.array(frame.area.getCoords())
    inside = ((boxes[..., :2] >= edges[:2]) & (boxes[..., 2:] <= edges[2:])).all(axis=-1)
    return inside & (_overlaps(boxes, kept_clear).sum(axis=-1) == 0)


def _first_free(boxes: Floats, labels: list[Label]) -> QRectF | None:
    for left, top, right, bottom in boxes.tolist():
        box = QRectF(left, top, right - left, bottom - top)
        if not any(box.intersects(label.box) for label in labels):
            return box
    return None


def _add_quantities(frame: Frame, kept_clear: Floats, labels: list[Label]) -> None:
    """Figures on the flows of a small diagram, near the end where they have spread out."""
    letters = frame.lettering.varied(0.9)
    for quantity, route in zip(frame.scene.flows.quantity, frame.flow_routes, strict=True):
        text = number(quantity, 3)
        half = np.array([letters.width(text) + 2 * _PADDING, letters.height - 2]) / 2
        centres = route[[int(share * len(route)) for share in _ALONG_A_FLOW]]
        boxes = np.hstack([centres - half, centres + half])
        if quantity and (box := _first_free(boxes[_is_clear(frame, boxes, kept_clear)], labels)):
            labels.append(Label(text, box, letters))
