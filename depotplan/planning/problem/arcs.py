"""Arcs of one kind, each labelled with what it stands for."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Self

import numpy as np

from depotplan.model.arrays import Floats, Ints, as_column
from depotplan.model.rows import Rows


class ArcKind(Enum):
    """In the order in which a problem has them. Each says what an arc's `subject` is."""

    LANE = auto()
    """A lane of the network."""
    OWN_LANE = auto()
    """One of the lanes that a product has to itself."""
    SUPPLY = auto()
    """A Supply row, or a depot where there are no such rows."""
    THROUGHPUT = auto()
    """A hub, or a depot that holds stock. The arc carries all that it sends."""
    GATE = auto()
    """A depot. The arc carries all the products that it takes in a period."""
    STOCK = auto()
    """A Stock row. The arc carries what is left at the end of a period."""
    OPENING = auto()
    """A Stock row. The arc brings its opening stock."""
    SHORTAGE = auto()
    """A need that has a shortage cost. The arc carries what it goes without."""
    PENALTY = auto()
    """A need that must be met, where the most that can be delivered is sought."""


@dataclass(frozen=True, eq=False)
class Arcs(Rows):
    subject: Ints
    layer: Ints
    tail: Ints
    head: Ints
    cost: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def none(cls) -> Self:
        return cls.of(np.zeros(0, np.int64), 0, 0, 0)

    @classmethod
    def of(
        cls, subject: Ints, layer: Any, tail: Any, head: Any, cost: Any = 0.0, lower: Any = 0.0, upper: Any = np.inf
    ) -> Self:
        """A single value stands for every arc."""
        columns = (as_column(each, len(subject)) for each in (layer, tail, head, cost, lower, upper))
        return cls(subject, *columns)
