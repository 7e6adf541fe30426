"""Stops the reading where a whole line of a tableau, with its supply or demand, was not taken for a place."""

import numpy as np

from depotplan.files.reading.choices import LEAVE_OUT, Option
from depotplan.files.reading.choosing.selection import Selection
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is, are_values
from depotplan.files.reading.tables.parts import Block, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Role

_AMOUNTS = (*AMOUNTS, Role.BALANCE)


def ask_about_missed_places(selection: Selection, context: Context) -> None:
    ledger = context.ledger
    known = [*ledger.used, *(block for _, block in ledger.left_out), *(plan.block for plan in selection.plans)]
    margins = [each for each in selection.series if each.role in _AMOUNTS and each.block in ledger.used]
    for margin in margins:
        for line in _lines_beyond(margin):
            if line.is_result or any(line.area.overlaps(block.area) for block in known):
                continue
            context.report.choose(
                f"{line.area} looks like one more place, but its name was not understood. "
                "Mark the figures, or say that it is left out.",
                [Option(LEAVE_OUT, LEAVE_OUT)],
                cell=line.cell(0),
            )
            ledger.leave_out(Reason.NOT_CHOSEN, [line])


def _lines_beyond(margin: Series) -> list[Block]:
    """Whole lines of a tableau, each with an amount in the margin, that stand just outside what was read."""
    page = margin.axis.page
    rows = margin.block.rows
    columns = np.arange(margin.axis.column + 1, margin.column + 1)
    if margin.apart or len(columns) < 3:
        return []
    shape = are_values(page.kinds[rows[0], columns])
    found = []
    for end, step in ((int(rows[0]), -1), (int(rows[-1]), 1)):
        row = next((at for at in range(end + step, end + 4 * step, step) if page.kind(at, margin.column)), -1)
        if page.kind(row, margin.column) is not Is.NUMBER or page.kind(row, margin.axis.column) is Is.TERM:
            continue
        line = Block(page, np.array([row]), columns)
        sums = [np.nansum(margin.numbers), np.nansum(line.numbers[0, :-1])]
        is_typed = not page.formulas[row, margin.column] and not np.isclose(line.numbers[0, -1], sums).any()
        if is_typed and shape.sum() > 2 and line.filled[0, shape].all():
            found.append(line)
    return found
