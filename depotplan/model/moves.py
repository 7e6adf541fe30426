"""Moves a depot or hub to another site, or adds a depot at one, and gives it the lanes of that site."""

from dataclasses import replace

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.lanes import match_keys
from depotplan.model.messages import InputError
from depotplan.model.names import name_key
from depotplan.model.network import Facilities, Lanes, Network
from depotplan.model.survey import Reach, Survey


def move_facility(network: Network, place: int, site: str, survey: Survey) -> Network:
    """`survey` is of the baseline, whose entries still describe the sites where things stood then.

    The facility keeps its supply and costs and the limits on its lanes. It serves the same kinds of place as before,
    and is linked to whatever else roads or a place-to-place chart link its new site to.
    """
    if name_key(site) == name_key(network.facilities.stands_at[place]):
        return network
    return _stand_at(network, place, site, survey, network.lanes.origin == place)


def add_depot(network: Network, name: str, site: str, supply: float, survey: Survey) -> Network:
    """The new depot comes last among the depots, and serves the kinds of place that the others do."""
    place, lanes = len(network.depots), network.lanes
    grown = replace(
        network,
        depots=network.depots.joined(Facilities.of([name], capacity=supply)),
        lanes=replace(
            lanes,
            origin=lanes.origin + (lanes.origin >= place),
            destination=lanes.destination + (lanes.destination >= place),
        ),
    )
    return _stand_at(grown, place, site, survey, lanes.origin < place)


class Mover:
    """The lanes that `move_facility` would lay out of one facility, for many sites and without a network for each."""

    def __init__(self, network: Network, place: int, survey: Survey) -> None:
        self._network, self._place, self._survey = network, place, survey
        own = network.lanes.origin == place
        self.present = network.lanes.taken(own)
        self._targets = _targets(network, own)
        self._limited = bool((self.present.minimum > 0).any() or np.isfinite(self.present.capacity).any())

    def stays_at(self, site: str) -> bool:
        return name_key(site) == name_key(self._network.facilities.stands_at[self._place])

    def lanes_at(self, site: str) -> Lanes:
        """After a real move to `site`. At the site where it `stays_at`, a facility keeps its `present` lanes."""
        lanes = _lanes_at(self._network, self._place, site, self._survey, self._targets, inward=False)
        return _relaid(self.present, self._place, lanes, inward=False) if self._limited else lanes

    def is_like(self, other: "Mover") -> bool:
        """Whether the two would have the same lanes at every site."""
        plain = not (self._limited or other._limited or self._targets[[self._place, other._place]].any())
        return plain and np.array_equal(self._targets, other._targets)


def _stand_at(network: Network, place: int, site: str, survey: Survey, model_lanes: Flags) -> Network:
    known = survey.site_names.find(site)
    if known is None:
        raise InputError(
            f'There is no town or junction named "{site}".{survey.site_names.suggestion(site)} '
            "To use a new site, add it to Towns with its coordinates and no demand, or to Roads."
        )
    site, targets = survey.site_names[known], _targets(network, model_lanes)
    lanes = _relaid(network.lanes, place, _lanes_at(network, place, site, survey, targets, inward=False), inward=False)
    senders = np.zeros(network.place_count, bool)
    senders[network.lanes.origin[network.lanes.destination == place]] = True
    if senders.any() or network.kind_of(place) == "hub":
        lanes = _relaid(lanes, place, _lanes_at(network, place, site, survey, senders, inward=True), inward=True)
    latitude, longitude = survey.coordinates(site)
    return replace(network.with_facility(place, site=site, latitude=latitude, longitude=longitude), lanes=lanes)


def _targets(network: Network, model_lanes: Flags) -> Flags:
    """Every town if the model lanes reach any, every hub likewise, and the very depots that they reach."""
    everywhere = np.arange(network.place_count)
    is_town, is_depot = everywhere >= network.first_town, everywhere < len(network.depots)
    served = network.lanes.destination[model_lanes] if model_lanes.any() else everywhere
    targets = (is_town & is_town[served].any()) | (~is_town & ~is_depot & (~is_town & ~is_depot)[served].any())
    targets[served[is_depot[served]] if model_lanes.any() else []] = True
    return targets


def _lanes_at(network: Network, place: int, site: str, survey: Survey, others: Flags, *, inward: bool) -> Lanes:
    reach = _reach_now(network, site, survey, inward=inward)
    others = others & (np.arange(len(others)) != place)
    name = network.place_names[place]
    if others.any() and reach.open[others].all():
        raise InputError(
            f"{name} cannot stand at {site}: the workbook has no distances for {site}. Add {site} beside the depots "
            "in the Distances grid, or add a Roads sheet, or give the towns a Latitude and a Longitude."
        )
    if survey.links_all_sites:
        others |= _may_link(network, place, inward=inward) & ~reach.estimated
    lanes = reach.lanes(place, np.flatnonzero(others & reach.exists), inward=inward)
    if np.isnan(lanes.cost).any() and not network.settings.has_rate and not np.isnan(survey.network.lanes.cost).any():
        raise InputError(
            f"{name} cannot stand at {site}: its lanes there have distances but no costs. "
            f'Add {site} to the Costs grid, or give a "Cost per unit distance" in Settings.'
        )
    return lanes


def _may_link(network: Network, place: int, *, inward: bool) -> Flags:
    """The far ends of the lanes that roads and charts give: from depots and hubs, to hubs and towns."""
    places, depots = np.arange(network.place_count), len(network.depots)
    return (places != place) & ((places < network.first_town) & (place >= depots) if inward else places >= depots)


def _reach_now(network: Network, site: str, survey: Survey, *, inward: bool) -> Reach:
    """The site's reach over today's places, some of which may have been added or moved since the baseline."""
    baseline = survey.network
    surveyed = survey.of_site(site, inward=inward)
    added = np.full(len(network.depots) - len(baseline.depots), len(baseline.depots))
    reach = Reach(
        np.insert(surveyed.distance, added, np.nan),
        np.insert(surveyed.cost, added, np.nan),
        np.insert(surveyed.estimated, added, False),
    )
    for place in _displaced(network, baseline):
        other_site = network.facilities.stands_at[place]
        reach.distance[place], reach.cost[place], reach.estimated[place] = np.nan, np.nan, False
        for seen, at in ((surveyed, other_site), (survey.of_site(other_site, inward=not inward), site)):
            there = _place_at(baseline, at)
            if there is not None and not seen.open[there]:
                reach.distance[place], reach.cost[place] = seen.distance[there], seen.cost[there]
                reach.estimated[place] = seen.estimated[there]
                break
    return reach


def _displaced(network: Network, baseline: Network) -> list[int]:
    """The facilities that do not stand where they did in the baseline."""
    before = dict(zip(baseline.facilities.names, baseline.facilities.stands_at, strict=True))
    now = zip(network.facilities.names, network.facilities.stands_at, strict=True)
    return [place for place, (name, site) in enumerate(now) if before.get(name) != site]


def _place_at(network: Network, site: str) -> int | None:
    town = network.find_place(site, ("town",))
    return network.facilities.stands_at.find(site) if town is None else town


def _relaid(lanes: Lanes, place: int, new: Lanes, *, inward: bool) -> Lanes:
    """Swaps one facility's lanes, in place where the pairs are the same so that a warm start finds them."""
    near, far = (lanes.destination, lanes.origin) if inward else (lanes.origin, lanes.destination)
    old: Ints = np.flatnonzero(near == place)
    twin = match_keys(far[old], new.origin if inward else new.destination)
    rows = old[twin[twin >= 0]]
    # Parallel lanes become one, which has the limits of them all.
    minimum, capacity = (np.bincount(far[old], limit[old])[far[rows]] for limit in (lanes.minimum, lanes.capacity))
    new = new.with_values(np.flatnonzero(twin >= 0), minimum=minimum, capacity=capacity)
    if len(rows) == len(old) == len(new):
        return lanes.with_values(rows, distance=new.distance, cost=new.cost, estimated=new.estimated)
    return lanes.taken(near != place).joined(new)
