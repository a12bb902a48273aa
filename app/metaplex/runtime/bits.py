"""Processor instructions on 64-bit words that numba does not expose."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from metaplex.runtime.interpreted import interpretable


def _popcount(_: Any, word: Any) -> Any:
    """The number of set bits."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


def _lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.uint64), emit


popcount: Any = interpretable(twin=lambda word: int(word).bit_count())(intrinsic(_popcount))
lowest_bit: Any = intrinsic(_lowest_bit)
