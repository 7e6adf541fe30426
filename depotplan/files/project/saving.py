"""Writes a project file."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from numpy.typing import NDArray

from depotplan.files.project import layout
from depotplan.files.project.corrections import cell_correction_data, correction_data, json_number
from depotplan.files.project.road_distances import distances_to_keep, road_distances_data
from depotplan.files.project.soundness import check_sound
from depotplan.files.writing.atomic import cannot_write, inputs_of, replacing
from depotplan.model import columns
from depotplan.model.columns import Sheet
from depotplan.model.messages import Cell, Message
from depotplan.model.network import Chart, Network, Roads, Source
from depotplan.model.progress import Progress
from depotplan.model.scenario import Edit
from depotplan.version import __version__

Arrays = dict[str, tuple[NDArray[Any], str]]


def save_project(network: Network, path: Path, progress: Progress | None = None) -> None:
    """Raises OutputError rather than write a file that would not open again."""
    if network.edited_from:
        raise ValueError("a project holds a baseline and its scenarios, not an edited network")
    progress = progress or Progress()
    corrected = network
    if network.as_read:
        network = replace(network.as_read, scenarios=network.scenarios, corrections=network.corrections)
    try:
        check_sound(network, progress)
    except layout.Damaged as fault:
        raise cannot_write(path, f"{fault}. Correct the data first.") from None
    network = replace(network, road_distances=distances_to_keep(corrected, progress))
    arrays: Arrays = {}
    text = json.dumps(_index(network, path, arrays), ensure_ascii=False, separators=(",", ":"))
    index = text.encode(errors="backslashreplace")
    size = len(index) + sum(values.size * np.dtype(stored_as).itemsize for values, stored_as in arrays.values())
    if len(index) > layout.MOST_INDEX_BYTES or size > layout.MOST_BYTES or len(network.lane_rows) > layout.MOST_ROWS:
        raise cannot_write(path, "the data is too large for a project. Split it into regions.")
    with (
        replacing(path, inputs_of(network)) as temporary,
        ZipFile(temporary, "w", ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for done, (name, (values, stored_as)) in enumerate(
            {layout.INDEX: (np.frombuffer(index, "u1"), "u1"), **arrays}.items()
        ):
            data = np.ascontiguousarray(values, stored_as).reshape(-1).view("u1")
            with archive.open(name, "w", force_zip64=len(data) > 1 << 30) as out:
                for start in range(0, len(data), layout.CHUNK):
                    progress.report("Saving the project", (done + start / len(data)) / (len(arrays) + 1))
                    out.write(data[start : start + layout.CHUNK].data)


def _index(network: Network, path: Path, arrays: Arrays) -> dict[str, Any]:
    """Adds to `arrays` each array that the index names."""
    lanes = network.lane_rows
    stored = network.stored_total
    return {
        "format": layout.FORMAT,
        "version": layout.VERSION,
        "program": __version__,
        "source": _source(network.source, path),
        "settings": {
            column.field: value if column.kind.is_text else json_number(value)
            for column in columns.SETTINGS.columns
            if not _is_blank(value := getattr(network.settings, column.field), column.blank)
        },
        "scenarios": [{"name": each.name, "edits": list(map(_edit, each.edits))} for each in network.scenarios],
        "corrections": list(map(correction_data, network.corrections)),
        "messages": list(map(_message, network.messages)),
        **{name: _table(name, sheet, getattr(network, name), arrays) for name, sheet in layout.PLACE_TABLES.items()},
        "lanes": {
            "count": len(lanes),
            "estimated": _array(arrays, "lanes/estimated", lanes.estimated, layout.FLAGS),
            **_table("lanes", columns.LANES, lanes, arrays),
        },
        **{
            name: {"count": len(rows), **_table(name, sheet, rows, arrays)}
            for name, sheet in columns.COMPANY_TABLES.items()
            if len(rows := getattr(network, name))
        },
        "periods": network.periods,
        "charts": [_chart(f"charts/{at}", chart, arrays) for at, chart in enumerate(network.charts)],
        "roads": _roads(network.roads, arrays) if network.roads else None,
        "road_distances": road_distances_data(network.road_distances, partial(_array, arrays)),
        "stored_total": stored and {"cell": _cell(stored.cell), "value": stored.value, "recomputed": stored.recomputed},
    }


def _array(arrays: Arrays, name: str, values: NDArray[Any], stored_as: str = layout.NUMBERS) -> str:
    arrays[name] = (values, stored_as)
    return name


def _is_blank(values: Any, blank: float | str) -> bool:
    return bool(np.all(np.isnan(values) if blank != blank else values == blank))


def _table(name: str, sheet: Sheet, rows: object, arrays: Arrays) -> dict[str, Any]:
    """A column that is blank throughout is left out."""
    table: dict[str, Any] = {}
    for column in sheet.columns:
        values = getattr(rows, column.field)
        if column.refers:
            table[column.field] = _array(arrays, f"{name}/{column.field}", values, layout.POSITIONS)
        elif not column.kind.is_text:
            if not _is_blank(values, column.blank):
                table[column.field] = _array(arrays, f"{name}/{column.field}", values)
        elif isinstance(values, tuple) and (column.required or any(value != column.blank for value in values)):
            table[column.field] = values
    return table


def _edit(edit: Edit) -> dict[str, Any]:
    lane = None if edit.lane is None else int(edit.lane)
    scope = {key: name for key, name in (("product", edit.product), ("period", edit.period)) if name}
    return {
        "action": edit.action,
        "place": edit.place,
        "to": edit.to,
        "value": json_number(edit.value),
        "lane": lane,
    } | scope


def _message(message: Message) -> dict[str, Any]:
    return {"level": message.level, "text": message.text, "cell": message.cell and _cell(message.cell)}


def _cell(cell: Cell) -> dict[str, Any]:
    return {"sheet": cell.sheet, "row": int(cell.row), "column": int(cell.column)}


def _source(source: Source, project: Path) -> dict[str, Any]:
    path = source.path.absolute() if source.path else None
    return {
        "path": path and path.as_posix(),
        "beside": bool(path and path.parent == project.absolute().parent),
        "choices": dict(source.choices),
        "corrections": list(map(cell_correction_data, source.corrections)),
        "typed": source.typed,
    }


def _chart(name: str, chart: Chart, arrays: Arrays) -> dict[str, Any]:
    return {
        "holds": chart.holds,
        "between_places": bool(chart.between_places),
        "origins": chart.origins,
        "destinations": chart.destinations,
        "values": _array(arrays, name, chart.values),
    }


def _roads(roads: Roads, arrays: Arrays) -> dict[str, Any]:
    return {
        "count": len(roads.start),
        "junctions": roads.junctions,
        "start": _array(arrays, "roads/start", roads.start, layout.POSITIONS),
        "end": _array(arrays, "roads/end", roads.end, layout.POSITIONS),
        "distance": _array(arrays, "roads/distance", roads.distance),
    }
