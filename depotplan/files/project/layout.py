"""What saving and opening agree on: the format's names, its limits and its tables."""

from depotplan.model import columns
from depotplan.model.columns import Sheet

FORMAT = "depotplan project"
VERSION = 2
INDEX = "project.json"
NUMBERS = "<f8"
POSITIONS = "<i4"
FLAGS = "u1"
CHUNK = 1 << 21

MOST_INDEX_BYTES = 200_000_000
MOST_BYTES = 4_000_000_000
MOST_ROWS = 100_000_000

PLACE_TABLES: dict[str, Sheet] = {"depots": columns.DEPOTS, "hubs": columns.HUBS, "towns": columns.TOWNS}


class Damaged(Exception):
    """Says in a few words what is wrong with a project."""


class TooNew(Exception):
    """Says what a project holds that this release does not know."""
