"""Puts charts and the map on a workbook's first page."""

from collections.abc import Callable, Sequence

from depotplan.files.writing import look
from depotplan.files.writing.xlsx.charts import Chart
from depotplan.files.writing.xlsx.drawings import Drawing, Picture
from depotplan.files.writing.xlsx.sheet import ROW_HEIGHT, Worksheet, span
from depotplan.files.writing.xlsx.styles import Style
from depotplan.files.writing.xlsx.text import quoted
from depotplan.model.messages import OutputError

DrawMap = Callable[[int, int], Picture]
"""Takes a width and a height in pixels. Raises OutputError where nothing can be painted."""

_PIXELS_PER_CHARACTER = 7
_PIXELS_PER_ROW = ROW_HEIGHT * 96 // 72
_MAP_ROWS = 25


def bar_chart(
    sheet: Worksheet, title: str, top: int, column: int, labels: Sequence[str], values: Sequence[float], style: Style
) -> Chart:
    """Of cells from the row `top` down: the labels in the first column, and the values in `column`."""

    def cells(column: int) -> str:
        return f"{quoted(sheet.name)}!{span(top, column, top + len(labels) - 1, column, fix='$')}"

    return Chart(title, cells(0), labels, cells(column), values, style.number_format)


def leave_room(sheet: Worksheet, count: int) -> range:
    """Returns the empty rows."""
    first = sheet.next_row
    for _ in range(count):
        sheet.row(height=ROW_HEIGHT)
    return range(first, sheet.next_row)


def add_map(sheet: Worksheet, draw_map: DrawMap) -> None:
    widths = sheet.layout.widths
    try:
        picture = draw_map(int(_PIXELS_PER_CHARACTER * sum(widths)) - 2, _MAP_ROWS * _PIXELS_PER_ROW - 2)
    except OutputError as error:
        look.paragraph(sheet, f"The map is left out. {error}", look.QUIET)
        return
    look.section(sheet, picture.title)
    sheet.row(height=4)
    sheet.drawings.append(Drawing(picture, leave_room(sheet, _MAP_ROWS), range(len(widths))))
