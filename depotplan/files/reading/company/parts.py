"""Cuts a sheet down to some of its rows and columns. Every cell keeps its address, so messages still name it."""

from dataclasses import replace

import numpy as np

from depotplan.files.reading.formats.cells import CellSheet, Content
from depotplan.model.arrays import Floats, Ints


def part_of(sheet: CellSheet, rows: Ints, columns: Ints) -> CellSheet:
    """With only the texts that it uses, so that the others cost no time."""
    cells = np.ix_(rows, columns)
    contents = sheet.contents[cells]
    values = sheet.values[cells]
    is_worded = (contents == Content.TEXT) | (contents == Content.ERROR)
    used, values[is_worded] = np.unique(values[is_worded], return_inverse=True)
    return replace(
        sheet,
        contents=contents,
        values=values,
        formulas=sheet.formulas[cells],
        texts=[sheet.texts[int(code)] for code in used.tolist()],
        rows=sheet.rows[rows],
        columns=sheet.columns[columns],
        addresses=None if sheet.addresses is None else sheet.addresses[cells],
    )


def write(part: CellSheet, rows: Ints | slice | int, column: int, value: str | Floats | float) -> None:
    """Into a part, whose arrays are its own. The workbook itself is never changed."""
    part.formulas[rows, column] = False
    if isinstance(value, str):
        if value not in part.texts:
            part.texts.append(value)
        part.contents[rows, column] = Content.TEXT
        part.values[rows, column] = part.texts.index(value)
    else:
        part.contents[rows, column] = np.where(np.isnan(value), Content.BLANK, Content.NUMBER)
        part.values[rows, column] = np.nan_to_num(value)


def write_names(part: CellSheet, column: int, names: list[str]) -> None:
    """One in each row."""
    part.formulas[:, column] = False
    part.contents[:, column] = Content.TEXT
    part.values[:, column] = len(part.texts) + np.arange(len(names))
    part.texts.extend(names)


def in_lines(part: CellSheet) -> CellSheet:
    """The layout is read in rows and columns that run one way. These are the nearest such to the cells' addresses."""
    if part.addresses is None:
        return replace(part, columns=np.sort(part.columns))

    def rising(lines: Ints) -> Ints:
        steps = np.arange(len(lines))
        return np.maximum.accumulate(lines - steps) + steps

    rows = rising(part.addresses[:, 0, 0])
    return replace(part, rows=rows, columns=rising(part.addresses[0, :, 1]), addresses=None)


def widened(part: CellSheet, rows: int, columns: int) -> CellSheet:
    """With blank rows below it and blank columns to its right."""
    more = (0, rows), (0, columns)
    return replace(
        part,
        contents=np.pad(part.contents, more),
        values=np.pad(part.values, more),
        formulas=np.pad(part.formulas, more),
        rows=np.append(part.rows, part.rows[-1] + 1 + np.arange(rows)),
        columns=np.append(part.columns, part.columns[-1] + 1 + np.arange(columns)),
    )
