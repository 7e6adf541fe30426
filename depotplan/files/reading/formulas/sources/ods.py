"""The formulas and names of an OpenDocument spreadsheet, rewritten in Excel's notation."""

import re
from xml.etree.ElementTree import Element

from depotplan.files.reading.formats.archive import Archive, attributes
from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.sources.written import Formula, Written
from depotplan.model.messages import Cell

_LANGUAGE = re.compile(r"^(?:\w+:)?=")
_PART = re.compile(r'"[^"]*"|\[([^\]]*)\]|[;~]')
_END = re.compile(r"\$?('(?:[^']|'')*'|[^.:']*)\.([$A-Z0-9]+)")


def written_in_ods(archive: Archive, sheets: set[str]) -> Written:
    """Formulas are read from `sheets` only."""
    written = Written()
    sheet = ""
    row = 0
    for starts, tag, element in archive.events("content.xml", "Reading the formulas"):
        if tag == "table":
            sheet = attributes(element).get("name", "") if starts else ""
            row = 0
        elif tag == "named-range" and starts:
            given = attributes(element)
            written.names[sheet, given.get("name", "").lower()] = _reference(given.get("cell-range-address", ""))
        elif tag == "named-expression" and starts:
            given = attributes(element)
            written.names[sheet, given.get("name", "").lower()] = _formula(given.get("expression", ""))
        elif tag == "table-row" and not starts:
            if sheet in sheets:
                _add_row(written, element, sheet, row)
            row += int(attributes(element).get("number-rows-repeated", 1))
            element.clear()
    return written


def _add_row(written: Written, cells: Element, sheet: str, row: int) -> None:
    column = 0
    for cell in cells:
        given = attributes(cell)
        if "number-matrix-rows-spanned" in given:
            bottom = row + int(given["number-matrix-rows-spanned"]) - 1
            right = column + int(given.get("number-matrix-columns-spanned", 1)) - 1
            written.add_array(_formula(given.get("formula", "")), Area(sheet, row, column, bottom, right))
        elif "formula" in given:
            written.formulas[Cell(sheet, row, column)] = Formula(_formula(given["formula"]))
        column += int(given.get("number-columns-repeated", 1))


def _formula(text: str) -> str:
    """From of:=SUM([.A1:.B2];[$Data.C3]) to SUM(A1:B2,Data!C3)."""

    def rewritten(match: re.Match[str]) -> str:
        if match[1] is not None:
            return _reference(match[1])
        return "," if match[0] in ";~" else match[0]

    return _PART.sub(rewritten, _LANGUAGE.sub("", text))


def _reference(text: str) -> str:
    ends = _END.findall(text)
    if not ends or "#" in text or ends[-1][0] not in ("", ends[0][0]):
        return "#REF!"
    sheet = ends[0][0]
    cells = ":".join(address for _, address in ends)
    return f"{sheet}!{cells}" if sheet else cells
