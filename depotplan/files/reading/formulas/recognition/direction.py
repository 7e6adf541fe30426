"""Decides which way the goods flow. A program does not say: turn every lane round, and it is the same program."""

import math

from depotplan.files.reading.formulas.labels import Labels
from depotplan.files.reading.formulas.recognition.graph import Node
from depotplan.files.reading.formulas.recognition.places import Place, place_of, with_no_destination
from depotplan.model.arrays import Floats
from depotplan.model.network import Network

_TOO_ODD = 3
"""As many oddities as the usual model has when it is read backwards. No layout is believed that far."""


def both_ways(part: list[Node], costs: Floats, labels: Labels, layout: Network | None) -> list[list[Place]]:
    """The places of one connected part in each direction, the likelier first."""
    ways = [[place_of(node) for node in part], [place_of(node.reversed()) for node in part]]

    def likelihood(places: list[Place]) -> tuple[int, ...]:
        in_lists, in_grids = _read_forwards(places, labels)
        oddities = _oddities(places, costs)
        agreed = _as_in_layout(places, layout) if oddities < _TOO_ODD else 0
        return agreed, in_lists, -oddities, in_grids, _starts_with_depot(places)

    return sorted(ways, key=likelihood, reverse=True)


def _as_in_layout(places: list[Place], layout: Network | None) -> int:
    if layout is None:
        return 0
    names = {"depot": layout.depots.names, "town": layout.towns.names}
    return sum(place.kind in names and names[place.kind].find(place.name) is not None for place in places)


def _read_forwards(places: list[Place], labels: Labels) -> tuple[int, int]:
    """How many lanes have "from" before "to" in a list, which is sure, and "from" down the side of a grid."""
    origins = {variable: place.name for place in places for variable in place.outflow}
    in_lists = 0
    in_grids = 0
    for place in places:
        for variable in place.inflow & origins.keys():
            words = labels.words[variable]
            if place.name in words and origins[variable] in words[: words.index(place.name)]:
                if labels.in_grid[variable]:
                    in_grids += 1
                else:
                    in_lists += 1
    return in_lists, in_grids


def _oddities(places: list[Place], costs: Floats) -> int:
    """As a rule demands must be met, supplies are limits, and lanes that cost something lead somewhere."""
    optional = [place.is_optional for place in places if place.kind == "town"]
    unlimited = any(place.kind == "depot" and place.least > 0 and place.most == math.inf for place in places)
    leads_nowhere = any(costs[variable] for variable in with_no_destination(places))
    return any(optional) + all(optional) + unlimited + leads_nowhere


def _starts_with_depot(places: list[Place]) -> bool:
    first = min(places, key=lambda place: (place.balance.cell.row, place.balance.cell.column))
    return first.kind == "depot"
