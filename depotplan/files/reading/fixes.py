"""The remedies that a message can offer. `mending.py` turns the one that is chosen into a correction."""

from collections.abc import Sequence

from depotplan.model.messages import Cell, Fix, column_letters

MOST_CELLS_FIXED = 2000
NO_LANE = "x"


def respell(cell: Cell | None, written: str, meant: str) -> Fix:
    """Wherever the workbook has that name."""
    return Fix(f'Change to "{meant}"', "respell", (cell,) if cell else (), (written, meant), "Accept all {} spellings")


def spellings(cell: Cell | None, written: str, meant: str | None) -> tuple[Fix, ...]:
    """Two names that nearly match do not show which of them is the slip."""
    if not meant:
        return ()
    return respell(cell, written, meant), Fix(f'Write "{written}" everywhere', "respell", (), (meant, written))


def type_in(cell: Cell, text: str | None) -> tuple[Fix, ...]:
    return (Fix(f'Change to "{text}"', "type", (cell,), (text,), "Accept all {} suggestions"),) if text else ()


def no_lane(cells: Sequence[Cell]) -> Fix:
    return Fix("No lane" if len(cells) == 1 else f"No lane in all {len(cells):,}", "type", tuple(cells), (NO_LANE,))


def leave_out(cell: Cell, *, across: bool = False) -> Fix:
    """The cell's row of its table, or for a table that runs `across` the sheet its column."""
    if across:
        label = f"Leave column {column_letters(cell.column)} out"
        return Fix(label, "leave out column", (cell,), label_for_all="Leave all {} out")
    return Fix(f"Leave row {cell.row + 1} out", "leave out row", (cell,), label_for_all="Leave all {} out")


def add_up(first: Cell, repeat: Cell) -> Fix:
    """For the two cells that hold one name."""
    return Fix("Add them up", "add up", (first, repeat), label_for_all="Add up all {}")


def swap_coordinates(latitudes: Sequence[Cell]) -> Fix:
    """In the rows of those cells."""
    return Fix("Swap latitude and longitude", "swap coordinates", tuple(latitudes))


def swap_all_coordinates(latitudes: Sequence[Cell] = ()) -> Fix:
    """In the whole lists that have those cells, or with none in every list."""
    return Fix("Swap them in the whole list", "swap all coordinates", tuple(latitudes))
