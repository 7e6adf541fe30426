"""Writes a network as a standard workbook, which reads back as the same network."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from depotplan.files.writing import look
from depotplan.files.writing.atomic import cannot_write, inputs_of
from depotplan.files.writing.xlsx.book import Workbook, new_workbook
from depotplan.files.writing.xlsx.sheet import MOST_COLUMNS, MOST_ROWS, Layout, Series
from depotplan.model import columns
from depotplan.model.actions import ACTIONS
from depotplan.model.arrays import Ints
from depotplan.model.columns import DELIVERY, TRUNK, Column, Kind, Sheet, Status
from depotplan.model.company import DemandRows
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Chart, Network, PlaceKind
from depotplan.model.progress import Progress
from depotplan.model.rows import Rows
from depotplan.model.scenario import Edit

_UNLIMITED = "unlimited"
_NO_LANE = "x"
_MOST_ACROSS = 12
_CHOICES: Mapping[str, Sequence[str]] = {"status": list(Status), "action": list(ACTIONS), "leg": (DELIVERY, TRUNK)}
_LANE = Column("Lane", "lane", Kind.NUMBER, "Where two lanes join the same places: which of them, counted from 1.")
_NOTE = Column("Note", "estimated", Kind.TEXT, "For your information. It is not read.", "")


def write_standard_workbook(network: Network, path: Path, progress: Progress | None = None) -> None:
    with new_workbook(path, inputs_of(network), progress or Progress()) as book:
        try:
            write_network(book, network)
        except OverflowError as error:
            raise cannot_write(path, f"{error} Save a project instead, which has no such limit.") from None


def write_network(book: Workbook, network: Network, *, with_unused: bool = False) -> None:
    """`with_unused` keeps the optional sheets and columns that are empty, as a template should."""
    if network.edited_from:
        raise ValueError("a workbook holds a baseline and its scenarios, not an edited network")
    roads = network.roads
    sheets = _Sheets(book, with_unused)
    sheets.places(columns.DEPOTS, network.depots, always=True)
    sheets.places(columns.HUBS, network.hubs)
    # Demand rows give the towns' demand, which must not be stated twice.
    towns = _without(columns.TOWNS, "demand") if len(network.demand) else columns.TOWNS
    sheets.places(towns, network.towns, always=True)
    sheets.company_table(network, columns.PRODUCTS, network.products)
    sheets.company_table(network, columns.DEMAND, _demand_by_period(network))
    sheets.company_table(network, columns.SUPPLY, network.supply)
    sheets.company_table(network, columns.STOCK, network.stock)
    sheets.company_table(network, columns.RATES, network.rates)
    for chart in network.charts:
        _write_chart(book, chart)
    sheets.lanes(network)
    ends = [_texts(roads.junctions, end) for end in (roads.start, roads.end)] if roads else [_texts(())] * 2
    sheets.table(
        columns.ROADS, [*ends, Series(roads.distance if roads else np.zeros(0), look.FIGURE, infinity=_NO_LANE)]
    )
    sheets.settings(network)
    sheets.scenarios(network)


class _Sheets:
    def __init__(self, book: Workbook, with_unused: bool) -> None:
        self._book = book
        self._with_unused = with_unused

    def places(self, sheet: Sheet, rows: object, *, always: bool = False) -> None:
        self.table(sheet, [_series(column, getattr(rows, column.field)) for column in sheet.columns], always=always)

    def company_table(self, network: Network, sheet: Sheet, rows: Rows) -> None:
        """Left out even of the template where it is empty, since most planners need none of these."""
        if len(rows):
            self.table(sheet, [_named_series(network, each, getattr(rows, each.field)) for each in sheet.columns])

    def lanes(self, network: Network) -> None:
        """The rows for all products, and then those that name one."""
        shared = network.lane_rows
        own = network.product_lanes

        def both(field: str) -> Any:
            return np.concatenate([getattr(shared, field), getattr(own, field)])

        product = np.concatenate([np.full(len(shared), columns.EACH), own.product])
        estimated = np.concatenate([shared.estimated, np.zeros(len(own), bool)])
        given = {
            "origin": _place_names(network, both("origin"), AS_ORIGIN),
            "destination": _place_names(network, both("destination"), AS_DESTINATION),
            "product": _names_or_blank(network.products.names, product),
            "estimated": _texts(("", "Estimated distance"), estimated.astype(int)),
        }
        sheet = replace(columns.PRODUCT_LANES, name=columns.LANES.name) if len(own) else columns.LANES
        if estimated.any():
            sheet = _with(sheet, _NOTE)
        self.table(sheet, [given.get(each.field) or _series(each, both(each.field)) for each in sheet.columns])

    def scenarios(self, network: Network) -> None:
        # A scenario with no edits keeps its name on a row of its own.
        edits = [(each.name, edit) for each in network.scenarios for edit in each.edits or (Edit(""),)]
        sheet = _with(columns.SCENARIOS, _LANE) if any(edit.lane for _, edit in edits) else columns.SCENARIOS
        series = [_texts([name for name, _ in edits])]
        series += [_series(each, [getattr(edit, each.field) for _, edit in edits]) for each in sheet.columns[1:]]
        self.table(sheet, series)

    def settings(self, network: Network) -> None:
        with self._book.sheet(columns.SETTINGS.name, Layout((26, 12, 66), frozen_rows=1)) as sheet:
            look.heading_row(sheet, ("Setting", "Value", "Note"), (True, False, True))
            for column in columns.SETTINGS.columns:
                value = getattr(network.settings, column.field)
                blank = value == column.blank or value != value
                if (self._with_unused and not column.occasional) or not blank:
                    note = (column.note, replace(look.QUIET, wrap=False, vertical="bottom", indent=1))
                    sheet.row([(column.heading, look.NAME), (None if blank else value, look.FIGURE), note])

    def table(self, declared: Sheet, series: Sequence[Series], *, always: bool = False) -> None:
        if not (len(series[0].values) or always or self._with_unused):
            return
        kept = [
            (column, each)
            for column, each in zip(declared.columns, series, strict=True)
            if column.required or (self._with_unused and not column.occasional) or _has_entries(each)
        ]
        widths = [
            max(12, look.text_width([column.heading, *(each.labels or ()), *_CHOICES.get(column.field, ())]) + 1)
            for column, each in kept
        ]
        # Names typed into a column of text keep their leading zeros.
        styles = {at: look.NAME for at, (column, _) in enumerate(kept) if column.kind.is_text}
        with self._book.sheet(declared.name, Layout(widths, frozen_rows=1, column_styles=styles)) as sheet:
            for at, (column, _) in enumerate(kept):
                sheet.note(at, column.note + (" Required." if column.required else ""))
            look.heading_row(sheet, [column.heading for column, _ in kept], [column.kind.is_text for column, _ in kept])
            for at, (column, _) in enumerate(kept):
                # Excel refuses a list of more than 255 characters.
                if 0 < len(choices := ",".join(_CHOICES.get(column.field, ()))) <= 255:
                    sheet.offer(at, f'"{choices}"')
            sheet.rows([each for _, each in kept])


def _with(sheet: Sheet, column: Column) -> Sheet:
    return replace(sheet, columns=(*sheet.columns, column))


def _without(sheet: Sheet, field: str) -> Sheet:
    return replace(sheet, columns=tuple(column for column in sheet.columns if column.field != field))


def _demand_by_period(network: Network) -> DemandRows:
    """A workbook has no list of periods but these rows, so each period is named here, in its order."""
    rows = network.demand
    if not len(rows):
        return rows
    idle = np.setdiff1d(np.arange(len(network.periods)), rows.period)
    if len(idle):
        rows = rows.joined(DemandRows.of(town=rows.town[0], product=rows.product[0], period=idle, demand=0))
    return rows.taken(np.argsort(rows.period, kind="stable"))


def _named_series(network: Network, column: Column, values: Any) -> Series:
    if column.refers == "facility":
        return _place_names(network, values, AS_ORIGIN)
    return _names_or_blank(network.names_of(column.refers), values) if column.refers else _series(column, values)


def _names_or_blank(names: Sequence[str], positions: Ints) -> Series:
    used, label = np.unique(positions, return_inverse=True)
    return _texts(["" if at == columns.EACH else names[at] for at in used.tolist()], label)


def _texts(labels: Sequence[str], positions: Ints | None = None) -> Series:
    return Series(np.arange(len(labels)) if positions is None else positions, look.NAME, labels)


def _series(column: Column, values: Any) -> Series:
    """A value that a blank stands for is left blank, except in a required column, where a blank draws a warning."""
    if column.kind.is_text:
        is_blank = all(value == column.blank for value in values)
        return _texts(["" if is_blank else str(value) for value in values])
    numbers = np.asarray(values, np.float64)
    if not column.required:
        numbers = np.where(numbers == column.blank, np.nan, numbers)
    return Series(numbers, look.FIGURE, infinity=_NO_LANE if column.field in ("cost", "distance") else _UNLIMITED)


def _has_entries(series: Series) -> bool:
    return any(series.labels) if series.labels is not None else not np.isnan(series.values).all()


def _place_names(network: Network, places: Ints, kinds: Sequence[PlaceKind]) -> Series:
    def name_of(place: int) -> str:
        # The reader warns of a name that both a hub and a town have, unless it is told which is meant.
        name = network.place_names[place]
        is_shared = network.kind_of(place) == "town" and network.hubs.names.find(name) is not None
        return f"{name} (town)" if is_shared else network.exact_name(place, kinds)

    distinct, positions = np.unique(places, return_inverse=True)
    return _texts(list(map(name_of, distinct.tolist())), positions)


def _write_chart(book: Workbook, chart: Chart) -> None:
    corner = "From \\ To"
    side = chart.origins
    top = chart.destinations
    values = chart.values
    if (len(top) > max(len(side), _MOST_ACROSS) and not chart.between_places) or len(top) >= MOST_COLUMNS:
        corner, side, top, values = "To \\ From", top, side, values.T
    name = "Distances" if chart.holds == "distance" else "Costs"
    if len(side) >= MOST_ROWS or len(top) >= MOST_COLUMNS:
        raise OverflowError(f'The sheet "{name}" is larger than Excel allows.')
    widths = [max(12, look.text_width(side)), *(max(10, look.text_width([each], 24)) for each in top)]
    with book.sheet(name, Layout(widths, 1, 1, column_styles={0: look.NAME})) as sheet:
        what = "The distance" if chart.holds == "distance" else "The cost of carrying one unit"
        sheet.note(0, f"{what} from each depot or hub to each town. Either may run along the top. Blank: no lane.")
        look.heading_row(sheet, (corner, *top), [True] + [False] * len(top))
        names = replace(_texts(side), style=replace(look.NAME, bold=True))
        sheet.rows([names, *(Series(line, look.FIGURE, infinity=_NO_LANE) for line in values.T)])
