"""One moment of a solve, in words and figures that are ready to show."""

from dataclasses import dataclass
from enum import StrEnum


class Standing(StrEnum):
    IN_TREE = "in tree"
    AT_LOWER = "at lower"
    AT_UPPER = "at upper"


class Part(StrEnum):
    """What an arc has to do with the coming pivot, or with the ending."""

    NONE = ""
    ENTERS = "enters"
    LEAVES = "leaves"
    CHANGES_BOUND = "changes bound"
    ON_CYCLE = "on cycle"
    INTO_CUT = "into cut"
    STUCK = "stuck"


@dataclass(frozen=True)
class NodeView:
    name: str
    supply: str
    potential: str
    in_cut: bool = False


@dataclass(frozen=True)
class ArcView:
    """`change` is +1 or −1 for an arc whose flow is about to rise or fall."""

    name: str
    tail: int
    head: int
    is_artificial: bool
    cost: str
    bounds: str
    flow: str
    reduced_cost: str
    standing: Standing
    violates: bool
    part: Part
    change: int


@dataclass(frozen=True)
class Scene:
    """The root is the last node. `arcs` has all the real arcs, in order, and then the tree's artificial ones."""

    nodes: tuple[NodeView, ...]
    arcs: tuple[ArcView, ...]
    heading: str
    sentence: str
    totals: str
