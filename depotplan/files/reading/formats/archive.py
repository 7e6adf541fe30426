"""Reads the zip archives that .xlsx, .xlsb and .ods files are, in pieces and within limits."""

import posixpath
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from depotplan.files.reading.formats.xml_text import absurd_file, as_utf8, attributes, bare, events
from depotplan.model.messages import InputError
from depotplan.model.progress import Progress

__all__ = ["Archive", "attributes", "bare", "password_needed"]

PIECE = 1 << 19
MOST_UNPACKED = 8 << 30
_HARMLESS_SIZE = 64 << 20
# Sheets of real cells pack about tenfold, and very repetitive ones under two hundredfold.
_ABSURD_PACKING = 400


def password_needed() -> InputError:
    return InputError("This workbook is protected by a password. Save a copy without the password, and open that.")


class Archive:
    def __init__(self, file: ZipFile, progress: Progress) -> None:
        self._file = file
        self.progress = progress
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
        info = self._parts[part.lower()]
        done = 0
        with self._file.open(info) as stream:
            while piece := stream.read(PIECE):
                done += len(piece)
                if doing:
                    self.progress.report(doing, done / info.file_size)
                self.progress.check()
                yield piece

    def xml(self, part: str, doing: str = "") -> Iterator[bytes]:
        """The pieces of a part that is XML, in UTF-8."""
        return as_utf8(self.pieces(part, doing))

    def events(self, part: str, doing: str = "") -> Iterator[tuple[bool, str, Element]]:
        return events(self.xml(part, doing))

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

    def relations(self, part: str = "") -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one refers to, or that the archive itself does."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        found = {}
        for each in self.elements(listing, "Relationship") if listing in self else ():
            target = each.attrib["Target"].replace("\\", "/")
            path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            found[each.attrib["Id"]] = each.attrib["Type"].rpartition("/")[2], path
        return found
