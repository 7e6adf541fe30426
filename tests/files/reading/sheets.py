"""Small workbooks written as text: "# Name" starts a sheet, | divides cells, and =5 is a formula that gave 5."""

import openpyxl

from depotplan.files.reading.choices import Choices
from depotplan.files.reading.formats.cells import Area, Content, SheetBuilder, Workbook
from depotplan.files.reading.workbook import read_workbook
from depotplan.geography import lanes as geography
from depotplan.model.progress import Progress


def rows_of(text):
    sheets = {}
    for line in text.strip("\n").splitlines():
        if line.startswith("# "):
            sheets[line[2:]] = []
        else:
            sheets = sheets or {"Sheet1": []}
            sheets[list(sheets)[-1]].append([_typed(cell) for cell in line.split("|")])
    return sheets


def _typed(cell):
    is_number = cell.lstrip("-").replace(".", "", 1).isdecimal() and not (cell.startswith("0") and cell[1:2].isdigit())
    return float(cell) if is_number else cell


def book_of(sheets, adjustable=()):
    """From text, or from the rows of each sheet. A sheet whose name is in brackets is hidden."""
    built = []
    for name, rows in (rows_of(sheets) if isinstance(sheets, str) else sheets).items():
        builder = SheetBuilder(name.strip("()"), hidden=name.startswith("("))
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                formula = isinstance(cell, str) and cell.startswith("=") and isinstance(_typed(cell[1:]), float)
                value = _typed(cell[1:]) if formula else cell
                content = Content.NUMBER if not isinstance(value, str) else Content.TEXT
                builder.add(row, column, Content.ERROR if value == "#N/A" else content, value, formula)
        built.append(builder.finish(Progress()))
    return Workbook(built, [Area.parse(area) for area in adjustable])


def read(sheets, adjustable=(), **choices):
    return read_workbook(book_of(sheets, adjustable), None, Choices.of(choices), Progress())


def network_of(sheets, **choices):
    return read(sheets, **choices).network_or_error()


def said(reading, level):
    return "\n".join(message.text for message in reading.messages if message.level == level)


def lanes_of(network):
    """Each lane's unit cost, by the names of its ends."""
    names, lanes = network.place_names, geography.lanes_of(network)
    return {
        (names[a], names[b]): cost for a, b, cost in zip(lanes.origin, lanes.destination, lanes.freight, strict=True)
    }


def save_xlsx(text, path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in rows_of(text).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path
