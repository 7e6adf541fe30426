"""Describes a correction in a few words."""

import math
from collections.abc import Sequence

from depotplan.model import columns
from depotplan.model.columns import Column, Sheet
from depotplan.model.correcting.checks import is_price
from depotplan.model.correcting.tables import SHEETS, has_names, key_columns
from depotplan.model.corrections import Correction, RowName, Value
from depotplan.model.messages import Level, Message
from depotplan.model.wording import listed, number

_MOST_NAMED = 4


def row_label(sheet: Sheet, row: RowName) -> str:
    names = list(row.names)
    if sheet is columns.RATES:
        names = [names[0] or "any leg", f"up to {names[1]}" if names[1] else "any distance"]
    elif sheet in (columns.LANES, columns.PRODUCT_LANES, columns.ROADS):
        names[:2] = [f"{names[0]} {'–' if sheet is columns.ROADS else '→'} {names[1]}"]
    label = ", ".join(filter(None, names))
    return f"{label} ({row.number + 1})" if row.number else label


def value_text(column: Column, value: Value) -> str:
    if isinstance(value, str):
        return f'"{value}"' if value else "blank"
    if value == math.inf and is_price(column):
        return "no lane"
    return "blank" if math.isnan(value) else number(value, 6)


def describe_correction(correction: Correction) -> str:
    sheet = SHEETS[correction.sheet]
    rows = listed(correction.rows, _MOST_NAMED, name=lambda row: row_label(sheet, row))
    if correction.action == "delete":
        return f"{sheet.name}: deleted {rows}"
    if correction.action == "rename":
        return f"{sheet.name}: renamed {rows} to {correction.values['names'][0]}"
    keys = key_columns(sheet) if correction.action == "add" else ()
    changed = [column for column in map(sheet.column, correction.values) if column not in keys]
    figures = ", ".join(_change(correction, column) for column in changed)
    if correction.action == "add":
        return f"{sheet.name}: added {rows}" + (f" ({figures})" if figures else "")
    subject = rows if has_names(sheet) else f"{sheet.name}, {rows}"
    return f"{sheet.name if sheet is columns.SETTINGS else subject}: {figures}"


def correction_note(titles: Sequence[str], remark: str = "") -> Message:
    """So that the commands too say that the figures are not simply the workbook's."""
    more = f"; and {len(titles) - _MOST_NAMED:,} more" if len(titles) > _MOST_NAMED else ""
    return Message(Level.NOTE, f"Corrected in depotplan. {'; '.join(titles[:_MOST_NAMED])}{more}. {remark}".strip())


def _change(correction: Correction, column: Column) -> str:
    heading = column.heading if column.heading[:2].isupper() else column.heading.lower()
    values = correction.values[column.field]
    if len(values) > 1:
        return heading
    was = [f" (was {value_text(column, each)})" for each in correction.was.get(column.field, ())]
    return f"{heading} {value_text(column, values[0])}{''.join(was)}"
