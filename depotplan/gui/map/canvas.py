"""The map's answers to the pointer and the keyboard."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPen,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from depotplan.drawing.charts.lettering import paint_card
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.highlights import (
    Pick,
    is_new_site,
    paint_drag,
    paint_highlight,
    pick_at,
    point_under,
    town_to_name,
)
from depotplan.drawing.map.roads import paint_route
from depotplan.drawing.map.scene import Scene
from depotplan.geography.lanes import lanes_of
from depotplan.geography.road_map import Route
from depotplan.gui.map.screen import MapScreen

ZOOM_STEP = 1.5
_SNAP = 24
_PANS = {Qt.Key.Key_Left: (60, 0), Qt.Key.Key_Right: (-60, 0), Qt.Key.Key_Up: (0, 60), Qt.Key.Key_Down: (0, -60)}
_HELP = (
    "Arrow keys pan, plus and minus zoom, and Home shows everything. Page Down and Page Up step through the places, "
    "and the Menu key offers what can be done with one."
)


@dataclass
class _Press:
    """The left button is down. It drags `facility` if there is one, and otherwise the map."""

    start: QPointF
    last: QPointF
    facility: int | None
    moved: bool = False


class MapCanvas(MapScreen):
    picked = Signal(object)
    """A Pick, or None."""
    dropped = Signal(int, int)
    """The place numbers of a facility and of a town."""
    dropped_at = Signal(int, float, float)
    """A facility, and the latitude and longitude of a point away from the towns."""
    pinned = Signal(float, float)
    """The latitude and longitude of a click, while the canvas `wants_pin`."""
    selection_shown = Signal()
    """The selection was set, by a click or from another view."""
    menu_wanted = Signal(list, QPoint)
    """The places that the menu is for, and where on the screen to show it."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.editable = True
        self.wants_pin = False
        self.route: tuple[Pick, Route] | None = None
        """A lane and its way along the roads, which shows while that lane is selected."""
        self.selected: Pick | None = None
        self.hovered: Pick | None = None
        self._pointer: QPointF | None = None
        self._press: _Press | None = None
        self._by_keyboard = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Map")
        self.setAccessibleDescription(_HELP)

    def set_scene(self, scene: Scene | None) -> None:
        """A re-solve may arrive in the middle of a drag, which goes on if the places are numbered as before."""
        old, new = (each.network if each else None for each in (self.scene, scene))
        if not (old and new and old.place_names == new.place_names):
            self.selected = self._press = None
        elif self.selected and self.selected.kind == "lane" and self.scene and scene:
            lane = self.selected.number
            if lane >= len(lanes_of(new)) or self.selected.ends(self.scene) != self.selected.ends(scene):
                self.selected = None
        self.hovered = None
        if old is not new:
            self.route = None
        super().set_scene(scene)

    def select(self, pick: Pick | None) -> None:
        """Brings it into view, and does not emit `picked`."""
        self.selected, frame = pick, self.frame
        self.setAccessibleDescription(". ".join(pick.details(frame.scene)) if pick and frame else _HELP)
        if pick and frame:
            ends = pick.ends(frame.scene)
            if not frame.in_view[ends].any() and not np.isnan(frame.x[ends[-1]]):
                self.pan(frame.room.center() - frame.position(ends[-1]))
        self.update()
        self.selection_shown.emit()

    def hint(self, scene: Scene) -> str:
        if scene.layout.blocks:
            return "Each dot is a town. Point at one, or zoom in."
        if self.editable and not scene.layout.is_diagram:
            return "Drag a depot to move it. Right-click for more."
        return ""

    def named_town(self, scene: Scene) -> int | None:
        return town_to_name(scene, self.selected)

    def paint_over(self, painter: QPainter, frame: Frame) -> None:
        theme = frame.scene.theme
        if self.route and self.route[0] == self.selected and not frame.scene.layout.is_diagram:
            paint_route(painter, frame, self.route[1])
        if self.selected:
            paint_highlight(painter, frame, self.selected, selected=True)
        if self._press and self._press.moved and self._press.facility is not None:
            paint_drag(painter, frame, self._press.facility, self._press.last, frame.town_near(self._press.last, _SNAP))
        elif self.hovered:
            paint_highlight(painter, frame, self.hovered, selected=self.hovered == self.selected)
            near = frame.position(self.hovered.number) if self._pointer is None else self._pointer
            paint_card(painter, self.hovered.details(frame.scene), near, frame.area, frame.lettering, theme)
        if self.hasFocus() and self._by_keyboard:
            painter.setPen(QPen(QColor(theme.accent), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(frame.area).adjusted(1, 1, -1, -1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._press = None
        self._by_keyboard = False
        at = event.position()
        if event.button() is Qt.MouseButton.LeftButton and (frame := self.frame) and frame.is_on_map(at):
            self._press = _Press(at, at, self._draggable(frame, at))
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (frame := self.frame):
            return
        if self._press:
            self._drag_to(self._press, event.position())
            return
        self._hover(pick_at(frame, event.position()), event.position())
        if self.wants_pin:
            self.setCursor(Qt.CursorShape.CrossCursor)
        elif self._draggable(frame, event.position()) is not None:
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            self.setCursor(Qt.CursorShape.PointingHandCursor if self.hovered else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press = self._press
        frame = self.frame
        if not (press and frame and event.button() is Qt.MouseButton.LeftButton):
            return
        self._drag_to(press, event.position())
        self._end_press()
        has_point = not frame.scene.layout.is_diagram and frame.is_on_map(press.last)
        if not press.moved and self.wants_pin and has_point:
            self.pinned.emit(*point_under(frame, press.start))
        elif not press.moved:
            self._click(frame, press.start)
        elif press.facility is not None and (town := frame.town_near(press.last, _SNAP)) is not None:
            # A depot that is put back where it was picked up must not jump to the next town.
            under = frame.places_at(press.last)
            if press.facility not in under or town in under:
                self.dropped.emit(press.facility, town)
        elif press.facility is not None and is_new_site(frame, press.facility, press.last):
            self.dropped_at.emit(press.facility, *point_under(frame, press.last))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (frame := self.frame) and event.button() is Qt.MouseButton.LeftButton:
            if frame.places_at(event.position()):
                self.mousePressEvent(event)
            else:
                self.zoom(ZOOM_STEP**2, event.position())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.hovered = None
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() is Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), event.position())
            return True
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and self._press:
            # Esc must reach a drag even where the window uses it to cancel its work.
            event.accept()
            return True
        return super().event(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None, None)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._by_keyboard = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        self.update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.hovered = None
        self._end_press()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not (frame := self.frame):
            return
        at = event.pos()
        places = frame.places_at(QPointF(event.pos()))
        if event.reason() is QContextMenuEvent.Reason.Keyboard:
            places = [self.selected.number] if self.selected and self.selected.kind == "place" else []
            at = (frame.position(places[0]) if places and frame.in_view[places[0]] else frame.area.center()).toPoint()
        self._hover(None, None)
        self.menu_wanted.emit(places, self.mapToGlobal(at))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        match event.key():
            case key if key in _PANS:
                self.pan(QPointF(*_PANS[Qt.Key(key)]))
            case Qt.Key.Key_Plus | Qt.Key.Key_Equal:
                self.zoom(ZOOM_STEP)
            case Qt.Key.Key_Minus:
                self.zoom(1 / ZOOM_STEP)
            case Qt.Key.Key_Home | Qt.Key.Key_0:
                self.set_camera(Camera())
            case Qt.Key.Key_PageDown | Qt.Key.Key_PageUp:
                self._step(1 if event.key() == Qt.Key.Key_PageDown else -1)
            case Qt.Key.Key_Escape if self._press:
                self._end_press()
            case Qt.Key.Key_Escape if self.selected:
                self.hovered = None
                self._choose(None)
            case _:
                super().keyPressEvent(event)

    def _draggable(self, frame: Frame, at: QPointF) -> int | None:
        places = frame.places_at(at) if self.editable and not self.wants_pin else []
        facilities = [place for place in places if place < frame.scene.network.first_town]
        return facilities[0] if facilities else None

    def _drag_to(self, press: _Press, at: QPointF) -> None:
        press.moved |= (at - press.start).manhattanLength() >= QApplication.startDragDistance() / 2
        if press.moved:
            self.hovered = None
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            if press.facility is None:
                self.pan(at - press.last)
            press.last = at
            self.update()

    def _end_press(self) -> None:
        self._press = None
        self.unsetCursor()
        self.update()

    def _hover(self, pick: Pick | None, pointer: QPointF | None) -> None:
        if pick or self.hovered:
            self.update()
        self.hovered = pick
        self._pointer = pointer

    def _click(self, frame: Frame, at: QPointF) -> None:
        """Clicking again goes on to the next place there, such as the town that a depot stands on."""
        picks = [Pick("place", place) for place in frame.places_at(at)]
        if self.selected and self.selected in picks:
            self._choose(picks[(picks.index(self.selected) + 1) % len(picks)])
        else:
            self._choose(pick_at(frame, at))
        self._hover(self.selected, at)

    def _step(self, step: int) -> None:
        if not (frame := self.frame):
            return
        shown = np.flatnonzero(~np.isnan(frame.x[: frame.scene.network.place_count]))
        if not len(shown):
            return
        current = self.selected.number if self.selected and self.selected.kind == "place" else -1
        onward = shown[shown > current] if step > 0 else shown[shown < current]
        self._choose(Pick("place", int((onward if len(onward) else shown)[0 if step > 0 else -1])))
        self._hover(self.selected, None)

    def _choose(self, pick: Pick | None) -> None:
        self.select(pick)
        self.picked.emit(pick)
