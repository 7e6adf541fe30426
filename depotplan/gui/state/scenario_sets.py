"""Rules for a list of scenarios: their names, their edits, and what a reload does to them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from depotplan.model.names import name_key
from depotplan.model.scenario import BASELINE, Edit, Scenario

Scenarios = tuple[Scenario, ...]


def is_taken(name: str, scenarios: Sequence[Scenario]) -> bool:
    return name_key(name) in {name_key(BASELINE), *(name_key(scenario.name) for scenario in scenarios)}


def free_name(wanted: str, scenarios: Sequence[Scenario]) -> str:
    names = (wanted if number == 1 else f"{wanted} ({number})" for number in count(1))
    return next(name for name in names if not is_taken(name, scenarios))


def with_edit(edits: tuple[Edit, ...], edit: Edit) -> tuple[Edit, ...]:
    """Trying one site or figure after another leaves a single edit."""
    return (*edits[:-1], edit) if edits and _overrides(edit, edits[-1]) else (*edits, edit)


def _overrides(edit: Edit, earlier: Edit) -> bool:
    if edit.action == "move":
        return replace(earlier, to=edit.to) == edit
    return edit.action.startswith("set ") and replace(earlier, value=edit.value) == edit


def merged(ours: Scenarios, sheet_before: Scenarios, sheet_now: Scenarios) -> Scenarios:
    """The window's scenarios once the Scenarios sheet has been read again.

    One that is untouched in the window follows the sheet. Where both have changed, both are kept.
    """
    now = {name_key(scenario.name): scenario for scenario in sheet_now}
    followed = (now.get(name_key(scenario.name)) if scenario in sheet_before else scenario for scenario in ours)
    kept = [scenario for scenario in followed if scenario]
    for scenario in sheet_now:
        if scenario in sheet_before or scenario in kept:
            continue
        if not is_taken(scenario.name, kept):
            kept.append(scenario)
        elif all(scenario.edits != other.edits for other in kept):
            kept.append(replace(scenario, name=free_name(f"{scenario.name} (workbook)", kept)))
    return tuple(kept)
