"""The basis tree on the screen. It scrolls only when it is too large to read at the size that would fit."""

from functools import reduce

from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.theme import theme_of
from depotplan.gui.method.tree_picture import TreePicture
from depotplan.gui.plain import tooltip
from depotplan.planning.method.scene import Part, Scene, Standing


class TreeView(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.picture: TreePicture | None = None
        self._whole = False
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Basis tree")

    def show_scene(self, scene: Scene | None) -> None:
        self.scene = scene
        self._lay_out()
        arcs = scene.arcs if scene else ()
        flows = [f"{arc.name} carries {arc.flow}" for arc in arcs if arc.standing is Standing.IN_TREE]
        self.setAccessibleDescription(". ".join(flows))
        marked = [node for arc in arcs if arc.part is not Part.NONE for node in (arc.tail, arc.head)]
        if self.picture and marked:
            middle = reduce(QRectF.united, [self.picture.boxes[node] for node in marked]).center()
            self.horizontalScrollBar().setValue(round(middle.x() * self.picture.zoom - self.width() / 2))
            self.verticalScrollBar().setValue(round(middle.y() * self.picture.zoom - self.height() / 2))

    def show_whole(self, whole: bool) -> None:
        self._whole = whole
        self.show_scene(self.scene)

    def _lay_out(self) -> None:
        """Room is always left for the scroll bars, so that their coming and going changes nothing."""
        bar = self.verticalScrollBar().sizeHint().width()
        room = QSizeF(max(1, self.width() - bar), max(1, self.height() - bar))
        self.picture = TreePicture(self.scene, Lettering(self.font()), room, whole=self._whole) if self.scene else None
        beyond = self.picture.size - room if self.picture else QSizeF(0, 0)
        for scroll_bar, most, page in (
            (self.horizontalScrollBar(), beyond.width(), room.width()),
            (self.verticalScrollBar(), beyond.height(), room.height()),
        ):
            scroll_bar.setRange(0, int(most))
            scroll_bar.setPageStep(int(page))
            scroll_bar.setSingleStep(20)
        self.viewport().update()

    def _scrolled(self) -> QPointF:
        return QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self.palette())
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme.base))
            if self.picture:
                painter.translate(-self._scrolled())
                self.picture.paint(painter, theme)

    def viewportEvent(self, event: QEvent) -> bool:
        if not (isinstance(event, QHelpEvent) and self.scene and self.picture):
            return super().viewportEvent(event)
        point = (self._scrolled() + event.pos()) / self.picture.zoom
        nodes = [self.scene.nodes[node] for node, box in self.picture.boxes.items() if box.contains(point)]
        text = "".join(f"{node.name}\nSupply: {node.supply}\nPotential: {node.potential}" for node in nodes)
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True
