"""Layouts as people make them, in layouts/*.txt. Each starts with "=== name -> what must come of it".

That is a total, a total "warns" some words, "asks" some words, or "refuses" with some words. The layouts were written
for these tests in the manner of textbooks' models and company sheets. Most hold the Powerco problem of Winston's
Operations Research under other names, whose optimum is 1020.
"""

from pathlib import Path

import pytest

from depotplan.planning.solve import solve
from tests.files.reading.sheets import read, said


def layouts():
    for file in sorted((Path(__file__).parent / "layouts").glob("*.txt")):
        for case in ("\n" + file.read_text("utf-8")).split("\n=== ")[1:]:
            heading, _, text = case.partition("\n")
            name, _, outcome = heading.partition(" -> ")
            yield pytest.param(text, outcome, id=f"{file.stem}: {name}")


@pytest.mark.parametrize(("text", "outcome"), list(layouts()))
def test_layout(text, outcome):
    reading = read(text)
    first, _, words = outcome.partition(" ")
    if first in ("asks", "refuses"):
        assert reading.network is None
        assert words in said(reading, "error")
        assert bool(reading.questions) == (first == "asks")
        return
    plan = solve(reading.network_or_error())
    assert (plan.status, plan.total_cost) == ("optimal", pytest.approx(float(first)))
    if words:
        assert words.removeprefix("warns ") in said(reading, "warning")
    else:
        assert not said(reading, "warning")


def test_rows_are_from_where_both_sides_are_numbered_and_the_amounts_are_listed_below():
    """Not among the layouts, since turned on its side it is another problem."""
    costs = "From/To|1|2|3\n1|5|1|9\n2|9|5|2\n3|8|9|5\n\n"
    supplies = "Supply constraints|LHS||RHS\n1|=3|<=|30\n2|=3|<=|10\n3|=3|<=|10\n"
    demands = "Demand constraints\n1|=3|=|10\n2|=3|=|30\n3|=3|=|10"
    assert solve(read(costs + supplies + demands).network_or_error()).total_cost == 130
