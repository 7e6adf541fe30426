"""A small network being stepped through, and the scene at each step."""

from dataclasses import replace

import numpy as np

from depotplan.engine import NO_LIMIT
from depotplan.engine.classic.run import Stage
from depotplan.engine.classic.stepping import Event, Step, Stepper
from depotplan.engine.problem import checked_problem
from depotplan.engine.tree import AT_LOWER, AT_UPPER, BASIC
from depotplan.geography.lanes import lanes_of
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.wording import counted, number
from depotplan.planning.method.choices import MOST_LANES_STEPPED, MOST_PLACES_STEPPED, SELF_DUAL, can_be_stepped
from depotplan.planning.method.narration import Narrator
from depotplan.planning.method.scene import ArcView, NodeView, Part, Scene, Standing
from depotplan.planning.method.whole_network import WholeNetwork, whole_network

_STANDINGS = {BASIC: Standing.IN_TREE, AT_LOWER: Standing.AT_LOWER, AT_UPPER: Standing.AT_UPPER}
_ARTIFICIAL_COSTS = {Stage.BIG_M: "M", Stage.PHASE_ONE: "1"}


class Lesson:
    """Making one can take seconds the first time, as it compiles all that its steps will need."""

    def __init__(self, network: Network, pricing: str, method: str, progress: Progress | None = None) -> None:
        if not can_be_stepped(network):
            lanes = len(lanes_of(network))
            raise InputError(
                f"This network has {counted(network.place_count, 'place')} and {counted(lanes, 'lane')}. "
                f"Stepping is for up to {MOST_PLACES_STEPPED} places and {MOST_LANES_STEPPED:,} lanes."
            )
        whole = _without_idle_nodes(whole_network(network))
        self._whole = _on_one_scale(whole) if method == SELF_DUAL else whole
        self.stepper = Stepper(checked_problem(*self._whole.arrays), pricing, method)
        while not self.stepper.at_end:
            (progress or Progress()).check()
            self.stepper.forward()
        self.stepper.rewind()

    def scene(self) -> Scene:
        step = self.stepper.step
        whole = self._whole
        narrator = Narrator(whole, step)
        now = step.before
        cut = step.result.cut.tolist() if step.result else []
        nodes = [
            NodeView(name, number(supply / whole.quantity_scale), narrator.cost(now.potential, node), node in cut)
            for node, (name, supply) in enumerate(zip(whole.node_names, whole.supply.tolist(), strict=True))
        ]
        parts = _parts(step, narrator)
        changes = {} if cut or step.event is Event.DUAL_PIVOT else dict(zip(step.cycle, step.directions, strict=True))
        shown = [arc for arc in range(len(now.state)) if arc < len(whole.tail) or now.state[arc] == BASIC]
        return Scene(
            nodes=(*nodes, NodeView(narrator.names[-1], "0", "0")),
            arcs=tuple(self._arc(narrator, arc, parts.get(arc, Part.NONE), changes.get(arc, 0)) for arc in shown),
            heading=narrator.heading(),
            sentence=narrator.sentence(),
            totals=narrator.totals(),
        )

    def _arc(self, narrator: Narrator, arc: int, part: Part, change: int) -> ArcView:
        now = self.stepper.step.before
        whole = self._whole
        is_real = arc < len(whole.tail)
        if is_real:
            cost = "0" if now.stage is Stage.PHASE_ONE else number(whole.cost[arc] / whole.cost_scale)
            bounds = f"{number(whole.lower[arc] / whole.quantity_scale)} to {narrator.quantity(now.upper, arc)}"
        else:
            cost = _ARTIFICIAL_COSTS.get(now.stage, "0")
            bounds = "0 to ∞" if now.stage in _ARTIFICIAL_COSTS else "0 to 0"
        return ArcView(
            name=narrator.arc(arc),
            tail=int(now.tail[arc]),
            head=int(now.head[arc]),
            is_artificial=not is_real,
            cost=cost,
            bounds=bounds,
            flow=narrator.quantity(now.flow, arc),
            reduced_cost=narrator.cost(now.reduced_cost, arc) if is_real else "0",
            standing=_STANDINGS[now.state[arc]],
            violates=is_real and bool(now.violates[arc]),
            part=part,
            change=change,
        )


def _parts(step: Step, narrator: Narrator) -> dict[int, Part]:
    if step.result and len(step.result.cut):
        return {step.leaving: Part.STUCK} | dict.fromkeys(narrator.arcs_into(step.result.cut).tolist(), Part.INTO_CUT)
    parts = dict.fromkeys(step.cycle, Part.ON_CYCLE)
    if step.entering == step.leaving:
        return parts | {step.entering: Part.CHANGES_BOUND}
    return parts | {step.entering: Part.ENTERS, step.leaving: Part.LEAVES}


def _without_idle_nodes(whole: WholeNetwork) -> WholeNetwork:
    """A closed depot or hub would only take up room."""
    nodes = np.unique(np.concatenate([whole.tail, whole.head, np.flatnonzero(whole.supply)]))
    tail = np.searchsorted(nodes, whole.tail)
    head = np.searchsorted(nodes, whole.head)
    names = tuple(whole.node_names[node] for node in nodes)
    return replace(whole, node_names=names, tail=tail, head=head, supply=whole.supply[nodes])


def _on_one_scale(whole: WholeNetwork) -> WholeNetwork:
    """μ is added to flows and costs alike, so it reads as one figure only if both are scaled alike."""
    scale = max(whole.cost_scale, whole.quantity_scale)
    is_limited = whole.upper != NO_LIMIT
    on_costs = scale / whole.cost_scale
    on_quantities = scale / whole.quantity_scale
    quantities = np.concatenate([whole.supply, whole.lower, whole.upper[is_limited]])
    size = on_costs * np.abs(whole.cost).sum(dtype=float) + on_quantities * np.abs(quantities).sum(dtype=float)
    if size > 2**56 or not (on_costs * on_quantities).is_integer():
        raise InputError("The figures differ too much in size to show the self-dual method. Choose another method.")
    return replace(
        whole,
        cost=whole.cost * int(on_costs),
        supply=whole.supply * int(on_quantities),
        lower=whole.lower * int(on_quantities),
        upper=np.where(is_limited, whole.upper * int(on_quantities), NO_LIMIT),
        cost_scale=scale,
        quantity_scale=scale,
    )
