import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from depotplan.files.reading.numbers import parse_figure
from tests.files.reading.sheets import lanes_of, network_of, read, said

TABLEAU = "|Bath|Derby|Supply\nLeeds|{}|{}|{}\nDemand|45|20"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" 55 ", 55),
        ("€ 13,50", 13.5),
        ("13,50 €", 13.5),
        ("$1,234", 1234),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("12,34,567", 1234567),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("(12.5)", -12.5),
        ("−3", -3),
        ("-$4", -4),
        ("1,5E+03", 1500),
        ("1.234E+03", 1234),
        ("115%", 1.15),
        ("12 km", 12),
        ("$ -", 0),
    ],
)
def test_a_figure_that_can_be_read_in_one_way(text, value):
    figure = parse_figure(text)
    assert figure.value(".") == figure.value(",") == pytest.approx(value)


@pytest.mark.parametrize("text", ["12..5", "1,2,3", "1 2", "5-7", "1e999", "nan", "(5", "--5", "3 Rivers", "12k", "."])
def test_what_is_no_figure(text):
    assert parse_figure(text) is None


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.text("0123456789.,' -+()eE%$€x\u00a0٣²", max_size=12) | st.text(max_size=8))
def test_any_text_is_a_finite_figure_or_none(text):
    figure = parse_figure(text)
    assert figure is None or (math.isfinite(figure.value(".")) and math.isfinite(figure.value(",")))


def test_a_thousand_or_a_decimal_is_asked_and_settled():
    text = TABLEAU.format(8, 6, "1,234")
    assert '--decimal "." (1234) or --decimal "," (1.234)' in said(read(text), "error")
    assert [network_of(text, decimal=mark).depots.capacity[0] for mark in ".,"] == [1234, 1.234]


@pytest.mark.parametrize(("clue", "supply"), [("8,5", 1.234), ("€8.50", 1234)])
def test_other_figures_settle_the_decimal_mark(clue, supply):
    assert network_of(TABLEAU.format(clue, 6, "1,234")).depots.capacity[0] == supply


def test_clues_that_disagree_settle_nothing():
    assert read(TABLEAU.format("8,5", "€6.5", "1,234")).questions


@pytest.mark.parametrize("mark", ["-", "x", "X", "n/a", "M", "*", "inf", "1e15", ""])
def test_marks_for_no_lane(mark):
    assert lanes_of(network_of(TABLEAU.format(mark, 6, "unlimited"))) == {("Leeds", "Derby"): 6}
