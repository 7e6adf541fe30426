"""How long the map takes to show a plan, to answer each step of a pan or a hover, and to settle afterwards."""

import os
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measuring import best_time, print_row
from networks import country
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import depotplan
from depotplan.drawing.map.pictures import frame_image
from depotplan.drawing.report.pdf import write_report
from depotplan.files.samples import SAMPLES
from depotplan.gui.map.view import MapView
from depotplan.model.network import Network

STEPS = 40


def median_step(view: MapView, step: Callable[[int], object]) -> float:
    """Each step includes the painting that follows it."""
    times = []
    for number in range(STEPS):
        start = time.perf_counter()
        step(number)
        view.canvas.repaint()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def measure(name: str, network: Network, folder: Path) -> None:
    plan, view = depotplan.solve(network), MapView()
    canvas = view.canvas
    view.resize(1080, 520)
    view.show()
    QTest.qWaitForWindowExposed(view)

    def show() -> None:
        view.show_plan(plan)
        canvas.repaint()

    shown = best_time(show)[0]
    hover = median_step(view, lambda at: QTest.mouseMove(canvas, QPoint(300 + 6 * at, 260)))
    pan = median_step(view, lambda at: canvas.pan(QPointF(3, 1)))
    zoom = median_step(view, lambda at: canvas.zoom(1.04))
    settle = best_time(partial(frame_image, canvas.frame, canvas.devicePixelRatioF()))[0]
    report = best_time(partial(write_report, plan, folder / "plan.pdf"), 3)[0]
    print_row(name, *(f"{1000 * seconds:,.0f}" for seconds in (shown, hover, pan, zoom, settle, report)))
    view.close()


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    headings = ("Network", "Show a plan", "Hover", "Pan step", "Zoom step", "Full repaint, zoomed in", "PDF report")
    print("Milliseconds, in a view of 1080 × 520\n")
    print_row(*headings)
    print_row(*["---"] * len(headings))
    with tempfile.TemporaryDirectory() as folder:
        measure("Ireland sample", depotplan.load(SAMPLES["ireland"].path), Path(folder))
        for depots, towns in ((20, 2_000), (50, 20_000), (20, 100_000)):
            measure(f"{depots} depots × {towns:,} towns", country(depots, towns), Path(folder))
    application.shutdown()


if __name__ == "__main__":
    main()
