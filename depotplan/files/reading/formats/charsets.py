"""Finds the encoding of a file of text: the one that it is marked with or declares, or else the likeliest."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from depotplan.model.messages import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""<(?:\?xml|meta)\s[^<>]*?(?:encoding|charset)\s*=\s*["']?([\w.:-]{1,40})""", re.IGNORECASE)
# Windows programs give these names to larger sets of letters.
_MEANT = {"iso8859-1": "cp1252", "gb2312": "gb18030", "shift_jis": "cp932", "euc_kr": "cp949", "big5": "cp950"}
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19]")
_UTF8_LETTER = re.compile(rb"[a-zA-Z][\xc3-\xc5][\x80-\xbf]")
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}

Text = io.TextIOWrapper | io.StringIO


def marked_encoding(data: bytes) -> str:
    """The encoding that a byte order mark gives, or nothing."""
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")


def declared_encoding(head: bytes) -> str:
    """The encoding that an XML declaration or an HTML meta tag names, or nothing."""
    match = _DECLARED.search(head)
    return known_encoding(match[1].decode()) if match else ""


def known_encoding(label: str) -> str:
    """Python's name for a declared encoding, or nothing where it is unknown or cannot be true."""
    label = re.sub(r"^windows-(?=\d+$)", "cp", label.lower())
    try:
        # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        is_possible = b"<?xml ?>".decode(label) == "<?xml ?>"
    except (LookupError, ValueError):
        return ""
    name = codecs.lookup(label).name
    return _MEANT.get(name, name) if is_possible and name != "ascii" else ""


@contextmanager
def decoded(name: str, data: bytes, chosen: str, notes: list[str], declared: str = "") -> Iterator[Text]:
    """The file as text. `chosen` is the planner's choice of encoding, if any. A guess is added to the notes."""
    encoding = marked_encoding(data) or chosen or _unmarked_utf16(name, data[:4096])
    if not encoding:
        encoding = next((each for each in (declared, "utf-8") if each and _decodes(data, each)), "")
    if encoding:
        text: Text = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    else:
        text, encoding = _guessed(data)
        notes.append(
            f"{name} does not say what its encoding is, and was read as {encoding}. "
            "If names look wrong, save it as CSV UTF-8, or name the encoding (--encoding)."
        )
    try:
        yield text
    except UnicodeError as error:
        raise InputError(f"{name} is not text in the encoding {encoding}. Save it as CSV UTF-8.") from error


def _unmarked_utf16(name: str, head: bytes) -> str:
    if len(_CONTROL.findall(head)) <= 2 + len(head) / 100:
        return ""
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) < len(head) / 8 or min(even, odd) > max(even, odd) / 4:
        raise InputError(f"{name} is neither a workbook nor a table of text. Save it from Excel as .xlsx.")
    return "utf-16-be" if even > odd else "utf-16-le"


def _guessed(data: bytes) -> tuple[Text, str]:
    if _UTF8_LETTER.search(data[: 1 << 20]):
        mixed = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
        return io.StringIO(mixed, newline=""), "UTF-8 with some letters in cp1252"
    encoding = "cp1252" if _decodes(data, "cp1252") else "mac-roman"
    return io.TextIOWrapper(io.BytesIO(data), encoding, newline=""), encoding


def _decodes(data: bytes, encoding: str) -> bool:
    pieces = (data[start : start + (1 << 20)] for start in range(0, len(data), 1 << 20))
    try:
        return all(text is not None for text in codecs.iterdecode(pieces, encoding))
    except UnicodeError:
        return False
