"""Offers to put the towns on the map, looks them up, and opens the review."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QInputDialog, QWidget

from depotplan.geography.looking_up import as_corrections, look_up, not_looked_up, proposed_country
from depotplan.gui.places.place_list import needing_review
from depotplan.gui.places.review import Review
from depotplan.gui.state.selection import Selection
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.views.notices import Notices, Offers
from depotplan.gui.views.tabs import MAP
from depotplan.gui.views.workspace import Workspace
from depotplan.model.columns import SETTINGS
from depotplan.model.correcting.tables import SETTINGS_ROW
from depotplan.model.corrections import Correction
from depotplan.model.network import Network
from depotplan.model.wording import counted

if TYPE_CHECKING:
    from depotplan.geography.places import Country, Found

OFFER = "Put these towns on the map"
_TOPIC = "places"
_PROPOSING = "propose a country"
_LOOKING_UP = "look places up"


class Placing(QObject):
    def __init__(self, window: QWidget, bench: Workbench, workspace: Workspace, notices: Notices) -> None:
        super().__init__(window)
        self._window = window
        self._bench = bench
        self._document = bench.document
        self._workspace = workspace
        self._notices = notices
        self._seen: Network | None = None
        self._proposed: Country | None = None
        self._is_declined = False
        self._to_point_at: int | None = None
        self.review = Review(bench, workspace.tabs.map)
        self.review.finished.connect(self._close_review)
        self.review.place_chosen.connect(self._point_at)
        bench.document.opened.connect(self._start_afresh)
        bench.document.changed.connect(self._follow)
        bench.changed.connect(self._point)

    def ask_for_country(self) -> QInputDialog:
        from depotplan.geography.places import all_countries, find_country

        dialog = QInputDialog(self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(OFFER)
        dialog.setLabelText("The &country that most of them are in:")
        dialog.setComboBoxItems([country.name for country in all_countries()])
        given = find_country(self._seen.settings.country) if self._seen else None
        if likeliest := given or self._proposed:
            dialog.setTextValue(likeliest.name)
        dialog.textValueSelected.connect(lambda name: self.look_up(find_country(name), afresh=True))
        dialog.open()
        return dialog

    def look_up(self, country: "Country | None", *, afresh: bool = False) -> None:
        if network := self._document.baseline:
            work = partial(look_up, network, country, afresh=afresh)
            self._bench.jobs.start(_LOOKING_UP, work, partial(self._take, network, country), title="Looking places up")

    def open_review(self) -> None:
        self._workspace.tabs.bring_forward(MAP)
        self._workspace.set_side_panel(self.review)
        self._notices.withdraw(_TOPIC)
        self.review.follow()

    def _close_review(self) -> None:
        self._to_point_at = None
        self.review.pin_button.setChecked(False)
        self._workspace.set_side_panel(None)

    def _take(self, network: Network, country: "Country | None", answers: "dict[int, Found]") -> None:
        corrections = as_corrections(network, answers)
        if country and country.name != network.settings.country:
            corrections.append(Correction("set", SETTINGS.name, (SETTINGS_ROW,), {"country": (country.name,)}))
        self._document.correct(corrections, OFFER)
        self.open_review()

    def _point_at(self, place: int) -> None:
        self._to_point_at = place
        self._point()

    def _point(self) -> None:
        """After an answer, the map shows the old plan until the new one is solved."""
        shown = self._workspace.network
        baseline = self._document.baseline
        if self._to_point_at is not None and shown and shown.baseline is baseline:
            place = int(shown.places_of(shown.baseline)[self._to_point_at])
            self._to_point_at = None
            self._workspace.select(Selection(place=place))

    def _start_afresh(self) -> None:
        self._is_declined = False
        self._proposed = None
        self._close_review()

    def _follow(self) -> None:
        network = self._document.baseline
        if network is self._seen:
            return
        self._seen = network
        # Their answers go by the numbers of the places, which may have changed.
        self._bench.jobs.cancel(_LOOKING_UP)
        self._bench.jobs.cancel(_PROPOSING)
        self._notices.withdraw(_TOPIC)
        if network is None or self._is_declined:
            return
        if not_looked_up(network) and (network.has_country or not network.source.typed):
            self._bench.jobs.start(_PROPOSING, partial(proposed_country, network), partial(self._offer, network))
        elif (waiting := needing_review(network)) and not self.review.isVisible():
            text = f"{counted(len(waiting), 'place')} could not be found, or may be in the wrong spot on the map."
            self._post(text, {"Review places": self.open_review})

    def _offer(self, network: Network, country: "Country | None") -> None:
        self._proposed = country
        if country or network.has_country:
            text = f"There are no coordinates for {counted(len(not_looked_up(network)), 'place')}."
            if country:
                text += f" The country seems to be {country.name}."
            self._post(text, {OFFER: partial(self.look_up, country), "Another country…": self.ask_for_country})

    def _post(self, text: str, offers: Offers) -> None:
        self._notices.post(_TOPIC, text, {**offers, "Not now": self._decline}, alert=False)

    def _decline(self) -> None:
        self._is_declined = True
        self._notices.withdraw(_TOPIC)
