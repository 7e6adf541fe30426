"""Help, About, and the dialog for a fault in the program."""

import platform
import traceback

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QTextBrowser, QVBoxLayout, QWidget

from depotplan.gui.plain import fit_to_screen, label
from depotplan.model.bundled import bundled
from depotplan.version import __version__

_ABOUT = f"""
## depotplan {__version__}

The cheapest shipment plan from the workbook that you already have. It works offline, and your data stays on this
computer. Free software under the MIT licence.

- The towns in the samples, with their coordinates and populations, are from [GeoNames](https://www.geonames.org),
  under [CC BY 4.0](https://creativecommons.org/licenses/by/4.0/). Their demands and distances are illustrative.
- Places are looked up in a gazetteer made from GeoNames' towns and postcodes, under the same licence.
- Roads, and the distances measured on them, are © [OpenStreetMap contributors](https://www.openstreetmap.org/copyright).
- The map's outlines are from [Natural Earth](https://www.naturalearthdata.com), in the public domain.
- The depots' colours are from the palettes of Masataka Okabe and Kei Ito, and of Paul Tol.
- Built with Qt and PySide6 (LGPL 3), NumPy, Numba, HiGHS, osmium, openpyxl and xlrd.
"""


class _Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str, *parts: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for part in (*parts, self.buttons):
            layout.addWidget(part)


def show_help(parent: QWidget) -> None:
    _show_page(parent, "depotplan help", bundled("resources", "help.md").read_text("utf-8"), 720, 600)


def show_about(parent: QWidget) -> None:
    _show_page(parent, "About depotplan", _ABOUT, 600, 300)


def _show_page(parent: QWidget, title: str, markdown: str, width: int, height: int) -> None:
    page = QTextBrowser(openExternalLinks=True)
    page.setAccessibleName(title)
    page.setMarkdown(markdown)
    page.document().setDocumentMargin(16)
    dialog = _Dialog(parent, title, page)
    fit_to_screen(dialog, width, height)
    dialog.show()


class FaultDialog(_Dialog):
    """Later faults join the details, so that one that keeps recurring cannot bury the window in dialogs."""

    _MOST_FAULTS = 5

    def __init__(self, parent: QWidget) -> None:
        self.details = QPlainTextEdit(f"depotplan {__version__}, Python {platform.python_version()}, Qt {qVersion()}")
        self.details.appendPlainText(platform.platform())
        self.details.setReadOnly(True)
        self.details.setAccessibleName("Details")
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        heading = label("depotplan could not finish that, because of a fault in the program.", role="heading")
        advice = "Your data and scenarios are still here, and you can save them. Please report the details below."
        super().__init__(parent, "Something went wrong", heading, label(advice, wrap=True), self.details)
        self.copy_button = self.buttons.addButton("Copy details", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.clicked.connect(self._copy)
        self._faults = 0
        fit_to_screen(self, 680, 400)

    def add(self, error: BaseException) -> None:
        self._faults += 1
        if self._faults <= self._MOST_FAULTS:
            self.details.appendPlainText("\n" + "".join(traceback.format_exception(error)))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())
