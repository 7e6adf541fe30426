"""Warns of figures that stand beside the model, were not read, and might have changed the total."""

import numpy as np

from depotplan.files.reading.choices import LEAVE_OUT, Option
from depotplan.files.reading.choosing.old_shipments import looks_like_plan, sums_to
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.page import Is, Page, are_values, shifted
from depotplan.files.reading.tables.parts import Block, Findings, Grid, Series
from depotplan.files.reading.tables.vocabulary import Role
from depotplan.model.wording import listed

_HARMLESS = (Role.FLOW, Role.TOTAL, Role.RESULT, Role.ASIDE, Role.SPLIT, Role.STATUS, Role.LATITUDE, Role.LONGITUDE)
_WEIGHTY = (Role.COST, Role.RATE, Role.FIXED, Role.HANDLING, Role.SHORTAGE, Role.CAPACITY, Role.MINIMUM, Role.PROFIT)
_AMOUNTS = (Role.SUPPLY, Role.CAPACITY, Role.DEMAND, Role.BALANCE)
_MOST_WARNINGS = 12


def warn_of_leftovers(
    findings: Findings, series: list[Series], plans: list[Grid], places: set[str], context: Context
) -> None:
    report = context.report
    accounted = [area for _, area in report.found] + [block.area for block in context.explained]

    def is_left(block: Block) -> bool:
        return not any(block.area.overlaps(area) for area in accounted) and not context.is_adjustable(block)

    for each in (each for each in series if each.role in _AMOUNTS and not is_left(each.block)):
        for line in filter(is_left, _lines_beyond(each)):
            _ask_about(line, report)
    left: list[tuple[str, Block]] = []
    for grid in findings.grids:
        if grid.size >= 4 and all(axis.shares(places) for axis in grid.axes) and is_left(grid.block):
            left.append((grid.title.text, grid.block))
            accounted.append(grid.block.area)
    accounted += [grid.block.area for grid in findings.bare_grids if looks_like_plan(grid)]
    # A bare quantity in a list of lanes is an old shipment.
    in_lists = [each for listing in findings.lanes for each in listing.series if each.role is not Role.QUANTITY]
    for each in [*series, *in_lists]:
        if each.axis.shares(places) and is_left(each.block) and _may_matter(each, plans):
            left.append((each.heading.text, each.block))
            accounted.append(each.block.area)
    used = [each.block for each in series if each.marked or (not is_left(each.block) and each.role in _AMOUNTS)]
    used += [block for grid in findings.grids if grid.marked for block in (grid.block, grid.block.turned)]
    for label, block in (line for each in used for line in _next_lines(each)):
        if is_left(block):
            left.append((label, block))
            accounted.append(block.area)
    sheets = {area.sheet for _, area in report.found}
    pages = {grid.block.page.sheet: grid.block.page for grid in findings.grids if grid.block.page.sheet.name in sheets}
    left += [(label, block) for page in pages.values() for label, block in _loose_figures(page) if is_left(block)]
    remedy = "If the plan depends on it, mark it in the Import view or give it a standard heading."
    for label, block in left[:_MOST_WARNINGS]:
        named = f' ("{label}")' if label else ""
        report.warn(f"{block.area}{named} was not used. {remedy}", block.cell(0))
    if len(left) > _MOST_WARNINGS:
        report.warn(f"Nor were {listed([str(block.area) for _, block in left[_MOST_WARNINGS:]])} used.")


def _may_matter(series: Series, plans: list[Grid]) -> bool:
    # Vogel's method has row and column penalties. Any other penalty may be a cost.
    is_penalty = series.heading.has({"penalty"}) and not series.heading.has({"row", "column", "col"})
    if (
        (series.role in _HARMLESS and not is_penalty)
        or series.is_text
        or series.compared
        or series.heading.names_places
    ):
        return False
    numbers = np.nan_to_num(series.numbers)
    if not numbers.any() or (series.block.is_computed and not series.sign) or (series.count == 1 and len(numbers) > 2):
        return False
    is_index = len(numbers) > 2 and bool((np.diff(numbers) == 1).all())
    is_flag = bool(np.isin(numbers, (0, 1)).all())
    return not is_index and not is_flag and not any(sums_to(plan, series, least=1) for plan in plans)


def _next_lines(block: Block) -> list[tuple[str, Block]]:
    """Named figures just before or after a range that was read, as when a table has outgrown its marked range."""
    page, found = block.page, []
    for row in (int(block.rows[0]) - 1, int(block.rows[-1]) + 1):
        if page.kind(row, int(block.columns[0])) is Is.NUMBER:
            labels = np.flatnonzero(page.kinds[row, : block.columns[0]] >= Is.NAME)
            if len(labels) and page.kind(row, labels[-1]) is Is.NAME and page.kind(block.rows[0], labels[-1]):
                found.append((page.text(row, labels[-1]), Block(page, np.array([row]), block.columns)))
    return found


def _loose_figures(page: Page) -> list[tuple[str, Block]]:
    """Such as "Truck capacity  20"."""
    values = are_values(page.kinds)
    lone = values & ~shifted(values, right=1) & ~page.formulas & shifted(page.kinds > Is.NAME, right=-1)
    return [
        (page.text(row, column - 1), Block(page, np.array([row]), np.array([column])))
        for row, column in np.argwhere(lone)[:200].tolist()
        if (term := page.term(row, column - 1)).role in _WEIGHTY
        and not term.has({"total"})
        and term.words not in (("cost",), ("min", "cost"), ("minimum", "cost"))
    ]


def _lines_beyond(margin: Series) -> list[Block]:
    """Whole lines of a tableau, each with an amount in the margin, that stand just outside what was read."""
    page, rows, found = margin.axis.page, margin.block.rows, []
    columns = np.arange(margin.axis.column + 1, margin.column + 1)
    if margin.apart or len(columns) < 3:
        return []
    shape = are_values(page.kinds[rows[0], columns])
    for end, step in ((int(rows[0]), -1), (int(rows[-1]), 1)):
        row = next((at for at in range(end + step, end + 4 * step, step) if page.kind(at, margin.column)), -1)
        if page.kind(row, margin.column) is not Is.NUMBER or page.kind(row, margin.axis.column) is Is.TERM:
            continue
        line = Block(page, np.array([row]), columns)
        amount, sums = line.numbers[0, -1], [np.nansum(margin.numbers), np.nansum(line.numbers[0, :-1])]
        is_typed = not page.formulas[row, margin.column] and not np.isclose(amount, sums).any()
        if is_typed and shape.sum() > 2 and line.filled[0, shape].all():
            found.append(line)
    return found


def _ask_about(line: Block, report: Report) -> None:
    text = f"{line.area} looks like one more place, but its name was not understood."
    report.choose(
        f"{text} Mark the figures, or say that it is left out.", [Option(LEAVE_OUT, LEAVE_OUT)], cell=line.cell(0)
    )
