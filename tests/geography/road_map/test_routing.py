import heapq
import math
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product

import numpy as np
import pytest

from tests.geography.road_map.extracts import km, points_of, snap

SPEEDS = {"residential": 25, "tertiary": 40, "primary": 65}


def random_town(extract, seed):
    """Draws a ring with streets across it. Returns the arcs (head, hours, km) that leave each node."""
    random = np.random.default_rng(seed)
    arcs = defaultdict(list)

    def add(start, end, highway, oneway):
        bends = np.linspace(start, end, 4)[1:-1] + random.uniform(-0.1, 0.1, (2, 2))
        points = [start, *map(tuple, bends), end]
        extract.road(*points, highway=highway, oneway=oneway)
        for one, other in pairwise(points):
            length = math.dist(one, other)
            if oneway != "-1":
                arcs[one].append((other, length / SPEEDS[highway], length))
            if oneway != "yes":
                arcs[other].append((one, length / SPEEDS[highway], length))

    corners = [tuple(point) for point in random.uniform(0, 10, (14, 2))]
    for start, end in pairwise([*corners, corners[0]]):
        highway = random.choice(["residential", "tertiary"])
        if random.random() < 0.5:
            add(start, end, highway, random.choice(["no", "yes"]))
        else:
            add(end, start, highway, random.choice(["no", "-1"]))
    # These include loops, and second roads between the same two corners.
    for start, end in random.integers(0, 6, (7, 2)):
        add(corners[start], corners[end], random.choice(list(SPEEDS)), random.choice(["no", "yes", "-1"]))
    return arcs


def km_of_fastest(arcs, source):
    settled = {}
    queue = [(0, 0, source)]
    while queue:
        hours, length, node = heapq.heappop(queue)
        if node not in settled:
            settled[node] = length
            for head, more_hours, more_km in arcs[node]:
                heapq.heappush(queue, (hours + more_hours, length + more_km, head))
    return settled


@pytest.mark.parametrize("seed", range(8))
def test_distances_agree_with_a_plain_search_over_every_node(extract, seed):
    arcs = random_town(extract, seed)
    nodes = list(arcs)
    expected = np.array([[row[node] for node in nodes] for row in (km_of_fastest(arcs, source) for source in nodes)])
    road_map = extract.open()
    places = snap(road_map, *nodes)
    for number in range(0, len(nodes), 3):
        assert road_map.km_from(places[number], places) == pytest.approx(expected[number], abs=0.005)
        assert road_map.km_to(places[number], places) == pytest.approx(expected[:, number], abs=0.005)


def test_the_line_of_a_route_joins_its_places_and_is_as_long_as_was_measured(extract):
    nodes = list(random_town(extract, 11))[::6]
    road_map = extract.open()
    for origin, destination in product(nodes, repeat=2):
        route = road_map.route(snap(road_map, origin), snap(road_map, destination))
        points = points_of(route)
        assert points[[0, -1]] == pytest.approx(np.array([origin, destination]), abs=0.005)
        assert route.km == pytest.approx(km(road_map, origin, destination))
        assert sum(map(math.dist, points, points[1:])) == pytest.approx(route.km, abs=0.005)


@pytest.mark.parametrize("in_one_way", [True, False])
def test_a_place_just_behind_on_a_one_way_ring_is_the_whole_way_round(extract, in_one_way):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    for points in [corners] if in_one_way else pairwise(corners):
        extract.road(*points, oneway="yes")
    road_map = extract.open()
    assert km(road_map, (0.4, 0), (0.6, 0)) == pytest.approx(0.2, abs=0.001)
    assert km(road_map, (0.6, 0), (0.4, 0)) == pytest.approx(3.8, abs=0.001)
    assert km(road_map, (0.6, 0), (0.6, 0)) == 0


def test_roads_that_cross_without_a_shared_node_do_not_meet(extract):
    extract.road((-1, 0), (1, 0), (1, 1), (0, 1))
    extract.road((0, 1), (0, -1), bridge="yes")
    assert km(extract.open(), (-1, 0), (0, -1)) == pytest.approx(6, abs=0.001)


def test_bends_too_slight_to_keep_still_count_in_the_length(extract):
    points = [(step * 0.002, step % 2 * 0.0015) for step in range(401)]
    extract.road(*points)
    assert km(extract.open(), points[0], points[-1]) == pytest.approx(1, abs=0.005)


def test_threads_get_the_same_distances(extract):
    nodes = list(random_town(extract, 12))
    road_map = extract.open()
    places = snap(road_map, *nodes)

    def measure(node):
        return road_map.km_from(snap(road_map, node), places)

    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(measure, nodes)), [measure(node) for node in nodes])


def test_a_search_starts_from_one_place(extract):
    extract.road((0, 0), (1, 0))
    road_map = extract.open()
    places = snap(road_map, (0, 0), (1, 0))
    with pytest.raises(ValueError, match="one place"):
        road_map.km_from(places, places)
