"""Reads the zip archives that .xlsx and .ods files are, in pieces and within limits."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, XMLPullParser
from zipfile import ZipFile

from depotplan.model.messages import InputError
from depotplan.model.progress import Progress

PIECE = 1 << 19
MOST_UNPACKED = 8 << 30
_HARMLESS_SIZE = 64 << 20
# Sheets of real cells pack about tenfold, and very repetitive ones under two hundredfold.
_ABSURD_PACKING = 400
LONGEST_ELEMENT = 32 << 20


def absurd_file() -> InputError:
    return InputError(
        "This file unpacks to far more than a workbook of its size could hold, so it was not read. "
        "Copy the depots, towns and costs into a new workbook."
    )


def password_needed() -> InputError:
    return InputError("This workbook is protected by a password. Save a copy without the password, and open that.")


class Archive:
    def __init__(self, file: ZipFile, progress: Progress) -> None:
        self._file, self.progress = file, progress
        self._parts = {info.filename.replace("\\", "/").lstrip("/").lower(): info for info in file.infolist()}
        sizes = [(info.file_size, info.compress_size) for info in file.infolist()]
        unpacked = sum(size for size, _ in sizes)
        swollen = sum(size for size, packed in sizes if size > _ABSURD_PACKING * packed)
        if unpacked > MOST_UNPACKED or swollen > _HARMLESS_SIZE:
            raise absurd_file()
        if any(info.flag_bits & 1 for info in file.infolist()):
            raise password_needed()

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def pieces(self, part: str, doing: str = "") -> Iterator[bytes]:
        info, done = self._parts[part.lower()], 0
        with self._file.open(info) as stream:
            while piece := stream.read(PIECE):
                # Entities are how a little XML is made to swell, and no spreadsheet program writes them.
                if not done and b"<!ENTITY" in piece:
                    raise absurd_file()
                done += len(piece)
                if doing:
                    self.progress.report(doing, done / info.file_size)
                self.progress.check()
                yield piece

    def events(self, part: str, doing: str = "") -> Iterator[tuple[bool, str, Element]]:
        """Each start (True) and end of an element, with its tag bare of any namespace."""
        parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
        quiet = 0
        for piece in self.pieces(part, doing):
            parser.feed(piece)
            quiet += len(piece)
            for event, element in parser.read_events():  # type: ignore[misc]
                assert isinstance(element, Element)
                quiet = 0
                yield event == "start", bare(element.tag), element
            if quiet > LONGEST_ELEMENT:
                raise absurd_file()
        parser.close()

    def elements(self, part: str, *tags: str, doing: str = "") -> Iterator[Element]:
        """The elements with these tags, each whole, and let go of afterwards."""
        parents: list[Element] = []
        for starts, tag, element in self.events(part, doing):
            if starts:
                parents.append(element)
                continue
            parents.pop()
            if tag in tags:
                yield element
                if parents:
                    parents[-1].remove(element)


def bare(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {bare(name): value for name, value in element.attrib.items()}
