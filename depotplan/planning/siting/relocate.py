"""The best sites for all depots at once. Each keeps its supply and costs, and a required one stays where it is."""

import itertools
from functools import partial

import numpy as np

from depotplan.geography.editing import apply_scenario
from depotplan.geography.lanes import lanes_of
from depotplan.geography.measuring import distances_of
from depotplan.geography.sites import point_named
from depotplan.model.actions import facility_named
from depotplan.model.arrays import Flags, Ints
from depotplan.model.columns import Status
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import AS_ORIGIN, Network
from depotplan.model.progress import Cancelled, Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.siting.by_coordinates import depot_types, search_by_coordinates
from depotplan.planning.siting.choices.options import PooledOptions, lacks_supply
from depotplan.planning.siting.choices.relocation_options import can_place_together, relocation_options
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT, Deadline
from depotplan.planning.siting.enumeration.in_turn import move_in_turn
from depotplan.planning.siting.evaluation.best_sites import BestSites, Sites
from depotplan.planning.siting.evaluation.incumbent import Incumbent
from depotplan.planning.siting.loading import start_search
from depotplan.planning.siting.location_allocation.heuristic import LocationAllocation, can_sketch
from depotplan.planning.siting.location_allocation.sketch import DepotTypes
from depotplan.planning.siting.recommendation import Site
from depotplan.planning.siting.results import SiteChoice, extended
from depotplan.planning.siting.search import search
from depotplan.planning.siting.starting_plan import OnPlan, Start
from depotplan.planning.siting.straight_lines import StraightLines, in_degrees
from depotplan.results.plan import PlanStatus

_MANY_TOWNS = 500
_FOR_A_START = 0.15
"""The share of the time in which a search among many towns gets a good plan by coordinates, before it lists them."""
_FOR_TOWNS_FIRST = 0.2
"""The share of the time in which a search for points may look for the best towns, as its start."""


def relocate_all(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    depot: str | None = None,
    anywhere: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
    on_plan: OnPlan | None = None,
) -> SiteChoice:
    """Two depots may share a town. Hubs stay. With `depot` only that one moves, and with `anywhere` to any point.

    Cancelling returns the best sites so far.
    """
    deadline = Deadline(time_limit, progress)
    start = start_search(baseline, scenario, deadline)
    network = start.network
    movable = _movable(network, depot)
    if start.before.status is PlanStatus.UNBOUNDED or lacks_supply(network):
        return start.no_choice(start.before, "No choice of towns works, as moving a depot does not add to its supply.")
    deadline.keep_back(start.closing_time * (1 + len(movable) / 25))
    name = f"Best {'point' if anywhere else 'town'}"
    name += "s for all depots" if depot is None else f" for {network.depots.names[movable[0]]}"
    best = BestSites(start, partial(_scenario, start, name), on_plan)
    best.offer(dict.fromkeys(movable.tolist(), ""), Progress())
    is_proven = (_find_points if anywhere else _find_towns)(best, movable, deadline)

    plan = start.plan(best.scenario(best.sites))
    if plan.complete:
        in_use = np.flatnonzero(plan.network.depots.in_use).tolist()
        sites = tuple(Site.of(plan.network, place).name for place in in_use)
        return start.choice(plan, sites, best.bound, is_proven=is_proven)
    if is_proven:
        return start.no_choice(plan, "No choice of towns works. The closest choice found falls short:")
    return start.none_in_time()


def _movable(network: Network, depot: str | None) -> Ints:
    if depot is None:
        movable = np.flatnonzero([status == Status.OPEN for status in network.depots.status])
        if not len(movable):
            raise InputError('No depot can move. Only a depot with the Status "open" is moved: a required one stays.')
        return movable
    place = facility_named(network, depot)
    name = network.facilities.names[place]
    if network.kind_of(place) == "hub":
        raise InputError(f"{name} is a hub, and this search moves depots. Rank the towns as sites for it instead.")
    if not network.depots.in_use[place]:
        raise InputError(f'{name} is not open. Search from a scenario that has the edit "open" for it.')
    return np.array([place])


def _scenario(start: Start, name: str, sites: Sites) -> Scenario:
    moved = [place for place in sorted(sites) if sites[place]]
    edits = [Edit("move", start.network.exact_name(place, AS_ORIGIN), sites[place]) for place in moved]
    return extended(start.scenario, name, *edits)


def _types(lines: StraightLines, movable: Ints) -> DepotTypes:
    network = lines.network
    is_movable = np.isin(np.arange(len(network.depots)), movable)
    nothing = np.zeros_like(is_movable)
    return depot_types(network, lines, movable=is_movable, required=network.depots.in_use, optional=nothing)


def _find_towns(best: BestSites, movable: Ints, deadline: Deadline) -> bool:
    """Says whether the best sites are proven."""
    network = best.start.network
    together = can_place_together(network, movable, deadline.left)
    if len(movable) > 1 and (not together or len(network.towns) > _MANY_TOWNS):
        lines = StraightLines(network)
        types = _types(lines, movable)
        if can_sketch(lines, types, best.start.before):
            search_by_coordinates(best, lines, types, deadline.part(_FOR_A_START if together else 1))
        if best.flow and best.flow.shipments.estimated.any():
            best.start.note_estimates()
    if together:
        return _place_together(best, movable, deadline)
    is_proven = move_in_turn(best, movable, deadline)
    if is_proven:
        best.bound = best.score.total
    return is_proven


def _find_points(best: BestSites, movable: Ints, deadline: Deadline) -> bool:
    """Nothing is proven of them."""
    start = best.start
    network = start.network
    lines = StraightLines(network)
    types = _types(lines, movable)
    if not lines.has_coordinates or not can_sketch(lines, types, start.before):
        raise InputError(
            "To find points between towns, the towns and the depots need coordinates. Give them a Latitude and a "
            "Longitude, or name their country so that they are looked up."
        )
    # Raises with the reason if a point cannot be priced, as where the workbook has costs but no rate.
    latitude, longitude = in_degrees(lines.points[lines.placed_towns[0]])
    some_point = f"{latitude:.4f}, {longitude:.4f}"
    moved = apply_scenario(start.baseline, best.scenario({int(movable[0]): some_point}))
    if lanes_of(moved).estimated.any() and not start.lanes.estimated.all():
        text = (
            "The workbook has no distances from a point between towns, so those are estimated as "
            f"{distances_of(network).detour}. A difference that is smaller than that error may not be real."
        )
        start.remarks.append(Message(Level.WARNING, text))

    for_towns = deadline.part(_FOR_TOWNS_FIRST)
    if can_place_together(network, movable, for_towns.left):
        _place_together(best, movable, for_towns)
        # That is a bound for towns, and points may beat it.
        best.bound = -np.inf
    heuristic = LocationAllocation(best, lines, types, anywhere=True)
    heuristic.alternate(deadline.part(0.1))
    heuristic.search(deadline.part(0.8))
    heuristic.alternate(deadline)
    if not any(map(point_named, best.sites.values())):
        start.remarks.append(Message(Level.NOTE, "No point between towns was found that does better than these sites."))
    return False


def _place_together(best: BestSites, movable: Ints, deadline: Deadline) -> bool:
    start = best.start
    try:
        options, unmeasured = relocation_options(start.network, movable, deadline)
        start.note_unmeasured(unmeasured, int((~options.present).sum()))
        if options.pool.estimated.any():
            start.note_estimates()

        def show(incumbent: Incumbent) -> None:
            if (choice := incumbent.choice) is not None:
                best.previews.offer(incumbent.total, lambda: best.scenario(_sites(options, choice, movable)))

        found = search(options, deadline, show, _choice(options, best.sites), best.bound)
    except Cancelled:
        return False
    choice = next(each for each in (found.choice, found.nearest, options.present) if each is not None)
    best.offer(_sites(options, choice, movable), Progress())
    best.bound = found.bound
    return found.is_proven


def _choice(options: PooledOptions, sites: Sites) -> Flags:
    """A depot whose site is not among its options stays."""
    network = options.network
    choice = options.present.copy()
    for depot, site in sites.items():
        town = network.find_place(site, ("town",))
        is_own = options.place == depot
        if town in options.town[is_own].tolist():
            choice[is_own] = options.town[is_own] == town
    return choice


def _sites(options: PooledOptions, choice: Flags, movable: Ints) -> Sites:
    sites = dict.fromkeys(movable.tolist(), "")
    for option in np.flatnonzero(_with_short_moves(options, choice) & ~options.present).tolist():
        sites[int(options.place[option])] = options.network.place_names[options.town[option]]
    return sites


def _with_short_moves(options: PooledOptions, choice: Flags) -> Flags:
    """Depots that differ only in name could take one another's towns. Each is given the nearer."""
    groups = options.groups
    site = [int(choice[group.members].argmax()) for group in groups]
    homes = [int(group.members[options.present[group.members]][0]) for group in groups]
    from_home = [options.costs_from(home)[group.members] for home, group in zip(homes, groups, strict=True)]
    twins = [(a, b) for a, b in itertools.combinations(range(len(groups)), 2) if groups[a].kind == groups[b].kind]
    for _ in groups:
        for a, b in twins:
            if from_home[a][site[b]] + from_home[b][site[a]] < from_home[a][site[a]] + from_home[b][site[b]]:
                site[a], site[b] = site[b], site[a]
    return np.isin(np.arange(len(options)), [group.members[at] for group, at in zip(groups, site, strict=True)])
