"""Array types, the decorators that compile kernels, and operations on tables of sorted rows."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from metaplex.runtime.compiled import cached
from metaplex.runtime.interpreted import interpretable

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Bits = NDArray[np.uint64]
Texts = NDArray[np.object_]
Function = TypeVar("Function", bound=Callable[..., Any])

TOLERANCE = 1e-12
"""Two sums that differ by less than this, relative to their size, count as equal."""


def kernel(function: Function) -> Function:
    """Compile a function with numba. It is cached on disk, and releases the GIL while it runs."""
    return cast(Function, cached(function))


def bare_kernel(function: Function) -> Function:
    """Compile a kernel that allocates no array, and so can do without reference counting."""
    return cast(Function, cached(function, _nrt=False))


def gil_kernel(function: Function) -> Function:
    """Compile a kernel that holds the GIL, and so may call Python's C API."""
    return cast(Function, cached(function, nogil=False))


def helper(function: Function) -> Function:
    """Compile a small function inline into the kernels that call it. It may allocate no array."""
    return cast(Function, numba.njit(forceinline=True, error_model="numpy", _nrt=False)(function))


def offsets(sizes: Ints | Bools) -> Ints:
    """Return where each of some consecutive runs starts, and then where the last one ends."""
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.add.accumulate(sizes, dtype=np.int64, out=starts[1:])
    return starts


def plain_int32(values: Ints) -> Ints:
    """Return the values as the one type of array that a kernel is compiled for."""
    values = np.ascontiguousarray(values, np.int32)
    return values if values.flags.writeable else values.copy()


def tally(values: Ints, size: int) -> Ints:
    """Count how often each number below `size` occurs. `np.bincount` would first widen them."""
    return _tally(plain_int32(values), size)


@interpretable(steps=lambda *_: 0, twin=lambda values, size: np.bincount(values, minlength=size))
@kernel
def _tally(values: Ints, size: int) -> Ints:
    counts = np.zeros(size, np.int64)
    for value in values:
        if np.uint32(value) >= size:
            raise ValueError("A number is out of range.")
        counts[np.uint32(value)] += 1
    return counts


def run_starts(ordered: NDArray[Any]) -> Ints:
    """Return the index at which each run of equal values starts."""
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return np.flatnonzero(is_first)


def row_keys(rows: Ints) -> Ints:
    """Return one integer for each row, which compares as the rows do in lexicographic order."""
    base = int(rows.max(initial=0)) + 1
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T:
        if (int(keys.max(initial=0)) + 1) * base >= 2**63:
            # Replace the keys with their ranks, so that the next column cannot overflow them.
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * base + column
    return keys


def unique_rows(rows: Ints) -> Ints:
    """Return the distinct rows, in lexicographic order."""
    keys = row_keys(rows)
    order = np.argsort(keys)
    return rows[order[run_starts(keys[order])]]


@helper
def search(ascending: Ints, start: int, stop: int, value: int) -> int:
    """Return the index of a value in `ascending[start:stop]` by binary search, or -1."""
    end = stop
    while start < stop:
        middle = (start + stop) >> 1
        if ascending[middle] < value:
            start = middle + 1
        else:
            stop = middle
    return start if start < end and ascending[start] == value else -1


@helper
def insert(ascending: Ints, size: int, value: int) -> int:
    """Insert a value into `ascending[:size]`, keeping it sorted. Return the new size."""
    slot = size
    while slot > 0 and ascending[slot - 1] > value:
        ascending[slot] = ascending[slot - 1]
        slot -= 1
    ascending[slot] = value
    return size + 1
