"""Asks for what the data lacks, and tells of corrections that need a look."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from depotplan.gui.commands.opening import Opening
from depotplan.gui.commands.reading import has_cells
from depotplan.gui.saving import is_sample
from depotplan.gui.state.money import lacks_rate
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.views.correction_list import CorrectionList, flags_of
from depotplan.gui.views.notices import Notices
from depotplan.gui.views.rate_form import RateForm, units_in_use
from depotplan.model.network import Network
from depotplan.model.wording import counted, listed

_MISSING = "missing"
_FLAGGED = "flagged corrections"


class Correcting(QObject):
    def __init__(self, window: QWidget, bench: Workbench, opening: Opening, notices: Notices) -> None:
        super().__init__(window)
        self._window = window
        self._document = bench.document
        self._opening = opening
        self._notices = notices
        self._seen: Network | None = None
        self._dismissed: set[str] = set()
        self._has_asked = False
        self._has_pressed_solve = False
        self._document.opened.connect(self._start_afresh)
        self._document.changed.connect(self._follow)

    def list_corrections(self) -> None:
        dialog = CorrectionList(self._document, self._window)
        dialog.cell_correction_refused.connect(self._opening.reload_without)
        dialog.open()

    def ask_for_figures(self) -> RateForm:
        self._has_asked = True
        form = RateForm(self._document, self._window)
        form.open()
        return form

    def once_priced(self, then: Callable[[], object]) -> None:
        """Before the first total, asks for a rate that is missing. The planner may go on without one."""
        baseline = self._document.baseline
        self._has_pressed_solve = True
        self._tell_what_is_missing()
        if baseline and not self._has_asked and lacks_rate(baseline):
            self.ask_for_figures().accepted.connect(then)
        else:
            then()

    def _start_afresh(self) -> None:
        self._dismissed = set()
        self._has_asked = False
        self._has_pressed_solve = False

    def _follow(self) -> None:
        if self._document.baseline is not self._seen:
            self._seen = self._document.baseline
            self._tell_what_is_missing()
            self._post(_FLAGGED, self._what_is_flagged(), "Show the corrections…", self.list_corrections)

    def _tell_what_is_missing(self) -> None:
        self._post(_MISSING, self._what_is_missing(), "Rate and units…", self.ask_for_figures)

    def _post(self, topic: str, text: str, offer: str, call: Callable[[], object]) -> None:
        def dismiss() -> None:
            self._dismissed.add(text)
            self._notices.withdraw(topic)

        if text and text not in self._dismissed:
            self._notices.post(topic, text, {offer: call, "Not now": dismiss}, alert=topic == _FLAGGED)
        else:
            self._notices.withdraw(topic)

    def _what_is_missing(self) -> str:
        network = self._seen
        if not (network and len(network.depots) and len(network.towns)):
            return ""
        if network.source.typed and not self._has_pressed_solve:
            return ""  # It would push the table about while it is being typed.
        if lacks_rate(network):
            return "There is no freight rate, so totals are quantity × distance, and not money."
        path = network.source.path
        if self._document.project or (path and (is_sample(path) or not has_cells(path))):
            return ""
        missing = [field.replace("_", " ") for field in units_in_use(network) if not getattr(network.settings, field)]
        return f"The figures have no {listed(missing, joiner='or')}." if missing and not self._has_asked else ""

    def _what_is_flagged(self) -> str:
        count = sum(map(bool, flags_of(self._seen).values())) if self._seen else 0
        return f"{counted(count, 'correction')} may no longer fit the data." if count else ""
