"""Decides which places are depots, hubs and towns. The standard sheets say so; otherwise the lanes decide."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from depotplan.files.reading.building.place_figures import PlaceFigure
from depotplan.files.reading.choices import Option
from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.parts import Axis
from depotplan.files.reading.tables.vocabulary import Role, Tier
from depotplan.model.columns import DEPOTS, HUBS, TOWNS, Sheet
from depotplan.model.names import name_key
from depotplan.model.wording import listed

NO_LIMIT = "no limit"


@dataclass
class PlaceKinds:
    """For each standard sheet, its places' names by their keys."""

    places: dict[Sheet, dict[str, str]] = field(default_factory=lambda: {DEPOTS: {}, HUBS: {}, TOWNS: {}})

    def add(self, sheet: Sheet, name: str) -> None:
        self.places[sheet].setdefault(name_key(name), name)

    def has(self, key: str, *sheets: Sheet) -> bool:
        return any(key in self.places[sheet] for sheet in sheets or self.places)


class LaneEnds:
    """Which names send and which receive."""

    def __init__(self, tables: Sequence[LaneTable]) -> None:
        self.tables = tables
        self.starts = {name_key(name): name for table in tables for name in table.origin_names}
        self.ends = {name_key(name): name for table in tables for name in table.destination_names}
        self.twins = {key for table in tables if table.has_twins for key in table.starts & table.ends}

    def passes_on(self, key: str) -> bool:
        return key in self.starts and key in self.ends and key not in self.twins

    def fed_from_outside(self, key: str, group: frozenset[str]) -> bool:
        """Whether a lane reaches it from some place that is not in the group."""
        for table in self.tables:
            if key not in table.ends or table.starts <= group:
                continue
            if table.use:
                return True
            rows = table.destinations.distinct[2] == table.destination_names.find(key)
            if any(
                name_key(table.origin_names[each]) not in group for each in np.unique(table.origins.distinct[2][rows])
            ):
                return True
        return False


def split_balances(
    balances: dict[str, PlaceFigure], lane_ends: LaneEnds, context: Context
) -> tuple[dict[str, PlaceFigure], dict[str, PlaceFigure]]:
    """Supplies and demands from one column. Either sign may mean supply: the lanes show which."""
    if not balances:
        return {}, {}
    first = next(iter(balances.values()))
    sending = {key: (key in lane_ends.starts) - (key in lane_ends.ends) for key in balances}
    if any(entry.value < 0 for entry in balances.values()):
        votes = sum(
            sending[key] * np.sign(entry.value)
            for key, entry in balances.items()
            if entry.value and not math.isnan(entry.value)
        )
        if not votes:
            options = [Option("positive", "positive"), Option("negative", "negative")]
            said = first.series.heading.has(words.SUPPLY) - first.series.heading.has(words.DEMAND)
            question = f"Which sign means supply in {first.series.block.area}?"
            votes = said
            if not votes:
                votes = 1 if context.report.choose(question, options) == [0] else -1
        signs = dict.fromkeys(balances, 1 if votes > 0 else -1)
    else:
        signs = sending
        for key, entry in balances.items():
            if entry.value > 0 and not signs[key]:
                remedy = "Give demands a minus sign, or put them in a column of their own."
                context.report.error(
                    f"{entry.cell}: it is not clear whether {entry.name} supplies or needs this. {remedy}", entry.cell
                )
    net = {key: signs[key] * entry.value for key, entry in balances.items()}
    supplies = {key: entry._replace(value=net[key]) for key, entry in balances.items() if net[key] > 0}
    return supplies, {
        key: entry._replace(value=abs(net[key]))
        for key, entry in balances.items()
        if net[key] < 0 or (not net[key] > 0 and sending[key] < 0)
    }


def net_off(
    supplies: dict[str, PlaceFigure], demands: dict[str, PlaceFigure], lane_ends: LaneEnds, context: Context
) -> None:
    """In a list of nodes, a place with both a supply and a demand serves itself first."""
    if lane_ends.twins or any(table.use for table in lane_ends.tables) or not lane_ends.tables:
        return
    for key in supplies.keys() & demands.keys():
        supply = supplies[key]
        demand = demands[key]
        if (
            supply.series.axis is demand.series.axis
            and supply.series.role is Role.SUPPLY
            and supply.value > 0 < demand.value
        ):
            own = min(supply.value, demand.value)
            supplies[key] = supply._replace(value=supply.value - own)
            demands[key] = demand._replace(value=demand.value - own)
            context.report.note(
                f"{supply.name} meets {own:g} of its own demand, which is left out of the plan.", supply.cell
            )


def listed_places(lists: Sequence[Axis]) -> PlaceKinds:
    """The places of the standard lists."""
    kinds = PlaceKinds()
    for axis in lists:
        assert axis.declared
        kinds.places[axis.declared] |= zip(axis.name_keys, axis.distinct[0], strict=True)
    return kinds


def sort_places(
    lists: Sequence[Axis],
    supplies: dict[str, PlaceFigure],
    demands: dict[str, PlaceFigure],
    lane_ends: LaneEnds,
    context: Context,
) -> PlaceKinds:
    kinds = listed_places(lists)
    declared = {axis.declared for axis in lists}
    for key, entry in supplies.items():
        if not kinds.has(key, DEPOTS, HUBS) and (sheet := _sender(key, entry, demands.get(key), lane_ends, context)):
            kinds.add(sheet, entry.name)
    for key, entry in demands.items():
        if not entry.series.axis.declared and _is_town(key, entry, lane_ends, context):
            kinds.add(TOWNS, entry.name)
    if not declared >= {DEPOTS, TOWNS}:
        for key in _unlisted_hubs(lane_ends):
            if not kinds.has(key):
                kinds.add(HUBS, lane_ends.ends[key])
    return kinds


def _unlisted_hubs(lane_ends: LaneEnds) -> list[str]:
    """A name on both sides of a mileage chart is only a place on the map."""
    charts = [
        table
        for table in lane_ends.tables
        if table.use and table.use.role is Role.DISTANCE and table.starts == table.ends
    ]
    on_map = {key for table in charts for key in table.starts}
    return [key for key in lane_ends.ends if lane_ends.passes_on(key) and key not in on_map]


def _is_stray(key: str, entry: PlaceFigure, lane_ends: LaneEnds, context: Context) -> bool:
    """Whether it is a note or a loose figure under a list: in no table of lanes, and blank or past a gap at the end."""
    if key in lane_ends.starts or key in lane_ends.ends or not lane_ends.tables:
        return False
    rows = entry.series.axis.rows
    gaps = np.flatnonzero(np.diff(rows) > 1)
    if len(gaps) == 1 and entry.row > gaps[0] >= len(rows) - 4 and not entry.is_blank:
        context.report.warn(
            f'{entry.cell} ("{entry.name}") is in no table of lanes, and was not read as a place.', entry.cell
        )
        return True
    return entry.is_blank


def _sender(
    key: str, supply: PlaceFigure, demand: PlaceFigure | None, lane_ends: LaneEnds, context: Context
) -> Sheet | None:
    series = supply.series
    receives = key in lane_ends.ends and key not in lane_ends.twins
    if _is_stray(key, supply, lane_ends, context):
        return None
    needs = demand is not None and demand.value > 0
    if not supply.value > 0:
        only_listed = key not in lane_ends.starts and demand is not None
        return None if receives or only_listed else DEPOTS
    if receives and needs and key not in lane_ends.starts and series.role is Role.CAPACITY:
        return None  # the most that a town takes, which is not modelled
    if not receives or key not in lane_ends.starts:
        return DEPOTS
    from_outside = lane_ends.fed_from_outside(key, series.axis.keys)
    is_source = Tier.SOURCE in (series.heading.tier, series.axis.heading.tier)
    if series.role is Role.CAPACITY and not needs and (from_outside or not is_source):
        among_equals = not from_outside and all(other in lane_ends.ends for other in series.axis.keys)
        return DEPOTS if among_equals else HUBS
    if from_outside and not any(key in table.starts and key in table.ends for table in lane_ends.tables):
        context.report.warn(
            f"{series.block.area} was read as stock that these places hold themselves, on top of what they receive. "
            'If it is the most that may pass through them, head it "Capacity".',
            series.block.cell(0),
        )
    return DEPOTS


def _is_town(key: str, demand: PlaceFigure, lane_ends: LaneEnds, context: Context) -> bool:
    if _is_stray(key, demand, lane_ends, context):
        return False
    return demand.value > 0 or key in lane_ends.twins or key not in lane_ends.starts


def add_unlimited_depots(kinds: PlaceKinds, lane_ends: LaneEnds, context: Context, *, is_expected: bool) -> None:
    """For a file that gives no supply at all. `is_expected` where that is usual, as in choosing among sites."""
    sources = [name for key, name in lane_ends.starts.items() if key not in lane_ends.ends or key in lane_ends.twins]
    sources = sources or [name for key, name in lane_ends.starts.items() if not kinds.has(key, HUBS)]
    if not sources:
        return
    if not is_expected:
        text = f'No supply was found for {listed(sources)}. Head its figures "Supply", or say that there is no limit.'
        context.report.choose(text, [Option(NO_LIMIT, NO_LIMIT)])
    if is_expected or NO_LIMIT in context.report.answers_used:
        context.report.warn(f"No supply was found for {listed(sources)}, so they have no limit.")
    for name in sources:
        kinds.places[HUBS].pop(name_key(name), None)
        kinds.add(DEPOTS, name)
