import csv

import pytest

from depotplan.files.reading import read_network
from depotplan.files.reading.formats import open_workbook
from depotplan.files.reading.formats.cells import Content
from depotplan.model.bundled import bundled
from depotplan.model.progress import Progress
from depotplan.planning.solve import solve

# Encoding, separator, decimal mark and grouping mark, as Excel saves CSV and "Unicode text" in various countries.
LOCALES = [("utf-8-sig", ",", ".", ","), ("cp1252", ";", ",", "."), ("utf-16", "\t", ",", "\u00a0")]


@pytest.mark.parametrize("sample", ["six-towns", "hubs", "ireland"])
@pytest.mark.parametrize(("encoding", "separator", "decimal", "grouping"), LOCALES)
def test_samples_saved_in_other_locales_give_the_same_total(tmp_path, sample, encoding, separator, decimal, grouping):
    def written(sheet, row, column):
        if sheet.contents[row, column] != Content.NUMBER:
            return sheet.text(row, column)
        return f"{sheet.values[row, column]:,}".translate({ord("."): decimal, ord(","): grouping})

    path = bundled("sample_data", f"{sample}.xlsx")
    for sheet in open_workbook(path, "", Progress()).sheets:
        with (tmp_path / f"{sheet.name}.csv").open("w", encoding=encoding, errors="replace", newline="") as file:
            rows = ([written(sheet, row, column) for column in sheet.columns] for row in sheet.rows)
            csv.writer(file, delimiter=separator).writerows(rows)
    assert solve(read_network(tmp_path)).total_cost == pytest.approx(solve(read_network(path)).total_cost, rel=1e-12)
