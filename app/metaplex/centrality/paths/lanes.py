"""SIMD inside kernels: `WIDTH` floats as one value, which the compiler keeps in vector registers.

One lane is one source, so a single pass over a graph serves `WIDTH` searches. numba's own
vectoriser gives up on these loops, so the operations are spelled out in LLVM's portable vector
instructions, which compile on any processor. A table has one row of lanes for each node. In
float32 it has twice the lanes in the same bytes, and the same kernel serves both types.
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
from metaplex.runtime.bits import emit_prefetch

WIDTH = 16
BITS = 64 * WIDTH
MARKS = 64
"""How many booleans `load_marks` reads at once."""
_WORDS = ir.VectorType(ir.IntType(64), WIDTH)
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)
_CACHE_LINE = 64


class _Lanes(types.Type):  # type: ignore[misc]
    """The numba type of one row of lanes."""

    def __init__(self, dtype: Any, vector: Any) -> None:
        super().__init__(f"Lanes of {dtype}")
        self.dtype = dtype
        self.vector = vector


class _Table(NamedTuple):
    """A table as LLVM sees it: a pointer to its data, and the vector type of a row."""

    data: Any
    vector: Any

    def row_pointer(self, builder: Any, row: Any) -> Any:
        offset = builder.mul(row, row.type(self.vector.count))
        first = builder.gep(self.data, [offset], True)
        return builder.bitcast(first, self.vector.as_pointer())


register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))
_FLOAT64_LANES = _Lanes(types.float64, _VECTOR)
_FLOAT32_LANES = _Lanes(types.float32, ir.VectorType(ir.FloatType(), 2 * WIDTH))
_LANES, _TABLE, _NUMBER = "lanes", "table", "number"
"""In an operation's signature, these stand for the float32 or the float64 form of a type."""


def new_table(rows: int, dtype: Any = np.float64) -> Floats:
    """Allocate an unfilled table with a row of lanes for each node, aligned to cache lines."""
    buffer = np.empty(rows * WIDTH + _CACHE_LINE // 8)
    first = -buffer.ctypes.data % _CACHE_LINE // 8
    table: Floats = buffer[first : first + rows * WIDTH].reshape(rows, WIDTH).view(dtype)
    return table


def _operation(*kinds: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make `emit(builder, *arguments)` callable in kernels.

    `kinds` are the types of its result and then of its parameters. At each call, the first argument
    decides between float32 and float64.
    """

    def declare(emit: Callable[..., Any]) -> Any:
        def specialise(first_type: Any) -> Any:
            is_float32 = getattr(first_type, "dtype", first_type) == types.float32
            lanes = _FLOAT32_LANES if is_float32 else _FLOAT64_LANES
            table = types.Array(lanes.dtype, 2, "C", readonly=True)
            concrete = {_LANES: lanes, _TABLE: table, _NUMBER: lanes.dtype}
            result, *parameters = (concrete.get(kind, kind) for kind in kinds)

            def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
                values = []
                for kind, value in zip(parameters, arguments, strict=True):
                    if isinstance(kind, types.Array):
                        data = context.make_array(kind)(context, builder, value).data
                        value = _Table(data, lanes.vector)
                    values.append(value)
                return emit(builder, *values) or context.get_dummy_value()

            return result(*parameters), generate

        # numba reads the number of parameters from the function that it is given.
        by_parameter_count = {
            1: lambda _, a: specialise(a),
            2: lambda _, a, b: specialise(a),
            3: lambda _, a, b, c: specialise(a),
        }
        return intrinsic(by_parameter_count[len(kinds) - 1])

    return declare


@_operation(_LANES, _TABLE, types.int64)
def load(builder: Any, table: Any, row: Any) -> Any:
    """Read a table's row."""
    return builder.load(table.row_pointer(builder, row), align=8, typ=table.vector)


@_operation(types.void, _TABLE, types.int64, _LANES)
def store(builder: Any, table: Any, row: Any, lanes: Any) -> None:
    """Overwrite a table's row."""
    builder.store(lanes, table.row_pointer(builder, row), align=8)


@_operation(_LANES, types.Array(types.float64, 1, "C", readonly=True), types.int64)
def load_from(builder: Any, values: Any, first: Any) -> Any:
    """Read `WIDTH` consecutive numbers. The array must have room for them."""
    pointer = builder.bitcast(builder.gep(values.data, [first], True), _VECTOR.as_pointer())
    return builder.load(pointer, align=8, typ=_VECTOR)


@_operation(types.void, _TABLE, types.int64)
def prefetch(builder: Any, table: Any, row: Any) -> None:
    """Begin to fetch a table's row into the cache."""
    first = builder.bitcast(table.row_pointer(builder, row), ir.IntType(8).as_pointer())
    for offset in range(0, 8 * WIDTH, _CACHE_LINE):
        emit_prefetch(builder, builder.gep(first, [_INDEX(offset)]))


@_operation(_LANES, _NUMBER)
def splat(builder: Any, value: Any) -> Any:
    """Put one number in every lane."""
    vector = _VECTOR if value.type == _VECTOR.element else _FLOAT32_LANES.vector
    first_lane = builder.insert_element(vector(None), value, _INDEX(0))
    return builder.shuffle_vector(first_lane, first_lane, ir.VectorType(_INDEX, vector.count)(None))


@_operation(_LANES, _LANES, _LANES)
def minimum(builder: Any, left: Any, right: Any) -> Any:
    """Take the smaller value in each lane. Neither may be NaN.

    LLVM would turn a comparison and a choice into a masked store, which is slow on AMD processors.
    """
    vector = left.type
    name = f"llvm.minnum.v{vector.count}{vector.element.intrinsic_name}"
    signature = ir.FunctionType(vector, [vector, vector])
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    return builder.call(function, [left, right], fastmath=("nnan", "nsz"))


@_operation(types.boolean, _LANES, _LANES)
def any_below(builder: Any, left: Any, right: Any) -> Any:
    """Whether the first is smaller in any lane."""
    mask = builder.bitcast(builder.fcmp_ordered("<", left, right), ir.IntType(left.type.count))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


@_operation(_LANES, _LANES)
def reciprocal(builder: Any, lanes: Any) -> Any:
    """Take 1 / x, or 0 where x is 0, because a source adds nothing to its own harmonic sum."""
    quotients = builder.fdiv(lanes.type([1.0] * lanes.type.count), lanes)
    return builder.select(builder.fcmp_ordered(">", lanes, lanes.type(None)), quotients, lanes)


@_operation(_NUMBER, _LANES)
def total(builder: Any, lanes: Any) -> Any:
    """Add up the lanes, by folding them in half until one is left."""
    while (half := lanes.type.count // 2) > 0:
        picks = (ir.VectorType(_INDEX, half)(list(range(at, at + half))) for at in (0, half))
        lanes = builder.fadd(*(builder.shuffle_vector(lanes, lanes, pick) for pick in picks))
    return builder.extract_element(lanes, _INDEX(0))


@_operation(types.int64, _LANES, _LANES)
def mask_below(builder: Any, left: Any, right: Any) -> Any:
    """Return a mask, with one bit for each lane, of those in which the first is smaller."""
    mask = builder.bitcast(builder.fcmp_ordered("<", left, right), ir.IntType(left.type.count))
    return builder.zext(mask, ir.IntType(64))


@_operation(_LANES, _LANES, types.int64)
def masked(builder: Any, lanes: Any, mask: Any) -> Any:
    """Keep the lanes whose bits are set in a mask, and make the others 0."""
    word = builder.insert_element(_WORDS(None), mask, _INDEX(0))
    words = builder.shuffle_vector(word, word, ir.VectorType(_INDEX, WIDTH)(None))
    bits = _WORDS([1 << lane for lane in range(WIDTH)])
    is_set = builder.icmp_unsigned("==", builder.and_(words, bits), bits)
    return builder.select(is_set, lanes, _VECTOR(None))


@_operation(types.int64, types.Array(types.boolean, 1, "C", readonly=True), types.int64)
def load_marks(builder: Any, marks: Any, first: Any) -> Any:
    """Read `MARKS` consecutive booleans as a mask."""
    vector = ir.VectorType(ir.IntType(8), MARKS)
    pointer = builder.bitcast(builder.gep(marks.data, [first]), vector.as_pointer())
    is_set = builder.icmp_unsigned("!=", builder.load(pointer, align=1, typ=vector), vector(None))
    return builder.bitcast(is_set, ir.IntType(MARKS))


@_operation(types.int64, types.int64)
def lowest_bit(builder: Any, mask: Any) -> Any:
    """Return the position of a mask's lowest set bit. It must have one."""
    return builder.cttz(mask, cgutils.true_bit)


@_operation(types.int64, types.int64)
def highest_bit(builder: Any, mask: Any) -> Any:
    """Return the position of a mask's highest set bit. It must have one."""
    return builder.sub(mask.type(63), builder.ctlz(mask, cgutils.true_bit))


@_operation(_LANES, _LANES, _LANES)
def union(builder: Any, left: Any, right: Any) -> Any:
    """Take the bits that are in either. This and the next two treat a row as `BITS` bits."""
    words = builder.or_(builder.bitcast(left, _WORDS), builder.bitcast(right, _WORDS))
    return builder.bitcast(words, _VECTOR)


@_operation(_LANES, _LANES, _LANES)
def difference(builder: Any, left: Any, right: Any) -> Any:
    """Take the bits of the first that are not in the second."""
    absent = builder.not_(builder.bitcast(right, _WORDS))
    return builder.bitcast(builder.and_(builder.bitcast(left, _WORDS), absent), _VECTOR)


@_operation(types.int64, _LANES)
def bit_count(builder: Any, lanes: Any) -> Any:
    """Count the set bits."""

    def call(name: str, result: Any, words: Any) -> Any:
        signature = ir.FunctionType(result, [_WORDS])
        full_name = f"llvm.{name}.v{WIDTH}i64"
        function = cgutils.get_or_insert_function(builder.module, signature, full_name)
        return builder.call(function, [words])

    counts = call("ctpop", _WORDS, builder.bitcast(lanes, _WORDS))
    return call("vector.reduce.add", _WORDS.element, counts)


@_operation(_LANES, _LANES, _LANES)
def _add(builder: Any, left: Any, right: Any) -> Any:
    return builder.fadd(left, right)


@_operation(_LANES, _LANES, _LANES)
def _multiply(builder: Any, left: Any, right: Any) -> Any:
    return builder.fmul(left, right)


def _overload_operator(python_operator: Any, operation: Any) -> None:
    """Let kernels write `operation` on two rows of lanes with a Python operator."""

    def implement(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        # numba compares this signature with the lambda's, so it cannot have annotations.
        if isinstance(left, _Lanes):
            return lambda left, right: operation(left, right)
        return None

    overload(python_operator)(implement)


_overload_operator(operator.add, _add)
_overload_operator(operator.mul, _multiply)
