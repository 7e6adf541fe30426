"""The formulas and names of an .xls workbook of Excel 97 to 2003, written out as text.

The file holds each formula as tokens in reverse Polish order. xlrd gives the names, the sheets and the table of
functions. Its own way of writing tokens out drops brackets, turning a-(b+c) into a-b+c, so that part is ours.
"""

import io
from collections.abc import Iterator
from struct import error as struct_error
from struct import unpack_from
from typing import Any

import xlrd
from xlrd.formula import func_defs, get_externsheet_local_range

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formats.xls import workbook_stream
from depotplan.files.reading.formulas.sources.written import Formula, Written
from depotplan.model.messages import Cell, column_letters
from depotplan.model.progress import Progress

# The kinds of record.
_FORMULA = 0x0006
_END = 0x000A
_SHEET = 0x0085
_ARRAY = 0x0221
_SHARED_FORMULA = 0x04BC

# The kinds of token.
_POINTER = 0x01
_BETWEEN = dict(enumerate(("+", "-", "*", "/", "^", "&", "<", "<=", "=", ">=", ">", "<>", " ", ",", ":"), start=0x03))
_AROUND = {0x12: "+{}", 0x13: "-{}", 0x14: "{}%", 0x15: "({})"}
_LEFT_OUT = 0x16
_TEXT = 0x17
_HINT = 0x19
_NUMBERS = {0x1D: ("<B", 1), 0x1E: ("<H", 2), 0x1F: ("<d", 8)}
_FUNCTION = 0x21
_FUNCTION_OF_MANY = 0x22
_NAME = 0x23
_CELLS = {0x24: 1, 0x25: 2, 0x2C: 1, 0x2D: 2, 0x3A: 1, 0x3B: 2}
"""With the number of corners of each."""
_OFFSETS = (0x2C, 0x2D)
_ON_ANOTHER_SHEET = (0x3A, 0x3B)
_PASSED_OVER = {0x26: 6, 0x27: 6, 0x28: 6, 0x29: 2}
"""With their sizes."""
_ERRORS = {0x1C: 1, 0x2A: 4, 0x2B: 8, 0x39: 6, 0x3C: 6, 0x3D: 10}
_CHOOSE_HINT = 0x04
_SUM_HINT = 0x10

_UNREADABLE = '"'
"""A formula that the parser is sure to refuse."""


def written_in_xls(data: bytes, sheets: set[str], progress: Progress) -> Written:
    """Formulas are read from `sheets` only."""
    written = Written()
    stream = workbook_stream(data)
    with xlrd.open_workbook(file_contents=stream, logfile=io.StringIO(), on_demand=True) as book:
        if book.biff_version < 80:
            return written
        scopes = dict(enumerate(book.sheet_names()))
        for name in book.name_obj_list:
            tokens = name.raw_formula[: name.basic_formula_len]
            written.names[scopes.get(name.scope, ""), name.name.lower()] = _text(tokens, book, Cell("", 0, 0))
        # Charts and macros have sheets too, which xlrd does not count.
        starts = [unpack_from("<I", body)[0] for kind, body in _records(stream, 0) if kind == _SHEET and body[5] == 0]
        for sheet, start in zip(book.sheet_names(), starts, strict=True):
            if sheet in sheets:
                _add_sheet(written, _records(stream, start), sheet, book, progress)
    return written


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """As far as the first end, which comes after all of a sheet's cells."""
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _tokens(body: bytes, at: int) -> bytes:
    return body[at + 2 : at + 2 + unpack_from("<H", body, at)[0]]


def _add_sheet(
    written: Written, records: Iterator[tuple[int, bytes]], sheet: str, book: Any, progress: Progress
) -> None:
    pointers: dict[Cell, Cell] = {}
    shared: dict[Cell, bytes] = {}
    cell = Cell(sheet, 0, 0)
    for kind, body in records:
        progress.check()
        if kind == _FORMULA:
            cell = Cell(sheet, *unpack_from("<HH", body))
            tokens = _tokens(body, 20)
            if tokens[:1] == bytes([_POINTER]):
                pointers[cell] = Cell(sheet, *unpack_from("<HH", tokens, 1))
            else:
                written.formulas[cell] = Formula(_text(tokens, book, cell))
        elif kind == _SHARED_FORMULA:
            shared[pointers.get(cell, cell)] = _tokens(body, 8)
        elif kind == _ARRAY:
            top, bottom, left, right = unpack_from("<HHBB", body)
            written.add_array(_text(_tokens(body, 12), book, cell), Area(sheet, top, left, bottom, right))
    for cell, first in pointers.items():
        progress.check()
        if first in shared:
            written.formulas[cell] = Formula(_text(shared[first], book, cell, is_shared=True))


def _text(tokens: bytes, book: Any, cell: Cell, *, is_shared: bool = False) -> str:
    stack: list[str] = []
    at = 0
    try:
        while at < len(tokens):
            # A token for an operand comes in three forms, which differ only in two bits.
            kind = tokens[at] if tokens[at] < 0x20 else tokens[at] & 0x1F | 0x20
            if kind in _CELLS:
                size = _push_cells(stack, kind, tokens[at + 1 :], book, cell, is_shared)
            else:
                size = _push(stack, kind, tokens[at + 1 :], book)
            at += 1 + size
    except (LookupError, ValueError, struct_error):
        return _UNREADABLE
    return stack[0] if len(stack) == 1 else _UNREADABLE


def _push(stack: list[str], kind: int, data: bytes, book: Any) -> int:
    """Applies one token to the stack, and returns the size of its data."""
    if kind in _BETWEEN:
        right = stack.pop()
        stack[-1] += _BETWEEN[kind] + right
        return 0
    if kind in _AROUND:
        stack[-1] = _AROUND[kind].format(stack[-1])
        return 0
    if kind == _LEFT_OUT:
        stack.append("")
        return 0
    if kind == _TEXT:
        is_wide = data[1] & 1
        end = 2 + data[0] * (2 if is_wide else 1)
        text = data[2:end].decode("utf-16-le" if is_wide else "latin-1")
        stack.append('"' + text.replace('"', '""') + '"')
        return end
    if kind == _HINT:
        if data[0] & _SUM_HINT:
            _call(stack, "SUM", 1)
        return 3 + (2 * unpack_from("<H", data, 1)[0] + 2 if data[0] & _CHOOSE_HINT else 0)
    if kind in _NUMBERS:
        form, size = _NUMBERS[kind]
        stack.append(repr(unpack_from(form, data)[0]).removesuffix(".0"))
        return size
    if kind == _FUNCTION:
        _call(stack, *func_defs[unpack_from("<H", data)[0]][:2])
        return 2
    if kind == _FUNCTION_OF_MANY:
        count, number = unpack_from("<BH", data)
        _call(stack, func_defs.get(number, ("ADDIN",))[0], count & 0x7F)
        return 3
    if kind == _NAME:
        stack.append(book.name_obj_list[unpack_from("<H", data)[0] - 1].name)
        return 4
    if kind in _ERRORS:
        stack.append("#REF!")
        return _ERRORS[kind]
    return _PASSED_OVER[kind]


def _call(stack: list[str], function: str, count: int) -> None:
    arguments = [stack.pop() for _ in range(count)]
    stack.append(f"{function}({','.join(reversed(arguments))})")


def _push_cells(stack: list[str], kind: int, data: bytes, book: Any, cell: Cell, is_shared: bool) -> int:
    prefix = ""
    start = 0
    if kind in _ON_ANOTHER_SHEET:
        first, last = get_externsheet_local_range(book, unpack_from("<H", data)[0])
        name = book.sheet_names()[first] if 0 <= first == last else "?"
        prefix = "'" + name.replace("'", "''") + "'!"
        start = 2
    corners = _CELLS[kind]
    numbers = unpack_from(f"<{2 * corners}H", data, start)
    has_offsets = kind in _OFFSETS or (is_shared and kind in _ON_ANOTHER_SHEET)
    addresses = []
    for row, column in zip(numbers[:corners], numbers[corners:], strict=True):
        # The top two bits of the column say whether the row and the column are relative.
        if has_offsets and column & 0x8000:
            row = (row + cell.row) & 0xFFFF
        if has_offsets and column & 0x4000:
            column += cell.column
        addresses.append(f"{column_letters(column & 0xFF)}{row + 1}")
    stack.append(prefix + ":".join(addresses))
    return start + 4 * corners
