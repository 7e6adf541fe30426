"""Finds the cells that open and close sites, and states the program with every site open."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace

from depotplan.files.reading.formulas.program import TOLERANCE, Program, Row, UnobeyedError


@dataclass(eq=False)
class Site:
    """`lanes` are the variables that must be 0 while it is closed. `link` is one of the rows that say so."""

    variable: int
    link: Row
    lanes: set[int] = field(default_factory=set)
    may_open: bool = True
    may_close: bool = True


@dataclass(frozen=True)
class Sites:
    """`counts` are the rows that say how many may open, each with coefficients of 1."""

    each: list[Site]
    counts: list[Row]


def take_out_sites(program: Program, *, types_are_known: bool) -> tuple[Program, Sites]:
    """Only Solver's saved constraints say which cells are binary. Without them, the way a cell is used has to."""
    sites = _sites(program, types_are_known)
    rows = []
    counts = []
    for row in program.rows:
        used = [variable for variable in row.terms if variable in sites]
        if not used:
            rows.append(row)
        elif len(used) < len(row.terms):
            rows.append(_while_open(row, used))
        elif len(used) == 1:
            _fix(sites[used[0]], row)
        elif len(set(row.terms.values())) == 1:
            counts.append(row.times(1 / row.terms[used[0]]))
        else:
            raise UnobeyedError(f"The constraint on {row.cell} ties sites to each other.", row.cell)
    site_of = {lane: site for site in sites.values() for lane in site.lanes}
    for row in rows:
        # A minimum that holds whether the site is open or not keeps it open.
        owners = {site_of.get(variable) for variable in row.terms}
        if not row.is_link and not row.low <= 0 <= row.high and len(owners) == 1 and (owner := owners.pop()):
            owner.may_close = False
    return replace(program, rows=rows), Sites(list(sites.values()), counts)


def _at_most_zero(row: Row) -> list[Row]:
    """The row in the form "… ≤ 0", in each way that it can be put so."""
    return [each for each in (row, row.times(-1)) if abs(each.high) < TOLERANCE]


def _sites(program: Program, types_are_known: bool) -> dict[int, Site]:
    links = []
    for row in program.rows:
        for each in _at_most_zero(row):
            limiting = [variable for variable, coefficient in each.terms.items() if coefficient < 0]
            is_balance = row.low == row.high and len({abs(value) for value in row.terms.values()}) == 1
            if len(limiting) == 1 and len(each.terms) > 1 and not is_balance:
                links.append((limiting[0], each))
    if types_are_known:
        binary = program.whole & {variable for row in program.rows for variable in _at_most_one(row)}
    else:
        uses = Counter(variable for variable, _ in links)
        binary = frozenset(
            variable
            for variable, row in links
            if program.stored[variable] in (0, 1) and (uses[variable] > 1 or _is_multiplied(variable, row))
        )
    sites: dict[int, Site] = {}
    for variable, row in links:
        if variable in binary:
            sites.setdefault(variable, Site(variable, row)).lanes.update(row.terms.keys() - {variable})
    return sites


def _is_multiplied(variable: int, row: Row) -> bool:
    return -row.terms[variable] >= 2 * min(value for value in row.terms.values() if value > 0)


def _at_most_one(row: Row) -> list[int]:
    if len(row.terms) > 1:
        return []
    return [variable for variable, coefficient in row.terms.items() if row.times(1 / coefficient).high < 2]


def _while_open(row: Row, used: list[int]) -> Row:
    coefficient = row.terms[used[0]]
    terms = {variable: value for variable, value in row.terms.items() if variable != used[0]}
    if len(used) > 1:
        raise UnobeyedError(f"The constraint on {row.cell} has several open-or-closed cells in one limit.", row.cell)
    is_zero_when_closed = all(math.isinf(limit) or abs(limit) < TOLERANCE for limit in (row.low, row.high))
    if not is_zero_when_closed or any(value * coefficient > 0 for value in terms.values()):
        raise UnobeyedError(f"The constraint on {row.cell} does more than open or close a site.", row.cell)
    return replace(row, terms=terms, low=row.low - coefficient, high=row.high - coefficient, is_link=True)


def _fix(site: Site, row: Row) -> None:
    row = row.times(1 / row.terms[site.variable])
    site.may_open &= row.high > 1 - TOLERANCE
    site.may_close &= row.low < TOLERANCE
