"""Small extracts, drawn on a plane at the equator. A point is (km east, km north)."""

import numpy as np
import osmium
from osmium.osm.mutable import Node, Way

from depotplan.geography.road_map import open_road_map

KM_IN_DEGREE = 111.19508


class Extract:
    """Ways that name the same point share a node there."""

    def __init__(self, path):
        self.path = path
        self.node_ids = {}
        self.node_tags = {}
        self.missing = set()
        self.ways = []

    def way(self, *points, **tags):
        self.ways.append(([self.node_ids.setdefault(point, len(self.node_ids) + 1) for point in points], tags))

    def road(self, *points, highway="residential", **tags):
        self.way(*points, highway=highway, **tags)

    def write(self, ways_first=False):
        nodes = [
            Node(id=number, location=tuple(np.divide(point, KM_IN_DEGREE)), tags=self.node_tags.get(point, {}))
            for point, number in self.node_ids.items()
            if point not in self.missing
        ]
        ways = [Way(id=number, nodes=ids, tags=tags) for number, (ids, tags) in enumerate(self.ways, 1)]
        with osmium.SimpleWriter(self.path, overwrite=True) as writer:
            for item in ways + nodes if ways_first else nodes + ways:
                writer.add(item)
        return self.path

    def open(self):
        return open_road_map(self.write(), None)


def snap(road_map, *points):
    east, north = np.array(points, dtype=float).T
    return road_map.snap(north / KM_IN_DEGREE, east / KM_IN_DEGREE)


def km(road_map, origin, destination):
    return road_map.km_from(snap(road_map, origin), snap(road_map, destination))[0]


def points_of(line):
    return np.column_stack([line.longitude, line.latitude]) * KM_IN_DEGREE
