"""Cautious access to what a project file holds: nothing is taken to be there, or to be of the right type or size."""

import json
import math
from collections.abc import Collection
from typing import Any, TypeVar
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

import numpy as np
from numpy.typing import NDArray

from depotplan.files.project import layout
from depotplan.files.project.layout import Damaged, TooNew
from depotplan.model.progress import Progress

T = TypeVar("T")
_MOST_PACKING = 1100
"""Deflate cannot shrink anything by more than this, so a larger ratio is a false claim."""


class Record:
    """A JSON object whose values are checked as they are taken."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, dict):
            raise Damaged("its index is not laid out as it should be")
        self.values: dict[str, Any] = values

    def get(self, key: str, kind: type[T]) -> T:
        value = self.values.get(key)
        if type(value) is not kind:
            raise _wrong(key)
        return value

    def has(self, key: str) -> bool:
        return self.values.get(key) is not None

    def record(self, key: str) -> "Record":
        return Record(self.get(key, dict))

    def records(self, key: str) -> list["Record"]:
        return [Record(each) for each in self.get(key, list)]

    def text(self, key: str) -> str:
        return _printable(self.get(key, str))

    def choice(self, key: str, choices: Collection[str]) -> str:
        if (text := self.text(key)) not in choices:
            raise _wrong(key)
        return text

    def texts(self, key: str, count: int | None = None) -> list[str]:
        texts = self.get(key, list)
        if count not in (None, len(texts)) or not all(type(text) is str for text in texts):
            raise _wrong(key)
        return list(map(_printable, texts))

    def whole(self, key: str, least: int = 0) -> int:
        if not least <= (value := self.get(key, int)) <= layout.MOST_ROWS:
            raise _wrong(key)
        return value

    def number(self, key: str) -> float:
        value = self.values.get(key)
        if value in ("inf", "-inf") or type(value) is float or (type(value) is int and abs(value) < 1e308):
            return float(value)
        raise _wrong(key)

    def refuse_other_than(self, keys: Collection[str]) -> None:
        """To pass over a column or a setting from a later release would give a wrong total."""
        for key in self.values:
            if key not in keys:
                raise TooNew(f'it holds "{_printable(key[:40])}", which this release does not know')


class Contents:
    def __init__(self, archive: ZipFile, progress: Progress) -> None:
        self._archive = archive
        self._progress = progress
        self._unpacked = 0
        self._size = sum(member.file_size for member in archive.infolist())
        if self._size > layout.MOST_BYTES:
            raise Damaged(f"it claims to hold more than the limit of {layout.MOST_BYTES // 10**9} GB")

    def index(self) -> Record:
        member = self._member(layout.INDEX)
        if member.file_size > layout.MOST_INDEX_BYTES:
            raise Damaged(f"its index is over the limit of {layout.MOST_INDEX_BYTES // 10**6} MB")
        return Record(json.loads(str(self._read(member).data, "utf-8")))

    def array(self, record: Record, key: str, stored_as: str, *shape: int) -> NDArray[Any]:
        member = self._member(record.text(key))
        dtype = np.dtype(stored_as)
        if member.file_size != math.prod(shape) * dtype.itemsize:
            raise Damaged(f'"{key}" has the wrong length')
        return self._read(member).view(dtype).astype(dtype.newbyteorder("="), copy=False).reshape(shape)

    def _member(self, name: str) -> ZipInfo:
        try:
            member = self._archive.getinfo(name)
        except KeyError:
            raise Damaged(f'its part "{name[:40]}" is missing') from None
        packed = member.compress_type in (ZIP_STORED, ZIP_DEFLATED)
        if not packed or member.file_size > _MOST_PACKING * member.compress_size:
            raise Damaged(f'its part "{name[:40]}" cannot be unpacked')
        return member

    def _read(self, member: ZipInfo) -> NDArray[np.uint8]:
        self._unpacked += member.file_size
        if self._unpacked > self._size:
            raise Damaged("it uses one part twice")
        data = np.empty(member.file_size, np.uint8)
        # Reading a part to its end checks its CRC, which finds bytes that have changed.
        with self._archive.open(member) as part:
            for start in range(0, len(data), layout.CHUNK):
                self._progress.report("Opening the project", (self._unpacked - len(data) + start) / self._size)
                chunk = part.read(layout.CHUNK)
                if len(chunk) != min(layout.CHUNK, len(data) - start):
                    raise Damaged("it is cut short")
                data[start : start + len(chunk)] = np.frombuffer(chunk, np.uint8)
        return data


def _wrong(key: str) -> Damaged:
    return Damaged(f'"{key}" is missing or wrong')


def _printable(text: str) -> str:
    """JSON can hold half of a surrogate pair, which no terminal or file would take."""
    return text if text.isascii() else text.encode(errors="replace").decode()
