"""Random networks, and SciPy's HiGHS as a second opinion on them."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_matrix

from depotplan.engine import NO_LIMIT


def highs(tail, head, cost, supply, lower=None, upper=None):
    """(status, cost). Feasibility is settled first, since HiGHS may call an unbounded problem infeasible."""
    count = len(tail)
    if not count:
        return ("infeasible", None) if np.any(supply) else ("optimal", 0)
    arcs = np.arange(count)
    incidence = coo_matrix(
        (np.repeat([1, -1], count), (np.append(tail, head), np.append(arcs, arcs))), (len(supply), count)
    )
    lower = np.zeros(count) if lower is None else lower
    upper = np.full(count, np.inf) if upper is None else np.where(upper == NO_LIMIT, np.inf, upper)
    constraints = {"A_eq": incidence, "b_eq": supply, "bounds": np.column_stack([lower, upper])}
    answer = linprog(cost, **constraints)
    if answer.status == 0:
        return "optimal", round(answer.fun)
    return "unbounded" if linprog(np.zeros(count), **constraints).status == 0 else "infeasible", None


def random_network(seed, *, most_nodes=12, degenerate=False):
    """Any status can come of it. It has loops, parallel arcs, negative costs and bounds, and may be disconnected."""
    rng = np.random.default_rng(seed)
    nodes = rng.integers(1, most_nodes + 1)
    count = rng.integers(0, nodes * rng.choice([2, 5, 25]) + 1)
    tail, head = rng.integers(0, nodes, (2, count))
    top = 2 if degenerate else 20
    cost = rng.integers(rng.choice([0, 0, -top // 2]), top + 1, count)
    lower = np.where(rng.random(count) < rng.choice([0, 0.2]), rng.integers(-1, top // 2 + 1, count), 0)
    upper = np.where(rng.random(count) < rng.choice([0, 0.7, 1]), lower + rng.integers(0, top + 1, count), NO_LIMIT)
    flow = np.minimum(lower + rng.integers(0, top + 1, count) * (rng.random(count) < 0.4), upper)
    supply = (np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes)).astype(np.int64)
    if rng.random() < 0.3:
        np.add.at(supply, rng.integers(0, nodes, 2), [3 * top, -3 * top])
    return {"tail": tail, "head": head, "cost": cost, "supply": supply, "lower": lower, "upper": upper}


def planners_network(seed, *, depots=6, towns=400):
    """Few depots and many towns, which is what the sampled start and the folded leaves are for."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 100, (depots + towns, 2))
    tail, head = np.divmod(rng.permutation(depots * towns)[: int(depots * towns * rng.uniform(0.85, 1))], towns)
    head += depots
    cost = (np.linalg.norm(places[tail] - places[head], axis=1) / rng.choice([1, 20])).astype(np.int64) - rng.choice(
        [0, 9]
    )
    demand = rng.integers(0, rng.choice([2, 40]), towns)
    stock = (rng.dirichlet(np.full(depots, 5)) * demand.sum() * rng.uniform(0.97, 1.3)).astype(np.int64)
    upper = np.where(rng.random(len(tail)) < rng.choice([0, 0.3]), rng.integers(0, 30, len(tail)), NO_LIMIT)
    source = depots + towns
    return {
        "tail": np.append(tail, np.full(depots, source)),
        "head": np.append(head, np.arange(depots)),
        "cost": np.append(cost, np.zeros(depots, np.int64)),
        "supply": np.concatenate([np.zeros(depots, np.int64), -demand, [demand.sum()]]),
        "upper": np.append(upper, stock),
    }


def in_order(network, order):
    """The same network with its arcs sorted "by town" or "by depot", as in a grid, or left "mixed"."""
    tail = network["tail"]
    head = network["head"]
    keys = {"by town": (tail, head), "by depot": (head, tail), "mixed": (np.arange(len(tail)),)}[order]
    arcs = np.lexsort(keys)
    return {name: values if name == "supply" else values[arcs] for name, values in network.items()}


ORDERS = ("by town", "by depot", "mixed")
