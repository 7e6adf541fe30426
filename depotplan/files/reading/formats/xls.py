"""Reads the .xls workbooks of Excel 2003 and earlier."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import SIGNATURE, CompDoc

from depotplan.files.reading.formats.archive import password_needed
from depotplan.files.reading.formats.cells import Area, Content, SheetBuilder, Workbook
from depotplan.files.reading.formats.dates import date_text
from depotplan.files.reading.formats.uncomputed import workbook_of
from depotplan.files.reading.formats.xls_records import Records, SheetRecords
from depotplan.model.progress import Progress

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


def read_xls(data: bytes, progress: Progress) -> Workbook:
    if _ENCRYPTED_XLSX in data:
        raise password_needed()
    records = Records(workbook_stream(data), progress)
    book = xlrd.open_workbook(
        file_contents=records.recounted(), logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    with book:
        builders = [_sheet(book, number, records.sheets[number], progress) for number in range(book.nsheets)]
        return workbook_of(builders, _solver_names(book), records.writer, progress)


def workbook_stream(data: bytes) -> bytes:
    """The workbook's records. Only the oldest files, and some systems' exports, have nothing around them."""
    if not data.startswith(SIGNATURE):
        return data
    container = CompDoc(data, logfile=io.StringIO())
    for name in ("Workbook", "Book"):
        _check_chain_ends(container, name)
        if stream := container.get_named_stream(name):
            return stream
    raise ValueError("the file holds no workbook")


def _check_chain_ends(container: Any, name: str) -> None:
    """A short stream is a chain of small sectors. xlrd would follow one that loops until the memory is full."""
    for entry in container.dirlist:
        if entry.name.lower() == name.lower() and entry.tot_size < container.min_size_std_stream:
            sector = entry.first_SID
            for _ in container.SSAT:
                sector = container.SSAT[sector] if sector >= 0 else sector
            if sector >= 0:
                raise ValueError("the workbook's sectors form a loop")


def _sheet(book: Any, number: int, records: SheetRecords, progress: Progress) -> SheetBuilder:
    sheet = book.sheet_by_index(number)
    builder = records.named(sheet.name, bool(sheet.visibility))
    for row in range(sheet.nrows):
        progress.check()
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            is_formula = (row, column) in records.formulas
            if kind == xlrd.XL_CELL_NUMBER or (kind == xlrd.XL_CELL_DATE and value == 0):
                builder.add(row, column, Content.NUMBER, value, is_formula)
            elif kind == xlrd.XL_CELL_ERROR:
                builder.add(row, column, Content.ERROR, xlrd.error_text_from_code.get(value, ""), is_formula)
            elif kind == xlrd.XL_CELL_TEXT:
                builder.add(row, column, Content.TEXT, value, is_formula)
            elif kind == xlrd.XL_CELL_DATE:
                builder.add(row, column, Content.TEXT, date_text(value, bool(book.datemode)), is_formula)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                builder.add(row, column, Content.TEXT, "TRUE" if value else "FALSE", is_formula)
    book.unload_sheet(number)
    return builder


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
