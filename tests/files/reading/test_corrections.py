import pytest

from depotplan.files.reading import fixes
from depotplan.files.reading.choices import Choices
from depotplan.files.reading.corrections import read_corrected
from depotplan.files.reading.mending import correction_for
from depotplan.model.messages import Cell, Fix
from depotplan.model.progress import Progress
from tests.files.reading.sheets import book_of, lanes_of, read, said

TABLEAU = "|Bath|Derby|Supply\nLeeds|8|#N/A|35\nYork|#N/A|12|50\nDemand|45|20"
LISTS = "# Depots\nDepot|Supply\nLeeds|90\n# Costs\n|Bath|Derby\nLeeds|8|6\n# Towns\nTown|Demand\n"


def corrections(text, *chosen):
    made = ()
    for fix in chosen:
        book, reading = read_corrected(book_of(text), None, Choices(), made, Progress())
        made += (correction_for([fix], book, reading.found, Progress()),)
    return made


def reread(text, made):
    return read_corrected(book_of(text), None, Choices(), made, Progress())[1]


def typed(row, column, text):
    return Fix("", "type", (Cell("Sheet1", row, column),), (text,))


@pytest.mark.parametrize(
    "newer",
    [
        TABLEAU,
        "Costs for May\n\n" + TABLEAU,
        "|Derby|Bath|Supply\nLeeds|#N/A|8|35\nYork|12|#N/A|50\nDemand|20|45",
        "|Bath|Derby|Supply\nYork|#N/A|12|50\nLeeds|8|#N/A|35\nDemand|45|20",
    ],
)
def test_a_correction_follows_its_cell_and_not_its_address(newer):
    made = corrections(TABLEAU, typed(1, 2, "6"), typed(2, 1, "9"))
    expected = {("Leeds", "Bath"): 8, ("Leeds", "Derby"): 6, ("York", "Bath"): 9, ("York", "Derby"): 12}
    assert lanes_of(reread(newer, made).network) == expected


def test_a_correction_is_not_made_to_another_lane_that_has_taken_its_place():
    made = corrections(TABLEAU, typed(1, 2, "6"), typed(2, 1, "9"))
    reading = reread(TABLEAU.replace("Derby", "Hull"), made)
    assert reading.network is None
    assert "no longer has what was in Sheet1!C2" in said(reading, "warning")


def test_a_row_that_was_left_out_as_a_repeat_stays_once_it_is_the_only_one():
    made = corrections(LISTS + "Bath|5\nBath|5\nDerby|2", fixes.leave_out(Cell("Towns", 2, 0)))
    reading = reread(LISTS + "Derby|2\nBath|5", made)
    assert reading.network.towns.demand.tolist() == [2, 5]
    assert reading.network.source.corrections[0].fault


def test_rows_are_not_added_up_by_an_old_sum():
    made = corrections(LISTS + "Bath|5\nDerby|2\nBath|6", fixes.add_up(Cell("Towns", 1, 0), Cell("Towns", 3, 0)))
    assert "listed twice" in said(reread(LISTS + "Bath|5\nDerby|2\nBath|7", made), "error")


def test_leaving_a_row_out_spares_the_table_beside_it():
    text = "Town|Demand||Depot|Supply\nBath|5||Leeds|9\nHull|x||York|8\nDerby|2\n\n|Bath|Derby\nLeeds|1|2\nYork|3|4"
    network = reread(text, corrections(text, fixes.leave_out(Cell("Sheet1", 2, 1)))).network
    assert (network.towns.names, network.depots.names) == (("Bath", "Derby"), ("Leeds", "York"))


def test_a_misspelt_town_is_not_taken_for_the_total_that_it_happens_to_equal():
    lanes = "# Lanes\nFrom|To|Cost\nLeeds|Brimingham|1\nLeeds|Bath|1\nLeeds|Derby|1\n"
    text = "# Depots\nDepot|Supply\nLeeds|90\n# Towns\nTown|Demand\nBirmingham|30\nBath|20\nDerby|10\n" + lanes
    assert 'Did you mean "Birmingham"' in said(read(text), "error")
