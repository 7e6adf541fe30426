"""The layouts of test_layouts.py, turned, spoilt and shaken."""

import random

import pytest

from depotplan.planning.solve import solve
from tests.files.reading.sheets import read, rows_of, said
from tests.files.reading.test_layouts import layouts

READABLE = [case for case in layouts() if case.values[1][0].isdigit()]
# The standard sheets have a fixed direction, and so has a square of all places: its rows are "from".
FOREIGN = [case for case in READABLE if not case.id.startswith("standard") and "whole square" not in case.id]
JUNK = ("", "", "x", "-", "#N/A", "Total", "Supply", "Demand", "From", "To", "<=", "=", "Cost", "Bath", "1,234", "inf")
JUNK += (0.0, 1.0, 2.0, -5.0, 1e300, 0.1, "=0", "Fixed cost", "Product", "Route", "Status", "Latitude", "Capacity")


def turned(sheets):
    return {
        name: [[row[at] if at < len(row) else "" for row in rows] for at in range(max(map(len, rows)))]
        for name, rows in sheets.items()
    }


@pytest.mark.parametrize(("text", "outcome"), FOREIGN)
def test_a_layout_turned_on_its_side_gives_the_same_total_or_none(text, outcome):
    network = read(turned(rows_of(text))).network
    assert network is None or solve(network).total_cost == pytest.approx(float(outcome.split()[0]))


def spoilt_readings(text, rng, count):
    """Readings in which one figure that was used has become an error value or a text."""
    sheets = rows_of(text)
    cells = [
        (area.sheet, row, column)
        for role, area in read(sheets).found
        if "names" not in role and "not used" not in role and area.sheet in sheets
        for row in range(area.top, area.bottom + 1)
        for column in range(area.left, min(area.right + 1, len(sheets[area.sheet][row])))
        if isinstance(sheets[area.sheet][row][column], float)
    ]
    for sheet, row, column in rng.sample(cells, min(count, len(cells))):
        spoilt = rows_of(text)
        spoilt[sheet][row][column] = junk = rng.choice(("#N/A", "ask Joe"))
        yield (sheet, row, column, junk), read(spoilt)


@pytest.mark.parametrize(("text", "outcome"), READABLE)
def test_a_spoilt_figure_is_never_passed_over_in_silence(text, outcome):
    for cell, reading in spoilt_readings(text, random.Random(1), 2):
        is_unharmed = reading.network and solve(reading.network).total_cost == pytest.approx(float(outcome.split()[0]))
        assert is_unharmed or said(reading, "error") or said(reading, "warning"), cell


def shaken(sheets, rng):
    for _ in range(rng.randint(1, 6)):
        rows = sheets[rng.choice(list(sheets))]
        at = rng.randrange(len(rows))
        column = rng.randint(0, len(rows[at]))
        match rng.randrange(6):
            case 0:
                rows.insert(at, list(rng.choice(rows)))
            case 1:
                rows[at] = []
            case 2:
                rows[at].insert(column, "")
            case 3:
                rows[:] = [row[:column] + row[column + 1 :] for row in rows]
            case _:
                rows[at][column : column + 1] = [rng.choice(JUNK)]
    return sheets


@pytest.mark.parametrize("seed", range(2))
def test_any_sheet_gives_a_network_or_an_error(seed):
    rng = random.Random(seed)
    for case in layouts():
        reading = read(shaken(rows_of(case.values[0]), rng))
        assert bool(reading.network) != bool(said(reading, "error"))
