"""Two processor instructions that numba has no words for. Only compiled code can call them."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils

from depotplan.engine.compiler import inlined

_CACHE_LINE = 8
_AHEAD = 512
"""Both in 64-bit integers."""


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set in an integer other than 0."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return bits(bits), emit


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Starts to bring an element into the cache. It is only a hint, so the index may lie outside the array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        to_read = cgutils.int32_t(0)
        to_keep = cgutils.int32_t(3)
        as_data = cgutils.int32_t(1)
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        builder.call(function, [address, to_read, to_keep, as_data])

    return numba.void(array, numba.int64), emit


@inlined
def read_ahead(array: Any, first: int, length: int) -> None:
    """For a pass that stops to think after each stretch, and so would wait for memory at the start of the next."""
    for index in range(first + _AHEAD, first + _AHEAD + length, _CACHE_LINE):
        prefetch(array, index)
