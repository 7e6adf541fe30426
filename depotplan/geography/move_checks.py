"""What a move cannot carry over to its new site is refused or warned about, never dropped."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from depotplan.geography.lane_rules import is_current, lane_rules
from depotplan.geography.measuring import Distances
from depotplan.geography.moves import displaced, home_of, renumbered
from depotplan.geography.pairs import pair_keys
from depotplan.model.location import Location
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows, Network
from depotplan.model.rules import PRICES, LaneRule
from depotplan.model.wording import listed

Pair = tuple[int, int]


class MoveChecks:
    """`replaced` are the lanes that the moved depots and hubs had at home, and `lanes` all that there are now."""

    def __init__(self, network: Network, replaced: LaneRows, lanes: LaneRows) -> None:
        self._network = network
        self._replaced = replaced
        self._lanes = lanes

    def unpriced(self, away: Mapping[int, Location], distances: Distances) -> dict[int, str]:
        """For each facility whose new lanes have bare distances where the workbook has money, the reason."""
        faults = {}
        for place, location in away.items():
            if needs_a_rate(self._network, distances, place, self._replaced):
                try:
                    check_priced(self._network, place, location, _lanes_at(self._lanes, place))
                except InputError as error:
                    faults[place] = str(error)
        return faults

    def warnings(self, rules_without_lanes: Iterable[LaneRule]) -> tuple[str, ...]:
        if not self._network.moved:
            return ()
        warnings = []
        minimums = self._lost_minimums()
        minimums += [_pair(rule) for rule in rules_without_lanes if rule.figure == "minimum" and rule.value > 0]
        if minimums:
            warnings.append(
                f"The minimum on {self._listed(minimums)} is set aside, as there is no such lane after the move. "
                'Add the edits "set lane cost" and "set lane minimum" if it must still be met.'
            )
        if prices := self._prices_left_behind():
            warnings.append(
                f"What was given for {self._listed(prices)} holds for the old site only, so it is not used after the "
                'move. Add the edit "set lane cost" or "close lane" where it still applies.'
            )
        return tuple(warnings)

    def _lost_minimums(self) -> list[Pair]:
        promised = self._replaced.taken((self._replaced.minimum > 0) & ~self._replaced.closed)
        if not len(promised):
            return []
        count = self._network.place_count
        return _pairs(promised.taken(~np.isin(pair_keys(promised, count), pair_keys(self._lanes, count))))

    def _prices_left_behind(self) -> list[Pair]:
        """Special costs and bans, in Lanes rows or in rules, that no rule has given again at the new site."""
        network = self._network
        rules = [*lane_rules(network, after_moves=False).values(), *lane_rules(network, after_moves=True).values()]
        prices = [rule for rule in rules if rule.figure in PRICES]
        away = displaced(network)
        left = [
            _pair(rule)
            for rule in prices
            if not is_current(rule, network) and (rule.follows_a_move or not away.keys().isdisjoint(_pair(rule)))
        ]
        restated = {_pair(rule) for rule in rules if rule.follows_a_move and is_current(rule, network)}
        return [pair for pair in left + self._rows_left_behind(list(away)) if pair not in restated]

    def _rows_left_behind(self, away: list[int]) -> list[Pair]:
        network = self._network
        left: list[Pair] = []
        rows = network.lane_rows
        if not (len(rows) or len(network.product_lanes)):
            return left
        special = renumbered(rows.taken(~np.isnan(rows.cost) | np.isinf(rows.distance)), network)
        special = special.taken(np.isin(special.origin, away) | np.isin(special.destination, away))
        # A list that prices every lane is the workbook's table of costs, and no one expects that to move.
        if len(special) < len(self._replaced) or network.charts or network.roads:
            left += _pairs(special)
        by_product = network.product_lanes.taken(~np.isnan(network.product_lanes.cost))
        own = renumbered(LaneRows.of(by_product.origin, by_product.destination), network)
        left += _pairs(own.taken(np.isin(own.origin, away) | np.isin(own.destination, away)))
        return left

    def _listed(self, pairs: Sequence[Pair]) -> str:
        return listed(list(dict.fromkeys(pairs)), name=lambda pair: self._network.pair_name(*pair))


def needs_a_rate(network: Network, distances: Distances, place: int, at_home: LaneRows) -> bool:
    """With no rate set, a distance counts as a cost. That is wrong where most lanes have costs in money."""
    if network.has_rate:
        return False
    is_added = home_of(network, place) is None
    return _is_mostly_costs(distances.lanes) or (not is_added and _is_mostly_costs(_lanes_at(at_home, place)))


def check_priced(network: Network, place: int, location: Location, lanes: LaneRows) -> None:
    """For a facility that `needs_a_rate`."""
    if (np.isnan(lanes.cost) & (lanes.distance > 0)).any():
        site = location.site
        raise InputError(
            f"{network.place_names[place]} cannot stand at {site}: its lanes there have distances but no costs. "
            f'Add {site} to the Costs grid, or give a "Cost per unit distance" in Settings.'
        )


def _is_mostly_costs(lanes: LaneRows) -> bool:
    """A lane of no length costs nothing at any rate, and so counts for neither side."""
    has_cost = ~np.isnan(lanes.cost) | lanes.products_only
    return int(has_cost.sum()) > int((~has_cost & (lanes.distance > 0)).sum())


def _lanes_at(lanes: LaneRows, place: int) -> LaneRows:
    return lanes.taken((lanes.origin == place) | (lanes.destination == place))


def _pair(rule: LaneRule) -> Pair:
    return rule.origin, rule.destination


def _pairs(lanes: LaneRows) -> list[Pair]:
    return list(zip(lanes.origin.tolist(), lanes.destination.tolist(), strict=True))
