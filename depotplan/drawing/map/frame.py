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
_NEAR = 4
_BEND = 45.0
_BUTTONS = 48


class Frame:
    """`area` is the part of the picture beside the legend, and `room` the part of that which the layout fills."""

    def __init__(self, scene: Scene, camera: Camera, size: QSizeF, lettering: Lettering) -> None:
        self.scene, self.camera, self.size, self.lettering = scene, camera, size, lettering
        self._place_legend()
        self.room = self._room()
        self.transform = camera.transform(scene.layout, self.room)
        self.x, self.y = self.transform.to_pixels(scene.layout.x, scene.layout.y)
        self.radius = self._radii()
        if not scene.layout.is_diagram:
            self._part_facilities()

    def _place_legend(self) -> None:
        width, height, keys = self.size.width(), self.size.height(), list(self.scene.keys)
        if len(self.scene.flows) > MOST_FLOWS:
            keys.append(Key(f"At most {MOST_FLOWS} lines are drawn: the largest in view."))
        side = _SIDE_LEGEND_LETTERS * self.lettering.size + 2 * LEGEND_MARGIN
        beside = Legend(keys, self.lettering, side - 2 * LEGEND_MARGIN, stacked=True)
        below = Legend(keys, self.lettering, width - 2 * LEGEND_MARGIN)
        # Allowing for two lines whatever the legend holds keeps the map still when an entry comes or goes.
        usual = 2.3 * self.lettering.height + 2 * LEGEND_MARGIN
        strip = math.ceil(min(max(below.height + 2 * LEGEND_MARGIN, usual), height / 2))
        narrower, lower = QRectF(0, 0, width - side, height), QRectF(0, 0, width, height - strip)
        fits_beside = beside.height <= height - 2 * LEGEND_MARGIN
        if fits_beside and self._fit(narrower) >= self._fit(QRectF(0, 0, width, height - usual)):
            self.legend, self.area, self.legend_box = beside, narrower, QRectF(width - side, 0, side, height)
        else:
            self.legend, self.area, self.legend_box = below, lower, QRectF(0, height - strip, width, strip)

    def _fit(self, area: QRectF) -> float:
        """How large the layout would come out in an area."""
        layout = self.scene.layout
        return min(area.width() / (1.7 if layout.is_diagram else layout.aspect), area.height())

    def _room(self) -> QRectF:
        area, network, layout = self.area, self.scene.network, self.scene.layout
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
        longest = max(map(self.scene.label, places[:2000]), key=len, default="")
        return min(self.lettering.varied(bold=True).width(longest), 0.2 * self.area.width())

    def _radii(self) -> Floats:
        """Marks shrink as they crowd, by the zoom alone, so that panning never changes them."""
        layout, marks, network, transform = self.scene.layout, self.scene.marks, self.scene.network, self.transform
        if layout.is_diagram:
            across = layout.column_pitch * transform.x_scale or math.inf
            town_gap, facility_gap = min(layout.row_pitch * transform.y_scale, across), layout.facility_pitch
            largest, facility = 0.48 * town_gap, 0.4 * facility_gap * transform.y_scale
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
        area, reach = self.area, self.radius
        across = (self.x + reach >= area.left()) & (self.x - reach <= area.right())
        return across & (self.y + reach >= area.top()) & (self.y - reach <= area.bottom())

    @cached_property
    def drawn_flows(self) -> Ints:
        flows = self.scene.flows
        if len(flows) <= MOST_FLOWS:
            return np.arange(len(flows))
        arrives, leaves = self.in_view[flows.destination], self.in_view[flows.origin]
        return np.sort(np.concatenate([np.flatnonzero(arrives), np.flatnonzero(leaves & ~arrives)])[:MOST_FLOWS])

    @cached_property
    def flow_routes(self) -> Floats:
        flows = self.scene.flows
        return self.routes(flows.origin[self.drawn_flows], flows.destination[self.drawn_flows])

    def routes(self, origin: Ints, destination: Ints) -> Floats:
        points = np.column_stack([self.x, self.y])
        start, end, layout = points[origin], points[destination], self.scene.layout
        if not layout.is_diagram:
            return np.stack([start, end], axis=1)
        # A flow that passes a tier by bends towards the middle, so as not to seem to go through a hub.
        passes = np.abs(layout.x[destination] - layout.x[origin]) > 1.5 * layout.tier_pitch
        passes &= len(self.scene.network.hubs) > 0
        sag = np.where(layout.y[origin] + layout.y[destination] < 1, _BEND, -_BEND)
        return curves(start, end, np.where(passes, sag, 0.0))

    def position(self, point: int) -> QPointF:
        return QPointF(self.x[point], self.y[point])

    def places_at(self, pixel: QPointF) -> list[int]:
        """The facilities under a pixel and then the nearest town, which a facility may be standing on."""
        count = self.scene.network.first_town
        gaps = np.hypot(self.x[:count] - pixel.x(), self.y[:count] - pixel.y())
        near = np.flatnonzero(gaps <= 1.2 * self.radius[:count] + 2) if self.area.contains(pixel) else gaps[:0]
        town = self.town_near(pixel, _NEAR)
        return sorted(map(int, near), key=gaps.__getitem__) + ([] if town is None else [town])

    def town_near(self, pixel: QPointF, reach: float) -> int | None:
        """The place number of the nearest town whose mark is within `reach` pixels."""
        towns = slice(self.scene.network.first_town, self.scene.network.place_count)
        gaps = np.hypot(self.x[towns] - pixel.x(), self.y[towns] - pixel.y())
        near = np.flatnonzero(gaps <= self.radius[towns] + reach)
        return towns.start + int(near[gaps[near].argmin()]) if len(near) and self.area.contains(pixel) else None

    def flow_at(self, pixel: QPointF) -> int | None:
        """A position in the scene's flows."""
        if not len(self.drawn_flows) or not self.area.contains(pixel):
            return None
        gaps = distances_to(self.flow_routes, pixel.x(), pixel.y())
        return int(self.drawn_flows[gaps.argmin()]) if gaps.min() <= _NEAR else None
