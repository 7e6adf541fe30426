"""Reads the .xls workbooks of Excel 2003 and earlier."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from depotplan.files.reading.formats.archive import password_needed
from depotplan.files.reading.formats.cells import Area, CellSheet, Content, SheetBuilder, Workbook, date_text
from depotplan.files.reading.formats.solver import solver_settings
from depotplan.model.progress import Progress

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")
# xlwt signs its files so, and stores the empty text as the result of every formula.
_SCRIPT_AUTHOR = b"\x5c\x00\x70\x00None "


def read_xls(data: bytes, progress: Progress) -> Workbook:
    if _ENCRYPTED_XLSX in data:
        raise password_needed()
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise password_needed() from error
        raise
    with book:
        sheets = [_sheet(book, number, _SCRIPT_AUTHOR in data[:4096], progress) for number in range(book.nsheets)]
        return Workbook(sheets, *solver_settings(_solver_names(book)))


def _sheet(book: Any, number: int, is_uncomputed: bool, progress: Progress) -> CellSheet:
    sheet = book.sheet_by_index(number)
    builder = SheetBuilder(sheet.name, hidden=bool(sheet.visibility))
    for row in range(sheet.nrows):
        progress.check()
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_NUMBER:
                builder.add(row, column, Content.NUMBER, value)
            elif kind == xlrd.XL_CELL_ERROR:
                builder.add(row, column, Content.ERROR, xlrd.error_text_from_code.get(value, ""))
            elif kind == xlrd.XL_CELL_TEXT and not value and is_uncomputed:
                builder.add(row, column, Content.UNCOMPUTED, 0, formula=True)
            elif kind == xlrd.XL_CELL_TEXT:
                builder.add(row, column, Content.TEXT, value)
            elif kind == xlrd.XL_CELL_DATE:
                builder.add(row, column, Content.TEXT, date_text(value))
            elif kind == xlrd.XL_CELL_BOOLEAN:
                builder.add(row, column, Content.TEXT, "TRUE" if value else "FALSE")
    book.unload_sheet(number)
    return builder.finish(progress)


def _solver_names(book: Any) -> Iterator[tuple[str, str, str]]:
    sheets = book.sheet_names()
    for name in book.name_obj_list:
        if not name.name.startswith("solver_") or not name.result or not 0 <= name.scope < len(sheets):
            continue
        formula = str(name.result.text)
        if name.result.kind == xlrd.oREF:
            boxes = (reference.coords[2:] for reference in name.result.value or ())
            areas = (Area("", top, left, bottom - 1, right - 1) for top, bottom, left, right in boxes)
            formula = ",".join(str(area).lstrip("!") for area in areas)
        yield sheets[name.scope], name.name, formula.removesuffix(".0")
