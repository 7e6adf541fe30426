"""Where each node of a tree goes, with the root at the top. Each subtree has a strip of its own, so no arcs cross."""

from collections.abc import Sequence
from typing import NamedTuple


class Spot(NamedTuple):
    """`column` is the middle of the node, in nodes' widths. A `dropped` leaf stands below the rest of its level."""

    column: float
    level: int
    dropped: bool = False


class TreeLayout(NamedTuple):
    spots: dict[int, Spot]
    columns: float


def lay_out(root: int, joined: Sequence[tuple[int, int]], *, staggered: bool) -> TreeLayout:
    """Where leaves are `staggered`, every other one is dropped, and a row of them takes half the width."""
    neighbours: dict[int, list[int]] = {root: []}
    for one, other in joined:
        neighbours.setdefault(one, []).append(other)
        neighbours.setdefault(other, []).append(one)
    spots: dict[int, Spot] = {}

    def place(node: int, parent: int, level: int, left: float) -> float:
        """Returns the right edge of the node's strip."""
        children = sorted(child for child in neighbours[node] if child != parent)
        leaves = [child for child in children if len(neighbours[child]) == 1]
        right = left
        for child in children:
            if child not in leaves:
                right = place(child, node, level + 1, right)
        pitch = 0.5 if staggered and len(leaves) > 2 else 1.0
        for position, leaf in enumerate(leaves):
            spots[leaf] = Spot(right + 0.5 + position * pitch, level + 1, pitch < 1 and position % 2 == 1)
        right = max(left + 1, right + (len(leaves) - 1) * pitch + 1 if leaves else right)
        columns = [spots[child].column for child in children] or [left + 0.5]
        spots[node] = Spot((min(columns) + max(columns)) / 2, level)
        return right

    return TreeLayout(spots, place(root, root, 0, 0.0))
