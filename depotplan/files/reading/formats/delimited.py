"""Reads CSV files and pasted tables, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from depotplan.files.reading.formats.cells import CellSheet, Content, SheetBuilder, Workbook
from depotplan.model.messages import InputError
from depotplan.model.progress import Progress

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[ \t,;]*(?:\r\n?|\n)', re.I)
_ERROR = re.compile(r"#(N/A|NV|N/D|NAME\?|NOM\?|(REF|DIV/0|VALUE|NUM|NULL|SPILL|CALC|WERT|BEZUG|VALEUR)!|#+)|Err:\d+")
_QUOTED_CODE = re.compile(r'="([^"]*)"')
_FORMULA = re.compile(r"=[A-Za-z$(\d].*[A-Za-z$()*/+].*|=[A-Z]+\d+")
_PLAIN = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.\d{1,17})?", re.A)
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19]")
_UTF8_LETTER = re.compile(rb"[a-zA-Z][\xc3-\xc5][\x80-\xbf]")
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_MOST_KEPT_AS_TEXT = 50_000
_BATCH = 50_000


def read_tables(files: list[tuple[str, bytes | str]], encoding: str, progress: Progress) -> Workbook:
    """Each named file becomes a sheet."""
    sheets, separators, notes = [], set(), []
    for name, data in files:
        stream, guessed = (io.StringIO(data, newline=""), "") if isinstance(data, str) else _open(name, data, encoding)
        if guessed:
            notes.append(
                f"{name} does not say what its encoding is, and was read as {guessed}. "
                "If names look wrong, save it as CSV UTF-8, or name the encoding (--encoding)."
            )
        try:
            sample = stream.read(1 << 17)
            declared = _DECLARED.match(sample)
            separator = declared[1] if declared else _separator(sample)
            stream.seek(0)
            lines = islice(stream, 1 if declared else 0, None)
            sheets.append(
                _sheet(name, csv.reader(lines, delimiter=separator, skipinitialspace=True), separator, progress)
            )
        except UnicodeError as error:
            raise InputError(f"{name} is not text in the encoding {stream.encoding}. Save it as CSV UTF-8.") from error
        separators.add(separator)
    return Workbook(sheets, point_is_decimal=separators == {","}, notes=notes)


def _open(name: str, data: bytes, encoding: str) -> tuple[io.TextIOWrapper | io.StringIO, str]:
    """The text, and its encoding where that had to be guessed."""
    encoding = next((marked for mark, marked in _MARKS if data.startswith(mark)), encoding)
    head, guessed = data[:4096], ""
    if not encoding and len(_CONTROL.findall(head)) > 2 + len(head) / 100:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) < len(head) / 8 or min(even, odd) > max(even, odd) / 4:
            raise InputError(f"{name} is neither a workbook nor a table of text. Save it from Excel as .xlsx.")
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if not encoding and not _decodes(data, "utf-8"):
        if _UTF8_LETTER.search(data[: 1 << 20]):
            mixed = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
            return io.StringIO(mixed, newline=""), "UTF-8 with some letters in cp1252"
        encoding = guessed = "cp1252" if _decodes(data, "cp1252") else "mac-roman"
    return io.TextIOWrapper(io.BytesIO(data), encoding or "utf-8", newline=""), guessed


def _decodes(data: bytes, encoding: str) -> bool:
    pieces = (data[start : start + (1 << 20)] for start in range(0, len(data), 1 << 20))
    try:
        return all(text is not None for text in codecs.iterdecode(pieces, encoding))
    except UnicodeError:
        return False


def _separator(sample: str) -> str:
    """The one that splits the most lines. A comma comes last, since it also stands in numbers and names."""
    lines = re.sub(r'"[^"]*"', "", sample).splitlines()[:200]
    split = Counter({separator: sum(separator in line for line in lines) for separator in _SEPARATORS})
    return next(each for each in _SEPARATORS if split[each] >= 0.7 * max(split.values())) if split.total() else ","


def _sheet(name: str, rows: Iterator[list[str]], separator: str, progress: Progress) -> CellSheet:
    builder, first = SheetBuilder(name), 0
    known: dict[str, tuple[int, float]] = {}

    def convert(field: str) -> tuple[int, float]:
        # Figures stay text, for their decimal mark to be settled later, until there are too many to keep.
        if len(known) > _MOST_KEPT_AS_TEXT and _PLAIN.fullmatch(field) and (separator == "," or field[-4:-3] != "."):
            return Content.NUMBER, float(field)
        text = field.strip(" \t\ufeff\x1a\0")
        if code := _QUOTED_CODE.fullmatch(text):
            text = code[1]
        content = Content.ERROR if _ERROR.fullmatch(text) else Content.TEXT
        known[field] = Content.UNCOMPUTED if _FORMULA.fullmatch(text) else content, builder.code(text)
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
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += len(row) + 1
        if size >= _BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
