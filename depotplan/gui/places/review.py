"""The panel beside the map in which the planner checks where the places were put."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListView, QPushButton, QVBoxLayout, QWidget

from depotplan.geography.looking_up import BY_HAND, as_corrections, place_texts, site_names, unplaced
from depotplan.gui.map.view import MapView
from depotplan.gui.places.place_list import PlaceList, needing_review
from depotplan.gui.plain import label, set_role
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.town_search import TownSearch
from depotplan.model.network import Network
from depotplan.model.wording import counted


class Review(QWidget):
    finished = Signal()
    place_chosen = Signal(int)
    """Its number in the baseline."""

    def __init__(self, bench: Workbench, map_view: MapView) -> None:
        super().__init__()
        self._document = bench.document
        self._map = map_view
        self._network: Network | None = None
        self._places = PlaceList()
        self.heading = label(role="heading")
        self.list = QListView(uniformItemSizes=True)
        self.list.setAccessibleName("Places")
        self.list.setModel(self._places)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setMinimumHeight(60)
        self.about = label(wrap=True, selectable=True)
        self.search = TownSearch(bench.jobs)
        self.use_button = QPushButton("Use this match")
        self.keep_button = QPushButton("It is right")
        self.pin_button = QPushButton("Drop a pin")
        self.pin_button.setCheckable(True)
        self.done_button = QPushButton("Done")
        self._lay_out()
        self._connect()

    @property
    def place(self) -> int | None:
        row = self.list.currentIndex().row()
        return self._places.places[row] if 0 <= row < len(self._places.places) else None

    def follow(self) -> None:
        """Goes on to the next place that needs a look, else stays with the same one."""
        network = self._document.baseline
        if network is None or network is self._network or self.isHidden():
            return
        same_places = self._network is not None and self._network.place_names == network.place_names
        previous = self.place if same_places else None
        self._network = network
        self._places.show_network(network)
        waiting = {*needing_review(network), *unplaced(network).tolist()}.intersection(self._places.places)
        self.heading.setText(f"{counted(len(waiting), 'place')} to check" if waiting else "Every place is on the map")
        stays = not waiting and previous in self._places.places
        row = self._places.places.index(previous) if stays and previous is not None else 0
        self.list.setCurrentIndex(self._places.index(row))

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.heading, 1)
        top.addWidget(self.done_button)
        buttons = QHBoxLayout()
        for button in (self.use_button, self.pin_button, self.keep_button):
            buttons.addWidget(button)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.list, 1)
        layout.addWidget(self.about)
        layout.addWidget(self.search, 1)
        layout.addLayout(buttons)

    def _connect(self) -> None:
        self._document.changed.connect(self.follow)
        self.list.selectionModel().currentChanged.connect(self._show_place)
        self.search.changed.connect(lambda: self.use_button.setEnabled(self.search.match is not None))
        self.search.activated.connect(self._use_match)
        self.use_button.clicked.connect(self._use_match)
        self.keep_button.clicked.connect(self._keep)
        self.pin_button.toggled.connect(self._want_pin)
        self.done_button.clicked.connect(self.finished)
        self._map.canvas.pinned.connect(lambda latitude, longitude: self._put(latitude, longitude, "a pin on the map"))

    def _show_place(self) -> None:
        network = self._network
        place = self.place
        self.pin_button.setChecked(False)
        if network is None or place is None:
            return
        latitude, longitude = (float(each[place]) for each in network.coordinates)
        is_placed = not math.isnan(latitude + longitude)
        self._describe(network, place)
        self.keep_button.setEnabled(is_placed and bool(place_texts(network, "doubt")[place]))
        self.use_button.setEnabled(False)
        self.pin_button.setEnabled(len(unplaced(network)) < network.place_count)
        country = place_texts(network, "country")[place] or network.settings.country
        self.search.look_in(country, (latitude, longitude) if is_placed else None)
        self.search.search(site_names(network)[place])
        self.place_chosen.emit(place)

    def _describe(self, network: Network, place: int) -> None:
        doubt = place_texts(network, "doubt")[place]
        found_as = place_texts(network, "found_as")[place]
        where = f"Now at {found_as}. " if found_as else ""
        self.about.setText(where + (doubt or "To move it, search for another match or drop a pin."))
        set_role(self.about, "warning" if doubt else "muted")

    def _want_pin(self, wanted: bool) -> None:
        self._map.canvas.wants_pin = wanted
        if self._network is None or self.place is None:
            return
        if not wanted:
            self._describe(self._network, self.place)
            return
        self.about.setText(f"Click the map where {self._network.place_names[self.place]} is.")
        if self._map.diagram_button.isChecked():
            self._map.diagram_button.click()

    def _use_match(self) -> None:
        if match := self.search.match:
            self._put(match.latitude, match.longitude, match.found_as)

    def _keep(self) -> None:
        if self._network and self.place is not None:
            latitude, longitude = (float(each[self.place]) for each in self._network.coordinates)
            self._put(latitude, longitude, place_texts(self._network, "found_as")[self.place])

    def _put(self, latitude: float, longitude: float, found_as: str) -> None:
        from depotplan.geography.places import Found

        if self._network and self.place is not None:
            found = Found(self._network.place_names[self.place], latitude, longitude, found_as + BY_HAND)
            self._document.correct(as_corrections(self._network, {self.place: found}))
