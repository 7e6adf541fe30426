"""Questions the texts that change what figures mean: a column of products or periods, and a cost "per truck"."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from depotplan.files.reading.choices import Option
from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.choosing.selection import Selection
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.page import Is, leading
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Setting
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Role, Term
from depotplan.model.wording import listed

PER_UNIT = "per unit"

_VEHICLES = (
    "truck ?loads?|trucks?|lorry|lorries|vehicles?|vans?|trips?|loads?|ftl|containers?|wagons?|tankers?"
    "|cami[oó]n(?:es|s)?|caminh[aã]o|viajes?|viagem|lkw|fahrt|truk|kamyon"
)
_MEASURES = (
    "t|tons?|tonnes?|toneladas?|mt",
    "kgs?|kilos?|kilograms?",
    "lbs?|pounds?",
    "cwt",
    "pallets?",
    "cases?|box|boxes|cartons?",
    "litres?|liters?",
    "gallons?",
    "m3|m³|cbm",
)
_PER = r"(?:\b(?:per|por|pro|par|je)\b|/) ?(?:(?:km|mile|full|one)[ /-]+(?:per )?)?"
_PRICES = (Role.COST, Role.RATE, Role.HANDLING)


def question_splits(selection: Selection, context: Context) -> None:
    """Figures for several products or periods were pooled, unless the planner was asked."""
    used = context.ledger.used
    lists = [each.axis for each in selection.series if each.block in used and not each.apart]
    for axis in dict.fromkeys(lists):
        for column in _other_columns(axis, used):
            if column.heading.role is Role.SPLIT and _names_split(column.heading) and len(column.keys) > 1:
                _warn_of_split(column, "the amounts were pooled", context)
    for table in selection.tables:
        if table.use is None:
            _question_lane_list(table, used, context)


def _question_lane_list(table: LaneTable, used: Sequence[Block], context: Context) -> None:
    ends = (table.origins.column, table.destinations.column)
    columns = [each for each in _other_columns(table.origins, used) if each.column not in ends]
    for column in columns:
        is_split = column.heading.role is Role.SPLIT and _names_split(column.heading)
        # In any language, a column of texts that tells apart rows for the same pair of places splits them.
        may_split = not column.heading.role and (column.block.kinds >= Is.NAME).all()
        if (is_split or (may_split and _parts_equal_pairs(column, table))) and len(column.keys) > 1:
            _warn_of_split(column, "any goods may take any of these lanes", context)


def _names_split(heading: Term) -> bool:
    """ "Product" and "Item code" do. "Product A" and "Due in days" head figures."""
    others = set(heading.words) - words.IDENTIFYING
    is_tagged = bool(heading.stem) or "days" in heading.text.lower()
    return not is_tagged and not any(word.isdigit() for word in others)


def _parts_equal_pairs(column: Axis, table: LaneTable) -> bool:
    starts = table.origins.distinct[2].astype(np.int64)
    ends = table.destinations.distinct[2]
    pairs = starts * (ends.max() + 1) + ends
    texts = column.distinct[2]
    return len(np.unique(pairs)) < len(np.unique(pairs * (texts.max() + 1) + texts))


def _other_columns(names: Axis, used: Sequence[Block]) -> Iterator[Axis]:
    """The headed columns of the same list that were not read."""
    page = names.page
    header = int(names.rows[0]) - 1
    if header < 0 or names.nameless:
        return
    is_headed = page.kinds[header] >= Is.NAME
    first = names.column - leading(is_headed[: names.column][::-1])
    last = names.column + leading(is_headed[names.column + 1 :])
    columns = np.arange(first, last + 1)
    # Figures under a name are a grid's, of which there may be very many.
    columns = columns[(page.kinds[header, columns] > Is.NAME) | (page.kinds[header + 1, columns] >= Is.NAME)]
    for column in columns.tolist():
        other = Axis(page, column, names.rows, page.term(header, column))
        may_matter = other.heading.role in (Role.SPLIT, Role.NONE) and page.kind(header + 1, column)
        if column != names.column and may_matter and not any(other.block.area.overlaps(each.area) for each in used):
            yield other


def _warn_of_split(column: Axis, outcome: str, context: Context) -> None:
    area = column.block.area
    values = listed([name for name in column.distinct[0] if name], 4)
    context.report.warn(
        f'{area} ("{column.heading.text}") tells {values} apart, but was not used: {outcome}. '
        "If one cannot stand in for another, plan each by itself.",
        area.first,
    )


def question_cost_bases(selection: Selection, findings: Findings, unit: str, context: Context) -> None:
    """Each cost is charged on each unit of the supplies and demands. `unit` is theirs, where a setting gives it."""
    amounts = [each for each in selection.series if each.role in AMOUNTS]
    amounts += [each for lanes in findings.lanes for each in lanes.series if each.role in (Role.FLOW, Role.QUANTITY)]
    labels = [label for each in amounts for label in (each.heading, each.title)]
    labels += [plan.title for plan in selection.plans]
    counted_in = " ".join([unit, *(label.text for label in labels if label.role not in _PRICES)])
    has_measure = any(_mentions(counted_in, measure) for measure in _MEASURES)
    for heading, block in _prices(selection, findings.settings):
        if block not in context.ledger.used or block.area in context.report.shared_out:
            continue
        heading = heading._replace(text=heading.text or block.page.sheet.name)
        text = f'{block.area} is headed "{heading.text}"'
        if (basis := _basis(heading, _VEHICLES)) and not _mentions(counted_in, _VEHICLES):
            # Textbooks count their goods in loads without saying so, but hardly in trucks.
            if has_measure or "load" not in basis:
                _ask_about_vehicle(text, basis, block, context)
            else:
                _warn_of_basis(text, block, context)
        elif (
            _basis(heading, r"10+ ?\w+|1[,. ]000 ?\w+|thousand|hundred") and not re.search("00|thous|hund", counted_in)
        ) or (has_measure and any(_basis(heading, each) and not _mentions(counted_in, each) for each in _MEASURES)):
            _warn_of_basis(text, block, context)


def _prices(selection: Selection, settings: Sequence[Setting]) -> list[tuple[Term, Block]]:
    series = [*selection.series, *(each for table in selection.tables for each in table.series)]
    grids = [grid for table in selection.tables if table.use for grid in table.use.grids]
    return [
        *((each.heading, each.block) for each in series if each.role in _PRICES),
        *((grid.title, grid.block) for grid in grids if grid.title.role in _PRICES),
        *((each.label, each.value) for each in settings if each.label.role in _PRICES),
    ]


def _basis(heading: Term, units: str) -> str:
    match = re.search(rf"{_PER}({units})\b", heading.text.lower().replace("_", " "))
    return match[1] if match else ""


def _mentions(text: str, units: str) -> bool:
    return bool(re.search(rf"\b({units})\b", text.lower().replace("_", " ")))


def _ask_about_vehicle(text: str, vehicle: str, block: Block, context: Context) -> None:
    context.report.by_the_load.append(block.area)
    context.report.choose(
        f"{text}, but the supplies and demands do not say that they count the same. Divide the costs by what one "
        f"{vehicle} holds, or say that they are for one unit.",
        [Option(PER_UNIT, PER_UNIT)],
        cell=block.area.first,
    )
    if PER_UNIT in context.report.answers_used:
        _warn_of_basis(text, block, context)


def _warn_of_basis(text: str, block: Block, context: Context) -> None:
    context.report.warn(
        f"{text}, and was charged on each unit of the supplies and demands. If they count something else, "
        "convert the costs.",
        block.area.first,
    )
