"""Cell notes, which Excel keeps in two parts: their text, and a drawing of the boxes that show it."""

from collections.abc import Mapping

from depotplan.files.writing.xlsx.text import HEADER, MAIN, text_element
from depotplan.model.messages import Cell


def notes_text(notes: Mapping[Cell, str]) -> str:
    items = "".join(
        f'<comment ref="{cell.address}" authorId="0"><text>{text_element(text)}</text></comment>'
        for cell, text in notes.items()
    )
    return (
        f'{HEADER}<comments xmlns="{MAIN}"><authors><author>depotplan</author></authors>'
        f"<commentList>{items}</commentList></comments>"
    )


def notes_drawing(notes: Mapping[Cell, str], sheet_number: int) -> str:
    boxes = "".join(
        f'<v:shape id="_x0000_s{1024 * sheet_number + at}" type="#_x0000_t202" fillcolor="#ffffe1" '
        'style="position:absolute;width:200pt;height:80pt;visibility:hidden">'
        '<v:fill color2="#ffffe1"/><v:textbox/><x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
        f"<x:Anchor>{cell.column + 1}, 10, {cell.row}, 10, {cell.column + 4}, 30, "
        f"{cell.row + 3 + len(text) // 35}, 10</x:Anchor><x:AutoFill>False</x:AutoFill>"
        f"<x:Row>{cell.row}</x:Row><x:Column>{cell.column}</x:Column></x:ClientData></v:shape>"
        for at, (cell, text) in enumerate(notes.items(), 1)
    )
    return (
        '<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
        'xmlns:x="urn:schemas-microsoft-com:office:excel">'
        f'<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{sheet_number}"/></o:shapelayout>'
        '<v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">'
        f'<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>{boxes}</xml>'
    )
