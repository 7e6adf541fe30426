"""Keeps a scene on the screen, smoothly even when it is slow to paint."""

import time
from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from depotplan.drawing.charts.lettering import CENTRE, Lettering
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.painting import ground_colour, paint_legend, paint_map
from depotplan.drawing.map.pictures import frame_image
from depotplan.drawing.map.scene import Scene
from depotplan.drawing.theme import theme_of

_QUICK_SECONDS = 0.04
_SETTLE_MS = 150


class MapScreen(QWidget):
    """While a slow scene is panned or zoomed its last picture is moved instead, and painted afresh once it rests."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.scene: Scene | None = None
        self.camera = Camera()
        self.reserved = QRectF()
        """Where buttons lie over the map."""
        self._with_legend = True
        self._named: int | None = None
        self._frame: Frame | None = None
        self._painted: tuple[Frame, QImage] | None = None
        self._is_slow = False
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settling.timeout.connect(self.update)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def frame(self) -> Frame | None:
        size = QSizeF(self.size())
        if self.scene and not (self._frame and self._frame.size == size):
            self._frame = Frame(
                self.scene,
                self.camera,
                size,
                Lettering(self.font()),
                with_legend=self._with_legend,
                hint=self.hint(self.scene),
            )
        return self._frame

    def set_scene(self, scene: Scene | None) -> None:
        self.scene = scene
        self._frame = None
        self._painted = None
        self.update()

    def show_legend(self, wanted: bool) -> None:
        self._with_legend = wanted
        self.set_scene(self.scene)

    def set_camera(self, camera: Camera) -> None:
        self.camera = camera
        self._frame = None
        if self._is_slow:
            self._settling.start()
        self.update()

    def pan(self, by: QPointF) -> None:
        if frame := self.frame:
            self.set_camera(self.camera.panned(frame.scene.layout, frame.room, by))

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        if frame := self.frame:
            about = frame.room.center() if about is None else about
            self.set_camera(self.camera.zoomed(frame.scene.layout, frame.room, factor, about))

    def hint(self, scene: Scene) -> str:
        """What belongs in the legend on the screen, but not in a saved picture."""
        return ""

    def named_town(self, scene: Scene) -> int | None:
        """One that must have a label."""
        return None

    def paint_over(self, painter: QPainter, frame: Frame) -> None:
        """For what changes too often to be part of the picture."""

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.base))
            if not (frame := self.frame):
                middle = QRectF(self.rect()).center()
                Lettering(self.font()).write(
                    painter, middle.x(), middle.y(), "Nothing to show yet.", theme.muted, CENTRE
                )
                return
            painted, image = self._picture(frame)
            painter.drawImage(0, 0, image)
            painter.setClipRect(frame.area)
            if painted is not frame:
                _paint_moved(painter, painted, image, frame)
            painter.setClipping(False)
            paint_legend(painter, frame)
            painter.setClipRect(frame.area)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_over(painter, frame)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_camera(self.camera)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self.set_scene(self.scene)

    def _picture(self, frame: Frame) -> tuple[Frame, QImage]:
        named = self.named_town(frame.scene)
        ratio = self.devicePixelRatioF()
        painted = self._painted if named == self._named else None
        self._named = named
        if painted and painted[1].devicePixelRatio() == ratio and (painted[0] is frame or self._settling.isActive()):
            return painted
        started = time.perf_counter()
        self._painted = frame, frame_image(frame, ratio, partial(paint_map, reserved=self.reserved, chosen=named))
        self._is_slow = time.perf_counter() - started > _QUICK_SECONDS
        return self._painted


def _paint_moved(painter: QPainter, painted: Frame, image: QImage, frame: Frame) -> None:
    corners = [painted.transform.to_layout(each) for each in (painted.area.topLeft(), painted.area.bottomRight())]
    first, last = (QPointF(*frame.transform.to_pixels(corner.x(), corner.y())) for corner in corners)
    source = QRectF(QPointF(), painted.area.size() * image.devicePixelRatio())
    painter.fillRect(frame.area, ground_colour(frame))
    painter.drawImage(QRectF(first, last), image, source)
