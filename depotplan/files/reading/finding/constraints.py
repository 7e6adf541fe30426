"""Finds supplies and demands that are written as a list of constraints, such as "Leeds supply  35  <=  35"."""

import re

import numpy as np

from depotplan.files.reading.finding.page import SIGNS, Is, Page, are_values, shifted
from depotplan.files.reading.finding.tables import Axis, Findings, Series
from depotplan.files.reading.finding.vocabulary import Role, Term
from depotplan.model.names import name_key

_MOST_ROWS = 2000
_BY_SIGN = {"<=": Role.CAPACITY, ">=": Role.DEMAND}


def find_constraints(page: Page, found: Findings) -> list[Series]:
    """For the rows that no series with one sign throughout has explained."""
    names = {name_key(name): name for grid in found.grids if grid.size > 1 for axis in grid.axes for name in axis.names}
    if not names or len(names) > _MOST_ROWS:
        return []
    pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, sorted(names, key=len, reverse=True)))})(?!\w)")
    limits = are_values(page.kinds) & shifted(page.kinds == Is.SIGN, right=-1)
    for each in found.series:
        if (each.sign in _BY_SIGN or each.role in _BY_SIGN.values()) and not each.block.page.is_turned:
            limits[each.block.at] = False
    lists: dict[tuple[int, int, Role], dict[int, str]] = {}
    for row, column in np.argwhere(limits)[:_MOST_ROWS].tolist():
        labels = np.flatnonzero(page.kinds[row, :column] >= Is.NAME)
        label = page.term(row, int(labels[-1])) if len(labels) else Term()
        mentioned = set(pattern.findall(name_key(label.text)))
        if len(mentioned) == 1 and column - labels[-1] <= 4:
            by_sign = _BY_SIGN.get(SIGNS[page.text(row, column - 1).strip("'\"")], Role.NONE)
            role = label.role if label.role in (Role.SUPPLY, Role.CAPACITY, Role.DEMAND) else by_sign
            lists.setdefault((int(labels[-1]), column, role), {})[row] = names[mentioned.pop()]
    return [
        Series(Axis(page, at, np.array(list(rows)), spelling=tuple(rows.values())), column, Term(), role, sign="=")
        for (at, column, role), rows in lists.items()
        if role and len(set(rows.values())) == len(rows)
    ]
