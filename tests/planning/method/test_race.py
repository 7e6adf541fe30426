import math
from dataclasses import replace

import pytest

from depotplan.engine import min_cost_flow
from depotplan.engine.certificate import CertificateError
from depotplan.engine.classic import ArcBlock
from depotplan.model.progress import Cancelled, Progress
from depotplan.planning.method import examples
from depotplan.planning.method.generating import generate, recipe_for
from depotplan.planning.method.race import Entrant, race
from depotplan.planning.method.whole_network import whole_network
from tests.planning.reference import grid_network

BLAND = Entrant("bland", "bland")


def test_the_table_has_each_entrants_own_counts():
    whole = whole_network(examples.thirty_nodes())
    table = race(whole, [BLAND, Entrant("wide blocks", ArcBlock(share=1))]).table()
    results = [min_cost_flow(*whole.arrays, pricing=rule) for rule in ("bland", "most-negative")]
    assert table.column("Pivots").values.tolist() == [each.pivots for each in results]
    assert table.column("Degenerate pivots").values.tolist() == [each.degenerate_pivots for each in results]
    assert (table.column("Time").values > 0).all()


def test_a_rule_that_runs_out_of_time_has_no_figures():
    outcome = race(whole_network(generate(recipe_for("assignment", nodes=6000))), [BLAND], time_limit=1e-6)
    assert math.isnan(outcome.timings[0].pivots)
    assert outcome.table().columns[0].labels == ["bland (stopped)"]
    assert "1 stopped at the limit" in outcome.summary


def test_the_total_is_the_networks_own_even_where_the_race_rounds():
    network = grid_network({"Alder": 9, "Birch": 9}, {"Derg": 3}, [[0.25], [5e14]])
    assert race(whole_network(network), [BLAND]).total_cost == 0.75


def test_an_infeasible_network_has_no_total():
    outcome = race(whole_network(examples.bottleneck()), [BLAND])
    assert outcome.total_cost is None
    assert "infeasible" in outcome.summary


def test_a_rule_that_disagrees_is_never_listed(monkeypatch):
    def one_too_dear(*arrays, pricing="auto", **options):
        result = min_cost_flow(*arrays, pricing=pricing, **options)
        return replace(result, cost=result.cost + (pricing == "bland"))

    monkeypatch.setattr("depotplan.planning.method.race.min_cost_flow", one_too_dear)
    with pytest.raises(CertificateError, match="bland"):
        race(whole_network(examples.five_nodes()), [BLAND])


def test_it_can_be_cancelled():
    progress = Progress(lambda text, _: text == "Timing bland" and progress.cancel())
    with pytest.raises(Cancelled):
        race(whole_network(examples.five_nodes()), [BLAND], progress=progress)
