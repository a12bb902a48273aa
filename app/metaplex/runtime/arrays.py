"""Array types, the kernel decorator, and operations on tables of sorted rows."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from metaplex.runtime.compiled import cached

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Bits = NDArray[np.uint64]
Texts = NDArray[np.object_]
Function = TypeVar("Function", bound=Callable[..., Any])

TOLERANCE = 1e-12
"""Two sums this close, relative to their size, are equal."""


def kernel(function: Function) -> Function:
    """Compile once, cache on disk, and release the GIL so that threads run side by side."""
    return cast(Function, cached(function))


def bare_kernel(function: Function) -> Function:
    """A kernel that makes no array, and so can skip reference counting in its inner loops."""
    return cast(Function, cached(function, _nrt=False))


def helper(function: Function) -> Function:
    """A small step of a kernel, compiled into its caller. It may not make an array either."""
    return cast(Function, numba.njit(forceinline=True, error_model="numpy", _nrt=False)(function))


def offsets(sizes: Ints | Bools) -> Ints:
    """Where each of some consecutive runs starts, and where the last one ends."""
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def run_starts(ordered: NDArray[Any]) -> Ints:
    """The index of the first of each run of equal values."""
    fresh = np.ones(len(ordered), bool)
    fresh[1:] = ordered[1:] != ordered[:-1]
    return np.flatnonzero(fresh)


def row_keys(rows: Ints) -> Ints:
    """One integer a row, equal for equal rows and ordered as the rows are."""
    base = int(rows.max(initial=0)) + 1
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T:
        if (int(keys.max(initial=0)) + 1) * base >= 2**63:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * base + column
    return keys


def unique_rows(rows: Ints) -> Ints:
    """The distinct rows, in lexicographic order."""
    keys = row_keys(rows)
    order = np.argsort(keys)
    return rows[order[run_starts(keys[order])]]


@helper
def search(ascending: Ints, start: int, stop: int, value: int) -> int:
    """Where a value lies in a stretch of an array, or -1."""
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
    """Put a value among an array's first `size`, keeping their order. Returns the new size."""
    at = size
    while at > 0 and ascending[at - 1] > value:
        ascending[at] = ascending[at - 1]
        at -= 1
    ascending[at] = value
    return size + 1
