"""How cells look."""

from dataclasses import dataclass
from typing import Literal

from depotplan.files.writing.xlsx.text import HEADER, MAIN, escaped

_BUILT_IN_FORMATS = {"General": 0, "@": 49}
_FIRST_OWN_FORMAT = 164


@dataclass(frozen=True)
class Style:
    """Colours are RRGGBB. `rule` draws a line along one edge, in `rule_colour`."""

    number_format: str = "General"
    bold: bool = False
    italic: bool = False
    underline: bool = False
    size: int = 11
    colour: str = "000000"
    fill: str = ""
    rule: Literal["", "left", "bottom"] = ""
    rule_colour: str = "8C98A4"
    align: Literal["general", "left", "right"] = "general"
    vertical: Literal["bottom", "center", "top"] = "bottom"
    wrap: bool = False
    indent: int = 0


class Styles:
    """Numbers the styles that a workbook uses."""

    def __init__(self) -> None:
        self._numbers = {Style(): 0}

    def number(self, style: Style) -> int:
        return self._numbers.setdefault(style, len(self._numbers))

    def xml(self) -> str:
        formats: dict[str, int] = {}
        fonts: dict[str, int] = {}
        borders: dict[str, int] = {}
        # Excel takes the first two fills to be these, whatever the file says.
        fills = {
            f'<fill><patternFill patternType="{pattern}"/></fill>': at for at, pattern in enumerate(("none", "gray125"))
        }
        cells = []
        for style in self._numbers:
            code = _BUILT_IN_FORMATS.get(style.number_format)
            if code is None:
                code = formats.setdefault(style.number_format, _FIRST_OWN_FORMAT + len(formats))
            font = fonts.setdefault(_font(style), len(fonts))
            fill = fills.setdefault(_fill(style), len(fills)) if style.fill else 0
            border = borders.setdefault(_border(style), len(borders))
            cells.append(
                f'<xf numFmtId="{code}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" '
                'applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
                f'<alignment horizontal="{style.align}" vertical="{style.vertical}" wrapText="{style.wrap:d}" '
                f'indent="{style.indent}"/></xf>'
            )
        groups = {
            "numFmts": [f'<numFmt numFmtId="{code}" formatCode="{escaped(text)}"/>' for text, code in formats.items()],
            "fonts": list(fonts),
            "fills": list(fills),
            "borders": list(borders),
            "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
            "cellXfs": cells,
            "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
        }
        body = "".join(
            f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in groups.items() if items
        )
        return f'{HEADER}<styleSheet xmlns="{MAIN}">{body}</styleSheet>'


def _font(style: Style) -> str:
    wanted = {"<b/>": style.bold, "<i/>": style.italic, "<u/>": style.underline}
    marks = "".join(mark for mark, is_wanted in wanted.items() if is_wanted)
    return (
        f'<font>{marks}<sz val="{style.size}"/><color rgb="FF{style.colour}"/>'
        '<name val="Calibri"/><family val="2"/></font>'
    )


def _fill(style: Style) -> str:
    return f'<fill><patternFill patternType="solid"><fgColor rgb="FF{style.fill}"/></patternFill></fill>'


def _border(style: Style) -> str:
    edges = (
        f'<{edge} style="thin"><color rgb="FF{style.rule_colour}"/></{edge}>' if edge == style.rule else f"<{edge}/>"
        for edge in ("left", "right", "top", "bottom", "diagonal")
    )
    return f"<border>{''.join(edges)}</border>"
