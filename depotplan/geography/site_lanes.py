"""The lanes out of one depot or hub at each of many sites, without laying all the others each time."""

import numpy as np

from depotplan.geography.lane_rules import with_rules
from depotplan.geography.lanes import Lanes, lanes_at_home, lanes_of, priced, rules_after_moves
from depotplan.geography.measuring import distances_of
from depotplan.geography.move_checks import check_priced, needs_a_rate
from depotplan.geography.moves import Moves, home_of
from depotplan.model.location import Location
from depotplan.model.network import Network
from depotplan.model.rules import PRICES


class SiteLanes:
    """Gives the very lanes that the edit "move" would."""

    def __init__(self, network: Network, place: int) -> None:
        self._network = network
        self._place = place
        self.location = network.location_of(place)
        self.present = self._lanes_out(network)
        distances = distances_of(network)
        at_home = lanes_at_home(network)[0]
        self._moves = Moves(network, distances, at_home)
        self._needs_a_rate = needs_a_rate(network, distances, place, at_home)
        self._rules = {
            at: rule
            for at, rule in rules_after_moves(network).items()
            if rule.origin == place and rule.figure not in PRICES
        }
        earlier = [rule.made_at[0] for rule in network.rules if rule.origin == place]
        self.own_locations = {each for each in (self.location, home_of(network, place), *earlier) if each}
        """Where it stands or has stood. Its own costs and distances may apply there."""
        own = at_home.taken(self._moves.rows_out(place))
        usual_limits = not own.minimum.any() and (own.capacity == network.settings.lane_capacity).all()
        has_rules = any(rule.origin == place for rule in network.rules)
        self._is_plain = bool(usual_limits) and not has_rules

    def lanes_at(self, location: Location) -> Lanes:
        """Raises InputError if the facility cannot stand there."""
        network = self._network
        if location == self.location:
            return self.present
        if location in self.own_locations:
            return self._lanes_out(network.with_facility_at(self._place, location))
        return self.lanes_if_new_at(location)

    def lanes_if_new_at(self, location: Location) -> Lanes:
        """As if the facility had never stood there, and so as any facility that it `is_like` would have them."""
        lanes = self._moves.lanes_out(self._place, location)
        if self._needs_a_rate:
            check_priced(self._network, self._place, location, lanes)
        return priced(with_rules(lanes, self._rules, self._network)[0], self._network)

    def is_like(self, other: "SiteLanes") -> bool:
        """Whether the two would have the same lanes at every site that is new to both."""
        mine = self._moves.targets(self._place)
        theirs = other._moves.targets(other._place)
        both_plain = self._is_plain and other._is_plain
        return both_plain and self._needs_a_rate == other._needs_a_rate and np.array_equal(mine, theirs)

    def _lanes_out(self, network: Network) -> Lanes:
        lanes = lanes_of(network)
        return lanes.taken(lanes.origin == self._place)
