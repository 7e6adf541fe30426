"""`depotplan sample`."""

import argparse
from pathlib import Path

from depotplan.cli.answer import Answer, Commands, add_command
from depotplan.files.samples import SAMPLES, copy_sample


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "sample", _sample, "write a sample workbook, or the blank template")
    parser.add_argument("name", metavar="NAME", type=str.lower, choices=list(SAMPLES), help=", ".join(SAMPLES))
    parser.add_argument("out", metavar="OUT.xlsx", type=Path, help="where to write it")


def _sample(arguments: argparse.Namespace) -> Answer:
    copy_sample(arguments.name, arguments.out)
    return Answer(lambda: f"Wrote {arguments.out}", lambda: {"messages": [], "path": str(arguments.out)})
