"""Workbooks with formulas and Solver models, written as text.

"# Name" starts a sheet and | divides cells. "=SUM(A1:A2)→5" is a formula with the stored result 5. A cell that holds
only > or ^ is filled from the formula on its left or above it. "{=...}B1:B3" is an array formula. Other lines:

    name Costs B2:E4
    solver min B13 by B8:E10 where F8:F10 <= F2:F4; B8:E10 int
"""

import re
from zipfile import ZipFile

import openpyxl
from openpyxl.formula.translate import Translator
from openpyxl.utils import quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from depotplan.files.reading.choices import Choices
from depotplan.files.reading.formats import open_workbook
from depotplan.files.reading.workbook import read_workbook
from depotplan.model.progress import Progress

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}
AIMS = {"max": 1, "min": 2, "reach": 3}


def save(text, path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    results = {}
    lines = text.strip("\n").splitlines()
    for line in lines if lines[0].startswith("# ") else ["# Model", *lines]:
        if line.startswith("# "):
            sheet = book.create_sheet(line[2:].removesuffix(" hidden"))
            sheet.sheet_state = "hidden" if line.endswith(" hidden") else "visible"
            stored = results[f"xl/worksheets/sheet{len(book.sheetnames)}.xml"] = {}
            row = 0
        elif line.startswith("name "):
            _, name, cells = line.split()
            book.defined_names[name] = DefinedName(name, attr_text=absolute(cells, sheet.title))
        elif line.startswith("solver "):
            add_model(sheet, line)
        else:
            row += 1
            for column, typed in enumerate(line.split("|"), start=1):
                put(sheet.cell(row, column), typed, stored)
    book.save(path)
    edit(path, lambda part, xml: with_results(xml, results.get(part, {})))
    return path


def put(cell, typed, stored):
    typed, _, result = typed.partition("→")
    if result:
        stored[cell.coordinate] = result
    if typed in (">", "^"):
        source = cell.offset(column=-1) if typed == ">" else cell.offset(row=-1)
        cell.value = Translator(source.value, source.coordinate).translate_formula(cell.coordinate)
    elif typed.startswith("{="):
        formula, _, cells = typed[1:].partition("}")
        cell.value = ArrayFormula(cells or cell.coordinate, formula)
    elif re.fullmatch(r"-?[\d.]+(e-?\d+)?", typed):
        cell.value = float(typed)
    elif typed:
        cell.value = typed.removeprefix("'")


def absolute(text, sheet):
    def anchored(match):
        cells = re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", match[2])
        return f"{match[1] or quote_sheetname(sheet) + '!'}{cells}"

    return re.sub(r"(\w+!)?\b([A-Z]{1,2}\d+(?::[A-Z]{1,2}\d+)?)\b", anchored, text)


def add_model(sheet, line):
    aim, objective, changing, where = re.fullmatch(r"solver (\w+) (\S+) by (\S+)(?: where (.*))?", line).groups()
    constraints = [each.split() for each in where.split(";")] if where else []
    names = {"typ": AIMS[aim], "opt": objective, "adj": changing, "num": len(constraints), "neg": 1}
    for number, (left, relation, *right) in enumerate(constraints, start=1):
        names[f"lhs{number}"] = left
        names[f"rel{number}"] = RELATIONS[relation]
        names[f"rhs{number}"] = right[0] if right else '"entier"'
    for name, value in names.items():
        if value != "-":
            text = absolute(str(value), sheet.title)
            sheet.defined_names[f"solver_{name}"] = DefinedName(f"solver_{name}", attr_text=text, hidden=True)


def with_results(xml, results):
    for address, value in results.items():
        xml = re.sub(rf'(<c r="{address}"[^>]*><f[^>]*>[^<]*</f>)<v ?/?>(</v>)?', rf"\g<1><v>{value}</v>", xml)
    return xml


def edit(path, change):
    with ZipFile(path) as file:
        parts = {name: file.read(name).decode() for name in file.namelist()}
    with ZipFile(path, "w") as file:
        for name, xml in parts.items():
            file.writestr(name, change(name, xml))
    return path


def read_file(path, **choices):
    return read_workbook(open_workbook(path, "", Progress()), path, Choices.of(choices), Progress())


def said(reading, level):
    return "\n".join(message.text for message in reading.messages if message.level == level)
