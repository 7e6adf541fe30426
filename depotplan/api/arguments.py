"""Checks of the arguments that the public functions have in common."""

from types import UnionType

from depotplan.model.actions import scenario_named
from depotplan.model.network import Network
from depotplan.model.scenario import BASELINE, Scenario

NETWORK = "network must be a Network, which depotplan.load gives"


def chosen_scenario(network: Network, scenario: Scenario | str | None) -> Scenario:
    expect(network, Network, NETWORK)
    expect(scenario, Scenario | str | None, "scenario must be a Scenario(name, edits) or the name of one")
    return scenario if isinstance(scenario, Scenario) else scenario_named(network, scenario or BASELINE)


def expect(argument: object, kind: type | UnionType, rule: str) -> None:
    if not isinstance(argument, kind):
        raise TypeError(f"{rule}, not {type(argument).__name__}.")
