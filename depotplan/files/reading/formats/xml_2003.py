"""Reads Excel 2003's XML spreadsheets, which business systems often export under the name .xls."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from depotplan.files.reading.formats.cells import Area, Content, SheetBuilder, Workbook
from depotplan.files.reading.formats.charsets import Text
from depotplan.files.reading.formats.dates import date_text, is_date_format, iso_date_text
from depotplan.files.reading.formats.uncomputed import Writer, workbook_of
from depotplan.files.reading.formats.xml_text import (
    LONGEST_ELEMENT,
    absurd_file,
    attributes,
    bare,
    events,
    is_true,
    without_declaration,
)
from depotplan.model.messages import column_letters
from depotplan.model.progress import Progress

_PIECE = 1 << 18
# Exports made by pasting texts together leave the & in a name as it is.
_BARE_AMPERSAND = re.compile(rb"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!(?:amp|lt|gt|quot|apos|#\w+);)", re.DOTALL)
_ROW_AND_COLUMN = re.compile(r"\bR(\d{1,7})C(\d{1,5})\b")


def read_xml_2003(text: Text, progress: Progress) -> Workbook:
    builders: list[SheetBuilder] = []
    names = []
    date_styles: set[str] = set()
    builder = SheetBuilder("")
    writer = Writer.MAY_NOT_COMPUTE
    from_1904 = False
    row = column = 0
    for starts, tag, element in events(_pieces(text, progress)):
        if starts and tag == "Worksheet":
            builder = SheetBuilder(attributes(element).get("Name", f"Sheet{len(builders) + 1}"))
            builders.append(builder)
            row = column = 0
        elif starts:
            continue
        elif tag == "Row":
            row, count, hidden = _span(element, row, "Height")
            if hidden:
                builder.hide_rows(row, count)
            _add_row(builder, element, row, date_styles, from_1904)
            row += count
            element.clear()
        elif tag == "Column":
            column, count, hidden = _span(element, column, "Width")
            if hidden:
                builder.hide_columns(column, count)
            column += count
        elif tag == "Style" and any(is_date_format(attributes(part).get("Format") or "General") for part in element):
            date_styles.add(attributes(element).get("ID", ""))
        elif tag == "NamedRange":
            given = attributes(element)
            names.append((builder.name, given.get("Name", ""), _with_letters(given.get("RefersTo", ""))))
        elif tag == "Visible":
            builder.hidden = "Hidden" in (element.text or "")
        elif tag == "Date1904":
            from_1904 = True
        elif tag == "ExcelWorkbook":
            # Excel writes this, but scripts copy it from a file that Excel wrote.
            writer = Writer.UNKNOWN
    return workbook_of(builders, names, writer, progress)


def _pieces(text: Text, progress: Progress) -> Iterator[bytes]:
    """The document in UTF-8, cut between cells so that each & is seen with what follows it."""
    rest = without_declaration(text.read(_PIECE).encode())
    while more := text.read(_PIECE):
        progress.report("Reading the workbook")
        cells, end, rest = (rest + more.encode()).rpartition(b"Cell>")
        if len(rest) > LONGEST_ELEMENT:
            raise absurd_file()
        yield _mended(cells + end)
    yield _mended(rest)


def _mended(xml: bytes) -> bytes:
    return _BARE_AMPERSAND.sub(lambda match: match[1] or b"&amp;", xml) if b"&" in xml else xml


def _span(line: Element, following: int, size: str) -> tuple[int, int, bool]:
    """Where a row or column stands, how many it stands for, and whether they are hidden."""
    given = attributes(line)
    first = int(given.get("Index", following + 1)) - 1
    hidden = is_true(given.get("Hidden")) or _number(given.get(size, "")) == 0
    return first, 1 + int(given.get("Span", 0)), hidden


def _add_row(builder: SheetBuilder, cells: Element, row: int, date_styles: set[str], from_1904: bool) -> None:
    column = 0
    for cell in cells:
        if bare(cell.tag) != "Cell":
            continue
        given = attributes(cell)
        column = int(given.get("Index", column + 1)) - 1
        is_formula = bool(given.get("Formula"))
        content, value = _content(cell, is_formula)
        if content is Content.NUMBER and value and given.get("StyleID") in date_styles:
            content = Content.TEXT
            value = date_text(float(value), from_1904)
        builder.add(row, column, content, value, is_formula)
        bottom = row + int(given.get("MergeDown", 0))
        right = column + int(given.get("MergeAcross", 0))
        if (bottom, right) != (row, column):
            builder.merge(Area(builder.name, row, column, bottom, right))
        column = right + 1


def _content(cell: Element, is_formula: bool) -> tuple[Content, float | str]:
    data = next((part for part in cell if bare(part.tag) == "Data"), Element("Data"))
    kind = attributes(data).get("Type")
    text = "".join(data.itertext()).strip()
    if not text:
        return (Content.UNCOMPUTED, 0) if is_formula and kind != "String" else (Content.TEXT, "")
    if kind == "Number" and (number := _number(text)) is not None:
        return Content.NUMBER, number
    if kind == "DateTime":
        return Content.TEXT, iso_date_text(text)
    if kind == "Boolean":
        return Content.TEXT, "TRUE" if is_true(text.lower()) else "FALSE"
    return Content.ERROR if kind == "Error" else Content.TEXT, text


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _with_letters(formula: str) -> str:
    """With B7 for R7C2."""
    return _ROW_AND_COLUMN.sub(lambda match: column_letters(int(match[2]) - 1) + match[1], formula.removeprefix("="))
