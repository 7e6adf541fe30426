"""The colour of each kind of range. The list beside the sheet names each one, so colour is never the only clue."""

from PySide6.QtGui import QColor, QIcon, QPixmap

_BY_WORD = (
    ("not used", "#8a8f98"),
    ("ignore", "#8a8f98"),
    ("names", "#9a8fd8"),
    ("product", "#d55e00"),
    ("period", "#b8a800"),
    ("supply", "#009e73"),
    ("demand", "#e69f00"),
    ("fixed", "#cc79a7"),
    ("handling", "#cc79a7"),
    ("shortage", "#cc79a7"),
    ("cost", "#0072b2"),
    ("distance", "#56b4e9"),
    ("roads", "#56b4e9"),
    ("capacity", "#009e73"),
)
_OTHER = "#aa4499"


def tint(role: str) -> QColor:
    """See-through, so that text stays readable on light and on dark."""
    colour = QColor(next((colour for word, colour in _BY_WORD if word in role), _OTHER))
    colour.setAlpha(45 if "names" in role else 80)
    return colour


def swatch(role: str) -> QIcon:
    pixmap = QPixmap(24, 24)
    colour = tint(role)
    colour.setAlpha(140)
    pixmap.fill(colour)
    return QIcon(pixmap)
