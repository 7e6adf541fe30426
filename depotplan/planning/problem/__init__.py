"""The one statement of a network as a flow problem, still in the planner's own decimal figures.

A *commodity* is a product, or several that the data does not tell apart (`commodities`). A *layer* is a copy of the
network for one commodity in one period (`nodes`). Every flow is counted in Size, so that products can share a limit.

    source ──supply──▶ depot ──lane──▶ hub ──throughput──▶ exit ──lane──▶ town ◀──shortage── source
                         │ stock        │ stock
                         ▼              ▼
                    the same place in the next period, and after the last period the source

`statement` lays these arcs. A limit that one arc has to itself is that arc's bound. One that several arcs share is a
`limits.SharedLimits` row, and only then is the problem more than a network. A depot's supply that products share needs
no such row to be obeyed: it is the bound of a *gate*, one arc that all its supply arcs start from.

With one product and one period there is one layer, each place is the node of its own number, and each lane the arc of
its own number. `decoding` turns a flow on the arcs back into shipments, supplies and stock.
"""

from depotplan.planning.problem.arcs import ArcKind
from depotplan.planning.problem.flow_problem import Problem
from depotplan.planning.problem.statement import state_problem

__all__ = ["ArcKind", "Problem", "state_problem"]
