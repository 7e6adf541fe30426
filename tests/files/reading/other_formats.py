"""Small workbooks in the formats that no library of ours writes, each from rows of values."""

import html
import quopri
import zipfile
from struct import pack

from depotplan.files.reading.formats import open_workbook
from depotplan.files.reading.formats.cells import Content
from depotplan.model.progress import Progress

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def opened(path, encoding=""):
    return open_workbook(path, encoding, Progress())


def cells_of(sheet):
    """Rows of numbers and texts, with error values and uncomputed formulas in angle brackets."""

    def shown(row, column):
        content = sheet.contents[row, column]
        if content == Content.NUMBER:
            return sheet.values[row, column]
        return f"<{sheet.text(row, column)}>" if content >= Content.ERROR else sheet.text(row, column)

    return [[shown(row, column) for column in range(len(sheet.columns))] for row in range(len(sheet.rows))]


def html_table(rows):
    lines = ("".join(f"<td>{html.escape(str(value))}</td>" for value in row) for row in rows)
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def web_archive(pages):
    """As Excel saves it: a page that lists the sheets, a page for each, and one for the tabs."""
    listed = "".join(
        f'<x:ExcelWorksheet><x:Name>{name}</x:Name><x:WorksheetSource HRef="a_files/sheet{at}.htm"/></x:ExcelWorksheet>'
        for at, name in enumerate(pages)
    )
    parts = {"a.htm": f"<html><!--[if gte mso 9]><xml>{listed}</xml><![endif]--></html>"}
    parts |= {f"a_files/sheet{at}.htm": page for at, page in enumerate(pages.values())}
    parts["a_files/tabstrip.htm"] = html_table([list(pages)])
    data = b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="next"\r\n\r\n'
    for name, page in parts.items():
        data += f"--next\r\nContent-Location: file:///C:/{name}\r\n".encode()
        data += (
            b'Content-Transfer-Encoding: quoted-printable\r\nContent-Type: text/html; charset="windows-1250"\r\n\r\n'
        )
        data += quopri.encodestring(page.encode("cp1250")) + b"\r\n"
    return data + b"--next--\r\n"


def xml_rows(rows):
    def cell(value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{html.escape(str(value))}</Data></Cell>'

    return "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)


def xml_2003(table, head="", names="", encoding="utf-8"):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'\n<?xml version="1.0" encoding="{encoding}"?><Workbook xmlns="{space}" xmlns:ss="{space}">{head}'
        f'<Worksheet ss:Name="Model">{names}<Table>{table}</Table></Worksheet></Workbook>'
    ).encode(encoding)


def record(kind, data=b""):
    def short(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + short(number >> 7)

    return short(kind) + short(len(data)) + data


def wide(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def binary_row(row, hidden=False):
    return record(0, pack("<IIHHBI", row, 0, 300, 0x1000 if hidden else 0, 0, 0))


def binary_cell(kind, column, value, style=0):
    return record(kind, pack("<II", column, style) + value)


def binary_rows(rows):
    data = b""
    for row, values in enumerate(rows):
        data += binary_row(row)
        for column, value in enumerate(values):
            is_text = isinstance(value, str)
            data += binary_cell(6, column, wide(value)) if is_text else binary_cell(5, column, pack("<d", value))
    return data


def save_xlsb(path, cells, before=b"", after=b"", names=b"", from_1904=False):
    """Style 1 is a built-in date and style 2 a custom one. The one shared text is "Łódź"."""

    def relations(*parts):
        each = (f'<Relationship Id="{kind}" Type="{_RELATIONS}/{kind}" Target="{target}"/>' for kind, target in parts)
        space = "http://schemas.openxmlformats.org/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{"".join(each)}</Relationships>'

    def styles(*formats):
        return pack("<I", len(formats)), b"".join(record(47, pack("<HH12x", 0, each)) for each in formats)

    named_count, named = styles(14)
    count, of_cells = styles(0, 14, 164)
    formats = record(615, pack("<I", 1)) + record(44, pack("<H", 164) + wide("d/m")) + record(616)
    all_styles = record(626, named_count) + named + record(627) + record(617, count) + of_cells + record(618)
    sheets = record(143) + record(156, pack("<II", 0, 1) + wide("worksheet") + wide("Model")) + record(144)
    settings = record(153, pack("<II", from_1904, 0) + wide(""))
    parts = {
        "_rels/.rels": relations(("officeDocument", "xl/workbook.bin")),
        "xl/_rels/workbook.bin.rels": relations(
            ("worksheet", "worksheets/sheet1.bin"), ("styles", "styles.bin"), ("sharedStrings", "sharedStrings.bin")
        ),
        "xl/workbook.bin": record(131) + settings + sheets + names + record(132),
        "xl/styles.bin": record(278) + formats + all_styles + record(279),
        "xl/sharedStrings.bin": record(159, pack("<II", 1, 1)) + record(19, b"\0" + wide("Łódź")) + record(160),
        "xl/worksheets/sheet1.bin": b"".join(
            [record(129), record(148, bytes(16)), before, record(145), cells, record(146), after, record(130)]
        ),
    }
    with zipfile.ZipFile(path, "w") as file:
        for name, data in parts.items():
            file.writestr(name, data)
    return path
