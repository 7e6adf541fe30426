"""Reads a project file back into a network, or says plainly why it cannot."""

import math
import os
import struct
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from depotplan.files.project import layout
from depotplan.files.project.contents import Contents, Record
from depotplan.files.project.corrections import cell_correction_from, cell_from, correction_from
from depotplan.files.project.layout import Damaged, TooNew
from depotplan.files.project.road_distances import road_distances_from
from depotplan.files.project.soundness import check_sound
from depotplan.files.project.version_1 import with_lane_rows
from depotplan.files.shared_access import open_shared
from depotplan.geography.corrected import corrected
from depotplan.model import columns
from depotplan.model.columns import Kind, Sheet, Status
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.names import Names
from depotplan.model.network import Chart, Facilities, LaneRows, Network, Roads, Source, StoredTotal, Towns
from depotplan.model.progress import Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings

_PARTS = (
    "format",
    "version",
    "program",
    "source",
    "settings",
    "scenarios",
    "corrections",
    "messages",
    "lanes",
    "charts",
    "roads",
    "road_distances",
    "stored_total",
)
# What zipfile and json raise on bytes that make no sense. RuntimeError covers encryption and endless nesting.
_UNREADABLE = (BadZipFile, zlib.error, struct.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


def open_project(path: Path, progress: Progress | None = None) -> Network:
    """Raises InputError for a file that is missing, damaged or from a later release."""
    progress = progress or Progress()
    remedy = "Open an earlier copy of it, or the workbook that it was made from."
    try:
        file = open_shared(path)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check its name, and that you may read it.") from error
    try:
        with file, ZipFile(file) as archive:
            contents = Contents(archive, progress)
            index = contents.index()
            network = _network(contents, index, path)
            if index.has("road_distances"):
                network = replace(network, road_distances=road_distances_from(contents, index.record("road_distances")))
        check_sound(network, progress)
        if index.whole("version") == 1:
            network = with_lane_rows(network, progress)
        if index.has("corrections"):
            corrections = tuple(map(correction_from, index.records("corrections")))
            # The scenarios were saved with the names that the corrections had given them.
            network = replace(corrected(network, corrections), scenarios=network.scenarios) if corrections else network
    except TooNew as reason:
        raise InputError(
            f"{path.name} was saved by a newer depotplan: {reason}. Update depotplan to open it."
        ) from None
    except Damaged as fault:
        raise InputError(f"{path.name} is damaged, or is not a depotplan project: {fault}. {remedy}") from None
    except _UNREADABLE as error:
        raise InputError(f"{path.name} is damaged, or is not a depotplan project. {remedy}") from error
    except MemoryError:
        raise InputError(f"There is not enough memory to open {path.name}. Close other programs first.") from None
    return network


def _network(contents: Contents, index: Record, path: Path) -> Network:
    index.choice("format", [layout.FORMAT])
    if (version := index.whole("version", 1)) > layout.VERSION:
        raise TooNew(f"its format is version {version}, and this release reads up to version {layout.VERSION}")
    index.refuse_other_than([*_PARTS, *layout.PLACE_TABLES, *columns.COMPANY_TABLES, "periods"])
    places = {name: _places(contents, index.record(name), sheet) for name, sheet in layout.PLACE_TABLES.items()}
    return Network(
        depots=Facilities.of(**places["depots"]),
        hubs=Facilities.of(**places["hubs"]),
        towns=Towns.of(**places["towns"]),
        lane_rows=_lanes(contents, index.record("lanes")),
        settings=_settings(index.record("settings")),
        charts=tuple(_chart(contents, each) for each in index.records("charts")),
        roads=_roads(contents, index.record("roads")) if index.has("roads") else None,
        scenarios=tuple(
            Scenario(each.text("name"), tuple(map(_edit, each.records("edits")))) for each in index.records("scenarios")
        ),
        messages=tuple(map(_message, index.records("messages"))),
        source=_source(index.record("source"), path),
        stored_total=_stored_total(index.record("stored_total")) if index.has("stored_total") else None,
        periods=Names(index.texts("periods") if index.has("periods") else ()),
        **{
            name: _company_table(contents, index.record(name), name)
            for name in columns.COMPANY_TABLES
            if index.has(name)
        },
    )


def _columns(contents: Contents, table: Record, sheet: Sheet, count: int) -> dict[str, Any]:
    """A column that the file lacks is blank, as is one that was added to the program since it was saved."""
    given: dict[str, Any] = {}
    for column in sheet.columns:
        if column.refers:
            given[column.field] = contents.array(table, column.field, layout.POSITIONS, count)
        elif column.field not in table.values:
            continue
        elif column.kind.is_text:
            texts = table.texts(column.field, count)
            given[column.field] = list(map(Status, texts)) if column.kind is Kind.STATUS else texts
        else:
            given[column.field] = contents.array(table, column.field, layout.NUMBERS, count)
    return given


def _places(contents: Contents, table: Record, sheet: Sheet) -> dict[str, Any]:
    table.refuse_other_than([column.field for column in sheet.columns])
    return _columns(contents, table, sheet, len(table.get("names", list)))


def _lanes(contents: Contents, table: Record) -> LaneRows:
    table.refuse_other_than(["count", "estimated", *(column.field for column in columns.LANES.columns)])
    count = table.whole("count")
    estimated = contents.array(table, "estimated", layout.FLAGS, count) != 0
    return LaneRows.of(estimated=estimated, **_columns(contents, table, columns.LANES, count))


def _company_table(contents: Contents, table: Record, name: str) -> Any:
    sheet = columns.COMPANY_TABLES[name]
    table.refuse_other_than(["count", *(column.field for column in sheet.columns)])
    empty = getattr(Network(Facilities.of(), Towns.of()), name)
    return empty.of(**_columns(contents, table, sheet, table.whole("count")))


def _settings(record: Record) -> Settings:
    record.refuse_other_than([column.field for column in columns.SETTINGS.columns])
    given: dict[str, Any] = {
        column.field: record.text(column.field) if column.kind.is_text else record.number(column.field)
        for column in columns.SETTINGS.columns
        if column.field in record.values
    }
    return Settings(**given)


def _chart(contents: Contents, record: Record) -> Chart:
    origins = Names(record.texts("origins"))
    destinations = Names(record.texts("destinations"))
    return Chart(
        "cost" if record.choice("holds", ("cost", "distance")) == "cost" else "distance",
        origins,
        destinations,
        contents.array(record, "values", layout.NUMBERS, len(origins), len(destinations)),
        record.get("between_places", bool),
    )


def _roads(contents: Contents, record: Record) -> Roads:
    count = record.whole("count")
    return Roads(
        Names(record.texts("junctions")),
        contents.array(record, "start", layout.POSITIONS, count),
        contents.array(record, "end", layout.POSITIONS, count),
        contents.array(record, "distance", layout.NUMBERS, count),
    )


def _edit(record: Record) -> Edit:
    """An edit that makes no sense is kept, to be flagged in its scenario like one whose place has gone."""
    record.refuse_other_than(("action", "place", "to", "value", "lane", "product", "period"))
    value = record.number("value") if record.has("value") else None
    lane = record.whole("lane", 1) if record.has("lane") else None
    scope = {key: record.text(key) for key in ("product", "period") if record.has(key)}
    return Edit(record.text("action"), record.text("place"), record.text("to"), value, lane, **scope)


def _message(record: Record) -> Message:
    cell = cell_from(record.record("cell")) if record.has("cell") else None
    return Message(Level(record.text("level")), record.text("text"), cell)


def _stored_total(record: Record) -> StoredTotal:
    value = record.number("value")
    recomputed = record.number("recomputed")
    if not math.isfinite(value + recomputed):
        raise Damaged("the workbook's own total is not a number")
    return StoredTotal(cell_from(record.record("cell")), value, recomputed)


def _source(record: Record, project: Path) -> Source:
    choices = record.get("choices", dict)
    corrections = tuple(map(cell_correction_from, record.records("corrections"))) if record.has("corrections") else ()
    if not record.has("path"):
        return Source(None, choices, corrections, typed=record.has("typed") and record.get("typed", bool))
    path = Path(record.get("path", str))
    if "\0" in str(path):
        raise Damaged("the name of its workbook is not a file's name")
    # A workbook that was beside the project and has travelled with it is the one to reload.
    travelled = project.absolute().parent / path.name
    has_travelled = record.get("beside", bool) and os.access(travelled, os.R_OK)
    return Source(travelled if has_travelled else path, choices, corrections)
