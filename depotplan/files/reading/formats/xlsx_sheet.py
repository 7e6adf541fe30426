"""Reads the cells of one .xlsx sheet.

The libraries that read fast turn error values and uncomputed formulas into blanks and cannot be cancelled, so this
is our own. A sheet in the usual form is scanned a piece at a time. Any other goes through an XML parser, which
writes it out in the usual form and is several times slower.
"""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain, pairwise
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from depotplan.files.reading.formats.archive import LONGEST_ELEMENT, Archive, absurd_file, bare
from depotplan.files.reading.formats.cells import Area, CellSheet, Content, SheetBuilder, column_number, date_text
from depotplan.files.reading.formats.xlsx_scan import ScannedCells, UnusualXmlError, scan_cells
from depotplan.model.messages import column_letters

_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_", re.IGNORECASE)
_MERGED = re.compile(rb'<mergeCell ref="([A-Z0-9:]+)"')
_LONGEST_MERGED = 40
_BATCH = 20_000


@dataclass(frozen=True)
class Shared:
    """What all sheets of a workbook refer to."""

    texts: list[str]
    date_styles: set[int]
    zeros_are_uncomputed: bool


def read_sheet(archive: Archive, part: str, shared: Shared, name: str, hidden: bool) -> CellSheet:
    def read(cut: Callable[[Iterator[Any], SheetBuilder], Iterator[bytes]], source: Iterator[Any]) -> CellSheet:
        converter = _Converter(SheetBuilder(name, hidden=hidden), shared)
        for piece in cut(source, converter.builder):
            converter.add(scan_cells(piece, with_styles=bool(shared.date_styles)))
        return converter.builder.finish(archive.progress)

    try:
        return read(_whole_cells, archive.pieces(part, f"Reading {name}"))
    except UnusualXmlError:
        return read(_rewritten, archive.elements(part, "row", "mergeCell", doing=f"Reading {name}"))


def rich_text(element: Element) -> str:
    """The text of a string that may be made of runs, without its phonetic guide."""
    if len(element) == 1 and element[0].tag.endswith("}t"):
        return element[0].text or ""
    runs = [child for child in element if bare(child.tag) != "rPh"]
    return "".join(part.text or "" for run in runs for part in run.iter() if bare(part.tag) == "t")


def _whole_cells(pieces: Iterator[bytes], builder: SheetBuilder) -> Iterator[bytes]:
    """The sheet's data, cut between cells. The merged ranges that follow it go to the builder."""
    _, found, rest = next(pieces, b"").partition(b"<sheetData>")
    while found and b"</sheetData>" not in rest:
        if len(rest) > LONGEST_ELEMENT:
            raise absurd_file()
        end = max(rest.rfind(b"<c "), rest.rfind(b"<row "), 0)
        yield rest[:end]
        found = next(pieces, b"")
        rest = rest[end:] + found
    if not found:
        raise UnusualXmlError
    cells, _, rest = rest.partition(b"</sheetData>")
    yield cells
    # Reading to the end also has the archive verify its checksum.
    for before, piece in pairwise(chain([b"", rest], pieces)):
        for reference in _MERGED.findall(before[-_LONGEST_MERGED:] + piece):
            builder.merge(Area.parse(reference.decode(), builder.name))


def _rewritten(rows: Iterator[Element], builder: SheetBuilder) -> Iterator[bytes]:
    cells: list[str] = []
    number = 0
    for row in rows:
        if bare(row.tag) == "mergeCell":
            builder.merge(Area.parse(row.get("ref", ""), builder.name))
            continue
        number, column = int(row.get("r", number + 1)), -1
        for cell in (child for child in row if bare(child.tag) == "c"):
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_number(letters) if letters else column + 1
            parts = {bare(child.tag): child for child in cell}
            value = rich_text(parts["is"]) if "is" in parts else parts["v"].text if "v" in parts else ""
            cell_type, style = html.escape(cell.get("t", "n")), int(cell.get("s", 0))
            given = f'r="{column_letters(column)}{number}" t="{cell_type}" s="{style}"'
            cells.append(f"<c {given}>{'<f/>' if 'f' in parts else ''}<v>{html.escape(value or '')}</v></c>")
        if len(cells) >= _BATCH:
            yield "".join(cells).encode()
            cells = []
    yield "".join(cells).encode()


class _Converter:
    def __init__(self, builder: SheetBuilder, shared: Shared) -> None:
        self.builder, self._shared = builder, shared
        self._shared_code = cache(lambda index: self._code(shared.texts[int(index)]))
        self._inline_code = cache(lambda raw: self._code(html.unescape(raw.decode())))

    def add(self, cells: ScannedCells) -> None:
        given = cells.ends > cells.starts
        is_number, is_shared, is_truth, is_error = (cells.of_type(name) & given for name in (b"n", b"s", b"b", b"e"))
        is_date = is_number & np.isin(cells.styles, list(self._shared.date_styles))
        is_inline = given & ~(is_number | is_shared | is_truth)
        values = np.zeros(len(given))
        values[is_number | is_shared] = cells.numbers(is_number | is_shared)
        values[is_inline] = list(map(self._inline_code, cells.raw(is_inline)))
        values[is_shared] = list(map(self._shared_code, values[is_shared].tolist()))
        values[is_date] = [self.builder.code(date_text(serial)) for serial in values[is_date].tolist()]
        values[is_truth] = [
            self.builder.code("TRUE" if raw in (b"1", b"true") else "FALSE") for raw in cells.raw(is_truth)
        ]
        contents = np.select([is_error, is_number & ~is_date, given], [Content.ERROR, Content.NUMBER, Content.TEXT])
        # A formula whose result is the empty text has been computed, and is a blank.
        contents[cells.formulas & ~given & ~cells.of_type(b"str")] = Content.UNCOMPUTED
        if self._shared.zeros_are_uncomputed:
            contents[cells.formulas & is_number & (values == 0)] = Content.UNCOMPUTED
        self.builder.add_many(cells.rows, cells.columns, contents, values, cells.formulas)

    def _code(self, text: str) -> int:
        return self.builder.code(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text)
