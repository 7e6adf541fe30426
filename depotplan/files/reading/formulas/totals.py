"""Finds the cells that add up others in their own row or column. Such a row is no place, whatever it is called."""

import re

from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.formulas.algebra.linear import FormulaError
from depotplan.files.reading.formulas.algebra.parsing import Call, Chain, Tree, parse
from depotplan.files.reading.formulas.algebra.spreadsheet import Spreadsheet, size_of
from depotplan.model.messages import Cell
from depotplan.model.progress import Progress

# A quick test that spares most other formulas the parser.
_LIKE_A_SUM = re.compile(r"\+?(?:SUM\(|SUBTOTAL\(|[$A-Z0-9]+\+)[^*/]*", re.I)


def totals_in(spreadsheet: Spreadsheet, progress: Progress) -> list[Area]:
    cells = []
    for cell, formula in spreadsheet.formulas.items():
        if _LIKE_A_SUM.fullmatch(formula.text):
            progress.check()
            if _is_total(formula.text_at(cell), cell, spreadsheet):
                cells.append(cell)
    return rectangles(cells) + [table.total_row for table in spreadsheet.tables.values() if table.total_row]


def rectangles(cells: list[Cell]) -> list[Area]:
    """The same cells as few ranges: runs along each row, joined to equal runs just above."""
    runs: list[Area] = []
    for cell in sorted(set(cells), key=lambda cell: (cell.sheet, cell.row, cell.column)):
        left = cell.column
        if runs and (runs[-1].sheet, runs[-1].top, runs[-1].right + 1) == (cell.sheet, cell.row, cell.column):
            left = runs.pop().left
        runs.append(Area(cell.sheet, cell.row, left, cell.row, cell.column))
    tops: dict[tuple[str, int, int, int], int] = {}
    for run in runs:
        tops[run.sheet, run.left, run.right, run.top] = tops.pop((run.sheet, run.left, run.right, run.top - 1), run.top)
    return [Area(sheet, top, left, bottom, right) for (sheet, left, right, bottom), top in tops.items()]


def _is_total(text: str, cell: Cell, spreadsheet: Spreadsheet) -> bool:
    try:
        parts = _added(parse(text, cell, spreadsheet))
    except FormulaError:
        return False
    areas = [part for part in parts if isinstance(part, Area) and part.sheet == cell.sheet]
    if len(areas) < len(parts):
        return False
    if sum(map(size_of, areas)) < 2 and ":" not in text:
        return False
    in_row = all(area.top == area.bottom == cell.row for area in areas)
    in_column = all(area.left == area.right == cell.column for area in areas)
    return bool(areas) and (in_row or in_column)


def _added(tree: Tree) -> list[Tree]:
    """The parts of a sum. Anything else is its own only part."""
    if isinstance(tree, Call) and tree.function == "SUM":
        parts = tree.arguments
    elif isinstance(tree, Call) and tree.function == "SUBTOTAL" and tree.arguments[0] in (9, 109):
        parts = tree.arguments[1:]
    elif isinstance(tree, Chain) and all(symbol == "+" for symbol, _ in tree.rest):
        parts = (tree.first, *(operand for _, operand in tree.rest))
    else:
        return [tree]
    return [each for part in parts for each in _added(part)]
