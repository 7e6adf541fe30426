"""Colours for light and dark, and the colour of each depot."""

from collections.abc import Iterable
from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette

from depotplan.model.messages import Level
from depotplan.model.names import name_key
from depotplan.model.network import Network


@dataclass(frozen=True)
class Theme:
    """Colours as "#rrggbb". `good`, `warning` and `bad` can be read as text on `base` and on `window`."""

    dark: bool
    window: str
    base: str
    stripe: str
    line: str
    text: str
    muted: str
    accent: str
    selection: str
    good: str
    warning: str
    bad: str

    def of_level(self, level: Level) -> str:
        return {Level.ERROR: self.bad, Level.WARNING: self.warning, Level.NOTE: self.muted}[level]


LIGHT = Theme(
    dark=False,
    window="#f3f4f6",
    base="#ffffff",
    stripe="#f7f8fa",
    line="#d5d9df",
    text="#1c2128",
    muted="#5b6470",
    accent="#0b63b6",
    selection="#d3e5f8",
    good="#12703f",
    warning="#8f5a00",
    bad="#bb2d1f",
)
DARK = Theme(
    dark=True,
    window="#25282d",
    base="#1b1d21",
    stripe="#202328",
    line="#3f444c",
    text="#e6e8eb",
    muted="#a0a8b3",
    accent="#6cb2f5",
    selection="#28486b",
    good="#5fcf93",
    warning="#ebb552",
    bad="#ff8b7e",
)


def theme_of(palette: QPalette) -> Theme:
    """Ask when painting, with the widget's own palette: the system's theme may change at any time."""
    return DARK if palette.color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT


# Okabe and Ito's colour-blind-safe set, then those of Paul Tol's muted set that show on both light and dark.
_DEPOT_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
    *("#999933", "#aa4499", "#44aa99", "#cc6677", "#ddcc77", "#117733"),
)
_SHADES = (100, 135, 75)


class DepotColours:
    """Gives each depot or hub a colour by its name, so that it keeps that colour in every view and scenario."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._order: dict[str, int] = {}
        for name in names:
            self.of(name)

    def of(self, name: str) -> QColor:
        """A name that is new gets the next colour."""
        round_, position = divmod(self._order.setdefault(name_key(name), len(self._order)), len(_DEPOT_COLOURS))
        return QColor(_DEPOT_COLOURS[position]).darker(_SHADES[round_ % len(_SHADES)])

    def find(self, name: str) -> QColor | None:
        return self.of(name) if name_key(name) in self._order else None

    def of_facilities(self, network: Network) -> list[QColor]:
        """By place number."""
        return [self.of(name) for name in network.facilities.names]
