"""States what is left of a search as a mixed-integer programme, for HiGHS.

Columns: a switch for each option; a flow for each arc; with one supplier for each town, a switch for each pair of
town and supplier. Quantities and money are scaled to sizes that suit HiGHS's fixed tolerances.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.planning.siting.choices.options import spans
from depotplan.planning.siting.evaluation.single_sourcing import ANY
from depotplan.planning.siting.lagrangian.decomposition import ALWAYS, Senders
from depotplan.planning.siting.lagrangian.site_selection import Scope

_MOST_COST = 1e9
"""A stand-in such as 1e12 for "no lane" would drown the other costs. Lowering it leaves HiGHS's bound true."""


@dataclass(frozen=True, eq=False)
class _Pairs:
    town: Ints
    supplier: Ints
    option: Ints


class Programme:
    """`money` turns its objective into a total."""

    def __init__(self, senders: Senders, scope: Scope, usual_total: float) -> None:
        self._senders, self._options = senders, senders.options
        self._columns: list[tuple[Floats, ...]] = []
        self._rows: list[tuple[Floats, Floats]] = []
        self._entries: list[tuple[Any, ...]] = []
        self._width = self._height = 0
        self.money = _power_of_two(abs(usual_total) / 1e6)
        demand = senders.demand[senders.demand > 0]
        self._unit = _power_of_two(float(np.sqrt(demand.min() * demand.max())) if len(demand) else 1)
        self._add_columns(len(self._options), self._options.fixed_cost, scope.forced, scope.allowed, whole=True)
        # One more switch, stuck on, belongs to the bundles that have no option.
        self._add_columns(1, 0, 1, 1, whole=True)
        self._add_counts()
        self._pairs = self._add_flows(scope)

    def task(self, start: Flags | None, suppliers: Ints | None) -> dict[str, Any]:
        """Plain arrays for `highs_worker`. The start gives only the switches, and HiGHS finds their flows."""
        row, column, value = (np.concatenate(each) for each in zip(*self._entries, strict=True))
        # A lane from a place to itself enters one row twice.
        cells, cell = np.unique(row * self._width + column, return_inverse=True)
        value = np.bincount(cell, value)
        row, column = np.divmod(cells[value != 0], self._width)
        cost, lower, upper, whole = (np.concatenate(each) for each in zip(*self._columns, strict=True))
        row_lower, row_upper = (np.concatenate(each) for each in zip(*self._rows, strict=True))
        switches = np.zeros(0) if start is None else np.append(start, True)
        if start is not None and suppliers is not None and (pairs := self._pairs):
            switches = np.append(switches, switches[pairs.option] & (suppliers[pairs.town] == pairs.supplier))
        return {
            "columns": (np.minimum(cost / self.money, _MOST_COST), lower, upper, whole),
            "rows": (row_lower, row_upper),
            "matrix": (np.searchsorted(row, np.arange(self._height)), column, value[value != 0]),
            "start": switches.astype(float),
        }

    def read(self, switches: Flags) -> tuple[Flags, Ints]:
        """The choice and the towns' suppliers, from the whole-number columns of a solution."""
        count, suppliers = len(self._options), np.full(len(self._options.network.towns), ANY)
        if pairs := self._pairs:
            # A town that goes without may have no pair on. Any supplier in use will then do.
            for on in (switches[: count + 1][pairs.option], switches[count + 1 :]):
                suppliers[pairs.town[on]] = pairs.supplier[on]
        return switches[:count], suppliers

    def _add_counts(self) -> None:
        options = self._options
        for group in options.groups:
            self._put(self._add_rows(1, group.fewest, group.most), group.members, 1)
            if group.need > 0:
                shares = np.minimum(1, options.supply[group.members] / group.need)
                self._put(self._add_rows(1, 1, np.inf), group.members, shares)

    def _add_flows(self, scope: Scope) -> _Pairs | None:
        senders, bundles, unit = self._senders, self._senders.bundles, self._unit
        live = senders.switched_on(scope.allowed)
        arc = spans(bundles.begin[live], bundles.end[live])
        among = np.repeat(np.arange(len(live)), (bundles.end - bundles.begin)[live])
        bundle, head = live[among], bundles.head[arc].astype(np.int64)
        switches = np.where(senders.owner == ALWAYS, len(self._options), senders.owner)
        switch, room = switches[bundle], np.minimum(bundles.room[arc], bundles.most[bundle]) / unit
        flow = self._add_columns(len(arc), (bundles.cost[arc] + bundles.toll[bundle]) * unit, 0, room)

        need = senders.demand[:-1] / unit
        balance, drawn = self._add_rows(len(need), need, need), bundles.tail[bundle] != senders.source
        self._put(balance[head], flow, 1)
        self._put(balance[bundles.tail[bundle][drawn]], flow[drawn], -1)
        # A supply that can never be used up would only put a huge figure beside small ones.
        most = np.where(bundles.most[live] / unit < np.bincount(among, room, len(live)), bundles.most[live], np.inf)
        for limit, low, high in ((most, -np.inf, 0), (bundles.least[live], 0, np.inf)):
            binds = np.isfinite(limit) & (limit > 0)
            rows = np.full(len(live), -1)
            rows[binds] = self._add_rows(int(binds.sum()), low, high)
            self._put(rows[among][binds[among]], flow[binds[among]], 1)
            self._put(rows[binds], switches[live][binds], -limit[binds] / unit)
        self._add_lane_minimums(flow, senders.minimum[arc] / unit, switch, head)

        gate, pairs = switch.copy(), None
        if self._options.single_source:
            serves = np.flatnonzero((senders.demand[head] > 0) & (senders.origin[bundle] >= 0))
            pairs, gate[serves] = self._add_pairs(bundle[serves], head[serves], switches)
        # A limit for each arc, not just for their sum, is what makes the linear relaxation tight.
        gated = np.flatnonzero(~np.append(scope.forced, True)[switch] | (gate != switch))
        rows = self._add_rows(len(gated), -np.inf, 0)
        self._put(rows, flow[gated], 1)
        self._put(rows, gate[gated], -room[gated])
        return pairs

    def _add_lane_minimums(self, flow: Ints, minimum: Floats, switch: Ints, head: Ints) -> None:
        """flow ≥ minimum × (origin in use + destination in use − 1)."""
        bound, options = np.flatnonzero(minimum > 0), self._options
        to_facility = head[bound] < options.network.first_town
        rows = self._add_rows(len(bound), np.where(to_facility, -minimum[bound], 0), np.inf)
        self._put(rows, flow[bound], 1)
        self._put(rows, switch[bound], -minimum[bound])
        lane, option = np.nonzero(head[bound][:, None] == options.place)
        self._put(rows[lane], option, -minimum[bound][lane])

    def _add_pairs(self, bundle: Ints, head: Ints, switches: Ints) -> tuple[_Pairs, Ints]:
        """The pairs, and the column of each arc's pair."""
        network = self._options.network
        keys, pair = np.unique(bundle * network.place_count + head, return_inverse=True)
        sender, place = np.divmod(keys, network.place_count)
        column, town = self._add_columns(len(keys), 0, 0, 1, whole=True), place - network.first_town
        must = np.isnan(network.towns.shortage_cost) & (network.towns.demand > 0)
        self._put(self._add_rows(len(must), must, 1)[town], column, 1)
        rows = self._add_rows(len(keys), -np.inf, 0)
        self._put(rows, column, 1)
        self._put(rows, switches[sender], -1)
        return _Pairs(town, self._senders.origin[sender], switches[sender]), column[pair]

    def _add_columns(self, count: int, cost: ArrayLike, low: ArrayLike, high: ArrayLike, whole: bool = False) -> Ints:
        self._columns.append(tuple(_repeated(each, count) for each in (cost, low, high, whole)))
        self._width += count
        return np.arange(self._width - count, self._width)

    def _add_rows(self, count: int, low: ArrayLike, high: ArrayLike) -> Ints:
        self._rows.append((_repeated(low, count), _repeated(high, count)))
        self._height += count
        return np.arange(self._height - count, self._height)

    def _put(self, rows: Ints, columns: Ints, values: ArrayLike) -> None:
        self._entries.append(tuple(np.broadcast_arrays(rows, columns, np.asarray(values, float))))


def _repeated(values: ArrayLike, count: int) -> Floats:
    return np.broadcast_to(np.asarray(values, float), count)


def _power_of_two(size: float) -> float:
    """Scaling by one of these changes no digits."""
    return 2.0 ** round(math.log2(size)) if 0 < size < math.inf else 1.0
