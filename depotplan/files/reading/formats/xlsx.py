"""Opens .xlsx and .xlsm workbooks: their list of sheets, shared texts, date styles and Solver settings."""

import re

from depotplan.files.reading.formats.archive import Archive
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.formats.dates import date_styles
from depotplan.files.reading.formats.uncomputed import Writer, workbook_of
from depotplan.files.reading.formats.xlsx_parts import Shared, rich_text, unescaped
from depotplan.files.reading.formats.xlsx_sheet import read_sheet
from depotplan.files.reading.formats.xml_text import attributes, bare, is_true

# XlsxWriter marks its files with this number, asks for a full calculation, and stores 0 for every formula.
_XLSXWRITER_CALCULATION = "124519"
_LIBRARIES = re.compile("POI|SheetJS|excelize|EPPlus|ClosedXML|Spout|fastexcel|XLSXWriter", re.IGNORECASE)


def read_xlsx(archive: Archive, main: str) -> Workbook:
    """`main` is the part that lists the sheets."""
    relations = archive.relations(main)
    parts = {kind: path for kind, path in relations.values() if path in archive}
    listed = []
    names = []
    settings: dict[str, str] = {}
    for element in archive.elements(main, "sheet", "definedName", "fileVersion", "workbookPr", "calcPr"):
        given = attributes(element)
        if bare(element.tag) == "sheet":
            listed.append(given | {"name": unescaped(given["name"])})
        elif bare(element.tag) != "definedName":
            settings |= given
        elif int(given.get("localSheetId", len(listed))) < len(listed):
            names.append((listed[int(given["localSheetId"])]["name"], given["name"], element.text or ""))
        else:
            names.append(("", given["name"], element.text or ""))
    shared = Shared(
        _shared_texts(archive, parts["sharedStrings"]) if "sharedStrings" in parts else [],
        _date_styles(archive, parts["styles"]) if "styles" in parts else set(),
        is_true(settings.get("date1904")),
    )
    builders = []
    for sheet in listed:
        kind, path = relations.get(sheet.get("id", ""), ("", ""))
        if kind == "worksheet":
            hidden = sheet.get("state", "visible") != "visible"
            builders.append(read_sheet(archive, path, shared, sheet["name"], hidden))
    return workbook_of(builders, names, _writer(archive, settings), archive.progress)


def _writer(archive: Archive, settings: dict[str, str]) -> Writer:
    if is_true(settings.get("fullCalcOnLoad")):
        return Writer.STORES_ZEROS if settings.get("calcId") == _XLSXWRITER_CALCULATION else Writer.MAY_NOT_COMPUTE
    # Excel computes on opening a file that an older Excel computed. So libraries ask for it by naming version 0.
    if settings.get("calcId") == "0" and "appName" not in settings:
        return Writer.MAY_NOT_COMPUTE
    applications = archive.elements("docProps/app.xml", "Application") if "docProps/app.xml" in archive else ()
    if any(_LIBRARIES.search(each.text or "") for each in applications):
        return Writer.MAY_NOT_COMPUTE
    return Writer.COMPUTES if "appName" in settings else Writer.UNKNOWN


def _shared_texts(archive: Archive, part: str) -> list[str]:
    return [rich_text(each) for each in archive.elements(part, "si")]


def _date_styles(archive: Archive, part: str) -> set[int]:
    format_of_style: list[int] = []
    own_formats: dict[int, str] = {}
    for group in archive.elements(part, "numFmts", "cellXfs"):
        if bare(group.tag) == "cellXfs":
            format_of_style = [int(style.get("numFmtId", 0)) for style in group]
        else:
            own_formats = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in group}
    return date_styles(format_of_style, own_formats)
