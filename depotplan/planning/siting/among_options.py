"""Answers `locate` by listing every option, which gives a proof or a bound."""

import math
from functools import cached_property, partial

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.network import AS_ORIGIN
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.siting.choices.options import (
    PooledOptions,
    facility_options,
    has_one_layer,
    with_depot_count,
    with_depots_added,
)
from depotplan.planning.siting.choices.town_options import town_options
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.evaluation.incumbent import Incumbent
from depotplan.planning.siting.evaluation.single_sourcing import ANY
from depotplan.planning.siting.lagrangian.decomposition import may_earn
from depotplan.planning.siting.no_choice import Reasons
from depotplan.planning.siting.question import Question
from depotplan.planning.siting.results import SiteChoice, extended
from depotplan.planning.siting.search import search
from depotplan.planning.siting.starting_plan import Previews
from depotplan.results.plan import Plan

_SECONDS_PER_LANE_EDITED = 2e-9


class AmongOptions:
    """Does once what searches for different numbers of depots have in common.

    `towns` are the rows that may get a new depot. Unless they are all the towns, nothing is claimed of the result.
    """

    def __init__(self, question: Question, towns: Ints, deadline: Deadline) -> None:
        self._question = question
        self._start = question.start
        self._progress = deadline.outer
        self._new_towns: Ints = towns[:0]
        self._has_every_option = not question.new_depot or len(towns) == len(question.network.towns)
        if question.new_depot and len(towns):
            found = town_options(
                question.network, question.new_depot, towns, deadline.outer, single_source=question.single_source
            )
            self._start.note_unmeasured(found.unmeasured, len(found.towns))
            if found.estimated:
                self._start.note_estimates()
            self._options = found.options
            self._new_towns = found.towns
        else:
            self._options = facility_options(question.network, single_source=question.single_source)
        if self._start.lanes.estimated.any():
            self._start.note_estimates()
        self._reasons = Reasons(self._start, self._options, self._plan)

    def choose(self, depots: int | None, deadline: Deadline) -> SiteChoice:
        start = self._start
        question = self._question
        question.check_count(depots, len(self._new_towns))
        if refusal := self._refusal(depots):
            return refusal
        options = with_depot_count(self._options, depots)
        deadline.keep_back(start.closing_time)
        if question.single_source:
            deadline.keep_back(_SECONDS_PER_LANE_EDITED * len(start.lanes) * len(start.network.towns))
        name = question.scenario_name(depots)
        previews = Previews(start, question.on_plan)

        def show(best: Incumbent) -> None:
            if best.choice is not None:
                previews.offer(best.total, partial(self._scenario, best.choice, name, best.suppliers))

        found = search(options, deadline, show)
        is_proven = found.is_proven and self._has_every_option
        if found.choice is None:
            return self._reasons.other_rules(depots, found.nearest) if is_proven else start.none_in_time()
        plan = self._plan(found.choice, name, found.suppliers)
        lean = found.choice ^ self._idle_changes(found.choice, plan)
        if (lean != found.choice).any() and options.allows(lean):
            plan = self._plan(lean, name, found.suppliers)
        # The search and the scenario are costed apart, so the bound counts only if they agree.
        bound_holds = self._has_every_option and math.isclose(
            found.total, plan.total_cost or 0, rel_tol=1e-7, abs_tol=1e-9
        )
        return question.answer(plan, found.bound if bound_holds else -math.inf, is_proven=is_proven)

    def _refusal(self, depots: int | None) -> SiteChoice | None:
        if not self._has_every_option:
            return None
        refusal = self._hopeless
        if depots is not None:
            refusal = refusal or self._reasons.too_little_supply(depots)
        if self._question.single_source:
            refusal = refusal or self._reasons.towns_too_large()
        return refusal

    @cached_property
    def _hopeless(self) -> SiteChoice | None:
        options = self._options
        starts_well = (
            self._start.before.complete and options.present.sum() == self._start.network.facilities.in_use.sum()
        )
        if starts_well and isinstance(options, PooledOptions) and not may_earn(options):
            return None
        return self._reasons.fails_with_everything(self._progress)

    def _plan(self, choice: Flags, name: str, suppliers: Ints | None = None) -> Plan:
        return self._start.plan(self._scenario(choice, name, suppliers))

    def _scenario(self, choice: Flags, name: str, suppliers: Ints | None) -> Scenario:
        network = self._options.network
        before = self._start.network
        in_use = np.zeros(len(network.facilities), bool)
        in_use[self._options.place[choice]] = True
        old_places = with_depots_added(np.arange(len(before.facilities)), before, len(self._new_towns))
        new_towns = self._new_towns[np.delete(in_use, old_places)]
        edits = self._question.edits(in_use[old_places], new_towns.tolist())
        for town, supplier in enumerate(() if suppliers is None else suppliers.tolist()):
            if supplier != ANY:
                edits.append(Edit("serve from", network.towns.names[town], network.exact_name(supplier, AS_ORIGIN)))
        return extended(self._start.scenario, name, *edits)

    def _idle_changes(self, choice: Flags, plan: Plan) -> Flags:
        """Opening or closing what is free and ships nothing makes no difference, so it is better left as it was."""
        options = self._options
        if self._start.lanes.minimum.any() or not has_one_layer(options.network):
            return np.zeros(len(options), bool)
        origins = [plan.network.place_names[place] for place in np.unique(plan.shipments.origin).tolist()]
        sends = np.isin(np.array(options.network.facilities.names, str)[options.place], origins)
        is_free = (options.fixed_cost == 0) & (options.network.facilities.minimum[options.place] == 0)
        return (choice != options.present) & is_free & ~sends
