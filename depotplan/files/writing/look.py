"""The look that all our workbooks share: styles, number formats, widths and paragraphs."""

import math
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from depotplan.files.writing.xlsx.sheet import Entry, Worksheet
from depotplan.files.writing.xlsx.styles import Style
from depotplan.model.arrays import Floats
from depotplan.model.columns import Kind

_INK = "1F3A56"
PLAIN = Style()
NAME = Style("@", align="left", indent=1)
FIGURE = Style(align="right")
PROSE = Style(wrap=True, vertical="top", align="left")
QUIET = replace(PROSE, colour="5A6570")
TITLE = replace(PROSE, bold=True, size=16, colour=_INK)
SECTION = Style(bold=True, size=12, colour=_INK, rule="bottom")
HEADING = Style(
    bold=True, colour="FFFFFF", fill=_INK, wrap=True, vertical="center", align="left", indent=1, rule="left"
)
ALERT = replace(PROSE, bold=True, colour="8A1C12", fill="FDE7E4")
CAUTION = replace(PROSE, colour="6B4E00", fill="FFF4D6")
LINK = replace(PROSE, underline=True, colour="0B5CAD")

_LINE_HEIGHT = 15
_DECIMALS = {Kind.MONEY: (2, 2), Kind.UNIT_COST: (2, 4), Kind.QUANTITY: (0, 3), Kind.DISTANCE: (0, 1)}


def decimals_for(kind: Kind, values: Floats) -> int:
    """The fewest that show the values exactly, within what suits their kind, and more if they are all small."""
    least, most = _DECIMALS.get(kind, (0, 2))
    values = np.abs(values[np.isfinite(values)])
    if (largest := values.max(initial=0)) and largest < 1:
        most = min(12, max(most, 2 - math.floor(math.log10(largest))))
    if kind is Kind.NUMBER and largest >= 1000:
        return 0
    values = values[values < 1e12]
    exact = (at for at in range(least, most) if np.allclose(values, np.round(values, at), rtol=1e-12, atol=0))
    return next(exact, least if kind is Kind.UNIT_COST and largest >= 10 else most)


def figure_style(kind: Kind, values: Floats, *, signed: bool = False) -> Style:
    if kind is Kind.SHARE:
        # A share that is nearly all, or nearly nothing, must not show as 100% or 0%.
        gaps = np.abs(np.concatenate([values, values - 1]))
        nearest = gaps[gaps > 1e-8].min(initial=1)
        pattern = "0." + "0" * max(1, math.ceil(-math.log10(200 * nearest))) + "%"
    else:
        pattern = ("#,##0." + "0" * decimals_for(kind, values)).rstrip(".")
    return replace(FIGURE, number_format=f"+{pattern};-{pattern};{pattern}" if signed else pattern)


def estimated(style: Style) -> Style:
    """The cell stays a number, and reads "est. 41.5"."""
    return replace(style, number_format=f'"est. "{style.number_format}', italic=True)


def ruled(style: Style) -> Style:
    """A faint line under each row leads the eye across a printed page."""
    return replace(style, rule="bottom", rule_colour="D9DEE3")


def total_style(style: Style) -> Style:
    return replace(style, bold=True, fill="E8EDF2")


def text_width(texts: Iterable[str], most: int = 48) -> int:
    longest = sorted(texts, key=len)[-100:]
    return min(most, max(map(_width, longest), default=0) + 3)


def figure_width(kind: Kind, values: Floats, *, summed: bool = False) -> int:
    """With room for bold type and a sign: Excel shows a number that does not fit as ####."""
    sizes = np.abs(values[np.isfinite(values)])
    largest = float(sizes.sum() if summed else sizes.max(initial=0))
    return max(10, len(f"{largest:,.{decimals_for(kind, values)}f}") + 3)


def height_for(texts: Iterable[str], widths: Iterable[float], size: int = 11) -> float:
    """Excel does not fit a row to merged text when it opens a file, so the height is worked out here."""
    lines = [
        sum(_line_count(part, width * 11 / size) for part in text.split("\n"))
        for text, width in zip(texts, widths, strict=False)
    ]
    return max(lines, default=1) * _LINE_HEIGHT * size / 11 + 2


def paragraph(
    sheet: Worksheet, text: str, style: Style = PROSE, label: Entry | None = None, columns: int | None = None
) -> None:
    """Text across the whole sheet or its first `columns`, or beside a label in the first column."""
    widths = sheet.layout.widths[:columns]
    if label:
        height = height_for([str(label[0]), text], [widths[0], sum(widths[1:])])
        sheet.row([label, (text, style)], height, merged=range(1, len(widths)))
    else:
        sheet.row([(text, style)], height_for([text], [sum(widths)], style.size), merged=range(len(widths)))


def section(sheet: Worksheet, title: str, columns: int | None = None) -> None:
    sheet.row([(title, SECTION), *[(None, SECTION)] * len(sheet.layout.widths[1:columns])], height=30)


def heading_row(sheet: Worksheet, headings: Sequence[str], is_text: Sequence[bool], *, filters: bool = False) -> None:
    """With `filters` the row is a line taller, so that their buttons lie under the headings and hide nothing."""
    left = replace(HEADING, vertical="top") if filters else HEADING
    right = replace(left, align="right", indent=0)
    entries = [(heading, left if text else right) for heading, text in zip(headings, is_text, strict=True)]
    sheet.row(entries, height_for(headings, [width - 2 for width in sheet.layout.widths]) + (13 if filters else 4))


def _width(text: str) -> int:
    if text.isascii():
        return len(text) + len(text) // 3 * text.isupper()
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def _line_count(text: str, width: float) -> int:
    text = text[:4000]
    return max(1, len(textwrap.wrap(text, max(1, int(width * len(text) / max(_width(text), 1))))))
