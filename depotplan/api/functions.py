"""The functions that `import depotplan` offers. The commands call them too."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from depotplan.api.arguments import NETWORK, chosen_scenario, expect
from depotplan.api.exporting import check_export_name, write_comparison, write_plan, write_study
from depotplan.files.load import load_network
from depotplan.model.network import Network
from depotplan.model.scenario import Scenario
from depotplan.planning.method.choices import chosen_engine
from depotplan.planning.siting.json_form import siting_json
from depotplan.planning.siting.results import CountCurve, Ranking, SiteChoice
from depotplan.planning.siting.study import Study
from depotplan.results.comparison import Comparison
from depotplan.results.json_form import comparison_json, plan_json
from depotplan.results.plan import Plan

if TYPE_CHECKING:
    from depotplan.engine.classic.rules import Rule

Result = Plan | Comparison | Ranking | SiteChoice | CountCurve
_RESULT = "result must be a Plan, Comparison, Ranking, SiteChoice or CountCurve"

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

    expect(previous, Plan | None, "previous must be a Plan")
    engine = chosen_engine(pricing, method)
    return planning.solve(network, chosen_scenario(network, scenario), previous=previous, engine=engine)


def compare(network: Network, scenarios: Iterable[Scenario | str] | Scenario | str | None = None) -> Comparison:
    """Plans for the baseline and for each scenario, by default those that were read with the network."""
    from depotplan.planning import solve as planning

    expect(network, Network, NETWORK)
    if isinstance(scenarios, Scenario | str):
        scenarios = [scenarios]
    return planning.compare(
        network, None if scenarios is None else [chosen_scenario(network, each) for each in scenarios]
    )


def export(result: Result, path: str | os.PathLike[str]) -> None:
    """Writes an .xlsx, .csv or .pdf file. Raises OutputError, and never overwrites the input."""
    from depotplan.files.writing.export import export_tables

    expect(result, Result, _RESULT)
    path = Path(path)
    check_export_name(path)
    if isinstance(result, Comparison):
        write_comparison(result, path)
    elif isinstance(result, Plan):
        write_plan(result, path)
    elif isinstance(result, Ranking | CountCurve) and path.suffix.lower() == ".csv":
        export_tables([result.table()], path, result.plan.network)
    else:
        write_study(Study.of(result), path)


def as_dict(result: Result) -> dict[str, Any]:
    """The object that `--json` prints, as plain lists and dictionaries."""
    expect(result, Result, _RESULT)
    if isinstance(result, Plan):
        return plan_json(result)
    return comparison_json(result) if isinstance(result, Comparison) else siting_json(result)
