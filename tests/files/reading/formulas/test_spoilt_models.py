"""Seeded damage to whole Solver models: their formulas, Solver's own names, and the files that hold them."""

import random
import re
from pathlib import Path
from zipfile import ZipFile

import pytest

import depotplan
from tests.files.reading.formulas.solver_books import edit, read_file, save
from tests.files.reading.formulas.test_models import models

MODELS = [case.values[0] for case in models()]
SAVED = Path(__file__).parent / "models"
FORMULA = re.compile(r"(<(?:f|definedName)\b[^>/]*>)([^<]+)")
TOKEN = re.compile(r"&\w+;|[\w.$]+|.")
STRAYS = [*"()+-*/^%:,!{}", "0", "1e308", "#REF!", '""', "A1", "$A:$A", "1:1", "XFD1048576", "SUM(", "solver_adj"]
SAME_VALUE = ["({})", "--({})", "({})*1", "0+({})", "2*({})/2", "({})*100%", "IF(1&lt;2,{},0)", "IFERROR({},0)"]


def outcome(path):
    """Any other exception fails the test."""
    try:
        network = read_file(path).network_or_error()
        return depotplan.as_dict(depotplan.solve(network))["total_cost"]
    except depotplan.InputError as error:
        assert error.messages[0].text
        return "refused"


def slipped(formula, chance):
    tokens = TOKEN.findall(formula)
    at = chance.randrange(len(tokens))
    nearby = re.sub(r"\d+", lambda digits: str(int(digits[0]) + chance.choice([-1, 1, 5])), tokens[at])
    tokens[at] = chance.choice(["", nearby, nearby, chance.choice(tokens), chance.choice(STRAYS)])
    return "".join(tokens)


def with_slips(path, chance):
    def change(match):
        return match[1] + (slipped(match[2], chance) if chance.random() < 0.06 else match[2])

    return edit(path, lambda _, xml: FORMULA.sub(change, xml))


def rewritten(path, chance):
    def change(match):
        is_plain_formula = match[1] == "<f>"
        return match[1] + (chance.choice(SAME_VALUE).format(match[2]) if is_plain_formula else match[2])

    return edit(path, lambda _, xml: FORMULA.sub(change, xml))


def spoilt_xls(path, chance):
    data = bytearray((SAVED / "network.xls").read_bytes())
    for _ in range(3):
        data[chance.randrange(512, len(data))] = chance.randrange(256)
    path.write_bytes(data)
    return path


def spoilt_ods(path, chance):
    def change(match):
        return match[1] + (slipped(match[2], chance) if chance.random() < 0.06 else match[2])

    with ZipFile(SAVED / "network.ods") as whole, ZipFile(path, "w") as file:
        xml = whole.read("content.xml").decode()
        file.writestr("content.xml", re.sub(r'(table:(?:formula|cell-range-address|expression)=")([^"]+)', change, xml))
        file.writestr("meta.xml", whole.read("meta.xml"))
    return path


@pytest.mark.parametrize("first", [0, 30])
def test_a_model_with_slips_is_planned_or_refused(first, tmp_path):
    outcomes = set()
    for seed in range(first, first + 30):
        chance = random.Random(seed)
        outcomes.add(outcome(with_slips(save(chance.choice(MODELS), tmp_path / "model.xlsx"), chance)))
    assert {"refused", 500} <= outcomes


@pytest.mark.parametrize("seed", range(20))
def test_formulas_written_another_way_give_the_same_total(seed, tmp_path):
    chance = random.Random(seed)
    path = save(chance.choice([text for text in MODELS if "\nsolver " in text]), tmp_path / "model.xlsx")
    before = outcome(path)
    assert outcome(rewritten(path, chance)) == pytest.approx(before)


@pytest.mark.parametrize(("name", "spoil"), [("model.xls", spoilt_xls), ("model.ods", spoilt_ods)])
def test_a_damaged_model_in_another_format_is_planned_or_refused(name, spoil, tmp_path):
    outcomes = {outcome(spoil(tmp_path / name, random.Random(seed))) for seed in range(40)}
    assert {"refused", 150} <= outcomes
