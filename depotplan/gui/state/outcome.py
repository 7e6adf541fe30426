"""What came of solving one scenario, with all that the views need worked out beforehand."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from depotplan.geography.editing import apply_edits
from depotplan.model.messages import OUT_OF_MEMORY, InputError, Level, Message
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.scenario import Scenario
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import facilities_table, shipments_table, towns_table
from depotplan.results.table import Table
from depotplan.results.today import Today, against_today

_NO_PLACES = "A plan needs at least one depot and one town. Add them under Data."


@dataclass(frozen=True, eq=False)
class Outcome:
    """There is no `plan` where an edit cannot be made: `faults` says why, by the edit's position."""

    scenario: Scenario
    network: Network
    messages: tuple[Message, ...]
    plan: Plan | None = None
    faults: Mapping[int, str] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    today: Today | None = None

    @property
    def errors(self) -> list[str]:
        return [message.text for message in self.messages if message.level is Level.ERROR]

    def under(self, scenario: Scenario) -> "Outcome":
        """The same outcome for another scenario that has the same edits."""
        return replace(self, scenario=scenario, plan=self.plan and replace(self.plan, scenario=scenario))


def work_out(baseline: Network, scenario: Scenario, previous: Plan | None, progress: Progress) -> Outcome:
    from depotplan.planning.solve import solve

    if (baseline.corrections or baseline.source.typed) and not (len(baseline.depots) and len(baseline.towns)):
        return Outcome(scenario, baseline, (Message(Level.ERROR, _NO_PLACES), *baseline.messages))
    try:
        plan = solve(baseline, scenario, previous=previous, progress=progress)
    except InputError as error:
        edited = apply_edits(baseline, scenario.edits)
        return Outcome(scenario, edited.network, (*error.messages, *baseline.messages), faults=edited.faults)
    except MemoryError:
        return Outcome(scenario, baseline, (Message(Level.ERROR, OUT_OF_MEMORY), *baseline.messages))
    progress.check()
    tables = [make(plan) for make in (shipments_table, facilities_table, towns_table) if plan.costs]
    today = against_today(plan)
    messages = (*plan.messages, *(today.messages if today else ()))
    return Outcome(scenario, plan.network, messages, plan, tables={each.name: each for each in tables}, today=today)
