"""What both ways of reading an .xlsx sheet need: its texts, and the tags that hide rows and columns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from depotplan.files.reading.formats.cells import SheetBuilder
from depotplan.files.reading.formats.xml_text import bare, is_true

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


@dataclass(frozen=True)
class Shared:
    """What all sheets of a workbook refer to."""

    texts: list[str]
    date_styles: set[int]
    from_1904: bool


def unescaped(text: str) -> str:
    """With each _x0020_ as the character that it stands for."""
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    # A character beyond the first 65,536 is escaped in two halves.
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def rich_text(element: Element) -> str:
    """The text of a string that may be made of runs, without its phonetic guide."""
    if len(element) == 1 and element[0].tag.endswith("}t"):
        return element[0].text or ""
    runs = [child for child in element if bare(child.tag) != "rPh"]
    return "".join(part.text or "" for run in runs for part in run.iter() if bare(part.tag) == "t")


def is_hidden(tag: Mapping[str, str], size: str) -> bool:
    """Excel marks a row that is filtered out or in a collapsed group as hidden too."""
    return is_true(tag.get("hidden")) or float(tag.get(size) or 1) == 0


def note_hidden_columns(builder: SheetBuilder, tag: Mapping[str, str]) -> None:
    if is_hidden(tag, "width") and "min" in tag:
        first = int(tag["min"])
        last = int(tag.get("max", first))
        builder.hide_columns(first - 1, last - first + 1)
