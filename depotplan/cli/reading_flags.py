"""The flags that settle how a file is read."""

import argparse
from typing import Any


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument("--sheet", metavar="NAME", help="the sheet to use, where the file holds several models")
    group.add_argument(
        "--use",
        action="append",
        metavar="CHOICE",
        help='answer a question about the file, such as which demand column to use; "all" adds them up',
    )
    group.add_argument(
        "--range",
        action="append",
        dest="ranges",
        type=_marked_range,
        metavar="ROLE=CELLS",
        help='say what some cells hold, such as "costs=Sheet1!B2:F4"; may be repeated',
    )
    group.add_argument(
        "--periods",
        metavar="HOW",
        help='"each" plans every period and "total" adds them up; "week", "month", "quarter" or "year" groups dates',
    )
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help='the decimal mark in text: "." or ","')
    group.add_argument("--encoding", metavar="NAME", help="the encoding of a CSV file, such as cp1250")
    group.add_argument("--country", metavar="NAME", help="look up the places that have no coordinates, in this country")
    group.add_argument("--road-map", metavar="FILE.osm.pbf", help="measure by road what would else be estimated")


def reading_choices(arguments: argparse.Namespace) -> dict[str, Any]:
    keys = ("sheet", "use", "decimal", "encoding", "country", "road_map", "periods")
    choices = {key: value for key in keys if (value := getattr(arguments, key))}
    for role, cells in arguments.ranges or ():
        choices.setdefault("ranges", {}).setdefault(role, []).append(cells)
    return choices


def _marked_range(text: str) -> tuple[str, str]:
    role, _, cells = text.partition("=")
    if not cells.strip():
        raise argparse.ArgumentTypeError(f'"{text}" should look like "costs=Sheet1!B2:F4"')
    return role.strip(), cells.strip()
