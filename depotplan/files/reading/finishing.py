"""The last step of reading a workbook."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from depotplan.files.reading.doubts import raise_doubts
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.placing import with_places, with_road_map
from depotplan.files.reading.report import Report
from depotplan.model.network import Network
from depotplan.model.progress import Progress


def finished(network: Network, book: Workbook, path: Path | None, report: Report, progress: Progress) -> Network:
    raise_doubts(_as_typed(network), book, report)
    return with_road_map(with_places(network, report.choices, progress), path, progress)


def _as_typed(network: Network) -> Network:
    """Without the road map and the coordinates that were looked up, which no cell holds."""
    if network.settings.road_map:
        network = replace(network, settings=replace(network.settings, road_map=""))
    for name in ("depots", "hubs", "towns"):
        rows = getattr(network, name)
        if any(rows.found_as):
            looked_up = np.flatnonzero([bool(text) for text in rows.found_as])
            network = replace(network, **{name: rows.with_values(looked_up, latitude=np.nan, longitude=np.nan)})
    return network
