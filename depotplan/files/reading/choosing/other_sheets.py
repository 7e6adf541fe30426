"""Keeps other sheets out of a model whose own sheet the planner has named."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from depotplan.files.reading.choosing.roles import with_roles
from depotplan.files.reading.tables.parts import Findings, Series
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role

_AMOUNTS = (Role.SUPPLY, Role.DEMAND, Role.BALANCE)
_FURTHER_PARTS = (Role.FIXED, Role.HANDLING, Role.SHORTAGE, Role.MINIMUM, Role.LATITUDE, Role.LONGITUDE)
_LANE_LIMITS = (Role.CAPACITY, Role.MINIMUM)


def only_what_is_lacking(home: Findings, others: Sequence[Findings], *, is_whole: bool) -> list[Findings]:
    """A sheet with supplies, demands and costs of its own takes only the further parts that just one other has.

    One that is not whole takes all but other amounts for its own places. Where several sheets have what it lacks,
    the planner is then asked.
    """
    own = with_roles(home.series, home.grids)
    if not is_whole:
        return [_without_rival_amounts(findings, own) for findings in others]
    places = {key for each in own if _part(each) in _AMOUNTS for key in each.axis.keys}
    offered = [
        [each for each in with_roles(findings.series, findings.grids) if each.axis.keys <= places]
        for findings in others
    ]
    sheets_with = Counter(role for series in offered for role in {each.role for each in series})
    lacking = {role for role in _FURTHER_PARTS if sheets_with[role] == 1} - {each.role for each in own}
    limits = Counter(role for findings in (home, *others) for role in {grid.title.role for grid in findings.grids})
    own_settings = {each.label.role for each in home.settings}
    return [
        Findings(
            series=[each for each in series if each.role in lacking],
            grids=[grid for grid in findings.grids if grid.title.role in _LANE_LIMITS and limits[grid.title.role] == 1],
            settings=[each for each in findings.settings if each.declared or each.label.role not in own_settings],
            scenarios=findings.scenarios,
        )
        for findings, series in zip(others, offered, strict=True)
    ]


def _part(series: Series) -> Role:
    return Role.SUPPLY if series.role in SUPPLIES else series.role


def _without_rival_amounts(findings: Findings, own: Sequence[Series]) -> Findings:
    """Leaves out each list, with all its columns, that gives the same amounts for the same places."""
    if findings.lists:
        return findings
    amounts = [each for each in own if _part(each) in _AMOUNTS and each.count]
    rivals = {
        series.axis
        for series in with_roles(findings.series, findings.grids)
        if any(_part(series) is _part(each) and series.axis.shares(each.axis.keys) for each in amounts)
    }
    return replace(findings, series=[each for each in findings.series if each.axis not in rivals])
