"""Seeded, feasible test networks in the manner of NETGEN (Klingman, Napier and Stutz).

A skeleton comes first: from each source a chain through some of the middle nodes, and from the chain to some sinks,
all wide enough for the source's supply. Random arcs fill up the rest. The kind "map" has coordinates instead
of arcs, and comes from `map_networks`.
"""

from dataclasses import dataclass, fields, replace
from typing import Any, TypeAlias

import numpy as np

from depotplan.geography.workbook_lanes import MOST_LANES
from depotplan.model.arrays import Ints
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.wording import listed
from depotplan.planning.method.map_networks import map_network

Random: TypeAlias = "np.random.RandomState"
"""Quoted, as numpy loads that module only when it is named, and every command imports this one."""

KINDS = ("transportation", "assignment", "capacitated", "map")
MOST_NODES = 1_000_000
MOST_ARCS = 10_000_000
MOST_FIGURE = 1_000_000_000
MOST_SEED = 2**31 - 1

RECIPE_NOTES = {
    "nodes": "how many nodes in all",
    "arcs": "how many arcs",
    "sources": "how many nodes have supply",
    "sinks": "how many nodes have demand",
    "transshipment_sources": "how many of the sources may have arcs in",
    "transshipment_sinks": "how many of the sinks may have arcs out",
    "supply": "the total supply",
    "top_cost": "costs run from 1 to this",
    "dear_share": "the share of the skeleton's arcs that have the top cost, from 0 to 1",
    "capacitated_share": "the share of the arcs that have a capacity, from 0 to 1",
    "least_capacity": "the smallest capacity",
    "most_capacity": "the largest capacity, but for the skeleton's arcs, which are as wide as they need to be",
    "candidates": "on a map, how many candidate depots there are besides the sources",
    "seed": "the same seed gives the same network",
}
MAP_FIELDS = ("nodes", "sources", "sinks", "supply", "candidates", "seed")
"""Those that a map has. Its sources are depots, its sinks towns, and its supply what the towns need in all."""


@dataclass(frozen=True)
class Recipe:
    """RECIPE_NOTES explains each field."""

    nodes: int
    arcs: int
    sources: int
    sinks: int
    transshipment_sources: int
    transshipment_sinks: int
    supply: int
    top_cost: int = 100
    dear_share: float = 0.0
    capacitated_share: float = 0.0
    least_capacity: int = 1
    most_capacity: int = 1
    seed: int = 1
    candidates: int = 0

    def __str__(self) -> str:
        return ", ".join(f"{name.replace('_', ' ')} {getattr(self, name)}" for name in self._fields_in_use())

    def _fields_in_use(self) -> list[str]:
        idle = ["candidates"] if self.capacitated_share else ["candidates", "least_capacity", "most_capacity"]
        return [each.name for each in fields(self) if each.name not in idle]

    @property
    def tails(self) -> int:
        """How many nodes, the first ones, may have arcs out."""
        return self.nodes - self.sinks + self.transshipment_sinks

    @property
    def heads(self) -> int:
        """How many nodes, the last ones, may have arcs in."""
        return self.nodes - self.sources + self.transshipment_sources

    @property
    def possible_arcs(self) -> int:
        return self.tails * self.heads - (self.tails + self.heads - self.nodes)


class MapRecipe(Recipe):
    def _fields_in_use(self) -> list[str]:
        return list(MAP_FIELDS)


def recipe_for(kind: str, **given: Any) -> Recipe:
    """The usual recipe for a kind of network, changed by the fields that are given and not None."""
    given = {name: value for name, value in given.items() if value is not None}
    if kind == "map":
        return _map_recipe(given)
    has_middle = kind == "capacitated"
    nodes = 400 if kind == "capacitated" else 200
    if not has_middle and "sources" in given and "sinks" in given:
        nodes = given["sources"] + given["sinks"]
    nodes = given.get("nodes", nodes)
    if has_middle:
        sources = given.get("sources", max(1, nodes // 50))
        sinks = given.get("sinks", max(1, nodes * 3 // 20))
    else:
        sources = given.get("sources", nodes - given.get("sinks", nodes - nodes // 2))
        sinks = given.get("sinks", nodes - sources)
    supply = given.get("supply", sources if kind == "assignment" else min(500 * nodes, MOST_FIGURE))
    recipe = Recipe(nodes, 0, sources, sinks, 0, 0, supply)
    if has_middle:
        recipe = replace(recipe, dear_share=0.3, capacitated_share=0.4)
    most = given.get("most_capacity", max(1, supply // 10, given.get("least_capacity", 1)))
    recipe = replace(recipe, **{"least_capacity": max(1, most // 4), "most_capacity": most, **given})
    recipe = replace(recipe, arcs=given.get("arcs", min(recipe.possible_arcs, (5 if has_middle else 10) * nodes)))
    if faults := _faults_of_kind(kind, recipe) or _faults(recipe):
        raise InputError(Message(Level.ERROR, fault) for fault in faults)
    return recipe


def generate(recipe: Recipe) -> Network:
    """Sources become depots, middle nodes hubs and sinks towns. `recipe` is from `recipe_for`."""
    if isinstance(recipe, MapRecipe):
        return map_network(recipe.sources, recipe.candidates, recipe.sinks, recipe.supply, recipe.seed)
    # Unlike numpy's newer generators, this one is promised to give the same figures in every release.
    random = np.random.RandomState(recipe.seed)
    supply = _split(random, recipe.supply, recipe.sources)
    demand = _split(random, recipe.supply, recipe.sinks)
    tail, head, width = _skeleton(random, recipe, supply, demand)
    pairs = np.append(tail * recipe.nodes + head, _other_pairs(random, recipe, tail * recipe.nodes + head))
    cost = _between(random, 1, recipe.top_cost, recipe.arcs).astype(float)
    cost[np.flatnonzero(random.random_sample(len(width)) < recipe.dear_share)] = recipe.top_cost
    capacity = _between(random, recipe.least_capacity, recipe.most_capacity, recipe.arcs).astype(float)
    capacity[: len(width)] = np.maximum(capacity[: len(width)], width)
    capacity[random.permutation(recipe.arcs)[round(recipe.capacitated_share * recipe.arcs) :]] = np.inf
    order = np.argsort(pairs)
    origin, destination = np.divmod(pairs[order], recipe.nodes)
    return Network(
        depots=Facilities.of(_names("Depot", recipe.sources), capacity=supply),
        hubs=Facilities.of(_names("Hub", recipe.nodes - recipe.sources - recipe.sinks)),
        towns=Towns.of(_names("Town", recipe.sinks), demand=demand),
        lane_rows=LaneRows.of(origin, destination, cost=cost[order], capacity=capacity[order]),
    )


def _map_recipe(given: dict[str, Any]) -> MapRecipe:
    if unused := [name.replace("_", " ") for name in given if name not in MAP_FIELDS]:
        raise InputError(
            f"On a map every depot has a lane to every town, priced by distance. Leave out {listed(unused)}."
        )
    sources = given.get("sources", max(1, min(10, given.get("nodes", 2010) // 20)))
    sinks = given.get("sinks", given["nodes"] - sources if "nodes" in given else 2000)
    nodes = given.get("nodes", sources + sinks)
    supply = given.get("supply", min(50 * sinks, MOST_FIGURE))
    candidates = given.get("candidates", 0)
    arcs = (sources + candidates) * sinks
    recipe = MapRecipe(nodes, arcs, sources, sinks, 0, 0, supply, seed=given.get("seed", 1), candidates=candidates)
    limits = (
        {"sources": (1, MOST_NODES), "sinks": (1, MOST_NODES), "candidates": (0, MOST_NODES), "seed": (0, MOST_SEED)},
        {"nodes": (sources + sinks, sources + sinks), "supply": (sinks, MOST_FIGURE), "arcs": (1, MOST_LANES)},
    )
    if faults := _beyond_limits(recipe, limits):
        raise InputError(Message(Level.ERROR, fault) for fault in faults)
    return recipe


def _faults_of_kind(kind: str, recipe: Recipe) -> list[str]:
    if kind not in KINDS:
        return [f'There is no kind of network "{kind}". Use {", ".join(KINDS)}.']
    if recipe.candidates:
        return ["Only a map has candidates."]
    passes_through = recipe.sources + recipe.sinks < recipe.nodes
    if kind != "capacitated" and (passes_through or recipe.transshipment_sources or recipe.transshipment_sinks):
        return [f"In {kind} each node is a pure source or a pure sink. For others, make a capacitated network."]
    if kind == "assignment" and not recipe.sources == recipe.sinks == recipe.supply:
        return ["An assignment has an even number of nodes, half of them sources with a supply of 1 each."]
    return []


def _faults(recipe: Recipe) -> list[str]:
    groups: tuple[dict[str, tuple[int, int]], ...] = (
        {"nodes": (2, MOST_NODES), "top_cost": (1, MOST_FIGURE), "seed": (0, MOST_SEED)},
        {"sources": (1, recipe.nodes - 1), "dear_share": (0, 1), "capacitated_share": (0, 1)},
        {"sinks": (1, recipe.nodes - recipe.sources), "transshipment_sources": (0, recipe.sources)},
        {"transshipment_sinks": (0, recipe.sinks), "supply": (max(recipe.sources, recipe.sinks), MOST_FIGURE)},
        {"arcs": (recipe.nodes - 1, min(recipe.possible_arcs, MOST_ARCS)), "most_capacity": (1, MOST_FIGURE)},
        {"least_capacity": (1, recipe.most_capacity)},
    )
    return _beyond_limits(recipe, groups)


def _beyond_limits(recipe: Recipe, groups: tuple[dict[str, tuple[int, int]], ...]) -> list[str]:
    """Each group of limits makes sense only once those before it hold."""
    for limits in groups:
        faults = [
            f"{name.replace('_', ' ').capitalize()} must be from {low:,} to {high:,}, not {getattr(recipe, name):,}."
            for name, (low, high) in limits.items()
            if not low <= getattr(recipe, name) <= high
        ]
        if faults:
            return faults
    return []


def _between(random: Random, low: int, high: int, count: int) -> Ints:
    return random.randint(low, high + 1, count, dtype=np.int64)


def _split(random: Random, total: int, parts: int) -> Ints:
    """Random whole parts of at least 1."""
    cuts = np.sort(_between(random, 0, total - parts, parts - 1))
    return 1 + np.diff(cuts, prepend=0, append=total - parts)


def _skeleton(random: Random, recipe: Recipe, supply: Ints, demand: Ints) -> tuple[Ints, Ints, Ints]:
    """Fewer arcs than nodes, which can carry all the supply: their tails and heads, and the capacity each needs."""
    first_sink = recipe.nodes - recipe.sinks
    chain_lengths = _split(random, first_sink, recipe.sources)
    chain_starts = np.cumsum(chain_lengths) - chain_lengths
    is_middle = np.ones(first_sink, bool)
    is_middle[chain_starts] = False
    chains = np.zeros(first_sink, np.int64)
    chains[chain_starts] = np.arange(recipe.sources)
    chains[is_middle] = recipe.sources + random.permutation(first_sink - recipe.sources)
    links = np.flatnonzero(is_middle)
    # Lay the supplies end to end beside the shuffled demands. Each source serves the sinks that it overlaps.
    sinks = random.permutation(recipe.sinks)
    supplied = np.cumsum(supply)
    demanded = np.cumsum(demand[sinks])
    overlaps = np.union1d(supplied, demanded)
    source = np.searchsorted(supplied, overlaps)
    sink = sinks[np.searchsorted(demanded, overlaps)]
    exits = chain_starts[source] + (random.random_sample(len(source)) * chain_lengths[source]).astype(np.int64)
    widths = np.append(np.repeat(supply, chain_lengths)[links], supply[source])
    return np.append(chains[links - 1], chains[exits]), np.append(chains[links], first_sink + sink), widths


def _other_pairs(random: Random, recipe: Recipe, taken: Ints) -> Ints:
    """Different pairs of different nodes, each as tail × nodes + head."""
    wanted = recipe.arcs - len(taken)
    choices = recipe.tails * recipe.heads
    found = taken
    while len(found) < recipe.arcs:
        is_dense = choices <= 3 * recipe.arcs
        drawn = random.permutation(choices) if is_dense else _between(random, 0, choices - 1, wanted + wanted // 2)
        tail, head = np.divmod(drawn.astype(np.int64), recipe.heads)
        head += recipe.nodes - recipe.heads
        found = np.append(found, (tail * recipe.nodes + head)[tail != head])
        found = found[np.sort(np.unique(found, return_index=True)[1])]
    return found[len(taken) : recipe.arcs]


def _names(kind: str, count: int) -> list[str]:
    return [f"{kind} {number}" for number in range(1, count + 1)]
