"""A solve that can be taken forward any number of pivots at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import Enum, auto

from depotplan.engine.basis import NO_ARC
from depotplan.engine.pivot import PivotCounter
from depotplan.engine.problem import Problem
from depotplan.engine.result import FlowResult
from depotplan.engine.tree import Tree

Poll = Callable[[], None]


class Stage(Enum):
    BIG_M = auto()
    PHASE_ONE = auto()
    PHASE_TWO = auto()
    SELF_DUAL = auto()


class Run(ABC):
    """`entering` and `leaving` are of the last pivot, and NO_ARC once a stage has ended. `result` comes at the end."""

    stage: Stage
    tree: Tree

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.counter = PivotCounter()
        self.entering = self.leaving = NO_ARC
        self.result: FlowResult | None = None

    @abstractmethod
    def advance(self, pivots: int, poll: Poll) -> None:
        """Makes that many pivots, or fewer if the stage ends."""

    @property
    def batch(self) -> int:
        """Compiled code ignores Ctrl-C and Cancel. At worst a pivot visits every node and every arc."""
        return 1 + 2**24 // (1 + len(self.problem.upper) + len(self.problem.excess))

    def finish(self, poll: Poll) -> FlowResult:
        while self.result is None:
            poll()
            self.advance(self.batch, poll)
        return self.result
