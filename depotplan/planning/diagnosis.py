"""Says in a planner's words why there is no complete plan, and what would help."""

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.network import Network
from depotplan.model.wording import counted, listed
from depotplan.planning.components import component_labels
from depotplan.planning.problem import Problem
from depotplan.planning.residual import Residual
from depotplan.results.plan import Diagnosis
from depotplan.results.rounding import tidy

_MOST_GROUPS = 5


def explain_shortfall(residual: Residual) -> Diagnosis:
    """The nodes that could pass more to a town that is short are the smallest set that holds the whole shortfall."""
    solution = residual.solution
    problem = residual.solution.problem
    network = problem.network
    short = np.zeros(problem.source + 1)
    short[problem.head[problem.real_arcs :]] = solution.flow[problem.real_arcs :]
    starved = np.zeros(problem.source + 1, bool)
    starved[residual.nodes_that_reach(np.flatnonzero(short))] = True
    group = _groups(problem, starved)
    by_group = np.bincount(group[starved], short[starved])
    worst_first = np.argsort(-by_group, kind="stable")[: np.count_nonzero(by_group)]
    spare = [depot for depot in range(len(network.depots)) if residual.can_rise[problem.facility_arc[depot]]]
    fed = np.isfinite(residual.costs_from(problem.source, np.arange(problem.source + 1)))
    sentences = [
        _Shortfall(problem, starved & (group == each), tidy(by_group[each]), spare, fed).text()
        for each in worst_first[:_MOST_GROUPS]
    ]
    if len(rest := worst_first[_MOST_GROUPS:]):
        more = network.settings.quantity(by_group[rest].sum())
        sentences.append(f"Another {more} is short in {counted(len(rest), 'other place')}.")
    return Diagnosis(" ".join(sentences), tidy(float(short.sum())), _names(network, _towns_to_serve(network, starved)))


def explain_minimums(problem: Problem, cut: Ints) -> Diagnosis:
    """For a problem that has no plan even though towns may go short: its minimums are at fault."""
    network = problem.network
    quantity = problem.network.settings.quantity
    inside = np.zeros(problem.source + 1, bool)
    inside[cut] = True
    # The side without the source is the one to describe: either too little can enter it, or too much must.
    overfull = bool(inside[problem.source])
    inside = inside != overfull
    forced_end, limited_end = (problem.head, problem.tail) if overfull else (problem.tail, problem.head)
    real = np.arange(len(problem.tail)) < problem.real_arcs
    real[problem.shortage_arc[problem.shortage_arc >= 0]] = False
    forced = np.flatnonzero(inside[forced_end] & ~inside[limited_end] & (problem.lower > 0))
    limited = np.flatnonzero(inside[limited_end] & ~inside[forced_end] & (problem.upper > 0) & real)
    group = _groups(problem, inside)
    size = problem.source + 1
    must = np.bincount(group[forced_end[forced]], problem.lower[forced], size)
    can = np.bincount(group[limited_end[limited]], problem.upper[limited], size)
    needed = np.bincount(group[:-1], problem.demand * inside[:-1] * overfull, size)
    worst = int(np.argmax(must - can - needed))
    forced = forced[group[forced_end[forced]] == worst]
    limited = limited[group[limited_end[limited]] == worst]
    amounts = [f" ({quantity(problem.lower[arc])})" if len(forced) > 1 else "" for arc in forced]
    minimums = listed([problem.arc_name(arc) + amount for arc, amount in zip(forced, amounts, strict=True)])
    members = np.flatnonzero((inside & (group == worst))[: network.place_count])
    towns = members[(members >= network.first_town) & overfull]
    towns = towns[problem.demand[towns] > 0] if needed[worst] else towns
    need = f"only {quantity(needed[worst])}" if needed[worst] else "nothing"
    limits = [f"{network.listed_places(towns)} {_verb('need', towns)} {need}"] if len(towns) else []
    if len(limited):
        limits.append(
            f"the limit on {listed([problem.arc_name(arc) for arc in limited])} is {quantity(can[worst])} in all"
        )
    dead_end = f"no open lane leads {'on from' if overfull else 'to'} {network.listed_places(members)}"
    text = (
        f"The {'minimum' if len(forced) == 1 else 'minimums'} on {minimums} {_verb('call', forced)} for "
        f"{quantity(must[worst])}, but {' and '.join(limits) or dead_end}. "
        f"Lower {'it' if len(forced) == 1 else 'them'} by {quantity(must[worst] - can[worst] - needed[worst])}."
    )
    return Diagnosis(text, 0.0, _names(network, towns))


def explain_crossed_limits(problem: Problem) -> Diagnosis:
    quantity = problem.network.settings.quantity
    sentences = [
        f"The minimum on {problem.arc_name(arc)} is {quantity(problem.lower[arc])}, but it can take only "
        f"{quantity(problem.upper[arc])}. Lower the minimum or raise the limit."
        for arc in problem.crossed_limits[:_MOST_GROUPS]
    ]
    return Diagnosis(" ".join(sentences))


def explain_loop(problem: Problem, cycle: Ints) -> Diagnosis:
    network = problem.network
    nodes = problem.tail[cycle]
    places = problem.node_place[nodes[nodes != problem.source]]
    # A hub's exit is the hub again.
    places = places[np.diff(places, append=-1) != 0]
    stops = _names(network, places if len(places) > 1 and places[0] == places[-1] else np.append(places, places[0]))
    earned = network.settings.unit_cost(-problem.cost[cycle].sum())
    return Diagnosis(
        f"Sending goods round the loop {' → '.join(stops)} earns {earned} "
        "each time and nothing limits it, so there is no cheapest plan. Check the negative costs on it, or give one "
        "of its lanes a capacity."
    )


class _Shortfall:
    """One connected group of nodes that cannot get enough, and the full arcs into it.

    `fed` are the nodes that spare supply can reach. A wider way in helps only if it starts at one of those.
    """

    def __init__(self, problem: Problem, inside: Flags, short: float, spare_depots: list[int], fed: Flags) -> None:
        self.problem = problem
        self.network = problem.network
        self.inside = inside
        self.short = short
        self.lanes = problem.lanes
        self.towns = _towns_to_serve(problem.network, inside)
        self.spare = np.array(spare_depots, np.int64)
        self.fed = fed
        self.entering = inside[problem.head] & ~inside[problem.tail]
        facility_arcs = problem.facility_arc[problem.facility_arc >= 0]
        in_use = problem.network.facilities.in_use[problem.facility_arc >= 0]
        self.full_facilities = facility_arcs[self.entering[facility_arcs] & in_use]
        lanes = len(problem.lanes)
        self.full_lanes = np.flatnonzero(self.entering[:lanes] & (problem.upper[:lanes] > 0))

    def text(self) -> str:
        quantity = self.network.settings.quantity
        everyone = len(self.towns) == len(self.network.towns) > 5
        subject = f"The {len(self.towns):,} towns" if everyone else self.network.listed_places(self.towns)
        need = f"{subject} {_verb('need', self.towns)} {quantity(self.problem.demand[self.towns].sum())}"
        remedies = listed(self._remedies(), joiner="or")
        return f"{need}, but {self._limits()}.{self._ruled_out()} {remedies[0].upper()}{remedies[1:]}."

    def _limits(self) -> str:
        problem = self.problem
        quantity = self.network.settings.quantity
        them = "it" if len(self.towns) == 1 else "them"
        depots = self._full("depot")
        hubs = self._full("hub")
        lanes = self.full_lanes
        leaving = np.flatnonzero(self.inside[problem.tail] & ~self.inside[problem.head] & (problem.lower > 0))
        clauses = []
        if len(depots):
            alone = not (len(hubs) or len(lanes) or len(leaving))
            one = len(depots) == 1
            supply = quantity(problem.upper[depots].sum())
            reach = f"only {self._listed(depots)} {'reaches' if one else 'reach'} {them} and {'it' if one else 'they'}"
            clauses.append(f"{reach if alone else self._listed(depots)} {'has' if one else 'have'} {supply}")
        if len(hubs):
            clauses.append(f"{self._listed(hubs)} can pass on only {quantity(problem.upper[hubs].sum())}")
        if len(lanes):
            noun = "lane" if len(lanes) == 1 else "lanes"
            clauses.append(f"the {noun} {self._listed(lanes)} can carry only {quantity(problem.upper[lanes].sum())}")
        if len(leaving):
            clauses.append(
                f"the minimum on {self._listed(leaving)} takes {quantity(problem.lower[leaving].sum())} elsewhere"
            )
        return listed(clauses) or f"no open lane brings {them} anything from a depot"

    def _ruled_out(self) -> str:
        network = self.network
        too_far = self._too_far()
        if not len(too_far):
            closed = np.flatnonzero(~network.facilities.in_use)
            too_far = self._lanes_in(self.lanes.too_far & ~np.isin(self.lanes.origin, closed))
        if not len(too_far):
            return ""
        lane = too_far[np.argmin(self.lanes.distance[too_far])]
        distance = network.settings.distance
        return (
            f" The lane {self.problem.arc_name(lane)} is {distance(self.lanes.distance[lane])} long, "
            f"beyond {network.longest_allowed(self.lanes.distance[lane])}."
        )

    def _remedies(self) -> list[str]:
        """Each of these, by itself, gets more to the towns."""
        network = self.network
        amount = self.network.settings.quantity(self.short)
        facilities = self._fed(self.full_facilities)
        lanes = self._fed(self.full_lanes)
        remedies = []
        if len(facilities):
            remedies.append(f"add {amount} {'between' if len(facilities) > 1 else 'at'} {self._listed(facilities)}")
        if len(lanes):
            those = "that lane" if len(lanes) == 1 else "those lanes"
            remedies.append(
                f"raise the capacity of {those if len(lanes) == len(self.full_lanes) else self._listed(lanes)}"
            )
        if len(shut := self._fed(self._lanes_in(self._shut()))):
            remedies.append(f"reopen {listed(shut.tolist(), 3, 'or', name=self.problem.arc_name)}")
        if len(self._too_far()):
            remedies.append("raise the maximum distance")
        if len(closed := self._worth_opening()):
            remedies.append(f"open {network.listed_places(closed, 3, 'or')}")
        spare = np.setdiff1d(self.spare, self.lanes.origin[np.append(lanes, shut)])
        if len(spare) and not len(self._too_far()):
            verb = "" if len(remedies) == 1 and remedies[0].startswith("add") else "add "
            remedies.append(f"{verb}a lane from {network.listed_places(spare, 3, 'or')}")
        return remedies or ["add supply and a lane to bring it"]

    def _worth_opening(self) -> Ints:
        """The depots and hubs out of use that have a lane in, and stock of their own or a lane that would bring it."""
        network = self.network
        lanes = self.lanes
        facilities = self.network.facilities
        passable = ~lanes.too_far & self._has_room()
        into_use = ~np.isin(lanes.destination, np.flatnonzero(~facilities.in_use))
        closed = np.flatnonzero(~facilities.in_use & (facilities.capacity > 0))
        closed = np.intersect1d(closed, lanes.origin[self._lanes_in(passable & into_use)])
        supplied = lanes.destination[self._fed(np.flatnonzero(passable))]
        return closed[(closed < len(network.depots)) | np.isin(closed, supplied)]

    def _has_room(self) -> Flags:
        return (self.lanes.capacity > 0) & ~self.lanes.closed & ~self.lanes.excluded

    def _shut(self) -> Flags:
        """The lanes that could be used if they had room."""
        closed = np.flatnonzero(~self.network.facilities.in_use)
        has_open_ends = ~np.isin(self.lanes.origin, closed) & ~np.isin(self.lanes.destination, closed)
        return has_open_ends & ~self.lanes.too_far & ~self._has_room()

    def _too_far(self) -> Ints:
        return self._fed(self._lanes_in(self.lanes.too_far & self._has_room()))

    def _lanes_in(self, among: Flags) -> Ints:
        return np.flatnonzero(self.entering[: len(among)] & among)

    def _fed(self, arcs: Ints) -> Ints:
        return arcs[self.fed[self.problem.tail[arcs]]]

    def _full(self, kind: str) -> Ints:
        from_source = self.problem.tail[self.full_facilities] == self.problem.source
        return self.full_facilities[from_source == (kind == "depot")]

    def _listed(self, arcs: Ints) -> str:
        return listed(arcs.tolist(), name=lambda arc: self.problem.arc_name(arc))


def _groups(problem: Problem, inside: Flags) -> Ints:
    """Labels each node with the lowest node that open arcs within `inside` connect it to."""
    arcs = np.flatnonzero(inside[problem.tail] & inside[problem.head] & (problem.upper > 0))
    return component_labels(len(inside), problem.tail[arcs], problem.head[arcs])


def _towns_to_serve(network: Network, inside: Flags) -> Ints:
    must_be_served = np.isnan(network.towns.shortage_cost) & (network.towns.demand > 0)
    return network.first_town + np.flatnonzero(inside[network.first_town : network.place_count] & must_be_served)


def _names(network: Network, places: Ints) -> tuple[str, ...]:
    return tuple(network.place_names[place] for place in places.tolist())


def _verb(verb: str, subjects: Ints) -> str:
    return f"{verb}s" if len(subjects) == 1 else verb
