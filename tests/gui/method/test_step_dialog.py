from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import QLineF, Qt
from PySide6.QtWidgets import QWidget

from depotplan.gui.method.step_dialog import StepDialog
from depotplan.model.network import LaneRows
from depotplan.planning.method.generating import generate, recipe_for
from depotplan.planning.method.scene import Part, Standing
from tests.planning.reference import grid_network

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def opened(qtbot, jobs):
    # As in the window, a parent owns the dialog. Without one it could be collected in the middle of its own event.
    parent = QWidget()
    qtbot.addWidget(parent)

    def open_dialog(network=None, **choices):
        dialog = StepDialog(jobs, network, parent)
        qtbot.addWidget(dialog)
        dialog.show()
        for box, name in choices.items():
            getattr(dialog, box).setCurrentText(name)
        qtbot.waitUntil(lambda: jobs.idle, timeout=180_000)
        return dialog

    return open_dialog


def column(dialog, title):
    return list(dialog.table.model().table.column(title).labels)


def click_row(qtbot, dialog, arc):
    index = dialog.table.model().index(column(dialog, "Arc").index(arc), 0)
    qtbot.mouseClick(dialog.table.viewport(), LEFT, pos=dialog.table.visualRect(index).center())


@pytest.mark.parametrize("method", ["auto (big M)", "phase-one", "self-dual"])
def test_next_takes_the_five_node_example_to_122(qtbot, opened, method):
    dialog, sentences = opened(method_box=method), set()
    assert not dialog.back_button.isEnabled()
    while dialog.next_button.isEnabled():
        sentences.add(dialog.sentence.text())
        assert not dialog.grab().isNull()
        qtbot.mouseClick(dialog.next_button, LEFT)
    assert dialog.totals.text() == "Total cost 122"
    assert column(dialog, "Flow")[:8] == ["0", "2", "0", "4", "1", "1", "3", "0"]
    assert dialog.heading.text() == f"Optimal after {len(sentences) - (method == 'phase-one')} pivots"


def test_back_start_and_run_to_the_end(qtbot, opened):
    dialog = opened()
    first = dialog.tree.scene
    for button, heading in (("end", "Optimal after 7 pivots"), ("back", "Pivot 7"), ("start", "Pivot 1")):
        qtbot.mouseClick(getattr(dialog, f"{button}_button"), LEFT)
        assert dialog.heading.text() == heading
    assert dialog.tree.scene == first


def test_play_goes_on_by_itself_until_paused(qtbot, opened):
    dialog = opened()
    qtbot.mouseClick(dialog.play_button, LEFT)
    assert (dialog.heading.text(), dialog.play_button.text()) == ("Pivot 2", "&Pause")
    qtbot.waitUntil(lambda: dialog.heading.text() != "Pivot 2", timeout=20_000)
    qtbot.mouseClick(dialog.play_button, LEFT)
    assert dialog.play_button.text() == "&Play"


def test_the_user_may_pick_an_arc_that_violates_and_no_other(qtbot, opened):
    dialog = opened()
    click_row(qtbot, dialog, "2 → 4")
    assert "You chose 2 → 4" in dialog.sentence.text()
    click_row(qtbot, dialog, "1 → 2")
    assert "cannot enter" in dialog.hint.text()
    assert [arc.name for arc in dialog.tree.scene.arcs if arc.part is Part.ENTERS] == ["2 → 4"]
    qtbot.mouseClick(dialog.next_button, LEFT)
    assert column(dialog, "Flow")[3] == "1"
    qtbot.mouseClick(dialog.end_button, LEFT)
    assert dialog.totals.text() == "Total cost 122"


@pytest.mark.parametrize(("example", "mark"), [("infeasible", "into cut"), ("unbounded", "on cycle")])
def test_other_endings_are_marked(qtbot, opened, example, mark):
    dialog = opened(network_box=f"Example: {example}")
    qtbot.mouseClick(dialog.end_button, LEFT)
    assert dialog.heading.text().lower().startswith(example)
    assert mark in column(dialog, "State")


def test_with_thirty_nodes_the_root_is_on_top_and_nothing_crosses_or_overlaps(qtbot, opened):
    dialog = opened(network_box="Example: thirty nodes")
    while dialog.next_button.isEnabled():
        boxes = dialog.tree.picture.boxes
        assert min(boxes, key=lambda node: boxes[node].top()) == 30
        assert not any(one.intersects(other) for one, other in combinations(boxes.values(), 2))
        tree = [arc for arc in dialog.tree.scene.arcs if arc.standing is Standing.IN_TREE]
        lines = [
            (arc, QLineF(*points[at : at + 2]))
            for arc in tree
            for points in [dialog.tree.picture.branch(arc)]
            for at in (0, 1)
        ]
        for (arc, line), (other, other_line) in combinations(lines, 2):
            assert arc is other or line.intersects(other_line)[0] != QLineF.IntersectionType.BoundedIntersection
        qtbot.mouseClick(dialog.next_button, LEFT)


def test_a_tree_that_is_too_large_scrolls_or_shrinks(qtbot, opened):
    dialog = opened(network_box="Example: thirty nodes")
    dialog.resize(800, 500)
    qtbot.waitUntil(lambda: dialog.tree.horizontalScrollBar().maximum() > 0)
    qtbot.keyClick(dialog.fit_box, Qt.Key.Key_Space)
    assert dialog.tree.horizontalScrollBar().maximum() == dialog.tree.verticalScrollBar().maximum() == 0


@pytest.mark.parametrize("method", ["auto (big M)", "self-dual"])
@pytest.mark.parametrize(
    ("demand", "lanes"),
    [(0, LaneRows.of()), (1, LaneRows.of()), (0, LaneRows.of([0, 0, 1], [0, 1, 0], cost=-1, capacity=2))],
)
def test_odd_networks_can_be_drawn(qtbot, opened, method, demand, lanes):
    dialog = opened(replace(grid_network({"Alder": 0}, {"Derg": demand}, [[2]]), lane_rows=lanes), method_box=method)
    while dialog.grab() and dialog.next_button.isEnabled():
        qtbot.mouseClick(dialog.next_button, LEFT)
    assert dialog.heading.text().startswith("Infeasible" if demand else "Optimal")


def test_a_small_open_network_comes_first_with_its_names_as_text(opened):
    dialog = opened(grid_network({"<b>A&B</b>": 5}, {"Derg": 3}, [[2]]))
    assert "<b>A&B</b> → Derg" in column(dialog, "Arc")
    assert dialog.sentence.textFormat() is Qt.TextFormat.PlainText


def test_a_large_open_network_gives_way_to_the_example_and_says_why(qtbot, jobs, opened):
    dialog = opened(generate(recipe_for("transportation")))
    assert dialog.network_box.currentText() == "Example: five nodes"
    dialog.network_box.setCurrentIndex(0)
    qtbot.waitUntil(lambda: jobs.idle)
    assert "up to 40 places" in dialog.sentence.text()
    assert not dialog.next_button.isEnabled()
    assert dialog.tree.scene is None


def test_m_and_the_worst_violator_are_explained_where_they_appear(opened):
    dialog = opened()
    assert "−2M + 10" in dialog.glossary.text() and "worst violator" in dialog.glossary.text()
    assert not opened(method_box="self-dual").glossary.isVisible()
