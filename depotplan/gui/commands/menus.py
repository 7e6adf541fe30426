"""The menus, the toolbar and their shortcuts. Each entry says when it can be used."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QSize, Qt, QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton, QWidget

from depotplan.files.samples import SAMPLES
from depotplan.gui.commands.correcting import Correcting
from depotplan.gui.commands.exporting import Exporting
from depotplan.gui.commands.opening import Opening
from depotplan.gui.commands.projects import Projects
from depotplan.gui.commands.what_if import WhatIf
from depotplan.gui.csv_choice import add_csv_menu
from depotplan.gui.icons import icon
from depotplan.gui.method.menu import add_method_menu
from depotplan.gui.places.placing import Placing
from depotplan.gui.places.roads import Roads
from depotplan.gui.plain import menu_text
from depotplan.gui.saving import is_sample
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.style import THEMES
from depotplan.gui.views.help import show_about, show_help
from depotplan.gui.views.tabs import COMPANY_TABS, MAP, TAB_NAMES, TODAY
from depotplan.gui.views.workspace import Workspace
from depotplan.model.network import Network

_Key = QKeySequence.StandardKey
_LONGEST_TITLE = 50


@dataclass(frozen=True)
class Commands:
    """What the menus' entries call."""

    opening: Opening
    correcting: Correcting
    projects: Projects
    exporting: Exporting
    what_if: WhatIf
    placing: Placing
    roads: Roads
    solve: Callable[[], None]
    cancel: Callable[[], None]
    save_map: Callable[[], None]
    choose_theme: Callable[[str], None]
    solvable_network: Callable[[], Network | None]


class Menus(QObject):
    """`actions` are keyed by their text, without its mnemonic and its dots."""

    def __init__(self, window: QMainWindow, bench: Workbench, workspace: Workspace, commands: Commands) -> None:
        super().__init__(window)
        self._window = window
        self._bench = bench
        self._workspace = workspace
        self._commands = commands
        self.actions: dict[str, QAction] = {}
        self._conditions: dict[QAction, Callable[[], object]] = {}
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._view(bar.addMenu("&View"))
        self._plan(bar.addMenu("&Plan"))
        self._places(bar.addMenu("P&laces"))
        add_method_menu(window, self._bench.jobs, commands.solvable_network)
        self._help(bar.addMenu("&Help"))
        self._toolbar()
        self._scenario_tools()
        self._bench.changed.connect(self.refresh)
        self._workspace.scenarios.selection_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        document = self._bench.document
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))
        for verb, title in (("Undo", document.undo_title), ("Redo", document.redo_title)):
            self.actions[verb].setText(f"&{verb} {menu_text(title[:_LONGEST_TITLE])}".strip())
        self.toolbar.setVisible(self._is_open())

    def _is_open(self) -> bool:
        return self._bench.document.baseline is not None

    def _add(
        self,
        menu: QMenu,
        text: str,
        call: Callable[[], object],
        *keys: _Key | str,
        picture: str = "",
        when: Callable[[], object] | None = None,
    ) -> QAction:
        """The first of `keys` that exists on this platform is the shortcut."""
        action = menu.addAction(text)
        name = text.replace("&", "").rstrip("…")
        action.triggered.connect(lambda: call())
        bindings = [QKeySequence(key) for key in keys if not QKeySequence(key).isEmpty()]
        if bindings:
            action.setShortcut(bindings[0])
            action.setToolTip(f"{name} ({bindings[0].toString(QKeySequence.SequenceFormat.NativeText)})")
        if picture:
            action.setIcon(icon(picture))
        if when:
            self._conditions[action] = when
        action.setIconText(name)
        self.actions[name] = action
        return action

    def _file(self, menu: QMenu) -> None:
        window = self._window
        bench = self._bench
        is_open = self._is_open
        opening = self._commands.opening
        projects = self._commands.projects
        self._add(menu, "&New plan", opening.new_plan, _Key.New)
        self._add(menu, "New from temp&late…", opening.new_template)
        self._add(menu, "&Open…", opening.browse, _Key.Open, picture="open")
        self._add(menu, "Open a &folder of CSV files…", opening.browse_folder)
        self.recent = menu.addMenu("Open recen&t")
        menu.aboutToShow.connect(self._list_recent)
        samples = menu.addMenu("Open a sa&mple")
        for sample in SAMPLES.values():
            if sample.name != "template":
                self._add(samples, sample.title, partial(opening.open, sample.path))
        menu.addSeparator()
        self._add(menu, "&Reload", opening.reload, "Ctrl+R", picture="reload", when=lambda: bench.workbook)
        self._add(menu, "Check what was rea&d…", opening.review, "Ctrl+I", when=lambda: bench.workbook)
        self._add(
            menu,
            "Edit the wor&kbook",
            lambda: bench.workbook and QDesktopServices.openUrl(QUrl.fromLocalFile(bench.workbook)),
            when=lambda: bench.workbook and not is_sample(bench.workbook),
        )
        menu.addSeparator()
        self._add(menu, "&Save project", projects.save, _Key.Save, picture="save", when=is_open)
        self._add(menu, "Save project &as…", projects.save_as, _Key.SaveAs, "Ctrl+Shift+S", when=is_open)
        self._add(menu, "Save as standard &workbook…", self._commands.exporting.standard_workbook, when=is_open)
        self.export = menu.addMenu(icon("export"), "&Export")
        self._export(self.export)
        menu.addSeparator()
        self._add(menu, "&Close", opening.close, _Key.Close, when=is_open)
        self._add(menu, "E&xit", window.close, _Key.Quit).setMenuRole(QAction.MenuRole.QuitRole)

    def _export(self, menu: QMenu) -> None:
        results = self._bench.results
        exporting = self._commands.exporting

        def all_solved() -> object:
            return results.settled and results.comparison

        workbook = self._add(
            menu, "&Plan workbook…", partial(exporting.plan, ".xlsx", ".csv"), "Ctrl+E", when=lambda: results.plan
        )
        workbook.setText("&Plan workbook, with dispatch sheets…")
        self._add(menu, "Shipments as &CSV…", partial(exporting.plan, ".csv"), when=lambda: results.plan)
        self._add(
            menu,
            "PDF &report…",
            partial(exporting.plan, ".pdf"),
            _Key.Print,
            when=lambda: results.plan and all_solved(),
        )
        self._add(
            menu, "C&omparison…", exporting.comparison, when=lambda: self._bench.document.scenarios and all_solved()
        )
        self._add(menu, "&Map picture…", self._commands.save_map, when=lambda: results.plan)
        menu.addSeparator()
        add_csv_menu(menu, self._bench.preferences)
        self._conditions[menu.menuAction()] = lambda: results.plan or all_solved()

    def _edit(self, menu: QMenu) -> None:
        document = self._bench.document
        self._add(menu, "&Undo", document.undo, _Key.Undo, picture="undo", when=lambda: document.undo_title)
        redo = self._add(menu, "&Redo", document.redo, _Key.Redo, picture="redo", when=lambda: document.redo_title)
        redo.setShortcuts(_Key.Redo)
        menu.addSeparator()
        self._add(menu, "&Copy table", self._workspace.tabs.copy_table, "Ctrl+Shift+C", when=self._is_open)
        self._add(menu, "&Filter", self._workspace.tabs.begin_filtering, _Key.Find, when=self._is_open)
        self._add(menu, "&Paste a table…", self._commands.opening.paste, "Ctrl+Shift+V")
        menu.addSeparator()
        correcting = self._commands.correcting
        self._add(menu, "Rate and u&nits…", correcting.ask_for_figures, when=self._is_open)
        self._add(menu, "C&orrections…", correcting.list_corrections, when=lambda: document.correction_count)

    def _view(self, menu: QMenu) -> None:
        workspace = self._workspace
        preferences = self._bench.preferences
        tabs = workspace.tabs
        for number, name in enumerate((name for name in TAB_NAMES if name not in COMPANY_TABS), 1):
            self._add(menu, name, partial(tabs.bring_forward, name), f"Ctrl+{number}", when=self._is_open)
        for name in COMPANY_TABS:
            self._add(menu, name, partial(tabs.bring_forward, name))
        for name in (TODAY, *COMPANY_TABS):
            self._conditions[self.actions[name]] = partial(self._has_tab, name)
        menu.addSeparator()
        self._add(menu, "Zoom &in", tabs.map.zoom_in, _Key.ZoomIn, when=self._map_shows)
        self._add(menu, "Zoom &out", tabs.map.zoom_out, _Key.ZoomOut, when=self._map_shows)
        self._add(menu, "&Fit the map", tabs.map.fit, "Ctrl+0", when=self._map_shows)
        tabs.currentChanged.connect(self.refresh)
        menu.addSeparator()
        self._add_switch(menu, "&Why panel", "why", workspace.set_explaining)
        self._add_switch(menu, "&Messages", "messages", workspace.set_messaging)
        themes = menu.addMenu("&Theme")
        group = QActionGroup(self)
        for name in THEMES:
            action = self._add(themes, name, partial(self._commands.choose_theme, name))
            action.setCheckable(True)
            action.setChecked(name == preferences.get("theme", THEMES[0]))
            group.addAction(action)

    def _has_tab(self, name: str) -> bool:
        return self._is_open() and self._workspace.tabs.isTabVisible(TAB_NAMES.index(name))

    def _map_shows(self) -> bool:
        return self._is_open() and self._workspace.tabs.front == MAP

    def _add_switch(self, menu: QMenu, text: str, key: str, turn: Callable[[bool], None]) -> None:
        preferences = self._bench.preferences
        action = self._add(menu, text, lambda: preferences.set(**{key: action.isChecked()}), when=self._is_open)
        action.setCheckable(True)
        action.setChecked(True)
        action.toggled.connect(turn)
        action.setChecked(preferences.get(key, True))

    def _plan(self, menu: QMenu) -> None:
        document = self._bench.document
        what_if = self._commands.what_if
        is_open = self._is_open
        scenarios = self._workspace.scenarios
        self._add(menu, "&Solve", self._commands.solve, "F5", picture="solve", when=is_open)
        self._add(menu, "Find s&ites…", what_if.find_sites, "Ctrl+L", picture="sites", when=is_open)
        cancel = self._add(menu, "Ca&ncel", self._commands.cancel, _Key.Cancel)
        cancel.setEnabled(False)
        self._bench.jobs.changed.connect(self._offer_cancel)
        menu.addSeparator()
        self._add(menu, "New s&cenario", document.add_empty, "Ctrl+Shift+N", picture="new", when=is_open)
        self._add(menu, "D&uplicate scenario", document.duplicate, "Ctrl+D", picture="duplicate", when=is_open)
        self._add(menu, "&Rename scenario", scenarios.begin_renaming, when=lambda: document.position)
        self._add(menu, "&Delete scenario", document.delete, when=lambda: document.position)
        menu.addSeparator()
        self._add(menu, "&Add edit…", what_if.add_edit, "Ctrl+T", picture="edit", when=is_open)
        self._add(menu, "C&hange edit…", what_if.change_edit, when=lambda: scenarios.selected_edit is not None)
        self._add(menu, "Re&move edit", what_if.delete, when=lambda: scenarios.selected_edit is not None)

    def _places(self, menu: QMenu) -> None:
        document = self._bench.document
        placing = self._commands.placing
        roads = self._commands.roads

        def has_road_map() -> object:
            return document.baseline and document.baseline.settings.road_map

        self._add(menu, "&Put these towns on the map…", placing.ask_for_country, when=self._is_open)
        self._add(menu, "&Review places", placing.open_review, when=self._is_open)
        menu.addSeparator()
        self._add(menu, "&Open a road map…", roads.explain, when=self._is_open)
        self._add(menu, "&Stop using the road map", roads.stop_using, when=has_road_map)
        menu.addSeparator()
        distances = self._commands.exporting.distances
        self._add(menu, "Export the &distance table…", distances, when=self._commands.solvable_network)

    def _offer_cancel(self) -> None:
        self.actions["Cancel"].setEnabled(bool(self._bench.jobs.shown))

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Help", partial(show_help, self._window), _Key.HelpContents)
        about = self._add(menu, "&About depotplan", partial(show_about, self._window))
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _toolbar(self) -> None:
        bar = self.toolbar = self._window.addToolBar("Toolbar")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        groups = (("Open", "Reload", "Save project"), ("Solve",), ("New scenario", "Add edit", "Find sites"))
        for names in groups:
            bar.addActions([self.actions[name] for name in names])
            bar.addSeparator()
        bar.addAction(self.export.menuAction())
        if isinstance(button := bar.widgetForAction(self.export.menuAction()), QToolButton):
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        bar.addSeparator()
        for name in ("Undo", "Redo"):
            self.actions[name].setPriority(QAction.Priority.LowPriority)  # Shown without its text.
            bar.addAction(self.actions[name])

    def _scenario_tools(self) -> None:
        scenarios = self._workspace.scenarios
        spacer = QWidget()
        delete = QAction(icon("delete"), "Delete the selected scenario or edit", self)
        delete.triggered.connect(self._commands.what_if.delete)
        self._conditions[delete] = lambda: self._bench.document.position
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        scenarios.tools.addWidget(spacer)
        scenarios.tools.setIconSize(QSize(16, 16))
        scenarios.tools.addActions([self.actions["New scenario"], self.actions["Duplicate scenario"], delete])
        scenarios.delete_pressed.connect(delete.trigger)
        names = ("Add edit", "Change edit", "Remove edit", "Rename scenario", "Duplicate scenario", "Delete scenario")
        scenarios.tree.addActions([self.actions[name] for name in names])

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._bench.preferences.recent:
            self.recent.addAction(menu_text(str(path))).triggered.connect(partial(self._commands.opening.open, path))
        self.recent.setEnabled(not self.recent.isEmpty())
