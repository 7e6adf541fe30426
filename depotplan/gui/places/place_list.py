"""The places under review: the missing first, then the doubtful, then the rest."""

import math
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt

from depotplan.geography.looking_up import place_texts, unplaced
from depotplan.model.network import Network

_Index = QModelIndex | QPersistentModelIndex
_MISSING, _DOUBTFUL, _SETTLED = range(3)


def needing_review(network: Network) -> list[int]:
    return [place for place, doubt in enumerate(place_texts(network, "doubt")) if doubt]


class PlaceList(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.places: list[int] = []
        self._texts: list[str] = []

    def show_network(self, network: Network) -> None:
        found_as = place_texts(network, "found_as")
        doubts = place_texts(network, "doubt")
        missing = set(unplaced(network).tolist())
        rows = []
        for place, name in enumerate(network.place_names):
            kind = network.kind_of(place)
            title = name if kind == "town" else f"{name} ({kind})"
            if _follows_its_town(network, place) and not doubts[place]:
                continue
            # The list is narrow, so a name is not said twice.
            where = found_as[place].removeprefix(f"{name}, ")
            if place in missing:
                rows.append((_MISSING, place, f"✕ {title}: not found"))
            elif doubts[place]:
                rows.append((_DOUBTFUL, place, f"? {title}: {where}"))
            else:
                rows.append((_SETTLED, place, f"✓ {title}: {where or 'its own coordinates'}"))
        rows.sort()
        self.beginResetModel()
        self.places = [place for _, place, _ in rows]
        self._texts = [text for _, _, text in rows]
        self.endResetModel()

    def rowCount(self, parent: _Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.places)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self._texts[index.row()] if role == Qt.ItemDataRole.DisplayRole else None


def _follows_its_town(network: Network, place: int) -> bool:
    facilities = network.facilities
    if place >= network.first_town or not math.isnan(facilities.latitude[place]):
        return False
    return network.towns.names.find(facilities.stands_at[place]) is not None
