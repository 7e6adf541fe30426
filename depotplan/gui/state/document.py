"""The open data, its corrections and its scenarios. Every change to them can be undone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from depotplan.drawing.theme import DepotColours
from depotplan.geography.corrected import Corrections, corrected, faults_of, with_doubts
from depotplan.gui.state.scenario_sets import Scenarios, free_name, is_taken, merged, with_edit
from depotplan.model.actions import describe
from depotplan.model.correcting.following import followed, reversed_renaming, under_old_name
from depotplan.model.correcting.wording import describe_correction
from depotplan.model.corrections import Correction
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
    corrections: Corrections


class Document(QObject):
    """`position` picks the current scenario from `everything`, in which the baseline comes first."""

    opened = Signal()
    """Another file, or none, is about to be announced by `changed`."""
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.baseline: Network | None = None
        """The data as it was read, with the corrections."""
        self.project: Path | None = None
        self.scenarios: Scenarios = ()
        self.position = 0
        self.openings = 0
        """Tells work that was begun on another file from work on this one."""
        self.colours = DepotColours()
        self._has_read_sheet = False
        self._on_disk: object = self._work
        self._undone: list[_Step] = []
        self._done: list[_Step] = []

    def open(self, network: Network | None, project: Path | None = None, *, unsaved: bool = False) -> None:
        self.baseline = network
        self.project = project
        self.position = 0
        self.openings += 1
        self.scenarios = network.scenarios if network else ()
        self.colours = DepotColours(network.facilities.names if network else ())
        self._has_read_sheet = not (project or unsaved)
        has_unsaved_cells = bool(network and network.source.corrections and not project)
        self._on_disk = None if unsaved or has_unsaved_cells else self._work
        self._done = []
        self._undone = []
        self.opened.emit()
        self.changed.emit()

    def reload(self, as_read: Network) -> None:
        """The corrections and the scenarios now apply to new data."""
        old = self.baseline
        assert old
        flagged = dict(zip(old.corrections, with_doubts(old.corrections, old.uncorrected, as_read), strict=True))
        network = corrected(as_read, tuple(flagged.values()))
        for steps in (self._done, self._undone):
            steps[:] = [replace(step, corrections=tuple(flagged.get(c, c) for c in step.corrections)) for step in steps]
        scenarios = merged(self.scenarios, old.scenarios if self._has_read_sheet else (), network.scenarios)
        name = self.current.name
        self.baseline = network
        self._has_read_sheet = True
        self.colours.of_facilities(network)
        if not self.project and not as_read.source.corrections:
            self._on_disk = (as_read, (), as_read.scenarios)
        if scenarios == self.scenarios:
            self.changed.emit()
        else:
            position = next((at for at, each in enumerate(scenarios, 1) if each.name == name), 0)
            self._change("Changes to the Scenarios sheet", scenarios, position)

    def mark_saved(self, project: Path, baseline: Network, scenarios: Scenarios) -> None:
        """Takes what was written, since the planner may have gone on working meanwhile."""
        self.project = project
        self._on_disk = (baseline.uncorrected, baseline.corrections, scenarios)
        self.changed.emit()

    @property
    def modified(self) -> bool:
        return self._on_disk != self._work

    @property
    def _work(self) -> tuple[Network | None, Corrections, Scenarios]:
        return self.baseline and self.baseline.uncorrected, self.corrections, self.scenarios

    @property
    def corrections(self) -> Corrections:
        return self.baseline.corrections if self.baseline else ()

    @property
    def correction_count(self) -> int:
        """Of cells and of tables. What is typed into a new plan is its data, and corrects nothing."""
        if not self.baseline or self.baseline.source.typed:
            return 0
        return len(self.baseline.source.corrections) + len(self.corrections)

    def correct(self, corrections: Sequence[Correction], title: str = "") -> None:
        """Changes the baseline in one step. Raises InputError, and changes nothing, unless all of it can be made."""
        before = self.baseline
        assert before
        if not corrections:
            return
        everything = (*before.corrections, *corrections)
        faults = faults_of(corrected(before.uncorrected, everything))
        if refusals := [faults[each] for each in corrections if each in faults]:
            raise InputError(" ".join(refusals))
        scenarios = self.scenarios
        for correction in corrections:
            scenarios = followed(scenarios, before, correction)
        self._change(title or describe_correction(corrections[0]), scenarios, self.position, everything)

    def take_back(self, correction: Correction) -> None:
        assert self.baseline
        at = self.corrections.index(correction)
        later = self.corrections[at + 1 :]
        scenarios = self.scenarios
        if correction.action == "rename" and correction not in faults_of(self.baseline):
            later = tuple(under_old_name(each, correction, self.baseline) for each in later)
            scenarios = followed(scenarios, self.baseline, reversed_renaming(correction))
        self._change("Take back a correction", scenarios, self.position, (*self.corrections[:at], *later))

    def confirm(self, correction: Correction) -> None:
        """The planner stands by it, although the workbook has changed."""
        corrections = tuple(replace(each, doubt="") if each is correction else each for each in self.corrections)
        self._change("Keep a correction", self.scenarios, self.position, corrections)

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
        name = " ".join(name.split())
        scenario = self.everything[position]
        if is_taken(name, self._without(position)):
            raise InputError(f'There is already a scenario named "{name}". Choose another name.')
        self._replace("Rename scenario", position, replace(scenario, name=name or scenario.name))

    def delete(self) -> None:
        if self.position:
            self._change("Delete scenario", self._without(self.position), self.position - 1)

    def add_edit(self, edit: Edit, *further: Edit) -> None:
        """In one step. An edit never changes the baseline: made there, it starts a scenario."""
        if self.position:
            self._set_edits(self._described(edit), reduce(with_edit, (edit, *further), self.current.edits))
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
        name = self.current.name
        old = self.current.edits
        # A scenario that is named after an edit must not go on claiming one that it has lost.
        if old and edits[:1] != old[:1] and _COPY_MARKS.sub("", name) == self._described(old[0]):
            name = free_name(self._described(edits[0]) if edits else "Scenario", self._without(self.position))
        self._replace(title, self.position, Scenario(name, edits))

    def _replace(self, title: str, position: int, scenario: Scenario) -> None:
        if position and scenario != self.everything[position]:
            self._change(title, (*self.scenarios[: position - 1], scenario, *self.scenarios[position:]), self.position)

    def _change(self, title: str, scenarios: Scenarios, position: int, corrections: Corrections | None = None) -> None:
        self._undone = [_Step(title, scenarios, position, self.corrections if corrections is None else corrections)]
        self.redo()

    def _step(self, source: list[_Step], other: list[_Step]) -> None:
        if not (source and self.baseline):
            return
        step = source.pop()
        other.append(_Step(step.title, self.scenarios, self.position, self.corrections))
        if step.corrections != self.corrections:
            self.baseline = corrected(self.baseline.uncorrected, step.corrections)
            self.colours.of_facilities(self.baseline)
        self.scenarios = step.scenarios
        self.position = step.position
        self.changed.emit()
