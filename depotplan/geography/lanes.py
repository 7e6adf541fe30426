"""Derives a network's lanes from its inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from depotplan.geography.freight import SAME_DISTANCE, freight_of
from depotplan.geography.lane_rules import excluded_lanes, is_current, lane_rules, with_rules
from depotplan.geography.measuring import distances_of
from depotplan.geography.move_checks import MoveChecks
from depotplan.geography.moves import Moves, renumbered
from depotplan.geography.pairs import occurrences, pair_keys
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.network import LaneRows, Network, cost_else_distance
from depotplan.model.progress import Progress
from depotplan.model.recent import Recent
from depotplan.model.rules import PRICES, LaneRule


@dataclass(frozen=True, eq=False)
class Lanes(LaneRows):
    """Lanes with all that follows from a network's settings, statuses and rules."""

    freight: Floats
    """What it costs to carry one unit of Size."""
    truck_size: Floats
    """The lane's own Load size or its band's. NaN where freight is not paid by the load."""
    too_far: Flags
    """Ruled out by the maximum distance, or beyond the last band of the rates."""
    excluded: Flags
    """Ruled out because its town is served only from elsewhere. Its minimum stays, so that a broken one shows."""
    usable: Flags
    """Open, short enough, and with both ends in use."""

    @property
    def least(self) -> Floats:
        """What each lane must carry."""
        return self.minimum if self.usable.all() else np.where(self.usable, self.minimum, 0)

    @property
    def most(self) -> Floats:
        """What each lane can carry."""
        if self.usable.all() and not self.excluded.any():
            return self.capacity
        return np.where(self.usable & ~self.excluded, self.capacity, 0)

    def columns(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(Lanes)}


@dataclass(frozen=True, eq=False)
class Laying:
    """The lanes, and what laying them showed to be wrong or left behind."""

    lanes: Lanes
    unmatched_rules: tuple[int, ...]
    """The positions of the rules for which there is no such lane."""
    faulty_moves: Mapping[int, str]
    """For each depot or hub that cannot stand where it was put, why not."""
    warnings: tuple[str, ...]


_recent = Recent[Laying](lambda laying: len(laying.lanes), most_size=3_000_000)


def lanes_of(network: Network, progress: Progress | None = None) -> Lanes:
    """Every lane that the network's inputs give, always in the same order."""
    return lay_lanes(network, progress).lanes


def lay_lanes(network: Network, progress: Progress | None = None) -> Laying:
    baseline = network.baseline
    tables = baseline.depots, baseline.hubs, baseline.towns, network.lane_rows, network.charts, network.roads
    terms = network.product_lanes, network.rates, repr(network.settings)
    # Demand is no part of the key, so scenarios that change only that share their lanes.
    key = *tables, network.depots, network.hubs, network.moved, network.rules, *terms
    return _recent.get_or_make(key, lambda: _lay(network, progress or Progress()))


def _lay(network: Network, progress: Progress) -> Laying:
    distances = distances_of(network, progress)
    at_home, unmatched = lanes_at_home(network)
    moves = Moves(network, distances, at_home)
    moved, faults = moves.lanes()
    progress.check()
    rules = rules_after_moves(network)
    stated, unmatched_since = with_rules(moved, rules, network)
    # A rule whose lane was lost in a later move was no mistake. The checks below warn of those that matter.
    unmatched += [at for at in unmatched_since if is_current(rules[at], network)]
    checks = MoveChecks(network, at_home.taken(moves.old_rows) if moves.away else LaneRows.of(), stated)
    return Laying(
        priced(stated, network),
        tuple(unmatched),
        checks.unpriced(moves.away, distances) | faults,
        checks.warnings([rules[at] for at in unmatched_since]),
    )


def lanes_at_home(network: Network) -> tuple[LaneRows, list[int]]:
    """With no depot or hub moved yet. Also gives the rules that find no lane."""
    lanes = renumbered(distances_of(network).lanes, network)
    return with_rules(lanes, lane_rules(network, after_moves=False), network)


def rules_after_moves(network: Network) -> dict[int, LaneRule]:
    """Without the costs and distances that were set for sites that a depot or hub has since left."""
    rules = lane_rules(network, after_moves=True)
    return {at: rule for at, rule in rules.items() if rule.figure not in PRICES or is_current(rule, network)}


def priced(rows: LaneRows, network: Network) -> Lanes:
    settings = network.settings
    freight = freight_of(rows, network)
    too_far = freight.beyond_bands
    if np.isfinite(settings.maximum_distance):
        is_long = rows.distance > settings.maximum_distance * SAME_DISTANCE
        too_far = too_far | (is_long & network.is_town(rows.destination))

    usable = ~(too_far | rows.closed)
    if not network.facilities.in_use.all():
        in_use = np.concatenate([network.facilities.in_use, np.ones(len(network.towns), bool)])
        usable &= in_use[rows.origin] & in_use[rows.destination]

    stated = {each.name: getattr(rows, each.name) for each in fields(LaneRows)}
    return Lanes(
        **stated,
        freight=freight.per_unit,
        truck_size=freight.load_size,
        too_far=too_far,
        excluded=excluded_lanes(rows, network),
        usable=usable,
    )


def without_lanes_out(network: Network) -> Flags:
    """For each depot and hub, whether no lane leaves it."""
    return np.bincount(lanes_of(network).origin, minlength=network.first_town)[: network.first_town] == 0


def unpriced_rows(network: Network) -> Ints:
    """The Lanes rows that give neither a cost nor a distance, for a pair that has none from anywhere else."""
    listed = network.lane_rows
    rows = np.flatnonzero(np.isnan(listed.cost) & np.isnan(listed.distance))
    if not len(rows):
        return rows
    pairs = pair_keys(listed, network.place_count)
    has_price = np.isfinite(cost_else_distance(listed.cost, listed.distance))
    laid = occurrences(pair_keys(lanes_of(network), network.place_count), pairs[rows])
    return rows[laid <= occurrences(pairs[has_price], pairs[rows])]
