"""Reads the cells of one .xlsx sheet.

The libraries that read fast turn error values and uncomputed formulas into blanks and cannot be cancelled, so a sheet
in the usual form goes through our own scanner, a piece at a time. Any other goes through openpyxl, which is several
times slower.
"""

import html
import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, pairwise

import numpy as np

from depotplan.files.reading.formats.archive import Archive
from depotplan.files.reading.formats.cells import Area, Content, SheetBuilder
from depotplan.files.reading.formats.dates import date_text, iso_date_text
from depotplan.files.reading.formats.xlsx_parts import Shared, is_hidden, note_hidden_columns, unescaped
from depotplan.files.reading.formats.xlsx_scan import ScannedCells, UnusualXmlError, scan_cells, tag_attributes
from depotplan.files.reading.formats.xml_text import LONGEST_ELEMENT, absurd_file

_DATA = re.compile(rb"<(\w{1,20}:)?sheetData ?(/)?>")
_COLUMN = re.compile(rb"<(?:\w+:)?col\s[^<>]*>")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z0-9:]+)["']""")
_LONGEST_MERGED = 40


def read_sheet(archive: Archive, part: str, shared: Shared, name: str, hidden: bool) -> SheetBuilder:
    converter = _Converter(SheetBuilder(name, hidden=hidden), shared)
    try:
        for piece in _whole_cells(archive.xml(part, f"Reading {name}"), converter.builder):
            converter.add(scan_cells(piece, with_styles=bool(shared.date_styles)))
    except (UnusualXmlError, ValueError, IndexError):
        from depotplan.files.reading.formats.xlsx_openpyxl import read_unusual_sheet

        return read_unusual_sheet(archive, part, shared, SheetBuilder(name, hidden=hidden))
    return converter.builder


def _whole_cells(pieces: Iterator[bytes], builder: SheetBuilder) -> Iterator[bytes]:
    """The sheet's data, cut between cells. Its hidden columns and merged ranges go to the builder."""
    head = next(pieces, b"")
    data = _DATA.search(head)
    if not data:
        raise UnusualXmlError
    if data[2]:
        return  # an empty sheet
    for tag in _COLUMN.findall(head, 0, data.start()):
        note_hidden_columns(builder, tag_attributes(tag))
    # Microsoft's own library, and so ClosedXML, writes <x:c> for <c>.
    prefix = data[1] or b""
    closing = b"</%bsheetData>" % prefix
    rest = head[data.end() :]
    while closing not in rest:
        if len(rest) > LONGEST_ELEMENT:
            raise absurd_file()
        end = max(rest.rfind(b"<%bc " % prefix), rest.rfind(b"<%brow " % prefix), 0)
        yield _without(prefix, rest[:end])
        more = next(pieces, b"")
        if not more:
            raise UnusualXmlError
        rest = rest[end:] + more
    cells, _, rest = rest.partition(closing)
    yield _without(prefix, cells)
    # Reading to the end also has the archive verify its checksum.
    for before, piece in pairwise(chain([b"", rest], pieces)):
        for reference in _MERGED.findall(before[-_LONGEST_MERGED:] + piece):
            builder.merge(Area.parse(reference.decode(), builder.name))


def _without(prefix: bytes, xml: bytes) -> bytes:
    return xml.replace(b"<" + prefix, b"<") if prefix else xml


class _Converter:
    def __init__(self, builder: SheetBuilder, shared: Shared) -> None:
        self.builder = builder
        self._date_styles = list(shared.date_styles)
        self._shared_code = cache(lambda index: builder.code(unescaped(shared.texts[int(index)])))
        self._inline_code = cache(lambda raw: builder.code(unescaped(html.unescape(raw.decode()))))
        self._date_code = cache(lambda serial: builder.code(date_text(serial, shared.from_1904)))

    def add(self, cells: ScannedCells) -> None:
        code = self.builder.code
        given = cells.ends > cells.starts
        is_number, is_shared, is_truth, is_error, is_iso_date = (
            cells.of_type(name) & given for name in (b"n", b"s", b"b", b"e", b"d")
        )
        is_inline = given & ~(is_number | is_shared | is_truth | is_iso_date)
        values = np.zeros(len(given))
        values[is_number | is_shared] = cells.numbers(is_number | is_shared)
        is_date = is_number & np.isin(cells.styles, self._date_styles) & (values != 0)
        values[is_inline] = list(map(self._inline_code, cells.raw(is_inline)))
        values[is_shared] = list(map(self._shared_code, values[is_shared].tolist()))
        values[is_date] = list(map(self._date_code, values[is_date].tolist()))
        values[is_iso_date] = [code(iso_date_text(raw.decode())) for raw in cells.raw(is_iso_date)]
        values[is_truth] = [code("TRUE" if raw in (b"1", b"true") else "FALSE") for raw in cells.raw(is_truth)]
        contents = np.select([is_error, is_number & ~is_date, given], [Content.ERROR, Content.NUMBER, Content.TEXT])
        if (without_result := cells.formulas & ~given).any():
            contents[without_result] = Content.UNCOMPUTED
            # Only a text that is there, and empty, has been computed.
            gave_empty_text = without_result & (cells.starts > 0) & (cells.of_type(b"str") | cells.of_type(b"inline"))
            contents[gave_empty_text] = Content.TEXT
            values[gave_empty_text] = code("")
        self.builder.add_many(cells.rows, cells.columns, contents, values, cells.formulas)
        for tag in cells.row_tags:
            if "r" not in tag:
                raise UnusualXmlError
            if is_hidden(tag, "ht"):
                self.builder.hide_rows(int(tag["r"]) - 1)
