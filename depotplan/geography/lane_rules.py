"""Applies a scenario's rules to lanes, in order, so that a later rule overrides an earlier one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from depotplan.geography.pairs import pair_keys
from depotplan.model.arrays import Flags
from depotplan.model.columns import EACH
from depotplan.model.network import LaneRows, Network
from depotplan.model.rules import PRICES, LaneRule, ServeFrom

_FIGURES = ("distance", "cost", "minimum", "capacity", "estimated", "closed", "products_only")


@dataclass
class _Lane:
    """`row` is None for a lane that a rule has made."""

    row: int | None
    figures: dict[str, float] = field(default_factory=dict)


def lane_rules(network: Network, *, after_moves: bool) -> dict[int, LaneRule]:
    """Those made before either end of their lane had moved, or else the others, by their positions in `rules`."""
    rules = (rule.as_lane_rule() if isinstance(rule, ServeFrom) else rule for rule in network.rules)
    return {at: rule for at, rule in enumerate(rules) if rule.follows_a_move == after_moves}


def is_current(rule: LaneRule, network: Network) -> bool:
    """Whether neither end of the rule's lane has moved since the rule was made."""
    return rule.made_at == network.moved_ends(rule.origin, rule.destination)


def with_rules(lanes: LaneRows, rules: Mapping[int, LaneRule], network: Network) -> tuple[LaneRows, list[int]]:
    """Also gives the positions of the rules that find no lane to apply to."""
    if not rules:
        return lanes, []
    by_pair = _lanes_by_pair(lanes, rules.values(), network)
    unmatched = []
    for at, rule in rules.items():
        of_pair = by_pair[rule.origin, rule.destination]
        if rule.figure in PRICES and rule.lane is None and not of_pair:
            of_pair.append(_Lane(None, _blank_figures(network) | {"products_only": rule.product != EACH}))
        chosen = of_pair if rule.lane is None else of_pair[rule.lane - 1 : rule.lane]
        if not chosen:
            unmatched.append(at)
        # A rule for one product needs the lane, but leaves it as it is for the others.
        for lane in chosen if rule.product == EACH else ():
            _apply(rule, lane.figures)
    return _written_back(lanes, by_pair), unmatched


def excluded_lanes(lanes: LaneRows, network: Network) -> Flags:
    """The lanes into a town that is served only from elsewhere. A later capacity lets one of them in again."""
    only_from: dict[int, int] = {}
    let_in: dict[int, list[int]] = {}
    for rule in network.rules:
        if isinstance(rule, ServeFrom):
            only_from[rule.destination] = rule.origin
            let_in[rule.destination] = []
        elif rule.figure == "capacity" and rule.destination in only_from:
            let_in[rule.destination].append(rule.origin * network.place_count + rule.destination)
    if not only_from:
        return np.broadcast_to(False, len(lanes))
    supplier = np.full(network.place_count, -1, np.int32)
    supplier[list(only_from)] = list(only_from.values())
    wanted = supplier[lanes.destination]
    excluded = (wanted >= 0) & (wanted != lanes.origin)
    if exceptions := [pair for pairs in let_in.values() for pair in pairs]:
        excluded &= ~np.isin(pair_keys(lanes, network.place_count), exceptions)
    return excluded


def _apply(rule: LaneRule, figures: dict[str, float]) -> None:
    figures[rule.figure] = rule.value
    if rule.figure == "distance":
        figures["estimated"] = False
    if rule.figure == "cost":
        figures["products_only"] = False
    if rule.reopens:
        figures["closed"] = False


def _blank_figures(network: Network) -> dict[str, float]:
    blank = LaneRows.of([0], [0], capacity=network.settings.lane_capacity)
    return {name: getattr(blank, name).item(0) for name in _FIGURES}


def _lanes_by_pair(lanes: LaneRows, rules: Iterable[LaneRule], network: Network) -> dict[tuple[int, int], list[_Lane]]:
    by_pair: dict[tuple[int, int], list[_Lane]] = {(rule.origin, rule.destination): [] for rule in rules}
    is_named = np.zeros(network.place_count, bool)
    is_named[[destination for _, destination in by_pair]] = True
    rows = np.flatnonzero(is_named[lanes.destination])
    wanted = [origin * network.place_count + destination for origin, destination in by_pair]
    keys = lanes.origin[rows].astype(np.int64) * network.place_count + lanes.destination[rows]
    for row in rows[np.isin(keys, wanted)].tolist():
        figures = {name: getattr(lanes, name).item(row) for name in _FIGURES}
        by_pair[lanes.origin.item(row), lanes.destination.item(row)].append(_Lane(row, figures))
    return by_pair


def _written_back(lanes: LaneRows, by_pair: Mapping[tuple[int, int], list[_Lane]]) -> LaneRows:
    made = [(pair, lane) for pair, of_pair in by_pair.items() for lane in of_pair if lane.row is None]
    for row, (_, lane) in enumerate(made, len(lanes)):
        lane.row = row
    if made:
        lanes = lanes.joined(LaneRows.of(*np.array([pair for pair, _ in made]).T))
    changed = [lane for of_pair in by_pair.values() for lane in of_pair]
    values = {name: [lane.figures[name] for lane in changed] for name in _FIGURES}
    return lanes.with_values(np.array([lane.row for lane in changed], np.int64), **values)
