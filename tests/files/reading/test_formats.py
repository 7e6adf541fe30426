import re
import zipfile

import pytest
import xlwt

from depotplan.files.reading import read_network
from depotplan.files.reading.formats import open_workbook
from depotplan.model.messages import InputError, column_letters
from depotplan.model.progress import Cancelled, Progress
from tests.files.reading.sheets import lanes_of, rows_of, save_xlsx

TABLEAU = "|Bath|Dún Eó|Supply\nLeeds|8.5|6|35\nYork|9|12|50\nDemand|45|20"
LANES = {("Leeds", "Bath"): 8.5, ("Leeds", "Dún Eó"): 6, ("York", "Bath"): 9, ("York", "Dún Eó"): 12}
SHEET, WORKBOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"


def refusal(path, **choices):
    with pytest.raises(InputError) as caught:
        read_network(path, choices)
    return str(caught.value)


@pytest.fixture
def edited_xlsx(tmp_path):
    """The tableau as a workbook, with the XML of some parts changed."""

    def edited(changes, text=TABLEAU):
        path = tmp_path / "edited.xlsx"
        with zipfile.ZipFile(save_xlsx(text, tmp_path / "plain.xlsx")) as old, zipfile.ZipFile(path, "w", 8) as new:
            for name in old.namelist():
                new.writestr(name, changes.get(name, str)(old.read(name).decode()))
        return path

    return edited


def cell(xml):
    return lambda sheet: re.sub('<c r="C3".*?</c>', xml, sheet)


@pytest.mark.parametrize(
    ("xml", "words"),
    [
        ('<c r="C3" t="e"><f>NA()</f><v>#N/A</v></c>', "the error value #N/A"),
        ('<c r="C3"><f>6*2</f><v/></c>', "formula with no stored result"),
        ('<c r="C3"><f t="shared" si="0"/></c>', "formula with no stored result"),
        ('<c r="C3"><f>6*2</f><v>0</v></c>', "formula with no stored result"),  # as XlsxWriter leaves it
        ('<c r="C3" t="b"><v>1</v></c>', '"TRUE" is not a number'),
        ('<c r="C3"><v>NaN</v></c>', "the error value #NUM!"),
    ],
)
def test_faulty_cells_are_not_blanks(edited_xlsx, xml, words):
    assert re.search(f"Sheet1!C3: .*{re.escape(words)}", refusal(edited_xlsx({SHEET: cell(xml)})))


def test_a_computed_zero_is_zero_and_a_computed_empty_text_is_blank(edited_xlsx):
    from_excel = {WORKBOOK: lambda xml: re.sub("<calcPr.*?>", '<calcPr calcId="191029"/>', xml)}
    zero, empty = '<c r="C3"><f>1-1</f><v>0</v></c>', '<c r="C3" t="str"><f>IF(1>0,"")</f><v></v></c>'
    assert lanes_of(read_network(edited_xlsx({SHEET: cell(zero)} | from_excel)))["York", "Dún Eó"] == 0
    assert len(lanes_of(read_network(edited_xlsx({SHEET: cell(empty)} | from_excel)))) == 3


def test_a_date_is_not_a_cost(edited_xlsx):
    styles = {"xl/styles.xml": lambda xml: xml.replace("</cellXfs>", '<xf numFmtId="14"/></cellXfs>')}
    assert "2024-05-01" in refusal(edited_xlsx({SHEET: cell('<c r="C3" s="1"><v>45413</v></c>')} | styles))


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r' r="[A-Z]*[2-4]"', "", xml),
        lambda xml: re.sub(r'<c (r="\w+") (t="\w+")', r"<c \2 \1", xml),
        lambda xml: xml.replace('t="n"', "t='n'"),
        lambda xml: xml.replace("><", ">\n  <"),
        lambda xml: re.sub('<dimension ref=".*?"', '<dimension ref="A1"', xml),
        cell('<c r="C3" t="inlineStr"><is><r><t>1</t></r><r><t>2</t></r></is></c>'),
        lambda xml: xml.replace("</sheetData>", '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'),
    ],
    ids=["prefixes", "no addresses", "order", "quotes", "indented", "wrong size", "runs", "far-off cell"],
)
def test_other_ways_of_writing_a_sheet(edited_xlsx, change):
    assert lanes_of(read_network(edited_xlsx({SHEET: change}))) == LANES


def test_a_sheet_longer_than_one_piece(tmp_path, monkeypatch):
    monkeypatch.setattr("depotplan.files.reading.formats.archive.PIECE", 1000)
    rows = "\n".join(f"Town {row}|{row}|{row / 8}" for row in range(200))
    sheet = open_workbook(save_xlsx(rows, tmp_path / "long.xlsx"), "", Progress()).sheets[0]
    assert [[sheet.text(row, 0), *sheet.values[row, 1:]] for row in range(200)] == rows_of(rows)["Sheet1"]


def test_solvers_changing_cells_are_not_the_costs(edited_xlsx):
    text = TABLEAU + "\n\n|Bath|Dún Eó\nLeeds|1|2\nYork|4|3"
    name = '<definedNames><definedName name="solver_adj" localSheetId="0">Sheet1!$B$7:$C$8</definedName></definedNames>'
    assert "Several grids" in refusal(edited_xlsx({}, text))
    assert (
        lanes_of(read_network(edited_xlsx({WORKBOOK: lambda xml: re.sub("<definedNames ?/>", name, xml)}, text)))
        == LANES
    )


def test_a_file_that_unpacks_to_something_absurd(edited_xlsx):
    assert "unpacks to far more" in refusal(edited_xlsx({SHEET: lambda xml: xml + " " * 70_000_000}))
    entity = '<!DOCTYPE a [<!ENTITY a "b">]>'
    assert "unpacks to far more" in refusal(edited_xlsx({SHEET: lambda xml: entity + xml}))


def test_a_vast_and_nearly_empty_sheet(edited_xlsx):
    diagonal = "".join(f'<row><c r="{column_letters(at)}{at * 50}"><v>1</v></c></row>' for at in range(9, 3000))
    assert "too large" in refusal(
        edited_xlsx({SHEET: lambda xml: xml.replace("</sheetData>", diagonal + "</sheetData>")})
    )


def save_xls(path, change=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Model", cell_overwrite_ok=True)
    for row, cells in enumerate(rows_of(TABLEAU)["Sheet1"]):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    if change:
        change(sheet)
    book.save(path)
    return path


def test_xls(tmp_path):
    path = tmp_path / "old.xls"
    assert lanes_of(read_network(save_xls(path))) == LANES
    assert "C3: the cost is the error value #N/A" in refusal(save_xls(path, lambda s: s.row(2).set_cell_error(2, 0x2A)))
    assert "C3: the cost is a formula" in refusal(save_xls(path, lambda s: s.write(2, 2, xlwt.Formula("6*2"))))


def save_ods(path, york_to_dun='<t:table-cell o:value-type="float" o:value="12"/>', tail=""):
    def written(value):
        if isinstance(value, float):
            return york_to_dun if value == 12 else f'<t:table-cell o:value-type="float" o:value="{value}"/>'
        return f"<t:table-cell><x:p>{value.replace(' ', '<x:s/>')}</x:p></t:table-cell>"

    rows = "".join(f"<t:table-row>{''.join(map(written, row))}</t:table-row>" for row in rows_of(TABLEAU)["Sheet1"])
    with zipfile.ZipFile(path, "w") as file:
        table = f'<t:table t:name="Model">{rows}{tail}</t:table>'
        file.writestr("content.xml", f'<o:document xmlns:o="o" xmlns:t="t" xmlns:x="x">{table}</o:document>')
    return path


def test_ods(tmp_path):
    path = tmp_path / "open.ods"
    repeated = (
        '<t:table-row t:number-rows-repeated="1000000"><t:table-cell t:number-columns-repeated="1000"{}/></t:table-row>'
    )
    assert lanes_of(read_network(save_ods(path, tail=repeated.format("")))) == LANES
    assert "too large" in refusal(save_ods(path, tail=repeated.format(' o:value="1"')))
    error = '<t:table-cell t:formula="of:=1/0" o:value-type="float" o:value="0"><x:p>#DIV/0!</x:p></t:table-cell>'
    assert "C3: the cost is the error value #DIV/0!" in refusal(save_ods(path, error))
    assert "C3: the cost is a formula" in refusal(save_ods(path, '<t:table-cell t:formula="of:=6*2"/>'))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("separator", "decimal", "ending"), [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ",", "\r")])
def test_csv_as_other_countries_and_systems_save_it(tmp_path, encoding, separator, decimal, ending):
    path = tmp_path / "table.csv"
    path.write_bytes(TABLEAU.replace(".", decimal).replace("|", separator).replace("\n", ending).encode(encoding))
    assert lanes_of(read_network(path)) == LANES


def test_csv_in_a_named_encoding_with_a_declared_separator(tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes(("sep=|\n" + TABLEAU.replace("Dún Eó", "Łódź")).encode("cp1250"))
    assert "--encoding" in " ".join(message.text for message in read_network(path).messages)
    assert read_network(path, {"encoding": "cp1250"}).towns.names == ("Bath", "Łódź")
    assert "not text in the encoding" in refusal(path, encoding="utf-8")


@pytest.mark.parametrize(("written", "words"), [("#N/A", "error value"), ("=B3*2", "formula")])
def test_faulty_cells_in_csv(tmp_path, written, words):
    path = tmp_path / "table.csv"
    path.write_text(TABLEAU.replace("12", written).replace("|", ","), "utf-8")
    assert re.search(f"table!C3: .*{words}", refusal(path))


def test_a_folder_of_csv_files_with_codes_as_names(tmp_path):
    (tmp_path / "depots.csv").write_text("Depot,Supply\nNA,20\n")
    (tmp_path / "towns.csv").write_text("Town;Demand\n01234;3\n101;4\n")
    (tmp_path / "lanes.csv").write_text("From,To,Cost\nna,1234,2\nNA,101,5\n")
    assert lanes_of(read_network(tmp_path)) == {("NA", "01234"): 2, ("NA", "101"): 5}


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.xlsx", b"", "is empty"),
        ("a.csv", b"\r\n , \r\n", "is empty"),
        ("a.xlsx", b"PK\3\4 cut short", "damaged"),
        ("a.xlsx", b"just text", "not a workbook"),
        ("a.xls", b"<html><p>Please log in</p></html>", "holds no table"),
        ("a.xls", b"<html><table><tr><td>Leeds</td><td>1", "ends in the middle of a table"),
        ("a.xlsb", b"just text", "not a workbook"),
        ("a.xls", b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("a.csv", bytes(range(256)) * 4, "neither a workbook nor a table"),
    ],
)
def test_files_that_cannot_be_read(tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    assert words in refusal(tmp_path / name)


def test_a_missing_file_and_an_empty_folder(tmp_path):
    assert "was not found" in refusal(tmp_path / "gone.xlsx")
    assert "no CSV files" in refusal(tmp_path)


def test_reading_can_be_cancelled(tmp_path):
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        read_network(save_xlsx(TABLEAU, tmp_path / "a.xlsx"), None, progress)


def test_a_model_that_solver_maximised_is_a_question(edited_xlsx):
    names = "".join(
        f'<definedName name="solver_{name}" localSheetId="0">{value}</definedName>'
        for name, value in (("typ", "1"), ("opt", "Sheet1!$A$9"))
    )
    path = edited_xlsx(
        {WORKBOOK: lambda xml: re.sub("<definedNames ?/>", f"<definedNames>{names}</definedNames>", xml)}
    )
    assert "maximise" in refusal(path)
    assert lanes_of(read_network(path, {"use": "lowest cost"})) == LANES


@pytest.mark.parametrize("quote", ['"', "'"])  # the second is unusual XML, which is read another way
def test_a_figure_merged_across_places_is_not_read_as_one_figure_and_blanks(edited_xlsx, quote):
    def merged(cells):
        ranges = f'</sheetData><mergeCells><mergeCell ref="{cells}"/></mergeCells>'
        return edited_xlsx({SHEET: lambda xml: cell("")(xml).replace("</sheetData>", ranges).replace('"', quote)})

    assert "Sheet1!B3:C3 is merged" in refusal(merged("B3:C3"))
    assert list(read_network(merged("D3:E3")).depots.capacity) == [35, 50]
