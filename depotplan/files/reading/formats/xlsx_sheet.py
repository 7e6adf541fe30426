"""Reads the cells of one .xlsx sheet.

The libraries that read fast turn error values and uncomputed formulas into blanks and cannot be cancelled, so this
is our own. Cells in the usual form are matched by one pattern, a piece at a time. Any other sheet goes through an
XML parser, which is several times slower.
"""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import compress
from operator import itemgetter
from xml.etree.ElementTree import Element

import numpy as np

from depotplan.files.reading.formats.archive import LONGEST_ELEMENT, Archive, absurd_file, bare
from depotplan.files.reading.formats.cells import CellSheet, Content, SheetBuilder, column_number
from depotplan.model.arrays import Flags, Floats
from depotplan.model.messages import column_letters

_RawCell = tuple[bytes, bytes, bytes, bytes, bytes]
"""Column letters, row number, other attributes, a formula's mark or nothing, and the value as escaped XML."""

_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"([^>/]*+)(?:/>|>(?:(<f)[^>/]*+(?:/>|>[^<]*+</f>))?'
    rb"(?:<(?:v|is><t)[^>/]*+(?:/>|>([^<]*+)</[vt]>)(?:</is>)?)?</c>)"
)
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_", re.I)
_NUMBER, _DATE, _SHARED, _TEXT, _TRUTH, _ERROR = range(6)
_TYPES = {b"n": _NUMBER, b"s": _SHARED, b"b": _TRUTH, b"e": _ERROR}
_BATCH = 20_000


@dataclass(frozen=True)
class Shared:
    """What all sheets of a workbook refer to."""

    texts: list[str]
    date_styles: set[int]
    zeros_are_uncomputed: bool


class _UnusualXmlError(Exception):
    pass


def read_sheet(archive: Archive, part: str, shared: Shared, name: str, hidden: bool) -> CellSheet:
    def read(batches: Iterator[list[_RawCell]]) -> CellSheet:
        converter = _Converter(SheetBuilder(name, hidden=hidden), shared)
        for batch in batches:
            converter.add(batch)
        return converter.builder.finish()

    try:
        return read(_matched(archive.pieces(part, f"Reading {name}")))
    except _UnusualXmlError:
        return read(_parsed(archive.elements(part, "row", doing=f"Reading {name}")))


def rich_text(element: Element) -> str:
    """The text of a string that may be made of runs, without its phonetic guide."""
    runs = [child for child in element if bare(child.tag) != "rPh"]
    return "".join(part.text or "" for run in runs for part in run.iter() if bare(part.tag) == "t")


def date_text(serial: float) -> str:
    """A date is no figure: Excel makes one of "1.5" typed in some countries. So it is kept as text."""
    return (date(1899, 12, 30) + timedelta(min(max(serial, 0), 2_900_000))).isoformat()


def _matched(pieces: Iterator[bytes]) -> Iterator[list[_RawCell]]:
    rest, complete = b"", False
    for number, piece in enumerate(pieces):
        if not number and b"<sheetData" not in piece:
            raise _UnusualXmlError
        rest += piece
        complete = complete or b"</worksheet>" in rest
        end = len(rest) if complete else max(rest.rfind(b"<c "), 0)
        whole, rest = rest[:end], rest[end:]
        cells = _CELL.findall(whole)
        if len(cells) != whole.count(b"<c ") or re.search(rb"<c[>\t\r\n]|<!--", whole):
            raise _UnusualXmlError
        if len(rest) > LONGEST_ELEMENT:
            raise absurd_file()
        yield cells
    if not complete:
        raise _UnusualXmlError


def _parsed(rows: Iterator[Element]) -> Iterator[list[_RawCell]]:
    batch: list[_RawCell] = []
    number = 0
    for row in rows:
        number, column = int(row.get("r", number + 1)), -1
        for cell in (child for child in row if bare(child.tag) == "c"):
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_number(letters) if letters else column + 1
            parts = {bare(child.tag): child for child in cell}
            value = rich_text(parts["is"]) if "is" in parts else parts["v"].text if "v" in parts else ""
            others = f't="{cell.get("t", "n")}" s="{cell.get("s", 0)}"'
            formula = b"<f" if "f" in parts else b""
            place = column_letters(column).encode(), b"%d" % number
            batch.append((*place, others.encode(), formula, html.escape(value or "").encode()))
        if len(batch) >= _BATCH:
            yield batch
            batch = []
    yield batch


class _Converter:
    def __init__(self, builder: SheetBuilder, shared: Shared) -> None:
        self.builder, self._shared = builder, shared
        self._column = cache(lambda letters: column_number(letters.decode()))
        self._type = cache(self._type_of)
        self._readers: dict[int, tuple[Content, Callable[[bytes], float]]] = {
            _NUMBER: (Content.NUMBER, float),
            _DATE: (Content.TEXT, cache(lambda raw: builder.code(date_text(float(raw))))),
            _SHARED: (Content.TEXT, cache(lambda raw: self._code(shared.texts[int(raw)]))),
            _TEXT: (Content.TEXT, cache(lambda raw: self._code(html.unescape(raw.decode())))),
            _TRUTH: (Content.TEXT, lambda raw: builder.code("FALSE" if raw in (b"0", b"false") else "TRUE")),
            _ERROR: (Content.ERROR, lambda raw: builder.code(raw.decode())),
        }

    def add(self, cells: list[_RawCell]) -> None:
        letters, rows, others, marks, raws = (list(map(itemgetter(part), cells)) for part in range(5))
        count = len(cells)
        types = np.fromiter(map(self._type, others), np.int8, count)
        formulas: Flags = np.fromiter(map(bool, marks), bool, count)
        given = np.fromiter(map(bool, raws), bool, count)
        contents = np.zeros(count, np.int8)
        values: Floats = np.zeros(count)
        for cell_type, (content, read) in self._readers.items():
            if (chosen := given & (types == cell_type)).any():
                contents[chosen] = content
                values[chosen] = np.fromiter(map(read, compress(raws, chosen.tolist())), np.float64)
        # A formula whose result is the empty text has been computed, and is a blank.
        contents[formulas & ~given & (types != _TEXT)] = Content.UNCOMPUTED
        if self._shared.zeros_are_uncomputed:
            contents[formulas & (contents == Content.NUMBER) & (values == 0)] = Content.UNCOMPUTED
        at = np.fromiter(map(int, rows), np.int64, count) - 1, np.fromiter(map(self._column, letters), np.int64, count)
        self.builder.add_many(*at, contents, values, formulas)

    def _type_of(self, others: bytes) -> int:
        named, style = _TYPE.search(others), _STYLE.search(others)
        cell_type = _TYPES.get(named[1], _TEXT) if named else _NUMBER
        return _DATE if cell_type == _NUMBER and style and int(style[1]) in self._shared.date_styles else cell_type

    def _code(self, text: str) -> int:
        return self.builder.code(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text))
