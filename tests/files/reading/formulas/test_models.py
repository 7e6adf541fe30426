"""Solver models as people write them, in models/*.txt. Each starts with "=== name -> what must come of it".

That is the total of Solve, "locate" and the total of Find sites, or "stops" and words of the error. After semicolons
may follow the names of the depots, hubs or towns, and words that it "warns" or "notes". The figures are invented.
"""

from pathlib import Path

import pytest

import depotplan
from tests.files.reading.formulas.solver_books import read_file, said, save


def models():
    for file in sorted((Path(__file__).parent / "models").glob("*.txt")):
        for case in ("\n" + file.read_text("utf-8")).split("\n=== ")[1:]:
            heading, _, text = case.partition("\n")
            name, _, outcome = heading.partition(" -> ")
            yield pytest.param(text, outcome, id=name)


def check(reading, outcome):
    for claim in outcome.split("; "):
        word, _, rest = claim.partition(" ")
        if word == "stops":
            assert reading.network is None
            assert rest in said(reading, "error")
            continue
        network = reading.network_or_error()
        if word in ("depots", "hubs", "towns"):
            assert ",".join(getattr(network, word).names) == rest
        elif word in ("warns", "notes"):
            assert rest in said(reading, "warning" if word == "warns" else "note")
        elif word == "locate":
            assert depotplan.as_dict(depotplan.locate(network))["total_cost"] == pytest.approx(float(rest))
        else:
            result = depotplan.as_dict(depotplan.solve(network))
            assert (result["status"], result["total_cost"]) == ("optimal", pytest.approx(float(word)))


@pytest.mark.parametrize(("text", "outcome"), list(models()))
def test_model(text, outcome, tmp_path):
    check(read_file(save(text, tmp_path / "model.xlsx")), outcome)
