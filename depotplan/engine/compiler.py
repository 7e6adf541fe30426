"""Compiles the engine's loops with numba, and keeps the machine code between runs."""

import hashlib
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from depotplan.user_cache import user_cache

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """For a loop that Python calls. It releases the interpreter's lock, and may not allocate arrays."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if folder := _cache_folder(Path(function.__code__.co_filename).parent):
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        with suppress(RuntimeError):
            dispatcher._cache = _Cache(function)
        numba.config.CACHE_DIR = usual
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """For a step that only compiled code calls."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def spliced(function: Function) -> Function:
    """Like `inlined`, for a large step, which would otherwise be compiled by itself and again in its caller."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


# Without numba's runtime there is no reference counting of arrays, which would cost more than a pivot does.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, except that a damaged file or a full disk only costs a compile."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own method first loads the whole compiler, which doubles the time of a small solve.
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, result)


@cache
def _cache_folder(package: Path) -> Path | None:
    """A writable folder for exactly this code: numba misses changes to a callee that lives in another file."""
    digest = hashlib.sha256(f"{numba.config.BOUNDSCHECK} {numba.__version__}".encode())
    for source in sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")}):
        if b"depotplan.engine.compiler" in (text := source.read_bytes()):
            digest.update(text)
    try:
        folder = Path(numba.config.CACHE_DIR or user_cache()) / f"engine-{digest.hexdigest()[:12]}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder
