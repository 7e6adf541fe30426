"""The workbook writer, read back by a reader that shares nothing with it."""

from importlib.metadata import version

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape
from python_calamine import CalamineWorkbook

from depotplan.files.writing import look
from depotplan.files.writing.xlsx import sheet as sheets
from depotplan.files.writing.xlsx.book import new_workbook
from depotplan.files.writing.xlsx.sheet import Layout, Series
from depotplan.files.writing.xlsx.text import sheet_name
from depotplan.model.columns import Kind
from depotplan.model.progress import Progress


def written(folder, *series):
    with new_workbook(folder / "a.xlsx", (), Progress()) as book, book.sheet("A", Layout([9] * len(series))) as sheet:
        sheet.rows(series)
    with (folder / "a.xlsx").open("rb") as file:
        return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()


@given(
    st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\ufffe\uffff"), min_size=1),
    st.floats(allow_nan=False, allow_infinity=False),
)
@example("_x000D_\r\n <&> ", 1e15 + 2)
def test_any_text_and_number_come_back_exactly(tmp_path_factory, text, number):
    series = Series(np.array([0]), look.NAME, [text]), Series(np.array([number]), look.FIGURE)
    [[read_text, read_number]] = written(tmp_path_factory.getbasetemp(), *series)
    # The calamine that Wine 8 can load leaves the format's _xHHHH_ escapes as they are.
    if version("python-calamine") == "0.2.0":
        read_text = unescape(read_text)
    assert (read_text, read_number) == (text, number)


def test_blanks_and_infinity_over_several_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "_BATCH_CELLS", 1)
    values = np.resize([0, np.nan, np.inf, -2.5, 7], 200)
    assert written(tmp_path, Series(values, look.FIGURE)) == [[0], [""], ["no limit"], [-2.5], [7]] * 40


def test_text_longer_than_a_cell_is_visibly_cut(tmp_path):
    assert written(tmp_path, Series(np.array([0]), look.NAME, ["x" * 40_000])) == [["x" * 32_766 + "…"]]


@pytest.mark.parametrize(
    ("wanted", "name"),
    [
        ("history", "history 2"),
        ("PLAN", "PLAN 3"),
        ("'?'", "Sheet"),
        ("a/b: [c]", "a b c"),
        ("x" * 30 + "'s", "x" * 30),
    ],
)
def test_sheet_names(wanted, name):
    assert sheet_name(wanted, ["Plan", "plan 2"]) == name


@pytest.mark.parametrize(
    ("kind", "values", "pattern"),
    [
        (Kind.QUANTITY, [1, 20_000], "#,##0"),
        (Kind.QUANTITY, [0.1 + 0.2, 5], "#,##0.0"),
        (Kind.SHARE, [1, 0, 0.5, np.nan], "0.0%"),
        (Kind.SHARE, [0.99996], "0.000%"),
        (Kind.MONEY, [1 / 3, 500], "#,##0.00"),
        (Kind.UNIT_COST, [0.000012, np.nan], "#,##0.000000"),
    ],
)
def test_number_formats_show_what_is_there(kind, values, pattern):
    assert look.figure_style(kind, np.array(values)).number_format == pattern
