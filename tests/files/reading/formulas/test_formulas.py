"""The text of formulas, from each kind of file, and the linear forms that they give."""

import random
import re
from pathlib import Path

import openpyxl
import pytest
import xlwt
from openpyxl.worksheet.table import Table

from depotplan.files.reading.formats import open_workbook
from depotplan.files.reading.formulas import sources
from depotplan.files.reading.formulas.algebra.dependence import Precedents
from depotplan.files.reading.formulas.algebra.evaluation import Evaluator
from depotplan.files.reading.formulas.algebra.linear import FormulaError, Linear
from depotplan.files.reading.formulas.algebra.spreadsheet import Spreadsheet
from depotplan.files.reading.formulas.sources.written import Formula, Written
from depotplan.files.reading.formulas.survey import survey
from depotplan.model.messages import Cell
from depotplan.model.progress import Progress
from tests.files.reading.formulas.solver_books import edit, read_file, save
from tests.files.reading.formulas.test_models import check
from tests.files.reading.formulas.test_slips import LIMITS, spoilt
from tests.files.reading.sheets import book_of

BOOK = book_of("# S\n0|0\n3|5\na|b")
NAMES = {("", "ship"): "S!$A$1:$B$1", ("", "twice"): "2*S!$A$1", ("", "loop"): "loop+loop"}


def value_of(*formulas):
    """The last of a column of formulas from D1 down, with A1 and B1 as the changing cells."""
    cells = {Cell("S", row, 3): Formula(text) for row, text in enumerate(formulas)}
    spreadsheet = Spreadsheet(BOOK, Written(cells, NAMES))
    changing = [Cell("S", 0, 0), Cell("S", 0, 1)]
    return Evaluator(spreadsheet, Precedents(spreadsheet, Progress()), changing, Progress()).of_cell(list(cells)[-1])


def surveyed(path):
    return survey(open_workbook(path, "", Progress()), path, Progress()).book


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("A1-(B1+2)*3", (1, -3, -6)),
        ("+A1/4/2 - -B1", (0.125, 1, 0)),
        ("-2^2*A1+50%*B1", (4, 0.5, 0)),
        ("SUMPRODUCT(Ship,A2:B2+1)", (4, 6, 0)),
        ("SUM(S!A1,'S'!B1,A3,7)", (1, 1, 7)),
        ('SUMIF(A3:B3,"B*",Ship)+SUMIF(A2:B2,"<4",Ship)*2', (2, 1, 0)),
        ("3*twice", (6, 0, 0)),
        ('IF(A3="A",A1,B1)*MAX(A2:B2)', (5, 0, 0)),
        ("+".join(["A1"] * 2000), (2000, 0, 0)),
    ],
    ids=lambda value: str(value)[:40],
)
def test_linear_forms(formula, expected):
    value = value_of(formula)
    assert (value.terms.get(0, 0), value.terms.get(1, 0), value.constant) == expected


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("A1*B1", "not in proportion"),
        ("1/A1", "not in proportion"),
        ("A1/0", "gives an error"),
        ("A1*A3", 'the text "a"'),
        ("A1+Gone!B2", "not in this workbook"),
        ("A1+loop", "refer to themselves"),
        ("EXP(A1)", "uses EXP"),
        ("(" * 50 + "A1" + ")" * 50, "more than 40 deep"),
        ("A1+" * 3000 + "1", "more than 8,192 characters"),
        ("SUM(A1,E1:XFD1048576)", "more than 1,000,000 cells"),
        ("A1+", "cannot be read"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_followed_says_why_and_where(formula, reason):
    error = value_of(formula, "D1+1")
    assert reason in error.reason
    assert error.cell.address == "D1"


def test_a_long_chain_of_formulas():
    assert value_of("A1", *(f"D{row}+B1" for row in range(1, 3000))).terms == {0: 1, 1: 2999}


def test_random_text_gives_a_value_or_an_error():
    parts = [*"()(),,+-*/^&%=<>\"'!:{};[]# ", "A1", "B1", "A1:B2", "A:A", "2", "1e999", "Ship", "S!", "#REF!", "TRUE"]
    parts += [
        f"{name}(" for name in ("SUM", "SUMIF", "SUMIFS", "SUMPRODUCT", "MMULT", "INDEX", "IF", "VLOOKUP", "MATCH")
    ]
    chooser = random.Random(1)
    kinds = set()
    for _ in range(2500):
        text = "".join(chooser.choices(parts, k=chooser.randint(1, 6)))
        kinds.add(type(value_of(f"A1*{text}" + ")" * (text.count("(") - text.count(")")))))
    assert kinds <= {Linear, FormulaError, float, str}
    assert {Linear, FormulaError} <= kinds


def test_totals_are_sums_of_their_own_row_or_column(tmp_path):
    text = "1|2|=A1+B1|=A1*B1\n3|4|=SUM(A1:B1)|=A2+1\n=SUM(A1:A2)|=SUBTOTAL(109,B1:B2)|=A3"
    assert sorted(map(str, surveyed(save(text, tmp_path / "sums.xlsx")).totals)) == ["Model!A3:B3", "Model!C1"]


def test_what_depends_on_the_changing_cells_is_marked(tmp_path):
    text = "1|5|=A1*B1|=C1+1|=B1*2\nsolver min D1 by A1"
    assert list(map(str, surveyed(save(text, tmp_path / "model.xlsx")).dependent)) == ["Model!C1:D1"]


def test_a_workbook_without_formulas_is_not_opened_again(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "_read", lambda *_: pytest.fail("opened again"))
    assert not surveyed(save("a|1", tmp_path / "plain.xlsx")).totals


def tight(tmp_path):
    """Only its Solver model has the limit that makes the total 570."""
    return spoilt({LIMITS: f"{LIMITS}; B7:D8 <= 25"}, tmp_path)


def test_shared_formulas(tmp_path):
    def shared(_, xml):
        xml = xml.replace("<f>SUM(B7:B8)</f>", '<f t="shared" ref="B9:D9" si="0">SUM(B7:B8)</f>')
        return re.sub(r"<f>SUM\([CD]7:[CD]8\)</f>", '<f t="shared" si="0"/>', xml)

    check(read_file(edit(tight(tmp_path), shared)), "570")


def test_a_sheet_with_prefixes_on_its_tags(tmp_path):
    def prefixed(part, xml):
        return re.sub("<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x=") if "sheet1.xml" in part else xml

    check(read_file(edit(tight(tmp_path), prefixed)), "570")


def test_columns_of_an_excel_table(tmp_path):
    text = """
a|b|c|d|e||f
Alder|Cove|4|0|=Lanes[[#This Row],[c]]*Lanes[[#This Row],[d]]||Alder|=SUMIF(Lanes[a],G2,Lanes[d])|20
Birch|Cove|8|0|=Lanes[[#This Row],[c]]*Lanes[[#This Row],[d]]||Birch|=SUMIF(Lanes[a],G3,Lanes[d])|55
All||||=SUBTOTAL(109,Lanes[e])||Cove|=SUMIF(Lanes[b],G4,Lanes[d])|30
solver min E4 by D2:D3 where H2:H3 <= I2:I3; H4 = I4
"""
    path = save(text, tmp_path / "table.xlsx")
    book = openpyxl.load_workbook(path)
    book.active.add_table(Table(displayName="Lanes", ref="A1:E4", totalsRowCount=1))
    book.save(path)
    check(read_file(path), "160; depots Alder,Birch")
    assert "Model!A4:E4" in map(str, surveyed(path).totals)


def test_the_formulas_of_an_xls_file_keep_their_brackets(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Plan")
    book.add_sheet("Rates")
    sheet.write(0, 0, xlwt.Formula('B1-(C1+$D$2)*SUM(Rates!A1:B2;2)+IF(B1>1.5;"é";-B2)'))
    book.save(path := tmp_path / "old.xls")
    written = sources.written_in(path, open_workbook(path, "", Progress()), Progress())
    assert written.formulas[Cell("Plan", 0, 0)].text == """B1-(C1+D2)*SUM('Rates'!A1:B2,2)+IF(B1>1.5,"é",-B2)"""


@pytest.mark.parametrize("name", ["network.ods", "network.xls"])
def test_a_model_that_libreoffice_saved(name):
    """They hold the model "every place against every place" of models/networks.txt."""
    check(read_file(Path(__file__).parent / "models" / name), "150; depots A; hubs B,C; towns D")
