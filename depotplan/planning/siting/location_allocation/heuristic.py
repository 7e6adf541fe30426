"""Searches a sketch of the network, and costs its best layouts as the scenarios that they are."""

import contextlib
import time
from dataclasses import replace

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Cancelled, Progress
from depotplan.planning.siting.choices.options import has_one_layer
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.evaluation.best_sites import BestSites, Sites
from depotplan.planning.siting.location_allocation.jumps import Jumps
from depotplan.planning.siting.location_allocation.medians import Customers, best_site
from depotplan.planning.siting.location_allocation.sketch import DepotTypes, Layout, Sketch, depots_customers
from depotplan.planning.siting.straight_lines import StraightLines, angle_between
from depotplan.results.flow import Flow

_GROUPS_FOR_EACH_DEPOT = 40
_FEWEST_GROUPS = 800
_MOST_GROUPS = 6_000
_MOST_WIDENINGS = 4
_SHORTEST_SEARCH = 0.1
_SEARCH_FOR_EACH_SECOND = 3
"""That costing the last layout took."""


def can_sketch(lines: StraightLines, types: DepotTypes, before: Flow) -> bool:
    """Whether most of the demand is on the map, and so is every depot that would stand still."""
    network = lines.network
    placed = network.towns.demand[network.town_rows(lines.placed_towns)].sum()
    stands_still = (types.required | types.optional) & ~types.movable
    if placed <= network.towns.demand.sum() / 2 or np.isnan(types.point[stands_still]).any():
        return False
    return len(depots_customers(before, lines)[0]) > 0


class LocationAllocation:
    """Offers what it finds to `best`. With `anywhere`, a site may be any point on land."""

    def __init__(self, best: BestSites, lines: StraightLines, types: DepotTypes, *, anywhere: bool = False) -> None:
        self._best = best
        self._lines = lines
        self._types = types
        self._anywhere = anywhere
        self._places, demand = depots_customers(best.start.before, lines)
        self._sketch = Sketch.of(lines, types, self._places, demand)
        self._jumps: Jumps | None = None
        self._costed: Layout | None = None
        self._costing_took = 0.0
        self._widenings = 0

    @property
    def is_exhausted(self) -> bool:
        return self._jumps is not None and self._jumps.is_exhausted

    def search(self, deadline: Deadline) -> None:
        """Carries on from where it last stopped. The first plan comes whatever the time."""
        with contextlib.suppress(Cancelled):
            if self._jumps is None:
                self._begin(deadline.outer)
            deadline.keep_back(self._costing_took)
            while self._jumps and not self._jumps.is_exhausted:
                try:
                    self._jump(self._jumps, deadline)
                finally:
                    self._cost(self._jumps.best, deadline.outer)
                self._widen_margin(self._jumps)

    def alternate(self, deadline: Deadline) -> None:
        """Moves each depot of the best plan to the site that suits its own shipments, until that saves nothing."""
        best = self._best
        with contextlib.suppress(Cancelled):
            while best.flow:
                best.report(deadline)
                network = best.flow.network
                shipments = best.flow.shipments.taken(network.is_depot(best.flow.shipments.origin))
                # New depots have shifted the numbers of the other places.
                destination = self._lines.network.places_of(network)[shipments.destination]
                known = np.flatnonzero((destination >= 0) & ~np.isnan(self._lines.points[destination, 0]))
                points = StraightLines(network).points
                sites = self._sites(
                    best.sites, points, shipments.origin[known], destination[known], shipments.volume[known]
                )
                if sites == best.sites or not best.offer(sites, deadline):
                    return

    def _jump(self, jumps: Jumps, deadline: Deadline) -> None:
        """For long enough that costing the result takes little of the time."""
        until = time.monotonic() + max(_SHORTEST_SEARCH, _SEARCH_FOR_EACH_SECOND * self._costing_took)
        while time.monotonic() < until and not jumps.is_exhausted:
            self._best.report(deadline)
            jumps.step()

    def _widen_margin(self, jumps: Jumps) -> None:
        """Where towns are sparse, putting the depots in them can break a maximum distance that the sketch kept."""
        if self._best.score.short and np.isfinite(self._lines.widest_angle) and self._widenings < _MOST_WIDENINGS:
            self._widenings += 1
            self._sketch = self._sketch.with_shorter_hauls()
            self._jumps = Jumps(jumps.sketch.with_shorter_hauls(), jumps.best)

    def _begin(self, progress: Progress) -> None:
        types = self._types
        sketch = self._sketch
        in_use = np.append(self._lines.network.depots.in_use, False)[: len(types.required)]
        used = np.flatnonzero(types.required | (types.optional & in_use))
        position = np.nan_to_num(sketch.position_of(types.point[used]))
        fewest = sketch.need / types.supply[types.required | types.optional].max()
        depots = types.count or max(len(used), fewest)
        coarse = sketch.coarse(int(np.clip(_GROUPS_FOR_EACH_DEPOT * depots, _FEWEST_GROUPS, _MOST_GROUPS)))
        self._jumps = Jumps(coarse, Layout(used, position, np.zeros(len(used))))
        self._jumps.complete(progress)
        self._cost(self._jumps.best, progress)

    def _cost(self, coarse: Layout, progress: Progress) -> None:
        if coarse is self._costed:
            return
        began = time.monotonic()
        self._costed = coarse
        layout = self._sketch.improved(self._with_short_moves(coarse), 25, 3)
        assert layout.allocation
        place = layout.type.copy()
        is_new = layout.type == self._types.new
        place[is_new] += np.arange(is_new.sum())
        sites = dict.fromkeys(place.tolist(), "")
        served = np.flatnonzero(layout.allocation.depot >= 0)
        demand = self._sketch.customers.demand
        # A new depot that has no customers still needs a town, so each also serves a trace of one nearby.
        _, nearest = self._lines.town_finder.query(self._sketch.point_of(layout.position[is_new]))
        nearby = self._lines.placed_towns[nearest]
        origin = np.append(place[layout.allocation.depot[served]], place[is_new])
        destination = np.append(self._places[served], nearby)
        quantity = np.append(demand[served], np.full(len(nearby), 1e-9 * demand.min()))
        points = np.full((place.max() + 1, 3), np.nan)
        points[place] = self._sketch.point_of(layout.position)
        self._best.offer(self._sites(sites, points, origin, destination, quantity), progress)
        self._costing_took = time.monotonic() - began

    def _sites(self, sites: Sites, points: Floats, origin: Ints, destination: Ints, quantity: Floats) -> Sites:
        """With each depot that may move at the best site for these shipments, which now leave from `points`."""
        lines = self._lines
        types = self._types
        widest_angle = np.where(lines.network.is_town(destination), lines.widest_angle, np.inf)
        sites = dict(sites)
        new_sites: set[str] = set()
        for place in sites:
            depot_type = min(place, len(types.movable) - 1)
            own = np.flatnonzero(origin == place)
            if types.movable[depot_type] and len(own):
                customers = Customers(points[place], lines.points[destination[own]], quantity[own], widest_angle[own])
                home = types.point[depot_type]
                sites[place] = best_site(lines, customers, home, anywhere=self._anywhere, taken=new_sites)
            if depot_type == types.new:
                new_sites.add(sites[place])
        return sites

    def _with_short_moves(self, layout: Layout) -> Layout:
        """Depots with the same figures could take one another's sites. Each is given the nearer."""
        from scipy.optimize import linear_sum_assignment

        types = self._types
        network = self._lines.network
        if types.new is not None or network.rules or len(network.lane_rows) or not has_one_layer(network):
            return layout
        figures = np.column_stack([types.supply, types.handling_cost, network.depots.minimum])[layout.type]
        may_swap = types.movable[layout.type] & ~np.isnan(types.point[layout.type, 0])
        depot_type = layout.type.copy()
        for alike in np.unique(figures[may_swap], axis=0):
            twins = np.flatnonzero(may_swap & (figures == alike).all(axis=1))
            moves = angle_between(
                self._sketch.point_of(layout.position[twins])[:, None], types.point[layout.type[twins]]
            )
            depot_type[twins] = layout.type[twins[linear_sum_assignment(moves)[1]]]
        return replace(layout, type=depot_type)
