"""Works the main window as a planner does: by its buttons, its keys and its dialogs."""

import shutil
from threading import Event

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox

from depotplan.files.samples import SAMPLES
from depotplan.gui.main_window import MainWindow
from depotplan.gui.style import follow_theme
from depotplan.gui.views.totals_bar import STATUS
from depotplan.results.plan_tables import TOTAL_COST

LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 180_000  # The first solve may have to compile the engine.


class Planner:
    def __init__(self, qtbot, folder, choose_file):
        self.qtbot, self.folder, self.choose_file = qtbot, folder, choose_file
        QApplication.instance().setStyleSheet("")  # The program too is styled last, which is quicker.
        self.window = MainWindow(folder / "settings")
        follow_theme("Light")
        self.bench, self.workspace = self.window.bench, self.window.workspace
        self.document, self.results, self.tabs = self.bench.document, self.bench.results, self.workspace.tabs
        self.window.resize(1366, 700)
        self.window.show()

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait(self):
        QApplication.processEvents()
        self.until(lambda: self.bench.jobs.idle)

    def copy_of(self, sample):
        return shutil.copy(SAMPLES[sample].path, self.folder / f"{sample}.xlsx")

    def open(self, path):
        self.choose_file(path)
        self.choose("Open")
        self.wait()
        return path

    def solve(self, sample):
        path = self.open(self.copy_of(sample))
        self.press("Solve")
        self.wait()
        return path

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        self.qtbot.mouseClick(widget, LEFT)

    def press(self, name):
        """A button of the toolbar."""
        self.click(self.window.menus.toolbar.widgetForAction(self.window.menus.actions[name]))

    def can(self, name):
        return self.window.menus.actions[name].isEnabled()

    def choose(self, name):
        """An entry of a menu."""
        assert self.can(name)
        self.window.menus.actions[name].trigger()

    def write(self, command, name):
        self.choose_file(self.folder / name)
        self.choose(command)
        self.wait()
        return self.folder / name

    def turn_to(self, name):
        bar = self.tabs.tabBar()
        self.qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(self.tabs.indexOf(self.tabs.pages[name])).center())
        return self.tabs.pages[name].view

    def click_item(self, view, item):
        view.scrollToItem(item)
        self.qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualItemRect(item).center())

    def scenario_item(self, name):
        return self.workspace.scenarios.tree.findItems(name, Qt.MatchFlag.MatchExactly)[0]

    def select_scenario(self, name):
        self.click_item(self.workspace.scenarios.tree, self.scenario_item(name))
        self.wait()

    def click_cell(self, panel, row, title):
        index = panel.model.index(row, [column.title for column in panel.table.columns].index(title))
        panel.grid.scrollTo(index)
        self.qtbot.mouseClick(panel.grid.viewport(), LEFT, pos=panel.grid.visualRect(index).center())
        return index

    def type_in_data(self, sheet, row, title, text):
        data = self.turn_to("Data")
        data.chooser.setCurrentText(sheet)
        index = self.click_cell(data, row, title)
        self.qtbot.keyClick(data.grid, Qt.Key.Key_F2)
        self.type_over(data.grid.indexWidget(index), text)

    def type_over(self, editor, text):
        editor.setText(text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()
        self.wait()

    def drag(self, depot, town):
        view, network = self.turn_to("Map"), self.workspace.network
        start, end = (view.position_of(network.find_place(*each)) for each in ((depot, ["depot"]), (town, ["town"])))
        self.qtbot.mousePress(view.canvas, LEFT, pos=start)
        for point in ((start + end) / 2, end):
            self.qtbot.mouseMove(view.canvas, point)
        self.qtbot.mouseRelease(view.canvas, LEFT, pos=end)
        self.wait()

    def dialogs(self, kind=QDialog):
        return [dialog for dialog in self.window.findChildren(kind) if dialog.isVisible()]

    def dialog(self, kind):
        (dialog,) = self.dialogs(kind)
        return dialog

    def answer(self, name):
        """Clicks a button of the message box, and returns what the box said."""
        box = self.dialog(QMessageBox)
        said = box.text()
        self.click(next(button for button in box.buttons() if button.text().replace("&", "") == name))
        return said

    @property
    def total(self):
        return self.workspace.totals.tiles[TOTAL_COST].figure.text()

    @property
    def status(self):
        return self.workspace.totals.tiles[STATUS].figure.text()

    @property
    def names(self):
        return [scenario.name for scenario in self.document.scenarios]

    def leave(self):
        self.window.close_without_asking()
        self.bench.jobs.shutdown(PATIENCE_MS / 1000)
        self.window.deleteLater()


class Gate:
    """Holds a job inside a function that cannot be interrupted, as the compiler cannot."""

    def __init__(self, monkeypatch, module, name):
        self.reached, self.opened, self.calls = Event(), Event(), 0
        original = getattr(module, name)

        def held(*arguments, **keywords):
            self.calls += 1
            self.reached.set()
            assert self.opened.wait(PATIENCE_MS / 1000)
            return original(*arguments, **keywords)

        monkeypatch.setattr(module, name, held)


def change_cells(path, sheet, **cells):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book[sheet][address] = value
    book.save(path)


def rows_of(path, sheet=None):
    book = openpyxl.load_workbook(path, data_only=True)
    return [row for each in ([book[sheet]] if sheet else book) for row in each.iter_rows(values_only=True)]
