"""Makes scenarios and edits from the menus, the map, the explanation and the search for sites."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from depotplan.geography.lanes import lanes_of
from depotplan.gui.csv_choice import chosen_csv_style
from depotplan.gui.saving import Guard
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.views.edit_form import EditForm
from depotplan.gui.views.workspace import Workspace
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN
from depotplan.model.scenario import Edit, Scenario

if TYPE_CHECKING:
    from depotplan.gui.sites.dialog import SitesDialog


class WhatIf(QObject):
    def __init__(self, workspace: Workspace, bench: Workbench, guard: Guard) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._bench = bench
        self._document = bench.document
        self._guard = guard
        self.sites: SitesDialog | None = None
        view = workspace.tabs.map
        edit = bench.document.add_edit
        view.move_requested.connect(lambda name, site: edit(Edit("move", name, site)))
        view.close_requested.connect(lambda name: edit(Edit("close", name)))
        view.open_requested.connect(lambda name: edit(Edit("open", name)))
        view.add_depot_requested.connect(self._add_depot)
        view.best_site_requested.connect(self.find_sites)
        workspace.why.try_scenario.connect(self._try)
        workspace.scenarios.edit_activated.connect(self.change_edit)
        bench.document.changed.connect(self._inform_sites)
        bench.watcher.changed.connect(self._inform_sites)

    def add_edit(self) -> None:
        self._ask("Add an edit", self._likely_edit(), len(self._document.current.edits), self._document.add_edit)

    def change_edit(self) -> None:
        if (position := self._workspace.scenarios.selected_edit) is not None:
            edit = self._document.current.edits[position]
            self._ask("Change the edit", edit, position, lambda new: self._document.replace_edit(position, new))

    def delete(self) -> None:
        """The selected edit, or else the scenario."""
        if (position := self._workspace.scenarios.selected_edit) is None:
            self._document.delete()
        else:
            self._document.remove_edit(position)

    def find_sites(self, depot: str = "") -> None:
        from depotplan.gui.sites.dialog import SitesDialog

        if self.sites is None:
            self.sites = SitesDialog(self._bench.jobs, self._workspace.window(), self._guard)
            self.sites.csv_style = lambda: chosen_csv_style(self._bench.preferences)
            self.sites.scenario_made.connect(self._try)
        self._inform_sites()
        if (
            depot
            and (network := self._workspace.network)
            and (place := network.find_place(depot, AS_ORIGIN)) is not None
        ):
            self.sites.choose_depot(place)
        self.sites.show()
        self.sites.raise_()
        self.sites.activateWindow()

    def _inform_sites(self) -> None:
        if self.sites and self._document.baseline:
            self.sites.set_network(self._document.baseline, self._document.current if self._document.position else None)
            self.sites.set_colours(self._document.colours)
            self.sites.set_caveat(self._bench.caveat)
        elif self.sites:
            self.sites.close()

    def _try(self, scenario: Scenario) -> None:
        self._document.add(scenario)

    def _add_depot(self, site: str) -> None:
        network = self._workspace.network
        taken = network is not None and network.facilities.names.find(site) is not None
        edit = Edit("add depot", f"New {site}" if taken else site, site)
        self._ask("Add a depot", edit, len(self._document.current.edits), self._document.add_edit)

    def _likely_edit(self) -> Edit:
        """One about whatever is selected."""
        network = self._workspace.network
        selection = self._workspace.selection
        if network and selection.lane is not None:
            origin = lanes_of(network).origin[selection.lane]
            destination = lanes_of(network).destination[selection.lane]
            ends = network.exact_name(int(origin), AS_ORIGIN), network.exact_name(int(destination), AS_DESTINATION)
            return Edit("set lane cost", *ends)
        if network and selection.place is not None and selection.place >= network.first_town:
            return Edit("set demand", network.place_names[selection.place])
        move = Edit("move")
        return (
            replace(move, place=network.exact_name(selection.place or 0, AS_ORIGIN))
            if network and network.first_town
            else move
        )

    def _ask(self, title: str, edit: Edit, position: int, then: Callable[..., None]) -> None:
        network = self._workspace.network
        scenario = self._document.current
        if not network:
            return
        form = EditForm(
            self._workspace,
            self._bench.jobs,
            network,
            scenario.edits[:position],
            edit,
            is_new=position == len(scenario.edits),
        )
        form.setWindowTitle(title)
        # A reload that ends while the form is open may have replaced the scenario.
        form.accepted.connect(
            lambda: then(form.edit, *form.further_edits) if self._document.current == scenario else None
        )
        form.open()
