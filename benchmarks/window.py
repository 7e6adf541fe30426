"""Times the window: its start, a what-if on the Ireland sample, a table of a million rows, and Cancel.

    python benchmarks/window.py

It runs offscreen unless QT_QPA_PLATFORM is set. Unless it says otherwise, a time includes painting.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from depotplan import Edit, Network
from depotplan.files.samples import SAMPLES
from depotplan.files.writing.standard import write_standard_workbook
from depotplan.geography.distances import great_circle
from depotplan.gui.application import launch
from depotplan.gui.main_window import MainWindow
from depotplan.model.network import Facilities, LaneRows, Towns
from depotplan.model.settings import Settings

START = """
import os, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
import depotplan.cli
from depotplan.gui.application import launch
application = QApplication([])
launch(application, None, Path(sys.argv[1])).grab()
os._exit(0)
"""


def large_network(depots: int = 50, towns: int = 20_000) -> Network:
    rng = np.random.default_rng(1)
    north, east = rng.uniform(46, 53, towns), rng.uniform(4, 22, towns)
    origin, town = np.divmod(np.arange(depots * towns), towns)
    distance = great_circle(north[origin], east[origin], north[town], east[town])
    names, demand = [f"Town {number}" for number in range(towns)], rng.integers(1, 100, towns)
    supply = round(1.2 * demand.sum() / depots)
    return Network(
        depots=Facilities.of([f"Depot {number}" for number in range(depots)], capacity=supply, site=names[:depots]),
        towns=Towns.of(names, demand=demand, latitude=north, longitude=east),
        lane_rows=LaneRows.of(origin, depots + town, distance=(1.3 * distance).round()),
        settings=Settings(cost_per_distance=1),
    )


def wait(condition: Callable[[], object]) -> float:
    """Runs the event loop until the condition holds, and returns the longest time for which it did not answer."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=1), [time.perf_counter()]
    timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), condition() and loop.quit()))
    timer.start()
    loop.exec()
    return float(np.diff(ticks).max())


def timed(window: MainWindow, action: Callable[[], object], until: Callable[[], object] = lambda: True) -> float:
    began = time.perf_counter()
    action()
    wait(until)
    window.repaint()
    return time.perf_counter() - began


def report(what: str, seconds: list[float]) -> None:
    print(
        f"{what:<58}{1000 * statistics.median(seconds):>8.0f}{1000 * max(seconds):>8.0f}{len(seconds):>6}", flush=True
    )


def time_start(folder: Path) -> None:
    seconds = []
    for _ in range(5):
        began = time.perf_counter()
        subprocess.run([sys.executable, "-c", START, folder], check=True, capture_output=True)
        seconds.append(time.perf_counter() - began)
    report("Start, from a new process to the first screen", seconds)


def time_first_compile(folder: Path) -> None:
    """Runs in a process whose cache of compiled code is empty."""
    window = launch(QApplication([]), SAMPLES["six-towns"].path, folder)
    wait(lambda: window.bench.document.baseline)
    seconds = []
    while window.bench.jobs.running("warm up"):
        window.solve()
        soon = time.perf_counter() + 0.5
        frozen = wait(lambda soon=soon: time.perf_counter() > soon)
        seconds.append(frozen + timed(window, window.status.cancel))
    report("Cancel during the first compile", seconds)
    os._exit(0)


def time_moves(window: MainWindow, what: str, count: int) -> None:
    bench, network = window.bench, window.bench.document.baseline
    window.solve()
    wait(lambda: bench.jobs.idle)
    seconds, known_at = [], []
    bench.changed.connect(lambda: bench.results.plan and known_at.append(time.perf_counter()))
    to_total = []
    for site in network.towns.names[60 : 60 + count]:
        edit = Edit("move", network.depots.names[0], site)
        known_at.clear()
        began = time.perf_counter()
        seconds.append(timed(window, lambda edit=edit: bench.document.add_edit(edit), lambda: bench.results.plan))
        to_total.append(known_at[0] - began)
        wait(lambda: bench.jobs.idle)
    report(f"{what}: move a depot, to the new total (unpainted)", to_total)
    report(f"{what}: move a depot, to the new total and map", seconds)


def time_table(window: MainWindow) -> None:
    tabs = window.workspace.tabs
    data, header, bar = tabs.data, tabs.data.grid.horizontalHeader(), tabs.data.grid.verticalScrollBar()
    tabs.bring_forward("Data")
    report("A million rows: show", [timed(window, lambda: data.chooser.setCurrentText("Lanes"))])
    orders = [(column, order) for column in range(header.count()) for order in Qt.SortOrder]
    report("A million rows: sort", [timed(window, lambda by=by: header.setSortIndicator(*by)) for by in orders])

    def filtered(text: str) -> float:
        rows = data.model.rows
        return timed(window, lambda: data.filter.setText(text), lambda: data.model.rows is not rows)

    texts = ("town 19", "depot 7; distance < 100", "shipped > 0", "")
    report("A million rows: filter, with the pause for more typing", [filtered(text) for text in texts])
    report("A million rows: select all", [timed(window, data.grid.selectAll)])
    rows = range(0, bar.maximum(), 33_333)
    report("A million rows: scroll", [timed(window, lambda row=row: bar.setValue(row)) for row in rows])


def time_cancel(window: MainWindow, what: str, begin: Callable[[], object]) -> None:
    """A click may have to wait for the longest freeze, so that counts too."""
    jobs, answered, stopped = window.bench.jobs, [], []
    for delay in (0.02, 0.05, 0.1, 0.2, 0.4, 0.8):
        begin()
        soon = time.perf_counter() + delay
        frozen = wait(lambda soon=soon: time.perf_counter() > soon or not jobs.shown)
        if jobs.shown:
            answered.append(frozen + timed(window, window.status.cancel))
            stopped.append(answered[-1] + timed(window, lambda: None, lambda: jobs.idle))
        wait(lambda: jobs.idle)
    report(f"Cancel while {what}: the window is free", answered)
    report(f"Cancel while {what}: the work has stopped", stopped)


def main(folder: Path) -> None:
    print(f"{'Milliseconds':<58}{'median':>8}{'worst':>8}{'runs':>6}", flush=True)
    time_start(folder)
    cold = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "empty cache")}
    subprocess.run([sys.executable, __file__, folder], env=cold, check=True)
    window = launch(QApplication([]), SAMPLES["ireland"].path, folder)
    window.resize(1366, 768)
    document = window.bench.document
    wait(lambda: document.baseline)
    time_moves(window, "Ireland", 40)

    network, workbook = large_network(), folder / "large.xlsx"
    document.open(network)
    time_moves(window, "50 × 20,000", 5)
    time_table(window)
    window.workspace.tabs.bring_forward("Map")
    time_cancel(window, "solving", lambda: (document.open(large_network()), window.solve(), window.repaint()))
    write_standard_workbook(network, workbook)
    time_cancel(window, "reading", lambda: window.opening.open(workbook))
    window.close_without_asking()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    if sys.argv[1:]:
        time_first_compile(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
