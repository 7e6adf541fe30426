"""Picks from the records of an .xls workbook what xlrd does not tell: formulas, hidden lines and merged ranges.

The records are those of Microsoft's [MS-XLS].
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from struct import Struct, iter_unpack, pack_into, unpack_from

from depotplan.files.reading.formats.archive import password_needed
from depotplan.files.reading.formats.cells import Area, SheetBuilder
from depotplan.files.reading.formats.uncomputed import Writer
from depotplan.model.progress import Progress

_HEADER = Struct("<HH")
_BEGIN = (0x0009, 0x0209, 0x0409, 0x0809)
_END = 0x000A
_FORMULA = (0x0006, 0x0206, 0x0406)
_PASSWORD = 0x002F
_AUTHOR = 0x005C
_UNCALCULATED = 0x005E
_COLUMNS = 0x007D
_SHEET = 0x0085
_MERGED = 0x00E5
_SHARED_TEXTS = 0x00FC
_SHARED_TEXT_CELL = 0x00FD
_ROW = 0x0208

_WORKSHEET = 0
_ROW_IS_HIDDEN = 0x20
_ROW_HAS_OWN_HEIGHT = 0x40
_COMPUTE_ON_OPENING = 0x02
# xlwt signs its files so, and stores the empty text as the result of every formula.
_XLWT = b"None "
# LibreOffice computes every formula, and yet asks for each to be computed on opening.
_LIBREOFFICE = b"\x04\x00\x00Calc"


@dataclass
class SheetRecords:
    """`builder` has been told of the hidden lines. `merged` are (top, bottom, left, right)."""

    builder: SheetBuilder = field(default_factory=lambda: SheetBuilder(""))
    formulas: set[tuple[int, int]] = field(default_factory=set)
    merged: list[tuple[int, ...]] = field(default_factory=list)

    def named(self, name: str, hidden: bool) -> SheetBuilder:
        self.builder.name = name
        self.builder.hidden = hidden
        for top, bottom, left, right in self.merged:
            self.builder.merge(Area(name, top, left, bottom, right))
        return self.builder


class Records:
    def __init__(self, stream: bytes, progress: Progress) -> None:
        self._stream = stream
        self._progress = progress
        self._author = b""
        self._asks_to_compute = False
        self._texts_used = 0
        self._text_count_at = 0
        starts = []
        for kind, at, size in self._section(0):
            if kind == _SHEET and size > 5 and stream[at + 5] == _WORKSHEET:
                starts.append(unpack_from("<I", stream, at)[0])
            elif kind == _SHARED_TEXTS:
                self._text_count_at = at + 4
            elif kind == _PASSWORD:
                raise password_needed()
            elif kind == _AUTHOR:
                self._author = stream[at : at + size]
        # Before Excel 5 a file was one sheet, with no list of sheets.
        self.sheets = [self._sheet(start) for start in starts or [0]]

    @property
    def writer(self) -> Writer:
        if self._author.startswith(_XLWT):
            return Writer.MAY_NOT_COMPUTE
        if self._asks_to_compute and not self._author.startswith(_LIBREOFFICE):
            return Writer.MAY_NOT_COMPUTE
        return Writer.COMPUTES

    def recounted(self) -> bytes:
        """The records, declaring as many shared texts as the cells use. xlrd stops at a wrong count."""
        if not self._text_count_at:
            return self._stream
        stream = bytearray(self._stream)
        pack_into("<I", stream, self._text_count_at, self._texts_used)
        return bytes(stream)

    def _sheet(self, start: int) -> SheetRecords:
        stream = self._stream
        sheet = SheetRecords()
        for kind, at, size in self._section(start):
            if kind == _SHARED_TEXT_CELL:
                self._texts_used = max(self._texts_used, unpack_from("<I", stream, at + 6)[0] + 1)
            elif kind in _FORMULA:
                sheet.formulas.add(unpack_from("<HH", stream, at))
                self._asks_to_compute |= bool(stream[at + 14] & _COMPUTE_ON_OPENING)
            elif kind == _UNCALCULATED:
                self._asks_to_compute = True
            elif kind == _ROW and size >= 16:
                row, height, flags = unpack_from("<H4xH4xH", stream, at)
                if flags & _ROW_IS_HIDDEN or (height == 0 and flags & _ROW_HAS_OWN_HEIGHT):
                    sheet.builder.hide_rows(row)
            elif kind == _COLUMNS and size >= 10:
                first, last, width, flags = unpack_from("<HHH2xH", stream, at)
                if flags & 1 or width == 0:
                    sheet.builder.hide_columns(first, last - first + 1)
            elif kind == _MERGED:
                sheet.merged += iter_unpack("<4H", stream[at + 2 : at + 2 + (size - 2) // 8 * 8])
        return sheet

    def _section(self, at: int) -> Iterator[tuple[int, int, int]]:
        """The kind, start and size of each record of a sheet or of the workbook's head, without those of its charts."""
        depth = 0
        while at + _HEADER.size <= len(self._stream):
            self._progress.check()
            kind, size = _HEADER.unpack_from(self._stream, at)
            at += _HEADER.size
            if kind in _BEGIN:
                depth += 1
            elif kind == _END:
                depth -= 1
            elif depth == 1:
                yield kind, at, size
            if depth <= 0:
                return
            at += size
