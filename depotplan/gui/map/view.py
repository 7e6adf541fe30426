"""The map as the rest of the window uses it. It shows what it is given and asks for changes; it never solves."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QVBoxLayout, QWidget

from depotplan.drawing.map import pictures
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.change_scene import change_scene
from depotplan.drawing.map.highlights import Pick
from depotplan.drawing.map.layout import placed_share
from depotplan.drawing.map.plan_scene import Look, network_and_plan, plan_scene
from depotplan.drawing.map.proposal_scene import proposal_scene
from depotplan.drawing.map.scene import Scene
from depotplan.drawing.map.site_scene import SiteValues, site_scene
from depotplan.drawing.theme import DepotColours, theme_of
from depotplan.geography.lanes import lanes_of
from depotplan.geography.measuring import distances_of
from depotplan.gui.jobs import Jobs
from depotplan.gui.map import buttons
from depotplan.gui.map.canvas import ZOOM_STEP, MapCanvas
from depotplan.gui.map.site_dialog import SiteDialog
from depotplan.gui.plain import menu_text
from depotplan.gui.saving import Guard, save_as, suggested_path, unguarded
from depotplan.model.columns import Status
from depotplan.model.names import name_key
from depotplan.model.network import AS_ORIGIN, Network
from depotplan.planning.siting.results import NearMisses
from depotplan.results.plan import Plan
from depotplan.results.scope import WHOLE, Scope

_MOST_IN_MENU = 30


class MapView(QWidget):
    """Places and lanes are numbers in the network that is shown. A facility's name is one that an edit can use."""

    place_selected = Signal(int)
    lane_selected = Signal(int)
    selection_cleared = Signal()
    site_selected = Signal(str)
    """A town of the heat map."""
    move_requested = Signal(str, str)
    """A facility and its new site."""
    close_requested = Signal(str)
    open_requested = Signal(str)
    add_depot_requested = Signal(str)
    """The site."""
    best_site_requested = Signal(str)

    def __init__(self, jobs: Jobs | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._jobs = jobs or Jobs(self)
        self.guard: Guard = unguarded
        self._colours = DepotColours()
        self._build: Callable[[Look], Scene] | None = None
        self._shows_sites = False
        self._diagram: bool | None = None
        self.canvas = MapCanvas()
        self.canvas.setMinimumSize(260, 194)
        self.canvas.picked.connect(self._picked)
        self.canvas.dropped.connect(self._move)
        self.canvas.dropped_at.connect(self._move_to_point)
        self.canvas.menu_wanted.connect(self._show_menu)
        self.diagram_button = buttons.MapButton(buttons.BRANCHES, "Show as a diagram")
        self.legend_button = buttons.MapButton(buttons.LIST, "Show the legend")
        self._buttons = self._make_buttons()
        self.setFocusProxy(self.canvas)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.canvas)

    def _make_buttons(self) -> QWidget:
        holder = QWidget(self.canvas)
        column = QVBoxLayout(holder)
        column.setContentsMargins(8, 8, 0, 0)
        column.setSpacing(3)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        self.diagram_button.setCheckable(True)
        self.legend_button.setCheckable(True)
        self.legend_button.setChecked(True)
        for button, slot in (
            (buttons.MapButton(buttons.PLUS, "Zoom in", "+"), self.zoom_in),
            (buttons.MapButton(buttons.MINUS, "Zoom out", "−"), self.zoom_out),
            (buttons.MapButton(buttons.CORNERS, "Show everything", "Home"), self.fit),
            (buttons.MapButton(buttons.DOWN_TO_TRAY, "Save as a picture"), self.ask_to_save),
            (self.legend_button, self._switch_legend),
            (self.diagram_button, self._switch_layout),
        ):
            button.clicked.connect(slot)
            column.addWidget(button)
        self.canvas.reserved = QRectF(QPoint(), holder.sizeHint())
        holder.hide()
        return holder

    def set_colours(self, colours: DepotColours) -> None:
        if colours is not self._colours:
            self._colours = colours
            self._refresh()

    def set_editable(self, editable: bool) -> None:
        self.canvas.editable = editable

    def show_network(self, network: Network, scope: Scope = WHOLE) -> None:
        self._show(partial(plan_scene, network, scope=scope), network)

    def show_plan(self, plan: Plan, scope: Scope = WHOLE) -> None:
        self._show(partial(plan_scene, plan, scope=scope), plan.network)

    def show_changes(self, before: Plan, after: Plan) -> None:
        self._show(partial(change_scene, before, after), after.network)

    def show_proposal(self, plan: Plan, near_misses: Sequence[NearMisses] = ()) -> None:
        self._show(partial(proposal_scene, plan, near_misses), plan.network)

    def show_sites(
        self,
        result: Plan | Network,
        sites: Sequence[str],
        values: ArrayLike,
        *,
        title: str = "Total cost",
        describe: Callable[[float], str] | None = None,
        facility: str = "",
    ) -> None:
        """A heat map. Lower values are better, and NaN is a site with no complete plan."""
        network = network_and_plan(result)[0]
        heat = SiteValues(sites, np.asarray(values, float), title, describe or network.settings.money, facility)
        self._show(partial(site_scene, result, heat), network, shows_sites=True)

    def clear(self) -> None:
        self._build = None
        self._refresh()

    def select_place(self, place: int | None) -> None:
        scene = self.canvas.scene
        known = scene and place is not None and 0 <= place < scene.network.place_count
        self.canvas.select(Pick("place", int(place)) if known and place is not None else None)

    def select_lane(self, lane: int | None) -> None:
        scene = self.canvas.scene
        known = scene and lane is not None and 0 <= lane < len(lanes_of(scene.network))
        self.canvas.select(Pick("lane", int(lane)) if known and lane is not None else None)

    def position_of(self, place: int) -> QPoint:
        """In the coordinates of `canvas`."""
        frame = self.canvas.frame
        assert frame, "nothing is shown"
        return frame.position(place).toPoint()

    def fit(self) -> None:
        self.canvas.set_camera(Camera())

    def zoom_in(self) -> None:
        self.canvas.zoom(ZOOM_STEP)

    def zoom_out(self) -> None:
        self.canvas.zoom(1 / ZOOM_STEP)

    @property
    def has_picture(self) -> bool:
        return self.canvas.scene is not None

    def save_picture(self, path: Path) -> None:
        """What is in view, as .png or .svg. Raises OutputError."""
        frame = self.canvas.frame
        assert frame, "nothing is shown"
        pictures.save_picture(frame, path)

    def ask_to_save(self) -> None:
        self.guard(self, self._ask_where)

    def _ask_where(self, caveat: str) -> None:
        if frame := self.canvas.frame:
            suggestion = suggested_path(frame.scene.network, "diagram" if frame.scene.layout.is_diagram else "map")
            write = partial(pictures.save_picture, frame, caveat=caveat)
            save_as(self, self._jobs, "Save as a picture", suggestion, pictures.SUFFIXES, write)

    def menu_for(self, *places: int) -> QMenu:
        """The right-click menu of the places at one spot. Its entries hold names, which a re-solve cannot renumber."""
        menu = QMenu(self)
        scene = self.canvas.scene
        for place in places if self.canvas.editable and scene else ():
            assert scene
            add = self._add_facility_entries if place < scene.network.first_town else self._add_town_entries
            add(menu, scene.network, place)
            menu.addSeparator()
        menu.addAction("Show everything", self.fit)
        menu.addAction("Save as a picture…", self.ask_to_save)
        return menu

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._build:
            self._refresh()

    def _show(self, build: Callable[[Look], Scene], network: Network, *, shows_sites: bool = False) -> None:
        old = self.canvas.scene
        if not (old and old.network.towns.names == network.towns.names):
            self._diagram = None
            self.canvas.set_scene(None)
        self._build = build
        self._shows_sites = shows_sites
        self._refresh()

    def _refresh(self) -> None:
        old = self.canvas.scene
        scene = self._build(Look(theme_of(self.palette()), self._colours, self._diagram)) if self._build else None
        if not (old and scene and old.layout.is_diagram == scene.layout.is_diagram):
            self.fit()
        else:
            # The zoom is measured against the bounds, so the map would jump if they shrank when a depot moved in.
            scene = replace(scene, layout=replace(scene.layout, bounds=old.layout.bounds.united(scene.layout.bounds)))
        self.canvas.set_scene(scene)
        self._buttons.setVisible(scene is not None)
        if scene:
            self.diagram_button.setVisible(placed_share(scene.network) > 0)
            self.diagram_button.setChecked(scene.layout.is_diagram)
            self.canvas.setAccessibleName("Diagram" if scene.layout.is_diagram else "Map")

    def _switch_legend(self) -> None:
        self.canvas.show_legend(self.legend_button.isChecked())

    def _switch_layout(self) -> None:
        self._diagram = self.diagram_button.isChecked()
        self._refresh()

    def _picked(self, pick: Pick | None) -> None:
        scene = self.canvas.scene
        if not (pick and scene):
            self.selection_cleared.emit()
        elif pick.kind == "lane":
            self.lane_selected.emit(pick.number)
        else:
            if self._shows_sites and pick.number >= scene.network.first_town:
                self.site_selected.emit(scene.network.place_names[pick.number])
            self.place_selected.emit(pick.number)

    def _move(self, facility: int, town: int) -> None:
        assert self.canvas.scene
        network = self.canvas.scene.network
        site = network.place_names[town]
        if not _stands_at(network, facility, site):
            self.move_requested.emit(network.exact_name(facility, AS_ORIGIN), site)

    def _move_to_point(self, facility: int, latitude: float, longitude: float) -> None:
        assert self.canvas.scene
        name = self.canvas.scene.network.exact_name(facility, AS_ORIGIN)
        self.move_requested.emit(name, f"{latitude:.4f}, {longitude:.4f}")

    def _show_menu(self, places: list[int], at: QPoint) -> None:
        menu = self.menu_for(*places)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(at)

    def _add_facility_entries(self, menu: QMenu, network: Network, place: int) -> None:
        name = network.exact_name(place, AS_ORIGIN)
        facilities = network.facilities
        _add(menu, f"Move {name} to…", partial(self._ask_for_site, network, name))
        if placed_share(network):
            _add(menu, f"Move {name} to any town or point…", partial(self._search_for_site, network, name))
        if network.kind_of(place) == "depot" and facilities.in_use[place]:
            _add(menu, f"Find the best site for {name}", partial(self.best_site_requested.emit, name))
        if facilities.status[place] in (Status.OPEN, Status.REQUIRED):
            _add(menu, f"Close {name}", partial(self.close_requested.emit, name))
        else:
            _add(menu, f"Open {name}", partial(self.open_requested.emit, name))

    def _add_town_entries(self, menu: QMenu, network: Network, place: int) -> None:
        site = network.place_names[place]
        facilities = network.facilities
        _add(menu, f"Add a depot at {site}…", partial(self.add_depot_requested.emit, site))
        movable = [each for each in np.flatnonzero(facilities.in_use) if not _stands_at(network, int(each), site)]
        if 0 < len(movable) <= _MOST_IN_MENU:
            moves = menu.addMenu(menu_text(f"Move to {site}"))
            for name in (network.exact_name(int(each), AS_ORIGIN) for each in movable):
                _add(moves, name, partial(self.move_requested.emit, name, site))

    def _search_for_site(self, network: Network, name: str) -> None:
        dialog = SiteDialog(self._jobs, network, name, self)
        dialog.site_chosen.connect(partial(self.move_requested.emit, name))
        dialog.open()

    def _ask_for_site(self, network: Network, name: str) -> None:
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(f"Move {name}")
        dialog.setLabelText("New &site:")
        dialog.setComboBoxItems(sorted(network.towns.names, key=name_key))
        dialog.setComboBoxEditable(True)
        dialog.textValueSelected.connect(partial(self.move_requested.emit, name))
        dialog.open()


def _stands_at(network: Network, facility: int, town: str) -> bool:
    return network.location_of(facility) == distances_of(network).sites.find(town)


def _add(menu: QMenu, text: str, call: Callable[[], object]) -> None:
    menu.addAction(menu_text(text)).triggered.connect(lambda: call())
