"""The site searches that `import depotplan` offers. Each imports its search when called, as that loads the compiler."""

import math
import re
from numbers import Integral, Real
from typing import Any, overload

from depotplan.api.arguments import NETWORK, chosen_scenario, expect
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.scenario import Scenario
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT
from depotplan.planning.siting.new_depots import Existing, NewDepot, like_existing
from depotplan.planning.siting.results import CountCurve, Ranking, SiteChoice

_FOR_NEAR_MISSES = 0.2
"""The share of the time limit that is kept for them."""


def rank_sites(
    network: Network, depot: str, scenario: Scenario | str | None = None, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> Ranking:
    """Every town as a site for one depot or hub, cheapest first, each by its own re-optimised total."""
    from depotplan.planning.siting import rank_sites as ranking

    expect(depot, str, "depot must be a name")
    return ranking.rank_sites(network, depot, chosen_scenario(network, scenario), time_limit=_seconds(time_limit))


def relocate(
    network: Network,
    scenario: Scenario | str | None = None,
    *,
    depot: str | None = None,
    anywhere: bool = False,
    near_misses: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> SiteChoice:
    """The best towns for all the depots, each keeping its supply and costs. Those that are `required` stay.

    With `depot`, only that one moves. With `anywhere`, a site may be any point on land.
    """
    from depotplan.planning.siting.relocate import relocate_all

    expect(depot, str | None, "depot must be a name")
    start = chosen_scenario(network, scenario)
    seconds, kept_back = _shared_out(time_limit, near_misses)
    choice = relocate_all(network, start, depot=depot, anywhere=anywhere, time_limit=seconds)
    return _with_near_misses(choice, kept_back) if near_misses else choice


@overload
def locate(
    network: Network, scenario: Scenario | str | None = None, *, depots: int | None = None, **rules: Any
) -> SiteChoice: ...


@overload
def locate(network: Network, scenario: Scenario | str | None = None, *, depots: range, **rules: Any) -> CountCurve: ...


def locate(  # type: ignore[misc]
    network: Network,
    scenario: Scenario | str | None = None,
    *,
    depots: int | range | str | None = None,
    single_source: bool = False,
    any_town: bool = False,
    new_fixed_cost: float | None = None,
    new_supply: float | None = None,
    new_handling_cost: float | None = None,
    one_more: bool = False,
    keep_existing: bool = False,
    clean_sheet: bool = False,
    within: float | None = None,
    near_misses: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> SiteChoice | CountCurve:
    """Which depots and hubs to use: optionally exactly so many `depots`, and only one supplier for each town.

    With a range of `depots`, such as `range(3, 7)` or "3-6", gives the best for each number. With `any_town`, any town
    may get a new depot. `keep_existing` closes none, `one_more` adds just one, and `clean_sheet` sets today's aside.
    """
    from depotplan.planning.siting import locate as locating

    start = chosen_scenario(network, scenario)
    expect(depots, Integral | range | str | None, "depots must be a whole number or a range")
    counts = depot_counts(depots) if isinstance(depots, str) else depots
    _check_together(counts, within, one_more=one_more, near_misses=near_misses)
    existing = _existing(keep_existing=keep_existing or one_more, clean_sheet=clean_sheet)
    seconds, kept_back = _shared_out(time_limit, near_misses)
    rules: dict[str, Any] = {
        "new_depot": _new_depot(network, any_town, new_fixed_cost, new_supply, new_handling_cost),
        "single_source": single_source,
        "time_limit": seconds,
    }
    if isinstance(counts, range):
        return locating.cost_by_count(network, start, counts=counts, existing=existing, within=within, **rules)
    if one_more:
        choice = locating.one_more_depot(network, start, **rules)
    else:
        choice = locating.locate(network, start, depots=counts, existing=existing, **rules)
    return _with_near_misses(choice, kept_back) if near_misses else choice


def propose_new_depot(network: Network) -> dict[str, float]:
    """Figures for a new depot that are like those of today's, as keywords for `locate`."""
    expect(network, Network, NETWORK)
    like = like_existing(network)
    return {"new_fixed_cost": like.fixed_cost, "new_supply": like.supply, "new_handling_cost": like.handling_cost}


def depot_counts(text: str) -> int | range:
    """For "4", or for "3-6"."""
    match = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–]\s*(\d{1,9})\s*)?", text)
    if match:
        fewest = int(match[1])
        most = int(match[2] or fewest)
        if 0 < fewest <= most:
            return range(fewest, most + 1) if match[2] else fewest
    raise InputError(f"{text} is not a number of depots. Give a whole number above 0, or a range such as 3-6.")


def _check_together(counts: int | range | None, within: float | None, *, one_more: bool, near_misses: bool) -> None:
    expect(within, Real | None, "within must be a distance")
    if one_more and counts is not None:
        raise InputError("--one-more sets the number of depots itself. Leave out --depots.")
    if within is not None and not (isinstance(counts, range) and 0 < within < math.inf):
        raise InputError("--within takes a distance above 0, and goes with a range such as --depots 3-6.")
    if isinstance(counts, range) and not counts:
        raise InputError(f"There are no numbers of depots in {counts}.")
    if isinstance(counts, range) and near_misses:
        raise InputError("--near-misses goes with one number of depots, not with a range.")


def _existing(*, keep_existing: bool, clean_sheet: bool) -> Existing:
    if keep_existing and clean_sheet:
        raise InputError("--clean-sheet sets today's depots aside, so it cannot go with --keep-existing or --one-more.")
    if keep_existing:
        return Existing.KEEP
    return Existing.CLOSE if clean_sheet else Existing.MAY_CLOSE


def _new_depot(
    network: Network, any_town: bool, fixed_cost: float | None, supply: float | None, handling_cost: float | None
) -> NewDepot | None:
    for name, figure in (("fixed_cost", fixed_cost), ("supply", supply), ("handling_cost", handling_cost)):
        expect(figure, Real | None, f"new_{name} must be a number")
        if figure is not None and not any_town:
            raise InputError(f"--new-{name.replace('_', '-')} describes a new depot. Add --any-town.")
    if not any_town:
        return None
    if fixed_cost is None:
        like = like_existing(network)
        flags = f"--new-fixed-cost {like.fixed_cost:.12g}"
        if math.isfinite(like.supply):
            flags += f" --new-supply {like.supply:.12g}"
        if like.handling_cost:
            flags += f" --new-handling-cost {like.handling_cost:.12g}"
        raise InputError(f"--any-town needs the fixed cost of a new depot. For one like today's, add: {flags}")
    return NewDepot(float(fixed_cost), math.inf if supply is None else float(supply), float(handling_cost or 0))


def _with_near_misses(choice: SiteChoice, seconds: float) -> SiteChoice:
    from depotplan.planning.siting.near_misses import with_near_misses

    return with_near_misses(choice, time_limit=seconds)


def _shared_out(time_limit: float, near_misses: bool) -> tuple[float, float]:
    """The seconds for the search, and for the near misses."""
    kept_back = _FOR_NEAR_MISSES * _seconds(time_limit) if near_misses else 0.0
    return _seconds(time_limit) - kept_back, kept_back


def _seconds(time_limit: float) -> float:
    expect(time_limit, Real, "time_limit must be a number of seconds")
    if not 0 <= time_limit < math.inf:
        raise InputError(f"The time limit cannot be {time_limit}. Give a number of seconds.")
    return time_limit
