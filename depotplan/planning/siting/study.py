"""What the window and the reports tell of a search, whichever kind it was."""

from dataclasses import dataclass

from depotplan.model.wording import listed
from depotplan.planning.siting.recommendation import Recommendation
from depotplan.planning.siting.results import CountCurve, NearMisses, Ranking, SiteChoice
from depotplan.results.plan import Plan
from depotplan.results.table import Table


@dataclass(frozen=True, eq=False)
class Study:
    """One proposed plan beside the plan `before`. `table` lists its sites, or if it `is_ranking`, the towns."""

    plan: Plan
    before: Plan
    recommendation: Recommendation | None
    near_misses: tuple[NearMisses, ...]
    table: Table
    is_ranking: bool
    curve: CountCurve | None = None
    """If the plan is for one of several numbers of depots."""

    @classmethod
    def of(cls, result: Ranking | SiteChoice | CountCurve, curve: CountCurve | None = None) -> "Study":
        """A curve proposes its cheapest plan. To propose another, give that choice and the `curve` that it is from."""
        if isinstance(result, CountCurve):
            return cls.of(result.overall, result)
        table = result.table()
        is_ranking = isinstance(result, Ranking)
        return cls(result.plan, result.before, result.recommendation, result.near_misses, table, is_ranking, curve)

    @property
    def tables(self) -> list[Table]:
        return [self.curve.table(), self.table] if self.curve else [self.table]

    @property
    def among_numbers(self) -> str:
        """Where the plan stands on its curve, if it has one."""
        curve = self.curve
        if curve is None or curve.best is None:
            return ""
        depots = int(self.plan.network.depots.in_use.sum())
        which = "" if depots == curve.counts[curve.best] else f"This plan has {depots:,}."
        tried = f"Plans with {listed(curve.counts, len(curve.counts))} depots were compared."
        return " ".join(filter(None, (tried, curve.verdict, which, curve.caution)))
