"""Turns a file into a network, whatever its format and layout.

`formats` gives the cells, and `workbook` has them read in two ways. `formulas` follows the model that the author wrote
for Excel Solver. `by_layout` goes by how the tables stand and what they are called. The formulas win where they make a
whole network, and either reading is checked against the total that the workbook stores.

`placing` then looks up the places that have no coordinates, and opens the road map.

A message may offer `fixes`. `mending` turns one into a correction of cells, and `corrections` lays those over the cells
before they are read.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from depotplan.files.reading.choices import Choices, UnsettledError
from depotplan.files.reading.dimacs import DIMACS_SUFFIXES, read_dimacs
from depotplan.files.reading.formats import TABLE_SUFFIXES, WORKBOOK_SUFFIXES, open_workbook
from depotplan.files.reading.workbook import read_workbook
from depotplan.geography.placing_messages import check_placed
from depotplan.model.network import Network, Source
from depotplan.model.progress import Progress

__all__ = ["DIMACS_SUFFIXES", "SUFFIXES", "UnsettledError", "read_network"]

SUFFIXES = (*WORKBOOK_SUFFIXES, *TABLE_SUFFIXES, *DIMACS_SUFFIXES)


def read_network(path: Path, choices: Mapping[str, Any] | None = None, progress: Progress | None = None) -> Network:
    """Raises InputError with all that is wrong, or UnsettledError where the file can be read in several ways."""
    settled = Choices.of(choices)
    progress = progress or Progress()
    path = path.absolute()
    if path.suffix.lower() in DIMACS_SUFFIXES:
        return replace(read_dimacs(path, progress), source=Source(path))
    network = read_workbook(open_workbook(path, settled.encoding, progress), path, settled, progress).network_or_error()
    check_placed(network)
    return network
