"""`depotplan relocate` and `depotplan locate`."""

import argparse
import importlib
import time
from dataclasses import replace
from functools import partial

from depotplan import api
from depotplan.api.siting import depot_counts
from depotplan.cli.answer import Answer, Commands, add_planning_command, positive_number, read_input
from depotplan.cli.planning_commands import plan_answer
from depotplan.cli.text import plan_text, table_text
from depotplan.model.network import Network
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT
from depotplan.planning.siting.results import CountCurve, Ranking, SiteChoice

Result = Ranking | SiteChoice | CountCurve

_LOCATE_KEYWORDS = (
    "single_source",
    "any_town",
    "new_fixed_cost",
    "new_supply",
    "new_handling_cost",
    "one_more",
    "keep_existing",
    "clean_sheet",
    "within",
    "near_misses",
)


def add_commands(commands: Commands) -> None:
    relocate = add_planning_command(commands, "relocate", _relocate, "find the best towns for the depots")
    relocate.add_argument(
        "depot", metavar="DEPOT", nargs="?", help="rank every town as a site for this depot; without it, move them all"
    )
    relocate.add_argument("--anywhere", action="store_true", help="find the best points on the map, between towns too")

    locate = add_planning_command(commands, "locate", _locate, "choose which depots and hubs to use")
    locate.add_argument("--depots", metavar="N", help="use exactly this many depots, or try each of a range: 3-6")
    locate.add_argument("--within", metavar="DISTANCE", type=float, help="with a range: show the share served so near")
    locate.add_argument("--single-source", action="store_true", help="serve each town from one depot or hub only")
    locate.add_argument("--one-more", action="store_true", help="keep today's depots, and add exactly one")
    locate.add_argument("--keep-existing", action="store_true", help="close none of today's depots and hubs")
    locate.add_argument("--clean-sheet", action="store_true", help="set today's depots aside, unless required")
    new = locate.add_argument_group("new depots")
    new.add_argument("--any-town", action="store_true", help="any town may get a new depot")
    new.add_argument("--new-fixed-cost", metavar="X", type=float, help="its fixed cost")
    new.add_argument("--new-supply", metavar="Q", type=float, help="its supply (default: no limit)")
    new.add_argument("--new-handling-cost", metavar="H", type=float, help="its handling cost (default: 0)")

    for parser in (relocate, locate):
        parser.add_argument("--scenario", metavar="NAME", help="search from this scenario instead of the baseline")
        parser.add_argument("--near-misses", action="store_true", help="list the towns within 1%% for each new site")
        parser.add_argument(
            "--time-limit",
            metavar="SECONDS",
            type=positive_number,
            default=DEFAULT_TIME_LIMIT,
            help="stop then with the best found (default: %(default)g)",
        )


def _relocate(arguments: argparse.Namespace) -> Answer:
    network, time_limit = _read(arguments)
    if arguments.depot is not None and not arguments.anywhere:
        return _answer(api.rank_sites(network, arguments.depot, arguments.scenario, time_limit=time_limit), arguments)
    rules = {name: getattr(arguments, name) for name in ("depot", "anywhere", "near_misses")}
    return _answer(api.relocate(network, arguments.scenario, time_limit=time_limit, **rules), arguments)


def _locate(arguments: argparse.Namespace) -> Answer:
    rules = {name: getattr(arguments, name) for name in _LOCATE_KEYWORDS}
    if arguments.depots is not None:
        rules["depots"] = depot_counts(arguments.depots)
    network, time_limit = _read(arguments)
    return _answer(api.locate(network, arguments.scenario, time_limit=time_limit, **rules), arguments)


def _read(arguments: argparse.Namespace) -> tuple[Network, float]:
    """Reading and loading the solver count against the time limit, though they never take more than half of it."""
    began = time.monotonic()
    network = read_input(arguments)
    importlib.import_module("depotplan.planning.siting.search")
    return network, max(arguments.time_limit - (time.monotonic() - began), arguments.time_limit / 2)


def _answer(result: Result, arguments: argparse.Namespace) -> Answer:
    if arguments.out:
        api.export(result, arguments.out)
    answer = plan_answer(result.plan)
    summary = result.overall.summary if isinstance(result, CountCurve) else result.summary
    messages = tuple(message for message in answer.messages if message.text != summary)
    return replace(answer, text=partial(_text, result), json=partial(api.as_dict, result), messages=messages)


def _text(result: Result) -> str:
    table = result.table()
    if isinstance(result, Ranking):
        return f"{result.summary}\n\n{table_text(table)}"
    if isinstance(result, CountCurve):
        curve = f"{result.summary}\n\n{table_text(table, len(table))}"
        return f"{curve}\n\n{_text(result.overall)}" if result.plan.complete else curve
    if result.recommendation is None:
        return plan_text(result.plan)
    return f"{result.recommendation.text}\n\n{table_text(table, len(table))}\n\n{plan_text(result.plan)}"
