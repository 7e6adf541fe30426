"""Finds one long table of figures, in which a column says what each row gives: supply, demand or cost."""

import numpy as np

from depotplan.files.reading.finding.list_rows import heading_rows
from depotplan.files.reading.tables.page import Is, Page, are_values
from depotplan.files.reading.tables.parts import Axis, Findings, Listing, Series
from depotplan.files.reading.tables.vocabulary import Role, Term, term_of
from depotplan.model.arrays import Ints

_MOST_KINDS = 12


def find_long_table(page: Page) -> Findings:
    for row, run in heading_rows(page, page.kinds[:5] >= Is.NAME):
        rows = np.arange(row + 1, len(page.kinds))
        if len(run) != 4 or len(rows) < 3 or not (page.kinds[rows, run[0]] > Is.NAME).all():
            continue
        kinds, _, which = Axis(page, run[0], rows).distinct
        terms = [term_of(kind) for kind in kinds[:_MOST_KINDS]]
        roles = {term.role for term in terms}
        if len(kinds) <= _MOST_KINDS and Role.DEMAND in roles and are_values(page.kinds[rows, run[3]]).mean() > 0.5:
            findings = Findings.joined([_part(page, rows[which == at], run, term) for at, term in enumerate(terms)])
            page.take(np.array([row, rows[-1]]), np.array(run))
            return findings
    return Findings()


def _part(page: Page, rows: Ints, run: list[int], term: Term) -> Findings:
    """Rows with two names are about lanes, and those with one about places."""
    axes = [Axis(page, column, rows) for column in run[1:3] if page.kinds[rows, column].any()]
    series = [Series(axis, run[3], term, term.role) for axis in axes[:1]]
    if len(axes) == 2:
        return Findings(lanes=[Listing((axes[0],), (axes[1],), tuple(series))])
    return Findings(series=series)
