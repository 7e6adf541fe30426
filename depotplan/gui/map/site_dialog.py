"""Asks for any real town, postcode or point as the new site of a depot or hub."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from depotplan.geography.distances import great_circle
from depotplan.geography.measuring import distances_of
from depotplan.geography.sites import is_same_town, point_named
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import fit_to_screen
from depotplan.gui.town_search import TownSearch
from depotplan.model.location import Location
from depotplan.model.network import Network


class SiteDialog(QDialog):
    site_chosen = Signal(str)
    """As the To of an edit."""

    def __init__(self, jobs: Jobs, network: Network, facility: str, parent: QWidget) -> None:
        """Some place of the network must have coordinates."""
        super().__init__(parent)
        self._network = network
        self.setWindowTitle(f"Move {facility}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.search = TownSearch(jobs)
        self.search.look_in(network.settings.country, _middle_place(network))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.move_button = buttons.addButton("Move here", QDialogButtonBox.ButtonRole.AcceptRole)
        self.move_button.setEnabled(False)
        self.move_button.setDefault(True)
        buttons.accepted.connect(self._choose)
        buttons.rejected.connect(self.reject)
        self.search.changed.connect(lambda: self.move_button.setEnabled(self.search.match is not None))
        layout = QVBoxLayout(self)
        layout.addWidget(self.search)
        layout.addWidget(buttons)
        fit_to_screen(self, 420, 320)

    def _choose(self) -> None:
        if not (match := self.search.match):
            return
        point = f"{match.latitude:.4f}, {match.longitude:.4f}"
        sites = distances_of(self._network).sites
        is_listed = sites.names.find(match.name) is not None
        if is_listed and is_same_town(sites.find(match.name), Location(match.name, match.latitude, match.longitude)):
            # By its own name, the workbook's distances apply to it.
            self.site_chosen.emit(match.name)
        else:
            self.site_chosen.emit(point if point_named(match.name) else f"{match.name} ({point})")
        self.accept()


def _middle_place(network: Network) -> tuple[float, float]:
    latitude, longitude = network.coordinates
    middle = np.nanargmin(
        great_circle(np.array(np.nanmedian(latitude)), np.array(np.nanmedian(longitude)), latitude, longitude)
    )
    return float(latitude[middle]), float(longitude[middle])
