"""Says what each step of a solve does, in the planner's own names and units."""

from fractions import Fraction

import numpy as np

from depotplan.engine import NO_LIMIT, FlowResult, Status
from depotplan.engine.classic.run import Stage
from depotplan.engine.classic.stepping import Event, Figures, Step
from depotplan.engine.problem import Int64s
from depotplan.engine.tree import AT_UPPER
from depotplan.model.wording import counted, listed, number
from depotplan.planning.method.whole_network import WholeNetwork

_STAGE_WORDS = {Stage.PHASE_ONE: "Phase one, pivot", Stage.PHASE_TWO: "Phase two, pivot"}
_OPENINGS = {
    Stage.BIG_M: "Each node starts on an artificial arc, whose cost M is more than any path's. ",
    Stage.PHASE_ONE: "Each node starts on an artificial arc. For now those cost 1 and real arcs cost nothing. ",
    Stage.SELF_DUAL: "This is the cheapest spanning tree, with μ added wherever a flow or reduced cost is amiss. ",
}


class Narrator:
    def __init__(self, whole: WholeNetwork, step: Step) -> None:
        self._whole = whole
        self._step = step
        self._now = step.before
        self.names = (*whole.node_names, "root")

    def cost(self, figures: Figures, at: int) -> str:
        """Phase one's costs are its own, and not in the planner's units."""
        return self._sum(figures, at, 1 if self._now.stage is Stage.PHASE_ONE else self._whole.cost_scale)

    def quantity(self, figures: Figures, at: int) -> str:
        if figures.base[at] == NO_LIMIT:
            return "∞"
        return self._sum(figures, at, self._whole.quantity_scale)

    def arc(self, arc: int) -> str:
        return f"{self.names[self._now.tail[arc]]} → {self.names[self._now.head[arc]]}"

    def heading(self) -> str:
        if result := self._step.result:
            return f"{result.status.capitalize()} after {counted(result.pivots, 'pivot')}"
        if self._step.event is Event.NEXT_PHASE:
            return "End of phase one"
        return f"{_STAGE_WORDS.get(self._now.stage, 'Pivot')} {self._now.pivots + 1}"

    def totals(self) -> str:
        now = self._now
        whole = self._whole
        if self._step.result:
            return "" if self._step.result.cost is None else f"Total cost {self._money(self._step.result.cost)}"
        if self._step.mu is not None:
            return f"μ = {self._mu(self._step.mu)}"
        cost = sum(flow * price for flow, price in zip(now.flow.base.tolist(), whole.cost.tolist(), strict=False))
        artificial = number(now.artificial_flow / whole.quantity_scale)
        return f"Cost so far {self._money(cost)}   ·   Artificial flow {artificial}"

    def sentence(self) -> str:
        step = self._step
        if step.result:
            return self._ending(step.result)
        if step.event is Event.NEXT_PHASE:
            return "No artificial flow is left. Artificial arcs are now pinned at zero, and the real costs come in."
        opening = "" if self._now.pivots else _OPENINGS.get(self._now.stage, "")
        return opening + (self._primal_pivot() if step.mu is None else self._parametric_pivot(step.mu))

    def _primal_pivot(self) -> str:
        step = self._step
        now = self._now
        who = f"You chose {self.arc(step.entering)}" if step.picked else f"The rule chooses {self.arc(step.entering)}"
        why = "is full although its" if now.state[step.entering] == AT_UPPER else "has room and whose"
        choice = f"{who}, which {why} reduced cost is {self.cost(now.reduced_cost, step.entering)}."
        moved = abs(int(step.after.flow.base[step.entering] - now.flow.base[step.entering]))
        cycle = self._cycle()
        leaving = self.arc(step.leaving)
        if not moved:
            stuck = f"{leaving} is {self._bound()} already, and leaves"
            return f"{choice} It enters, but nothing can go round {cycle}: {stuck}. The pivot is degenerate."
        going = f"{choice} It enters, and {self._amount(moved)} can go round {cycle}."
        if step.leaving == step.entering:
            return f"{going} That takes it to its other bound, so it leaves again and the tree stays as it is."
        return f"{going} After that {leaving} is {self._bound()}, and leaves the tree."

    def _parametric_pivot(self, mu: Fraction) -> str:
        step = self._step
        now = self._now
        at = f"At μ = {self._mu(mu)}"
        entering = self.arc(step.entering)
        leaving = self.arc(step.leaving)
        if step.event is Event.DUAL_PIVOT:
            return (
                f"{at} the flow on {leaving} ({self.quantity(now.flow, step.leaving)}) meets its bound, which calls "
                f"for a dual pivot. It leaves, and of the arcs that can relieve it the cheapest, {entering}, enters."
            )
        if step.leaving == step.entering:
            outcome = "It goes to its other bound, and the tree stays as it is."
        else:
            outcome = f"It enters, and {leaving}, the first arc to block {self._cycle()}, leaves."
        reduced = self.cost(now.reduced_cost, step.entering)
        return (
            f"{at} the reduced cost of {entering} ({reduced}) reaches zero, which calls for a primal pivot. {outcome}"
        )

    def _ending(self, result: FlowResult) -> str:
        if result.cost is not None:
            why = "No arc violates" if self._step.mu is None else "Nothing stops μ from falling to 0"
            fixed = ", with the fixed costs" if self._whole.fixed_cost else ""
            total = f"Its total cost is {self._money(result.cost)}{fixed}. {self._whole.rounding}"
            return f"{why}, so no flow is cheaper than this one. {total}".rstrip()
        if result.status is Status.UNBOUNDED:
            earned = number(-sum(self._whole.cost[result.cycle].tolist()) / self._whole.cost_scale)
            return f"Each unit that goes round {self._cycle()} saves {earned}, and no arc on that cycle has a limit."
        if self._step.cycle:
            lead = (
                f"The cycle {self._cycle()} would save without limit, but a solve without costs finds no flow at all."
            )
        elif self._step.mu is not None:
            lead = f"At μ = {self._mu(self._step.mu)} no arc can relieve {self.arc(self._step.leaving)}."
        else:
            lead = "No arc violates, yet artificial flow remains."
        return f"{lead} {self._cut(result.cut)}"

    def arcs_into(self, cut: Int64s) -> Int64s:
        return np.flatnonzero(np.isin(self._whole.head, cut) & ~np.isin(self._whole.tail, cut))

    def _cut(self, cut: Int64s) -> str:
        whole = self._whole
        into = self.arcs_into(cut)
        must_leave = whole.lower[np.isin(whole.tail, cut) & ~np.isin(whole.head, cut)].sum()
        need = int(must_leave - whole.supply[cut].sum())
        most = int(whole.upper[into].sum())
        nodes = listed(cut.tolist(), name=self.names.__getitem__)
        way_in = f"at most {self._amount(most)} can enter, over {listed(into.tolist(), 4, name=self.arc)}"
        return f"The cut of {nodes} needs {self._amount(need)}, but {way_in if len(into) else 'no arc enters it'}."

    def _cycle(self) -> str:
        """In the direction of the push, and with the middle left out of a long one."""
        step = self._step
        now = self._now
        rising = zip(step.cycle, step.directions, strict=True)
        nodes = [now.tail[arc] if direction > 0 else now.head[arc] for arc, direction in rising]
        nodes = nodes if step.directions[0] > 0 else [nodes[0], *nodes[:0:-1]]
        names = [self.names[node] for node in (*nodes, nodes[0])]
        return " – ".join(names if len(names) <= 8 else [*names[:3], "…", *names[-3:]])

    def _bound(self) -> str:
        step = self._step
        if step.after.state[step.leaving] == AT_UPPER:
            return "full"
        return "at its minimum" if step.after.flow.base[step.leaving] else "empty"

    def _amount(self, amount: int) -> str:
        return self._whole.network.settings.quantity(amount / self._whole.quantity_scale)

    def _money(self, cost: int) -> str:
        whole = self._whole
        return ("" if whole.exact else "about ") + whole.network.settings.money(whole.total_cost(cost))

    def _mu(self, mu: Fraction) -> str:
        return number(float(mu) / self._whole.cost_scale)

    def _sum(self, figures: Figures, at: int, scale: float) -> str:
        """Such as "−2M + 18" or "−3 + μ". Once μ is zero it is left out."""
        base = int(figures.base[at]) / scale
        multiple = 0 if self._step.mu == 0 else int(figures.multiple[at])
        symbol = "M" if self._step.mu is None else "μ"
        terms = [(base, number(abs(base))), (multiple, symbol if abs(multiple) == 1 else f"{abs(multiple)}{symbol}")]
        if symbol == "M":
            terms.reverse()
        signed = [f"{'−' if value < 0 else '+'} {text}" for value, text in terms if value]
        return " ".join(signed).replace(" ", "", 1).removeprefix("+") or "0"
