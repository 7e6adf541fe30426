"""What the reader of an exported DIMACS file must know to get the planner's total from it."""

import numpy as np

from depotplan.engine import NO_LIMIT, Status, min_cost_flow
from depotplan.model.messages import Level, Message
from depotplan.model.progress import Progress
from depotplan.planning.method.whole_network import WholeNetwork


def dimacs_messages(whole: WholeNetwork, progress: Progress) -> tuple[Message, ...]:
    """In plain ASCII, as they also head the file."""
    total = "the file's optimum" + (f" / {_plain(whole.scale)}" if whole.scale != 1 else "")
    if whole.fixed_cost:
        total += f" + {_plain(whole.fixed_cost)} of fixed costs"
    messages = [Message(Level.NOTE, f"The total cost is {total}.")]
    for name, scale in (("Costs", whole.cost_scale), ("Quantities", whole.quantity_scale)):
        if scale != 1:
            messages.append(Message(Level.NOTE, f"{name} are multiplied by {_plain(scale)} to make them whole."))
    if not whole.exact:
        messages.append(Message(Level.WARNING, whole.rounding))
    if _has_earning_loop(whole, progress):
        text = (
            "A loop of lanes earns money without limit, so this network has no optimum. DIMACS gives every arc a "
            "capacity, so the file has one, which means nothing."
        )
        messages = [Message(Level.WARNING, text), *messages[1:]]
    return tuple(messages)


def node_legend(whole: WholeNetwork) -> list[str]:
    return [f"Node {node}: {name}" for node, name in enumerate(whole.node_names, 1)]


def _has_earning_loop(whole: WholeNetwork, progress: Progress) -> bool:
    free = whole.upper == NO_LIMIT
    if whole.cost[free].min(initial=0) >= 0:
        return False
    arcs = whole.tail[free], whole.head[free], whole.cost[free]
    return min_cost_flow(*arcs, np.zeros_like(whole.supply), poll=progress.check).status is Status.UNBOUNDED


def _plain(figure: float) -> str:
    return np.format_float_positional(figure, precision=15, fractional=False, trim="-")
