"""Random networks, written out in random layouts."""

import random
from dataclasses import dataclass

_TOWNS = "Bath Derby Ely Kent Luton Ayr Hove Dún_Laoghaire St._Ives Wick Rye Deal Looe Oban Perth Łódź".split()  # noqa: SIM905


@dataclass
class Problem:
    supply: dict
    demand: dict
    costs: dict

    def plan(self):
        """By the north-west corner rule."""
        left, flows = dict(self.supply), {}
        for town, need in self.demand.items():
            for depot in left:
                flows[depot, town] = min(need, left[depot])
                need, left[depot] = need - flows[depot, town], left[depot] - flows[depot, town]
        return flows


def random_problem(rng: random.Random) -> Problem:
    pool = [name.replace("_", " ") for name in rng.sample(_TOWNS, len(_TOWNS))]
    m, n = rng.randint(2, 5), rng.randint(3, 8)
    depots, towns = rng.choice(
        [
            (pool[:m], pool[m : m + n]),
            (pool[:m], pool[m : m + n]),
            ([f"Plant {at + 1}" for at in range(m)], [f"Store {at + 1}" for at in range(n)]),
            (list("ABCDE"[:m]), list("STUVWXYZ"[-n:])),
            ([f"F{at + 1}" for at in range(m)], [str(at + 1) for at in range(n)]),
        ]
    )
    demand = {town: rng.randint(10, 99) for town in towns}
    supply = {depot: sum(demand.values()) // m + rng.randint(1, 40) for depot in depots}
    costs = {(depot, town): rng.randint(40, 400) / rng.choice((1, 4)) for depot in depots for town in towns}
    for depot in depots[1:] if rng.random() < 0.4 else ():
        del costs[depot, rng.choice(towns)]
    return Problem(supply, demand, costs)


def _turned(rows):
    width = max(map(len, rows))
    return [[row[at] if at < len(row) else "" for row in rows] for at in range(width)]


def _grid(rng, problem, figures, *, titles, margins, is_plan=False):
    blank, gap = rng.choice(("", "-", "x", "M", "n/a")), [""] * rng.randint(0, 1)
    rows = [["", *problem.demand]]
    rows += [[depot, *(figures.get((depot, town), blank) for town in problem.demand)] for depot in problem.supply]
    if is_plan and rng.random() < 0.6:
        rows = [[*rows[0], rng.choice(("Total", "Shipped"))]] + [[*row, f"={sum(row[1:])}"] for row in rows[1:]]
        rows.append([rng.choice(("Total", "Received")), *(f"={need}" for need in problem.demand.values())])
        gap = rng.choice((gap, ["<="]))
    if margins:
        rows[0] += [*[""] * len(gap), rng.choice(("Supply", "Capacity", "Stock (t)", "Available", "OUTPUT:"))]
        for row, amount in zip(rows[1:], problem.supply.values(), strict=False):
            row += [*gap, amount]
        rows += [[]] * rng.randint(0, 1)
        rows.append([rng.choice(("Demand", "Requirement", "Orders (t)", "Needed:")), *problem.demand.values()])
    rows = _turned(rows) if rng.random() < 0.4 else rows
    title = rng.choice(titles)
    if title and rng.random() < 0.5:
        return [[title], *rows]
    rows[0][0] = title
    return rows


def _list(rng, amounts, heads, headings):
    rows = [[rng.choice(heads), rng.choice(headings)], *([name, amount] for name, amount in amounts.items())]
    if rng.random() < 0.3:
        rows.append(["Total", f"={sum(amounts.values())}"])
    if rng.random() < 0.3:
        return [[row[0], "ok" if at else "Notes", row[1]] for at, row in enumerate(rows)]
    return _turned(rows) if rng.random() < 0.3 else rows


def _lane_list(rng, problem):
    ends = rng.choice((["From", "To"], ["Origin", "Destination"], ["Plant", "Customer"], ["src", "dst"]))
    rows = [[*ends, rng.choice(("Cost", "Rate (€/t)", "Miles", "unit_cost")), "Shipped"]]
    rows += [[*pair, cost, problem.plan()[pair]] for pair, cost in problem.costs.items()]
    return [row[:3] for row in rows] if rng.random() < 0.5 else rows


def random_layout(rng: random.Random, problem: Problem) -> dict:
    """The rows of each sheet."""
    margins = rng.choice(("costs", "plan", "both", "lists", "lists"))
    if margins == "lists" and rng.random() < 0.4:
        blocks = [_lane_list(rng, problem)]
    else:
        titles = ("", "Unit costs", "Freight per tonne", "Distance (km)")
        blocks = [_grid(rng, problem, problem.costs, titles=titles, margins=margins in ("costs", "both"))]
        if margins in ("plan", "both") or rng.random() < 0.4:
            titles = ("", "Shipments", "Decision variables", "Units shipped")
            blocks.append(
                _grid(rng, problem, problem.plan(), titles=titles, margins=margins in ("plan", "both"), is_plan=True)
            )
    if margins == "lists":
        blocks.append(_list(rng, problem.supply, ("Plant", "Warehouse", "Source", ""), ("Supply", "Capacity (t)")))
        blocks.append(_list(rng, problem.demand, ("Customer", "Market", "Store", ""), ("Demand", "Annual demand")))
    rng.shuffle(blocks)
    arrangement = rng.choice(("stacked", "stacked", "abreast", "sheets"))
    if arrangement == "sheets":
        return {f"Sheet{number}": _framed(rng, block) for number, block in enumerate(blocks, 1)}
    parts = blocks if arrangement == "stacked" else map(_turned, blocks)
    rows = [row for part in parts for row in [*part, *[[]] * rng.randint(1, 3)]]
    return {"Model": _framed(rng, rows if arrangement == "stacked" else _turned(rows))}


def _framed(rng, rows):
    top = rng.choice(([], [[]], [["Spring review"], []], [["Transportation problem"], ["Prepared by the office"], []]))
    indent, as_numbers = [""] * rng.randint(0, 2), rng.random() < 0.8
    return top + [
        [*indent, *(float(cell) if as_numbers and isinstance(cell, str) and cell.isdigit() else cell for cell in row)]
        for row in rows
    ]
