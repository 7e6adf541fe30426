"""Says why no network could be built: what was found, what is missing, and the likeliest cause of that."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from depotplan.files.reading.choosing.selection import Selection
from depotplan.files.reading.formats.cells import Area
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.page import Is, Page, are_values, shifted
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, SUPPLIES, Role
from depotplan.model.messages import Cell
from depotplan.model.wording import listed

_Cause = tuple[str, Cell | None]

_MISSING = {
    Role.SUPPLY: "No depots with a supply were found.",
    Role.DEMAND: "No towns with a demand were found.",
    Role.COST: "No costs or distances between the depots and the towns were found, nor coordinates.",
}
_HEADED = {Role.SUPPLY: SUPPLIES, Role.DEMAND: (Role.DEMAND,)}
_AMOUNTS = (*AMOUNTS, Role.BALANCE)
_VAGUE = (Role.NONE, Role.QUANTITY, Role.TOTAL, Role.FLOW, Role.SPLIT, Role.ASIDE, Role.MINIMUM, Role.RESULT)
_HOW = "Open the file in the Import view and mark the figures, or copy them into the template."
_LOOK_UP = "To have real towns looked up, give --country, or a Country in Settings."
_MOST_NAMED = 4


def refuse(lacking: Sequence[Role], findings: Findings, selection: Selection, context: Context) -> None:
    if not any((~np.isnan(page.numbers)).any() for page in context.pages):
        text, cell = _why_no_figures(context.pages)
        context.report.error(text, cell)
        return
    found = _what_was_found(selection)
    for role in lacking:
        if role is Role.COST:
            causes = _why_no_costs(findings, selection)
        else:
            causes = _why_no_amounts(role, findings, selection, context.pages)
        cause, cell = next(causes, None) or _what_there_is(findings, selection, context.pages)
        hint = _LOOK_UP if role is Role.COST else ""
        context.report.error(" ".join(filter(None, (_MISSING[role], cause, found, hint))), cell)
        found = ""


def has_unread_costs(findings: Findings, selection: Selection) -> bool:
    return next(_why_no_costs(findings, selection), None) is not None


def _what_was_found(selection: Selection) -> str:
    parts = [f"{each.role} in {each.block.area}" for each in selection.series if each.role in _AMOUNTS and each.count]
    for table in selection.tables:
        if table.use:
            parts.append(f"a grid of {table.use.role} in {table.grid.block.area}")
        else:
            parts.append(f"lanes in {table.origins.block.area}")
    parts += [f"old shipments in {plan.block.area}" for plan in selection.plans]
    return f"What was found: {listed(parts, 6)}." if parts else ""


def _why_no_figures(pages: Sequence[Page]) -> _Cause:
    for page in pages:
        if len(faults := np.argwhere(page.kinds == Is.FAULT)):
            cell = page.cell(*faults[0])
            fault = page.text(*faults[0]) or "a formula with no stored result"
            return f"No cell holds a number: {cell} is {fault}. Open the file in Excel, mend it and save it.", cell
    sheets = listed([page.sheet.name for page in pages])
    for page in pages:
        for row, column in np.argwhere(page.kinds >= Is.NAME)[:200].tolist():
            if len(re.findall(r"\d+", page.text(row, column))) > 1:
                cell = page.cell(row, column)
                text = page.text(row, column)[:60]
                return f'No cell holds a number by itself: {cell} is "{text}". Give each figure its own cell.', cell
    return f"No cell of {sheets} holds a number. Pictures and text boxes are not read: type the figures in.", None


def _why_no_amounts(role: Role, findings: Findings, selection: Selection, pages: Sequence[Page]) -> Iterator[_Cause]:
    sides = [axis for table in selection.tables for axis in (table.origins, table.destinations)]
    taken = {each.block.area for each in selection.series if each.role in _AMOUNTS and each.count}
    for series in (each for each in findings.series if each.role in _HEADED[role]):
        block = series.block
        where = f'{block.area} is headed "{series.heading.text}"'
        if series.is_text:
            remedy = "Type each amount as a number by itself."
            yield f'{where}, but holds texts such as "{block.text(0)[:60]}". {remedy}', block.cell(0)
        elif block.is_result:
            yield f"{where}, but depends on Solver's old answer. Type the amounts themselves.", block.cell(0)
        elif not series.count:
            yield f"{where}, but holds no figures. Fill them in.", block.cell(0)
        elif sides and not any(series.axis.shares(axis.keys) for axis in sides):
            others = listed([_quoted(axis) for axis in sides[:2]], joiner="or")
            yield f"{where}, but its names, {_quoted(series.axis)}, are not {others}. Spell them alike.", block.cell(0)
    for axis in filter(are_amounts, sides):
        text = f"{axis.block.area} holds amounts, with no names before them."
        yield f"{text} Move the names to the left of their figures, or above them.", axis.block.cell(0)
    yield from _amounts_in_texts(role, pages)
    for series in (each for each in findings.bare_series if each.role in _HEADED[role]):
        text = f'{series.block.area} is headed "{series.heading.text}", but has no names beside it.'
        yield f"{text} Put each place's name before its figures.", series.block.cell(0)
    yield from _unknown_lane_lists(findings)
    yield from _unmatched_constraints(selection, pages)
    grids = [table.grid.block.area for table in selection.tables if table.use]
    grids += [plan.block.area for plan in selection.plans]
    unknown = [
        each
        for each in selection.series
        if each.role in _VAGUE and each.count > 1 and not any(map(each.block.area.overlaps, grids))
    ]
    if unknown:
        flag = f'--range "{role}={unknown[0].block.area}"'
        text = f"No heading says that {listed([_headed(each) for each in unknown], _MOST_NAMED, 'or')} is the {role}."
        yield (
            f'{text} If it is, head it "{role.title()}" or mark it in the Import view ({flag}).',
            unknown[0].block.cell(0),
        )
    # The supplies belong where lanes start, and the demands where they end.
    for axis in sides if role is Role.SUPPLY else reversed(sides):
        if axis.nameless:
            area = next(
                table.grid.block.area for table in selection.tables if axis in (table.origins, table.destinations)
            )
            text = f'The figures in {area} have no names before them, and no line is headed "{role.title()}".'
            yield f"{text} Add the places' names and the heading.", area.first
        elif not any(each.axis.shares(axis.keys) for each in selection.series if each.block.area in taken):
            text = f'No row or column beside {_quoted(axis)} is headed "{role.title()}".'
            yield f"{text} Add one, or mark its figures in the Import view.", axis.block.cell(0)


def are_amounts(axis: Axis) -> bool:
    """Whether what was taken for numbered places stands under a heading such as "Supply"."""
    heading = axis.page.term(int(axis.rows[0]) - 1, axis.column)
    is_numbered = not axis.nameless and all(key.isdigit() for key in axis.keys) and "1" not in axis.keys
    return is_numbered and heading.role in _AMOUNTS


def _unknown_lane_lists(findings: Findings) -> Iterator[_Cause]:
    """Two columns of names side by side, each with repeats."""
    repeating = list(dict.fromkeys(each.axis for each in findings.series if len(each.axis.keys) < len(each.axis)))
    for start, end in permutations(repeating[:20], 2):
        if start.page.sheet is end.page.sheet and start.column + 1 == end.column and start.rows[0] == end.rows[0]:
            text = f"{start.block.area} and {end.block.area} look like the ends of lanes, but no heading says so."
            yield f'{text} Head them "From" and "To", and their costs "Cost".', start.block.cell(0)


def _unmatched_constraints(selection: Selection, pages: Sequence[Page]) -> Iterator[_Cause]:
    read = [each.block.area for each in selection.series if each.role in _AMOUNTS]
    for page in pages:
        for view in (page, page.turned):
            limits = np.argwhere(are_values(view.kinds) & shifted(view.kinds == Is.SIGN, right=-1))[:200].tolist()
            cells = [Area.of_cell(view.cell(row, column)) for row, column in limits]
            if len(unread := [cell for cell in cells if not any(map(cell.overlaps, read))]) > 1:
                area = Area.around(unread)
                text = f"The limits in {area} could not be matched with the places of a grid or a list of lanes."
                yield f"{text} Put each beside its place's name, or mark them in the Import view.", area.first


def _amounts_in_texts(role: Role, pages: Sequence[Page]) -> Iterator[_Cause]:
    for page in pages:
        for row, column in np.argwhere(page.kinds >= Is.NAME)[:2000].tolist():
            term = page.term(row, column)
            if term.role in _HEADED[role] and re.search(r"\d\d", term.text) and not page.kind(row, column + 1):
                cell = page.cell(row, column)
                yield f'{cell} has the amount inside a text, "{term.text[:60]}". Give it a cell of its own.', cell


def _why_no_costs(findings: Findings, selection: Selection) -> Iterator[_Cause]:
    yield from _unknown_lane_lists(findings)
    places = {key for each in selection.series if each.role in _AMOUNTS for key in each.axis.keys}
    plans = [plan.block.area for plan in selection.plans]
    tables = [(grid.block, grid.axes) for grid in findings.grids if min(map(len, grid.axes)) > 1]
    tables += [(listing.origins[0].block, listing.axes) for listing in findings.lanes]
    for block, axes in tables:
        strangers = [axis for axis in axes if not axis.shares(places)]
        if len(strangers) == 1 and not any(map(block.area.overlaps, plans)) and _may_be_places(strangers[0]):
            text = f"The table at {block.area} has names with no supply or demand: {_quoted(strangers[0])}."
            if strangers[0].keys == {"x", "y"}:
                yield f"X and Y in {strangers[0].block.area} are not read. Give Latitude and Longitude.", block.cell(0)
            yield f"{text} Spell the places alike everywhere.", block.cell(0)
    for area in plans:
        yield (
            f'{area} was taken for old shipments. If it holds the costs, mark it (--range "costs={area}").',
            area.first,
        )
    for role, other in ((Role.LATITUDE, Role.LONGITUDE), (Role.LONGITUDE, Role.LATITUDE)):
        for series in (each for each in selection.series if each.role is role and each.count):
            if not any(each.role is other and each.axis is series.axis for each in selection.series):
                yield f"{series.block.area} gives the {role}, but nothing gives the {other}.", series.block.cell(0)
    located = {each.axis for each in selection.series if each.role is Role.LATITUDE and each.count}
    for series in (each for each in selection.series if located and each.role in _AMOUNTS):
        if series.axis not in located:
            text = f"Other places have coordinates, but not {_quoted(series.axis)}. Add their Latitude and Longitude."
            yield text, series.axis.block.cell(0)


def _may_be_places(axis: Axis) -> bool:
    return not axis.nameless and bool((axis.block.kinds == Is.NAME).all())


def _what_there_is(findings: Findings, selection: Selection, pages: Sequence[Page]) -> _Cause:
    """Where no cause is known, the largest body of figures shows the planner what was not understood."""
    known = [each.block.area for each in selection.series if each.role in _AMOUNTS]
    known += [table.grid.block.area for table in selection.tables if table.use]
    blocks: list[Block] = [grid.block for grid in [*findings.grids, *findings.bare_grids]]
    blocks += [each.block for each in findings.series if each.count]
    blocks = [block for block in blocks if not any(map(block.area.overlaps, known))]
    if blocks:
        area = max(blocks, key=lambda block: block.filled.sum()).area
        return f"No heading says what the figures in {area} are. {_HOW}", area.first
    if known:
        return "There are no other figures beside names. Add them, or start from the template.", None
    page = next(page for page in pages if (~np.isnan(page.numbers)).any())
    cell = page.cell(*np.argwhere(~np.isnan(page.numbers))[0])
    return f"The figures from {cell} on have no names to their left or above them. {_HOW}", cell


def _quoted(axis: Axis) -> str:
    names = [f'"{name}"' for name in axis.distinct[0][:_MOST_NAMED]]
    more = "…" if len(axis.distinct[0]) > _MOST_NAMED else ""
    return f"{', '.join(names)}{more} in {axis.block.area}"


def _headed(series: Series) -> str:
    return f'{series.block.area} ("{series.heading.text}")' if series.heading.text else str(series.block.area)
