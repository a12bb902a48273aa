"""`WIDTH` floats as one value inside kernels, which the compiler keeps in vector registers.

One lane is one source, so a single pass over a graph serves `WIDTH` searches. numba's own
vectoriser gives up on these loops, so the operations are spelled out in LLVM's portable vector
instructions, which compile on any processor.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from metaplex.runtime.arrays import Floats

WIDTH = 16
BITS = 64 * WIDTH
_WORDS = ir.VectorType(ir.IntType(64), WIDTH)
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)
_CACHE_LINE = 64


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def new_table(rows: int) -> Floats:
    """An unfilled table with a row of lanes for each node, aligned to cache lines."""
    room = np.empty(rows * WIDTH + _CACHE_LINE // 8)
    first = -room.ctypes.data % _CACHE_LINE // 8
    return room[first : first + rows * WIDTH].reshape(rows, WIDTH)


def _operation(result: Any, *parameters: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make `emit(builder, *arguments)` callable in kernels. A table arrives as its first float."""

    def declare(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Array)
                else value
                for kind, value in zip(signature.args, arguments, strict=True)
            ]
            return emit(builder, *values) or context.get_dummy_value()

        typed = result(*parameters), generate
        by_arity = (lambda _, a: typed, lambda _, a, b: typed, lambda _, a, b, c: typed)
        return intrinsic(by_arity[len(parameters) - 1])

    return declare


_TABLE = types.Array(types.float64, 2, "C", readonly=True)


def _row(builder: Any, table: Any, row: Any) -> Any:
    first = builder.gep(table, [builder.mul(row, row.type(WIDTH))], inbounds=True)
    return builder.bitcast(first, _VECTOR.as_pointer())


@_operation(_LANES, _TABLE, types.int64)
def load(builder: Any, table: Any, row: Any) -> Any:
    """A table's row."""
    return builder.load(_row(builder, table, row), align=8, typ=_VECTOR)


@_operation(types.void, _TABLE, types.int64, _LANES)
def store(builder: Any, table: Any, row: Any, lanes: Any) -> None:
    """Overwrite a table's row."""
    builder.store(lanes, _row(builder, table, row), align=8)


@_operation(types.void, _TABLE, types.int64)
def prefetch(builder: Any, table: Any, row: Any) -> None:
    """Begin to fetch a table's row into the cache."""
    byte = ir.IntType(8).as_pointer()
    kind = ir.FunctionType(ir.VoidType(), [byte, _INDEX, _INDEX, _INDEX])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    first = builder.bitcast(_row(builder, table, row), byte)
    for line in range(0, 8 * WIDTH, _CACHE_LINE):
        builder.call(function, [builder.gep(first, [_INDEX(line)]), *map(_INDEX, (0, 3, 1))])


@_operation(_LANES, types.float64)
def splat(builder: Any, value: Any) -> Any:
    """One number in every lane."""
    single = builder.insert_element(_VECTOR(None), value, _INDEX(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_INDEX, WIDTH)(None))


@_operation(_LANES, _LANES, _LANES)
def least(builder: Any, one: Any, other: Any) -> Any:
    """The smaller, lane by lane."""
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


@_operation(types.boolean, _LANES, _LANES)
def any_below(builder: Any, one: Any, other: Any) -> Any:
    """Whether the first is smaller in any lane."""
    mask = builder.bitcast(builder.fcmp_ordered("<", one, other), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


@_operation(_LANES, _LANES)
def inverse(builder: Any, lanes: Any) -> Any:
    """1 / x, and 0 where x is 0: a source adds nothing to its own harmonic sum."""
    quotients = builder.fdiv(_VECTOR([1.0] * WIDTH), lanes)
    return builder.select(builder.fcmp_ordered(">", lanes, _VECTOR(None)), quotients, lanes)


@_operation(_LANES, _LANES, _LANES)
def union(builder: Any, one: Any, other: Any) -> Any:
    """The bits that are in either. To this and the next two, lanes are a set of `BITS` bits."""
    words = builder.or_(builder.bitcast(one, _WORDS), builder.bitcast(other, _WORDS))
    return builder.bitcast(words, _VECTOR)


@_operation(_LANES, _LANES, _LANES)
def difference(builder: Any, one: Any, other: Any) -> Any:
    """The bits of the first that are not in the second."""
    absent = builder.not_(builder.bitcast(other, _WORDS))
    return builder.bitcast(builder.and_(builder.bitcast(one, _WORDS), absent), _VECTOR)


@_operation(types.int64, _LANES)
def bit_count(builder: Any, lanes: Any) -> Any:
    """The number of set bits."""

    def call(name: str, result: Any, words: Any) -> Any:
        kind = ir.FunctionType(result, [_WORDS])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}i64")
        return builder.call(function, [words])

    counts = call("ctpop", _WORDS, builder.bitcast(lanes, _WORDS))
    return call("vector.reduce.add", _WORDS.element, counts)


_add = _operation(_LANES, _LANES, _LANES)(lambda builder, one, other: builder.fadd(one, other))
_multiply = _operation(_LANES, _LANES, _LANES)(lambda builder, one, other: builder.fmul(one, other))
overload(operator.add)(lambda a, b: (lambda a, b: _add(a, b)) if a == b == _LANES else None)
overload(operator.mul)(lambda a, b: (lambda a, b: _multiply(a, b)) if a == b == _LANES else None)
