import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QToolTip

from depotplan.drawing.charts.bar_painting import BarPicture
from depotplan.drawing.charts.bars import Bar, Bars
from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.theme import LIGHT
from depotplan.gui.charts.bar_chart import BarChart

BARS = (Bar("<b>One</b>", (30, 10)), Bar("Two", (60, 20), "dearer"), Bar("Three", note="No plan", flagged=True))
FIRST, SECOND = "#3d6b99", "#9dbbd8"


@pytest.fixture
def chart(qtbot):
    chart = BarChart()
    qtbot.addWidget(chart)
    chart.resize(600, 400)
    chart.show()
    qtbot.waitExposed(chart)
    return chart


def lengths(chart, index):
    """The pixels of each series along the middle of a bar."""
    image, middle = chart.grab().toImage(), chart.position_of(index)
    if chart.bars.upright:
        colours = [image.pixelColor(middle.x(), y).name() for y in range(30, image.height())]
    else:
        colours = [image.pixelColor(x, middle.y()).name() for x in range(image.width())]
    return colours.count(FIRST), colours.count(SECOND)


@pytest.mark.parametrize("upright", [False, True])
def test_lengths_are_in_proportion_to_the_values(chart, upright):
    chart.set_bars(Bars(BARS, ("Transport", "Fixed"), upright=upright))
    unit = lengths(chart, 1)[0] / 60
    assert unit > 2
    assert [*lengths(chart, 0), *lengths(chart, 1), *lengths(chart, 2)] == pytest.approx(
        [unit * value for value in (30, 10, 60, 20, 0, 0)], abs=2
    )


def test_a_long_label_gets_the_lines_that_it_needs(qapp):
    bars = Bars((Bar("Baseline", (2,)), Bar("Move Cork to Mallow + Move Galway to Ballinasloe", (1,))))
    letters = Lettering(QFont(), 12)
    short, long = BarPicture(bars, QRectF(0, 0, 600, 90), letters, LIGHT).slots
    assert long.height() == pytest.approx(short.height() + letters.height)


def test_negative_parts_stack_on_their_own_side():
    bar = Bar("Rebate", (5, -2, 3, -1))
    assert bar.spans() == [(0, 5), (0, -2), (5, 8), (-2, -3)]
    assert Bars((bar,)).reach == (-3, 8)


@pytest.mark.parametrize("upright", [False, True])
def test_a_bar_is_chosen_by_click_or_by_keys(qtbot, chart, upright):
    chart.set_bars(Bars(BARS, ("Transport", "Fixed"), upright=upright))
    chosen = []
    chart.bar_clicked.connect(chosen.append)
    qtbot.mouseClick(chart, Qt.MouseButton.LeftButton, pos=chart.position_of(2))
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Return):
        qtbot.keyClick(chart, key)
    assert chosen == [2, 1]
    assert chart.accessibleDescription() == "Two, Transport: 60, Fixed: 20, Total: 80, dearer"
    chart.set_bars(Bars(BARS[:1]))
    assert chart.selected is None


def test_hovering_gives_the_parts_with_the_name_as_text(qtbot, chart):
    chart.set_bars(Bars(BARS, ("Transport", "Fixed")))
    qtbot.mouseMove(chart, chart.position_of(0))
    assert "&lt;b&gt;One&lt;/b&gt;\nTransport: 30" in QToolTip.text()


@pytest.mark.parametrize("upright", [False, True])
@pytest.mark.parametrize("values", [[], [0], [-4, 1e-9], [1e300], range(200)])
def test_odd_values_give_every_bar_a_place_in_the_chart(chart, upright, values):
    chart.set_bars(Bars(tuple(Bar(str(value), (value,)) for value in values), upright=upright))
    assert not chart.grab().isNull()
    assert all(chart.rect().contains(chart.position_of(at)) for at in range(0, len(values), 40))


def test_wrapping_loses_no_letter_and_keeps_to_the_width(qapp):
    letters, text = Lettering(QFont(), 12), "Llanfairpwllgwyngyllgogerychwyrndrobwll is\na long name"
    lines = letters.wrapped(text, 80)
    assert "".join(lines).replace(" ", "") == "".join(text.split())
    assert max(map(letters.width, lines)) <= 81
