"""`depotplan relocate` and `depotplan locate`."""

import argparse
import importlib
import time
from dataclasses import replace
from functools import partial

from depotplan import api
from depotplan.cli.answer import Answer, Commands, add_planning_command, positive_number, read_input
from depotplan.cli.planning_commands import plan_answer
from depotplan.cli.text import plan_text, table_text
from depotplan.model.network import Network
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT
from depotplan.planning.siting.results import Ranking, SiteChoice


def add_commands(commands: Commands) -> None:
    relocate = add_planning_command(commands, "relocate", _relocate, "find the best towns for the depots")
    relocate.add_argument(
        "depot", metavar="DEPOT", nargs="?", help="rank every town as a site for this depot; without it, move them all"
    )
    locate = add_planning_command(commands, "locate", _locate, "choose which depots and hubs to use")
    locate.add_argument("--depots", metavar="N", type=_count, help="use exactly this many depots")
    locate.add_argument("--single-source", action="store_true", help="serve each town from one depot or hub only")
    for parser in (relocate, locate):
        parser.add_argument("--scenario", metavar="NAME", help="search from this scenario instead of the baseline")
        parser.add_argument(
            "--time-limit",
            metavar="SECONDS",
            type=positive_number,
            default=DEFAULT_TIME_LIMIT,
            help="stop then with the best found (default: %(default)g)",
        )


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)


def _relocate(arguments: argparse.Namespace) -> Answer:
    network, time_limit = _read(arguments)
    if arguments.depot is None:
        return _answer(api.relocate(network, arguments.scenario, time_limit=time_limit), arguments)
    return _answer(api.rank_sites(network, arguments.depot, arguments.scenario, time_limit=time_limit), arguments)


def _locate(arguments: argparse.Namespace) -> Answer:
    network, time_limit = _read(arguments)
    rules = {"depots": arguments.depots, "single_source": arguments.single_source}
    return _answer(api.locate(network, arguments.scenario, time_limit=time_limit, **rules), arguments)


def _read(arguments: argparse.Namespace) -> tuple[Network, float]:
    """Reading and loading the solver count against the time limit, though they never take more than half of it."""
    began, network = time.monotonic(), read_input(arguments)
    importlib.import_module("depotplan.planning.siting.search")
    return network, max(arguments.time_limit - (time.monotonic() - began), arguments.time_limit / 2)


def _answer(result: Ranking | SiteChoice, arguments: argparse.Namespace) -> Answer:
    if arguments.out:
        api.export(result, arguments.out)
    answer = plan_answer(result.plan)
    messages = tuple(message for message in answer.messages if message.text != result.summary)
    return replace(answer, text=partial(_text, result), json=partial(api.as_dict, result), messages=messages)


def _text(result: Ranking | SiteChoice) -> str:
    if isinstance(result, Ranking):
        return f"{result.summary}\n\n{table_text(result.table())}"
    if not result.plan.complete:
        return plan_text(result.plan)
    table = result.table()
    return f"{result.summary}\n\n{table_text(table, len(table))}\n\n{plan_text(result.plan)}"
