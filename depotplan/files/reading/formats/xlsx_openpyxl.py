"""Reads an .xlsx sheet that our scanner cannot take, with openpyxl's parser of rows.

The parser is given one row at a time. `openpyxl.load_workbook` cannot be cancelled, does not read strict OOXML, and
shows an uncomputed formula as a blank.
"""

from datetime import date, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS

from depotplan.files.reading.formats.archive import Archive
from depotplan.files.reading.formats.cells import Area, Content, SheetBuilder
from depotplan.files.reading.formats.dates import date_text, iso_date_text
from depotplan.files.reading.formats.xlsx_parts import Shared, is_hidden, note_hidden_columns, rich_text, unescaped
from depotplan.files.reading.formats.xml_text import bare, is_true

_MAIN = f"{{{SHEET_MAIN_NS}}}"


def read_unusual_sheet(archive: Archive, part: str, shared: Shared, builder: SheetBuilder) -> SheetBuilder:
    parser: Any = WorkSheetParser(part, shared.texts, data_only=True)
    for element in archive.elements(part, "col", "row", "mergeCell", doing=f"Reading {builder.name}"):
        if bare(element.tag) == "col":
            note_hidden_columns(builder, element.attrib)
        elif bare(element.tag) == "mergeCell":
            builder.merge(Area.parse(element.get("ref", ""), builder.name))
        else:
            _add_row(builder, parser, element, shared)
    return builder


def _add_row(builder: SheetBuilder, parser: Any, row: Element, shared: Shared) -> None:
    row[:] = [_tidied(cell) for cell in row if bare(cell.tag) == "c"]
    number, parsed = parser.parse_row(row)
    parser.row_dimensions.clear()
    if is_hidden(row.attrib, "ht"):
        builder.hide_rows(number - 1)
    for element, cell in zip(row, parsed, strict=True):
        is_formula = element.find(f"{_MAIN}f") is not None
        has_text = element.get("t") == "str" and element.find(f"{_MAIN}v") is not None
        if cell["value"] is not None or has_text:
            builder.add(cell["row"] - 1, cell["column"] - 1, *_content(cell, shared), is_formula)
        elif is_formula:
            builder.add(cell["row"] - 1, cell["column"] - 1, Content.UNCOMPUTED, 0, is_formula)


def _tidied(cell: Element) -> Element:
    """The cell in the one namespace that openpyxl knows, with anything that it would stop at turned into text."""
    parts = {bare(part.tag): part for part in cell}
    for name, part in parts.items():
        part.tag = _MAIN + name
    if "is" in parts:
        if "v" not in parts:
            parts["v"] = Element(f"{_MAIN}v")
            cell.append(parts["v"])
        parts["v"].text = rich_text(parts["is"])
        cell.set("t", "str")
    if "v" not in parts:
        return cell
    text = parts["v"].text = (parts["v"].text or "").strip()
    kind = cell.get("t") or "n"
    if kind == "b" and text:
        parts["v"].text = "1" if is_true(text.lower()) else "0"
    elif kind == "inlineStr" or (kind == "n" and text and not _is_number(text)):
        kind = "str"
    cell.set("t", kind)
    return cell


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return text[-1] in "0123456789."


def _content(cell: dict[str, Any], shared: Shared) -> tuple[Content, float | str]:
    value = cell["value"]
    if value is None or isinstance(value, str):
        return Content.ERROR if cell["data_type"] == "e" else Content.TEXT, unescaped(value or "")
    if isinstance(value, bool):
        return Content.TEXT, "TRUE" if value else "FALSE"
    if isinstance(value, date | time):
        return Content.TEXT, iso_date_text(value.isoformat())
    if isinstance(value, timedelta):
        return Content.TEXT, str(value)
    if cell["style_id"] in shared.date_styles and value != 0:
        return Content.TEXT, date_text(value, shared.from_1904)
    return Content.NUMBER, float(value)
