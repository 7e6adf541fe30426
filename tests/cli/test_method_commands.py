import json

import pytest

import depotplan
from depotplan.cli import main
from depotplan.engine.classic import ArcBlock
from depotplan.files.samples import SAMPLES

IRELAND = SAMPLES["ireland"].path


@pytest.fixture
def answer(capsys, tmp_path, monkeypatch):
    """The JSON of a command that is run in an empty folder, with its exit status."""
    monkeypatch.chdir(tmp_path)
    return lambda line, *more: (
        {"exit": main([*line.split(), *map(str, more), "--json"])} | json.loads(capsys.readouterr().out)
    )


def test_each_rule_and_method_takes_its_own_way_to_the_same_total(answer):
    ways = ("", "--pricing bland", "--method phase-one", "--method self-dual", "--pricing bland --method phase-one")
    plans = [answer(f"solve {way}", IRELAND) for way in ways]
    assert len({plan["total_cost"] for plan in plans}) == 1
    assert len({plan["pivots"] for plan in plans}) == len(ways)


def test_python_takes_a_rule_with_parameters_and_refuses_an_unknown_name():
    network = depotplan.load(IRELAND)
    one_block, every_arc = (depotplan.solve(network, pricing=rule) for rule in (ArcBlock(share=1), "most-negative"))
    assert one_block.pivots == every_arc.pivots
    with pytest.raises(depotplan.InputError, match="bbg-queue or bland"):
        depotplan.solve(network, pricing="best")


def test_generate_writes_the_same_file_for_the_same_seed(answer, tmp_path):
    for name, seed in (("a", 5), ("b", 5), ("c", 6)):
        assert answer(f"generate capacitated {name}.min --nodes 50 --seed {seed}")["recipe"]["nodes"] == 50
    first, second, third = ((tmp_path / f"{name}.min").read_text() for name in "abc")
    assert first == second != third
    assert answer("solve a.min")["status"] == "optimal"


def test_a_scenario_is_exported_with_its_scale(answer):
    scenario = depotplan.load(IRELAND).scenarios[0].name
    written = answer("dimacs", IRELAND, "out.min", "--scenario", scenario)
    total = answer("solve out.min")["total_cost"] / written["scale"] + written["fixed_cost"]
    assert total == pytest.approx(answer("solve", IRELAND, "--scenario", scenario)["total_cost"], rel=1e-8)


def test_the_rules_are_compared_on_a_file(answer, tmp_path):
    compared = answer("compare-rules --out rules.csv", IRELAND)
    assert compared["total_cost"] == pytest.approx(answer("solve", IRELAND)["total_cost"], rel=1e-8)
    assert len(compared["rules"]) == 11
    assert all(rule["seconds"] > 0 and rule["pivots"] > rule["degenerate_pivots"] for rule in compared["rules"])
    assert "mulvey-list" in (tmp_path / "rules.csv").read_text(encoding="utf-8")


def test_the_comparison_is_printed_as_a_table_and_a_chart(capsys):
    assert main(["compare-rules", "--generate", "assignment", "--nodes", "60"]) == 0
    text = capsys.readouterr().out
    assert "Degenerate pivots" in text
    assert sum(line.endswith("#") for line in text.splitlines()) == 11


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("generate assignment out.txt", ".min, .dmx or .xlsx"),
        ("generate assignment out.min --nodes 5", "even number"),
        ("generate assignment nowhere/out.min", "out.min"),
        ("dimacs missing.xlsx out.xlsx", ".min or .dmx"),
        ("compare-rules", "--generate"),
        ("compare-rules some.xlsx --nodes 9", "--nodes goes with --generate"),
        ("solve some.xlsx --pricing best", "most-negative"),
    ],
)
def test_a_mistake_is_explained_and_nothing_is_written(answer, tmp_path, line, words):
    refusal = answer(line)
    assert (refusal["exit"], refusal["status"]) == (2, "invalid")
    assert words in refusal["messages"][0]["text"]
    assert not list(tmp_path.iterdir())
