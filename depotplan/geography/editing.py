"""Makes a scenario's edits to the inputs, and checks that lanes can be laid from the result."""

from collections.abc import Sequence
from dataclasses import dataclass

from depotplan.geography.lanes import lay_lanes
from depotplan.geography.measuring import distances_of
from depotplan.model.actions import describe, with_edit
from depotplan.model.location import Location
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import Network
from depotplan.model.rules import Rule, ServeFrom
from depotplan.model.scenario import Edit, Scenario


@dataclass(frozen=True)
class Edited:
    """The network after the edits that work, and what is wrong with each of the others, by its position."""

    network: Network
    faults: dict[int, str]


def apply_scenario(baseline: Network, scenario: Scenario) -> Network:
    """Raises with every faulty edit at once: a total with an edit left out would be a wrong total."""
    edited = apply_edits(baseline, scenario.edits)
    if edited.faults:
        raise InputError(
            Message(
                Level.ERROR, f'Scenario "{scenario.name}", {describe(scenario.edits[at], baseline.settings)}: {fault}'
            )
            for at, fault in sorted(edited.faults.items())
        )
    return edited.network


def apply_edits(baseline: Network, edits: Sequence[Edit]) -> Edited:
    faults: dict[int, str] = {}
    while True:
        attempt = _attempt(baseline, {at: edit for at, edit in enumerate(edits) if at not in faults})
        if not attempt.faults:
            return Edited(attempt.network, faults)
        faults |= attempt.faults


def _attempt(baseline: Network, edits: dict[int, Edit]) -> Edited:
    def find_site(name: str) -> Location:
        return distances_of(baseline).sites.find(name)

    network = baseline
    faults = {}
    made_rule = {}
    last_move: dict[str, int] = {}
    for at, edit in edits.items():
        try:
            edited = with_edit(network, edit, find_site)
        except InputError as error:
            faults[at] = str(error)
            continue
        if len(edited.rules) > len(network.rules):
            made_rule[len(network.rules)] = at
        if edited.moved is not network.moved:
            last_move |= dict.fromkeys(_moved_between(network, edited), at)
        network = edited
    if faults or not (made_rule or last_move):
        return Edited(network, faults)

    laying = lay_lanes(network)
    for place, fault in laying.faulty_moves.items():
        # A move can also cut off a depot that had moved before this scenario's edits began.
        faults[last_move.get(network.facilities.names[place], max(edits))] = fault
    if not faults:
        for rule in laying.unmatched_rules:
            faults[made_rule.get(rule, max(edits))] = _no_such_lane(network.rules[rule], network)
    return Edited(network, faults)


def _moved_between(before: Network, after: Network) -> list[str]:
    def location(network: Network, name: str) -> Location | None:
        place = network.facilities.names.find(name)
        return None if place is None else network.location_of(place)

    return [name for name in after.moved if location(before, name) != location(after, name)]


def _no_such_lane(rule: Rule, network: Network) -> str:
    is_closing = not isinstance(rule, ServeFrom) and rule.figure == "closed"
    remedy = "Lanes are one-way." if is_closing else '"set lane cost" makes one.'
    such = "" if isinstance(rule, ServeFrom) else "such "
    names = network.place_names
    return f"There is no {such}lane from {names[rule.origin]} to {names[rule.destination]}. {remedy}"
