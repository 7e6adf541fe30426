"""Pan and zoom: which part of a layout is looked at, and where its points then fall."""

from dataclasses import dataclass
from typing import TypeVar

from PySide6.QtCore import QPointF, QRectF

from depotplan.drawing.map.layout import Layout
from depotplan.model.arrays import Floats

Along = TypeVar("Along", float, Floats)

_LEAST_MAP_SCALE = 1.5
_MOST_MAP_SCALE = 200_000
_TALLEST_ROW = 60
_NAME_SHAPE = 4


@dataclass(frozen=True)
class Transform:
    x_scale: float
    y_scale: float
    x_shift: float
    y_shift: float

    def to_pixels(self, x: Along, y: Along) -> tuple[Along, Along]:
        return x * self.x_scale + self.x_shift, y * self.y_scale + self.y_shift

    def to_layout(self, pixel: QPointF) -> QPointF:
        return QPointF((pixel.x() - self.x_shift) / self.x_scale, (pixel.y() - self.y_shift) / self.y_scale)


@dataclass(frozen=True)
class Camera:
    """At zoom 1 the layout just fits. `centre` is in the layout's units, and None is its middle."""

    zoom: float = 1.0
    centre: tuple[float, float] | None = None

    def transform(self, layout: Layout, room: QRectF) -> Transform:
        x_scale, y_scale = _scales(layout, room, self.zoom)
        bounds = layout.bounds
        x, y = self.centre or (bounds.center().x(), bounds.center().y())
        if layout.is_diagram:
            x = _within(x, bounds.left(), bounds.right(), room.width() / x_scale / 2)
            y = _within(y, bounds.top(), bounds.bottom(), room.height() / y_scale / 2)
        else:
            x = _within(x, -360, 540, 0)
            y = _within(y, -180, 180, 0)
        return Transform(x_scale, y_scale, room.center().x() - x * x_scale, room.center().y() - y * y_scale)

    def panned(self, layout: Layout, room: QRectF, by: QPointF) -> "Camera":
        centre = self.transform(layout, room).to_layout(room.center() - by)
        return Camera(self.zoom, (centre.x(), centre.y()))

    def zoomed(self, layout: Layout, room: QRectF, factor: float, about: QPointF) -> "Camera":
        """The point of the layout under the pixel `about` stays there."""
        fitted = _scales(layout, room, 1)[1]
        if layout.is_diagram:
            least = 1.0
            most = _TALLEST_ROW / (fitted * min(layout.row_pitch, layout.facility_pitch))
        else:
            least = min(1, _LEAST_MAP_SCALE / fitted)
            most = _MOST_MAP_SCALE / fitted
        zoom = min(max(self.zoom * factor, least), max(most, 1))
        x_scale, y_scale = _scales(layout, room, zoom)
        held = self.transform(layout, room).to_layout(about)
        offset = room.center() - about
        return Camera(zoom, (held.x() + offset.x() / x_scale, held.y() + offset.y() / y_scale))


def _scales(layout: Layout, room: QRectF, zoom: float) -> tuple[float, float]:
    across = room.width() / layout.bounds.width()
    down = room.height() / layout.bounds.height()
    if not layout.is_diagram:
        return (min(across, down) * zoom,) * 2
    if not layout.column_pitch:
        return across, down * zoom
    # A diagram is stretched downwards first, and sideways only once a town's cell has the shape of a name.
    rows_to_columns = _NAME_SHAPE * down * layout.row_pitch / (across * layout.column_pitch)
    return across * max(1, zoom * min(1, rows_to_columns)), down * zoom


def _within(value: float, low: float, high: float, margin: float) -> float:
    return min(max(value, low + margin), high - margin)
