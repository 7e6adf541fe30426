"""The chart of cost against the number of depots."""

import numpy as np

from depotplan.drawing.charts.bars import Bar, Bars
from depotplan.planning.siting.results import CountCurve
from depotplan.results.plan import PlanStatus

_ALWAYS_SHOWN = ("Transport", "Fixed")


def count_bars(curve: CountCurve) -> Bars:
    parts = curve.cost_parts()
    titles = curve.cost_titles
    shown = [at for at, title in enumerate(titles) if title in _ALWAYS_SHOWN or np.nansum(parts[:, at])]
    bars = []
    for at, (count, choice) in enumerate(zip(curve.counts, curve.choices, strict=True)):
        if choice.plan.complete:
            doubt = "" if choice.status is PlanStatus.OPTIMAL else "Not proven"
            bars.append(Bar(str(count), tuple(parts[at, shown].tolist()), doubt, best=at == curve.best))
        else:
            bars.append(Bar(str(count), note=choice.proof, flagged=True))
    money = curve.plan.network.settings.money
    return Bars(tuple(bars), tuple(titles[at] for at in shown), money, "Total cost", "Number of depots", upright=True)
