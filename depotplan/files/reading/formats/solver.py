"""What Excel Solver leaves behind in a workbook's defined names."""

import re
from collections.abc import Iterable

from depotplan.files.reading.formats.cells import Area

_REFERENCE = re.compile(r"(?:(?:'(?:[^']|'')+'|[^,;!'()=]+)!)?[$A-Z0-9:]+")


def solver_settings(names: Iterable[tuple[str, str, str]]) -> tuple[list[Area], set[str]]:
    """The cells that Solver changes, and the sheets on which it maximises, from (sheet, name, formula)."""
    defined = {(sheet, name.lower()): formula for sheet, name, formula in names}
    adjustable = [
        area
        for (sheet, name), formula in defined.items()
        if name == "solver_adj"
        for reference in _REFERENCE.findall(formula)
        if (area := Area.parse(reference, sheet))
    ]
    with_objective = {sheet for sheet, name in defined if name == "solver_opt"}
    return adjustable, {sheet for sheet in with_objective if defined.get((sheet, "solver_typ")) == "1"}
