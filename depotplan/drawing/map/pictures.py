"""Saves a frame as a PNG or an SVG file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QPointF, QRectF
from PySide6.QtGui import QFont, QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator

from depotplan.drawing.charts.legend import Key
from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.painting import paint_frame
from depotplan.files.writing.atomic import cannot_write, inputs_of, replacing
from depotplan.model.progress import Progress

SUFFIXES = (".png", ".svg")
_PNG_PIXELS_TO_A_PIXEL = 2


def save_picture(frame: Frame, path: Path, progress: Progress | None = None, *, caveat: str = "") -> None:
    """May run on any thread. A `caveat` heads the legend. Raises OutputError."""
    if path.suffix.lower() not in SUFFIXES:
        raise cannot_write(path, "a picture's name must end in .png or .svg.")
    # Two threads may not share a font.
    lettering = Lettering(QFont(frame.lettering.font.family()), frame.lettering.size)
    scene = frame.scene
    if caveat:
        scene = replace(scene, keys=(Key(caveat, colour=scene.theme.warning), *scene.keys))
    frame = Frame(scene, frame.camera, frame.size, lettering, with_legend=frame.with_legend or bool(caveat))
    # Qt does not say why a write failed, so it writes to memory and Python writes the file.
    contents = png_of(frame) if path.suffix.lower() == ".png" else _svg_of(frame)
    if progress:
        progress.check()
    with replacing(path, protect=inputs_of(frame.scene.network)) as temporary:
        temporary.write_bytes(contents)


def png_of(frame: Frame) -> bytes:
    buffer = _open_buffer()
    QImageWriter(buffer, b"png").write(frame_image(frame, _PNG_PIXELS_TO_A_PIXEL))
    return bytes(buffer.data().data())


def frame_image(frame: Frame, ratio: float, paint: Callable[[QPainter, Frame], None] = paint_frame) -> QImage:
    """`ratio` is the number of the image's pixels to one of the frame's."""
    image = QImage((frame.size * ratio).toSize(), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(frame.scene.theme.base)
    with QPainter(image) as painter:
        paint(painter, frame)
    return image


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def _svg_of(frame: Frame) -> bytes:
    buffer = _open_buffer()
    # SVG Tiny, the default, has no clipping for viewers to get wrong. The legend covers what runs on under it.
    drawing = QSvgGenerator()
    drawing.setOutputDevice(buffer)
    drawing.setResolution(96)
    drawing.setSize(frame.size.toSize())
    drawing.setViewBox(QRectF(QPointF(), frame.size))
    drawing.setTitle("Diagram" if frame.scene.layout.is_diagram else "Map")
    drawing.setDescription("Made with depotplan")
    with QPainter(drawing) as painter:
        paint_frame(painter, frame)
    return bytes(buffer.data().data())
