"""The open data and its scenarios. Every change to a scenario can be undone."""

import re
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from depotplan.drawing.theme import DepotColours
from depotplan.gui.state.scenario_sets import Scenarios, free_name, is_taken, merged, with_edit
from depotplan.model.actions import describe
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.scenario import BASELINE, Edit, Scenario

_COPY_MARKS = re.compile(r"( copy| \(\d+\))+$")


@dataclass(frozen=True)
class _Step:
    """How things stood on the other side of a change, and what that change is called."""

    title: str
    scenarios: Scenarios
    position: int


class Document(QObject):
    """`position` picks the current scenario from `everything`, in which the baseline comes first."""

    opened = Signal()
    """Another file, or none, is about to be announced by `changed`."""
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.baseline: Network | None = None
        self.project: Path | None = None
        self.scenarios: Scenarios = ()
        self.position = 0
        self.openings = 0
        """Tells work that was begun on another file from work on this one."""
        self.colours = DepotColours()
        self._from_sheet: Scenarios = ()
        self._on_disk: tuple[Network | None, Scenarios] = (None, ())
        self._undone: list[_Step] = []
        self._done: list[_Step] = []

    def open(self, network: Network | None, project: Path | None = None, *, unsaved: bool = False) -> None:
        self.baseline, self.project, self.position = network, project, 0
        self.openings += 1
        self.scenarios = network.scenarios if network else ()
        self.colours = DepotColours(network.facilities.names if network else ())
        self._from_sheet = () if project or unsaved else self.scenarios
        self._on_disk = (None if unsaved else network, self.scenarios)
        self._done, self._undone = [], []
        self.opened.emit()
        self.changed.emit()

    def reload(self, network: Network) -> None:
        """The scenarios now apply to new data."""
        scenarios, name = merged(self.scenarios, self._from_sheet, network.scenarios), self.current.name
        self.baseline, self._from_sheet = network, network.scenarios
        self.colours.of_facilities(network)
        if not self.project:
            self._on_disk = (network, network.scenarios)
        if scenarios == self.scenarios:
            self.changed.emit()
        else:
            position = next((at for at, each in enumerate(scenarios, 1) if each.name == name), 0)
            self._change("Changes to the Scenarios sheet", scenarios, position)

    def mark_saved(self, project: Path, baseline: Network, scenarios: Scenarios) -> None:
        """Takes what was written, since the planner may have gone on working meanwhile."""
        self.project, self._on_disk = project, (baseline, scenarios)
        self.changed.emit()

    @property
    def modified(self) -> bool:
        return self._on_disk != (self.baseline, self.scenarios)

    @property
    def name(self) -> str:
        return self.project.name if self.project else self.baseline.source.name if self.baseline else ""

    @property
    def network(self) -> Network:
        """The baseline with today's scenarios, as it is saved."""
        assert self.baseline
        return replace(self.baseline, scenarios=self.scenarios)

    @property
    def everything(self) -> Scenarios:
        return (Scenario(BASELINE), *self.scenarios)

    @property
    def current(self) -> Scenario:
        return self.everything[self.position]

    def select(self, position: int) -> None:
        if position != self.position:
            self.position = position
            self.changed.emit()

    def select_named(self, name: str) -> None:
        self.select(next((at for at, each in enumerate(self.everything) if each.name == name), self.position))

    def add(self, scenario: Scenario, title: str = "New scenario") -> None:
        named = replace(scenario, name=free_name(scenario.name, self.scenarios))
        self._change(title, (*self.scenarios, named), len(self.scenarios) + 1)

    def add_empty(self) -> None:
        names = (f"Scenario {number}" for number in count(1))
        self.add(Scenario(next(name for name in names if not is_taken(name, self.scenarios))))

    def duplicate(self) -> None:
        self.add(replace(self.current, name=f"{self.current.name} copy"), "Duplicate scenario")

    def rename(self, position: int, name: str) -> None:
        name, scenario = " ".join(name.split()), self.everything[position]
        if is_taken(name, self._without(position)):
            raise InputError(f'There is already a scenario named "{name}". Choose another name.')
        self._replace("Rename scenario", position, replace(scenario, name=name or scenario.name))

    def delete(self) -> None:
        if self.position:
            self._change("Delete scenario", self._without(self.position), self.position - 1)

    def add_edit(self, edit: Edit, *further: Edit) -> None:
        """The baseline is never changed: an edit to it starts a scenario."""
        if self.position:
            self._set_edits(self._described(edit), (*with_edit(self.current.edits, edit), *further))
        else:
            self.add(Scenario(self._described(edit), (edit, *further)), self._described(edit))

    def replace_edit(self, position: int, edit: Edit) -> None:
        edits = self.current.edits
        self._set_edits(self._described(edit), (*edits[:position], edit, *edits[position + 1 :]))

    def remove_edit(self, position: int) -> None:
        edits = self.current.edits
        self._set_edits("Remove edit", (*edits[:position], *edits[position + 1 :]))

    @property
    def undo_title(self) -> str:
        return self._done[-1].title if self._done else ""

    @property
    def redo_title(self) -> str:
        return self._undone[-1].title if self._undone else ""

    def undo(self) -> None:
        self._step(self._done, self._undone)

    def redo(self) -> None:
        self._step(self._undone, self._done)

    def _without(self, position: int) -> Scenarios:
        return tuple(scenario for at, scenario in enumerate(self.scenarios, 1) if at != position)

    def _described(self, edit: Edit) -> str:
        assert self.baseline
        return describe(edit, self.baseline.settings)

    def _set_edits(self, title: str, edits: tuple[Edit, ...]) -> None:
        name, old = self.current.name, self.current.edits
        # A scenario that is named after an edit must not go on claiming one that it has lost.
        if old and edits[:1] != old[:1] and _COPY_MARKS.sub("", name) == self._described(old[0]):
            name = free_name(self._described(edits[0]) if edits else "Scenario", self._without(self.position))
        self._replace(title, self.position, Scenario(name, edits))

    def _replace(self, title: str, position: int, scenario: Scenario) -> None:
        if position and scenario != self.everything[position]:
            self._change(title, (*self.scenarios[: position - 1], scenario, *self.scenarios[position:]), self.position)

    def _change(self, title: str, scenarios: Scenarios, position: int) -> None:
        self._undone = [_Step(title, scenarios, position)]
        self.redo()

    def _step(self, source: list[_Step], other: list[_Step]) -> None:
        if source:
            step = source.pop()
            other.append(_Step(step.title, self.scenarios, self.position))
            self.scenarios, self.position = step.scenarios, step.position
            self.changed.emit()
