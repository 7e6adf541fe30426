"""Tells apart the places of one list that have the same name, by their regions or countries."""

from collections import Counter
from dataclasses import replace

from depotplan.files.reading.tables.parts import Axis, Findings, Grid, Listing, Series
from depotplan.files.reading.tables.vocabulary import address_field
from depotplan.model.names import name_key


def with_namesakes_apart(findings: Findings, grids: list[Grid]) -> Findings:
    """Springfield in IL and in MO become "Springfield, IL" and "Springfield, MO".

    Not where a table of lanes has the bare name, since it does not say which it means.
    """
    regions = [each for each in findings.series if address_field(each.heading) in ("region", "country")]
    regions = [
        each for each in regions if len(each.axis.keys) < len(each.axis) and not address_field(each.axis.heading)
    ]
    if not regions:
        return findings
    tables: list[Grid | Listing] = [*grids, *findings.lanes, *findings.roads]
    linked = {key for table in tables for axis in table.axes for key in axis.keys}
    respelled: dict[Axis, Axis] = {}
    for series in regions:
        if series.axis not in respelled and (spelling := _spelling(series, linked)):
            respelled[series.axis] = replace(series.axis, spelling=spelling)
    return replace(
        findings,
        lists=[respelled.get(axis, axis) for axis in findings.lists],
        series=[replace(each, axis=respelled.get(each.axis, each.axis)) for each in findings.series],
    )


def _spelling(regions: Series, linked: set[str]) -> tuple[str, ...]:
    """Empty unless the regions tell all the namesakes apart."""
    counts = Counter(map(name_key, regions.axis.names))
    names = []
    for row, name in enumerate(regions.axis.names):
        region = " ".join(regions.block.text(row).split())
        if counts[name_key(name)] == 1 and name:
            names.append(name)
        elif name and region and name_key(name) not in linked:
            names.append(f"{name}, {region}")
        else:
            return ()
    return tuple(names) if len(set(map(name_key, names))) == len(names) else ()
