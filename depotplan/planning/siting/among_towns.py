"""Answers `locate` with any town as a site, where the towns are too many to measure from each."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from depotplan.model.arrays import Ints
from depotplan.model.columns import Status
from depotplan.model.messages import Level, Message
from depotplan.model.scenario import Scenario
from depotplan.model.wording import counted
from depotplan.planning.siting.among_options import AmongOptions
from depotplan.planning.siting.by_coordinates import depot_types, search_by_coordinates
from depotplan.planning.siting.choices.town_options import with_new_depot
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.evaluation.best_sites import BestSites, Sites
from depotplan.planning.siting.grouping import grouped
from depotplan.planning.siting.location_allocation.heuristic import LocationAllocation, can_sketch
from depotplan.planning.siting.location_allocation.sketch import DepotTypes
from depotplan.planning.siting.question import Question
from depotplan.planning.siting.results import SiteChoice, extended
from depotplan.planning.siting.starting_plan import Previews
from depotplan.planning.siting.straight_lines import StraightLines

_FOR_THE_SHORTLIST = 0.25
"""The share of the time in which the towns for a shortlist are sought."""


class AmongTowns:
    """`most_measured` is how many towns there is the time to measure from."""

    def __init__(self, question: Question, most_measured: int) -> None:
        assert question.new_depot
        self._question = question
        self._start = question.start
        self._most_measured = most_measured
        self._lines = StraightLines(question.start.network)
        network = with_new_depot(question.network, question.new_depot, 0)
        new = len(question.network.depots)
        status = np.array(network.depots.status, str)
        required = status == Status.REQUIRED
        is_new = np.arange(len(status)) == new
        types = depot_types(
            network, self._lines, movable=is_new, required=required, optional=~required & (status != Status.CLOSED)
        )
        self._types = replace(types, new=new)

    def choose(self, depots: int | None, deadline: Deadline) -> SiteChoice:
        question = self._question
        start = self._start
        types = replace(self._types, count=depots)
        if refusal := self._too_little_supply(types):
            return refusal
        best = BestSites(start, partial(self._scenario, question.scenario_name(depots)), question.on_plan)
        has_sketch = can_sketch(self._lines, types, start.before)
        # A sketch knows nothing of single suppliers, nor of which hubs to use.
        if not has_sketch or question.single_source or len(start.network.hubs):
            best.previews = Previews(start, None)
            if has_sketch:
                LocationAllocation(best, self._lines, types).search(deadline.part(_FOR_THE_SHORTLIST))
            return self._among_shortlist(best.sites, depots, deadline)

        deadline.keep_back(start.closing_time * (1 + (depots or len(types.required)) / 25))
        in_use = np.flatnonzero(question.network.depots.in_use).tolist()
        if depots in (None, len(in_use)):
            best.offer(dict.fromkeys(in_use, ""), deadline.outer)
        search_by_coordinates(best, self._lines, types, deadline)
        if math.isinf(best.score.total):
            # A shortlist may yet give a plan, or show why a new depot cannot be priced.
            return self._among_shortlist(best.sites, depots, deadline)
        if best.flow and best.flow.shipments.estimated.any():
            start.note_estimates()
        return question.answer(start.plan(best.scenario(best.sites)), best.bound, is_proven=False)

    def _scenario(self, name: str, sites: Sites) -> Scenario:
        network = self._start.network
        in_use = np.append(np.isin(np.arange(len(network.depots)), list(sites)), network.hubs.in_use)
        return extended(self._start.scenario, name, *self._question.edits(in_use, self._new_towns(sites).tolist()))

    def _new_towns(self, sites: Sites) -> Ints:
        return self._start.network.towns.names.find_all(sites[place] for place in sorted(sites) if sites[place])

    def _too_little_supply(self, types: DepotTypes) -> SiteChoice | None:
        if types.count is None:
            return None
        most_new = np.full(types.count, types.supply[types.new])
        free = np.sort(np.append(types.supply[types.optional & ~types.movable], most_new))[::-1]
        supply = float(types.supply[types.required].sum() + free[: types.count - int(types.required.sum())].sum())
        return self._question.refusal_for_supply(types.count, supply)

    def _among_shortlist(self, promising: Sites, depots: int | None, deadline: Deadline) -> SiteChoice:
        """The promising towns, and the largest town of each part of the map."""
        network = self._start.network
        demand = network.towns.demand
        count = max(self._most_measured, depots or 0)
        placed = network.town_rows(self._lines.placed_towns)
        part = np.arange(len(demand))
        if len(placed) > count:
            weight = demand[placed] + 1e-3 * (demand.mean() or 1)
            part[placed] = placed[grouped(self._lines.points[self._lines.placed_towns], weight, count)]
        largest_first = np.argsort(-demand, kind="stable")
        is_largest_of_part = np.zeros(len(demand), bool)
        is_largest_of_part[np.unique(part[largest_first], return_index=True)[1]] = True
        preferred = [*self._new_towns(promising), *largest_first[is_largest_of_part], *largest_first]
        towns = np.sort(list(dict.fromkeys(preferred))[:count])

        text = (
            f"Measuring from all {len(demand):,} towns would take too long, so new depots were tried in a shortlist "
            f"of {counted(len(towns), 'town')}. A longer time limit may lengthen it."
        )
        self._start.remarks.append(Message(Level.NOTE, text))
        return AmongOptions(self._question, towns, deadline).choose(depots, deadline)
