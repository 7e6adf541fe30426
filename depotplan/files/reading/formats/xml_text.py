"""Reads XML in pieces, in whatever encoding it declares."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from xml.etree.ElementTree import Element, XMLPullParser

from depotplan.files.reading.formats.charsets import declared_encoding, marked_encoding
from depotplan.model.messages import InputError

LONGEST_ELEMENT = 32 << 20
_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:<\?xml\s[^>]*>)?")
_UNMARKED = {b"<\0": "utf-16-le", b"\0<": "utf-16-be"}


def absurd_file() -> InputError:
    return InputError(
        "This file unpacks to far more than a workbook of its size could hold, so it was not read. "
        "Copy the depots, towns and costs into a new workbook."
    )


def as_utf8(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The document in UTF-8, without its declaration."""
    head = next(pieces, b"")
    encoding = marked_encoding(head) or _UNMARKED.get(head[:2]) or declared_encoding(head[: head.find(b">") + 1])
    pieces = chain([head], pieces)
    if encoding not in ("", "utf-8", "utf-8-sig"):
        pieces = (text.encode() for text in codecs.iterdecode(pieces, encoding))
    yield without_declaration(next(pieces, b""))
    yield from pieces


def without_declaration(head: bytes) -> bytes:
    # Entities are how a little XML is made to swell, and no spreadsheet program writes them.
    if b"<!ENTITY" in head:
        raise absurd_file()
    return _DECLARATION.sub(b"", head, count=1)


def events(pieces: Iterable[bytes]) -> Iterator[tuple[bool, str, Element]]:
    """Each start (True) and end of an element, with its tag bare of any namespace."""
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    quiet = 0
    for piece in pieces:
        parser.feed(piece)
        quiet += len(piece)
        for event, element in parser.read_events():  # type: ignore[misc]
            assert isinstance(element, Element)
            quiet = 0
            yield event == "start", bare(element.tag), element
        if quiet > LONGEST_ELEMENT:
            raise absurd_file()
    parser.close()


def bare(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {bare(name): value for name, value in element.attrib.items()}


def is_true(value: str | None) -> bool:
    return value in ("1", "true")
