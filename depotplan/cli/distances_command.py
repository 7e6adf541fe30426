"""`depotplan distances`."""

import argparse
from pathlib import Path

from depotplan.api.exporting import write_distances
from depotplan.cli.answer import Answer, Commands, add_command, read_input
from depotplan.cli.reading_flags import add_reading_flags
from depotplan.results.distance_table import distance_messages
from depotplan.results.json_form import messages_json


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "distances", _distances, "write the table of distances from every depot and hub")
    parser.add_argument("file", metavar="FILE", type=Path, help="a workbook, CSV file or folder, or project")
    parser.add_argument("--out", metavar="PATH", type=Path, required=True, help="where to write it, as .xlsx or .csv")
    add_reading_flags(parser)


def _distances(arguments: argparse.Namespace) -> Answer:
    network = read_input(arguments)
    write_distances(network, arguments.out)
    messages = distance_messages(network)
    as_json = {"messages": messages_json(messages), "path": str(arguments.out)}
    return Answer(lambda: f"Wrote {arguments.out}", lambda: as_json, messages)
