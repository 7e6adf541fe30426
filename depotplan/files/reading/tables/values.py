"""Reads the figures in a block of cells, and reports each cell that holds none."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.choices import Option, Question
from depotplan.files.reading.formats.cells import Content, number_text
from depotplan.files.reading.numbers import NO_LANE_MARKS, UNLIMITED_MARKS, is_dash
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.ledger import Ledger
from depotplan.files.reading.tables.page import Is
from depotplan.files.reading.tables.parts import Block
from depotplan.model.arrays import Flags, Floats
from depotplan.model.columns import LANES, NO_LANE_COST, Column, Kind
from depotplan.model.messages import Cell, Fix

_PRICES = (LANES.column("cost"), LANES.column("distance"))


@dataclass(frozen=True)
class Values:
    """`decimal` is the decimal mark of numbers typed as text, or nothing where the workbook gives no clue."""

    report: Report
    ledger: Ledger
    decimal: str

    def read(self, block: Block, column: Column, *, signed: bool = False) -> Floats:
        """NaN for a blank, and for a cell that has been reported."""
        self.ledger.used.append(block)
        numbers = block.numbers
        kinds = block.kinds
        contents = block.contents
        is_text = contents == Content.TEXT
        self._check_decimal(block, is_text)
        self._check_merged(block, column)
        self._check_results(block, column)
        faulty = (kinds != Is.BLANK) & np.isnan(numbers)
        codes = block.page.stored[block.window][faulty & is_text].astype(np.int64)
        distinct, which = np.unique(codes, return_inverse=True)
        meanings = [_meaning(block.page.sheet.texts[code], column) for code in distinct.tolist()]
        numbers[faulty & is_text] = np.array([math.nan if each is None else each for each in meanings])[which]
        faulty[faulty & is_text] = np.array([each is None for each in meanings], bool)[which]
        self._report(block, faulty, column, contents)
        if column in _PRICES or column.blank == math.inf:
            numbers[numbers >= NO_LANE_COST] = math.inf
        low, high = (-math.inf, math.inf) if signed else column.kind.limits
        too_large = np.isfinite(numbers) & (np.abs(numbers) >= NO_LANE_COST)
        if (outside := (numbers < low) | (numbers > high) | too_large).any():
            span = _allowed(low, high)
            for row, at in self.report.first_of(np.argwhere(outside), f"figures in {block.area} are out of range"):
                what = column.heading.lower()
                cell = block.cell(row, at)
                remedy = "Type a smaller figure" if too_large[row, at] else f"Type a figure {span}"
                is_swapped = column.kind is Kind.LATITUDE and abs(numbers[row, at]) <= Kind.LONGITUDE.limits[1]
                offers = [fixes.swap_coordinates([cell]), fixes.swap_all_coordinates([cell])] if is_swapped else []
                offers += _leaving_out(block, cell)
                self.report.error(f"{cell}: the {what} cannot be {block.text(row, at)}. {remedy}.", cell, *offers)
            numbers[outside] = math.nan
        return numbers

    def _check_results(self, block: Block, column: Column) -> None:
        results = block.page.results[block.window]
        if results.any():
            cell = block.cell(*np.argwhere(results)[0])
            self.report.warn(
                f"{cell} depends on Solver's old answer, but was read as a fixed {column.heading.lower()}. "
                "Type the figure that holds whatever the plan.",
                cell,
            )

    def _check_merged(self, block: Block, column: Column) -> None:
        """One figure across several places may hold for each or be shared by them, and is surely no blank."""
        sheet = block.page.sheet
        upright = block.upright
        rows = sheet.rows[upright.rows]
        columns = sheet.columns[upright.columns]
        spanning = [
            area
            for area in sheet.merged
            if area.overlaps(block.area)
            and np.ptp(np.searchsorted(rows, [area.top, area.bottom + 1]))
            * np.ptp(np.searchsorted(columns, [area.left, area.right + 1]))
            > 1
        ]
        for at in self.report.first_of(np.arange(len(spanning)), f"ranges in {block.area} are merged"):
            text = f"{spanning[at]} is merged, so that one {column.heading.lower()} stands for several."
            self.report.error(f"{text} Unmerge the cells, and type a figure in each.", spanning[at].first)

    def _check_decimal(self, block: Block, is_text: Flags) -> None:
        page = block.page
        chosen = self.report.choices.decimal
        if (self.decimal and not chosen) or not page.figures or not is_text.any():
            return
        codes = page.stored[block.window][is_text].astype(np.int64)
        doubtful = np.isin(codes, [code for code, figure in page.figures.items() if figure.is_ambiguous])
        if doubtful.any() and not any(question.key == "decimal" for question in self.report.questions):
            first = int(np.argmax(doubtful))
            row, at = np.argwhere(is_text)[first]
            figure = page.figures[int(codes[first])]
            cell = block.cell(row, at)
            options = Option(number_text(figure.with_point), "."), Option(number_text(figure.with_comma), ",")
            text = f'{cell} holds the text "{block.text(row, at)}", which is one of two numbers, by the decimal mark.'
            self.report.ask(Question("decimal", text, options, chosen or None), cell)

    def _report(self, block: Block, faulty: Flags, column: Column, contents: np.ndarray) -> None:
        what = column.heading.lower()
        otherwise = ""
        if column in _PRICES:
            otherwise = ", or x for no lane"
        elif column.blank == math.inf:
            otherwise = ', or "unlimited"'
        # Only error values, as a look-up that finds no lane gives. Other texts may each mean something else.
        errors = np.argwhere(faulty & (contents == Content.ERROR))
        are_several = 1 < len(errors) <= fixes.MOST_CELLS_FIXED and column in _PRICES
        for_all = [fixes.no_lane([block.cell(*each) for each in errors])] if are_several else []
        for row, at in self.report.first_of(np.argwhere(faulty), f"cells in {block.area} hold no number"):
            cell = block.cell(row, at)
            text = block.text(row, at)[:60]
            if contents[row, at] == Content.ERROR:
                fault = f"the {what} is the error value {text}. Mend the formula, or type a number{otherwise}."
            elif contents[row, at] == Content.UNCOMPUTED:
                fault = f"the {what} is a formula with no stored result. Open the file in Excel and save it again."
            else:
                fault = f'the {what} "{text}" is not a number. Type a number{otherwise}.'
            offers = [fixes.no_lane([cell])] if column in _PRICES else []
            offers += for_all if contents[row, at] == Content.ERROR else []
            self.report.error(f"{cell}: {fault}", cell, *offers, *_leaving_out(block, cell))


def _leaving_out(block: Block, cell: Cell) -> list[Fix]:
    """A line of a grid is a whole place, which is too much to lose for one cell."""
    return [fixes.leave_out(cell, across=block.page.is_turned)] if len(block.columns) == 1 else []


def _meaning(text: str, column: Column) -> float | None:
    """What a mark such as "x" or "unlimited" stands for in this column, or None if it makes no sense there."""
    key = text.lower()
    endless = key in UNLIMITED_MARKS or key in ("m", "big m", "bigm")
    if column in _PRICES:
        return math.inf if endless or key in NO_LANE_MARKS or is_dash(key) else None
    if endless:
        if column.field == "shortage_cost":
            return math.nan
        return math.inf if column.blank == math.inf else None
    if is_dash(key):
        return 0 if column.required else math.nan
    return math.nan if key in ("n/a", "na", "n.a.", "none", "x") and not column.required else None


def _allowed(low: float, high: float) -> str:
    if math.isfinite(high):
        return f"from {low:g} to {high:g}"
    return "of 0 or more" if low == 0 else "below 1e15"
