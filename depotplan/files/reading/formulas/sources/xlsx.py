"""The formulas, names and tables of an .xlsx or .xlsm workbook.

openpyxl reads the names and tables, and moves shared formulas. The formulas themselves are cut out of the sheet's
bytes, since openpyxl would make an object of each of a million plain cells to reach the total row beneath them.
"""

import html
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.worksheet.table import Table as TablePart

from depotplan.files.reading.formats.archive import Archive, attributes, bare
from depotplan.files.reading.formats.cells import Area, column_number
from depotplan.files.reading.formulas.sources.written import Formula, Table, Written
from depotplan.model.messages import Cell

_FORMULA = re.compile(rb"<f(\s[^>]*?)?(?:/>|>([^<]*)</f>)")
_ATTRIBUTE = re.compile(r"""(\w+)=["']([^"']*)["']""")
_ADDRESS = re.compile(rb"""<c\s[^>]*?\br=["']([A-Z]+)(\d+)["']""")

_Found = tuple[Cell, dict[str, str], str]
"""A formula's cell, attributes and text."""


class _UnusualXmlError(Exception):
    """The sheet has prefixes on its tags, or cells without addresses."""


def written_in_xlsx(file: ZipFile, archive: Archive, sheets: set[str]) -> Written:
    """Formulas are read from `sheets` only."""
    main = next(each.target for each in get_dependents(file, "_rels/.rels") if each.Type.endswith("/officeDocument"))
    written = Written()
    with warnings.catch_warnings(action="ignore"):
        parser = WorkbookParser(file, main, keep_links=False)
        parser.parse()
        parts = {sheet.name: relation.target for sheet, relation in parser.find_sheets()}
    scopes = dict(enumerate(sheet.name for sheet in parser.sheets))
    names = parser.defined_names  # type: ignore[attr-defined]
    for name in names.definedName if names else ():
        written.names[scopes.get(name.localSheetId, ""), name.name.lower()] = name.attr_text or ""
    for sheet, part in parts.items():
        _add_tables(written, file, part, sheet)
        if sheet in sheets:
            try:
                _add_formulas(written, _cut_out(archive, part, sheet))
            except _UnusualXmlError:
                _add_formulas(written, _parsed(archive, part, sheet))
    return written


def _add_tables(written: Written, file: ZipFile, part: str, sheet: str) -> None:
    relations = get_rels_path(part)  # type: ignore[no-untyped-call]
    if relations not in file.namelist():
        return
    for relation in get_dependents(file, relations):
        if not relation.Type.endswith("/table"):
            continue
        table = TablePart.from_tree(fromstring(file.read(relation.target)))  # type: ignore[arg-type]
        if table is None or not (area := Area.parse(table.ref, sheet)):
            continue
        total_row = replace(area, top=area.bottom) if table.totalsRowCount else None
        top = area.top if table.headerRowCount == 0 else area.top + 1
        body = replace(area, top=top, bottom=area.bottom - 1 if total_row else area.bottom)
        headings = tuple(column.name.lower() for column in table.tableColumns)
        written.tables[table.displayName.lower()] = Table(body, headings, total_row)


def _add_formulas(written: Written, found: Iterator[_Found]) -> None:
    shared: dict[str, Formula] = {}
    for cell, given, text in found:
        kind = given.get("t")
        if kind == "array":
            written.add_array(text, Area.parse(given.get("ref", ""), cell.sheet) or Area.of_cell(cell))
        elif kind == "shared" and not text:
            written.formulas[cell] = shared.get(given.get("si", ""), Formula("#REF!"))
        elif text:
            written.formulas[cell] = Formula(text)
            if kind == "shared":
                shared[given.get("si", "")] = _to_share(text, cell)


def _to_share(text: str, cell: Cell) -> Formula:
    try:
        return Formula(text, translator=Translator(f"={text}", cell.address))
    except (TokenizerError, IndexError):
        return Formula("#REF!")


def _cut_out(archive: Archive, part: str, sheet: str) -> Iterator[_Found]:
    rest = b""
    count = 0
    for piece in archive.pieces(part, f"Reading the formulas of {sheet}"):
        cells, _, rest = (rest + piece).rpartition(b"</c>")
        for match in _FORMULA.finditer(cells):
            address = _ADDRESS.match(cells, cells.rfind(b"<c", 0, match.start()))
            if not address:
                raise _UnusualXmlError
            count += 1
            cell = Cell(sheet, int(address[2]) - 1, column_number(address[1].decode()))
            yield cell, dict(_ATTRIBUTE.findall((match[1] or b"").decode())), html.unescape((match[2] or b"").decode())
    if not count:
        raise _UnusualXmlError


def _parsed(archive: Archive, part: str, sheet: str) -> Iterator[_Found]:
    number = 0
    for row in archive.elements(part, "row"):
        number = int(row.get("r", number + 1))
        column = -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_number(letters) if letters else column + 1
            for child in cell:
                if bare(child.tag) == "f":
                    yield Cell(sheet, number - 1, column), attributes(child), child.text or ""
