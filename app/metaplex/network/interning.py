"""Number the distinct texts of a long column, several times faster than Arrow does.

Most ids are short. One of up to seven bytes is its own 64-bit key, so looking it up compares no
text; a longer one is keyed by a hash, and compared when the keys agree.
"""

import secrets
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from metaplex.runtime.arrays import Bits, Ints, helper, kernel
from metaplex.runtime.interpreted import interpretable

_HASHED = np.uint64(0xFF << 56)
_MULTIPLIER = np.uint64(secrets.randbits(64) | 1)
"""No result depends on it, and no file can be made to collide under it."""


def intern(texts: pa.Array) -> tuple[pa.Array, Ints]:
    """The distinct values of a `large_string` array without nulls, and which each one is."""
    if not len(texts):
        return texts, np.empty(0, np.int32)
    firsts, codes = number_runs(*runs_of(texts))
    return texts if len(firsts) == len(texts) else texts.take(firsts), codes


def runs_of(texts: pa.Array) -> tuple[Ints, NDArray[np.uint8]]:
    """Where each text of a `large_string` array starts in its bytes, and those."""
    offsets = np.frombuffer(texts.buffers()[1], np.int64)
    return offsets[texts.offset : texts.offset + len(texts) + 1], bytes_of(texts)


def bytes_of(texts: pa.Array) -> NDArray[np.uint8]:
    """The UTF-8 of an array's texts, end to end. A slice has that of the whole array."""
    return np.frombuffer(texts.buffers()[2] or b"", np.uint8)


def number_runs(starts: Ints, data: NDArray[np.uint8]) -> tuple[Ints, Ints]:
    """Where each distinct run of bytes comes first, and which of those each run is."""
    starts, data = starts.view(), data.view()
    starts.flags.writeable = data.flags.writeable = False  # One type, so one compilation.
    return _intern(starts, data, _MULTIPLIER)


@helper
def _key(data: NDArray[np.uint8], start: int, stop: int, multiplier: np.uint64) -> np.uint64:
    key = np.uint64(stop - start + 1)
    if stop - start < 8:
        word = np.uint64(0)
        first = np.uint64(start)
        if start + 8 <= len(data):  # A fixed count compiles to one read, with no branch to miss.
            for k in range(8):
                word |= np.uint64(data[first + np.uint64(k)]) << np.uint64(8 * k)
        else:
            for k in range(stop - start):
                word |= np.uint64(data[start + k]) << np.uint64(8 * k)
        own = (np.uint64(1) << np.uint64(8 * (stop - start))) - np.uint64(1)
        return key << np.uint64(56) | word & own
    for at in range(np.uint64(start), np.uint64(stop)):
        key = (key << np.uint64(9) | key >> np.uint64(55)) * multiplier + data[at]
    return key | _HASHED


@helper
def _slot(key: np.uint64, multiplier: np.uint64, mask: int) -> int:
    mixed = key * multiplier
    return int(np.int64((mixed ^ mixed >> np.uint64(32)) * multiplier >> np.uint64(32))) & mask


@helper
def _same(data: NDArray[np.uint8], starts: Ints, one: int, other: int) -> bool:
    length = starts[one + 1] - starts[one]
    if length != starts[other + 1] - starts[other]:
        return False
    different = 0
    for at in range(length):
        different |= data[starts[one] + at] ^ data[starts[other] + at]
    return different == 0


@kernel
def _table_of(known: Bits, size: int, multiplier: np.uint64) -> Any:
    """Each slot holds a key's place in `known`, or 0, the place of a key that no text has."""
    table = np.zeros(size, np.uint32)
    for place in range(1, len(known)):
        slot = _slot(known[place], multiplier, size - 1)
        while table[slot]:
            slot = (slot + 1) & (size - 1)
        table[slot] = place
    return table


def _intern_by_arrow(starts: Ints, data: NDArray[np.uint8], _: np.uint64) -> tuple[Ints, Ints]:
    buffers = [None, pa.py_buffer(starts), pa.py_buffer(data)]
    runs = pa.Array.from_buffers(pa.large_binary(), len(starts) - 1, buffers)
    codes = np.array(runs.dictionary_encode().indices)
    return np.unique(codes, return_index=True)[1], codes


@interpretable(steps=lambda starts, *_: len(starts) / 10, twin=_intern_by_arrow)
@kernel
def _intern(starts: Ints, data: NDArray[np.uint8], multiplier: np.uint64) -> tuple[Ints, Ints]:
    """Keys are looked up a run at a time, with no branch, so that cache misses can overlap."""
    size = len(starts) - 1
    codes = np.empty(size, np.int32)
    firsts = np.empty(size, np.int64)
    count = 0
    table = np.zeros(2048, np.uint32)
    known = np.empty(size + 1, np.uint64)
    known[0] = 0
    keys = np.empty(256, np.uint64)
    missed = np.empty(256, np.int64)
    found = np.empty(256, np.uint32)
    for base in range(0, size, len(keys)):
        if 5 * (count + len(keys)) > 2 * len(table):
            table = _table_of(known[: count + 1], 4 * len(table), multiplier)
        run = min(len(keys), size - base)
        mask = len(table) - 1
        misses = 0
        for at in range(run):
            keys[at] = _key(data, starts[base + at], starts[base + at + 1], multiplier)
        for at in range(run):
            found[at] = table[np.uint64(_slot(keys[at], multiplier, mask))]
        for at in range(run):
            codes[base + at] = found[at] - 1
            missed[np.uint64(misses)] = at
            misses += (known[found[at]] != keys[at]) | (keys[at] >= _HASHED)
        for at in missed[:misses]:
            key = keys[at]
            row = base + at
            slot = _slot(key, multiplier, mask)
            while known[table[slot]] != key or (
                key >= _HASHED and not _same(data, starts, firsts[table[slot] - 1], row)
            ):
                if not table[slot]:
                    firsts[count] = row
                    count += 1
                    known[count] = key
                    table[slot] = count
                    break
                slot = (slot + 1) & mask
            codes[row] = table[slot] - 1
    return firsts[:count], codes
