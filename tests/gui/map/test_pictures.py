from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

from depotplan.model.messages import OutputError
from depotplan.model.network import Source
from tests.drawing.map.networks import CORK, TOWNS, small, solved


def test_the_png_is_the_view_at_twice_its_size(qtbot, view, jobs, choose_file, tmp_path):
    choose_file(tmp_path / "map")
    with qtbot.waitSignal(jobs.wrote):
        view.ask_to_save()
    image = QImage(str(tmp_path / "map.png"))
    assert image.size() == view.canvas.size() * 2
    assert image.pixelColor(view.position_of(CORK) * 2).name() == "#0072b2"


def test_the_svg_is_sound_and_keeps_names_as_text(view, tmp_path):
    view.show_plan(solved(network=small(["<b>Cork</b> & Co", "Mal\x01low", *list(TOWNS)[2:]])))
    view.save_picture(tmp_path / "map.SVG")
    texts = [each.text for each in ElementTree.parse(tmp_path / "map.SVG").iter("{http://www.w3.org/2000/svg}text")]
    assert {"<b>Cork</b> & Co", "Mal low", "Town, sized by demand"} <= set(texts)


@pytest.mark.parametrize("name", ["missing/map.png", "map.gif", "input.png"])
def test_a_picture_that_cannot_be_saved_leaves_nothing_changed(view, tmp_path, name):
    (source := tmp_path / "input.png").write_text("mine")
    view.show_network(replace(small(), source=Source(source)))
    with pytest.raises(OutputError, match="Cannot write"):
        view.save_picture(tmp_path / name)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["mine"]
