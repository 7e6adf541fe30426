"""A scene fitted to a picture of some size: where everything falls in pixels, and what lies under the pointer."""

import math
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from depotplan.drawing.charts.legend import Key, Legend
from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.routes import curves, distances_to
from depotplan.drawing.map.scene import Scene
from depotplan.model.arrays import Flags, Floats, Ints

MOST_FLOWS = 800
LEGEND_MARGIN = 10
_SIDE_LEGEND_LETTERS = 15
_CARD_GAP = 8
_NEAR = 4
_BEND = 45.0
_BUTTONS = 48


class Frame:
    """`area` is the part of the picture that the map has, and `room` the part of that which the layout fills.

    The legend lies over a corner of a map where it hides no place, and otherwise takes a strip of the picture. `hint`
    is a last line for it, if there is room.
    """

    def __init__(
        self,
        scene: Scene,
        camera: Camera,
        size: QSizeF,
        lettering: Lettering,
        *,
        with_legend: bool = True,
        hint: str = "",
    ) -> None:
        self.scene = scene
        self.camera = camera
        self.size = size
        self.lettering = lettering
        self.with_legend = with_legend
        self.area = QRectF(QPointF(), size)
        self.legend_box = QRectF()
        self.room = self._room(self.area)
        if with_legend:
            self._place_legend(hint)
        self.transform = camera.transform(scene.layout, self.room)
        self.x, self.y = self.transform.to_pixels(scene.layout.x, scene.layout.y)
        self.radius = self._radii()
        if not scene.layout.is_diagram:
            self._part_facilities()

    @property
    def legend_floats(self) -> bool:
        return self.area.intersects(self.legend_box)

    def _place_legend(self, hint: str) -> None:
        keys = list(self.scene.keys)
        if len(self.scene.flows) > MOST_FLOWS:
            keys.append(Key(f"At most {MOST_FLOWS} lines are drawn: the largest in view."))
        with_hint = [*keys, Key(hint)] if hint else keys
        if self.scene.layout.is_diagram:
            self._put_legend_below(with_hint)
        elif not (self._float_legend(with_hint) or self._float_legend(keys)):
            self._put_legend_below(keys)

    @property
    def _usual_strip(self) -> float:
        """Allowing for two lines whatever the legend holds keeps the map still when an entry comes or goes."""
        return 2.3 * self.lettering.height + 2 * LEGEND_MARGIN

    def _put_legend_below(self, keys: list[Key]) -> None:
        width = self.size.width()
        height = self.size.height()
        self.legend = Legend(keys, self.lettering, width - 2 * LEGEND_MARGIN)
        strip = math.ceil(min(max(self.legend.height + 2 * LEGEND_MARGIN, self._usual_strip), height / 2))
        self.legend_box = QRectF(0, height - strip, width, strip)
        self.area = QRectF(0, 0, width, height - strip)
        self.room = self._room(self.area)

    def _float_legend(self, keys: list[Key]) -> bool:
        """False if there is no room for it."""
        area = self.area
        width = _SIDE_LEGEND_LETTERS * self.lettering.size + 2 * LEGEND_MARGIN
        self.legend = Legend(keys, self.lettering, width - 2 * LEGEND_MARGIN, stacked=True)
        upper = QRectF(area.width() - width - _CARD_GAP, _CARD_GAP, width, self.legend.height + 2 * LEGEND_MARGIN)
        lower = upper.translated(0, area.height() - _CARD_GAP - upper.bottom())
        if lower.top() < upper.top():
            return False
        beside = area.adjusted(0, 0, -width, 0)
        if self._fit(beside) >= self._fit(area.adjusted(0, 0, 0, -self._usual_strip)):
            self.legend_box = upper
            self.room = self._room(beside)
        else:
            self.legend_box = next(filter(self._hides_no_place, (upper, lower)), QRectF())
        return not self.legend_box.isEmpty()

    def _hides_no_place(self, box: QRectF) -> bool:
        """Of a box at the right edge, with everything in view."""
        layout = self.scene.layout
        x, y = Camera().transform(layout, self.room).to_pixels(layout.x, layout.y)
        is_under = (x > box.left() - _CARD_GAP) & (y > box.top() - _CARD_GAP) & (y < box.bottom() + _CARD_GAP)
        return not is_under.any()

    def _fit(self, area: QRectF) -> float:
        """How large the map would come out in an area."""
        return min(area.width() / self.scene.layout.aspect, area.height())

    def _room(self, area: QRectF) -> QRectF:
        network = self.scene.network
        layout = self.scene.layout
        if layout.is_diagram:
            left = _BUTTONS + 12 + self._label_width(range(len(network.depots)))
            right = (
                10 if layout.column_pitch else 30 + self._label_width(range(network.first_town, network.place_count))
            )
            room = area.adjusted(left, 2.2 * self.lettering.height, -right, -8)
        else:
            margin = 10 + 0.05 * min(area.width(), area.height())
            room = area.adjusted(max(margin, _BUTTONS), margin, -margin, -margin)
        return QRectF(room.topLeft(), room.size().expandedTo(QSizeF(10, 10)))

    def _label_width(self, places: range) -> float:
        longest = sorted(map(self.scene.label, places[:2000]), key=len)[-5:]
        widest = max(map(self.lettering.varied(bold=True).width, longest), default=0)
        return min(widest, 0.3 * self.area.width())

    def _radii(self) -> Floats:
        """Marks shrink as they crowd, by the zoom alone, so that panning never changes them."""
        layout = self.scene.layout
        marks = self.scene.marks
        network = self.scene.network
        transform = self.transform
        if layout.is_diagram:
            across = layout.column_pitch * transform.x_scale or math.inf
            town_gap = min(layout.row_pitch * transform.y_scale, across)
            facility_gap = layout.facility_pitch
            largest = 0.48 * town_gap
            facility = 0.4 * facility_gap * transform.y_scale
        else:
            span = math.sqrt(layout.bounds.width() * layout.bounds.height()) * transform.x_scale
            largest = 0.45 * span / math.sqrt(max(1, len(network.towns)))
            facility = max(3, 0.13 * span / math.sqrt(max(1, network.first_town)))
        largest = min(max(largest, 1.5), 12)
        radius = np.maximum(largest * np.sqrt(marks.area), min(max(0.35 * largest, 1.1), 2.2))
        radius[marks.symbol >= Symbol.EMPTY_DIAMOND] = min(max(facility, 1.5), 7)
        radius[marks.symbol == Symbol.STAR] = 9
        is_short = marks.symbol == Symbol.TRIANGLE
        radius[is_short] = np.maximum(0.8 * radius[is_short], min(4, largest + 1))
        return np.where(marks.symbol == Symbol.NONE, 0, radius)

    def _part_facilities(self) -> None:
        """Facilities at one site stand side by side, so that each can be seen and picked up."""
        count = self.scene.network.first_town
        spots = self.x[:count] + 1j * self.y[:count]
        order = np.argsort(spots, kind="stable")
        earlier = np.arange(count) - np.searchsorted(spots[order], spots[order])
        self.x[order] += earlier * 2.4 * self.radius[order]

    @cached_property
    def in_view(self) -> Flags:
        area = self.area
        reach = self.radius
        across = (self.x + reach >= area.left()) & (self.x - reach <= area.right())
        return across & (self.y + reach >= area.top()) & (self.y - reach <= area.bottom())

    @cached_property
    def drawn_flows(self) -> Ints:
        flows = self.scene.flows
        if len(flows) <= MOST_FLOWS:
            return np.arange(len(flows))
        arrives = self.in_view[flows.destination]
        leaves = self.in_view[flows.origin]
        return np.sort(np.concatenate([np.flatnonzero(arrives), np.flatnonzero(leaves & ~arrives)])[:MOST_FLOWS])

    @cached_property
    def flow_routes(self) -> Floats:
        flows = self.scene.flows
        return self.routes(flows.origin[self.drawn_flows], flows.destination[self.drawn_flows])

    def routes(self, origin: Ints, destination: Ints) -> Floats:
        points = np.column_stack([self.x, self.y])
        start = points[origin]
        end = points[destination]
        layout = self.scene.layout
        if not layout.is_diagram:
            return np.stack([start, end], axis=1)
        # A flow that passes a tier by bends towards the middle, so as not to seem to go through a hub.
        passes = np.abs(layout.x[destination] - layout.x[origin]) > 1.5 * layout.tier_pitch
        passes &= len(self.scene.network.hubs) > 0
        sag = np.where(layout.y[origin] + layout.y[destination] < 1, _BEND, -_BEND)
        return curves(start, end, np.where(passes, sag, 0.0))

    def position(self, point: int) -> QPointF:
        return QPointF(self.x[point], self.y[point])

    def is_on_map(self, pixel: QPointF) -> bool:
        return self.area.contains(pixel) and not self.legend_box.contains(pixel)

    def places_at(self, pixel: QPointF) -> list[int]:
        """The facilities under a pixel and then the nearest town, which a facility may be standing on."""
        count = self.scene.network.first_town
        gaps = np.hypot(self.x[:count] - pixel.x(), self.y[:count] - pixel.y())
        near = np.flatnonzero(gaps <= 1.2 * self.radius[:count] + 2) if self.is_on_map(pixel) else gaps[:0]
        town = self.town_near(pixel, _NEAR)
        return sorted(map(int, near), key=gaps.__getitem__) + ([] if town is None else [town])

    def town_near(self, pixel: QPointF, reach: float) -> int | None:
        """The place number of the nearest town whose mark is within `reach` pixels."""
        towns = slice(self.scene.network.first_town, self.scene.network.place_count)
        gaps = np.hypot(self.x[towns] - pixel.x(), self.y[towns] - pixel.y())
        near = np.flatnonzero(gaps <= self.radius[towns] + reach)
        return towns.start + int(near[gaps[near].argmin()]) if len(near) and self.is_on_map(pixel) else None

    def flow_at(self, pixel: QPointF) -> int | None:
        """A position in the scene's flows."""
        if not len(self.drawn_flows) or not self.is_on_map(pixel):
            return None
        gaps = distances_to(self.flow_routes, pixel.x(), pixel.y())
        return int(self.drawn_flows[gaps.argmin()]) if gaps.min() <= _NEAR else None
