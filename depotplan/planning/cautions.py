"""Things about a plan that the planner should know before trusting its total. Each check returns its findings."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from depotplan.model.actions import action_named, facility_named
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.messages import Level, Message
from depotplan.model.network import Network, cost_else_distance
from depotplan.model.survey import Survey
from depotplan.model.wording import number
from depotplan.results.plan import Plan


def cautions(plan: Plan, survey: Survey) -> tuple[Message, ...]:
    """`survey` is the baseline's."""
    baseline = survey.network
    warnings = (
        *_estimates(plan, survey),
        *_stand_ins(plan),
        *_unchecked_lengths(plan),
        *_unreachable_minimums(plan),
        *_idle_facilities(plan, baseline),
        *_idle_edits(plan, baseline),
    )
    return (
        *(Message(Level.WARNING, text) for text in warnings),
        *(Message(Level.NOTE, text) for text in _priced_shortage(plan)),
    )


def _estimates(plan: Plan, survey: Survey) -> Iterator[str]:
    network, lanes = plan.network, plan.network.lanes
    estimated = np.flatnonzero(lanes.estimated & network.usable) if lanes.estimated.any() else ()
    if len(estimated):
        origins = network.listed_places(np.flatnonzero(np.bincount(lanes.origin[estimated])))
        yield (
            f"Distances from {origins} are estimated from coordinates, as {survey.detour}. "
            "For a firm total, add the real ones in a Distances or Roads sheet."
        )


def _stand_ins(plan: Plan) -> Iterator[str]:
    """A figure such as 999 that towers over the others was probably meant as "no lane"."""
    lanes, used = plan.network.lanes, plan.used_lanes
    figures = _given_figures(plan.network, used)
    suspects = _is_round(figures) | (figures >= 1e6)
    if not suspects.any():
        return
    sample = _given_figures(plan.network, np.arange(0, len(lanes), 1 + len(lanes) // 10_007))
    ordinary = sample[~_is_round(sample) & (sample > 0)]
    if not len(ordinary):
        return
    towering = np.where(
        _is_round(figures), figures >= 5 * np.quantile(ordinary, 0.9), figures >= 1000 * np.median(ordinary)
    )
    if len(found := used[suspects & towering]):
        yield (
            f"The plan ships on {plan.network.listed_lanes(found)} at {number(figures[suspects & towering].max())}, "
            'which looks like a stand-in for "no lane". It is counted in the total. If there is no such lane, '
            "leave its cell blank."
        )


def _unchecked_lengths(plan: Plan) -> Iterator[str]:
    network, used = plan.network, plan.used_lanes
    unknown = used[np.isnan(network.lanes.distance[used]) & (network.lanes.destination[used] >= network.first_town)]
    if len(unknown) and np.isfinite(network.settings.maximum_distance):
        yield (
            f"The plan ships on {network.listed_lanes(unknown)}, where there is a cost but no distance, "
            "so the maximum distance could not be applied. Add the missing distances."
        )


def _unreachable_minimums(plan: Plan) -> Iterator[str]:
    network = plan.network
    if len(lanes := np.flatnonzero((network.lanes.minimum > 0) & ~network.usable)):
        yield f"The minimum on {network.listed_lanes(lanes)} is set aside: the lane is too long or one end is not open."


def _idle_facilities(plan: Plan, baseline: Network) -> Iterator[str]:
    """Those that had no lanes to begin with were reported when the file was read."""
    network = plan.network
    idle = network.facilities.in_use & (plan.shipped == 0)
    if idle.any():
        idle &= network.without_lanes
        idle[network.facilities.names.find_all(compress(baseline.facilities.names, baseline.without_lanes))] = False
    if idle.any():
        names = network.listed_places(np.flatnonzero(idle))
        yield f"No lane leaves {names}, so nothing can be sent from there. Add its costs or distances."


def _idle_edits(plan: Plan, baseline: Network) -> Iterator[str]:
    """An unchanged total would otherwise pass for the answer to the scenario's question."""
    network, edits = plan.network, [(action_named(edit.action), edit.place) for edit in plan.scenario.edits]
    named = [(action.name, facility_named(network, name)) for action, name in edits if action.place == "facility"]
    closed = {place for action, place in named if action == "close"}
    if unused := sorted({place for _, place in named if not network.facilities.in_use[place]} - closed):
        yield (
            f"The edits to {network.listed_places(np.array(unused))} change nothing, as only open depots and hubs "
            'are used. Add the edit "open".'
        )
    if network.settings.rate != baseline.settings.rate and not np.isnan(network.lanes.cost).any():
        yield "The new cost per unit distance changes nothing, as every lane has a cost of its own."


def _priced_shortage(plan: Plan) -> Iterator[str]:
    towns, settings = plan.network.towns, plan.network.settings
    if len(short := np.flatnonzero((plan.short > 0) & ~np.isnan(towns.shortage_cost))):
        names = plan.network.listed_places(plan.network.first_town + short)
        yield (
            f"The plan leaves {names} "
            f"{settings.quantity(plan.short[short].sum())} short, and pays the shortage cost instead."
        )


def _given_figures(network: Network, lanes: Ints) -> Floats:
    return cost_else_distance(network.lanes.cost[lanes], network.lanes.distance[lanes])


def _is_round(figures: Floats) -> Flags:
    """99, 999 and so on, or 1,000 and higher powers of ten."""
    return np.isin(figures, [10.0**power - 1 for power in range(2, 16)] + [10.0**power for power in range(3, 16)])
