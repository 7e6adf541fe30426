"""The part that says where a sheet's charts and pictures lie."""

from collections.abc import Sequence
from dataclasses import dataclass

from depotplan.files.writing.xlsx.charts import Chart
from depotplan.files.writing.xlsx.text import HEADER, RELATIONS, escaped

_DRAWING_ML = "http://schemas.openxmlformats.org/drawingml/2006"
_UNITS_PER_PIXEL = 9525


@dataclass(frozen=True)
class Picture:
    """`title` is read out in its place. The size is in pixels, as it is shown."""

    title: str
    png: bytes
    width: int
    height: int


@dataclass(frozen=True)
class Drawing:
    """A chart fills these cells. A picture hangs from the first of them, and keeps its shape."""

    content: Chart | Picture
    rows: range
    columns: range


def drawings_xml(drawings: Sequence[Drawing]) -> str:
    """The part's relations must be in the same order."""
    anchors = "".join(_anchor(drawing, number) for number, drawing in enumerate(drawings, 1))
    return (
        f'{HEADER}<wsDr xmlns="{_DRAWING_ML}/spreadsheetDrawing" xmlns:a="{_DRAWING_ML}/main" '
        f'xmlns:c="{_DRAWING_ML}/chart" xmlns:r="{RELATIONS}">{anchors}</wsDr>'
    )


def _anchor(drawing: Drawing, number: int) -> str:
    content = drawing.content
    name = f'<cNvPr id="{number + 1}" name="Figure {number}" descr="{escaped(content.title)}"/>'
    start = _corner("from", drawing.rows.start, drawing.columns.start)
    if isinstance(content, Chart):
        return (
            f"<twoCellAnchor>{start}{_corner('to', drawing.rows.stop, drawing.columns.stop)}"
            f"<graphicFrame><nvGraphicFramePr>{name}<cNvGraphicFramePr/></nvGraphicFramePr><xfrm/><a:graphic>"
            f'<a:graphicData uri="{_DRAWING_ML}/chart"><c:chart r:id="rId{number}"/></a:graphicData>'
            "</a:graphic></graphicFrame><clientData/></twoCellAnchor>"
        )
    size = f'cx="{content.width * _UNITS_PER_PIXEL}" cy="{content.height * _UNITS_PER_PIXEL}"'
    return (
        f"<oneCellAnchor>{start}<ext {size}/><pic><nvPicPr>{name}<cNvPicPr/></nvPicPr>"
        f'<blipFill><a:blip r:embed="rId{number}"/><a:stretch><a:fillRect/></a:stretch></blipFill>'
        '<spPr><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></spPr></pic><clientData/></oneCellAnchor>'
    )


def _corner(tag: str, row: int, column: int) -> str:
    return f"<{tag}><col>{column}</col><colOff>0</colOff><row>{row}</row><rowOff>0</rowOff></{tag}>"
