"""Picks the cells out of a piece of sheet XML with array operations, so that a number costs no Python object.

It understands only the form that spreadsheet programs write, <c r="B2" s="1" t="n"><f>…</f><v>5</v></c>, and raises
UnusualXmlError for anything else.
"""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from depotplan.model.arrays import Flags, Floats, Ints

_LONGEST_NUMBER = 64
_LONGEST_ADDRESS = 12
_ATTRIBUTE = re.compile(r"""(\w+)\s*=\s*["']([^"']*)""")
_PADDING = b" " * _LONGEST_NUMBER


class UnusualXmlError(Exception):
    pass


@dataclass(frozen=True)
class ScannedCells:
    """Each cell's value is `xml[starts:ends]`. `types` holds the first two characters of its t attribute.

    `starts` is 0 for a cell with no value at all. `row_tags` are the attributes of the rows that may be hidden.
    """

    xml: bytes
    rows: Ints
    columns: Ints
    types: Ints
    styles: Ints
    formulas: Flags
    starts: Ints
    ends: Ints
    row_tags: list[dict[str, str]]

    def of_type(self, name: bytes) -> Flags:
        return self.types == int.from_bytes((name + b'"')[:2])

    def numbers(self, chosen: Flags) -> Floats:
        starts = self.starts[chosen]
        lengths = (self.ends - self.starts)[chosen]
        width = int(lengths.max(initial=1))
        if width > _LONGEST_NUMBER:
            return np.array([float(raw) for raw in self.raw(chosen)])
        digits = np.lib.stride_tricks.sliding_window_view(np.frombuffer(self.xml, np.uint8), width)[starts]
        digits[np.arange(width) >= lengths[:, None]] = 0
        return digits.view(f"S{width}")[:, 0].astype(np.float64)

    def raw(self, chosen: Flags) -> list[bytes]:
        xml = self.xml
        return [
            xml[start:end] for start, end in zip(self.starts[chosen].tolist(), self.ends[chosen].tolist(), strict=True)
        ]


def scan_cells(piece: bytes, *, with_styles: bool) -> ScannedCells:
    """The piece must hold whole cells and whole tags."""
    xml = piece + _PADDING
    text = np.frombuffer(xml, np.uint8)
    opens = np.flatnonzero(text == ord("<"))
    closes = np.flatnonzero(text == ord(">"))
    if len(opens) != len(closes):
        closes = closes[np.searchsorted(closes, opens)]
    first = text[opens + 1]
    second = text[opens + 2]
    is_one_letter = (second <= ord(" ")) | (second == ord(">")) | (second == ord("/"))
    is_cell = is_one_letter & (first == ord("c"))
    cells = opens[is_cell]
    if (first == ord("!")).any() or any((text[cells + 2 + at] != byte).any() for at, byte in enumerate(b' r="')):
        raise UnusualXmlError
    owners = np.cumsum(is_cell) - 1
    formulas = np.zeros(len(cells), bool)
    formulas[owners[is_one_letter & (first == ord("f"))]] = True
    values = np.flatnonzero(is_one_letter & ((first == ord("v")) | (first == ord("t"))))
    if (np.diff(owners[values]) == 0).any():
        raise UnusualXmlError  # text in several runs
    starts = np.zeros(len(cells), np.int64)
    ends = np.zeros(len(cells), np.int64)
    starts[owners[values]] = closes[values] + 1
    ends[owners[values]] = opens[values + 1]
    empty = values[text[closes[values] - 1] == ord("/")]
    ends[owners[empty]] = starts[owners[empty]]
    equals = np.flatnonzero(text == ord("="))
    last_letters = text[equals - 1]
    ending_in_t = equals[last_letters == ord("t")]
    types = np.full(len(cells), int.from_bytes(b'n"'))
    styles = np.zeros(len(cells), np.int64)
    typed, at = _attribute(text, ending_in_t, cells, closes[is_cell])
    types[typed] = text[at].astype(np.int64) * 256 + text[at + 1]
    if with_styles:
        styled, at = _attribute(text, equals[last_letters == ord("s")], cells, closes[is_cell])
        styles[styled] = _address(text, at)[0]
    rows, columns = _address(text, cells + 6)
    # A row is hidden by hidden="1", hidden="true" or ht="0". Few other tags have such an n= or t=.
    ending_in_n = equals[last_letters == ord("n")]
    signs = np.concatenate(
        [ending_in_n[np.isin(text[ending_in_n + 2], list(b"1t"))], ending_in_t[text[ending_in_t + 2] == ord("0")]]
    )
    tags = np.searchsorted(opens, signs) - 1
    tags = tags[(first[tags] == ord("r")) & (second[tags] == ord("o"))]
    row_tags = [tag_attributes(xml[opens[tag] : closes[tag]]) for tag in tags.tolist()]
    return ScannedCells(xml, rows - 1, columns - 1, types, styles, formulas, starts, ends, row_tags)


def tag_attributes(tag: bytes) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(tag.decode()))


def _attribute(text: NDArray[np.uint8], equals: Ints, cells: Ints, cell_ends: Ints) -> tuple[Ints, Ints]:
    """The cells that have a one-letter attribute, and where its value starts, from the = signs after that letter."""
    at = equals[text[equals - 2] <= ord(" ")] if len(cells) else equals[:0]
    owners = np.searchsorted(cells, at) - 1
    in_tag = (owners >= 0) & (at < cell_ends[owners])
    if (text[at[in_tag] + 1] != ord('"')).any():
        raise UnusualXmlError
    return owners[in_tag], at[in_tag] + 2


def _address(text: NDArray[np.uint8], starts: Ints) -> tuple[Ints, Ints]:
    """The number and the letters, as a number, that stand from each start up to a quotation mark."""
    number = np.zeros(len(starts), np.int64)
    letters = np.zeros(len(starts), np.int64)
    going = np.ones(len(starts), bool)
    for offset in range(_LONGEST_ADDRESS):
        byte = text[starts + offset]
        going &= byte != ord('"')
        if not going.any():
            return number, letters
        is_letter = byte >= ord("A")
        letters = np.where(going & is_letter, letters * 26 + (byte & 31), letters)
        number = np.where(going & ~is_letter, number * 10 + (byte & 15), number)
    raise UnusualXmlError
