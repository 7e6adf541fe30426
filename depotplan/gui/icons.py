"""The toolbar's icons: strokes on a 24 × 24 grid, in a blue that shows on light and on dark."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from depotplan.model.bundled import bundled

_BLUE = "#3583d1"
_GREY = "#8d949e"
_RING = "M12 3.5a8.5 8.5 0 1 0 .01 0z"
_STROKES = {
    "open": "M3 19V5h6l2 2.5h8V11 M3 19l3-8h16l-3 8z",
    "reload": "M19.5 9A8 8 0 1 0 20 13.5 M20 4v5h-5",
    "save": "M4 4h13l3 3v13H4z M8 4v5h7V4 M8 20v-6h8v6",
    "solve": "M7 4.5l12 7.5-12 7.5z",
    "new": "M12 5v14 M5 12h14",
    "edit": "M4 20l1-4.5L16.5 4 20 7.5 8.5 19z M14 6.5l3.5 3.5",
    "duplicate": "M9 9h11v11H9z M5.5 15H4V4h11v1.5",
    "delete": "M4 7h16 M9 7V4h6v3 M6.5 7l1 13h9l1-13",
    "sites": "M12 21c-4-4.5-6.5-8-6.5-11.5a6.5 6.5 0 0 1 13 0C18.5 13 16 16.5 12 21z M12 8v3 M10.5 9.5h3",
    "export": "M12 15V4 M8 7.5l4-4 4 4 M4 13v7h16v-7",
    "undo": "M8.5 5L4 9.5 8.5 14 M4 9.5h11a5 5 0 0 1 0 10h-4",
    "redo": "M15.5 5L20 9.5 15.5 14 M20 9.5H9a5 5 0 0 0 0 10h4",
    "note": f"{_RING} M12 11.5V16 M12 8v.01",
    "warning": "M12 4l9.5 16h-19z M12 10v4 M12 17v.01",
    "error": f"{_RING} M9 9l6 6 M15 9l-6 6",
}
_COLOURS = {"solve": "#1f9d5c", "note": _GREY, "warning": "#cf8a0c", "error": "#e0503f"}


def icon(name: str) -> QIcon:
    made = QIcon()
    colour = _COLOURS.get(name, _BLUE)
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected, QIcon.Mode.Disabled):
        made.addPixmap(_drawn(_STROKES[name], _GREY if mode is QIcon.Mode.Disabled else colour), mode)
    return made


def application_icon() -> QIcon:
    return QIcon(str(bundled("resources", "depotplan.svg")))


def _drawn(strokes: str, colour: str) -> QPixmap:
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{strokes}" fill="none" '
        f'stroke="{colour}" stroke-width="1.9" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    picture = QPixmap(72, 72)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        QSvgRenderer(QByteArray(drawing.encode())).render(painter)
    return picture
