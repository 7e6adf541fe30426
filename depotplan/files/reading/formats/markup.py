"""Reads the web pages, web archives (MHTML) and XML that business systems export, often under the name .xls."""

import email
import html
import re
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import unquote

from depotplan.files.reading.formats.cells import SheetBuilder, Workbook
from depotplan.files.reading.formats.charsets import declared_encoding, decoded, known_encoding, marked_encoding
from depotplan.files.reading.formats.html_tables import TableParser
from depotplan.files.reading.formats.uncomputed import Writer, workbook_of
from depotplan.files.reading.formats.xml_2003 import read_xml_2003
from depotplan.model.messages import InputError
from depotplan.model.progress import Progress

_HEAD = 1 << 16
_PIECE = 1 << 17
_TAG_FIRST = re.compile(
    r"\s*<(?:[?!]|(?:html|head|body|meta|link|title|style|script|table|div|span|form|font|center|p|b|br|h\d|"
    r"(?:\w+:)?workbook)[\s/>])",
    re.IGNORECASE,
)
_TABLE = re.compile(r"<table[\s>].{0,2000}?<t[rdh][\s>]", re.IGNORECASE | re.DOTALL)
_ARCHIVE = re.compile(r"\s*(?:(?:[\w-]+:|[ \t]).*\n){0,30}?MIME-Version:", re.IGNORECASE)
_ROOT = re.compile(r"<(?:\w+:)?(\w+)")
_LISTED_SHEET = re.compile(r"<x:ExcelWorksheet>\s*<x:Name>([^<]*)</x:Name>(?:\s*<x:WorksheetSource HRef=\"([^\"]*))?")


@dataclass(frozen=True)
class _Page:
    """A web page. An archive also gives its file name, its encoding and the style sheets that it refers to."""

    content: bytes
    name: str = ""
    encoding: str = ""
    styles: str = ""


def is_markup(head: bytes) -> bool:
    text = _roughly_decoded(head)
    return bool(_TAG_FIRST.match(text) or _ARCHIVE.match(text) or _TABLE.search(text.lstrip().partition("\n")[0]))


def read_markup(path: Path, data: bytes, encoding: str, progress: Progress) -> Workbook:
    head = _roughly_decoded(data[:_HEAD])
    root = _ROOT.search(head)
    notes: list[str] = []
    if _ARCHIVE.match(head):
        book = _read_pages(path, _archived_pages(data), encoding, notes, progress)
    elif root and root[1] == "Workbook":
        with decoded(path.name, data, encoding, notes, declared_encoding(data[:_HEAD])) as text:
            book = read_xml_2003(text, progress)
    else:
        book = _read_pages(path, [_Page(data)], encoding, notes, progress)
    return replace(book, notes=notes)


def _roughly_decoded(head: bytes) -> str:
    """Well enough to find tags in."""
    return head.decode(marked_encoding(head) or "latin-1", "replace").replace("\0", "")


def _archived_pages(data: bytes) -> list[_Page]:
    outer_encoding = marked_encoding(data)
    if outer_encoding:
        data = data.decode(outer_encoding).encode()
    pages = []
    styles = ""
    for part in email.message_from_bytes(data.lstrip()).walk():
        content = part.get_payload(decode=True)
        name = _file_name(str(part.get("Content-Location", "")))
        if not isinstance(content, bytes):
            continue
        if part.get_content_type() == "text/css":
            styles += content.decode("latin-1")
        # Excel draws its sheet tabs with a table, on a page of their own.
        elif part.get_content_type() == "text/html" and not name.startswith("tabstrip."):
            pages.append(_Page(content, name, known_encoding(part.get_content_charset(""))))
    return [replace(page, styles=styles) for page in pages]


def _file_name(address: str) -> str:
    return unquote(address).replace("\\", "/").rpartition("/")[2].strip()


def _read_pages(path: Path, pages: list[_Page], encoding: str, notes: list[str], progress: Progress) -> Workbook:
    """Each page that has a table becomes a sheet."""
    builders: list[SheetBuilder] = []
    sheet_names: dict[str, str] = {}
    from_1904 = any(b"<x:Date1904" in page.content[:_HEAD] for page in pages)
    for page in pages:
        declared = page.encoding or declared_encoding(page.content[:_HEAD])
        with decoded(path.name, page.content, encoding, notes, declared) as text:
            piece = text.read(_PIECE)
            # Excel lists the sheets on the first page, each with the page that holds it unless there is only one.
            for name, address in _LISTED_SHEET.findall(piece):
                sheet_names.setdefault(_file_name(address) or page.name, html.unescape(name).strip())
            unnamed = f"{path.stem} {len(builders) + 1}" if builders else path.stem
            builder = SheetBuilder(sheet_names.get(page.name) or unnamed, hidden="<x:Visible>SheetHidden" in piece)
            parser = TableParser(builder, from_1904)
            parser.feed(f"<style>{page.styles}</style>")
            while piece:
                progress.report(f"Reading {builder.name}")
                parser.feed(piece)
                piece = text.read(_PIECE)
            parser.close()
        if parser.ends_in_row:
            raise InputError(
                f"{path.name} ends in the middle of a table, so rows may be missing. "
                "Export it again, or check it in Excel and save it as .xlsx."
            )
        if parser.ends_in_table:
            notes.append(f"The last table in {path.name} is not closed. Check that its last row is the true last.")
        if parser.has_table:
            builders.append(builder)
    if not builders:
        raise InputError(f"{path.name} is not a workbook, and holds no table. Open it in Excel and save it as .xlsx.")
    return workbook_of(builders, (), Writer.UNKNOWN, progress)
