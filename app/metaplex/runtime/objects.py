"""Copy between arrays and Python's own lists and tuples, several times faster than Python does.

These kernels call CPython's C API, so they alone hold the GIL. An object is passed as its address.
They read only plain lists, tuples, integers and strings, so none of the user's code runs meanwhile.
"""

import array
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
from numba import types
from numpy.typing import NDArray

from metaplex.runtime import interpreted
from metaplex.runtime.arrays import Ints, Texts, gil_kernel, helper, plain_int32
from metaplex.runtime.bits import word_at
from metaplex.runtime.parallel import blocks_of

MANY_ROWS = 200
"""Python reads fewer itself, and all for a command, which should not wait for compiling."""
_ROWS_PER_PIECE = 512
"""Python makes tuples faster from lists that stay in the processor's cache."""
_PLAIN = (list, tuple, set, frozenset)
_PLAIN_ADDRESSES = np.array(list(map(id, _PLAIN)), np.intp)

_WORD = types.intp
"""An address or a size."""
_WORD_BYTES = np.dtype(np.intp).itemsize
# Where the macros Py_TYPE, Py_SIZE, PyList_GET_ITEM and PyTuple_GET_ITEM read.
_TYPE_OFFSET = object.__basicsize__ - _WORD_BYTES
_SIZE_OFFSET = object.__basicsize__
_LIST_ITEMS_OFFSET = _SIZE_OFFSET + _WORD_BYTES
_TUPLE_ITEMS_OFFSET = tuple.__basicsize__
_hold = types.ExternalFunction("Py_IncRef", types.void(_WORD))
_release = types.ExternalFunction("Py_DecRef", types.void(_WORD))
_clear_error = types.ExternalFunction("PyErr_Clear", types.void())
_new_tuple = types.ExternalFunction("PyTuple_New", _WORD(_WORD))
_set_tuple_item = types.ExternalFunction("PyTuple_SetItem", types.intc(_WORD, _WORD, _WORD))
_hide_from_collector = types.ExternalFunction("PyObject_GC_UnTrack", types.void(_WORD))
_integer_value = types.ExternalFunction("PyLong_AsLongLongAndOverflow", types.int64(_WORD, _WORD))
_utf8_of = types.ExternalFunction("PyUnicode_AsUTF8AndSize", _WORD(_WORD, _WORD))
_copy_bytes = types.ExternalFunction("memcpy", _WORD(_WORD, _WORD, _WORD))


def tuples(texts: Texts, rows: Ints, out: Texts | None = None) -> Texts:
    """Return each row of indices as a tuple of those texts. `out` must be contiguous."""
    made = np.empty(len(rows), object) if out is None else out
    if not interpreted.is_allowed():
        texts = np.ascontiguousarray(texts, object)
        _fill_tuples(_addresses(texts), plain_int32(rows), _addresses(made))
        return made
    for start, stop in blocks_of(len(rows), _ROWS_PER_PIECE):
        columns = texts.take(rows[start:stop].T).tolist()
        made[start:stop] = np.fromiter(zip(*columns, strict=True), object, stop - start)
    return made


def flattened(lists: Sequence[Collection[Any]]) -> tuple[Ints | pa.Array | list[Any], Ints]:
    """Return the items of some lists, end to end, and the size of each list.

    The items come as an array if all are integers, and as Arrow's text if many and all strings.
    """
    if _repays_kernel(len(lists)) and type(lists) is list:
        if not isinstance(lists[0], list | tuple):  # They are probably all sets.
            lists = list(map(tuple, lists))
        if isinstance(next(chain.from_iterable(lists), None), str):
            sizes, starts, text = _read_strings(id(lists), id(list), id(tuple), id(str))
            if len(sizes):
                buffers = pa.py_buffer(starts), pa.py_buffer(text)
                return pa.LargeStringArray.from_buffers(len(starts) - 1, *buffers), sizes
        else:
            sizes, integers = _read_integers(id(lists), id(list), id(tuple), id(int))
            if len(sizes):
                return integers, sizes
    items: list[Any] = []
    for one in lists:
        items.extend(one)
    sizes = np.fromiter(map(len, lists), np.int32, len(lists))
    # A subclass of int, such as bool, is left as it is, since it may be written otherwise.
    if not any(kind is not int and issubclass(kind, int) for kind in set(map(type, items))):
        for type_code in "Iq":  # Python converts to unsigned integers thrice as fast as to signed.
            with suppress(TypeError, OverflowError):
                return np.asarray(array.array(type_code, items), np.int64), sizes
    return items, sizes


def are_plain_collections(rows: list[Any]) -> bool:
    """Whether each row is a list, a tuple, a set or a frozenset, and none is of a subclass."""
    if _repays_kernel(len(rows)) and type(rows) is list:
        return _have_types(id(rows), _PLAIN_ADDRESSES)
    return set(map(type, rows)) <= set(_PLAIN)


def _repays_kernel(row_count: int) -> bool:
    return row_count >= MANY_ROWS and not interpreted.is_allowed()


def _addresses(objects: Texts) -> Ints:
    """View a contiguous array of objects as their addresses."""
    return np.ndarray(len(objects), np.intp, objects)


@gil_kernel
def _fill_tuples(texts: Ints, rows: Ints, made: Ints) -> None:
    for row in range(min(len(rows), len(made))):
        for index in rows[row]:
            if not 0 <= index < len(texts):
                raise IndexError("A row names no text.")
        new = _new_tuple(rows.shape[1])
        if not new:
            _clear_error()
            raise MemoryError
        for place, index in enumerate(rows[row]):
            _hold(texts[index])
            _set_tuple_item(new, place, texts[index])
        _hide_from_collector(new)  # As the collector itself would: texts form no cycles.
        _release(made[row])
        made[row] = new


@helper
def _type_of(address: int) -> int:
    return int(word_at(address + _TYPE_OFFSET))


@helper
def _length(sequence: int) -> int:
    """That of a list or a tuple."""
    return int(word_at(sequence + _SIZE_OFFSET))


@helper
def _list_item(items: int, place: int) -> int:
    return int(word_at(word_at(items + _LIST_ITEMS_OFFSET) + place * _WORD_BYTES))


@helper
def _item(sequence: int, place: int, list_type: int) -> int:
    """That of a list or a tuple."""
    if _type_of(sequence) == list_type:
        return _list_item(sequence, place)
    return int(word_at(sequence + _TUPLE_ITEMS_OFFSET + place * _WORD_BYTES))


@gil_kernel
def _have_types(rows: int, kinds: Ints) -> bool:
    known = 0
    for row in range(_length(rows)):
        kind = _type_of(_list_item(rows, row))
        if kind != known and kind not in kinds:
            return False
        known = kind
    return True


@gil_kernel
def _sizes(lists: int, list_type: int, tuple_type: int) -> Ints:
    """The size of each list or tuple. If one is neither, there are no sizes."""
    sizes = np.empty(_length(lists), np.int32)
    for row in range(len(sizes)):
        one = _list_item(lists, row)
        if _type_of(one) != list_type and _type_of(one) != tuple_type:
            return sizes[:0]
        sizes[row] = _length(one)
    return sizes


@gil_kernel
def _read_integers(lists: int, list_type: int, tuple_type: int, int_type: int) -> tuple[Ints, Ints]:
    """The size of each list, and their items. If one is no such integer, there are no sizes."""
    sizes = _sizes(lists, list_type, tuple_type)
    integers = np.empty(sizes.sum(), np.int64)
    overflow = np.zeros(1, np.intc)
    count = np.uint64(0)
    for row in range(len(sizes)):
        one = _list_item(lists, row)
        for place in range(sizes[row]):
            item = _item(one, place, list_type)
            if _type_of(item) != int_type:
                return sizes[:0], integers[:0]
            integers[count] = _integer_value(item, overflow.ctypes.data)
            if overflow[0]:
                return sizes[:0], integers[:0]
            count += np.uint64(1)
    return sizes, integers


@gil_kernel
def _read_strings(
    lists: int, list_type: int, tuple_type: int, str_type: int
) -> tuple[Ints, Ints, NDArray[np.uint8]]:
    """The size of each list, where each string starts in their UTF-8, and that."""
    sizes = _sizes(lists, list_type, tuple_type)
    starts = np.zeros(sizes.sum() + 1, np.int64)
    sources = np.empty(len(starts) - 1, np.intp)
    length = np.zeros(1, np.intp)
    count = 0
    for row in range(len(sizes)):
        one = _list_item(lists, row)
        for place in range(sizes[row]):
            item = _item(one, place, list_type)
            is_string = _type_of(item) == str_type
            sources[count] = _utf8_of(item, length.ctypes.data) if is_string else 0
            if not sources[count]:  # A string fails if it holds half of a surrogate pair.
                _clear_error()
                return sizes[:0], starts[:0], np.empty(0, np.uint8)
            starts[count + 1] = starts[count] + length[0]
            count += 1
    text = np.empty(starts[-1], np.uint8)
    for at, source in enumerate(sources):
        _copy_bytes(np.intp(text.ctypes.data) + starts[at], source, starts[at + 1] - starts[at])
    return sizes, starts, text
