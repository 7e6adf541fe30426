"""Numbers and lists as they are written in a sentence."""

import math
from collections.abc import Callable, Sequence
from typing import Any


def number(value: float, decimals: int = 2) -> str:
    """Grouped, without trailing zeros, and with enough decimals that a small figure does not show as 0."""
    if math.isinf(value):
        return "no limit"
    if 0 < abs(value) < 1:
        decimals = min(12, max(decimals, 2 - math.floor(math.log10(abs(value)))))
    text = f"{abs(value):,.{decimals}f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return f"−{text}" if value < 0 and text != "0" else text


def percent(share: float, *, signed: bool = False) -> str:
    """To one decimal, but never a round 0% or 100% for a share that is only near it."""
    decimals = 1
    while decimals < 6 and round(100 * share, decimals) in (0, 100) and round(100 * share, 6) not in (0, 100):
        decimals += 1
    text = number(round(100 * share, decimals), decimals)
    return f"+{text}%" if signed and share > 0 and text != "0" else f"{text}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[Any], most: int = 5, joiner: str = "and", *, name: Callable[[Any], str] = str) -> str:
    """For example "Alder, Birch and Cedar", or past `most` items "Alder, Birch and 12 others"."""
    if len(items) > most:
        return f"{', '.join(map(name, items[: most - 1]))} {joiner} {len(items) - most + 1:,} others"
    names = [name(item) for item in items]
    return f"{', '.join(names[:-1])} {joiner} {names[-1]}" if len(names) > 1 else "".join(names)
