"""Applies a scenario's edits to the baseline."""

from collections.abc import Sequence
from dataclasses import dataclass

from depotplan.model.actions import ACTIONS, checked_edit, describe
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.names import Names, name_key
from depotplan.model.network import Network
from depotplan.model.scenario import BASELINE, Edit, Scenario
from depotplan.model.survey import Survey
from depotplan.model.wording import listed


@dataclass(frozen=True)
class Edited:
    """The network after the edits that work, and what is wrong with each of the others, by its position."""

    network: Network
    faults: dict[int, str]


def apply_edits(baseline: Network, edits: Sequence[Edit], survey: Survey | None = None) -> Edited:
    """Pass the baseline's `survey` when making many scenarios of it, to measure its roads only once."""
    network, survey, faults = baseline, survey or Survey(baseline), {}
    for position, edit in enumerate(edits):
        try:
            checked = checked_edit(edit)
            network = ACTIONS[checked.action].change(network, checked, survey)
        except InputError as error:
            faults[position] = str(error)
    return Edited(network, faults)


def apply_scenario(baseline: Network, scenario: Scenario, survey: Survey | None = None) -> Network:
    """Raises with every faulty edit at once: a total with an edit left out would be a wrong total."""
    edited = apply_edits(baseline, scenario.edits, survey)
    if edited.faults:
        raise InputError(
            Message(
                Level.ERROR, f'Scenario "{scenario.name}", {describe(scenario.edits[at], baseline.settings)}: {fault}'
            )
            for at, fault in edited.faults.items()
        )
    return edited.network


def scenario_named(network: Network, name: str) -> Scenario:
    names = Names(scenario.name for scenario in network.scenarios)
    if (position := names.find(name)) is not None:
        return network.scenarios[position]
    if name_key(name) == name_key(BASELINE):
        return Scenario(BASELINE)
    remedy = names.suggestion(name) or (f" It has {listed(names, 12)}." if names else " Add a Scenarios sheet.")
    raise InputError(f'{network.source.name} has no scenario named "{name}".{remedy}')
