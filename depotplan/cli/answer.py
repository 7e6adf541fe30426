"""What every command has in common: its flags, and the answer that it gives as text or as JSON."""

import argparse
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from depotplan import api
from depotplan.cli.reading_flags import add_reading_flags, reading_choices
from depotplan.model.messages import Message, OutputError
from depotplan.model.network import Network
from depotplan.results.sums import Sums

DONE = 0
UNUSABLE = 2
NO_COMPLETE_PLAN = 3

Commands: TypeAlias = "argparse._SubParsersAction[Any]"


@dataclass(frozen=True)
class Answer:
    """`text` and `json` are made only if they are asked for, as either can be long."""

    text: Callable[[], str]
    json: Callable[[], dict[str, Any]]
    messages: tuple[Message, ...] = ()
    exit_status: int = DONE


Run = Callable[[argparse.Namespace], Answer]


def add_command(commands: Commands, name: str, run: Run, summary: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(run=run)
    return parser


def add_planning_command(commands: Commands, name: str, run: Run, summary: str) -> argparse.ArgumentParser:
    """A command that reads FILE and can write what it finds."""
    parser = add_command(commands, name, run, summary)
    parser.add_argument(
        "file", metavar="FILE", type=Path, help="a workbook, CSV file or folder, DIMACS file or project"
    )
    parser.add_argument("--out", metavar="PATH", type=Path, help="write the result as .xlsx, .csv or .pdf")
    add_reading_flags(parser)
    return parser


def read_input(arguments: argparse.Namespace) -> Network:
    """Also refuses a hopeless --out now, rather than after the work."""
    out: Path | None = getattr(arguments, "out", None)
    if out:
        api.check_export_name(out)
    if out and not out.absolute().parent.is_dir():
        raise OutputError(f"Cannot write {out.name}: there is no folder {out.parent}. Make it, or choose another.")
    network = api.load(arguments.file, **reading_choices(arguments))
    if not arguments.json:
        # At once, so that a wrong reading can be seen before a long search.
        print(Sums.of(network), file=sys.stderr, flush=True)
    return network


def positive_number(text: str) -> float:
    if not 0 < (value := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a number above 0")
    return value
