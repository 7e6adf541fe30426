"""The record of which cells were read, and which were left out on purpose. `accounting` checks it against the cells."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from depotplan.files.reading.tables.parts import Block


class Reason(StrEnum):
    """Why figures may be left out with no warning, in the words that the planner is given."""

    OLD_SHIPMENTS = "old shipments"
    RESULT = "results of an old plan"
    SUM = "sums of other figures"
    FORMULA = "worked out from other cells"
    PARTS = "parts of a cost that was read whole"
    COPY = "the same table again"
    NOT_CHOSEN = "not chosen"
    NUMBERING = "running numbers or codes"
    ZERO = "zeros"
    DESCRIPTION = "descriptions"
    APART = "apart from the tables that were read"


@dataclass
class Ledger:
    """`dropped` are cells of the `used` blocks that found no place in the network after all."""

    used: list[Block] = field(default_factory=list)
    dropped: list[Block] = field(default_factory=list)
    left_out: list[tuple[Reason, Block]] = field(default_factory=list)

    def copy(self) -> "Ledger":
        return Ledger([*self.used], [*self.dropped], [*self.left_out])

    def leave_out(self, reason: Reason, blocks: Iterable[Block]) -> None:
        self.left_out += [(reason, block) for block in blocks]
