"""Turns the ranges that the planner has marked into findings. What is not marked is still found as usual."""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.files.reading.choices import IGNORE
from depotplan.files.reading.company.headings import LIST_ROLES
from depotplan.files.reading.finding.marked_lines import MarkedLines, label_column
from depotplan.files.reading.finding.nameless_figures import numbered_axis
from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is, Page, are_values
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Grid, Listing, Series
from depotplan.files.reading.tables.vocabulary import Role, Term, term_of
from depotplan.model.names import Names
from depotplan.model.wording import listed

LANE_ROLES = {
    "costs": Role.COST,
    "distances": Role.DISTANCE,
    "lane capacity": Role.CAPACITY,
    "lane minimum": Role.MINIMUM,
}
PLACE_ROLES = {
    "supply": Role.SUPPLY,
    "demand": Role.DEMAND,
    "hub capacity": Role.CAPACITY,
    "fixed cost": Role.FIXED,
    "handling cost": Role.HANDLING,
    "minimum": Role.MINIMUM,
    "shortage cost": Role.SHORTAGE,
    "latitude": Role.LATITUDE,
    "longitude": Role.LONGITUDE,
}
FROM = "from names"
TO = "to names"
MARKABLE = (*LANE_ROLES, *PLACE_ROLES, FROM, TO, *LIST_ROLES, IGNORE)


@dataclass(frozen=True)
class _Mark:
    role: str
    block: Block


def find_marked(context: Context) -> Findings:
    """Also blanks the marked figures on their pages, so that the other finders pass over them."""
    pages = context.pages
    report = context.report
    marks = _marks(pages, report)
    ignored = [mark.block for mark in marks if mark.role == IGNORE]
    for block in ignored:
        block.page.kinds[block.at] = Is.BLANK
        report.read("ignored", block.area)
    name_marks = [_Mark(mark.role, _upright(mark.block)) for mark in marks if mark.role in (FROM, TO)]
    for mark in name_marks:
        kinds = mark.block.page.kinds[mark.block.at]
        mark.block.page.kinds[mark.block.at] = np.where(are_values(kinds), Is.NAME, kinds)
    lines = MarkedLines(pages, [block.area for block in ignored])
    figures = [_Mark(mark.role, lines.figures(mark.block)) for mark in marks if mark.role not in (FROM, TO, IGNORE)]
    for block in ignored:
        block.page.numbers[block.at] = np.nan  # Only now, as a subtotal is known by all that it adds up.
    context.ledger.leave_out(Reason.SUM, lines.totals)
    for total in lines.totals:
        report.read("total (not used)", total.area)
    names = [_axis(mark, name_marks, figures, lines) for mark in name_marks]
    for axis in names:
        axis.page.kinds[axis.block.at] = np.where(axis.block.kinds == Is.BLANK, Is.BLANK, Is.NAME)
    findings = Findings()
    for mark in figures:
        if mark.role in PLACE_ROLES:
            findings.series += _series(mark, names, report)
        else:
            _add_lanes(findings, mark, names)
    for mark in figures:
        mark.block.page.take(mark.block.rows, mark.block.columns)
    return findings


def _marks(pages: list[Page], report: Report) -> list[_Mark]:
    sheets = Names(page.sheet.name for page in pages)
    marks = []
    for role, ranges in report.choices.ranges.items():
        if role not in MARKABLE:
            report.error(f'"{role}" is not a role for a range. Use {listed(MARKABLE, len(MARKABLE), "or")}.')
            continue
        for text in ranges:
            area = Area.parse(text, report.choices.sheet or (sheets[0] if len(sheets) == 1 else ""))
            number = sheets.find(area.sheet) if area else None
            if area is None or number is None:
                report.error(f'The range "{text}" for {role} is not in this file. Write it as {sheets[0]}!B2:F4.')
                continue
            rows, columns = (np.arange(part.start, part.stop) for part in pages[number].sheet.window(area))
            block = Block(pages[number], rows, columns)
            if block.page.kinds[block.at].any():
                marks.append(_Mark(role, block))
            elif role != IGNORE:
                report.error(f"The range {area} for {role} is empty. Mark the range again.", area.first)
    return marks


def _upright(block: Block) -> Block:
    """A row seen as a column."""
    is_row = len(block.rows) == 1 and len(block.columns) > 1
    return block.turned if is_row else block


def _axis(mark: _Mark, name_marks: list[_Mark], figures: list[_Mark], lines: MarkedLines) -> Axis:
    block = mark.block
    columns = [int(each.block.columns[0]) for each in name_marks if each.block.page.is_turned == block.page.is_turned]
    rows = lines.names(block, [each.block for each in figures], columns)
    return Axis(block.page, int(block.columns[0]), rows if len(rows) else block.rows, term_of(mark.role))


def _beside(axis: Axis, block: Block) -> bool:
    same_view = axis.page.sheet is block.page.sheet and axis.page.is_turned == block.page.is_turned
    return same_view and np.array_equal(axis.rows, block.rows)


def _names_for(block: Block, names: list[Axis]) -> Axis:
    """The marked names in the same rows, else the nearest labels to the left, else the rows' own numbers."""
    page = block.page
    if beside := [axis for axis in names if _beside(axis, block)]:
        return min(beside, key=lambda axis: abs(axis.column - int(block.columns[0])))
    if (column := label_column(block)) is not None:
        return Axis(page, column, block.rows)
    if alike := [axis for axis in names if len(axis) == len(block.rows)]:
        return alike[0]
    return numbered_axis(block)


def _series(mark: _Mark, names: list[Axis], report: Report) -> list[Series]:
    block = _upright(mark.block)
    if len(block.columns) > 1:
        report.error(f"The range {block.area} for {mark.role} must be one row or one column.", block.area.first)
        return []
    role = PLACE_ROLES[mark.role]
    wrong_end = "from" if role in (Role.DEMAND, Role.SHORTAGE) else "to"
    axis = _names_for(block, [axis for axis in names if axis.heading.end != wrong_end])
    in_lane_list = sum(_beside(each, block) for each in names) > 1
    axis = replace(axis, repeats="same") if in_lane_list else axis
    return [Series(axis, int(block.columns[0]), Term(role.value, role=role), role, marked=True, apart=block)]


def _add_lanes(findings: Findings, mark: _Mark, names: list[Axis]) -> None:
    block = _upright(mark.block)
    term = Term(mark.role, role=LANE_ROLES[mark.role], pure=True)
    ends = {axis.heading.end: axis for axis in names if _beside(axis, block)}
    if len(ends) < 2 or len(block.columns) > 1:
        block = mark.block
        side = _names_for(block, names)
        top = _names_for(block.turned, names)
        findings.grids.append(Grid(side, top, block, term, marked=True))
        return
    series = Series(ends["from"], int(block.columns[0]), term, term.role, marked=True, apart=block)
    earlier = next((listing for listing in findings.lanes if listing.origins[0] is ends["from"]), None)
    findings.lanes = [listing for listing in findings.lanes if listing is not earlier]
    findings.lanes.append(Listing((ends["from"],), (ends["to"],), (*(earlier.series if earlier else ()), series)))
