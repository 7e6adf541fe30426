"""Numbers typed as text, and the marks that stand in for numbers."""

import math
import re
import unicodedata
from typing import NamedTuple

NO_LANE_MARKS = frozenset(
    {"x", "xx", "xxx", "×", "n/a", "n.a.", "n.a", "na", "m", "big m", "bigm", "*", "/", "none", "no", "no route"}
    | {"no lane", "no road", "closed", "blocked", "prohibited", "not allowed", "not possible", "not available"}
)
UNLIMITED_MARKS = frozenset({"inf", "+inf", "infinity", "infinite", "∞", "unlimited", "no limit", "unbounded"})
_DASHES = re.compile(r"[-–—−_]+")
_ACCOUNTING_ZERO = re.compile(r"[$€£] *-|- *[$€£]")

_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₱₦฿₫]|EUR|USD|GBP|CHF|INR|CAD|AUD|PLN|SEK|NOK|DKK|Rs\.?|Rp\.?|RM|kr\.?|zł|Kč)"
_UNIT = r"(?:km|kms|mi|miles?|kg|t|tons?|tonnes?|units?|pallets?|cases?|pcs|litres?|liters?|euros?|dollars?)"
_FIGURE = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])? ?(?P<before>{_CURRENCY})? ?(?P<late_open>\()?(?P<late_sign>-)? ?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(?P<power>[eE][-+]?[0-9]{1,3})?(?P<minus>-)?"
    rf" ?(?P<percent>%)?{_CURRENCY}?(?: (?i:{_UNIT}))?(?: ?/ ?(?i:{_UNIT}))?(?P<close>\))?"
)
_TIDY = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200e": None, "\u200f": None, "\u200b": None, "\ufeff": None})


def _digits(decimal: str, group: str) -> re.Pattern[str]:
    # Groups are of three digits, except in India, where all but the last have two.
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"(?:{grouped}|\d*)(?:[{decimal}]\d*)?")


_WITH_POINT = _digits(".", ",")
_WITH_COMMA = _digits(",", ".")


class Figure(NamedTuple):
    """A text's value if the decimal mark is a point, and if it is a comma. NaN where it cannot be read so."""

    with_point: float
    with_comma: float

    @property
    def is_ambiguous(self) -> bool:
        return self.with_point != self.with_comma and not math.isnan(self.with_point + self.with_comma)

    @property
    def clue(self) -> str:
        """The decimal mark that this figure proves, or nothing."""
        return "." if math.isnan(self.with_comma) else "," if math.isnan(self.with_point) else ""

    def value(self, decimal: str) -> float:
        return self.with_comma if (self.clue or decimal) == "," else self.with_point


def parse_figure(text: str) -> Figure | None:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TIDY)
    if _ACCOUNTING_ZERO.fullmatch(text):
        return Figure(0, 0)
    match = _FIGURE.fullmatch(text.strip().removeprefix("'")) if len(text) < 60 else None
    if not match or bool(match["open"] or match["late_open"]) != bool(match["close"]):
        return None
    minuses = [match["sign"] == "-", match["late_sign"], match["minus"], match["close"]]
    if sum(map(bool, minuses)) > 1:
        return None
    digits = match["digits"]
    values = []
    for pattern, decimal in ((_WITH_POINT, "."), (_WITH_COMMA, ",")):
        value = math.nan
        if pattern.fullmatch(digits) and digits.count(decimal) <= 1:
            plain = re.sub(rf"[^0-9{decimal}]", "", digits).replace(",", ".")
            value = float(plain + (match["power"] or "")) / (100 if match["percent"] else 1)
        values.append(math.nan if math.isinf(value) else -value if any(minuses) else value)
    figure = Figure(*values)
    if figure.is_ambiguous and (match["before"] in ("$", "£", "US$") or match["power"]):
        # Countries that put these signs first write a decimal point, and no one groups the digits before a power.
        comma_before_power = match["power"] and "," in digits
        return Figure(math.nan, figure.with_comma) if comma_before_power else Figure(figure.with_point, math.nan)
    return None if all(map(math.isnan, values)) else figure


def is_dash(text: str) -> bool:
    return bool(_DASHES.fullmatch(text))


def is_mark(text: str) -> bool:
    """Whether the text stands for "no lane" or "no limit"."""
    key = text.lower()
    return key in NO_LANE_MARKS or key in UNLIMITED_MARKS or is_dash(key)
