"""`WIDTH` floats as one value inside kernels, which the compiler keeps in vector registers.

One lane is one source, so a single pass over a graph serves `WIDTH` searches. numba's own
vectoriser gives up on these loops, so the operations are spelled out in LLVM's portable vector
instructions, which compile on any processor. A table of single floats has twice the lanes in the
same bytes, and a kernel serves both kinds.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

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


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, vector: Any) -> None:
        super().__init__(f"Lanes of {dtype}")
        self.dtype, self.vector = dtype, vector


class _Table(NamedTuple):
    first: Any
    vector: Any

    def row(self, builder: Any, row: Any) -> Any:
        first = builder.gep(self.first, [builder.mul(row, row.type(self.vector.count))], True)
        return builder.bitcast(first, self.vector.as_pointer())


register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))
_DOUBLES = _Lanes(types.float64, _VECTOR)
_SINGLES = _Lanes(types.float32, ir.VectorType(ir.FloatType(), 2 * WIDTH))
_LANES, _TABLE, _NUMBER = "lanes", "table", "number"


def new_table(rows: int, dtype: Any = np.float64) -> Floats:
    """An unfilled table with a row of lanes for each node, aligned to cache lines."""
    room = np.empty(rows * WIDTH + _CACHE_LINE // 8)
    first = -room.ctypes.data % _CACHE_LINE // 8
    table: Floats = room[first : first + rows * WIDTH].reshape(rows, WIDTH).view(dtype)
    return table


def _operation(*kinds: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make `emit(builder, *arguments)` callable in kernels, given the kinds of its result and its
    parameters. The first argument decides between single and double floats."""

    def declare(emit: Callable[..., Any]) -> Any:
        def typed(first: Any) -> Any:
            lanes = _SINGLES if getattr(first, "dtype", first) == types.float32 else _DOUBLES
            table = types.Array(lanes.dtype, 2, "C", readonly=True)
            meant = {_LANES: lanes, _TABLE: table, _NUMBER: lanes.dtype}
            result, *parameters = (meant.get(kind, kind) for kind in kinds)

            def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
                values = [
                    _Table(context.make_array(table)(context, builder, value).data, lanes.vector)
                    if kind == table
                    else value
                    for kind, value in zip(parameters, arguments, strict=True)
                ]
                return emit(builder, *values) or context.get_dummy_value()

            return result(*parameters), generate

        by_arity = (lambda _, a: typed(a), lambda _, a, b: typed(a), lambda _, a, b, c: typed(a))
        return intrinsic(by_arity[len(kinds) - 2])

    return declare


@_operation(_LANES, _TABLE, types.int64)
def load(builder: Any, table: Any, row: Any) -> Any:
    """A table's row."""
    return builder.load(table.row(builder, row), align=8, typ=table.vector)


@_operation(types.void, _TABLE, types.int64, _LANES)
def store(builder: Any, table: Any, row: Any, lanes: Any) -> None:
    """Overwrite a table's row."""
    builder.store(lanes, table.row(builder, row), align=8)


@_operation(types.void, _TABLE, types.int64)
def prefetch(builder: Any, table: Any, row: Any) -> None:
    """Begin to fetch a table's row into the cache."""
    byte = ir.IntType(8).as_pointer()
    kind = ir.FunctionType(ir.VoidType(), [byte, _INDEX, _INDEX, _INDEX])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    first = builder.bitcast(table.row(builder, row), byte)
    for line in range(0, 8 * WIDTH, _CACHE_LINE):
        builder.call(function, [builder.gep(first, [_INDEX(line)]), *map(_INDEX, (0, 3, 1))])


@_operation(_LANES, _NUMBER)
def splat(builder: Any, value: Any) -> Any:
    """One number in every lane."""
    vector = _VECTOR if value.type == _VECTOR.element else _SINGLES.vector
    single = builder.insert_element(vector(None), value, _INDEX(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_INDEX, vector.count)(None))


@_operation(_LANES, _LANES, _LANES)
def least(builder: Any, one: Any, other: Any) -> Any:
    """The smaller, lane by lane."""
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


@_operation(types.boolean, _LANES, _LANES)
def any_below(builder: Any, one: Any, other: Any) -> Any:
    """Whether the first is smaller in any lane."""
    mask = builder.bitcast(builder.fcmp_ordered("<", one, other), ir.IntType(one.type.count))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


@_operation(_LANES, _LANES)
def inverse(builder: Any, lanes: Any) -> Any:
    """1 / x, and 0 where x is 0: a source adds nothing to its own harmonic sum."""
    quotients = builder.fdiv(lanes.type([1.0] * lanes.type.count), lanes)
    return builder.select(builder.fcmp_ordered(">", lanes, lanes.type(None)), quotients, lanes)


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
overload(operator.add)(lambda a, b: (lambda a, b: _add(a, b)) if isinstance(a, _Lanes) else None)
overload(operator.mul)(
    lambda a, b: (lambda a, b: _multiply(a, b)) if isinstance(a, _Lanes) else None
)
