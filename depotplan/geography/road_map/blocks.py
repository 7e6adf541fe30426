"""Checks an .osm.pbf file and cuts it into small files that osmium reads from memory.

Given a whole file, osmium neither reports progress nor stops until it meets something that was asked for, which in a
country's nodes takes many seconds. The format makes cutting easy: it is a row of blocks, each a 4-byte length, a
header of that length which gives the size of the data, and the data. The first block describes the file.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from depotplan.model.messages import InputError

LARGEST_EXTRACT_MB = 1500

_PART_BYTES = 500_000
# The format's own limits.
_LONGEST_HEADER = 64 * 1024
_LONGEST_DATA = 32 * 1024 * 1024
_DATA_SIZE_FIELD = 3
_NUMBER = 0
_BYTES = 2


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The extract, once it is known to be of the right kind and size."""
    try:
        if not path.is_file():
            raise InputError(f"There is no road map at {path}. Choose a file whose name ends in .osm.pbf.")
        with path.open("rb") as file:
            if b"OSMHeader" not in file.read(64):
                raise InputError(
                    f"{path.name} is not an OpenStreetMap extract in PBF format. Download the file whose name ends in "
                    ".osm.pbf, not the .osm, .bz2 or .shp.zip."
                )
            megabytes = path.stat().st_size / 1e6
            if megabytes > LARGEST_EXTRACT_MB:
                raise too_large(path, f"it has {megabytes:,.0f} MB, and the limit is {LARGEST_EXTRACT_MB:,} MB")
            file.seek(0)
            yield file
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Copy it to this computer.") from error


def too_large(path: Path, reason: str) -> InputError:
    return InputError(f"The road map {path.name} is too large: {reason}. Use the extract of a smaller region.")


def damaged(path: Path) -> InputError:
    return InputError(f"The road map {path.name} is damaged or incomplete. Download it again.")


def parts(path: Path) -> Iterator[tuple[bytes, float]]:
    """Each part as a PBF file in its own right, with the fraction of the extract that has been read."""
    with opened(path) as file:
        size = path.stat().st_size
        try:
            description = _read_block(file)
            while file.tell() < size:
                blocks = [description]
                stop = min(file.tell() + _PART_BYTES, size)
                while file.tell() < stop:
                    blocks.append(_read_block(file))
                yield b"".join(blocks), file.tell() / size
        except ValueError as error:
            raise damaged(path) from error


def _read_block(file: BinaryIO) -> bytes:
    length = _read_exactly(file, 4, limit=4)
    header = _read_exactly(file, int.from_bytes(length, "big"), _LONGEST_HEADER)
    return length + header + _read_exactly(file, _data_size(header), _LONGEST_DATA)


def _read_exactly(file: BinaryIO, size: int, limit: int) -> bytes:
    if size > limit:
        raise ValueError("a block is longer than the format allows")
    data = file.read(size)
    if len(data) < size:
        raise ValueError("the file ends within a block")
    return data


def _data_size(header: bytes) -> int:
    """The header is a Protocol Buffers message, whose fields are numbers or counted bytes."""
    position = 0
    while True:
        key, position = _read_varint(header, position)
        value, position = _read_varint(header, position)
        field, wire_type = divmod(key, 8)
        if field == _DATA_SIZE_FIELD and wire_type == _NUMBER:
            return value
        if wire_type == _BYTES:
            position += value


def _read_varint(data: bytes, position: int) -> tuple[int, int]:
    """The number, seven bits to a byte, and the position after it."""
    value = 0
    for count, byte in enumerate(data[position : position + 10]):
        value |= (byte & 0x7F) << (7 * count)
        if byte < 0x80:
            return value, position + count + 1
    raise ValueError("a block's header does not give its size")
