"""A box that searches the gazetteer as one types, with the list of what it finds."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QVBoxLayout, QWidget

from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import tooltip
from depotplan.model.progress import Progress

if TYPE_CHECKING:
    from depotplan.geography.places import Match

_MOST_MATCHES = 40


class TownSearch(QWidget):
    changed = Signal()
    """Another match, or none, is current."""
    activated = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self._matches: list[Match] = []
        self._country = ""
        self._near: tuple[float, float] | None = None
        self.box = QLineEdit(placeholderText="Town, postcode, or a point such as 53.1, -7.9")
        self.box.setAccessibleName("Search for a town")
        self.list = QListWidget()
        self.list.setAccessibleName("Matches")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setMinimumHeight(50)
        self.list.setWordWrap(True)
        self.list.setAlternatingRowColors(True)
        self.box.textEdited.connect(self.search)
        self.list.currentRowChanged.connect(self.changed)
        self.list.itemActivated.connect(self.activated)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.box)
        layout.addWidget(self.list)

    @property
    def match(self) -> "Match | None":
        row = self.list.currentRow()
        return self._matches[row] if 0 <= row < len(self._matches) else None

    def look_in(self, country: str, near: tuple[float, float] | None = None) -> None:
        """With no country, in that of the point."""
        self._country = country
        self._near = near

    def search(self, text: str) -> None:
        named = self._country
        near = self._near

        def work(_: Progress) -> "list[Match]":
            from depotplan.geography.places import country_at, find_country, search

            country = find_country(named) or (country_at(*near) if near else None)
            return search(text, country, _MOST_MATCHES) if text.strip() else []

        if text != self.box.text():
            self.box.setText(text)
        self._matches = []
        self.list.clear()
        self._jobs.start(self, work, self._show, owner=self)

    def _show(self, matches: "list[Match]") -> None:
        self._matches = matches
        for row, match in enumerate(matches):
            self.list.addItem(match.found_as)
            self.list.item(row).setToolTip(tooltip(f"{match.found_as} ({match.latitude:.3f}, {match.longitude:.3f})"))
        if matches:
            self.list.setCurrentRow(0)
        elif self.box.text().strip():
            self.list.addItem("Nothing of that name was found.")
            self.list.item(0).setFlags(Qt.ItemFlag.NoItemFlags)
