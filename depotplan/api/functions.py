"""The functions that `import depotplan` offers. The commands call them too."""

import math
import os
from collections.abc import Iterable
from numbers import Integral, Real
from pathlib import Path
from types import UnionType
from typing import TYPE_CHECKING, Any

from depotplan.api.exporting import check_export_name, write_comparison, write_plan
from depotplan.files.load import load_network
from depotplan.model.actions import scenario_named
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.scenario import BASELINE, Scenario
from depotplan.planning.method.choices import chosen_engine
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT
from depotplan.planning.siting.json_form import siting_json
from depotplan.planning.siting.results import Ranking, SiteChoice
from depotplan.results.comparison import Comparison
from depotplan.results.json_form import comparison_json, plan_json
from depotplan.results.plan import Plan

if TYPE_CHECKING:
    from depotplan.engine.classic.rules import Rule

Result = Plan | Comparison | Ranking | SiteChoice
_NETWORK = "network must be a Network, which depotplan.load gives"
_RESULT = "result must be a Plan, Comparison, Ranking or SiteChoice"

# Each function imports its layer when called: the compiler and Qt take longer to load than a small job takes.


def load(path: str | os.PathLike[str], **choices: Any) -> Network:
    """Reads a workbook, CSV file or folder, DIMACS file or saved project.

    `choices` are the commands' reading flags, such as `sheet="Model"`. Raises InputError with all that is wrong.
    """
    return load_network(Path(path), {key: value for key, value in choices.items() if value is not None})


def solve(
    network: Network,
    scenario: Scenario | str | None = None,
    *,
    previous: Plan | None = None,
    pricing: "str | Rule" = "auto",
    method: str = "auto",
) -> Plan:
    """The cheapest plan, for the baseline or for a scenario, which may be given by name.

    Check the plan's `status`: where demand cannot be met, the plan is the best partial one. Starting from a
    `previous` plan of a similar network saves time and gives the same total. `pricing` and `method` are for study:
    they change how the total is reached, as for `depotplan.engine.min_cost_flow`.
    """
    from depotplan.planning import solve as planning

    _expect(previous, Plan | None, "previous must be a Plan")
    engine = chosen_engine(pricing, method)
    return planning.solve(network, _scenario(network, scenario), previous=previous, engine=engine)


def compare(network: Network, scenarios: Iterable[Scenario | str] | Scenario | str | None = None) -> Comparison:
    """Plans for the baseline and for each scenario, by default those that were read with the network."""
    from depotplan.planning import solve as planning

    _expect(network, Network, _NETWORK)
    if isinstance(scenarios, Scenario | str):
        scenarios = [scenarios]
    return planning.compare(network, None if scenarios is None else [_scenario(network, each) for each in scenarios])


def rank_sites(
    network: Network, depot: str, scenario: Scenario | str | None = None, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> Ranking:
    """Every town as a site for one depot or hub, cheapest first, each by its own re-optimised total."""
    from depotplan.planning.siting import rank_sites as ranking

    _expect(depot, str, "depot must be a name")
    return ranking.rank_sites(network, depot, _scenario(network, scenario), time_limit=_seconds(time_limit))


def relocate(
    network: Network, scenario: Scenario | str | None = None, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> SiteChoice:
    """The best towns for all the depots, each keeping its supply and costs. Those that are `required` stay."""
    from depotplan.planning.siting.relocate import relocate_all

    return relocate_all(network, _scenario(network, scenario), time_limit=_seconds(time_limit))


def locate(
    network: Network,
    scenario: Scenario | str | None = None,
    *,
    depots: int | None = None,
    single_source: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> SiteChoice:
    """Which depots and hubs to use: optionally exactly so many `depots`, and only one supplier for each town."""
    from depotplan.planning.siting import locate as locating

    _expect(depots, Integral | None, "depots must be a whole number")
    start, seconds = _scenario(network, scenario), _seconds(time_limit)
    return locating.locate(network, start, depots=depots, single_source=single_source, time_limit=seconds)


def export(result: Result, path: str | os.PathLike[str]) -> None:
    """Writes an .xlsx, .csv or .pdf file. Raises OutputError, and never overwrites the input."""
    from depotplan.files.writing.export import export_tables

    _expect(result, Result, _RESULT)
    path = Path(path)
    check_export_name(path)
    if isinstance(result, Comparison):
        write_comparison(result, path)
    elif isinstance(result, Plan):
        write_plan(result, path)
    elif isinstance(result, Ranking) and path.suffix.lower() == ".csv":
        export_tables([result.table()], path, result.plan.network)
    else:
        write_plan(result.plan, path, tables=[result.table()])


def as_dict(result: Result) -> dict[str, Any]:
    """The object that `--json` prints, as plain lists and dictionaries."""
    _expect(result, Result, _RESULT)
    if isinstance(result, Plan):
        return plan_json(result)
    return comparison_json(result) if isinstance(result, Comparison) else siting_json(result)


def _scenario(network: Network, scenario: Scenario | str | None) -> Scenario:
    _expect(network, Network, _NETWORK)
    _expect(scenario, Scenario | str | None, "scenario must be a Scenario(name, edits) or the name of one")
    return scenario if isinstance(scenario, Scenario) else scenario_named(network, scenario or BASELINE)


def _seconds(time_limit: float) -> float:
    _expect(time_limit, Real, "time_limit must be a number of seconds")
    if not 0 <= time_limit < math.inf:
        raise InputError(f"The time limit cannot be {time_limit}. Give a number of seconds.")
    return time_limit


def _expect(argument: object, kind: type | UnionType, rule: str) -> None:
    if not isinstance(argument, kind):
        raise TypeError(f"{rule}, not {type(argument).__name__}.")
