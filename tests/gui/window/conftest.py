import pytest

from tests.gui.window.planner import Gate, Planner


@pytest.fixture
def start(qtbot, tmp_path, choose_file):
    """Each call starts the program again, with the same settings folder."""
    started = []

    def another():
        started.append(Planner(qtbot, tmp_path, choose_file))
        return started[-1]

    yield another
    for planner in started:
        planner.leave()


@pytest.fixture
def planner(start):
    return start()


@pytest.fixture
def gate(monkeypatch, start):
    gates = []

    def at(module, name):
        gates.append(Gate(monkeypatch, module, name))
        return gates[-1]

    yield at
    for each in gates:
        each.opened.set()
