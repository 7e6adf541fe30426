"""Finds lists with one lane to a row, under whatever headings."""

from dataclasses import replace

import numpy as np

from depotplan.files.reading.finding.list_rows import heading_rows, record_rows
from depotplan.files.reading.finding.titles import heading_over, list_title
from depotplan.files.reading.tables.page import Is, Page, are_values
from depotplan.files.reading.tables.parts import ROUTE, Axis, Listing, Series
from depotplan.files.reading.tables.vocabulary import Role, Term, Tier
from depotplan.files.reading.tables.words import LANE

PRICES = (Role.COST, Role.DISTANCE, Role.HANDLING, Role.TIME, Role.PROFIT)
_SAMPLE = 20


def find_lane_lists(page: Page) -> list[Listing]:
    found = []
    for row, run in heading_rows(page, page.kinds >= Is.PHRASE):
        if len(run) < 2 or not page.kinds[row, run].all():
            continue
        terms = {column: _term(page, row, column, run[0]) for column in run}
        if listing := _listing(page, row, terms) or _route_listing(page, row, terms):
            page.take(np.array([row, listing.origins[0].rows[-1]]), np.array(run))
            found.append(listing)
    return found


def _listing(page: Page, row: int, terms: dict[int, Term]) -> Listing | None:
    run = list(terms)
    places = [column for column in run if _holds_places(page, row, column, terms[column])]
    origins = [column for column in places if terms[column].end == "from"]
    destinations = [column for column in places if terms[column].end == "to"]
    explicit = bool(origins and destinations)
    if not explicit:
        if len(places) < 2 or not any(term.role in PRICES for term in terms.values()):
            return None
        origins, destinations = _ends_by_tier(places, terms)
    others = [column for column in run if column not in origins + destinations]
    figures = [column for column in others if column not in places and terms[column].role is not Role.ASIDE]
    rows = record_rows(page, row, [origins[0], destinations[0]], figures, needs_figures=True)
    # Without a figure under a heading word, two names over figures are as likely the top of a grid.
    if not len(rows) or not are_values(page.kinds[rows[:_SAMPLE, None], figures]).any():
        return None
    starts, ends = (
        tuple(
            _filled_down(Axis(page, each, rows, terms[columns[0]]))
            for each in _with_names_beside(page, row, columns, run)
        )
        for columns in (origins, destinations)
    )
    if not _pairs_places(starts[0], ends[0], explicit):
        return None
    title = list_title(starts[0])
    series = tuple(Series(starts[0], each, terms[each], terms[each].role, title) for each in others)
    return Listing(starts, ends, series)


def _route_listing(page: Page, row: int, terms: dict[int, Term]) -> Listing | None:
    """Lanes written in one column, as "Leeds to Bath" or "A-B"."""
    first = next((column for column, term in terms.items() if term.has(LANE) and not term.role), None)
    if first is None or not any(term.role in PRICES for term in terms.values()):
        return None
    others = [column for column in terms if column != first]
    rows = record_rows(page, row, [first], others, needs_figures=True)
    if not len(rows) or not all(ROUTE.search(page.text(each, first)) for each in rows[:_SAMPLE].tolist()):
        return None
    start, end = (Axis(page, first, rows, terms[first], part=part) for part in (0, 1))
    if len(end.keys) == len(rows) and (len(start.keys) in (1, len(rows))) and start.keys.isdisjoint(end.keys):
        return None  # codes such as R-001
    return Listing((start,), (end,), tuple(Series(start, each, terms[each], terms[each].role) for each in others))


def _filled_down(axis: Axis) -> Axis:
    """A name may be written once for a group of rows, as in a pivot table or a merged cell."""
    given = axis.page.kinds[axis.rows, axis.column] != Is.BLANK
    if not given[0] or given.mean() > 0.7 or len(axis.keys) < given.sum():
        return axis
    return replace(axis, sources=np.maximum.accumulate(np.where(given, axis.rows, 0)))


def _term(page: Page, row: int, column: int, first: int) -> Term:
    term = page.term(row, column)
    if term.text.lower() in ("i", "j"):
        return Term(term.text, term.words, names_places=True, end="from" if term.words == ("i",) else "to")
    return term if term.names_places else heading_over(page, row + 1, column, first)[0]


def _holds_places(page: Page, row: int, column: int, term: Term) -> bool:
    below = page.kinds[row + 1 : row + 1 + _SAMPLE, column]
    if term.names_places or (term.end in ("from", "to") and not term.role):
        return bool(below.any())
    return not term.role and bool((below[:3] == Is.NAME).all())


def _ends_by_tier(places: list[int], terms: dict[int, Term]) -> tuple[list[int], list[int]]:
    """Of several columns of names, the two whose headings say most, the upstream one first."""
    telling = sorted(places, key=lambda each: (not terms[each].end and terms[each].tier is None, not terms[each].pure))
    first, second = sorted(telling[:2])
    ranks = [{"from": -1, "to": 3}.get(term.end, term.tier) for term in (terms[first], terms[second])]
    first_rank, second_rank = (Tier.MIDDLE if rank is None else rank for rank in ranks)
    return ([second], [first]) if second_rank < first_rank else ([first], [second])


def _with_names_beside(page: Page, row: int, columns: list[int], run: list[int]) -> list[int]:
    """One heading may span a column of codes and a column of names."""
    beside = columns[0] + 1
    return columns + ([beside] if beside not in run and page.kind(row + 1, beside) is Is.NAME else [])


def _pairs_places(origins: Axis, destinations: Axis, explicit: bool) -> bool:
    """Tells lanes from a list of places with their regions, and from a grid with From and To written on it."""
    if (destinations.page.kinds[destinations.rows, destinations.column] == Is.BLANK).mean() > 0.3:
        return False
    if not destinations.page.kinds[destinations.rows[0], destinations.column] or not origins.block.contents[0, 0]:
        return False
    numbers = np.concatenate([axis.block.numbers[:_SAMPLE, 0] for axis in (origins, destinations)])
    if (numbers[~np.isnan(numbers)] % 1).any():
        return False
    if origins.heading.end == destinations.heading.end != "":  # "To Bath" and "To Ely" head a grid
        return False
    repeating = [len(axis.distinct[0]) < len(axis) for axis in (origins, destinations)]
    tiers = origins.heading.tier, destinations.heading.tier
    return explicit or all(repeating) or (any(repeating) and None not in tiers and tiers[0] != tiers[1])
