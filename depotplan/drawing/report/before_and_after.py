"""Two maps side by side, to one scale: the present sites, and those that a search proposes."""

from dataclasses import replace

from PySide6.QtCore import QBuffer, QIODevice, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QImageWriter, QPainter, QPen

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.painting import paint_frame
from depotplan.drawing.map.plan_scene import Look
from depotplan.drawing.map.proposal_scene import proposal_scene
from depotplan.drawing.report.qt_session import report_font
from depotplan.drawing.theme import LIGHT, DepotColours
from depotplan.files.writing.xlsx.drawings import Picture
from depotplan.model.wording import counted, percent
from depotplan.planning.siting.results import NEAR_MISS
from depotplan.planning.siting.study import Study
from depotplan.results.plan import Plan

_GAP = 10
_LETTER_SIZE = 12
_IMAGE_PIXELS_TO_A_PIXEL = 2


class BeforeAndAfter:
    def __init__(self, study: Study, look: Look) -> None:
        self._study = study
        self._scenes = [proposal_scene(study.before, (), look), proposal_scene(study.plan, study.near_misses, look)]
        before, after = (scene.layout for scene in self._scenes)
        if not (before.is_diagram or after.is_diagram):
            bounds = before.bounds.united(after.bounds)
            self._scenes = [replace(scene, layout=replace(scene.layout, bounds=bounds)) for scene in self._scenes]

    @property
    def aspect(self) -> float:
        """Of each map."""
        layout = self._scenes[1].layout
        return 1.0 if layout.is_diagram else layout.aspect

    @property
    def key(self) -> str:
        """In words, as two legends would leave the maps little room."""
        shapes = "Squares are depots and diamonds hubs" if len(self._study.plan.network.hubs) else "Squares are depots"
        text = f"{shapes}, hollow if not in use. Each town has the colour of the one that serves it."
        if self._scenes[1].areas:
            text += f" A site could be at any town in its shaded area for at most {percent(NEAR_MISS)} more in all"
            text += ", while the others stay."
            if not all(each.complete for each in self._study.near_misses):
                text += " Not every town was tried, so there may be more."
        return text

    def paint(self, painter: QPainter, box: QRectF, letters: Lettering) -> None:
        bold = letters.varied(1.1, bold=True)
        width = (box.width() - _GAP) / 2
        captions = [_caption("Before", self._study.before), _caption("After", self._study.plan)]
        for at, (scene, caption) in enumerate(zip(self._scenes, captions, strict=True)):
            left = box.left() + at * (width + _GAP)
            bold.write(painter, left, box.top() + bold.height / 2, bold.shortened(caption, width), LIGHT.text)
            part = QRectF(left, box.top(), width, box.height()).adjusted(0, bold.height + 4, 0, 0)
            painter.save()
            painter.translate(part.topLeft())
            paint_frame(painter, Frame(scene, Camera(), part.size(), letters, with_legend=False))
            painter.restore()
            painter.setPen(QPen(QColor(LIGHT.line), 0.8))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(part)


def workbook_maps(study: Study, colours: DepotColours | None, width: int, height: int) -> Picture:
    """For a workbook's first page. Raises OutputError."""
    look = Look(LIGHT, colours or DepotColours(study.plan.network.baseline.facilities.names))
    with report_font() as font:
        image = QImage(QSize(width, height) * _IMAGE_PIXELS_TO_A_PIXEL, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_IMAGE_PIXELS_TO_A_PIXEL)
        image.fill(LIGHT.base)
        maps = BeforeAndAfter(study, look)
        letters = Lettering(font, _LETTER_SIZE)
        key = letters.wrapped(maps.key, width)
        key_top = height - len(key) * letters.height
        with QPainter(image) as painter:
            maps.paint(painter, QRectF(0, 0, width - 1, key_top - 4), letters)
            letters.write_lines(painter, 0, key_top, key, LIGHT.muted)
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        QImageWriter(buffer, b"png").write(image)
        return Picture("Before and after", bytes(buffer.data().data()), width, height)


def _caption(title: str, plan: Plan) -> str:
    depots = counted(int(plan.network.depots.in_use.sum()), "depot")
    total = plan.network.settings.money(plan.total_cost or 0) if plan.complete else "no complete plan"
    return f"{title}: {depots}, {total}"
