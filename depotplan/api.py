"""What `import depotplan` offers. The commands call these too."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from depotplan.files.load import load_network
from depotplan.model.comparison import Comparison
from depotplan.model.editing import scenario_named
from depotplan.model.messages import OutputError
from depotplan.model.network import Network
from depotplan.model.plan import Plan
from depotplan.model.plan_json import comparison_json, plan_json
from depotplan.model.scenario import Scenario
from depotplan.model.table import Table
from depotplan.planning.method.choices import chosen_engine

if TYPE_CHECKING:
    from depotplan.engine.classic.rules import Rule

EXPORT_SUFFIXES = (".xlsx", ".csv", ".pdf")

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

    chosen, engine = _scenario(network, scenario) if scenario else None, chosen_engine(pricing, method)
    return planning.solve(network, chosen, previous=previous, engine=engine)


def compare(network: Network, scenarios: Sequence[Scenario | str] | None = None) -> Comparison:
    """Plans for the baseline and for each scenario, by default those that were read with the network."""
    from depotplan.planning import solve as planning

    return planning.compare(network, None if scenarios is None else [_scenario(network, each) for each in scenarios])


def export(result: Plan | Comparison, path: str | os.PathLike[str]) -> None:
    """Writes an .xlsx, .csv or .pdf file. Raises OutputError, and never overwrites the input."""
    write_result(result, Path(path))


def write_result(result: Plan | Comparison, path: Path, extra_tables: Sequence[Table] = ()) -> None:
    """As `export`, with more tables to go beside a plan. Not public."""
    from depotplan.files.writing.export import export_comparison, export_plan
    from depotplan.planning.explain import explanation_tables

    if path.suffix.lower() not in EXPORT_SUFFIXES:
        raise OutputError(f"Cannot write {path.name}: end the name with .xlsx, .csv or .pdf.")
    if isinstance(result, Plan):
        extra_tables = (*extra_tables, *explanation_tables(result))
    plan, comparison = (result.plans[0], result) if isinstance(result, Comparison) else (result, None)
    if path.suffix.lower() == ".pdf":
        from depotplan.gui.report.pdf import write_report

        write_report(plan, path, comparison, extra_tables)
    elif comparison:
        export_comparison(comparison, path)
    else:
        export_plan(plan, path, extra_tables=extra_tables)


def as_dict(result: Plan | Comparison) -> dict[str, Any]:
    """The object that `--json` prints, as plain lists and dictionaries."""
    return comparison_json(result) if isinstance(result, Comparison) else plan_json(result)


def _scenario(network: Network, scenario: Scenario | str) -> Scenario:
    return scenario_named(network, scenario) if isinstance(scenario, str) else scenario
