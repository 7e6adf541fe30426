"""What an HTML cell holds, going by its text and by the marks that spreadsheet programs add to it."""

import re
from collections.abc import Mapping
from functools import lru_cache

from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.formats.dates import date_text, is_date_format
from depotplan.files.reading.formats.delimited import typed_content

# Where Excel, LibreOffice and SheetJS keep the number that a cell shows rounded.
_EXACT = ("x:num", "sdval", "data-v")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_FORMAT = re.compile(r"""(?:mso-number-format|vnd\.ms-excel\.numberformat)\s*:\s*("[^"]*"|'[^']*'|[^;]*)""")
_CSS_ESCAPE = re.compile(r"\\(00[0-9A-Fa-f]{2}|.)")
_HIDDEN = re.compile(
    r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)|(?<![\w-])(?:height|width)\s*:\s*0(?:p[tx])?\s*(?:;|$)",
    re.IGNORECASE,
)


def is_hidden(tag: Mapping[str, str]) -> bool:
    return "hidden" in tag or "0" in (tag.get("height"), tag.get("width")) or bool(_HIDDEN.search(tag["style"]))


def cell_content(tag: Mapping[str, str], shown: str, from_1904: bool) -> tuple[Content, float | str]:
    """`tag` holds the cell's attributes, with the styles of its classes in its own."""
    if "x:err" in tag or tag.get("data-t") == "e":
        return Content.ERROR, tag.get("x:err") or shown
    exact = next((tag[name] for name in _EXACT if tag.get(name)), "")
    if not exact and "x:num" in tag and _NUMBER.fullmatch(shown):
        exact = shown
    is_truth = tag.get("data-t") == "b" or "BOOLEAN" in tag.get("sdnum", "")
    if _NUMBER.fullmatch(exact) and tag.get("data-t", "n") == "n" and not is_truth:
        number = float(exact)
        if number != 0 and _shows_date(tag["style"], tag.get("sdnum", ""), tag.get("data-z", "")):
            return Content.TEXT, date_text(number, from_1904)
        return Content.NUMBER, number
    if not shown and "x:fmla" in tag and "x:str" not in tag:
        return Content.UNCOMPUTED, 0
    return typed_content(shown)


@lru_cache(maxsize=1000)
def _shows_date(style: str, libreoffice_format: str, sheetjs_format: str) -> bool:
    if formats := _FORMAT.findall(style):
        code = _CSS_ESCAPE.sub(_unescaped, formats[-1].strip("\"'"))
    else:
        # LibreOffice puts two codes for the language first.
        code = sheetjs_format or "".join(libreoffice_format.split(";", 2)[2:])
    return bool(code) and is_date_format(code)


def _unescaped(match: re.Match[str]) -> str:
    return match[1] if len(match[1]) == 1 else chr(int(match[1], 16))
