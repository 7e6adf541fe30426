"""Reads resources/gazetteer.zip, one column of one country at a time. make_gazetteer.py describes its format."""

import json
import zipfile
from functools import cache
from typing import Any

import numpy as np

from depotplan.model.arrays import Ints
from depotplan.model.bundled import bundled

STEPS_IN_A_DEGREE = 500
POPULATION_STEPS_IN_A_DOUBLING = 2


@cache
def _archive() -> zipfile.ZipFile:
    return zipfile.ZipFile(bundled("resources", "gazetteer.zip"))


def read_json(member: str) -> Any:
    return json.loads(_archive().read(member))


def read_lines(member: str) -> list[str]:
    return _archive().read(member).decode().split("\n")


def read_numbers(member: str, columns: int) -> Ints:
    """One row of the result for each column of the table."""
    planes = np.frombuffer(_archive().read(member), np.uint8).reshape(columns, 3, -1).astype(np.int64)
    unsigned = planes[:, 0] | planes[:, 1] << 8 | planes[:, 2] << 16
    return np.where(unsigned % 2, -(unsigned + 1) // 2, unsigned // 2)
