"""Tables of lanes, whether grids or lists, with their direction settled."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from depotplan.files.reading.choosing.grids import GridUse, is_standard
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.parts import Axis, Grid, Series, loose_key
from depotplan.files.reading.tables.vocabulary import Role, Tier, term_of
from depotplan.model.names import Names, name_key
from depotplan.model.wording import listed


@dataclass(frozen=True, eq=False)
class LaneTable:
    """A grid `use`, or a list of lanes with its `series`. The names are each axis's distinct ones, as listed."""

    origins: Axis
    destinations: Axis
    origin_names: Names
    destination_names: Names
    use: GridUse | None = None
    series: tuple[Series, ...] = field(default_factory=tuple)

    @classmethod
    def of(
        cls, origins: Axis, destinations: Axis, use: GridUse | None = None, series: Sequence[Series] = ()
    ) -> "LaneTable":
        starts, ends = (axis.names if use else axis.distinct[0] for axis in (origins, destinations))
        return cls(origins, destinations, starts, ends, use, tuple(series))

    @property
    def reversed(self) -> "LaneTable":
        return LaneTable(
            self.destinations, self.origins, self.destination_names, self.origin_names, self.use, self.series
        )

    @cached_property
    def starts(self) -> set[str]:
        return set(map(name_key, self.origin_names))

    @cached_property
    def ends(self) -> set[str]:
        return set(map(name_key, self.destination_names))

    @property
    def grid(self) -> Grid:
        assert self.use
        return self.use.grids[0]

    @property
    def is_transposed(self) -> bool:
        return self.origins is not self.grid.side

    @cached_property
    def has_twins(self) -> bool:
        """Whether it charges for a lane from a name to the same name, which must then be two places."""
        common = self.destination_names.find_all(self.origin_names)
        if self.use is None:
            return bool((common[self.origins.distinct[2]] == self.destinations.distinct[2]).any())
        rows = np.flatnonzero(common >= 0)
        at = (common[rows], rows) if self.is_transposed else (rows, common[rows])
        block = self.grid.block
        diagonal = block.page.numbers[block.rows[at[0]], block.columns[at[1]]]
        largest = np.nanmax(block.numbers, initial=0) if len(rows) else 0
        # A diagonal filled with the largest figure bans the lane to oneself.
        return self.use.role is not Role.CAPACITY and bool(((diagonal > 0) & (diagonal < largest)).any())


def with_listed_spelling(tables: list[LaneTable], lists: Sequence[Axis], context: Context) -> list[LaneTable]:
    """With the listed spelling of names that differ in leading zeros, or stand in the same order on one sheet."""
    spellings = {loose_key(key): key for axis in reversed(lists) for key in axis.name_keys if key.isdigit()}
    exact = {key for axis in lists for key in axis.name_keys}
    linked = {key for table in tables for axis in (table.origins, table.destinations) for key in axis.keys}

    def names(table: LaneTable, axis: Axis, given: Names) -> Names:
        if exact.issuperset(axis.name_keys):
            return given
        given = Names(name if name_key(name) in exact else spellings.get(loose_key(name), name) for name in given)
        rivals = [other for other in lists if table.use and _same_order(axis, other, exact, linked)]
        rivals = [other for other in rivals if other.page.is_turned == axis.page.is_turned] or rivals
        if len({other.keys for other in rivals}) != 1:
            return given
        pairs = [f'"{a}" as "{b}"' for a, b in zip(given, rivals[0].names, strict=True) if name_key(a) != name_key(b)]
        if axis.nameless:
            area = table.grid.block.area
            context.report.warn(f"{area} has no names, and was matched with the places by their order.", area.first)
        elif pairs:
            context.report.warn(
                f"The names in {axis.block.area} differ from those in {rivals[0].block.area}. By their order, "
                f"{listed(pairs)} {'was' if len(pairs) == 1 else 'were'} read. Spell them alike to be sure.",
                axis.block.cell(0),
            )
        return rivals[0].names

    return [
        replace(
            table,
            origin_names=names(table, table.origins, table.origin_names),
            destination_names=names(table, table.destinations, table.destination_names),
        )
        for table in tables
    ]


def _same_order(axis: Axis, other: Axis, exact: set[str], linked: set[str]) -> bool:
    if len(axis) != len(other) or other.declared or not (axis.nameless or axis.page.sheet is other.page.sheet):
        return False
    # Odd numbers that stand for names in order are more likely figures that were taken for names.
    if all(key.isdigit() for key in other.keys) and "1" not in other.keys and other.keys.isdisjoint(axis.keys):
        return False
    return all(
        loose_key(own) == loose_key(theirs) or (name_key(own) not in exact and loose_key(theirs) not in linked)
        for own, theirs in zip(axis.names, other.names, strict=True)
    )


def directed(tables: list[LaneTable], supplies: Sequence[Series], demands: Sequence[Series]) -> list[LaneTable]:
    """Grids turned to run from the supplies towards the demands."""
    if not any(table.use for table in tables):
        return tables
    supplying, needing = ([each.axis for each in series] for series in (supplies, demands))
    sources = _having(supplies, needing)
    sinks = _having(demands, supplying)
    steps = _steps_from(sinks, tables)

    def downstream(axis: Axis, keys: set[str]) -> tuple[float, ...]:
        level = sum((key in sinks) - (key in sources) for key in keys) / len(keys)
        nearness = 0 if keys & sinks else -min(steps.get(key, 99) for key in keys)
        heading = axis.heading
        tiers = (heading.tier, term_of(axis.names[0].rstrip("0123456789")).tier, Tier.MIDDLE)
        return (
            bool(keys & sinks),
            nearness,
            level,
            _margin_side(axis, keys, needing) - _margin_side(axis, keys, supplying),
            {"from": -1, "to": 1}.get(heading.end, 0),
            next(tier for tier in tiers if tier is not None),
        )

    def turned(table: LaneTable) -> LaneTable:
        if table.use is None:
            return table
        side = downstream(table.origins, table.starts)
        top = downstream(table.destinations, table.ends)
        said = table.grid.corner.end
        if said in ("from to", "to from") and (side[:4] == top[:4] or (is_standard(table.grid) and side[0] == top[0])):
            return table if said == "from to" else table.reversed
        return table.reversed if side > top else table

    return [turned(table) for table in tables]


def _having(series: Sequence[Series], others: Sequence[Axis]) -> set[str]:
    """Only the names with a figure count, unless the list is a standard one. Beside the other amounts, 0 is none."""
    keys: set[str] = set()
    for each in series:
        given = each.block.filled[:, 0] & ((each.numbers != 0) | (each.axis not in others)) | bool(each.axis.declared)
        keys.update(each.axis.name_keys[at] for at in np.unique(each.axis.distinct[2][given]).tolist())
    return keys


def _margin_side(axis: Axis, keys: set[str], lists: Sequence[Axis]) -> int:
    """Where both sides of a grid have the same names, the supplies run along the side that supplies."""
    return any(
        other.page.sheet is axis.page.sheet
        and other.page.is_turned == axis.page.is_turned
        and set(other.name_keys) == keys
        for other in lists
    )


def _steps_from(sinks: set[str], tables: list[LaneTable]) -> dict[str, int]:
    """How many tables lie between each name and the demands."""
    steps = dict.fromkeys(sinks, 0)
    for step in range(1, len(tables) + 1):
        reached = set(steps)
        for table in tables:
            for near, far in ((table.starts, table.ends), (table.ends, table.starts)):
                if near & reached:
                    steps |= dict.fromkeys(far - reached, step)
    return steps
