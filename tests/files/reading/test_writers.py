"""What the many writers of .xlsx, .xls and .ods do with formulas, dates, texts and hidden lines."""

import random
import zipfile
from datetime import date
from struct import pack

import pytest
import xlwt

from depotplan.files.reading.formats.dates import is_date_format
from depotplan.model.messages import InputError
from tests.files.reading.other_formats import cells_of, opened

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
EXCEL = '<fileVersion appName="xl"/><calcPr calcId="191029"/>'
ZERO = "<f>2*3</f><v>0</v>"


@pytest.fixture(params=["usual", "prefixed", "strict", "unusual", "strict and unusual"])
def xlsx(request, tmp_path):
    """A workbook of one row of cells, each given from its attributes on, in each way of writing the XML."""

    def write(*cells, book="", application="", formats=(), own="", columns="", rows="", encoding="utf-8"):
        row = "".join(f'<c r="{"ABCDEFGH"[at]}1" {cell}</c>' for at, cell in enumerate(cells))
        comment = "<!-- the scanner stops here -->" if "unusual" in request.param else ""
        data = f'<sheetData>{comment}<row r="1">{row}</row>{rows}</sheetData>'
        sheet = f'<worksheet xmlns="{MAIN}">{columns}{data}</worksheet>'
        if request.param == "prefixed":
            sheet = sheet.replace("<", "<x:").replace("<x:/", "</x:").replace("xmlns=", "xmlns:x=")
        styles = "".join(f'<xf numFmtId="{number}"/>' for number in (0, *formats))
        parts = {
            "xl/workbook.xml": f'<workbook xmlns:r="r">{book}<sheets><sheet name="A" r:id="s"/></sheets></workbook>',
            "xl/_rels/workbook.xml.rels": f'<Relationships><Relationship Id="s" Type="{RELATIONS}/worksheet" '
            f'Target="/xl/a.xml"/><Relationship Id="t" Type="{RELATIONS}/styles" Target="b.xml"/></Relationships>',
            "xl/a.xml": sheet,
            "xl/b.xml": f"<styleSheet><numFmts>{own}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>",
            "docProps/app.xml": f"<Properties><Application>{application}</Application></Properties>",
        }
        with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as file:
            for name, xml in parts.items():
                if "strict" in request.param:
                    xml = xml.replace(MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main")
                    xml = xml.replace(RELATIONS, "http://purl.oclc.org/ooxml/officeDocument/relationships")
                file.writestr(name, f'<?xml version="1.0" encoding="{encoding}"?>{xml}'.encode(encoding))
        return opened(tmp_path / "a.xlsx")

    return write


def first_row(book):
    return cells_of(book.sheets[0])[0]


def test_a_formula_without_a_result_is_uncomputed_whoever_wrote_it(xlsx):
    cells = "><f>2*3</f>", "><f>2*3</f><v></v>", 't="str"><f>2*3</f>', 't="s"><f>2*3</f><v/>'
    assert first_row(xlsx(*cells, book=EXCEL)) == ["<>"] * 4


@pytest.mark.parametrize(
    "writer",
    [{"book": '<calcPr fullCalcOnLoad="true"/>'}, {"book": '<calcPr calcId="0"/>'}, {"application": "Apache POI"}],
)
def test_a_librarys_zeros_are_uncomputed_unless_it_computed_other_formulas(xlsx, writer):
    assert first_row(xlsx(f">{ZERO}", 't="str"><f>A1</f><v></v>', "><v>0</v>", **writer)) == ["<>", "<>", 0]
    computed = xlsx(f">{ZERO}", 't="str"><f>A1</f><v></v>', "><f>1+1</f><v>2</v>", **writer)
    assert first_row(computed) == [0, "", 2]
    assert computed.zeros_in_doubt


def test_true_zeros_and_empty_texts(xlsx):
    cells = f">{ZERO}", 't="str"><f>A1</f><v/>', "><v>1</v>"
    from_excel, unsigned = xlsx(*cells, book=EXCEL), xlsx(*cells)
    assert first_row(from_excel) == first_row(unsigned) == [0, "", 1]
    assert not from_excel.zeros_in_doubt
    assert unsigned.zeros_in_doubt
    assert not xlsx(*cells, "><f>1+1</f><v>2</v>").zeros_in_doubt


def test_built_in_formats(xlsx):
    cells = [f's="{style}"><v>46023</v>' for style in range(1, 8)]
    assert first_row(xlsx(*cells, formats=(14, 31, 56, 81, 4, 59, 46))) == ["2026-01-01"] * 4 + [46023] * 3
    assert first_row(xlsx('s="1"><v>0.354166666</v>', formats=[20])) == ["08:30"]
    assert first_row(xlsx(cells[0], formats=[56], own='<numFmt numFmtId="56" formatCode="0.0"/>')) == [46023]


def test_custom_formats():
    dates = ["d/m", "mmm", "[$-F800]dddd", 'yyyy"年"', "[$-411]ge.m.d", "h:mm AM/PM", "mm:ss.0", "dd.mm.yyyy;@"]
    numbers = ["General", "0.0 km", '0" days"', "General\\ \\k\\m", "[Red]#,##0", "[h]:mm", "@", '"yes";"no"', "?/?"]
    assert [code for code in dates + numbers if is_date_format(code)] == dates


def test_dates_from_1904_and_in_iso_form(xlsx):
    cells = 's="1"><v>44561</v>', 't="d"><v>2026-01-01T10:00:00Z</v>', 't="d"><v>2026-01-01</v>'
    assert first_row(xlsx(*cells, formats=[14], book='<workbookPr date1904="true"/>')) == ["2026-01-01"] * 3


@pytest.mark.parametrize("encoding", ["utf-8", "ISO-8859-1", "utf-16", "Shift_JIS"])
def test_escapes_and_declared_encodings(xlsx, encoding):
    name = "東京" if encoding == "Shift_JIS" else "Dún"
    cell = f't="inlineStr"><is><t>{name}_x0020__xD83D__xDE9A__x005F_x0041_</t></is>'
    assert first_row(xlsx(cell, encoding=encoding)) == [f"{name} 🚚_x0041_"]


def test_a_text_in_a_cell_that_claims_a_number(xlsx):
    assert first_row(xlsx("><v>1,5</v>", "><v> </v>", "><v> 2 </v>", 't="b"><v>true</v>')) == ["1,5", "", 2, "TRUE"]


def test_hidden_lines_in_xlsx(xlsx):
    marks = ['hidden="1"', 'hidden="false" ht="0.5"', 'ht="0"', 'collapsed="1"', 'hidden="true"']
    rows = "".join(f'<row r="{at}" {mark}><c r="A{at}"><v>1</v></c></row>' for at, mark in enumerate(marks, 2))
    columns = '<cols><col min="1" max="1" width="0"/><col min="3" max="16384" hidden="1"/></cols>'
    sheet = xlsx(*["><v>1</v>"] * 4, rows=rows, columns=columns).sheets[0]
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({1, 3, 5}, {0, 2, 3})


@pytest.fixture
def xls(tmp_path):
    book = xlwt.Workbook()
    book.owner = "Planner"
    book.dates_1904 = True
    sheet = book.add_sheet("Model")
    sheet.write(0, 0, "Bath")
    sheet.write(0, 1, "York")
    sheet.write(0, 2, date(2026, 1, 1), xlwt.easyxf(num_format_str="d/m/yy"))
    sheet.write(0, 3, xlwt.Formula("2*3"))
    sheet.write_merge(1, 1, 0, 1, 5)
    sheet.row(1).hidden = True
    sheet.col(2).hidden = True
    book.save(tmp_path / "a.xls")
    return tmp_path / "a.xls"


def replace_once(path, old, new):
    data = path.read_bytes()
    assert data.count(old) == 1
    path.write_bytes(data.replace(old, new))


def test_dates_hidden_lines_and_merges_in_xls(xls):
    sheet = opened(xls).sheets[0]
    assert sheet.text(0, 2) == "2026-01-01"
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({1}, {2})
    assert [str(area) for area in sheet.merged] == ["Model!A2:B2"]


@pytest.mark.parametrize("count", [0, 1, 9])
def test_an_xls_that_miscounts_its_texts(xls, count):
    replace_once(xls, pack("<IIHB", 2, 2, 4, 0) + b"Bath", pack("<IIHB", 2, count, 4, 0) + b"Bath")
    assert first_row(opened(xls))[:2] == ["Bath", "York"]


@pytest.mark.parametrize(("flags", "holds"), [(0, 0), (2, "<>")], ids=["computed", "to be computed on opening"])
def test_a_stored_zero_in_xls(xls, flags, holds):
    replace_once(xls, b"\3\0\0\0\0\0\xff\xff\0\0", pack("<dH", 0, flags))
    assert first_row(opened(xls))[3] == holds


def test_a_spoilt_xls_is_read_or_refused_in_words(xls):
    whole = xls.read_bytes()
    chance = random.Random(13)
    outcomes = set()
    for _ in range(100):
        data = bytearray(whole)
        for _ in range(4):
            data[chance.randrange(512, 2000)] = chance.randrange(256)
        xls.write_bytes(data)
        try:
            opened(xls)
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(("generator", "holds"), [("LibreOffice/7.4", 0), ("ODFPY/1.4", "<>")])
def test_hidden_lines_dates_and_stored_zeros_in_ods(tmp_path, generator, holds):
    cells = '<table-cell formula="of:=2*3" value="0"/><table-cell date-value="2026-01-01T00:00:00"/>'
    table = f"""<table name="A"><table-column/><table-column visibility="collapse" number-columns-repeated="9"/>
        <table-row>{cells}</table-row><table-row visibility="filter" number-rows-repeated="2">{cells}</table-row>
        </table>"""
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as file:
        file.writestr("content.xml", table)
        file.writestr("meta.xml", f"<meta><generator>{generator}</generator></meta>")
    sheet = opened(tmp_path / "a.ods").sheets[0]
    assert cells_of(sheet)[0] == [holds, "2026-01-01"]
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({1, 2}, {1})
