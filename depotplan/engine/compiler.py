"""Compiles the engine's loops with numba. `machine_code` keeps the result between runs."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from depotplan.engine.machine_code import MachineCode

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """For a loop that Python calls. It releases the interpreter's lock, and may not allocate arrays."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = MachineCode(function)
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
