"""Company data with cells spoilt at random gives a plan or an error, and never a traceback."""

import random

import pytest

from depotplan import InputError, solve
from tests.files.reading.sheets import read, rows_of
from tests.files.reading.test_company import COSTS, DEPOTS, MONTHLY_DEPOTS, ORDERS, sheets_of
from tests.planning.companies import random_company

BOOKS = (
    COSTS + DEPOTS + ORDERS,
    COSTS + MONTHLY_DEPOTS + "# Demand\nTown|Product|Jan|Feb\nBath|Salt|0|5\nDerby|Sand|12|8\n"
    "# Inventory\nWarehouse|Initial inventory|Holding cost\nLeeds|2|1",
    "# Supply\nProduct|Leeds|York\nSalt|0|50\nSand|50|0\n# Demand\nProduct|Bath|Derby\nSalt|4|3\nSand|6|0\n"
    "# Costs\nProduct|Depot|Bath|Derby\nSalt|York|5|5\nSand|Leeds|9|9\n"
    "# Production cost\nPlant|Sand|Salt\nLeeds|2|\nYork||1",
    COSTS.replace("Costs", "Distances") + DEPOTS + "# Towns\nTown|Demand\nBath|60\nDerby|10\n"
    "# Tariff\nFrom km|To km|Cost per truck|Truck size\n0|7|3|10\n7|20|5|10",
)
SPOILT = ("", "", "", "x", "#N/A", "Total", "unlimited", "1,234", -3.0, 0.0, 1e300, "Product", "Demand", "Jan", "Bath")


def spoilt(seed):
    rng = random.Random(seed)
    sheets = rows_of(rng.choice(BOOKS)) if seed % 3 else sheets_of(random_company(seed))
    for _ in range(rng.randint(1, 3)):
        rows = rng.choice(list(sheets.values()))
        row = rng.choice(rows)
        column = rng.randrange(len(row))
        value = rng.choice(SPOILT)
        for each in rows[1:] if rng.random() < 0.2 else [row]:
            each[column] = value
    return sheets, rng.choice(({}, {}, {"periods": "month"}, {"periods": "total"}, {"use": "all"}, {"use": "Salt"}))


@pytest.mark.parametrize("first", range(0, 150, 30))
def test_spoilt_data_is_planned_or_refused(first):
    outcomes = set()
    for seed in range(first, first + 30):
        sheets, choices = spoilt(seed)
        try:
            outcomes.add(solve(read(sheets, **choices).network_or_error()).status)
        except InputError:
            outcomes.add("refused")
    assert {"optimal", "refused"} <= outcomes
