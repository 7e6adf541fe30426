"""Lists with a row for each product or period. The model has one product, so the planner picks one or adds them up."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.files.reading.choices import Option
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Listing, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Role
from depotplan.model.arrays import Flags


def pick_product_or_period(findings: Findings, context: Context) -> Findings:
    narrowed: dict[Axis, Axis] = {}
    amounts = [each for each in findings.series if each.role in AMOUNTS]
    at_home = {each.role for each in amounts if each.axis.page.sheet.name == context.home}
    needed = {each.axis for each in amounts if each.role not in at_home or each.axis.page.sheet.name == context.home}
    places = {key for each in amounts if each.axis in needed for key in each.axis.keys}
    for each in findings.series:
        if each.axis in needed and each.axis not in narrowed and _splits(each, len(each.axis.keys)):
            beside = [other for other in findings.series if other.axis is each.axis and not other.apart]
            kept, several = _pick(each, beside, context, may_add=True)
            narrowed[each.axis] = replace(each.axis.only(kept), repeats="add" if several else "")
    return replace(
        findings,
        lists=[narrowed.get(axis, axis) for axis in findings.lists],
        series=[replace(each, axis=narrowed[each.axis]) if each.axis in narrowed else each for each in findings.series],
        lanes=[_narrowed(listing, places, context) for listing in findings.lanes],
    )


def _splits(series: Series, different: int) -> bool:
    """Whether the column tells apart rows that have the same names."""
    if series.role is not Role.SPLIT or different == len(series.axis) or (series.block.kinds == Is.BLANK).any():
        return False
    return len(_as_axis(series).keys) > 1


def _as_axis(series: Series) -> Axis:
    return Axis(series.axis.page, series.column, series.axis.rows)


def _pick(series: Series, beside: Sequence[Series], context: Context, *, may_add: bool) -> tuple[Flags, bool]:
    names, _, which = _as_axis(series).distinct
    which = names.find_all(names)[which]
    offered = np.unique(which).tolist()
    options = [Option(names[each], names[each]) for each in offered]
    text = (
        f'{series.block.area} splits the figures by "{series.heading.text}". The demand is not listed in that way, '
        f"so pick one{', or add them up' if may_add else ''}."
    )
    picked = context.report.choose(text, options, may_add=may_add)
    kept = np.isin(which, [offered[at] for at in picked])
    context.ledger.used.append(series.block)
    if not kept.all():
        others = [Block(each.block.page, each.block.rows[~kept], each.block.columns) for each in beside]
        context.ledger.leave_out(Reason.NOT_CHOSEN, others)
    return kept, len(picked) > 1


def _narrowed(listing: Listing, places: set[str], context: Context) -> Listing:
    candidates = [each for each in listing.series if each.role is Role.SPLIT]
    if not candidates or (places and not any(axis.shares(places) for axis in listing.axes)):
        return listing
    start, end = (axis.distinct[2] for axis in listing.axes)
    pairs = len(np.unique(start * (end.max() + 1) + end))
    split = next((each for each in candidates if _splits(each, pairs)), None)
    if split is None:
        return listing
    kept, _ = _pick(split, listing.series, context, may_add=False)
    origins, destinations = (
        tuple(axis.only(kept) for axis in axes) for axes in (listing.origins, listing.destinations)
    )
    series = tuple(replace(each, axis=origins[0]) for each in listing.series)
    return Listing(origins, destinations, series, listing.declared)
