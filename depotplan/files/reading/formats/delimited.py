"""Reads CSV files and pasted tables, in any usual encoding and with any usual separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from depotplan.files.reading.formats.cells import CellSheet, Content, SheetBuilder, Workbook
from depotplan.files.reading.formats.charsets import Text, decoded
from depotplan.model.progress import Progress

_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[ \t,;]*(?:\r\n?|\n)', re.I)
_ERROR = re.compile(r"#(N/A|NV|N/D|NAME\?|NOM\?|(REF|DIV/0|VALUE|NUM|NULL|SPILL|CALC|WERT|BEZUG|VALEUR)!|#+)|Err:\d+")
_QUOTED_CODE = re.compile(r'="([^"]*)"')
_FORMULA = re.compile(r"=[A-Za-z$(\d].*[A-Za-z$()*/+].*|=[A-Z]+\d+")
_PLAIN = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.\d{1,17})?", re.A)
_MOST_KEPT_AS_TEXT = 50_000
_BATCH = 50_000


def read_tables(files: list[tuple[str, bytes | str]], encoding: str, progress: Progress) -> Workbook:
    """Each named file becomes a sheet."""
    sheets = []
    separators = set()
    notes: list[str] = []
    for name, data in files:
        if isinstance(data, str):
            sheet, separator = _read_table(name, io.StringIO(data, newline=""), progress)
        else:
            with decoded(name, data, encoding, notes) as text:
                sheet, separator = _read_table(name, text, progress)
        sheets.append(sheet)
        separators.add(separator)
    return Workbook(sheets, point_is_decimal=separators == {","}, notes=notes)


def typed_content(field: str) -> tuple[Content, str]:
    """What a cell holds, in a format that writes error values and formulas as it does any other text."""
    text = field.strip(" \t\ufeff\x1a\0")
    if code := _QUOTED_CODE.fullmatch(text):
        text = code[1]
    if _FORMULA.fullmatch(text):
        return Content.UNCOMPUTED, text
    return Content.ERROR if _ERROR.fullmatch(text) else Content.TEXT, text


def _read_table(name: str, text: Text, progress: Progress) -> tuple[CellSheet, str]:
    """The sheet, and the separator that it was read with."""
    sample = text.read(1 << 17)
    declared = _DECLARED.match(sample)
    separator = declared[1] if declared else _separator(sample)
    text.seek(0)
    lines = islice(text, 1 if declared else 0, None)
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return _sheet(name, rows, separator, progress), separator


def _separator(sample: str) -> str:
    """The one that splits the most lines. A comma comes last, since it also stands in numbers and names."""
    lines = re.sub(r'"[^"]*"', "", sample).splitlines()[:200]
    split = Counter({separator: sum(separator in line for line in lines) for separator in _SEPARATORS})
    return next(each for each in _SEPARATORS if split[each] >= 0.7 * max(split.values())) if split.total() else ","


def _sheet(name: str, rows: Iterator[list[str]], separator: str, progress: Progress) -> CellSheet:
    builder = SheetBuilder(name)
    first = 0
    known: dict[str, tuple[int, float]] = {}

    def convert(field: str) -> tuple[int, float]:
        # Figures stay text, for their decimal mark to be settled later, until there are too many to keep.
        if len(known) > _MOST_KEPT_AS_TEXT and _PLAIN.fullmatch(field) and (separator == "," or field[-4:-3] != "."):
            return Content.NUMBER, float(field)
        content, text = typed_content(field)
        known[field] = content, builder.code(text)
        return known[field]

    for batch in _batches(rows):
        progress.report(f"Reading {name}")
        widths = np.array([len(row) for row in batch])
        cells = [known.get(field) or convert(field) for row in batch for field in row]
        contents, values = np.fromiter(chain.from_iterable(cells), np.float64).reshape(-1, 2).T
        columns = np.arange(len(cells)) - np.repeat(np.cumsum(widths) - widths, widths)
        at_rows = np.repeat(np.arange(first, first + len(batch)), widths)
        builder.add_many(at_rows, columns, contents.astype(np.int8), values, np.zeros(len(cells), bool))
        first += len(batch)
    return builder.finish(progress)


def _batches(rows: Iterator[list[str]]) -> Iterator[list[list[str]]]:
    batch = []
    size = 0
    for row in rows:
        batch.append(row)
        size += len(row) + 1
        if size >= _BATCH:
            yield batch
            batch = []
            size = 0
    if batch:
        yield batch
