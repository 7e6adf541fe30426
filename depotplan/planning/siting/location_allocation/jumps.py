"""Iterated local search: a depot jumps, opens or closes, alternation settles the rest, and a good result is kept."""

import math

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.progress import Progress
from depotplan.planning.siting.location_allocation.sketch import Layout, Sketch

_FIRST_ROUNDS = 8
_LATER_ROUNDS = 16
_PRICING_ROUNDS = 8
_HOPELESS = 0.15
"""A jump is dropped if after the first rounds it still costs more by this share of one depot's cost."""
_TEMPERATURE = 0.01
"""A dearer layout is taken with the chance exp(−extra cost / this share of one depot's cost)."""
_PATIENCE_FOR_EACH_DEPOT = 150


class Jumps:
    """The same sketch always gives the same run of layouts."""

    def __init__(self, sketch: Sketch, start: Layout) -> None:
        self.sketch = sketch
        self._types = sketch.types
        self._random = np.random.default_rng(0)
        self._since_best = 0
        self.best = sketch.improved(start, 60, 20)
        self._take(self.best)

    @property
    def is_exhausted(self) -> bool:
        return self._since_best > _PATIENCE_FOR_EACH_DEPOT * max(1, len(self.best.type))

    def complete(self, progress: Progress) -> None:
        """Adds or drops depots until there are as many as there must be, and they can meet the demand."""
        count = self._types.count
        while True:
            progress.check()
            layout = self._present
            is_lacking = len(layout.type) < (count or 1) or (count is None and not self._can_supply(layout))
            changed = None
            if is_lacking:
                changed = self._added(layout)
            elif count is not None and len(layout.type) > count:
                changed = self._dropped(layout)
            if changed is None:
                break
            self._take(self.sketch.improved(changed, 3, 1))
        self.best = self._settled(self._present)
        self._take(self.best)

    def step(self) -> None:
        self._since_best += 1
        present = self._present
        changed = self._neighbour(present)
        if changed is None or (self._can_supply(present) and not self._can_supply(changed)):
            return
        depot_cost = self._transport_cost / len(present.type)
        acceptable = present.cost - _TEMPERATURE * depot_cost * math.log(1 - self._random.random())
        tried = self.sketch.improved(changed, _FIRST_ROUNDS, 1)
        if tried.cost > acceptable + _HOPELESS * depot_cost:
            return
        tried = self.sketch.improved(tried, _LATER_ROUNDS, 1)
        if tried.cost > acceptable:
            return
        # Prices that have not settled make a layout seem cheaper than it is.
        tried = self._settled(tried)
        if tried.cost > acceptable:
            return
        self._take(tried)
        if tried.cost < self.best.cost - 1e-3 * depot_cost:
            self._since_best = 0
        if tried.cost < self.best.cost:
            self.best = tried

    def _settled(self, layout: Layout) -> Layout:
        layout = self.sketch.improved(layout, _LATER_ROUNDS, _PRICING_ROUNDS)
        lacking = self.sketch.need - self._types.supply[layout.type].sum()
        if lacking <= 0:
            return layout
        dearest = float(self.sketch.customers.shortage_cost.max())
        return Layout(layout.type, layout.position, layout.price, layout.cost + lacking * dearest, layout.allocation)

    def _can_supply(self, layout: Layout) -> bool:
        return bool(self._types.supply[layout.type].sum() >= self.sketch.need)

    def _take(self, layout: Layout) -> None:
        """Makes it the present layout, and notes where a depot is wanted most and which would be missed least."""
        assert layout.allocation
        demand = self.sketch.customers.demand
        paid = demand * layout.allocation.unit_cost.astype(float)
        served = layout.allocation.depot >= 0
        by_depot = np.bincount(layout.allocation.depot[served], paid[served], len(layout.type))
        self._present = layout
        self._paid_so_far = np.cumsum(np.abs(paid))
        self._least_missed_first = np.argsort(by_depot - self._types.fixed_cost[layout.type], kind="stable")
        hauls = self.sketch.positions[served] - layout.position[layout.allocation.depot[served]]
        self._transport_cost = float(demand[served] @ np.linalg.norm(hauls, axis=1))

    def _neighbour(self, layout: Layout) -> Layout | None:
        types = self._types
        changes = [self._jumped, self._jumped, self._nudged]
        if len({(types.supply[each], types.handling_cost[each]) for each in layout.type.tolist()}) > 1:
            changes.append(self._exchanged)
        if types.optional.any():
            changes += [self._replaced, self._replaced]
        if types.optional.any() and types.count is None:
            changes += [self._added, self._dropped]
        changed = changes[self._random.integers(len(changes))](layout)
        return changed if changed is not None and len(changed.type) else None

    def _jumped(self, layout: Layout) -> Layout | None:
        depot = self._little_missed(self._types.movable[layout.type])
        return None if depot is None else layout.without(depot).with_depot(layout.type[depot], self._dear_position())

    def _nudged(self, layout: Layout) -> Layout | None:
        """Moves the depot that is nearest to a dear customer there."""
        movable = np.flatnonzero(self._types.movable[layout.type])
        if not len(movable):
            return None
        position = self._dear_position()
        depot = movable[np.linalg.norm(layout.position[movable] - position, axis=1).argmin()]
        return layout.without(depot).with_depot(layout.type[depot], position, layout.price[depot])

    def _exchanged(self, layout: Layout) -> Layout | None:
        movable = np.flatnonzero(self._types.movable[layout.type])
        if len(movable) < 2:
            return None
        pair = self._random.choice(movable, 2, replace=False)
        depot_types = layout.type.copy()
        depot_types[pair] = depot_types[pair[::-1]]
        price = np.where(np.isinf(self._types.supply[depot_types]), 0, layout.price)
        return Layout(depot_types, layout.position, price)

    def _replaced(self, layout: Layout) -> Layout | None:
        """Closes one depot and opens another, which half of the time stands as near to it as it can."""
        depot = self._little_missed(self._types.optional[layout.type])
        if depot is None:
            return None
        if self._random.random() < 0.5:
            return self._added(layout.without(depot))
        new = self._types.new
        if new is not None and layout.type[depot] != new:
            return layout.without(depot).with_depot(new, layout.position[depot])
        unused = self._unused_types(layout)
        if not len(unused):
            return None
        positions = self.sketch.position_of(self._types.point[unused])
        nearest = np.linalg.norm(positions - layout.position[depot], axis=1).argmin()
        return layout.without(depot).with_depot(unused[nearest], positions[nearest])

    def _added(self, layout: Layout) -> Layout | None:
        unused = self._unused_types(layout)
        new = self._types.new
        if new is not None and (not len(unused) or self._random.random() < 0.7):
            return layout.with_depot(new, self._dear_position())
        if not len(unused):
            return None
        depot_type = int(self._random.choice(unused))
        return layout.with_depot(depot_type, self.sketch.position_of(self._types.point[depot_type]))

    def _dropped(self, layout: Layout) -> Layout | None:
        depot = self._little_missed(self._types.optional[layout.type])
        return None if depot is None else layout.without(depot)

    def _unused_types(self, layout: Layout) -> Ints:
        """The depots of the network that could open."""
        return np.setdiff1d(np.flatnonzero(self._types.optional & ~self._types.movable), layout.type)

    def _little_missed(self, allowed: Flags) -> int | None:
        """Any of the allowed depots of the present layout, but more likely one whose customers pay little."""
        order = self._least_missed_first[allowed[self._least_missed_first]]
        return int(order[int(len(order) * self._random.random() ** 2)]) if len(order) else None

    def _dear_position(self) -> Floats:
        """That of a customer, each as likely as what it pays."""
        customer = np.searchsorted(self._paid_so_far, self._random.random() * self._paid_so_far[-1])
        return self.sketch.positions[customer]
