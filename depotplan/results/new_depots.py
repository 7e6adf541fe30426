"""The depots that a scenario adds without saying what they cost to run."""

from depotplan.model.names import name_key
from depotplan.results.plan import Plan


def added_without_fixed_cost(plan: Plan) -> list[str]:
    """Those in use. A fixed cost that an edit sets to 0 has been given."""
    facilities = plan.network.facilities
    edits = [(name_key(edit.action), facilities.names.find(edit.place)) for edit in plan.scenario.edits]
    added = [place for action, place in edits if action == "add depot" and place is not None]
    costed = {place for action, place in edits if action == "set fixed cost"}
    return [facilities.names[place] for place in added if place not in costed and facilities.in_use[place]]
