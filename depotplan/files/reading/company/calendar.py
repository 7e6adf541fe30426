"""Puts periods in their order, and groups dates."""

import re
from collections.abc import Sequence
from datetime import date

# Python's own names of the months follow the computer's language.
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[ T].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?: .*)?")
_NUMBERED = re.compile(
    r"(?:(?:19|20)\d\d[ -]?)?(?:q|w|wk|week|month|period|quarter|year|p|m|fy)[ _-]?\d{1,4}(?:[ -]\d+)?", re.I
)


def is_period(text: str) -> bool:
    """Whether a heading names a period, such as Jan, Q3, Week 14 or a date."""
    return bool(
        _month_in(text)
        or _NUMBERED.fullmatch(text)
        or _YEAR_FIRST.fullmatch(text)
        or re.fullmatch(r"20\d\d-\d\d", text)
    )


def in_order(names: Sequence[str]) -> list[str]:
    """In the order of the calendar, or of their numbers, or else as they are given."""
    if len(readings := dates_of(names)) == 1:
        return [name for _, name in sorted(zip(readings[0], names, strict=True))]
    if all(map(_month_in, names)):
        return sorted(names, key=lambda name: (_numbers(name), _month_in(name)))
    patterns = {re.sub(r"\d+", "#", name.casefold()) for name in names}
    if len(patterns) == 1 and not readings:
        # A year counts for more than the quarter or week that is written before it.
        return sorted(names, key=lambda name: sorted(_numbers(name), key=lambda number: number < 1900))
    return list(names)


def dates_of(texts: Sequence[str]) -> list[list[date]]:
    """Each way in which all the texts are dates. There are two where 01/02/2026 could be either month."""
    parts = [_YEAR_FIRST.fullmatch(text) or _YEAR_LAST.fullmatch(text) for text in texts]
    readings = []
    for is_day_first in (True, False):
        try:
            dates = [_date(each, is_day_first=is_day_first) for each in parts]
        except ValueError:
            continue
        if dates and dates not in readings:
            readings.append(dates)
    return readings


def grouped(day: date, grouping: str) -> str:
    """The name of the week, month, quarter or year."""
    year, week, _ = day.isocalendar()
    names = {
        "week": f"{year}-W{week:02}",
        "month": f"{_MONTHS[day.month - 1][:3]} {day.year}",
        "quarter": f"Q{(day.month + 2) // 3} {day.year}",
        "year": str(day.year),
    }
    return names[grouping]


def every_group(first: date, last: date, grouping: str) -> list[str]:
    """Those with no orders too: stock is held and fixed costs are paid in them."""
    days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
    return list(dict.fromkeys(grouped(day, grouping) for day in days))


def _date(match: re.Match[str] | None, *, is_day_first: bool) -> date:
    if match is None:
        raise ValueError("no date")
    first, second, third = map(int, match.groups())
    if len(match[1]) == 4:
        return date(first, second, third)
    year = third if third > 99 else 2000 + third
    return date(year, second, first) if is_day_first else date(year, first, second)


def _month_in(text: str) -> int:
    """From 1, or 0 unless the text is a month with at most a year beside it."""
    letters = re.findall(r"[^\W\d_]+", text.casefold())
    if len(letters) != 1 or len(letters[0]) < 3:
        return 0
    return next((number for number, name in enumerate(_MONTHS, 1) if name.casefold().startswith(letters[0])), 0)


def _numbers(text: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,9}", text)]
