"""Any text, made fit for a workbook's XML and for Excel's rules on sheet names."""

import re
from collections.abc import Collection

HEADER = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_NOT_XML = "\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
# Excel reads _x0007_ as a character, so text that already looks like that has its underscore written the same way.
_TO_ENCODE = re.compile(f"[{_NOT_XML}]|_(?=x[0-9A-Fa-f]{{4}}_)")
_NOT_IN_NAMES = re.compile(rf"[{_NOT_XML}\[\]:*?/\\]|_(?=x[0-9A-Fa-f]{{4}}_)")


def escaped(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
    return _TO_ENCODE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def printable(text: str) -> str:
    """For a part that another library escapes."""
    return re.sub(f"[{_NOT_XML}]", " ", text)


def text_element(text: str) -> str:
    if len(text) > _LONGEST_TEXT // 2 and _cut(text, _LONGEST_TEXT) != text:
        text = _cut(text, _LONGEST_TEXT - 1) + "…"
    return f'<t xml:space="preserve">{escaped(text)}</t>'


def sheet_name(wanted: str, taken: Collection[str]) -> str:
    """The nearest name that Excel accepts and that differs from those taken, whatever the letter case."""
    stem = " ".join(_NOT_IN_NAMES.sub(" ", wanted).split()).strip("' ") or "Sheet"
    # Excel keeps the name "History" for itself.
    used = {"HISTORY", *(name.casefold().upper() for name in taken)}
    name = _cut(stem, _LONGEST_NAME).rstrip("' ")
    copy = 1
    while name.casefold().upper() in used:
        copy += 1
        name = f"{_cut(stem, _LONGEST_NAME - len(f' {copy}')).rstrip()} {copy}"
    return name


def quoted(name: str) -> str:
    """A sheet's name as a formula gives it."""
    return "'" + name.replace("'", "''") + "'"


def _cut(text: str, length: int) -> str:
    """Excel counts UTF-16 units, of which an emoji takes two."""
    return text.encode("utf-16-le", "replace")[: 2 * length].decode("utf-16-le", "ignore")
