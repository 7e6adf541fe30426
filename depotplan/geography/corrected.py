"""Lays the planner's corrections over the data as it was read, and sees that the lanes come out as they were meant."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from depotplan.geography.distances import are_by_road
from depotplan.geography.lanes import lanes_of, unpriced_rows, without_lanes_out
from depotplan.geography.pairs import match_keys, pair_keys
from depotplan.model import columns
from depotplan.model.arrays import Flags
from depotplan.model.columns import Sheet
from depotplan.model.correcting.changes import with_correction
from depotplan.model.correcting.tables import SHEETS, count_rows, find_rows, has_names, rows_of, values_at
from depotplan.model.correcting.wording import correction_note, describe_correction, row_label, value_text
from depotplan.model.corrections import Correction, RowName, Value
from depotplan.model.messages import Level, Message
from depotplan.model.network import LaneRows, Network
from depotplan.model.recent import Recent
from depotplan.model.rows import Rows
from depotplan.model.wording import counted

Corrections = tuple[Correction, ...]


@dataclass(frozen=True)
class _State:
    """How things stand after some of the corrections.

    One priced Lanes row would stop the lanes that are estimated from coordinates. Where there are such,
    `estimating` is the network without those rows, from which the estimates are taken.
    """

    network: Network
    estimating: Network | None = None
    faults: Mapping[Correction, str] = field(default_factory=dict)
    was_of_lanes: bool = False
    """Whether the last correction was. A run of those needs the lanes laid only once."""


# So that one more correction does not make all the earlier ones again.
_recent = Recent[_State](lambda state: len(state.network.lane_rows), most_size=1_000_000)


def corrected(as_read: Network, corrections: Corrections) -> Network:
    """A new baseline. Its messages flag each correction that does not apply."""
    if not corrections:
        return as_read
    state = _state(as_read, corrections)
    network = state.network
    if state.estimating:
        network = replace(network, lane_rows=_with_estimates(network, state.estimating))
    network = replace(network, as_read=as_read, corrections=corrections)
    return replace(network, messages=(*_messages(network, state.faults), *as_read.messages))


def faults_of(network: Network) -> Mapping[Correction, str]:
    """Why each of its corrections that does not apply in full does not."""
    return _state(network.as_read, network.corrections).faults if network.as_read else {}


def shown_rows(network: Network, sheet: Sheet) -> Rows:
    """The rows that the planner sees and corrects: for Lanes, every lane, whether or not it is listed."""
    return lanes_of(network) if sheet is columns.LANES else rows_of(network, sheet)


def shown_values(network: Network, sheet: Sheet, field: str, rows: Sequence[RowName]) -> list[Value | None]:
    """None for a row that is not there."""
    if sheet is columns.SETTINGS:
        return [getattr(network.settings, field)]
    shown = shown_rows(network, sheet)
    found = find_rows(network, sheet, shown, rows)
    values = iter(values_at(network, shown, sheet.column(field), found[found >= 0]))
    return [next(values) if position >= 0 else None for position in found]


def with_doubts(corrections: Corrections, old: Network, new: Network) -> Corrections:
    """Flags those whose figure differs between two readings, for it now hides one that may be newer."""
    renamings = tuple(each for each in corrections if each.action == "rename")
    readings = [(old, new)]
    if renamings:
        readings.append((_state(old, renamings).network, _state(new, renamings).network))
    flagged = []
    for correction in corrections:
        doubt = next((doubt for pair in readings for doubt in _doubts(correction, *pair)), "")
        flagged.append(replace(correction, doubt=doubt) if doubt else correction)
    return tuple(flagged)


def _doubts(correction: Correction, old: Network, new: Network) -> Iterator[str]:
    sheet = SHEETS[correction.sheet]
    if correction.action != "set" and sheet is not columns.LANES:
        if has_names(sheet):
            return
        # Rows that may be repeated: the workbook may now have the added one too, or have lost the deleted one.
        before, after = (count_rows(each, sheet, correction.rows) for each in (old, new))
        for at in np.flatnonzero((before != after) & ((after > 0) | (correction.action == "add"))):
            rows = counted(int(after[at]), "row")
            yield f"The workbook has changed, and now has {rows} for {row_label(sheet, correction.rows[at])}."
        return
    for name, typed in correction.values.items():
        column = sheet.column(name)
        read = (shown_values(each, sheet, name, correction.rows) for each in (old, new))
        for row, mine, was, now in zip(correction.rows, typed, *read, strict=True):
            # As text, since NaN is not equal to itself.
            if now is not None and str(now) not in (str(was), str(mine)):
                subject = f" for {row_label(sheet, row)}" if row.names else ""
                yield f"The workbook has changed, and now gives {value_text(column, now)}{subject}."


def _state(as_read: Network, corrections: Corrections) -> _State:
    done = len(corrections)
    # A paste makes a few corrections at once.
    while not (state := _recent.get((as_read, corrections[:done]))):
        done -= 1
        if done < max(1, len(corrections) - 20):
            state = _State(as_read)
            done = 0
            break
    for correction in corrections[done:]:
        state = _after(state, correction)
    return _recent.keep((as_read, corrections), state)


def _after(state: _State, correction: Correction) -> _State:
    estimating = state.estimating
    is_of_lanes = correction.sheet in (columns.LANES.name, columns.PRODUCT_LANES.name)
    if not is_of_lanes:
        estimating = estimating and with_correction(estimating, correction)[0]
    elif not (estimating or state.was_of_lanes) and _has_unlisted_lanes_to_lose(state.network):
        estimating = state.network
    network, fault = with_correction(state.network, correction)
    faults = {**state.faults, correction: fault} if fault else state.faults
    return _State(network, estimating, faults, is_of_lanes)


def _has_unlisted_lanes_to_lose(network: Network) -> bool:
    """Those of grids and roads stay, whatever the Lanes rows say of others."""
    if np.isnan(network.coordinates[0]).all():
        return False
    if network.charts or network.roads:
        return bool(_are_from_coordinates(network).any())
    tables = network.lane_rows, network.product_lanes
    is_a_list = not all(np.isnan(rows.cost).all() and np.isnan(rows.distance).all() for rows in tables)
    return not is_a_list and len(lanes_of(network)) > 0


def _are_from_coordinates(network: Network) -> Flags:
    lanes = lanes_of(network)
    return lanes.estimated | are_by_road(network, lanes)


def _with_estimates(network: Network, estimating: Network) -> LaneRows:
    """The Lanes rows, with the distances that they would else put an end to."""
    count = network.place_count
    laid = lanes_of(estimating)
    if network.charts or network.roads:
        laid = laid.taken(_are_from_coordinates(estimating))
    rows = network.lane_rows
    twin = match_keys(pair_keys(laid, count), pair_keys(rows, count))
    blank = np.flatnonzero((twin >= 0) & np.isnan(rows.distance))
    rows = rows.with_values(blank, distance=laid.distance[twin[blank]], estimated=laid.estimated[twin[blank]])
    others = laid.taken(np.setdiff1d(np.arange(len(laid)), twin))
    rows = rows.joined(LaneRows.of(others.origin, others.destination, others.estimated, distance=others.distance))
    return rows.taken(np.argsort(pair_keys(rows, count), kind="stable"))


def _messages(network: Network, faults: Mapping[Correction, str]) -> Iterator[Message]:
    for correction in network.corrections:
        if correction in faults:
            text = f"{describe_correction(correction)}. This correction no longer applies in full. {faults[correction]}"
            yield Message(Level.WARNING, text)
        elif correction.doubt:
            text = f"{describe_correction(correction)}. {correction.doubt} This correction still holds."
            yield Message(Level.WARNING, text)
    if len(unpriced := unpriced_rows(network)):
        lanes = network.listed_lanes(network.lane_rows, unpriced)
        yield Message(Level.WARNING, f"There is no cost or distance for {lanes}, so nothing is shipped there.")
    assert network.as_read
    is_new = network.as_read.facilities.names.find_all(network.facilities.names) < 0
    if len(network.towns) and len(idle := np.flatnonzero(is_new & without_lanes_out(network))):
        text = f"No lane leaves {network.listed_places(idle)}. Under Data, give distances, costs or coordinates."
        yield Message(Level.WARNING, text)
    if not network.source.typed:
        yield correction_note([describe_correction(each) for each in network.corrections])
