"""Takes a run forward and back one pivot at a time, and reads what there is to see off its tree.

Nothing is worked out twice: the next pivot is found by letting the engine make it on a copy of the run.
"""

from copy import deepcopy
from dataclasses import dataclass, replace
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.basis import NO_ARC, basis_of
from depotplan.engine.classic import parametric
from depotplan.engine.classic.methods import start_run
from depotplan.engine.classic.primal import PrimalRun
from depotplan.engine.classic.rules import Rule
from depotplan.engine.classic.run import Run, Stage
from depotplan.engine.classic.self_dual import SelfDualRun
from depotplan.engine.problem import Arcs, Int64s, Problem
from depotplan.engine.result import FlowResult, cycle_arcs
from depotplan.engine.simplex import never_stop
from depotplan.engine.tree import AT_LOWER, AT_UPPER, BASIC, Tree


class Figures(NamedTuple):
    """Each figure is `base` + `multiple` × M in the big-M stage, and `base` + `multiple` × μ in the self-dual."""

    base: Int64s
    multiple: Int64s


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The root is node n, with potential 0. Node v's artificial arc is arc m + v. Flows include the lower bounds."""

    stage: Stage
    pivots: int
    tail: Int64s
    head: Int64s
    parent: Int64s
    parent_arc: Int64s
    state: NDArray[np.int8]
    flow: Figures
    potential: Figures
    reduced_cost: Figures
    """This and the next two are of the real arcs only."""
    upper: Figures
    violates: NDArray[np.bool_]

    @property
    def artificial_flow(self) -> int:
        return int(np.abs(self.flow.base[len(self.violates) :]).sum())


class Event(Enum):
    PRIMAL_PIVOT = auto()
    DUAL_PIVOT = auto()
    NEXT_PHASE = auto()
    END = auto()


@dataclass(frozen=True, eq=False)
class Step:
    """What comes next. `cycle` starts with `entering`, and `directions` says which of its flows rise (+1) or fall.

    At the END, `cycle` is one with no limit if the engine met such, and `leaving` a tree arc that nothing can relieve.
    """

    event: Event
    before: Snapshot
    after: Snapshot
    entering: int = NO_ARC
    leaving: int = NO_ARC
    cycle: tuple[int, ...] = ()
    directions: tuple[int, ...] = ()
    picked: bool = False
    mu: Fraction | None = None
    result: FlowResult | None = None


class Stepper:
    def __init__(self, problem: Problem, pricing: str | Rule, method: str) -> None:
        if pricing == "auto" and method != "self-dual":
            raise ValueError("the default pricing cannot stop after each pivot: name a rule")
        self.problem = problem
        self._history = [_look_ahead(start_run(problem, pricing, method, never_stop))]

    @property
    def step(self) -> Step:
        return self._history[-1].step

    @property
    def at_start(self) -> bool:
        return len(self._history) == 1

    @property
    def at_end(self) -> bool:
        return self.step.event is Event.END

    def forward(self) -> None:
        if not self.at_end:
            self._history.append(_look_ahead(self._history[-1].after))

    def back(self) -> None:
        if not self.at_start:
            self._history.pop()

    def rewind(self) -> None:
        self._history = [_look_ahead(self._history[0].before)]

    def can_pick(self, arc: int) -> bool:
        """In the self-dual method μ settles every pivot."""
        violates = self.step.before.violates
        return self.step.before.stage is not Stage.SELF_DUAL and 0 <= arc < len(violates) and bool(violates[arc])

    def pick(self, arc: int) -> None:
        """Has this arc enter next, in place of the rule's choice."""
        if not self.can_pick(arc):
            raise ValueError(f"arc {arc} cannot enter now")
        self._history[-1] = _look_ahead(self._history[-1].before, int(arc))


class _Position(NamedTuple):
    before: Run
    step: Step
    after: Run


def _look_ahead(run: Run, picked: int = NO_ARC) -> _Position:
    after = deepcopy(run, _shared_parts(run))
    if isinstance(after, PrimalRun):
        after.advance(1, never_stop, picked)
    else:
        after.advance(1, never_stop)
    if after.result:
        event = Event.END
    elif after.stage != run.stage:
        event = Event.NEXT_PHASE
    else:
        event = Event.PRIMAL_PIVOT
    entering = after.counter.unbounded_arc if after.result else after.entering
    step = Step(event, _snapshot(run), _snapshot(after), entering, after.leaving, picked=picked != NO_ARC)
    if isinstance(after, SelfDualRun) and after.move:
        step = replace(step, mu=after.mu, event=Event.DUAL_PIVOT if after.move.kind == parametric.DUAL else event)
        if after.move.kind == parametric.INFEASIBLE:
            step = replace(step, leaving=int(run.tree.parent_arc[after.move.top]))
    if entering != NO_ARC:
        cycle = tuple(cycle_arcs(run.problem, run.tree, entering))
        step = replace(step, cycle=cycle, directions=_directions(step.before, cycle))
    return _Position(run, replace(step, result=after.result), after)


def _shared_parts(run: Run) -> dict[int, object]:
    """What pivots never change. A copy would also be writeable, for which numba would compile afresh."""
    parts = [run.problem, *run.problem.arcs]
    if isinstance(run, PrimalRun):
        parts.extend(run.arcs)
    elif isinstance(run, SelfDualRun):
        parts.extend(run.slope.arcs)
    return {id(part): part for part in parts}


def _directions(snapshot: Snapshot, cycle: tuple[int, ...]) -> tuple[int, ...]:
    node = snapshot.tail[cycle[0]]
    sense = int(snapshot.state[cycle[0]])
    directions = []
    for arc in cycle:
        along = snapshot.tail[arc] == node
        directions.append(sense if along else -sense)
        node = snapshot.head[arc] if along else snapshot.tail[arc]
    return tuple(directions)


def _snapshot(run: Run) -> Snapshot:
    problem = run.problem
    tree = run.tree
    count = len(problem.upper)
    nodes = np.arange(len(problem.excess))
    arcs = run.arcs if isinstance(run, PrimalRun) else problem.arcs
    flow, potential, reduced = _read(arcs, tree)
    violates = tree.state[:count] * reduced < 0
    flow_multiple = np.zeros_like(flow)
    potential_multiple = np.zeros_like(potential)
    reduced_multiple = np.zeros_like(reduced)
    upper_multiple = np.zeros(count, np.int64)
    if isinstance(run, SelfDualRun):
        flow_multiple, potential_multiple, reduced_multiple = _read(*run.slope)
        upper_multiple = run.slope.arcs.capacity
    elif isinstance(run, PrimalRun) and run.stage is Stage.BIG_M:
        # No path costs as much as M, so the sign of a potential tells which way its artificial arc points.
        potential_multiple = np.sign(potential)
        reduced_multiple = potential_multiple[arcs.tail] - potential_multiple[arcs.head]
        potential = potential - potential_multiple * run.artificial_cost
        reduced = reduced - reduced_multiple * run.artificial_cost
    if problem.lower is not None:
        flow[:count] += problem.lower
    points_up = tree.points_up[:-1]
    return Snapshot(
        stage=run.stage,
        pivots=run.counter.pivots,
        tail=np.append(arcs.tail, np.where(points_up, nodes, len(nodes))),
        head=np.append(arcs.head, np.where(points_up, len(nodes), nodes)),
        parent=tree.parent[:-1].astype(np.int64),
        parent_arc=tree.parent_arc[:-1].astype(np.int64),
        state=_states(tree),
        flow=Figures(flow, flow_multiple),
        potential=Figures(potential, potential_multiple),
        reduced_cost=Figures(reduced, reduced_multiple),
        upper=Figures(problem.upper, upper_multiple),
        violates=violates,
    )


def _read(arcs: Arcs, tree: Tree) -> tuple[Int64s, Int64s, Int64s]:
    """The flows, the potentials and the reduced costs."""
    basis = basis_of(tree)
    flow = np.zeros(len(tree.state) - 1, np.int64)
    flow[basis.full_arcs] = arcs.capacity[basis.full_arcs]
    flow[tree.parent_arc[:-1]] = np.where(tree.points_up, tree.residual_down, tree.residual_up)[:-1]
    return flow, basis.potential, arcs.cost + basis.potential[arcs.tail] - basis.potential[arcs.head]


def _states(tree: Tree) -> NDArray[np.int8]:
    """The engine also calls an arc basic if it may never enter. Here only the tree's arcs are."""
    state = np.where(tree.state[:-1] == AT_UPPER, AT_UPPER, AT_LOWER).astype(np.int8)
    state[tree.parent_arc[:-1]] = BASIC
    return state
