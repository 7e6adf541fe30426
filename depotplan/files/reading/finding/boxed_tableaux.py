"""Finds tableaux that give each pair two rows, two columns or a box of four cells: a cost and an old shipment."""

from itertools import product

import numpy as np

from depotplan.files.reading.finding.titles import grid_title, heading_over
from depotplan.files.reading.tables.page import Is, Page, are_values, shifted
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Grid, Series
from depotplan.files.reading.tables.vocabulary import Role, Term

_MOST_RUNS = 30
_MARGIN_WIDTH = 4
_PRICES = (Role.COST, Role.DISTANCE)


def find_boxed_tableaux(page: Page) -> Findings:
    findings = Findings()
    for down, across in ((2, 2), (2, 1), (1, 2)):
        sides = _runs(page, down)
        for side, top in product(sides, _runs(page.turned, across) if sides else ()):
            adjoin = 0 < side.rows[0] - top.column <= 2 and 0 < top.rows[0] - side.column <= 2
            if adjoin and (grid := _cost_layer(side, top, down, across)):
                findings.grids.append(grid)
                margins = _margins(side, top, down, across), _margins(top, side, across, down)
                findings.series += [each for series in margins for each in series]
                right, bottom = (
                    max([axis.rows[-1] + pitch - 1, *(each.column for each in series)])
                    for axis, pitch, series in zip((top, side), (across, down), margins, strict=True)
                )
                page.take(np.array([top.column, bottom]), np.array([side.column, right]))
    return findings


def _runs(page: Page, pitch: int) -> list[Axis]:
    """Columns of names that stand in every row, or in every second row with a blank after each."""
    names = page.kinds == Is.NAME
    if pitch == 2:
        names &= shifted(page.kinds == Is.BLANK, down=1)
    runs = []
    for row, column in np.argwhere(names & shifted(names, down=pitch) & ~shifted(names, down=-pitch))[:_MOST_RUNS]:
        count = int(np.argmin(np.append(names[row::pitch, column], False)))
        runs.append(Axis(page, int(column), row + pitch * np.arange(count)))
    return runs


def _cost_layer(side: Axis, top: Axis, down: int, across: int) -> Grid | None:
    """The one cell of each box that is labelled a cost, else the one that is filled in far more often."""
    page = side.page
    layers = [Block(page, side.rows + row, top.rows + column) for row in range(down) for column in range(across)]
    if not any(min(layer.filled.any(axis=0).sum(), layer.filled.any(axis=1).sum()) > 1 for layer in layers[1:]):
        return None
    labels = [_label(layer, side, top) for layer in layers]
    used = np.array([np.count_nonzero(np.nan_to_num(layer.numbers)) for layer in layers])
    priced = [at for at, label in enumerate(labels) if label.role in _PRICES]
    best = int(used.argmax())
    if not any(label.role for label in labels) and np.sort(used)[-2] < min(len(side) + len(top), used[best]):
        priced = [best]
    if len(priced) != 1:
        return None
    title = labels[priced[0]] if labels[priced[0]].role else grid_title(side, top)
    if title.role not in (*_PRICES, Role.PROFIT):
        title = Term()
    boxes = Block(page, np.arange(side.rows[0], side.rows[-1] + down), np.arange(top.rows[0], top.rows[-1] + across))
    return Grid(side, top, layers[priced[0]], title, boxes=boxes)


def _label(layer: Block, side: Axis, top: Axis) -> Term:
    """From the line between the names and the figures, if there is one."""
    page = layer.page
    if side.rows[0] - top.column == 2:
        return page.term(top.column + 1, int(layer.columns[0]))
    return page.term(int(layer.rows[0]), side.column + 1) if top.rows[0] - side.column == 2 else Term()


def _margins(axis: Axis, other: Axis, pitch: int, other_pitch: int) -> list[Series]:
    page = axis.page
    start = int(other.rows[-1]) + other_pitch
    found = []
    for column in range(start, min(start + _MARGIN_WIDTH, page.kinds.shape[1])):
        offset = int(np.argmax([are_values(page.kinds[axis.rows + each, column]).sum() for each in range(pitch)]))
        cells = Block(page, axis.rows + offset, np.array([column]))
        heading, _ = heading_over(page, int(axis.rows[0]), column, axis.column)
        if heading.role and are_values(page.kinds[cells.at]).any():
            found.append(Series(axis, column, heading, heading.role, apart=cells))
    return found
