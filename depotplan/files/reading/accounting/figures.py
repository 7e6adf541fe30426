"""Goes through the figures that were not read, and gives each a reason or a warning."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from depotplan.files.reading.accounting.leftovers import (
    Leftover,
    Unaccounted,
    further_lines,
    named_leftovers,
    rectangles,
    remaining,
)
from depotplan.files.reading.accounting.reasons import Judge
from depotplan.files.reading.choosing.old_shipments import looks_like_plan
from depotplan.files.reading.choosing.selection import Selection
from depotplan.files.reading.formats.cells import Area, CellSheet
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is, Page, cells_in
from depotplan.files.reading.tables.parts import Block, Findings, loose_key
from depotplan.files.reading.tables.vocabulary import Role
from depotplan.model.messages import Level
from depotplan.model.network import Network
from depotplan.model.wording import listed

_MOST_WARNINGS = 12
_MOST_NAMED = 8


def account_for_figures(network: Network, findings: Findings, selection: Selection, context: Context) -> None:
    """Every figure on a sheet that was read from is gone through. On other sheets, those beside our places are."""
    sheets = {page.sheet: _unread(page, selection, context) for page in context.pages}
    if not any(unaccounted.cells.any() for unaccounted in sheets.values()):
        return
    places = set(map(loose_key, network.place_names))
    for unaccounted in sheets.values():
        _strike_names_and_told(unaccounted, selection, places, context.report)
    left_out: list[tuple[Reason, Block]] = []
    for known_reason, block in [*context.ledger.left_out, *_results(sheets), *_nameless_plans(findings, selection)]:
        if rest := sheets[block.page.sheet].within(block):
            left_out.append((known_reason, rest))
            sheets[block.page.sheet].strike(rest)

    judge = Judge(context.ledger.used, selection, places)
    doubtful: list[Leftover] = []
    for leftover in _leftovers(sheets, findings, places, context):
        context.progress.check()
        unaccounted = sheets[leftover.block.page.sheet]
        if rest := unaccounted.within(leftover.block):
            unaccounted.strike(rest)
            if reason := judge.reason_to_leave_out(leftover):
                left_out.append((reason, rest))
            else:
                doubtful.append(Leftover(rest, leftover.heading))
    _note(left_out, context.report)
    _warn(doubtful, context.report)


def _nameless_plans(findings: Findings, selection: Selection) -> Iterator[tuple[Reason, Block]]:
    """Figures with no names that have the shape of the costs, margins apart, and the look of a plan."""
    shapes = {table.grid.block.kinds.shape for table in selection.tables if table.use}
    for grid, (height, width) in product(findings.bare_grids, shapes):
        inner = Block(grid.block.page, grid.block.rows[:height], grid.block.columns[:width])
        is_limit = grid.title.role in (Role.MINIMUM, Role.CAPACITY)
        if inner.kinds.shape == (height, width) and not is_limit and looks_like_plan(inner):
            yield Reason.OLD_SHIPMENTS, inner


def _unread(page: Page, selection: Selection, context: Context) -> Unaccounted:
    """The page's figures, less those that were read or reported as old shipments."""
    unaccounted = Unaccounted(page)
    for block in [*context.ledger.used, *(plan.block for plan in selection.plans)]:
        if block.page.sheet is page.sheet:
            unaccounted.strike(block)
    for block in context.ledger.dropped:
        if block.page.sheet is page.sheet:
            unaccounted.seen_as(block.page)[block.at] = True
    return unaccounted


def _strike_names_and_told(unaccounted: Unaccounted, selection: Selection, places: set[str], report: Report) -> None:
    """Strikes off the numbers that are places' names, and the cells that the planner has ignored or been warned of."""
    page = unaccounted.page
    if not unaccounted.cells.any():
        return
    told = [area for role, area in report.found if role == "ignored"]
    told += [Area.of_cell(each.cell) for each in report.messages if each.cell and each.level is Level.WARNING]
    unaccounted.cells &= ~cells_in(page.sheet, told)
    sides = [axis for table in selection.tables for axis in (table.origins, table.destinations)]
    for axis in [*selection.lists, *sides]:
        if axis.page.sheet is page.sheet and not axis.nameless:
            unaccounted.strike(axis.block)
    numbered_places = [float(key) for key in places if key.isdecimal()]
    is_name = unaccounted.cells & (page.kinds == Is.NAME)
    unaccounted.cells[is_name] = ~np.isin(page.numbers[is_name], numbered_places)


def _results(sheets: dict[CellSheet, Unaccounted]) -> Iterator[tuple[Reason, Block]]:
    """The cells that Solver changes, and those that follow from them."""
    for page in (unaccounted.page for unaccounted in sheets.values()):
        yield from ((Reason.RESULT, block) for block in rectangles(page, sheets[page.sheet].cells & page.results))


def _leftovers(
    sheets: dict[CellSheet, Unaccounted], findings: Findings, places: set[str], context: Context
) -> Iterator[Leftover]:
    """A cell is judged as part of the first that has it, so those that are judged most strictly come first."""
    used = context.ledger.used
    for block in used:
        unaccounted = sheets[block.page.sheet]
        is_all_dropped = unaccounted.seen_as(block.page)[block.window].all()
        for view in (block, block.turned):
            if len(view.rows) > 1 and not is_all_dropped and unaccounted.cells.any():
                yield from further_lines(view, unaccounted)
    if any(unaccounted.cells.any() for unaccounted in sheets.values()):
        yield from named_leftovers(findings, places)
    for sheet in dict.fromkeys(block.page.sheet for block in used):
        yield from remaining(sheets[sheet])


def _note(left_out: list[tuple[Reason, Block]], report: Report) -> None:
    areas: dict[Reason, list[str]] = {}
    for reason, block in left_out:
        areas.setdefault(reason, []).append(str(block.area))
    if areas:
        parts = [f"{listed(cells, _MOST_NAMED)} ({reason})" for reason, cells in areas.items()]
        report.note(f"Left out: {'; '.join(parts)}.", left_out[0][1].area.first)


def _warn(doubtful: list[Leftover], report: Report) -> None:
    remedy = "If the plan depends on it, mark it in the Import view or give it a standard heading."
    for leftover in doubtful[:_MOST_WARNINGS]:
        area = leftover.block.area
        heading = f' ("{leftover.heading.text}")' if leftover.heading.text else ""
        report.warn(f"{area}{heading} was not used. {remedy}", area.first)
    if others := [str(leftover.block.area) for leftover in doubtful[_MOST_WARNINGS:]]:
        report.warn(f"Nor were {listed(others, 4 * _MOST_NAMED)} used.")
