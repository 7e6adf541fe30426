"""`depotplan generate`, `depotplan dimacs` and `depotplan compare-rules`."""

import argparse
import math
from dataclasses import asdict, fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from depotplan import api
from depotplan.cli.answer import Answer, Commands, add_command, positive_number
from depotplan.cli.reading_flags import add_reading_flags, reading_choices
from depotplan.cli.text import table_text
from depotplan.geography.editing import apply_scenario
from depotplan.model.actions import scenario_named
from depotplan.model.messages import InputError, Message, OutputError
from depotplan.model.network import Network
from depotplan.model.wording import listed
from depotplan.planning.method.choices import TIME_LIMIT
from depotplan.planning.method.generating import KINDS, RECIPE_NOTES, Recipe, generate, recipe_for
from depotplan.results.json_form import messages_json

if TYPE_CHECKING:
    from depotplan.planning.method.race import Race

_DIMACS = (".min", ".dmx")
_BAR_WIDTH = 50


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "generate", _generate, "write a seeded, feasible test network")
    parser.add_argument("kind", metavar="KIND", choices=KINDS, help=", ".join(KINDS))
    parser.add_argument("out", metavar="OUT", type=Path, help="a DIMACS file (.min, .dmx) or a workbook (.xlsx)")
    _add_recipe_flags(parser)

    parser = add_command(commands, "dimacs", _dimacs, "write any network as a DIMACS file")
    parser.add_argument("file", metavar="FILE", type=Path, help="any file that solve reads")
    parser.add_argument("out", metavar="OUT.min", type=Path, help="where to write it")
    _add_network_flags(parser)

    parser = add_command(commands, "compare-rules", _compare_rules, "time the pricing rules and methods on a network")
    network = parser.add_mutually_exclusive_group(required=True)
    network.add_argument("file", metavar="FILE", type=Path, nargs="?", help="any file that solve reads")
    network.add_argument("--generate", metavar="KIND", dest="kind", choices=KINDS, help=", ".join(KINDS))
    parser.add_argument("--out", metavar="PATH", type=Path, help="write the table as .xlsx or .csv")
    limit = f"for each rule (default {TIME_LIMIT:g})"
    parser.add_argument("--time-limit", metavar="SECONDS", type=positive_number, default=TIME_LIMIT, help=limit)
    _add_network_flags(parser)
    _add_recipe_flags(parser)


def _add_network_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scenario", metavar="NAME", help="use this scenario instead of the baseline")
    add_reading_flags(parser)


def _add_recipe_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the generated network (the defaults suit its kind and size)")
    for each in fields(Recipe):
        kind, metavar = (float, "SHARE") if each.type is float else (int, "N")
        group.add_argument(f"--{each.name.replace('_', '-')}", metavar=metavar, type=kind, help=RECIPE_NOTES[each.name])


def _recipe_flags(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in RECIPE_NOTES if (value := getattr(arguments, name)) is not None}


def _read(arguments: argparse.Namespace) -> Network:
    network = api.load(arguments.file, **reading_choices(arguments))
    return apply_scenario(network, scenario_named(network, arguments.scenario)) if arguments.scenario else network


def _check_out(path: Path, *suffixes: str) -> None:
    if path.suffix.lower() not in suffixes:
        raise OutputError(f"Cannot write {path.name}: end the name with {listed(suffixes, joiner='or')}.")


def _generate(arguments: argparse.Namespace) -> Answer:
    from depotplan.api.method_files import write_generated

    _check_out(arguments.out, *_DIMACS, ".xlsx")
    recipe = recipe_for(arguments.kind, **_recipe_flags(arguments))
    write_generated(recipe, arguments.out)
    return _written(arguments.out, f": {recipe}", (), recipe=asdict(recipe))


def _dimacs(arguments: argparse.Namespace) -> Answer:
    from depotplan.api.method_files import export_dimacs

    _check_out(arguments.out, *_DIMACS)
    network = _read(arguments)
    whole, messages = export_dimacs(network, arguments.out)
    figures = {"scale": whole.scale, "fixed_cost": whole.fixed_cost, "exact": whole.exact}
    return _written(arguments.out, "", (*network.messages, *messages), **figures)


def _written(path: Path, detail: str, messages: tuple[Message, ...], **more: Any) -> Answer:
    as_json = {"messages": messages_json(messages), "path": str(path), **more}
    return Answer(lambda: f"Wrote {path}{detail}", as_json.copy, messages)


def _compare_rules(arguments: argparse.Namespace) -> Answer:
    from depotplan.files.writing.export import export_tables
    from depotplan.planning.method.race import race
    from depotplan.planning.method.whole_network import whole_network

    given = _recipe_flags(arguments)
    if arguments.file and given:
        raise InputError(f"--{next(iter(given)).replace('_', '-')} goes with --generate, not with a file.")
    if arguments.kind and (arguments.scenario or reading_choices(arguments)):
        raise InputError("--scenario and the reading flags go with a file, not with --generate.")
    if arguments.out:
        _check_out(arguments.out, ".xlsx", ".csv")
    network = _read(arguments) if arguments.file else generate(recipe_for(arguments.kind, **given))
    outcome = race(whole_network(network), time_limit=arguments.time_limit)
    if arguments.out:
        export_tables([outcome.table()], arguments.out, network)
    return Answer(partial(_race_text, outcome), partial(_race_json, outcome), network.messages)


def _race_text(outcome: "Race") -> str:
    finished = sorted((each for each in outcome.timings if each.finished), key=lambda each: each.seconds)
    bars = [f"{each.name:16}{'#' * math.ceil(_BAR_WIDTH * each.seconds / finished[-1].seconds)}" for each in finished]
    return "\n\n".join([outcome.summary, table_text(outcome.table()), "\n".join(["Time", *bars])])


def _race_json(outcome: "Race") -> dict[str, Any]:
    rules = [
        {key: value if each.finished or key == "name" else None for key, value in asdict(each).items()}
        for each in outcome.timings
    ]
    messages = messages_json(outcome.whole.network.messages)
    return {"status": outcome.status, "messages": messages, "total_cost": outcome.total_cost, "rules": rules}
