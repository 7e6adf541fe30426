"""What every step of building a network needs at hand."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.ledger import Ledger
from depotplan.files.reading.tables.page import Page
from depotplan.files.reading.tables.parts import Block
from depotplan.files.reading.tables.values import Values
from depotplan.model.progress import Progress

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """`home` is the sheet that holds the model, where there is such a one."""

    book: Workbook
    pages: list[Page]
    report: Report
    decimal: str
    progress: Progress
    home: str = ""
    ledger: Ledger = field(default_factory=Ledger)

    @property
    def values(self) -> Values:
        return Values(self.report, self.ledger, self.decimal)

    def rank(self, block: Block, *, marked: bool, standard: bool) -> tuple[bool, ...]:
        """Of two tables that give the same thing, the one with the higher rank is read."""
        sheet = block.page.sheet
        return marked, sheet.name == self.home, standard, not sheet.hidden


def groups(items: Iterable[T], related: Callable[[T, T], bool]) -> list[list[T]]:
    """The items sorted into sets that are related, directly or through others."""
    found: list[list[T]] = []
    for item in items:
        near = [group for group in found if any(related(item, other) for other in group)]
        if not near:
            found.append([item])
            continue
        near[0] += [other for group in near[1:] for other in group] + [item]
        found = [group for group in found if not any(group is merged for merged in near[1:])]
    return found


def preferred(items: Sequence[T], *tests: Callable[[T], object]) -> list[T]:
    """Those that pass each test in turn. A test that none passes is skipped."""
    left = list(items)
    for test in tests:
        left = [item for item in left if test(item)] or left
    return left


def best(items: Sequence[T], score: Callable[[T], tuple[float, ...]]) -> list[T]:
    scores = [score(item) for item in items]
    return [item for item, each in zip(items, scores, strict=True) if each == max(scores)]
