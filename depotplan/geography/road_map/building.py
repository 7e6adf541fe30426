"""Turns OpenStreetMap's ways into roads: cut at junctions into *stretches*, sorted out, merged and thinned."""

from dataclasses import dataclass, fields

import numpy as np

from depotplan.geography.road_map import connectivity
from depotplan.geography.road_map.chains import Chains, by_pass, find_chains
from depotplan.geography.road_map.driving import MINOR_RANK
from depotplan.geography.road_map.extract import WAYS_READ, Ways
from depotplan.geography.road_map.lines import Lines, batches, odometer_of, offsets, runs, significance
from depotplan.geography.road_map.roads import Roads
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.progress import Progress

# No road is moved further than this by dropping points. Lengths are not affected.
_TOLERANCE_KM = 0.002
_CELLS_IN_DEGREE = 20


@dataclass(frozen=True)
class _Stretches:
    """Each runs from position `first_node` to `last_node` in the ways' arrays, and from junction `start` to `end`."""

    first_node: Ints
    last_node: Ints
    start: Ints
    end: Ints
    forward_speed: Floats
    backward_speed: Floats
    rank: Ints
    has_frontage: Flags
    land_km: Floats

    def only(self, chosen: Flags) -> "_Stretches":
        return _Stretches(*(getattr(self, field.name)[chosen] for field in fields(self)))


def build_roads(ways: Ways, progress: Progress) -> Roads | None:
    """None if there is no road that can be driven there and back."""
    _report(progress, "Finding the junctions", 0)
    stretches = _cut_at_junctions(ways, progress)
    if not len(stretches.start):
        return None

    _report(progress, "Finding which roads connect", 0.2)
    start, end = _part_at_barriers(ways, stretches)
    forward = stretches.forward_speed > 0
    backward = stretches.backward_speed > 0
    in_network = connectivity.largest_strong_part(start, end, forward, backward, stretches.land_km)
    if not (in_network & stretches.has_frontage).any():
        return None
    progress.check()
    leeway_km = connectivity.leeway_km(stretches.start, stretches.end, in_network, stretches.land_km)

    _report(progress, "Merging the roads", 0.3)
    network = stretches.only(in_network)
    tail = by_pass(start[in_network], end[in_network])
    speed = by_pass(network.forward_speed, network.backward_speed)
    has_frontage = np.repeat(network.has_frontage, 2)
    chains = find_chains(tail, [speed, has_frontage])
    lines = _thinned(_lines_of(ways, network, chains, progress), progress)
    road_start, road_end = _number_by_position(lines, tail[chains.first_pass], tail[chains.last_pass ^ 1])

    _report(progress, "Noting the roads that are cut off", 0.8)
    is_outside = ~in_network & stretches.has_frontage
    count = np.count_nonzero(is_outside)
    unmerged = Chains(first=np.arange(count + 1), passes=2 * np.arange(count))
    outside_lines = _thinned(_lines_of(ways, stretches.only(is_outside), unmerged, progress), progress)

    _report(progress, "Tracing the main roads", 0.9)
    main_lines, main_rank, main_significance = _main_roads(ways, stretches, progress)
    return Roads(
        lines=lines,
        start=road_start,
        end=road_end,
        forward_speed=speed[chains.first_pass],
        backward_speed=speed[chains.first_pass ^ 1],
        has_frontage=has_frontage[chains.first_pass],
        outside_lines=outside_lines,
        leeway_km=leeway_km[is_outside],
        main_lines=main_lines,
        main_rank=main_rank,
        main_significance=main_significance,
    )


def _report(progress: Progress, text: str, fraction: float) -> None:
    progress.report(text, WAYS_READ + fraction * (1 - WAYS_READ))


def _cut_at_junctions(ways: Ways, progress: Progress) -> _Stretches:
    first_node, last_node = _ends_of_stretches(ways, progress)
    way = np.searchsorted(ways.first, first_node, side="right") - 1
    _, junction = np.unique(ways.node_id[by_pass(first_node, last_node)], return_inverse=True)
    odometer = odometer_of(ways.first, ways.latitude, ways.longitude, progress)
    km = odometer[last_node] - odometer[first_node]

    def rule(name: str, dtype: type) -> np.ndarray:
        return np.array([getattr(rules, name) for rules in ways.rules], dtype=dtype)[ways.rules_index[way]]

    forward_speed = rule("forward_speed", float)
    backward_speed = rule("backward_speed", float)
    hours = rule("hours", float)
    way_km = np.bincount(way, weights=km)[way]
    for speed in (forward_speed, backward_speed):
        is_timed = (hours > 0) & (speed > 0) & (way_km > 0)
        speed[is_timed] = way_km[is_timed] / hours[is_timed]
    return _Stretches(
        first_node=first_node,
        last_node=last_node,
        start=junction[0::2].astype(np.int32),
        end=junction[1::2].astype(np.int32),
        forward_speed=forward_speed,
        backward_speed=backward_speed,
        rank=rule("rank", np.int8),
        has_frontage=rule("has_frontage", bool),
        land_km=np.where(rule("is_ferry", bool), 0, km),
    )


def _ends_of_stretches(ways: Ways, progress: Progress) -> tuple[Ints, Ints]:
    """A way is cut where it meets another or itself, at a barrier, and where the extract lacks a node."""
    is_known = ~np.isnan(ways.latitude)
    # One item longer than the nodes, so that shifting it by one says whether a segment leaves each node.
    segment_arrives = np.zeros(len(is_known) + 1, dtype=bool)
    segment_arrives[1:-1] = is_known[:-1] & is_known[1:]
    segment_arrives[ways.first] = False
    arrives = segment_arrives[:-1]
    leaves = segment_arrives[1:]
    is_cut = _is_junction_or_barrier(ways, progress) | ~arrives | ~leaves
    return np.flatnonzero(is_cut & leaves), np.flatnonzero(is_cut & arrives)


def _is_junction_or_barrier(ways: Ways, progress: Progress) -> Flags:
    ids = np.sort(ways.node_id)
    repeated = ids[1:][ids[1:] == ids[:-1]]
    # The last id is there so that every search ends within the array.
    wanted = np.sort(np.concatenate([repeated, ways.barrier_ids, [np.iinfo(np.int64).max]]))
    result = np.zeros(len(ids), dtype=bool)
    for batch in batches(len(ids), progress):
        result[batch] = wanted[np.searchsorted(wanted, ways.node_id[batch])] == ways.node_id[batch]
    return result


def _part_at_barriers(ways: Ways, stretches: _Stretches) -> tuple[Ints, Ints]:
    """Gives each stretch that ends at a barrier a junction of its own there: cars drive up to it, but not through."""
    junction = by_pass(stretches.start, stretches.end)
    at_barrier = np.isin(ways.node_id[by_pass(stretches.first_node, stretches.last_node)], ways.barrier_ids)
    junction[at_barrier] = junction.max() + 1 + np.arange(np.count_nonzero(at_barrier))
    return junction[0::2], junction[1::2]


def _lines_of(ways: Ways, stretches: _Stretches, chains: Chains, progress: Progress) -> Lines:
    """The point where two stretches of a chain meet comes twice. Thinning drops the spare one."""
    entry = by_pass(stretches.first_node, stretches.last_node)
    from_node = entry[chains.passes]
    span = entry[chains.passes ^ 1] - from_node
    first_of_pass = offsets(np.abs(span) + 1)
    latitude = np.empty(first_of_pass[-1])
    longitude = np.empty(first_of_pass[-1])
    for batch in batches(len(span), progress):
        run, position = runs(np.abs(span[batch]) + 1)
        node = from_node[batch][run] + np.sign(span[batch])[run] * position
        points = slice(first_of_pass[batch.start], first_of_pass[batch.stop])
        latitude[points] = ways.latitude[node]
        longitude[points] = ways.longitude[node]
    first = first_of_pass[chains.first]
    return Lines(first, latitude, longitude, odometer_of(first, latitude, longitude, progress))


def _thinned(lines: Lines, progress: Progress) -> Lines:
    return lines.keeping(significance(lines, _TOLERANCE_KM, progress) > 0)


def _number_by_position(lines: Lines, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Numbers the junctions afresh, neighbours together, so that a search finds them in the processor's cache."""
    _, example, junction = np.unique(by_pass(start, end), return_index=True, return_inverse=True)
    point = by_pass(lines.first[:-1], lines.first[1:] - 1)[example]
    order = np.lexsort((lines.longitude[point], np.floor(lines.latitude[point] * _CELLS_IN_DEGREE)))
    number = np.empty(len(order), dtype=np.int32)
    number[order] = np.arange(len(order))
    return number[junction[0::2]], number[junction[1::2]]


def _main_roads(ways: Ways, stretches: _Stretches, progress: Progress) -> tuple[Lines, Ints, Floats]:
    """The lines, their ranks and their points' significance. Only a road of its own rank interrupts a line."""
    is_open = (stretches.forward_speed > 0) | (stretches.backward_speed > 0)
    main = stretches.only(is_open & (stretches.rank < MINOR_RANK))
    rank = np.repeat(main.rank, 2)
    chains = find_chains(by_pass(main.start, main.end) * MINOR_RANK + rank, [])
    lines = _lines_of(ways, main, chains, progress)
    point_significance = significance(lines, _TOLERANCE_KM, progress)
    is_kept = point_significance > 0
    return lines.keeping(is_kept), rank[chains.first_pass], point_significance[is_kept]
