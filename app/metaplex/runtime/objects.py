"""Copy between arrays and Python's own lists and tuples, several times faster than Python does.

These kernels call CPython's C API, so they alone hold the GIL. An object is passed as its address.
They read only plain lists, tuples, integers and strings, so none of the user's code runs meanwhile.
"""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numba import types
from numpy.typing import NDArray

from metaplex.runtime import interpreted
from metaplex.runtime.arrays import Ints, Texts, gil_kernel, helper
from metaplex.runtime.parallel import blocks_of

MANY_ROWS = 200
"""Fewer are left to Python. So are those of a command, which should not wait for compiling."""
_ROWS_PER_PIECE = 512
"""Python makes tuples faster from lists that stay in the processor's cache."""

_WORD = types.intp
"""An address or a size."""
_new_type_reference = types.ExternalFunction("PyObject_Type", _WORD(_WORD))
_hold = types.ExternalFunction("Py_IncRef", types.void(_WORD))
_release = types.ExternalFunction("Py_DecRef", types.void(_WORD))
_clear_error = types.ExternalFunction("PyErr_Clear", types.void())
_length = types.ExternalFunction("PyObject_Size", _WORD(_WORD))
_list_item = types.ExternalFunction("PyList_GetItem", _WORD(_WORD, _WORD))
_tuple_item = types.ExternalFunction("PyTuple_GetItem", _WORD(_WORD, _WORD))
_new_tuple = types.ExternalFunction("PyTuple_New", _WORD(_WORD))
_set_tuple_item = types.ExternalFunction("PyTuple_SetItem", types.intc(_WORD, _WORD, _WORD))
_hide_from_collector = types.ExternalFunction("PyObject_GC_UnTrack", types.void(_WORD))
_integer_value = types.ExternalFunction("PyLong_AsLongLongAndOverflow", types.int64(_WORD, _WORD))
_utf8_of = types.ExternalFunction("PyUnicode_AsUTF8AndSize", _WORD(_WORD, _WORD))
_copy_bytes = types.ExternalFunction("memcpy", _WORD(_WORD, _WORD, _WORD))


def tuples(texts: Texts, rows: Ints, out: Texts | None = None) -> Texts:
    """Return each row of indices as a tuple of those texts. `out` must be contiguous."""
    made = np.empty(len(rows), object) if out is None else out
    if _repays_kernel(len(rows)):
        texts = np.ascontiguousarray(texts, object)
        _fill_tuples(_addresses(texts), np.require(rows, np.int32, ["C", "W"]), _addresses(made))
        return made
    for start, stop in blocks_of(len(rows), _ROWS_PER_PIECE):
        columns = texts.take(rows[start:stop].T).tolist()
        made[start:stop] = np.fromiter(zip(*columns, strict=True), object, stop - start)
    return made


def flattened(lists: Sequence[Collection[Any]]) -> tuple[Ints | pa.Array | list[Any], Ints]:
    """Return the items of some lists, end to end, and the size of each list.

    Many items come as an array if all are integers, or as Arrow's text if all are strings.
    """
    if _repays_kernel(len(lists)) and type(lists) is list:
        if not isinstance(lists[0], list | tuple):  # They are probably all sets.
            lists = list(map(tuple, lists))
        sizes, integers = _read_integers(id(lists), id(list), id(tuple), id(int))
        if len(sizes):
            return integers, sizes
        sizes, starts, text = _read_strings(id(lists), id(list), id(tuple), id(str))
        if len(sizes):
            buffers = pa.py_buffer(starts), pa.py_buffer(text)
            return pa.LargeStringArray.from_buffers(len(starts) - 1, *buffers), sizes
    items: list[Any] = []
    for one in lists:
        items.extend(one)
    return items, np.fromiter(map(len, lists), np.int32, len(lists))


def are_plain_collections(rows: list[Any]) -> bool:
    """Whether each row is a list, a tuple, a set or a frozenset, and none is of a subclass."""
    kinds = (list, tuple, set, frozenset)
    if _repays_kernel(len(rows)) and type(rows) is list:
        return _have_types(id(rows), np.array([id(kind) for kind in kinds], np.intp))
    return set(map(type, rows)) <= set(kinds)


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
    kind = _new_type_reference(address)
    _release(kind)
    return int(kind)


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
def _find_items(lists: int, list_type: int, tuple_type: int, item_type: int) -> tuple[Ints, Ints]:
    """The size of each list, and the address of each item. If a type is wrong, there are no sizes.

    The addresses hold only until the GIL is released.
    """
    sizes = np.empty(_length(lists), np.int32)
    items = np.empty(4 * len(sizes), np.intp)
    count = 0
    for row in range(len(sizes)):
        one = _list_item(lists, row)
        kind = _type_of(one)
        if kind != list_type and kind != tuple_type:
            return sizes[:0], items[:0]
        size = _length(one)
        sizes[row] = size
        if count + size > len(items):
            items = np.concatenate((items[:count], np.empty(count + size, np.intp)))
        for place in range(size):
            item = _list_item(one, place) if kind == list_type else _tuple_item(one, place)
            if _type_of(item) != item_type:
                return sizes[:0], items[:0]
            items[count] = item
            count += 1
    return sizes, items[:count]


@gil_kernel
def _read_integers(lists: int, list_type: int, tuple_type: int, int_type: int) -> tuple[Ints, Ints]:
    sizes, items = _find_items(lists, list_type, tuple_type, int_type)
    integers = np.empty(len(items), np.int64)
    overflow = np.zeros(1, np.intc)
    for at, item in enumerate(items):
        integers[at] = _integer_value(item, overflow.ctypes.data)
        if overflow[0]:
            return sizes[:0], integers[:0]
    return sizes, integers


@gil_kernel
def _read_strings(
    lists: int, list_type: int, tuple_type: int, str_type: int
) -> tuple[Ints, Ints, NDArray[np.uint8]]:
    """The size of each list, where each string starts in their UTF-8, and that."""
    sizes, items = _find_items(lists, list_type, tuple_type, str_type)
    starts = np.zeros(len(items) + 1, np.int64)
    length = np.zeros(1, np.intp)
    for at in range(len(items)):
        items[at] = _utf8_of(items[at], length.ctypes.data)
        if not items[at]:  # It holds half of a surrogate pair.
            _clear_error()
            return sizes[:0], starts[:0], np.empty(0, np.uint8)
        starts[at + 1] = starts[at] + length[0]
    text = np.empty(starts[-1], np.uint8)
    for at in range(len(items)):
        _copy_bytes(np.intp(text.ctypes.data) + starts[at], items[at], starts[at + 1] - starts[at])
    return sizes, starts, text
