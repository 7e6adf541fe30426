"""Distances along real roads, from an OpenStreetMap extract (.osm.pbf).

    road_map = open_road_map(path, cache_folder, progress)
    towns = road_map.snap(latitudes, longitudes)
    depot = road_map.snap([53.35], [-6.26])
    km = road_map.km_from(depot, towns)

Words
    A *way* is OpenStreetMap's: a list of nodes with tags. A *road* is a stretch between two junctions with one speed in
    each direction. A distance is the length of the *fastest* route for a car, crossings by ferry included. Turn
    restrictions, traffic, timetables and limits on weight or height play no part.

Preparing, once for each extract
    blocks (the file, a part at a time) → extract, driving (ways, and what their tags allow) → building, connectivity,
    chains (the largest strongly connected part, merged) → roads (the arrays) → cache

Using
    `road_map.RoadMap` joins snapping (places → points on roads), routing (Dijkstra's algorithm) and main_roads (what
    is drawn). lines and trees hold the array arithmetic that both halves share.

Importing this package loads neither osmium nor SciPy.
"""

from depotplan.geography.road_map.blocks import LARGEST_EXTRACT_MB
from depotplan.geography.road_map.main_roads import Box, MainRoads
from depotplan.geography.road_map.road_map import CREDIT, RoadMap, Route, open_road_map
from depotplan.geography.road_map.snapping import SNAP_LIMIT_KM, Snapped, SnapStatus

__all__ = [
    "CREDIT",
    "LARGEST_EXTRACT_MB",
    "SNAP_LIMIT_KM",
    "Box",
    "MainRoads",
    "RoadMap",
    "Route",
    "SnapStatus",
    "Snapped",
    "open_road_map",
]
