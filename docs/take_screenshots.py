"""Takes the manual's pictures of the window. Run it from anywhere: python docs/take_screenshots.py"""

import shutil
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from depotplan.files.samples import SAMPLES
from depotplan.gui.application import launch
from depotplan.gui.main_window import MainWindow
from depotplan.gui.state.selection import Selection

IMAGES = Path(__file__).parent / "images"


def settle(window: MainWindow) -> None:
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < 0.3:
        QApplication.processEvents()
        time.sleep(0.01)
        if not window.bench.jobs.idle:
            quiet_since = time.monotonic()


def take(window: MainWindow, name: str, view: str = "Map", scenario: str = "Baseline") -> None:
    window.bench.document.select_named(scenario)
    window.workspace.tabs.bring_forward(view)
    settle(window)
    window.grab().save(str(IMAGES / f"{name}.png"))


def main(folder: Path) -> None:
    window = launch(QApplication([]), None, folder)
    window.choose_theme("Light")
    window.resize(1366, 600)
    take(window, "start")
    window.resize(1366, 800)
    window.opening.open(Path(shutil.copy(SAMPLES["ireland"].path, folder)))
    settle(window)
    window.solve()
    take(window, "window", scenario="Cork to Mallow")
    take(window, "compare", "Compare")
    window.workspace.select(Selection(place=window.workspace.network.find_place("Athy", ("town",))))
    take(window, "towns", "Towns")
    window.workspace.select(Selection())
    window.choose_theme("Dark")
    take(window, "shortfall", scenario="Close Sligo")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
