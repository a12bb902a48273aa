"""Processor instructions that numba does not expose."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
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


def emit_prefetch(builder: Any, pointer: Any) -> None:
    """Write the instruction that begins to fetch an address into the cache."""
    byte_pointer = ir.IntType(8).as_pointer()
    flag = ir.IntType(32)
    signature = ir.FunctionType(ir.VoidType(), [byte_pointer, flag, flag, flag])
    function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
    flags = [flag(0), flag(3), flag(1)]  # For reading, into every cache level, as data.
    builder.call(function, [builder.bitcast(pointer, byte_pointer), *flags])


def _prefetch_item(_: Any, array: Any, index: Any) -> Any:
    """Begin to fetch an item of a contiguous array."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        emit_prefetch(builder, builder.gep(data, [arguments[1]]))
        return context.get_dummy_value()

    return types.void(array, types.int64), emit


def _word_at(_: Any, address: Any) -> Any:
    """The word at an address."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word = arguments[0].type
        return builder.load(builder.inttoptr(arguments[0], word.as_pointer()), typ=word)

    return types.intp(types.intp), emit


prefetch_item: Any = interpretable(twin=lambda *_: None)(intrinsic(_prefetch_item))
word_at: Any = intrinsic(_word_at)
popcount: Any = interpretable(twin=lambda word: int(word).bit_count())(intrinsic(_popcount))
lowest_bit: Any = intrinsic(_lowest_bit)
