"""Finds supplies and demands that are written as a list of constraints, such as "Leeds supply  35  <=  35"."""

import re

import numpy as np

from depotplan.files.reading.finding.nameless_figures import numbered_axis
from depotplan.files.reading.tables.page import Is, Page, are_values, shifted, sign_of
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Role, Term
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
    across = {key for grid in found.grids if grid.size > 1 for key in grid.top.name_keys}
    found.series[:] = [each for each in found.series if not _mixes_signs(each)]
    lists: dict[tuple[int, int, Role, bool], dict[int, str]] = {}
    for row, column in np.argwhere(_unexplained_limits(page, found))[:_MOST_ROWS].tolist():
        if (at := _label_column(page, row, column)) is not None:
            label = page.term(row, at)
            by_sign = _BY_SIGN.get(sign_of(page.text(row, column - 1)), Role.NONE)
            role = label.role if label.role in AMOUNTS else by_sign
            mentioned = set(pattern.findall(name_key(label.text)))
            key = mentioned.pop() if len(mentioned) == 1 else ""
            # Equalities are sorted by the side of the grid that they name, which later tells what they are.
            side = not role and key in across
            lists.setdefault((at, column, role, side), {})[row] = names[key] if key else ""
    for (at, column, role, _), rows in lists.items():
        block = Block(page, np.array(list(rows)), np.array([column]))
        places = tuple(filter(None, rows.values()))
        # Under their bare names, equalities were found already, as a series.
        is_new = role or any(name_key(page.text(row, at)) not in names for row in rows)
        if is_new and len(set(places)) == len(rows):
            findings.series.append(Series(Axis(page, at, block.rows, spelling=places), column, Term(), role, sign="="))
        elif role and not places:
            findings.bare_series.append(Series(numbered_axis(block), column, Term(), role, apart=block))
    return findings


def _label_column(page: Page, row: int, column: int) -> int | None:
    """The label stands before the constraint, else after it. One with no label at all has its own first cell."""
    near = [*range(column - 2, column - 5, -1), column + 1, column + 2]
    if not any(page.kind(row, column - back) for back in (3, 4)):
        return next((at for at in near if page.kind(row, at) >= Is.NAME), column - 2 if column > 1 else None)
    return next((at for at in near[:3] if page.kind(row, at) >= Is.NAME), None)


def _unexplained_limits(page: Page, found: Findings) -> Flags:
    limits = are_values(page.kinds) & shifted(page.kinds == Is.SIGN, right=-1)
    for each in found.series:
        if (each.sign in _BY_SIGN or each.role in _BY_SIGN.values()) and not each.block.page.is_turned:
            limits[each.block.at] = False
    return limits


def _mixes_signs(series: Series) -> bool:
    """Under a heading such as "Limit", the figures after <= and those after >= or = are different things."""
    if series.sign != "=" or series.role not in _BY_SIGN.values() or series.block.page.is_turned:
        return False
    signs = {sign_of(series.block.page.text(row, series.column - 1)) for row in series.axis.rows[:_MOST_ROWS].tolist()}
    return len(signs - {""}) > 1
