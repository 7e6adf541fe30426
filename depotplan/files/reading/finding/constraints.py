"""Finds supplies and demands that are written as a list of constraints, such as "Leeds supply  35  <=  35"."""

import re

import numpy as np

from depotplan.files.reading.finding.nameless import numbered_axis
from depotplan.files.reading.finding.page import Is, Page, are_values, shifted, sign_of
from depotplan.files.reading.finding.tables import Axis, Block, Findings, Series
from depotplan.files.reading.finding.vocabulary import Role, Term
from depotplan.model.arrays import Flags
from depotplan.model.names import name_key

_MOST_ROWS = 2000
_BY_SIGN = {"<=": Role.CAPACITY, ">=": Role.DEMAND}


def find_constraints(page: Page, found: Findings) -> Findings:
    """For the rows that no series with one sign throughout has explained. Rows that name no place go by their order."""
    findings = Findings()
    if not (page.kinds == Is.SIGN).any():
        return findings
    names = {name_key(name): name for grid in found.grids if grid.size > 1 for axis in grid.axes for name in axis.names}
    if not any(names) or len(names) > _MOST_ROWS:
        return findings
    pattern = re.compile(
        rf"(?<!\w)(?:{'|'.join(map(re.escape, sorted(filter(None, names), key=len, reverse=True)))})(?!\w)"
    )
    lists: dict[tuple[int, int, Role], dict[int, str]] = {}
    for row, column in np.argwhere(_unexplained_limits(page, found))[:_MOST_ROWS].tolist():
        labels = np.flatnonzero(page.kinds[row, :column] >= Is.NAME)
        if len(labels) and column - labels[-1] <= 4:
            label = page.term(row, int(labels[-1]))
            by_sign = _BY_SIGN.get(sign_of(page.text(row, column - 1)), Role.NONE)
            role = label.role if label.role in (Role.SUPPLY, Role.CAPACITY, Role.DEMAND) else by_sign
            mentioned = set(pattern.findall(name_key(label.text)))
            lists.setdefault((int(labels[-1]), column, role), {})[row] = (
                names[mentioned.pop()] if len(mentioned) == 1 else ""
            )
    for (at, column, role), rows in lists.items():
        block, places = Block(page, np.array(list(rows)), np.array([column])), tuple(filter(None, rows.values()))
        if role and len(set(places)) == len(rows):
            findings.series.append(Series(Axis(page, at, block.rows, spelling=places), column, Term(), role, sign="="))
        elif role and not places:
            findings.bare_series.append(Series(numbered_axis(block), column, Term(), role, apart=block))
    return findings


def _unexplained_limits(page: Page, found: Findings) -> Flags:
    limits = are_values(page.kinds) & shifted(page.kinds == Is.SIGN, right=-1)
    for each in found.series:
        if (each.sign in _BY_SIGN or each.role in _BY_SIGN.values()) and not each.block.page.is_turned:
            limits[each.block.at] = False
    return limits
