"""How far each lane's cost can move before the plan changes: the upper half of Excel Solver's Sensitivity report."""

import numpy as np

from depotplan.model.columns import Kind
from depotplan.model.progress import Progress
from depotplan.planning.sensitivity import Sensitivity
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import figures_column
from depotplan.results.rounding import tidy_all
from depotplan.results.table import Table, text_column

MOST_LANES = 2000
"""Each lane takes a search of its own."""


def lane_prices_table(plan: Plan, progress: Progress) -> Table | None:
    """Every lane that may be used, in their own order. None unless the plan is complete, simple and small."""
    network = plan.network
    if not plan.complete or not network.is_simple:
        return None
    sensitivity = Sensitivity(plan)
    lanes = sensitivity.problem.lanes
    is_open = np.append(network.facilities.in_use, np.ones(len(network.towns), bool))
    rows = np.flatnonzero((lanes.most > 0) & is_open[lanes.origin] & is_open[lanes.destination])
    if not 0 < len(rows) <= MOST_LANES:
        return None
    room = np.empty((len(rows), 2))
    for at, lane in enumerate(rows.tolist()):
        progress.check()
        room[at] = sensitivity.cost_of_one_more(lane), sensitivity.cost_of_one_less(lane)
    fall, rise = np.where(np.isinf(room), np.nan, room).T
    settings = network.settings
    falling = "Any further, and the plan would send more on this lane. Blank: by any amount."
    rising = "Any further, and the plan would send less on this lane. Blank: by any amount."
    columns = (
        text_column("From", network.place_names, lanes.origin[rows]),
        text_column("To", network.place_names, lanes.destination[rows]),
        figures_column(settings, "Quantity", Kind.QUANTITY, tidy_all(sensitivity.solution.flow[rows])),
        figures_column(settings, "Unit cost", Kind.UNIT_COST, tidy_all(lanes.freight[rows])),
        figures_column(settings, "Can fall by", Kind.UNIT_COST, fall, note=falling),
        figures_column(settings, "Can rise by", Kind.UNIT_COST, rise, note=rising),
    )
    return Table("Lane prices", columns, about="How far one lane's cost can move before the plan changes.")
