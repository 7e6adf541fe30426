"""Which rows of a table show, and in what order. Qt's own proxy would call Python for every comparison."""

import operator
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.columns import Kind
from depotplan.model.names import name_key
from depotplan.results.table import Table, TableColumn

_CONDITION = re.compile(r"(.+?)\s*(<=|>=|<|>|=)\s*(-?[\d,]*\.?\d+)\s*%?")
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt, "=": np.isclose}
_DIGITS = re.compile(r"\d+")


def sorted_rows(column: TableColumn, *, descending: bool) -> Ints:
    """Ties keep their order, and blanks come last either way."""
    keys = _ranks(column.labels)[column.values] if column.kind.is_text else column.values
    return np.argsort(-keys if descending else keys, kind="stable")


def matching_rows(table: Table, wanted: str) -> Flags:
    """The rows that meet every part of a filter such as "cork; quantity > 100"."""
    matches = np.ones(len(table), bool)
    for part in _folded(wanted).split(";"):
        met = _meeting(table, part.strip())
        for each in [met] if met is not None else (_containing(table, word) for word in part.split()):
            matches &= each
    return matches


def _meeting(table: Table, part: str) -> Flags | None:
    if not (condition := _CONDITION.fullmatch(part)):
        return None
    title, comparison, figure = condition.groups()
    named = [each for each in table.columns if not each.kind.is_text and _folded(each.title).startswith(title)]
    if not named:
        return None
    column = min(named, key=lambda each: len(each.title))
    limit = float(figure.replace(",", "")) / (100 if column.kind is Kind.SHARE else 1)
    return _COMPARISONS[comparison](column.values, limit)  # type: ignore[operator]


def _containing(table: Table, word: str) -> Flags:
    found = np.zeros(len(table), bool)
    by_labels = dict[int, Flags]()
    for column in table.columns:
        if column.kind.is_text:
            # From and To share one list of names.
            if id(column.labels) not in by_labels:
                by_labels[id(column.labels)] = np.array([word in _folded(label) for label in column.labels], bool)
            found |= by_labels[id(column.labels)][column.values]
    return found


def _folded(text: str) -> str:
    """Without case or accents, so that "dun" finds Dún Laoghaire."""
    if text.isascii():
        return text.lower()
    return "".join(each for each in unicodedata.normalize("NFD", name_key(text)) if not unicodedata.combining(each))


def _ranks(labels: Sequence[str]) -> Ints:
    """Alphabetical, but with Store 9 before Store 10. The narrowest type sorts the quickest."""
    keys = [_DIGITS.sub(lambda digits: digits[0].zfill(12), _folded(label)) for label in labels]
    ranks: Ints = np.zeros(len(keys), np.min_scalar_type(-len(keys) - 1))
    ranks[sorted(range(len(keys)), key=keys.__getitem__)] = np.arange(len(keys))
    return ranks
