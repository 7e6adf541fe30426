"""Random networks, written as Solver models under meaningless headings, read back to the total of SciPy's linprog."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest
from openpyxl.utils import get_column_letter as letter
from scipy.optimize import linprog

import depotplan
from tests.files.reading.formulas.solver_books import read_file, save

WORDS = ["MIN", "Cap", "Lon", "Total", "Demand", "Żory", "Орёл", "東港", "Rev B", "Qux", "Zed", "Cost", "To", "Ulm"]


@dataclass
class Problem:
    """Each place has a sign and a figure for what it sends less what it receives. Lanes run from `tails` to `heads`."""

    names: list
    kinds: list
    signs: list
    amounts: list
    tails: list
    heads: list
    costs: np.ndarray
    least: np.ndarray
    most: np.ndarray
    throughput: dict

    @property
    def incidence(self):
        places = np.arange(len(self.names))[:, None]
        return (places == self.tails).astype(int) - (places == self.heads)

    def lowest_cost(self):
        rows = [(row == 1, self.throughput[at]) for at, row in enumerate(self.incidence) if at in self.throughput]
        for row, sign, amount in zip(self.incidence, self.signs, self.amounts, strict=True):
            rows += [(side * row, side * amount) for side in {"<=": [1], ">=": [-1], "=": [1, -1]}[sign]]
        matrix, limits = zip(*rows, strict=True)
        return linprog(self.costs, np.array(matrix, float), limits, bounds=np.c_[self.least, self.most]).fun


def random_problem(random, with_hubs, is_complete):
    """Its figures are set around a plan, so that it has one."""
    kinds = ["depot"] * random.integers(2, 4) + ["hub"] * (random.integers(1, 4) if with_hubs else 0)
    kinds += ["town"] * random.integers(2, 5)
    pairs = [
        (tail, head)
        for tail, start in enumerate(kinds)
        for head, end in enumerate(kinds)
        if tail != head and start != "town" and end != "depot"
    ]
    flow = dict.fromkeys([pair for pair in pairs if is_complete or random.random() < 0.5], 0)
    of_kind = {kind: [at for at, each in enumerate(kinds) if each == kind] for kind in kinds}
    for place, kind in enumerate(kinds):
        path = [place if each == kind else random.choice(of_kind[each]) for each in of_kind]
        quantity = random.integers(5, 40)
        for pair in pairwise(path):
            flow[pair] = flow.get(pair, 0) + quantity
    tails, heads = map(list, zip(*flow, strict=True))
    plan = np.array(list(flow.values()))
    sent = np.bincount(tails, plan, len(kinds))
    net = sent - np.bincount(heads, plan, len(kinds))
    supply, demand = [("<=", "="), ("<=", "<="), ("=", "="), ("=", ">="), ("=", "<="), (">=", ">=")][random.integers(6)]
    signs = [{"depot": supply, "hub": "=", "town": demand}[kind] for kind in kinds]
    slack = [{"<=": 1, "=": 0, ">=": -1}[sign] * random.integers(0, 5) for sign in signs]
    limited = random.random(len(plan)) < random.choice([0, 0.4])
    return Problem(
        list(random.permutation(WORDS)[: len(kinds)]),
        kinds,
        signs,
        list(net + slack),
        tails,
        heads,
        random.integers(1, 120, len(plan)) / 4,
        np.where(limited, plan // 4, 0),
        np.where(limited, plan + 3, 999),
        {hub: sent[hub] + 4 for hub in of_kind.get("hub", []) if random.random() < 0.6},
    )


def line(*cells):
    return "|".join(map(str, cells))


def with_constraints(problem, random, lines, sent, received, solver):
    """Adds a row for each place, in any order, and each multiplied through or turned round at random."""
    constraints = []
    for place in random.permutation(len(problem.names)):
        row = len(lines) + 1
        factor = random.choice([1, 1, -1, 2.5])
        sign = problem.signs[place] if factor > 0 else {"<=": ">=", "=": "=", ">=": "<="}[problem.signs[place]]
        out, into = sent(place, row), received(place, row)
        amount = problem.amounts[place]
        if random.random() < 0.3:
            lines.append(line(problem.names[place], f"={factor}*({out})", f"={factor}*({into}+{amount})", f"={out}"))
        else:
            lines.append(line(problem.names[place], f"={factor}*({out}-({into}))", factor * amount, f"={out}"))
        constraints.append(f"B{row} {sign} C{row}")
        if place in problem.throughput:
            constraints.append(f"D{row} <= {problem.throughput[place]}")
    return "\n".join([*lines, f"{solver}; {'; '.join(constraints)}"])


def as_list(problem, random):
    lines = [line(*random.permutation(WORDS)[:6])]
    for lane, (tail, head) in enumerate(zip(problem.tails, problem.heads, strict=True)):
        figures = problem.costs[lane], problem.least[lane], problem.most[lane]
        lines.append(line(problem.names[tail], problem.names[head], 0, *figures))
    tails, heads, flows, costs, least, most = (f"{column}2:{column}{len(lines)}" for column in "ABCDEF")
    lines += ["", f"=SUMPRODUCT({flows},{costs})"]
    solver = f"solver min A{len(lines)} by {flows} where {flows} >= {least}; {flows} <= {most}"
    return with_constraints(
        problem,
        random,
        lines,
        lambda _, row: f"SUMIF({tails},A{row},{flows})",
        lambda _, row: f"SUMIF({heads},A{row},{flows})",
        solver,
    )


def as_matrix(problem, random):
    last = letter(len(problem.tails) + 1)
    lines = [line("q", *[0] * len(problem.tails))]
    lines += [line("r", *figures) for figures in (problem.costs, problem.least, problem.most)]
    lines += [line("s", *(row == side).astype(int)) for row in problem.incidence for side in (1, -1)]
    lines.append(f"=SUMPRODUCT(B1:{last}1,B2:{last}2)")
    solver = f"solver min A{len(lines)} by B1:{last}1 where B1:{last}1 >= B3:{last}3; B1:{last}1 <= B4:{last}4"

    def summed(first):
        return lambda place, _: f"SUMPRODUCT(B1:{last}1,B{first + 2 * place}:{last}{first + 2 * place})"

    return with_constraints(problem, random, lines, summed(5), summed(6), solver)


def as_grids(problem, random):
    """Grids of shipments, costs, minimums and capacities, either way round. A pair with no lane has no capacity."""
    is_turned = random.random() < 0.5
    down, across = (problem.heads, problem.tails) if is_turned else (problem.tails, problem.heads)
    side, top = sorted(set(down)), sorted(set(across))
    last = letter(len(top) + 1)
    lines = []
    ranges = []
    for figures in (0 * problem.least, problem.costs, problem.least, problem.most):
        given = dict(zip(zip(down, across, strict=True), figures, strict=True))
        lines.append(line(random.choice(WORDS), *(problem.names[place] for place in top)))
        lines += [line(problem.names[row], *(given.get((row, column), 0) for column in top)) for row in side]
        ranges.append(f"B{len(lines) - len(side) + 1}:{last}{len(lines)}")
        lines.append("")
    flows, costs, least, most = ranges
    lines.append(f"=SUMPRODUCT({costs},{flows})")

    def row_sum(place, _):
        return f"SUM(B{side.index(place) + 2}:{last}{side.index(place) + 2})" if place in side else "0"

    def column_sum(place, _):
        column = letter(top.index(place) + 2) if place in top else None
        return f"SUM({column}2:{column}{len(side) + 1})" if column else "0"

    solver = f"solver min A{len(lines)} by {flows} where {flows} >= {least}; {flows} <= {most}"
    sums = (column_sum, row_sum) if is_turned else (row_sum, column_sum)
    return with_constraints(problem, random, lines, *sums, solver)


@pytest.mark.parametrize("shape", [as_list, as_matrix, as_grids])
@pytest.mark.parametrize("seed", range(12))
def test_a_random_model_is_read_back(shape, seed, tmp_path):
    random = np.random.default_rng(seed)
    problem = random_problem(random, with_hubs=seed % 2, is_complete=seed % 3 == 0)
    network = read_file(save(shape(problem, random), tmp_path / "model.xlsx")).network_or_error()
    result = depotplan.as_dict(depotplan.solve(network))
    assert (result["status"], result["total_cost"]) == ("optimal", pytest.approx(problem.lowest_cost()))
