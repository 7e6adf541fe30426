"""A workbook's formulas, names and tables as text, in the notation of .xlsx files."""

from dataclasses import dataclass, field
from typing import Any

from depotplan.files.reading.formats.cells import Area
from depotplan.model.messages import Cell

MOST_FORMULAS = 200_000
"""On one sheet. The formulas of a sheet with more are not read."""


@dataclass(frozen=True)
class Formula:
    """`text` has no leading equals sign. An array formula fills `array`.

    Excel stores a formula that was filled across cells only once. Each copy then has the text of the first, and
    openpyxl's `translator` to move its references.
    """

    text: str
    array: Area | None = None
    translator: Any = None

    def text_at(self, cell: Cell) -> str:
        if self.translator is None:
            return self.text
        from openpyxl.formula.translate import TranslatorError

        try:
            return self.translator.translate_formula(cell.address)[1:]
        except (TranslatorError, ValueError):
            return "#REF!"


@dataclass(frozen=True)
class Table:
    """An Excel table. `body` is without its heading and total rows."""

    body: Area
    headings: tuple[str, ...]
    total_row: Area | None


@dataclass
class Written:
    """`names` is keyed by sheet ("" for the whole workbook) and name. Names of both kinds are in lower case."""

    formulas: dict[Cell, Formula] = field(default_factory=dict)
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)

    def add_array(self, text: str, area: Area) -> None:
        if (area.bottom - area.top + 1) * (area.right - area.left + 1) > MOST_FORMULAS:
            return
        formula = Formula(text, area)
        for row in range(area.top, area.bottom + 1):
            for column in range(area.left, area.right + 1):
                self.formulas[Cell(area.sheet, row, column)] = formula
