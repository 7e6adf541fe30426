"""Reads binary .xlsb workbooks, whose records are those of Microsoft's [MS-XLSB].

No library will do. python-calamine returns error values as blanks and cannot be cancelled, and pyxlsb returns dates as
numbers. Neither tells of hidden rows or of which cells are formulas.
"""

from collections.abc import Iterator
from struct import pack, unpack, unpack_from

from depotplan.files.reading.formats.archive import Archive
from depotplan.files.reading.formats.cells import Area, Content, SheetBuilder, Workbook
from depotplan.files.reading.formats.dates import date_styles, date_text
from depotplan.files.reading.formats.uncomputed import Writer, workbook_of
from depotplan.files.reading.formats.xlsx_parts import Shared
from depotplan.files.reading.formats.xml_text import LONGEST_ELEMENT, absurd_file

_ROW = 0
_BLANK, _PACKED_NUMBER, _ERROR, _TRUTH, _NUMBER, _TEXT, _SHARED_TEXT = range(1, 8)
_RESULT_OF_FORMULA = {8: _TEXT, 9: _NUMBER, 10: _TRUTH, 11: _ERROR}
# The seven kinds of cell again, for a cell that follows the last and so gives no column.
_FOLLOWING = range(12, 19)
_LISTED_TEXT = 19
_NAME = 39
_FORMAT = 44
_STYLE = 47
_COLUMNS = 60
_RICH_TEXT = 62
_WORKBOOK_SETTINGS = 153
_SHEET = 156
_CALCULATION = 157
_MERGED = 176
_CELL_STYLES_BEGIN = 617

_ROW_IS_HIDDEN = 0x1000
_ROW_HAS_OWN_HEIGHT = 0x2000
_LONGEST_HEADER = 6
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

# The parts of a formula that Solver's names are made of, each with its size.
_WHOLE_NUMBER = 0x1E
_CELL = 0x3A
_RANGE = 0x3B
_TOKEN_SIZES = {0x10: 1, 0x15: 1, 0x29: 3, _WHOLE_NUMBER: 3, _CELL: 9, _RANGE: 15}
_COLUMN_BITS = 0x3FFF


def read_xlsb(archive: Archive, main: str) -> Workbook:
    """`main` is the part that lists the sheets."""
    relations = archive.relations(main)
    parts = {kind: path for kind, path in relations.values() if path in archive}
    listed = []
    names = []
    from_1904 = False
    writer = Writer.COMPUTES
    for kind, data in _records(archive, main):
        if kind == _SHEET:
            relation, end = _text(data, 8)
            listed.append((_text(data, end)[0], relation, data[0] != 0))
        elif kind == _WORKBOOK_SETTINGS:
            from_1904 = bool(data[0] & 1)
        elif kind == _CALCULATION and len(data) > 24 and data[24] & 1:
            writer = Writer.MAY_NOT_COMPUTE
        elif kind == _NAME and (scope := unpack_from("<I", data, 5)[0]) < len(listed):
            name, end = _text(data, 9)
            size = unpack_from("<I", data, end)[0]
            names.append((listed[scope][0], name, _name_formula(data[end + 4 : end + 4 + size])))
    shared = Shared(
        _shared_texts(archive, parts["sharedStrings"]) if "sharedStrings" in parts else [],
        _date_styles(archive, parts["styles"]) if "styles" in parts else set(),
        from_1904,
    )
    builders = []
    for name, relation, hidden in listed:
        part_kind, path = relations.get(relation, ("", ""))
        if part_kind == "worksheet":
            builders.append(SheetBuilder(name, hidden=hidden))
            _add_cells(builders[-1], _records(archive, path, f"Reading {name}"), shared)
    return workbook_of(builders, names, writer, archive.progress)


def _records(archive: Archive, part: str, doing: str = "") -> Iterator[tuple[int, bytes]]:
    """The kind and the data of each record."""
    rest = b""
    for piece in archive.pieces(part, doing):
        rest += piece
        padded = rest + bytes(_LONGEST_HEADER)
        at = 0
        while True:
            kind, start = _short_number(padded, at, 2)
            size, start = _short_number(padded, start, 4)
            if size > LONGEST_ELEMENT:
                raise absurd_file()
            if start + size > len(rest):
                break
            at = start + size
            yield kind, rest[start:at]
        rest = rest[at:]
    if rest:
        raise ValueError("the last record is cut short")


def _short_number(data: bytes, at: int, most_bytes: int) -> tuple[int, int]:
    """A number written seven bits to a byte, and where it ends."""
    if data[at] < 0x80:
        return data[at], at + 1
    number = 0
    for place in range(most_bytes):
        number |= (data[at + place] & 0x7F) << (7 * place)
        if data[at + place] < 0x80:
            return number, at + place + 1
    raise ValueError("a record has no size")


def _text(data: bytes, at: int) -> tuple[str, int]:
    """A text, and where it ends. A length of -1 stands for none."""
    end = at + 4 + 2 * max(unpack_from("<i", data, at)[0], 0)
    if end > len(data):
        raise ValueError("a text is cut short")
    return data[at + 4 : end].decode("utf-16-le", "replace"), end


def _shared_texts(archive: Archive, part: str) -> list[str]:
    return [_text(data, 1)[0] for kind, data in _records(archive, part) if kind == _LISTED_TEXT]


def _date_styles(archive: Archive, part: str) -> set[int]:
    format_of_style: list[int] = []
    own_formats = {}
    for kind, data in _records(archive, part):
        if kind == _FORMAT:
            own_formats[unpack_from("<H", data)[0]] = _text(data, 2)[0]
        elif kind == _CELL_STYLES_BEGIN:
            format_of_style = []  # Those so far were the named styles.
        elif kind == _STYLE:
            format_of_style.append(unpack_from("<H", data, 2)[0])
    return date_styles(format_of_style, own_formats)


def _add_cells(builder: SheetBuilder, records: Iterator[tuple[int, bytes]], shared: Shared) -> None:
    row = column = -1
    for kind, data in records:
        if kind == _ROW:
            row, height, flags = unpack_from("<I4xHH", data)
            column = -1
            if flags & _ROW_IS_HIDDEN or (height == 0 and flags & _ROW_HAS_OWN_HEIGHT):
                builder.hide_rows(row)
        elif kind < _FOLLOWING.start or kind == _RICH_TEXT:
            column = unpack_from("<I", data)[0]
            content, value = _content(_RESULT_OF_FORMULA.get(kind, kind), data[4:], shared)
            builder.add(row, column, content, value, kind in _RESULT_OF_FORMULA)
        elif kind in _FOLLOWING:
            column += 1
            builder.add(row, column, *_content(kind - _FOLLOWING.start + _BLANK, data, shared))
        elif kind == _COLUMNS:
            first, last, width, flags = unpack_from("<III4xH", data)
            if flags & 1 or width == 0:
                builder.hide_columns(first, last - first + 1)
        elif kind == _MERGED:
            top, bottom, left, right = unpack_from("<4I", data)
            builder.merge(Area(builder.name, top, left, bottom, right))


def _content(kind: int, data: bytes, shared: Shared) -> tuple[Content, float | str]:
    """From a cell's style, which takes four bytes, and its value."""
    if kind in (_PACKED_NUMBER, _NUMBER):
        number = unpack_from("<d", data, 4)[0] if kind == _NUMBER else _unpacked(unpack_from("<i", data, 4)[0])
        if number != 0 and int.from_bytes(data[:3], "little") in shared.date_styles:
            return Content.TEXT, date_text(number, shared.from_1904)
        return Content.NUMBER, number
    if kind == _SHARED_TEXT:
        return Content.TEXT, shared.texts[unpack_from("<I", data, 4)[0]]
    if kind == _TEXT:
        return Content.TEXT, _text(data, 4)[0]
    if kind == _RICH_TEXT:
        return Content.TEXT, _text(data, 5)[0]
    if kind == _TRUTH:
        return Content.TEXT, "TRUE" if data[4] else "FALSE"
    if kind == _ERROR:
        return Content.ERROR, _ERRORS.get(data[4], "")
    return Content.BLANK, 0


def _unpacked(bits: int) -> float:
    """Thirty bits are a whole number or the start of a float. The other two say which, and whether of hundredths."""
    number = bits >> 2 if bits & 2 else unpack("<d", pack("<4xi", bits & ~3))[0]
    return number / 100 if bits & 1 else number


def _name_formula(tokens: bytes) -> str:
    """What a name stands for, if that is a whole number or ranges. Solver's lie on the sheet that has the name."""
    parts = []
    at = 0
    while at < len(tokens):
        # A reference has three codes, by how its cells are used.
        kind = tokens[at] if tokens[at] < 0x20 else tokens[at] & 0x1F | 0x20
        if kind not in _TOKEN_SIZES:
            return ""
        if kind == _WHOLE_NUMBER:
            parts.append(str(unpack_from("<H", tokens, at + 1)[0]))
        elif kind == _CELL:
            row, column = unpack_from("<IH", tokens, at + 3)
            parts.append(_address(row, row, column, column))
        elif kind == _RANGE:
            parts.append(_address(*unpack_from("<IIHH", tokens, at + 3)))
        at += _TOKEN_SIZES[kind]
    return ",".join(parts)


def _address(top: int, bottom: int, left: int, right: int) -> str:
    return str(Area("", top, left & _COLUMN_BITS, bottom, right & _COLUMN_BITS)).lstrip("!")
