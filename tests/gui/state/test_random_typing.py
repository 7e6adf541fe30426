"""Whatever is typed, pasted or deleted is either refused or leaves a plan that solves, saves and can be undone."""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from depotplan.files.project import open_project, save_project
from depotplan.gui.state.document import Document
from depotplan.gui.state.outcome import work_out
from depotplan.gui.views.data_entry import DataEntry
from depotplan.gui.views.data_tables import data_table, pages_of
from depotplan.model.messages import InputError
from depotplan.model.progress import Progress
from tests.files.reading.sheets import network_of
from tests.geography.test_corrected import LANES, PLACES, SCENARIOS, company

NAMES = ("Cork", "Sligo", "Athlone", "North DC", "Galway", "Ennis", "Ale", "Stout", "Jan", "Mar", "closed", "trunk", "")
FIGURES = ("0", "3", "12.5", "53", "-8", "", "x", "unlimited", "soon")


def act(document, network, chance):
    in_use, unused = pages_of(network)
    page = chance.choice(in_use + ([] if document.position else unused))
    table = data_table(network, page, every_column=chance.random() < 0.2)
    entry = DataEntry(document, network, page, table)
    row = chance.randrange(len(table) or 1)
    position = chance.randrange(len(table.columns))

    def text(at):
        column = entry.declared(row, at)
        return chance.choice(NAMES if column and column.kind.is_text else FIGURES[: chance.choice((4, 4, 9))])

    action = chance.choice(("type", "type", "paste", "add", "delete"))
    if action == "add" and entry.has_rows:
        entry.paste([[text(at) for at in range(position + 1)]], np.zeros(0, int), 0)
    elif action == "delete" and entry.has_rows and len(table):
        entry.delete(np.array([row]))
    elif action == "paste":
        entry.paste([[text(position)], [text(position)]], np.arange(row, len(table)), position)
    elif len(table):
        entry.type({(row, position): text(position)})


def totals(network):
    outcomes = [work_out(network, each, None, Progress()) for each in network.scenarios]
    return [each.plan and each.plan.total_cost for each in outcomes]


@pytest.mark.parametrize("seed", range(6))
def test_random_typing(seed, tmp_path):
    chance = random.Random(seed)
    networks = [*(network_of(PLACES + lanes) for lanes in LANES.values()), company()]
    start = replace(networks[seed % len(networks)], scenarios=SCENARIOS)
    document = Document()
    document.open(start)
    for _ in range(40):
        document.select(chance.choice((0, 0, 0, 1)))
        network = work_out(document.baseline, document.current, None, Progress()).network
        with suppress(InputError):
            act(document, network, chance)
    assert document.corrections
    save_project(document.network, tmp_path / "typed.depotplan")
    assert totals(open_project(tmp_path / "typed.depotplan")) == totals(document.network)
    while document.undo_title:
        document.undo()
    assert document.baseline is start and document.scenarios == SCENARIOS
