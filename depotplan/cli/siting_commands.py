"""`depotplan relocate` and `depotplan locate`."""

import argparse
import time
from dataclasses import replace
from functools import partial

from depotplan import api
from depotplan.cli.answer import Answer, Commands, add_planning_command, positive_number, read_input
from depotplan.cli.planning_commands import plan_answer
from depotplan.cli.text import plan_text, table_text
from depotplan.model.editing import scenario_named
from depotplan.model.network import Network
from depotplan.model.scenario import Scenario
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT
from depotplan.planning.siting.results import Ranking, SiteChoice
from depotplan.planning.siting.results_json import siting_json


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
    began = time.monotonic()
    from depotplan.planning.siting.ranking import rank_sites
    from depotplan.planning.siting.relocate import relocate_all

    network, scenario, time_limit = _read(arguments, began)
    if arguments.depot is None:
        return _answer(relocate_all(network, scenario, time_limit=time_limit), arguments)
    return _answer(rank_sites(network, arguments.depot, scenario, time_limit=time_limit), arguments)


def _locate(arguments: argparse.Namespace) -> Answer:
    began = time.monotonic()
    from depotplan.planning.siting.locate import locate

    network, scenario, time_limit = _read(arguments, began)
    rules = {"depots": arguments.depots, "single_source": arguments.single_source}
    return _answer(locate(network, scenario, time_limit=time_limit, **rules), arguments)


def _read(arguments: argparse.Namespace, began: float) -> tuple[Network, Scenario | None, float]:
    """Loading and reading count against the time limit, though they never take more than half of it away."""
    network = read_input(arguments)
    scenario = scenario_named(network, arguments.scenario) if arguments.scenario else None
    return network, scenario, max(arguments.time_limit - (time.monotonic() - began), arguments.time_limit / 2)


def _answer(result: Ranking | SiteChoice, arguments: argparse.Namespace) -> Answer:
    if arguments.out:
        api.export(result, arguments.out)
    answer = plan_answer(result.plan)
    messages = tuple(message for message in answer.messages if message.text != result.summary)
    return replace(answer, text=partial(_text, result), json=partial(siting_json, result), messages=messages)


def _text(result: Ranking | SiteChoice) -> str:
    if isinstance(result, Ranking):
        return f"{result.summary}\n\n{table_text(result.table())}"
    if not result.plan.complete:
        return plan_text(result.plan)
    table = result.table()
    return f"{result.summary}\n\n{table_text(table, len(table))}\n\n{plan_text(result.plan)}"
