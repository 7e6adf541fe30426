"""Gives the standard headings to stock and to freight rates that are written in other words."""

import re
from dataclasses import replace

import numpy as np

from depotplan.files.reading.company.headings import Holds, is_by_the_load
from depotplan.files.reading.company.lists import HeadedList
from depotplan.files.reading.tables.vocabulary import Role

_STOCK = {
    "Opening stock": r"(opening|initial|beginning|starting) ?(stock|inventory)",
    "Closing stock": r"(closing|ending|final) ?(stock|inventory)",
    "Holding cost": r"(holding|carrying|storage|inventory) ?cost",
}
_LOWER_END = {"from", "min", "minimum", "lower", "over"}
_UPPER_END = {"to", "up", "max", "maximum", "upper", "until"}


def stock_heading(text: str) -> str:
    """The standard heading that a text stands for, or nothing."""
    plain = text.lower().replace("_", " ")
    is_a_share_or_sum = re.search(r"%|percent|total|fixed", plain)
    return next((name for name, words in _STOCK.items() if re.search(words, plain) and not is_a_share_or_sum), "")


def split_off_stock(rows: HeadedList) -> tuple[HeadedList | None, HeadedList | None]:
    """The list of stock that stands among a list's columns, and the list without it. Either may be missing."""
    stock = {at: name for at, heading in rows.headings.items() if (name := stock_heading(heading.text))}
    places = rows.holding(Holds.ORIGIN, Holds.PLACE)
    if not stock or len(places) != 1 or rows.holding(Holds.DESTINATION, Holds.PERIOD):
        return None, rows
    renamed = stock | {places[0]: "Place"} | dict.fromkeys(rows.holding(Holds.PRODUCT)[:1], "Product")
    if not any(rows.has_figures(at) for at in rows.headings if at not in renamed):
        return replace(rows, renamed=renamed), None
    figures = replace(rows, columns=np.array(list(stock)))
    rest = replace(rows, columns=np.setdiff1d(rows.columns, figures.columns))
    return replace(rows, columns=np.array(sorted(renamed)), renamed=renamed, cut_from=figures), rest


def with_rate_headings(rows: HeadedList) -> HeadedList:
    """A tariff has no places, but the upper end of each band of distance, and a cost."""
    headings = rows.headings
    ends = [at for at, each in headings.items() if each.role is Role.DISTANCE and each.has(_UPPER_END)]
    ends = ends or [at for at, each in headings.items() if each.words == ("up", "to")]
    costs = [at for at, each in headings.items() if each.role is Role.COST and not each.has({"min", "minimum"})]
    rates = [at for at, each in headings.items() if each.role is Role.RATE]
    has_names = any(not rows.has_figures(at) and headings[at].names_places for at in headings)
    if has_names or len(ends) != 1 or not (costs or rates) or len(costs) > 1 or len(rates) > 1:
        return rows
    renamed = {ends[0]: "Up to"}
    by_the_load = [is_by_the_load(headings[at]) for at in (*costs, *rates)]
    load_sizes = rows.holding(Holds.LOAD_SIZE)
    if any(by_the_load) and len(load_sizes) == 1:
        renamed[load_sizes[0]] = "Load size"
    if not any(by_the_load) or len(load_sizes) == 1:
        renamed |= dict.fromkeys(costs, "Cost") | dict.fromkeys(rates, "Cost per unit distance")
    lower_ends = [at for at, each in headings.items() if each.role is Role.DISTANCE and each.has(_LOWER_END)]
    kept = np.setdiff1d(rows.columns, [at for at in lower_ends if at not in ends and _follows_on(rows, at, ends[0])])
    return replace(rows, columns=kept, renamed=renamed, cut_from=rows)


def _follows_on(rows: HeadedList, lower: int, upper: int) -> bool:
    """Whether each band starts where the one before it ends, so that its lower end says nothing more."""
    starts = rows.sheet.values[rows.rows, lower]
    ends = rows.sheet.values[rows.rows, upper]
    return bool((np.abs(starts - np.append(0, ends[:-1])) <= 1).all())
