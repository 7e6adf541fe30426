from dataclasses import replace
from pathlib import Path

from depotplan.gui.saving import suggested_path
from depotplan.model.network import Source
from tests.drawing.map.networks import small


def test_a_suggested_name_is_one_that_excel_can_open_and_keeps_both_its_ends():
    network, folder = replace(small(), source=Source(Path("Q3 [draft].xlsx"))), Path("d" * 160)
    path = suggested_path(network, f"{'Move Cork to Mallow + ' * 9}plan", folder)
    assert len(f"{path}.xlsx") <= 218
    assert path.name.startswith("Q3 draft Move") and path.name.endswith("Mallow + plan")
