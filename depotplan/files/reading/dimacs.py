"""Reads DIMACS minimum-cost flow files. Nodes with supply become depots, with demand towns, and the rest hubs."""

import math
from array import array
from pathlib import Path

import numpy as np

from depotplan.files.reading.formats import plain_failures
from depotplan.files.reading.report import MOST_OF_A_KIND
from depotplan.model.columns import NO_LANE_COST
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.progress import Progress
from depotplan.model.wording import counted

DIMACS_SUFFIXES = (".min", ".dmx")
MOST_NODES = 20_000_000
_FORMS = {"p": "p min NODES ARCS", "n": "n NODE SUPPLY", "a": "a FROM TO MINIMUM CAPACITY COST"}
_EXACT = 2**53


class _LineError(Exception):
    pass


def read_dimacs(path: Path, progress: Progress) -> Network:
    problem = _Problem()
    faults = []
    with plain_failures(path.name), path.open("rb") as file:
        encoding = "utf-16" if file.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        with path.open(encoding=encoding, errors="replace") as lines:
            for number, line in enumerate(lines, 1):
                if number % 10_000 == 0:
                    progress.report(f"Reading {path.name}")
                try:
                    problem.add(line.split())
                except _LineError as error:
                    faults.append(f'{path.name}, line {number} ("{line.strip()[:60]}"): {error}')
                if len(faults) >= MOST_OF_A_KIND:
                    break
    if not faults and not problem.nodes:
        faults.append(f'{path.name} has no problem line. A DIMACS file starts with "{_FORMS["p"]}".')
    if not faults and len(problem.arcs) != 5 * problem.arc_count:
        faults.append(
            f"{path.name} announces {counted(problem.arc_count, 'arc')} but has {len(problem.arcs) // 5:,}. "
            "It may be cut short: get it again, or correct its problem line."
        )
    if faults:
        raise InputError(Message(Level.ERROR, fault) for fault in faults)
    return problem.network()


def _figure(word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise _LineError(f'"{word[:30]}" is not a number. Correct it.')
    if abs(value) >= _EXACT:
        raise _LineError(f"{word[:30]} is too large to hold exactly. Use figures below {_EXACT:,}.")
    return value


class _Problem:
    def __init__(self) -> None:
        self.nodes = self.arc_count = 0
        self.supplies: dict[int, float] = {}
        self.arcs = array("d")

    def add(self, words: list[str]) -> None:
        if not words or words[0].startswith("c"):
            return
        form = _FORMS.get(words[0])
        if form is None:
            raise _LineError("a line must start with c, p, n or a. Correct or remove it.")
        if len(words) != form.count(" ") + 1 or (words[0] == "p" and words[1] != "min"):
            raise _LineError(f'write it as "{form}".')
        if (words[0] == "p") == bool(self.nodes):
            raise _LineError(f'there must be one line "{_FORMS["p"]}", before all nodes and arcs.')
        {"p": self._add_sizes, "n": self._add_node, "a": self._add_arc}[words[0]](words)

    def _add_sizes(self, words: list[str]) -> None:
        self.nodes = int(_figure(words[2]))
        self.arc_count = int(_figure(words[3]))
        if not 0 < self.nodes <= MOST_NODES:
            raise _LineError(f"the number of nodes must be from 1 to {MOST_NODES:,}.")

    def _node(self, word: str) -> int:
        node = _figure(word)
        if not 1 <= node <= self.nodes or not node.is_integer():
            raise _LineError(f"there is no node {word}. Nodes are numbered from 1 to {self.nodes}.")
        return int(node)

    def _add_node(self, words: list[str]) -> None:
        node = self._node(words[1])
        if node in self.supplies:
            raise _LineError(f"node {node} is listed twice. Remove one of its lines.")
        self.supplies[node] = _figure(words[2])

    def _add_arc(self, words: list[str]) -> None:
        minimum, capacity, cost = map(_figure, words[3:])
        # A capacity of -1 is a common way to write "no limit".
        capacity = math.inf if capacity == -1 else capacity
        if not 0 <= minimum <= capacity:
            raise _LineError("the minimum must lie between 0 and the capacity.")
        if abs(cost) >= NO_LANE_COST:
            raise _LineError(f"the cost is too large. Use costs below {NO_LANE_COST:g}.")
        self.arcs.extend((self._node(words[1]), self._node(words[2]), minimum, capacity, cost))

    def network(self) -> Network:
        tail, head, minimum, capacity, cost = np.array(self.arcs).reshape(-1, 5).T.copy()
        nodes = np.unique(np.concatenate([tail, head, list(self.supplies)])).astype(np.int64)
        supply = np.zeros(len(nodes))
        supply[np.searchsorted(nodes, list(self.supplies))] = list(self.supplies.values())
        depots, hubs, towns = (np.flatnonzero(chosen) for chosen in (supply > 0, supply == 0, supply < 0))
        place = np.argsort(np.concatenate([depots, hubs, towns]))
        origin = place[np.searchsorted(nodes, tail)]
        destination = place[np.searchsorted(nodes, head)]
        note = (
            f"DIMACS nodes: {counted(len(depots), 'depot')} (with supply), {counted(len(towns), 'town')} (with demand) "
            f"and {counted(len(hubs), 'hub')}, joined by {counted(len(tail), 'lane')}."
        )
        messages = [Message(Level.NOTE, note)]
        if (surplus := math.fsum(supply)) > 1e-9:
            text = f"The supplies exceed the demands by {surplus:,g}. The surplus stays at the depots."
            messages.append(Message(Level.WARNING, text))
        return Network(
            depots=Facilities.of(list(map(str, nodes[depots].tolist())), capacity=supply[depots]),
            hubs=Facilities.of(list(map(str, nodes[hubs].tolist()))),
            towns=Towns.of(list(map(str, nodes[towns].tolist())), demand=-supply[towns]),
            lane_rows=LaneRows.of(origin, destination, cost=cost, minimum=minimum, capacity=capacity),
            messages=tuple(messages),
        )
