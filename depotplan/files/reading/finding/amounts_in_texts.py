"""Finds supplies and demands that are typed with their meaning, as "Capacity 70 t" beside a place's name."""

import re

import numpy as np

from depotplan.files.reading.numbers import parse_figure
from depotplan.files.reading.tables.page import Is, Page, are_values, shifted
from depotplan.files.reading.tables.parts import Axis, Findings, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Role, Term

_MOST_CELLS = 2000
_NUMBER = re.compile(r"(?<![\w.,-])\d(?:[\d.,]*\d)?(?!\w)")


def find_amounts_in_texts(page: Page) -> Findings:
    """The texts become figures on the page."""
    values = are_values(page.kinds)
    # A text with figures after or under it is a heading, such as "Demand 2024".
    candidates = (page.kinds > Is.NAME) & shifted(page.kinds == Is.NAME, right=-1)
    candidates &= ~shifted(values, right=1) & ~shifted(values, down=1)
    lists: dict[tuple[int, Role], dict[int, float]] = {}
    for row, column in np.argwhere(candidates)[:_MOST_CELLS].tolist():
        term = page.term(row, column)
        numbers = _NUMBER.findall(term.text)
        figure = parse_figure(numbers[0]) if len(numbers) == 1 else None
        if term.role in AMOUNTS and figure and not figure.is_ambiguous:
            lists.setdefault((column, term.role), {})[row] = figure.value("")

    findings = Findings()
    for (column, role), amounts in lists.items():
        rows = np.array(list(amounts))
        # "Demand 1" and "Demand 2" are names.
        if len(rows) < 2 or (np.diff(list(amounts.values())) == 1).all():
            continue
        page.numbers[rows, column] = list(amounts.values())
        page.kinds[rows, column] = Is.NUMBER
        heading = Term(role.value, role=role)
        doubt = "The amounts are typed inside texts"
        findings.series.append(Series(Axis(page, column - 1, rows), column, heading, role, doubt=doubt))
    for series in findings.series:
        page.take(series.axis.rows, np.array([series.axis.column, series.column]))
    return findings
