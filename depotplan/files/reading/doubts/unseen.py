"""Warns of what counts although the planner does not see it in Excel: hidden cells, and zeros never computed."""

import numpy as np

from depotplan.files.reading.doubts.sources import Sources
from depotplan.files.reading.formats.cells import CellSheet, Content
from depotplan.files.reading.report import Report
from depotplan.model.messages import column_letters
from depotplan.model.wording import listed

_ROWS = 0
_COLUMNS = 1
_MOST_NAMED = 5


def question_hidden_lines(sources: Sources, report: Report) -> None:
    """One warning for the hidden rows of each sheet, and one for its hidden columns."""
    for sheet in dict.fromkeys(sheet for _, _, sheet in sources.used):
        if sheet.hidden_rows:
            _question_hidden(sheet, _ROWS, sources, report)
        if sheet.hidden_columns:
            _question_hidden(sheet, _COLUMNS, sources, report)


def _question_hidden(sheet: CellSheet, side: int, sources: Sources, report: Report) -> None:
    lines = sheet.rows if side == _ROWS else sheet.columns
    is_hidden = np.isin(lines, list(sheet.hidden_rows if side == _ROWS else sheet.hidden_columns))
    is_read = np.zeros(sheet.contents.shape, bool)
    is_name = np.zeros(sheet.contents.shape, bool)
    for role, area, its_sheet in sources.used:
        if its_sheet is sheet:
            window = sheet.window(area)
            is_read[window] = sheet.contents[window] != Content.BLANK
            is_name[window] |= is_read[window] & role.endswith("names")
    counted = np.flatnonzero(is_hidden & is_read.any(axis=1 - side))
    if not len(counted):
        return

    def position(line: int, across: int) -> tuple[int, int]:
        return (line, across) if side == _ROWS else (across, line)

    def described(line: int) -> str:
        label = str(lines[line] + 1) if side == _ROWS else column_letters(int(lines[line]))
        names = np.flatnonzero(is_name.take(line, side))
        # A line with more names than a lane has ends is the list of names itself.
        if not 0 < len(names) <= 2:
            return label
        return f"{label} ({' to '.join(sheet.text(*position(line, across)) for across in names.tolist())})"

    cell = sheet.cell(*position(counted[0], int(is_read.take(counted[0], side).argmax())))
    noun = "row" if side == _ROWS else "column"
    state = "hidden or filtered out" if side == _ROWS else "hidden"
    which = listed(counted.tolist(), _MOST_NAMED, name=described)
    if len(counted) == 1:
        text = f"{noun} {which} is {state}, and was read like any other. If it should not count, delete it."
    else:
        text = f"{noun}s {which} are {state}, and were read like any others. If they should not count, delete them."
    report.warn(f"{cell}: {text}", cell)


def question_stored_zeros(sources: Sources, report: Report) -> None:
    for _, area, sheet in sources.used:
        window = sheet.window(area)
        if not sheet.formulas[window].any():
            continue
        is_zero = sheet.formulas[window] & (sheet.contents[window] == Content.NUMBER) & (sheet.values[window] == 0)
        count = int(is_zero.sum())
        if not count:
            continue
        row, column = np.argwhere(is_zero)[0]
        cell = sheet.cell(window[0].start + row, window[1].start + column)
        others = f", as for {count - 1:,} more in this table" if count > 1 else ""
        report.warn(
            f"{cell}: 0 is stored for this formula{others}, and the program that wrote the file may not have computed "
            "it. It was read as 0. To be sure, open the file in Excel and save it again.",
            cell,
        )
