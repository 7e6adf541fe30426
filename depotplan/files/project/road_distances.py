"""The distances that a project keeps from its road map: those from wherever a depot or hub stands in any scenario."""

from collections.abc import Callable
from typing import Any

import numpy as np

from depotplan.files.project import layout
from depotplan.files.project.contents import Contents, Record
from depotplan.geography.editing import apply_edits
from depotplan.geography.lanes import lanes_of
from depotplan.model.arrays import Floats
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.road_distances import Reach, RoadDistances, Search, as_points


def distances_to_keep(network: Network, progress: Progress) -> RoadDistances:
    """Measures those of the scenarios that have not been solved yet."""
    road_map = network.settings.road_map
    if not road_map:
        return RoadDistances()
    lanes_of(network, progress)
    points = set(as_points(*network.coordinates).tolist())
    sites = set()
    for edits in ((), *(scenario.edits for scenario in network.scenarios)):
        progress.check()
        edited = apply_edits(network, edits).network
        sites.update(as_points(*edited.coordinates)[: edited.first_town].tolist())
    points |= sites
    # Copied first, since a search in another thread may be adding to them.
    reaches = network.road_distances.reaches.copy()
    remarks = network.road_distances.remarks.copy()
    return RoadDistances(
        {search: reach for search, reach in reaches.items() if search.road_map == road_map and search.point in sites},
        {key: remark for key, remark in remarks.items() if key[0] == road_map and key[1] in points},
    )


def road_distances_data(kept: RoadDistances, add_array: Callable[[str, Floats], str]) -> dict[str, Any]:
    searches = []
    for at, (search, reach) in enumerate(kept.reaches.items()):
        table = np.array([reach.points.real, reach.points.imag, reach.km])
        searches.append(
            {
                **_point_data(search.road_map, search.point),
                "inward": search.inward,
                "count": len(reach.km),
                "table": add_array(f"road_distances/{at}", table),
            }
        )
    remarks = [{**_point_data(*key), "text": text} for key, text in kept.remarks.items()]
    return {"searches": searches, "remarks": remarks}


def road_distances_from(contents: Contents, record: Record) -> RoadDistances:
    kept = RoadDistances()
    for each in record.records("searches"):
        latitude, longitude, km = contents.array(each, "table", layout.NUMBERS, 3, each.whole("count", 1))
        if not np.isfinite(latitude + longitude).all() or (km < 0).any() or np.isinf(km).any():
            raise layout.Damaged("a distance by road is not a distance")
        points, first = np.unique(as_points(latitude, longitude), return_index=True)
        kept.reaches[Search(*_point_from(each), each.get("inward", bool))] = Reach(points, km[first])
    for each in record.records("remarks"):
        kept.remarks[_point_from(each)] = each.text("text")
    return kept


def _point_data(road_map: str, point: complex) -> dict[str, Any]:
    return {"road_map": road_map, "latitude": point.real, "longitude": point.imag}


def _point_from(record: Record) -> tuple[str, complex]:
    return record.text("road_map"), complex(record.number("latitude"), record.number("longitude"))
