"""Reads OpenDocument spreadsheets."""

import re
from xml.etree.ElementTree import Element

import numpy as np

from depotplan.files.reading.formats.archive import Archive, password_needed
from depotplan.files.reading.formats.cells import Area, Content, SheetBuilder, Workbook, too_large
from depotplan.files.reading.formats.dates import iso_date_text
from depotplan.files.reading.formats.uncomputed import Writer, workbook_of
from depotplan.files.reading.formats.xml_text import attributes, bare

_MANIFEST = "META-INF/manifest.xml"
_ERROR_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHEET_PREFIX = re.compile(r"\$?(?:'[^']*'|[^.:~;$\[]*)\.")
_PROGRAMS = re.compile("office|calligra|gnumeric", re.IGNORECASE)
_HIDDEN = ("collapse", "filter")
_MOST_REPEATED = 5_000_000


def read_ods(archive: Archive) -> Workbook:
    if _MANIFEST in archive and list(archive.elements(_MANIFEST, "encryption-data")):
        raise password_needed()
    builders = []
    names = []
    hidden_styles = set()
    builder = SheetBuilder("")
    row = column = repeated = 0
    for starts, tag, element in archive.events("content.xml", "Reading the workbook"):
        if tag == "style" and not starts and any(attributes(part).get("display") == "false" for part in element):
            hidden_styles.add(attributes(element).get("name"))
        elif tag == "table" and starts:
            given = attributes(element)
            builder = SheetBuilder(given.get("name", ""), hidden=given.get("style-name") in hidden_styles)
            builders.append(builder)
            row = column = 0
        elif tag == "table-column" and starts:
            given = attributes(element)
            width = int(given.get("number-columns-repeated", 1))
            if given.get("visibility") in _HIDDEN:
                builder.hide_columns(column, width)
            column += width
        elif tag in ("named-range", "named-expression") and starts:
            given = attributes(element)
            cells = _SHEET_PREFIX.sub("", given.get("cell-range-address") or given.get("expression", ""))
            names.append((builder.name, given.get("name", ""), cells))
        elif tag == "table-row" and not starts:
            given = attributes(element)
            height = int(given.get("number-rows-repeated", 1))
            if given.get("visibility") in _HIDDEN:
                builder.hide_rows(row, height)
            repeated += _add_row(builder, element, row, height, _MOST_REPEATED - repeated)
            row += height
            element.clear()
    return workbook_of(builders, names, _writer(archive), archive.progress)


def _writer(archive: Archive) -> Writer:
    named = [each.text or "" for each in archive.elements("meta.xml", "generator")] if "meta.xml" in archive else []
    if not named:
        return Writer.UNKNOWN
    return Writer.COMPUTES if _PROGRAMS.search(named[0]) else Writer.MAY_NOT_COMPUTE


def _add_row(builder: SheetBuilder, cells: Element, row: int, height: int, allowance: int) -> int:
    """Returns how many cells were made by long repeats, which cost the file nothing and us memory."""
    column = repeated = 0
    for cell in cells:
        given = attributes(cell)
        width = int(given.get("number-columns-repeated", 1))
        content, value = _content(cell, given)
        if content is not Content.BLANK and width * height <= 1000:
            for at in range(width * height):
                builder.add(row + at // width, column + at % width, content, value, "formula" in given)
        elif content is not Content.BLANK:
            repeated += width * height
            if repeated > allowance:
                raise too_large(builder.name)
            down, across = np.divmod(np.arange(width * height), width)
            stored = np.full(len(down), builder.code(value) if isinstance(value, str) else value, np.float64)
            formulas = np.full(len(down), "formula" in given)
            builder.add_many(row + down, column + across, np.full(len(down), content), stored, formulas)
        if content is Content.NUMBER:
            down_to = row + int(given.get("number-rows-spanned", 1)) - 1
            across_to = column + int(given.get("number-columns-spanned", 1)) - 1
            if (down_to, across_to) != (row, column):
                builder.merge(Area(builder.name, row, column, down_to, across_to))
        column += width
    return repeated


def _content(cell: Element, given: dict[str, str]) -> tuple[Content, float | str]:
    paragraphs = [_text(part) for part in cell if bare(part.tag) == "p"]
    text = " ".join(paragraphs).strip() or given.get("string-value", "")
    if cell.get(_ERROR_TYPE) == "error" or ("formula" in given and text.startswith(("#", "Err:")) and text != "###"):
        return Content.ERROR, text
    if "value" in given and given.get("value-type") != "string":
        return Content.NUMBER, float(given["value"])
    if "formula" in given and not paragraphs and "value-type" not in given:
        return Content.UNCOMPUTED, 0
    if "date-value" in given:
        text = iso_date_text(given["date-value"])
    return Content.TEXT if text else Content.BLANK, text


def _text(element: Element) -> str:
    if bare(element.tag) in ("s", "tab", "line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
