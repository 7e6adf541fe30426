import pytest

from depotplan.gui.map.view import MapView
from tests.drawing.map.networks import solved


@pytest.fixture
def plan():
    return solved()


@pytest.fixture
def view(qtbot, jobs, plan):
    view = MapView(jobs)
    qtbot.addWidget(view)
    view.resize(900, 520)
    view.show_plan(plan)
    view.show()
    qtbot.waitExposed(view)
    return view
