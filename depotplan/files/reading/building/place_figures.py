"""Reads one thing, such as the demand, for each place, from whichever series give it."""

import math
import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.choices import Option
from depotplan.files.reading.choosing.old_shipments import figures_along, same_figures, sums_to
from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.context import Context, best, groups, preferred
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is
from depotplan.files.reading.tables.parts import Axis, Block, Grid, Series, loose_key
from depotplan.files.reading.tables.vocabulary import Role, Tier, term_of
from depotplan.files.reading.tables.words import ALTERNATIVE, PERIODS
from depotplan.model.arrays import Ints
from depotplan.model.columns import Column, Kind
from depotplan.model.messages import Cell, Fix
from depotplan.model.names import Names
from depotplan.model.wording import counted

_MOST_COMPARED = 100


class PlaceFigure(NamedTuple):
    name: str
    value: float
    series: Series
    row: int

    @property
    def cell(self) -> Cell:
        return self.series.block.cell(self.row)

    @property
    def block(self) -> Block:
        whole = self.series.block
        return Block.of_cell(whole.page, whole.rows[self.row], whole.columns[0])

    @property
    def is_blank(self) -> bool:
        return bool(self.series.block.kinds[self.row, 0] == Is.BLANK)


def choose_series(
    candidates: Sequence[Series], column: Column, plans: Sequence[Grid], context: Context
) -> list[list[Series]]:
    """Of series that give the same thing for the same places, the one to read, or the several to add up."""
    given = {each: _given_keys(each) for each in candidates} if len(candidates) > 1 else {}

    def rivals(first: Series, second: Series) -> bool:
        common = len(given[first] & given[second])
        fewer = min(len(given[first]), len(given[second]))
        return 2 * common > fewer or (not fewer and first.axis.keys == second.axis.keys)

    return [_settle(group, column, plans, context) for group in groups(candidates, rivals)]


def _given_keys(series: Series) -> set[str]:
    names, _, which = series.axis.distinct
    given = (series.block.kinds[:, 0] != Is.BLANK) & (series.numbers != 0) & (series.block.kinds[:, 0] != Is.MARK)
    return {loose_key(names[each]) for each in np.unique(which[given]).tolist()}


def _settle(group: list[Series], column: Column, plans: Sequence[Grid], context: Context) -> list[Series]:
    rivals = best(group, lambda each: context.rank(each.block, marked=each.marked, standard=bool(each.axis.declared)))
    if len(rivals) > 1:
        most = max(each.count for each in rivals)
        rivals = preferred(
            rivals,
            lambda each: 2 * each.count > most or each.axis.repeats,
            lambda each: np.nan_to_num(each.numbers, nan=1).any(),
            lambda each: not each.compared,
            lambda each: not (each.block.is_computed and _beside_plan(each, plans)),
            lambda each: each.sign or not any(sums_to(plan, each) for plan in plans if _beside_plan(each, [plan])),
            lambda each: not each.heading.has({"total"}) or not _adds_up(each, rivals),
        )
    distinct: list[Series] = []
    for each in sorted(rivals, key=lambda each: (-len(each.axis.keys), not each.heading.role)):
        if not any(_is_copy(each, other) for other in distinct):
            distinct.append(each)
    copies = [each for each in group if each not in distinct and any(_is_copy(each, other) for other in distinct)]
    context.ledger.leave_out(Reason.COPY, (each.block for each in copies))
    first = distinct[0]
    is_of_customers = first.role is Role.DEMAND and first.axis.tier is Tier.SINK
    is_evident = first.sign or is_of_customers or (first.role is Role.BALANCE and (first.numbers < 0).any())
    needs_consent = bool(first.doubt and first.heading.text and not first.heading.role and not is_evident)
    if len(distinct) == 1 and not needs_consent:
        return distinct
    context.ledger.leave_out(Reason.NOT_CHOSEN, (each.block for each in distinct))
    return [distinct[at] for at in _ask(distinct, column, context.report)]


def _beside_plan(series: Series, plans: Sequence[Grid]) -> bool:
    axis = series.axis
    return any(axis.block.area.overlaps(own.block.area) for plan in plans for own in plan.axes)


def _adds_up(total: Series, rivals: Sequence[Series]) -> bool:
    parts = [each.numbers for each in rivals if each is not total and each.axis is total.axis]
    return len(parts) > 1 and bool(np.allclose(np.nansum(parts, axis=0), total.numbers))


def _is_copy(first: Series, second: Series) -> bool:
    """Whether the two say the same thing twice. Equal figures alone do not show that: months may well be equal."""
    if first.block.area == second.block.area:
        return True
    if first.is_text or max(len(first.axis), len(second.axis)) > 500_000:
        return False
    are_side_by_side = first.axis is second.axis and first.heading.text and second.heading.text
    if are_side_by_side and not (first.sign or second.sign) and _are_parts([first, second]):
        return False
    if _periods_named(first) != _periods_named(second) and _periods_named(first) and _periods_named(second):
        return False
    return same_figures(first.numbers, figures_along(first.axis, second))


def _periods_named(series: Series) -> set[str]:
    """The months, years and numbers in its heading, its title and the name of its sheet."""
    labels = [series.heading, series.title]
    sheet = term_of(series.axis.page.sheet.name)
    if sheet.is_period or sheet.role:
        labels.append(sheet)
    return {word for label in labels for word in label.words if word.isdigit() or word in PERIODS}


def _ask(rivals: list[Series], column: Column, report: Report) -> list[int]:
    headings = [each.heading.text for each in rivals]
    options = [
        Option(heading or str(area), heading if heading and headings.count(heading) == 1 else str(area), area)
        for heading, area in zip(headings, (each.block.area for each in rivals), strict=True)
    ]
    what = column.heading.lower()
    if len(rivals) == 1:
        return report.choose(f'No heading says "{what}". Is it "{headings[0]}", in {options[0].area}?', options)
    text = f"The {what} could be any of several sets of figures."
    are_parts = _are_parts(rivals)
    if are_parts and column.kind is Kind.QUANTITY:
        text += " Pick one, or add them up. To plan them apart, list them with a column Product or Period."
    return report.choose(
        text, options, may_add=are_parts and column.kind in (Kind.QUANTITY, Kind.UNIT_COST, Kind.MONEY)
    )


def _are_parts(rivals: Sequence[Series]) -> bool:
    """Whether adding them up makes sense: not for two versions of one table, nor for "low" and "high"."""
    labels = {(each.heading.text, each.axis.page.sheet.name) for each in rivals}
    same_role = len({each.role for each in rivals}) == 1
    return same_role and len(labels) == len(rivals) and not any(each.heading.has(ALTERNATIVE) for each in rivals)


def read_place_figures(
    chosen: Sequence[Sequence[Series]], column: Column, context: Context, *, signed: bool = False
) -> dict[str, PlaceFigure]:
    """By each name's key."""
    entries: dict[str, PlaceFigure] = {}
    for added in chosen:
        total: dict[str, PlaceFigure] = {}
        for series in added:
            context.progress.check()
            for key, entry in _read(series, column, context, signed).items():
                total[key] = _summed(total[key], entry) if key in total else entry
        for key, entry in total.items():
            earlier = entries.get(key)
            if earlier is None or math.isnan(earlier.value) or (not earlier.value and entry.value > 0):
                entries[key] = entry
            elif entry.value > 0 and entry.value != earlier.value:
                _report_clash(earlier, entry, column, context.report)
    return entries


def _summed(first: PlaceFigure, second: PlaceFigure) -> PlaceFigure:
    if math.isnan(first.value):
        return second
    return first if math.isnan(second.value) else first._replace(value=float(f"{first.value + second.value:.15g}"))


def _report_clash(first: PlaceFigure, second: PlaceFigure, column: Column, report: Report) -> None:
    report.error(
        f"{second.cell} gives {second.name} a {column.heading.lower()} of {second.value:g}, but {first.cell} gives "
        f"{first.value:g}. Make them agree, or remove one.",
        second.cell,
    )


def _read(series: Series, column: Column, context: Context, signed: bool) -> dict[str, PlaceFigure]:
    report = context.report
    axis = series.axis
    what = column.heading.lower()
    if signed:
        what = "supply and demand"
    elif series.role is Role.CAPACITY:
        what = "capacity"
    report.read(what, series.block.area, counted(len(axis.keys), "place"), names=axis.areas)
    if series.doubt:
        text = f"{series.doubt}, so {series.block.area} was read as the {what}. Check that this is right."
        report.warn(text, series.block.cell(0))
    values = context.values.read(series.block, column, signed=signed)[:, 0]
    names, firsts, which = axis.distinct
    rows = np.arange(len(axis))
    if axis.repeats == "same":
        rows = rows[(rows == firsts[which]) | (~np.isnan(values) & (values != values[firsts[which]]))]
    entries: dict[str, PlaceFigure] = {}
    for row, text, value in zip(rows.tolist(), which[rows].tolist(), values[rows].tolist(), strict=True):
        key = axis.name_keys[text]
        entry = PlaceFigure(names[text], value, series, row)
        earlier = entries.setdefault(key, entry)
        if earlier is entry:
            continue
        if math.isnan(earlier.value) or (axis.repeats == "add" and column.kind is Kind.QUANTITY):
            entries[key] = _summed(earlier, entry)
        elif axis.repeats and value != earlier.value and not math.isnan(value):
            _report_clash(earlier, entry, column, report)
            break
    entries.pop("", None)
    if axis.repeats == "same":
        _warn_of_near_twins(entries, np.bincount(which)[which], report)
    return entries


def _warn_of_near_twins(entries: dict[str, PlaceFigure], rows_with_name: Ints, report: Report) -> None:
    """A flat table has no list to check names against, so a slip would make one more place."""
    for entry in [each for each in entries.values() if rows_with_name[each.row] == 1][:_MOST_COMPARED]:
        digits = re.findall(r"\d+", entry.name)
        alike = Names(
            other.name
            for other in islice(entries.values(), _MOST_COMPARED * 10)
            if other.value == entry.value and other.row != entry.row and re.findall(r"\d+", other.name) == digits
        )
        # Store A and Store B are alike too, but on purpose.
        if (meant := alike.closest(entry.name)) and not term_of(meant).stem:
            cell = entry.series.axis.block.cell(entry.row)
            report.warn(f'{cell}: "{entry.name}" and "{meant}" were read as two places. Is one a slip?', cell)


def check_names(axis: Axis, report: Report, *, may_repeat: bool = False) -> None:
    """Reports the names that are missing or unreadable, and those that a list of places has twice."""
    names, firsts, which = axis.distinct
    block = axis.block

    def leave_out(row: int) -> Fix:
        return fixes.leave_out(block.cell(row), across=axis.page.is_turned)

    if not axis.spelling:
        for row in report.first_of(np.flatnonzero(block.contents[:, 0] >= Content.ERROR), "names are unreadable"):
            fault = f"the error value {block.text(row)}" if block.text(row) else "a formula with no stored result"
            report.error(f"{block.cell(row)}: the name is {fault}. Type the name.", block.cell(row), leave_out(row))
        for row in report.first_of(np.flatnonzero(block.contents[:, 0] == Content.BLANK), "names are missing"):
            line = "column" if axis.page.is_turned else "row"
            remedy = f"If it is a place, type its name; if not, clear the {line}."
            report.error(f"{block.cell(row)}: this {line} has no name. {remedy}", block.cell(row), leave_out(row))
    if axis.repeats or may_repeat or len(axis.keys) == len(axis):
        return
    first_rows = firsts[names.find_all(names)][which]
    for row in report.first_of(np.flatnonzero(first_rows != np.arange(len(axis))), "names are listed twice"):
        if name := block.text(row):
            report.error(
                f'{block.cell(row)}: "{name}" is listed twice, here and in {block.cell(first_rows[row]).address}. '
                f"Keep one of them, or give each its own name.{_hint_at_split(axis, row, first_rows[row])}",
                block.cell(row),
                fixes.add_up(block.cell(first_rows[row]), block.cell(row)),
                leave_out(row),
            )


def _hint_at_split(axis: Axis, row: int, earlier: int) -> str:
    """Where a column of texts beside the names tells the two rows apart."""
    page = axis.page
    lines = int(axis.rows[row]), int(axis.rows[earlier])
    for column in range(max(axis.column - 2, 0), axis.column + 3):
        texts = {page.text(line, column) for line in lines if page.kind(line, column) >= Is.NAME}
        if column != axis.column and len(texts) == 2:
            cell = page.cell(lines[0], column)
            return f' If {cell.address} is a product or a period, head such cells "Product" or "Period".'
    return ""
