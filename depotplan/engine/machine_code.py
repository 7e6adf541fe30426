"""Keeps compiled functions between runs, and finds those that came with the installation.

This takes the place of numba's cache, whose key holds the source's path, misses a change to a callee in another file,
and fits one model of processor only. Here a file's name is made from the source, the argument types and the processor.
"""

import hashlib
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite
import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from depotplan.user_cache import user_cache

SHIPPED = Path(__file__).parent / "compiled"
"""Filled when a wheel or the installer is built, and only read afterwards."""

FAMILIES = {
    "x86-64-v3": (
        "+avx,+avx2,+bmi,+bmi2,+cx16,+f16c,+fma,+lzcnt,+movbe,+popcnt,+sahf,+sse3,+sse4.1,+sse4.2,+ssse3,+xsave"
    ),
    "generic": "",
}
"""The families of processor that the installer has code for, fastest first, with the features that each needs."""

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class Processor(NamedTuple):
    """In LLVM's words."""

    triple: str
    name: str
    features: str

    def can_run(self) -> list["Processor"]:
        """The processors whose code runs on this one, fastest first."""
        present = {"", *self.features.split(",")}
        families = [Processor(self.triple, name, features) for name, features in FAMILIES.items()]
        return [self, *(family for family in families if present.issuperset(family.features.split(",")))]


class MachineCode(NullCache):  # type: ignore[misc]
    """For one function. A damaged file or a full disk only costs a compile."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        # Read now, since the files may be replaced while the program runs.
        self._source = _source_digest(Path(function.__code__.co_filename).parent)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own method first loads the whole compiler, which doubles the time of a small solve.
        rtsys.initialize(context)
        for processor in Processor(*context.codegen().magic_tuple()).can_run():
            for folder in filter(None, (_own_folder(), SHIPPED)):
                with suppress(Exception):
                    kept_signature, parts = _read(folder / self._file_name(signature, processor))
                    if kept_signature == signature:
                        return CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        folder = _own_folder()
        # Code that holds an address is good for this run only.
        if folder and not result.library.has_dynamic_globals:
            name = self._file_name(signature, Processor(*result.codegen.magic_tuple()))
            _write(folder / name, serialize.dumps((signature, result._reduce())))

    def _file_name(self, signature: Any, processor: Processor) -> str:
        versions = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__)
        function = (self._function.__module__, self._function.__qualname__, [str(each) for each in signature])
        key = repr((self._source, versions, numba.config.BOUNDSCHECK, function, processor))
        return f"{self._function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.bin"


def _own_folder() -> Path | None:
    try:
        return Path(numba.config.CACHE_DIR or user_cache()) / SHIPPED.name
    except RuntimeError:
        return None


@cache
def _source_digest(package: Path) -> str:
    """Of every file with compiled code that a function of this package may call."""
    digest = hashlib.sha256()
    for source in [*sorted(Path(__file__).parent.glob("*.py")), *sorted(package.glob("*.py"))]:
        text = source.read_bytes()
        if b"depotplan.engine.compiler" in text or b"depotplan.engine.machine_code" in text:
            digest.update(text)
    return digest.hexdigest()


def _read(path: Path) -> Any:
    data = path.read_bytes()
    contents = data[_CHECKSUM_BYTES:]
    # Damaged machine code could run, and give a wrong answer.
    if hashlib.sha256(contents).digest() != data[:_CHECKSUM_BYTES]:
        raise ValueError(f"{path} is damaged")
    return pickle.loads(contents)


def _write(path: Path, contents: bytes) -> None:
    temporary = path.with_suffix(f".{secrets.token_hex(4)}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary.write_bytes(hashlib.sha256(contents).digest() + contents)
        temporary.replace(path)
    except OSError:
        with suppress(OSError):
            temporary.unlink()
