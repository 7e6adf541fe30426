"""Opens a road map for the network, and finds the route of the lane that is selected."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from depotplan.drawing.map.highlights import Pick
from depotplan.geography.corrected import corrected
from depotplan.geography.distances import are_by_road
from depotplan.geography.lanes import lanes_of
from depotplan.geography.road_map import RoadMap, Route
from depotplan.geography.road_maps import load_road_map, loaded_road_map
from depotplan.gui.map.view import MapView
from depotplan.gui.plain import ask, show_error
from depotplan.gui.saving import documents_folder
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.views.notices import Notices, Offers
from depotplan.model.columns import SETTINGS
from depotplan.model.correcting.tables import SETTINGS_ROW
from depotplan.model.corrections import Correction
from depotplan.model.messages import DepotplanError
from depotplan.model.network import Network
from depotplan.model.progress import Progress

EXTRACTS = "https://download.geofabrik.de"
_TOPIC = "road map"
_CHOOSING = "choose a road map"
_REOPENING = "reopen the road map"
_ROUTING = "find a route"


class Roads(QObject):
    def __init__(self, window: QWidget, bench: Workbench, map_view: MapView, notices: Notices) -> None:
        super().__init__(window)
        self._window = window
        self._jobs = bench.jobs
        self._document = bench.document
        self._canvas = map_view.canvas
        self._notices = notices
        self._extract = ""
        self._canvas.selection_shown.connect(self._find_route)
        bench.document.opened.connect(lambda: self._jobs.cancel(_CHOOSING))
        bench.document.changed.connect(self._follow)

    def explain(self) -> None:
        text = (
            "With an OpenStreetMap extract (.osm.pbf) of your region, distances that would be estimated are measured "
            f"along the fastest route for a car. The workbook's own distances stay. Extracts are free at {EXTRACTS}. "
            "A whole country takes a few minutes to prepare, once."
        )
        answers = {
            "Choose an extract…": self.browse,
            "Find one online": lambda: QDesktopServices.openUrl(QUrl(EXTRACTS)),
        }
        ask(self._window, "Measure along real roads", text, answers)

    def browse(self) -> None:
        kinds = "OpenStreetMap extracts (*.pbf)"
        if name := QFileDialog.getOpenFileName(self._window, "Open a road map", str(documents_folder()), kinds)[0]:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        baseline = self._document.baseline
        if baseline is None:
            return
        extract = str(path.absolute())
        correction = _setting(extract)

        def work(progress: Progress) -> None:
            load_road_map(extract, progress)
            progress.report("Measuring the lanes")
            lanes_of(corrected(baseline.uncorrected, (*baseline.corrections, correction)), progress)

        def use(_: None) -> None:
            self._document.correct([correction], "Open a road map")
            self._show_roads()

        refuse = partial(show_error, self._window, f"{path.name} could not be opened.")
        self._jobs.start(_CHOOSING, work, use, title=f"Preparing {path.name}", on_error=refuse)

    def stop_using(self) -> None:
        self._document.correct([_setting("")], "Stop using the road map")

    def _follow(self) -> None:
        """A project has its distances already, so its map is opened afterwards, for drawing and for new sites."""
        baseline = self._document.baseline
        extract = baseline.settings.road_map if baseline else ""
        if extract == self._extract:
            return
        self._extract = extract
        self._notices.withdraw(_TOPIC)
        self._jobs.cancel(_REOPENING)
        if baseline and extract and not loaded_road_map(baseline):
            work = partial(load_road_map, extract)
            self._jobs.start(_REOPENING, work, self._show_roads, title="Opening the road map", on_error=self._tell)

    def _tell(self, error: DepotplanError) -> None:
        text = f"{error} Distances that were measured before are kept, but those of new sites will be estimated."
        offers: Offers = {"Choose an extract…": self.browse, "Not now": partial(self._notices.withdraw, _TOPIC)}
        self._notices.post(_TOPIC, text, offers, alert=False)

    def _show_roads(self, _: object = None) -> None:
        self._notices.withdraw(_TOPIC)
        self._canvas.set_scene(self._canvas.scene)

    def _find_route(self) -> None:
        pick = self._canvas.selected
        scene = self._canvas.scene
        if not (pick and scene and pick.kind == "lane") or (self._canvas.route and self._canvas.route[0] == pick):
            return
        if road_map := loaded_road_map(scene.network):
            work = partial(_route, road_map, scene.network, pick.number)
            self._jobs.start(_ROUTING, work, partial(self._show_route, scene.network, pick))

    def _show_route(self, network: Network, pick: Pick, route: Route | None) -> None:
        if route and self._canvas.scene and self._canvas.scene.network is network:
            self._canvas.route = pick, route
            self._canvas.update()


def _setting(extract: str) -> Correction:
    return Correction("set", SETTINGS.name, (SETTINGS_ROW,), {"road_map": (extract,)})


def _route(road_map: RoadMap, network: Network, lane: int, progress: Progress) -> Route | None:
    """None for a lane whose distance is not that of a route on this map."""
    row = lanes_of(network).taken(np.array([lane]))
    if not are_by_road(network, row)[0]:
        return None
    latitude, longitude = network.coordinates
    origin, destination = (
        road_map.snap(latitude[end], longitude[end], progress) for end in (row.origin, row.destination)
    )
    return road_map.route(origin, destination)
