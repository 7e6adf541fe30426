"""Whatever is added to a layout, and whatever its places are called, no figure is lost in silence."""

import random
import re

import pytest

from depotplan.files.reading.formats.cells import Area
from tests.files.reading.random_layouts import Problem, random_layout, random_problem
from tests.files.reading.sheets import lanes_of, read, said

HEADING_WORDS = "MIN Lon Cap Lat Max Stock Miles Rate Day Flow Note Limit Price Order Left Mill Port Margin".split()  # noqa: SIM905
NEW_LABELS = ("Extra", "Returns", "Lead time", "Due in days", "Toll", "Minimum", "Week 2", "Lisä", "Demand", "Cost", "")


def is_read_back(network, problem):
    supply = dict(zip(network.depots.names, network.depots.capacity, strict=True))
    demand = dict(zip(network.towns.names, network.towns.demand, strict=True))
    return (supply, demand, lanes_of(network)) == (problem.supply, problem.demand, problem.costs)


def is_told_of(reading, cell):
    """Whether it was read, or a warning names a range that holds it."""
    warned = re.findall(r"\w+![A-Z]+\d+(?::[A-Z]+\d+)?", said(reading, "warning"))
    areas = [*map(Area.parse, warned), *(area for role, area in reading.found if "not used" not in role)]
    return any(area.overlaps(cell) for area in areas)


def with_line_added(sheets, rng):
    """Puts a row or column of new figures after one that was read, and gives their cells."""
    area = rng.choice([area for role, area in read(sheets).found if "names" not in role and "not used" not in role])
    rows = sheets[area.sheet]
    width = max(map(len, rows))
    rows[:] = [[*row, *[""] * (width - len(row))] for row in rows]
    label = rng.choice(NEW_LABELS)
    if rng.random() < 0.5:
        at = rng.randint(area.top, area.bottom) + 1
        rows.insert(at, [""] * width)
        cells = [(at, column) for column in range(area.left, area.right + 1)]
        rows[at][area.left - 1] = label
    else:
        at = rng.randint(area.left, area.right) + 1
        for row in rows:
            row.insert(at, "")
        cells = [(row, at) for row in range(area.top, area.bottom + 1)]
        rows[area.top - 1][at] = label
    for row, column in cells:
        rows[row][column] = rng.randint(1000, 9999)
    return [Area(area.sheet, row, column, row, column) for row, column in cells]


@pytest.mark.parametrize("first_seed", range(0, 120, 40))
def test_an_added_row_or_column_is_read_or_warned_about(first_seed):
    for seed in range(first_seed, first_seed + 40):
        rng = random.Random(seed)
        sheets = random_layout(rng, random_problem(rng))
        cells = with_line_added(sheets, rng)
        reading = read(sheets)
        assert reading.network is None or all(is_told_of(reading, cell) for cell in cells), seed


def renamed(problem, old, new):
    def name(place):
        return new if place == old else place

    return Problem(
        {name(depot): supply for depot, supply in problem.supply.items()},
        {name(town): demand for town, demand in problem.demand.items()},
        {(name(depot), name(town)): cost for (depot, town), cost in problem.costs.items()},
    )


def with_heading_as_name(seed):
    rng = random.Random(seed)
    problem = random_problem(rng)
    word = rng.choice(HEADING_WORDS)
    problem = renamed(problem, rng.choice([*problem.supply, *problem.demand]), word)
    return problem, word, random_layout(rng, problem)


def test_a_place_named_like_a_heading_is_read_or_spoken_of():
    right = 0
    for seed in range(150):
        problem, word, sheets = with_heading_as_name(seed)
        reading = read(sheets)
        if reading.network and is_read_back(reading.network, problem):
            right += 1
        else:
            assert reading.network is None or f'("{word}") was not used' in said(reading, "warning"), seed
    assert right >= 130
