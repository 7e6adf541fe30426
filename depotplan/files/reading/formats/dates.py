"""Tells dates from numbers, and writes them as text.

A date is no figure: in some countries Excel makes one of a typed 1.5, and everywhere a time of a typed 8:30.
"""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

# From ECMA-376, part 1, 18.8.30. openpyxl knows only the first group. 46 and 79 are lengths of time, which are figures.
_WESTERN = (*range(14, 23), 45, 47)
_EAST_ASIAN = (*range(27, 37), *range(50, 59))
_THAI = (*range(71, 79), 80, 81)
_BUILT_IN = frozenset((*_WESTERN, *_EAST_ASIAN, *_THAI))

_NO_PLACEHOLDERS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|(?<=s)[.,]0+', re.IGNORECASE)
_OF_A_NUMBER = re.compile(r"[#0?@]|general|standard|fixed|scientific|currency|yes/no|true/false", re.IGNORECASE)
_ISO_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d)?.*", re.DOTALL)
_DAY_ZERO = datetime(1899, 12, 30)
_DAYS_TO_1904 = 1462
_FALSE_LEAP_DAY = 60
_LAST_DAY = 2_900_000


def is_date_format(code: str) -> bool:
    """Whether a number format, such as d/m/yy, shows a date or a time of day."""
    # openpyxl takes the m of "0.0 km" for a month. Asking this first also spares most workbooks its import.
    if _OF_A_NUMBER.search(_NO_PLACEHOLDERS.sub("", code).partition(";")[0]):
        return False
    from openpyxl.styles import numbers

    return numbers.is_date_format(code) and not numbers.is_timedelta_format(code)


def date_styles(format_of_style: Sequence[int], own_formats: Mapping[int, str]) -> set[int]:
    """The cell styles that show dates, from each style's format number and the formats that the workbook defines."""
    dates = {
        number
        for number in set(format_of_style)
        if (is_date_format(own_formats[number]) if number in own_formats else number in _BUILT_IN)
    }
    return {style for style, number in enumerate(format_of_style) if number in dates}


def date_text(serial: float, from_1904: bool = False) -> str:
    """The day that Excel's count of days stands for, or the time where it counts less than one."""
    days = min(serial, _LAST_DAY) if serial > 0 else 0
    if days < 1:
        return f"{_DAY_ZERO + timedelta(seconds=round(days * 86_400)):%H:%M}"
    if from_1904:
        days += _DAYS_TO_1904
    elif days < _FALSE_LEAP_DAY:
        days += 1  # Excel counts a 29 February 1900, which never was.
    return (_DAY_ZERO + timedelta(days)).date().isoformat()


def iso_date_text(moment: str) -> str:
    """As `date_text`, from the form 2026-01-31T08:30:00."""
    match = _ISO_MOMENT.fullmatch(moment.strip())
    assert match
    day, time = match.groups()
    if time and (not day or day.startswith("1899-12-3")):
        return time
    return day or moment
