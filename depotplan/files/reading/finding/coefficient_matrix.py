"""Finds a transportation problem that is written as a linear program: a column for each lane, a row for each place."""

from dataclasses import dataclass

import numpy as np

from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is, Page, any_in_row, are_values, leading, shifted, sign_of
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Listing, Series
from depotplan.files.reading.tables.vocabulary import Role, Term
from depotplan.model.arrays import Flags, Ints
from depotplan.model.names import name_key

_MOST_ROWS = 2000


@dataclass(frozen=True)
class _Matrix:
    """`ones` says which lanes (columns) each constraint (row) adds up. `signs` is the column of <=, = and >=."""

    block: Block
    ones: Flags
    signs: int


def find_coefficient_matrix(page: Page, context: Context) -> Findings:
    matrix = _matrix(page)
    if matrix is None:
        return Findings()
    sends = _senders(matrix)
    costs = _cost_row(matrix.block)
    if sends is None or costs is None:
        return Findings()

    rows = matrix.block.rows
    columns = matrix.block.columns
    names = _names(matrix.block)
    places = Axis(page, max(int(columns[0]) - 1, 0), rows, spelling=names)
    amounts = [
        Series(places.only(side), matrix.signs + 1, Term(role.value, role=role), role, sign=_sign(matrix, side))
        for side, role in ((sends, Role.SUPPLY), (~sends, Role.DEMAND))
    ]
    origins, destinations = (_ends(places, matrix.ones & side[:, None]) for side in (sends, ~sends))
    line = Block(page.turned, columns, np.array([costs]))
    prices = Series(origins, costs, Term("cost", role=Role.COST), Role.COST, apart=line)

    context.ledger.used.append(matrix.block)
    others = [row for row in range(int(rows[0])) if row != costs and _is_old_plan(matrix, row)]
    context.ledger.leave_out(Reason.OLD_SHIPMENTS, (Block(page, np.array([row]), columns) for row in others))
    page.take(
        np.array([min([costs, *others, rows[0]]), max(costs, rows[-1])]), np.array([places.column, matrix.signs + 1])
    )
    return Findings(series=amounts, lanes=[Listing((origins,), (destinations,), (prices,))])


def _matrix(page: Page) -> _Matrix | None:
    """The zeros and ones before the constraints' signs, if each lane is in just two constraints."""
    if not (page.kinds == Is.SIGN).any():
        return None
    has_limit = (page.kinds == Is.SIGN) & shifted(are_values(page.kinds), right=1)
    signs = int(has_limit.sum(axis=0).argmax())
    rows = np.flatnonzero(has_limit[:, signs])
    if not 4 <= len(rows) <= _MOST_ROWS:
        return None
    before = Block(page, rows, np.arange(signs))
    ones = before.numbers == 1
    is_lane = (ones | (before.numbers == 0) | (before.kinds == Is.BLANK)).all(axis=0) & (ones.sum(axis=0) == 2)
    if is_lane.sum() < 4:
        return None
    first = int(is_lane.argmax())
    columns = first + np.arange(leading(is_lane[first:]))
    # Besides the lanes there may be a column of numbering before them, and one of sums after.
    has_figures = any_in_row(before.filled.T)
    if (
        has_figures[:first].sum() > 1
        or has_figures[columns[-1] + 1 :].sum() > 1
        or not ones[:, columns].any(axis=1).all()
    ):
        return None
    return _Matrix(Block(page, rows, columns), ones[:, columns], signs)


def _signs(matrix: _Matrix) -> list[str]:
    return [sign_of(matrix.block.page.text(row, matrix.signs)) for row in matrix.block.rows.tolist()]


def _sign(matrix: _Matrix, side: Flags) -> str:
    signs = set(np.array(_signs(matrix))[side].tolist())
    return signs.pop() if len(signs) == 1 else "="


def _senders(matrix: _Matrix) -> Flags | None:
    """The constraints fall into two sides, with every lane in one of each. Those with <= send, else the first."""
    ones = matrix.ones
    sends = np.arange(len(ones)) == 0
    receives = np.zeros(len(ones), bool)
    for _ in range(len(ones)):
        receives = ones[:, ones[sends].any(axis=0)].any(axis=1) & ~sends
        more = ones[:, ones[receives].any(axis=0)].any(axis=1) & ~receives
        if (more == sends).all():
            break
        sends = more
    if not (sends | receives).all() or (ones[sends].sum(axis=0) != 1).any():
        return None
    signs = np.array(_signs(matrix))
    for side in (sends, receives):
        if ">=" not in signs[side] and "<=" not in signs[~side]:
            is_mixed = len(set(signs[side].tolist())) > 1
            return None if is_mixed else side
    return None


def _cost_row(matrix: Block) -> int | None:
    """The one other row with a figure for every lane that is not an old plan."""
    page = matrix.page
    full = np.flatnonzero(are_values(page.kinds[:, matrix.columns]).all(axis=1))
    rows = [row for row in np.setdiff1d(full, matrix.rows).tolist() if not page.results[row, matrix.columns].any()]
    numbers = page.numbers[:, matrix.columns]
    rows = [row for row in rows if np.ptp(numbers[row]) > 0 and not (np.diff(numbers[row]) == 1).all()]
    if len(rows) > 1:
        # A best plan uses fewer lanes than there are places.
        rows = [row for row in rows if np.count_nonzero(numbers[row]) >= len(matrix.rows)]
    label = page.term(rows[0], int(matrix.columns[0]) - 1) if rows else Term()
    is_other = label.role in (Role.PROFIT, Role.FLOW) or label.has({"max"})
    return rows[0] if len(rows) == 1 and not is_other else None


def _is_old_plan(matrix: _Matrix, row: int) -> bool:
    cells = matrix.block.page.numbers[row, matrix.block.columns]
    return bool(not np.isnan(cells).all() and np.count_nonzero(np.nan_to_num(cells)) < len(matrix.block.rows))


def _names(matrix: Block) -> tuple[str, ...]:
    """The constraints' labels, if each has its own, else their rows."""
    page = matrix.page
    column = int(matrix.columns[0]) - 1
    labels = tuple(page.text(row, column) if column >= 0 else "" for row in matrix.rows.tolist())
    if all(labels) and len({name_key(label) for label in labels}) == len(labels):
        return labels
    return tuple(f"Row {page.cell(row, 0).row + 1}" for row in matrix.rows.tolist())


def _ends(places: Axis, ones: Flags) -> Axis:
    """For each lane, the place whose row has its 1."""
    at: Ints = ones.argmax(axis=0)
    return Axis(places.page, places.column, places.rows[at], spelling=tuple(places.spelling[each] for each in at))
