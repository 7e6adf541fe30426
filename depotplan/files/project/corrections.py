"""Corrections as a project's index holds them."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, cast, get_args

from depotplan.files.project.contents import Record
from depotplan.files.project.layout import Damaged, TooNew
from depotplan.model import columns
from depotplan.model.columns import Column, Sheet
from depotplan.model.correcting.tables import SHEETS, has_names, key_columns
from depotplan.model.corrections import CellChange, CellCorrection, Correction, CorrectionAction, RowName, Value
from depotplan.model.messages import Cell


def correction_data(correction: Correction) -> dict[str, Any]:
    return {
        "action": correction.action,
        "sheet": correction.sheet,
        "rows": [row._asdict() for row in correction.rows],
        "values": _values_data(correction.values),
        "was": _values_data(correction.was),
        "doubt": correction.doubt,
    }


def cell_correction_data(correction: CellCorrection) -> dict[str, Any]:
    spellings = [{"written": written, "meant": meant} for written, meant in correction.spellings]
    return {**asdict(correction), "spellings": spellings}


def correction_from(record: Record) -> Correction:
    record.refuse_other_than(("action", "sheet", "rows", "values", "was", "doubt"))
    action = record.text("action")
    sheet = SHEETS.get(record.text("sheet"))
    if sheet is None or action not in get_args(CorrectionAction):
        raise TooNew("it holds a correction of a kind that this release does not know")
    width = len(key_columns(sheet))
    rows = tuple(RowName(tuple(each.texts("names", width)), each.whole("number")) for each in record.records("rows"))
    values = _values_from(record.record("values"), sheet, len(rows))
    if not rows or not _is_well_formed(action, sheet, set(values)):
        raise Damaged("a correction makes no sense")
    was = _values_from(record.record("was"), sheet, len(rows))
    return Correction(cast(CorrectionAction, action), sheet.name, rows, values, was, record.text("doubt"))


def cell_correction_from(record: Record) -> CellCorrection:
    record.refuse_other_than(("title", "changes", "spellings", "together", "fault"))
    return CellCorrection(
        record.text("title"),
        tuple(map(_change_from, record.records("changes"))),
        tuple((each.text("written"), each.text("meant")) for each in record.records("spellings")),
        record.get("together", bool),
        record.text("fault"),
    )


def cell_from(record: Record) -> Cell:
    return Cell(record.text("sheet"), record.whole("row"), record.whole("column"))


def _is_well_formed(action: str, sheet: Sheet, fields: set[str]) -> bool:
    keys = {column.field for column in key_columns(sheet) if column.required}
    if sheet is columns.SETTINGS:
        return action == "set"
    if action == "rename":
        return has_names(sheet) and fields == keys
    if action == "add" and sheet is not columns.LANES:
        return bool(fields) and fields >= keys
    return not ((has_names(sheet) or sheet is columns.LANES) and fields & keys)


def _values_data(values: Mapping[str, tuple[Value, ...]]) -> dict[str, list[Value | None]]:
    return {
        field: [each if isinstance(each, str) else json_number(each) for each in column]
        for field, column in values.items()
    }


def json_number(value: float | None) -> float | str | None:
    """JSON has no infinity and no NaN."""
    if value is None or math.isnan(value):
        return None
    return str(float(value)) if math.isinf(value) else float(value)


def _values_from(record: Record, sheet: Sheet, count: int) -> dict[str, tuple[Value, ...]]:
    record.refuse_other_than([column.field for column in sheet.columns])
    return {field: _column_from(record, sheet.column(field), count) for field in record.values}


def _column_from(record: Record, column: Column, count: int) -> tuple[Value, ...]:
    if column.kind.is_text:
        return tuple(record.texts(column.field, count))
    figures = record.get(column.field, list)
    if len(figures) != count:
        raise Damaged("a correction makes no sense")
    return tuple(math.nan if each is None else Record({column.field: each}).number(column.field) for each in figures)


def _change_from(record: Record) -> CellChange:
    return CellChange(
        cell_from(record.record("cell")),
        record.text("was"),
        record.text("text"),
        tuple(record.texts("beside")),
        record.text("above"),
        record.whole("number"),
        record.whole("alike", 1),
    )
