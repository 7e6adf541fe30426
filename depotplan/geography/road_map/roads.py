"""A prepared road map: the arrays that are built from an extract and kept in the cache."""

from dataclasses import dataclass

from depotplan.geography.road_map.lines import Lines
from depotplan.model.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Roads:
    # The network, in which every junction can be reached from every other. Road `r` runs forward from junction
    # `start[r]` to `end[r]`. Speeds are in km/h, and 0 against a one-way road.
    lines: Lines
    start: Ints
    end: Ints
    forward_speed: Floats
    backward_speed: Floats
    has_frontage: Flags

    # The other roads, which show that a place is cut off. A place that is nearest to one of them may still be snapped
    # to the network, if that is no more than `leeway_km` further away.
    outside_lines: Lines
    leeway_km: Floats

    # The main roads once more, in longer lines for drawing. `main_significance` has a value for each point.
    main_lines: Lines
    main_rank: Ints
    main_significance: Floats
