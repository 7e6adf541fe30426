"""Opens .xlsx and .xlsm workbooks: their list of sheets, shared texts, date styles and Solver settings."""

import posixpath
import re

from depotplan.files.reading.formats.archive import Archive, attributes, bare
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.formats.solver import solver_settings
from depotplan.files.reading.formats.xlsx_sheet import Shared, read_sheet, rich_text

_DATE_FORMATS = {*range(14, 18), 22}
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
# XlsxWriter marks its files with this number, asks for a full calculation, and stores 0 for every formula.
_SCRIPT_CALCULATION = "124519"


def read_xlsx(archive: Archive) -> Workbook:
    main = next(path for kind, path in _relations(archive, "").values() if kind == "officeDocument")
    relations = _relations(archive, main)
    parts = {kind: path for kind, path in relations.values() if path in archive}
    listed, names, calculation = [], [], {}
    for element in archive.elements(main, "sheet", "definedName", "calcPr"):
        given = attributes(element)
        if bare(element.tag) == "sheet":
            listed.append(given)
        elif bare(element.tag) == "calcPr":
            calculation = given
        elif int(given.get("localSheetId", len(listed))) < len(listed):
            names.append((listed[int(given["localSheetId"])]["name"], given["name"], element.text or ""))
        else:
            names.append(("", given["name"], element.text or ""))
    shared = Shared(
        [rich_text(each) for each in archive.elements(parts["sharedStrings"], "si")]
        if "sharedStrings" in parts
        else [],
        _date_styles(archive, parts["styles"]) if "styles" in parts else set(),
        calculation.get("fullCalcOnLoad") in ("1", "true") and calculation.get("calcId") == _SCRIPT_CALCULATION,
    )
    sheets = []
    for sheet in listed:
        kind, path = relations.get(sheet.get("id", ""), ("", ""))
        if kind == "worksheet":
            sheets.append(read_sheet(archive, path, shared, sheet["name"], sheet.get("state", "visible") != "visible"))
    return Workbook(sheets, *solver_settings(names))


def _relations(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one refers to."""
    folder, name = posixpath.split(part)
    return {
        each.attrib["Id"]: (
            each.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, each.attrib["Target"])).lstrip("/"),
        )
        for each in archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    }


def _date_styles(archive: Archive, part: str) -> set[int]:
    dates, styles = set(_DATE_FORMATS), []
    for group in archive.elements(part, "numFmts", "cellXfs"):
        if bare(group.tag) == "cellXfs":
            styles = [int(style.get("numFmtId", 0)) for style in group]
            continue
        for each in group:
            code = _LITERALS.sub("", each.get("formatCode", "")).lower()
            is_date = re.search("yy|mmm|d.*m|m.*d", code) and not re.search("[#0]", code)
            (dates.add if is_date else dates.discard)(int(each.attrib["numFmtId"]))
    return {style for style, number_format in enumerate(styles) if number_format in dates}
