"""The formats that business systems export: HTML, MHTML, Excel 2003 XML and .xlsb."""

import random
from datetime import date
from struct import pack

import pytest
from python_calamine import CalamineWorkbook

from depotplan.files.reading import SUFFIXES, read_network
from depotplan.files.reading.formats import open_workbook
from depotplan.model.messages import InputError
from depotplan.model.progress import Cancelled, Progress
from tests.files.reading.other_formats import (
    binary_cell,
    binary_row,
    binary_rows,
    cells_of,
    html_table,
    opened,
    record,
    save_xlsb,
    web_archive,
    wide,
    xml_2003,
    xml_rows,
)
from tests.files.reading.sheets import lanes_of

ROWS = [["", "Bath", "Łódź & Co", "Supply"], ["Leeds", 8.5, 6, 35], ["York", 9, 12, 50], ["Demand", 45, 20]]
LANES = {("Leeds", "Bath"): 8.5, ("Leeds", "Łódź & Co"): 6, ("York", "Bath"): 9, ("York", "Łódź & Co"): 12}
TEXT_FORMATS = {
    ".html": html_table(ROWS).encode(),
    ".mhtml": web_archive({"Model": html_table(ROWS)}),
    ".xml": xml_2003(xml_rows(ROWS)),
}


@pytest.fixture
def saved(tmp_path):
    def save(data, name="export.xls"):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return tmp_path / name

    return save


@pytest.fixture(params=[*TEXT_FORMATS, ".xlsb"])
def export(request, saved, tmp_path):
    if request.param == ".xlsb":
        return save_xlsb(tmp_path / "export.xlsb", binary_rows(ROWS))
    return saved(TEXT_FORMATS[request.param], f"export{request.param}")


def test_an_export_is_read_under_its_own_name_and_as_xls(export):
    assert export.suffix in SUFFIXES
    assert lanes_of(read_network(export)) == LANES
    assert lanes_of(read_network(export.rename(export.with_suffix(".xls")))) == LANES


def test_reading_an_export_can_be_cancelled(export):
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        open_workbook(export, "", progress)


def test_an_export_that_is_cut_short_is_refused(export):
    data = export.read_bytes()
    export.write_bytes(data[: data.index(b"Demand") - 20 if b"Demand" in data else -100])
    with pytest.raises(InputError, match=r"damaged|rows may be missing"):
        read_network(export)


@pytest.mark.parametrize(
    ("head", "encoding"),
    [
        ('<meta http-equiv="Content-Type" content="text/html; charset=windows-1250">', "cp1250"),
        ("<meta charset=iso-8859-2>", "iso8859-2"),
        ("<meta charset=utf-16>", "utf-8"),
        ("<meta charset=nonsense>", "utf-8"),
        ("<meta charset=windows-1252>", "utf-16"),
        ("Report of 1 May ", "utf-8-sig"),
    ],
)
def test_the_encoding_of_a_page(saved, head, encoding):
    assert lanes_of(read_network(saved((head + html_table(ROWS)).encode(encoding)))) == LANES


def test_a_page_that_names_no_encoding(saved):
    path = saved(html_table(ROWS).encode("cp1250"))
    assert "--encoding" in opened(path).notes[0]
    assert lanes_of(read_network(path, {"encoding": "cp1250"})) == LANES


def test_spans_move_the_cells_beside_and_below_them(saved):
    page = "<TABLE><TR><TD rowspan=2>a<TD colspan=2 x:num>1<TD>b<TR><TD>c<TD>d<TD>e<TR><TD>f<TD>g</TABLE>"
    sheet = opened(saved(page)).sheets[0]
    assert cells_of(sheet) == [["a", 1, "", "b"], ["", "c", "d", "e"], ["f", "g", "", ""]]
    assert [str(area) for area in sheet.merged] == ["export!B1:C1"]


@pytest.mark.parametrize(
    ("cell", "holds"),
    [
        ('<td x:num="1234.5678">1.235 €', 1234.5678),
        ('<td sdval="0.125" sdnum="1033;0;0%">13%', 0.125),
        ('<td data-t="n" data-v="2.5">3', 2.5),
        ('<td class=day x:num="46023">1-Jan', "2026-01-01"),
        ('<td style=\'mso-number-format:"Short Date"\' x:num="46023">1/1', "2026-01-01"),
        ("<td style='mso-number-format:Standard' x:num=\"46023\">46,023.00", 46023),
        ('<td x:err="#DIV/0!">#DIV/0!', "<#DIV/0!>"),
        ("<td>#N/A", "<#N/A>"),
        ('<td x:num x:fmla="=B1*2">', "<>"),
        ("<td>=B1*2", "<>"),
        ("<td>&nbsp;D&uacute;n<br>\n<b>E&#243;</b><script>x</script>", "Dún Eó"),
        ("<td>12<br>345", "12 / 345"),
        ("<td>12<sup>1</sup>", "12^1"),
        ("<td><table><tr><td><td x:num>7</table>", 7),
    ],
)
def test_what_a_cell_of_a_page_holds(saved, cell, holds):
    style = r'<style><!-- .day {mso-number-format:"d\\-mmm";} --></style>'
    assert cells_of(opened(saved(f"{style}<table><tr>{cell}<td>end</table>")).sheets[0]) == [[holds, "end"]]


@pytest.mark.parametrize("frame", ["<h2>{}</h2>{}", "<table><tr><td>{}</td></tr><tr><td>{}</td></tr></table>"])
def test_several_tables_with_their_titles(saved, frame):
    tables = {
        "Depots": [["Depot", "Supply"], ["Leeds", 35], ["York", 50]],
        "Towns": [["Town", "Demand"], ["Bath", 45], ["Łódź & Co", 20]],
        "Costs": [row[:3] for row in ROWS[:3]],
    }
    network = read_network(saved("".join(frame.format(title, html_table(rows)) for title, rows in tables.items())))
    assert lanes_of(network) == LANES
    assert list(network.depots.capacity) == [35, 50]


def test_a_long_table_is_placed_in_batches(saved, monkeypatch):
    monkeypatch.setattr("depotplan.files.reading.formats.html_tables._BATCH", 5)
    rows = [[f"a{row}", f"b{row}"] for row in range(20)]
    page = f"<table><tr><td>Title</td></tr><tr><td>{html_table(rows)}</td></tr></table>"
    assert cells_of(opened(saved(page)).sheets[0]) == [["Title", ""], *rows]


def test_hidden_lines_of_a_page(saved):
    page = "<table><col span=2><col style='display:none'><tr><td>a<td>b<td>c<tr style='display:none'><td>d</table>"
    sheet = opened(saved(page)).sheets[0]
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({1}, {2})


def test_a_csv_file_that_starts_with_an_angle_bracket_is_no_page(saved):
    assert cells_of(opened(saved("<none>,Bath\n", "a.csv")).sheets[0]) == [["<none>", "Bath"]]


def test_each_page_of_a_web_archive_is_a_sheet(saved):
    book = opened(saved(web_archive({"Depots": html_table([["Łódź"]]), "Towns": html_table([["Bath"]])})))
    assert {sheet.name: cells_of(sheet) for sheet in book.sheets} == {"Depots": [["Łódź"]], "Towns": [["Bath"]]}


def test_the_cells_of_excel_2003_xml(saved):
    styles = '<Styles><Style ss:ID="day"><NumberFormat ss:Format="Short Date"/></Style></Styles>'
    names = '<Names><NamedRange ss:Name="solver_adj" ss:RefersTo="=Model!R2C2:R3C4"/></Names>'
    table = """<Column ss:Index="2" ss:Span="1" ss:Hidden="1"/>
        <Row><Cell ss:MergeAcross="1"><Data ss:Type="Number">1</Data></Cell>
        <Cell><Data ss:Type="String">Łódź & <![CDATA[A&B]]></Data><Comment><Data>no</Data></Comment></Cell></Row>
        <Row ss:Index="3" ss:Hidden="1"><Cell ss:Index="2" ss:Formula="=R1C1"/>
        <Cell><Data ss:Type="Error">#N/A</Data></Cell></Row>
        <Row><Cell><Data ss:Type="DateTime">2026-01-31T00:00:00.000</Data></Cell>
        <Cell ss:StyleID="day"><Data ss:Type="Number">46023</Data></Cell>
        <Cell ss:Formula="=2*3"><Data ss:Type="Number">0</Data></Cell></Row>"""
    book = opened(saved(xml_2003(table, styles, names, "windows-1250")))
    sheet = book.sheets[0]
    assert cells_of(sheet) == [
        [1, "", "Łódź & A&B"],
        ["", "", ""],
        ["", "<>", "<#N/A>"],
        ["2026-01-31", "2026-01-01", "<>"],
    ]
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({2}, {1, 2})
    assert [str(area) for area in (*sheet.merged, *book.adjustable)] == ["Model!A1:B1", "Model!B2:D3"]


def test_xml_and_xlsb_longer_than_one_piece(saved, tmp_path, monkeypatch):
    monkeypatch.setattr("depotplan.files.reading.formats.xml_2003._PIECE", 97)
    monkeypatch.setattr("depotplan.files.reading.formats.archive.PIECE", 97)
    rows = [[f"A & B{'c' * row}", row / 8] for row in range(100)]
    for path in (saved(xml_2003(xml_rows(rows))), save_xlsb(tmp_path / "a.xlsb", binary_rows(rows))):
        assert cells_of(opened(path).sheets[0]) == rows


def test_xml_that_defines_entities_is_refused(saved):
    with pytest.raises(InputError, match="unpacks to far more"):
        opened(saved(xml_2003("").replace(b"<Workbook", b'<!DOCTYPE a [<!ENTITY a "b">]><Workbook')))


BINARY_CELLS = [
    (2, pack("<i", -7 << 2 | 2), 0, -7),
    (2, pack("<i", 1234 << 2 | 3), 0, 12.34),
    (2, pack("<d", 8.5)[4:], 0, 8.5),
    (7, pack("<I", 0), 0, "Łódź"),
    (5, pack("<d", 46023), 1, date(2026, 1, 1)),
    (5, pack("<d", 46024), 2, date(2026, 1, 2)),
    (9, pack("<d", 12) + bytes(10), 0, 12),
    (8, wide("Bath") + bytes(10), 0, "Bath"),
]


def test_the_cells_of_xlsb_agree_with_another_reader(tmp_path):
    cells = b"".join(binary_cell(kind, at, data, style) for at, (kind, data, style, _) in enumerate(BINARY_CELLS))
    path = save_xlsb(tmp_path / "a.xlsb", binary_row(0) + cells)
    values = [value for *_, value in BINARY_CELLS]
    assert CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python() == [values]
    sheet = opened(path).sheets[0]
    assert cells_of(sheet) == [[str(value) if isinstance(value, date) else value for value in values]]
    assert sheet.formulas[0].tolist() == [False] * 6 + [True] * 2


def test_errors_hidden_lines_merges_and_solver_names_in_xlsb(tmp_path):
    def name(text, tokens):
        return record(39, pack("<IBI", 1, 0, 0) + wide(text) + pack("<I", len(tokens)) + tokens + bytes(8))

    cells = binary_row(0) + binary_cell(5, 0, pack("<d", 1)) + binary_row(1, hidden=True)
    cells += binary_cell(11, 0, b"\x2a" + bytes(10)) + record(16, pack("<Id", 1, 44561))
    names = name("solver_adj", pack("<BHIIHH", 0x3B, 0, 1, 2, 1, 3)) + name("solver_typ", pack("<BH", 0x1E, 1))
    names += name("solver_opt", pack("<BHIH", 0x3A, 0, 8, 0))
    hidden_column = record(60, pack("<IIIIH", 1, 1, 2000, 0, 1))
    merged = record(176, pack("<4I", 0, 0, 0, 1))
    book = opened(save_xlsb(tmp_path / "a.xlsb", cells, hidden_column, merged, names, from_1904=True))
    sheet = book.sheets[0]
    assert cells_of(sheet) == [[1, ""], ["<#N/A>", "2026-01-01"]]
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({1}, {1})
    assert [str(area) for area in (*sheet.merged, *book.adjustable)] == ["Model!A1:B1", "Model!B2:D3"]
    assert book.maximised == {"Model"}


def spoilt(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data))
        copied = data[chance.randrange(len(data)) :][: chance.randint(0, 30)]
        data[at : at + chance.randint(0, 3)] = chance.choice([copied, chance.randbytes(1)])
    return bytes(data)


@pytest.mark.parametrize("suffix", [*TEXT_FORMATS, ".xlsb"])
def test_a_spoilt_export_is_read_or_refused_in_words(saved, tmp_path, suffix):
    chance = random.Random(13)
    outcomes = set()
    for _ in range(40):
        if suffix == ".xlsb":
            path = save_xlsb(tmp_path / "a.xlsb", spoilt(binary_rows(ROWS), chance))
        else:
            path = saved(spoilt(TEXT_FORMATS[suffix], chance))
        try:
            read_network(path)
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


ENDLESS = {
    "nested tables": "<table><tr><td>" * 200 + html_table(ROWS) + "</td></tr></table>" * 200,
    "tall cells": html_table(ROWS) + "<table>" + "<tr><td colspan=1000 rowspan=60000>1" * 3000 + "</table>",
    "unfinished tags": html_table(ROWS) + "<a " * 100_000,
    "unfinished comments": html_table(ROWS) + "<!--" * 100_000,
}


@pytest.mark.parametrize("name", ENDLESS)
def test_a_page_past_the_limits_is_refused(saved, name):
    with pytest.raises(InputError, match=r"damaged|too large"):
        read_network(saved(ENDLESS[name]))
