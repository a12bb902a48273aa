"""Events in Python's lists, read for counting alone: straight to numbers, with no draft.

The ids are those of a build. Members too rare to be in a frequent set are left out at once.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from metaplex.errors import InputError
from metaplex.network.events import EventList
from metaplex.network.ids import number_ids
from metaplex.network.interning import runs_of
from metaplex.reading.objects import are_columns, are_matrix_rows, group_parts
from metaplex.reading.tables.encoding import encode_values
from metaplex.runtime.arrays import Ints, Texts, helper, kernel
from metaplex.runtime.objects import flattened

_NOT_OF_LISTS = ("__fspath__", "columns", "groups", "edges", "vcount")
"""Attributes of a path, a table, a groupby and graphs. Some iterate, but not over events."""
_ROWS_SEARCHED = 50
_SMALL_NUMBER = 10_000
"""Whole numbers below this, or below a few times their count, index a table without hashing."""
_MOST_DIGITS = 18
_SHORT = 64
"""So few members are sorted by counting the smaller ones, which takes no branch."""
_HOW_TO_FIX = (
    "frequent_sets takes a list of members for each event, such as "
    "table.groupby(event)[item].agg(list), with none missing. For a file, a data frame, a matrix, "
    "records or text, use build(events, rule='observed').simplices(), which says how it read them."
)


def read_event_lists(given: Any, min_count: int) -> tuple[Texts, EventList]:
    """Return the ids that are listed `min_count` times, in order, and the events of those."""
    try:
        items, sizes = flattened(_rows_of(given))
    except InputError as error:
        raise InputError(f"{error} {_HOW_TO_FIX}") from None
    codes = _whole_numbers(*runs_of(items)) if isinstance(items, pa.Array) else items
    if isinstance(codes, np.ndarray):
        frequent, span = _frequent_codes(codes, min_count, _SMALL_NUMBER + 4 * len(codes))
        if span:  # The numbers are codes as they are, and in the order of their ids.
            ids = np.fromiter(map(repr, frequent.tolist()), object, len(frequent))
            numbers = np.arange(len(ids), dtype=np.int32)
            return ids, EventList(*_as_sets(codes, sizes, span, frequent, numbers))
    encoded = encode_values(items).merged()
    codes = encoded.codes.astype(np.int64)
    frequent, span = _frequent_codes(codes, min_count, len(encoded.names))
    ids, (numbers,) = number_ids(encoded.names.take(frequent))
    return ids, EventList(*_as_sets(codes, sizes, span, frequent, numbers))


def _rows_of(given: Any) -> Sequence[Sequence[Any]]:
    """Refuse what a build would read as something other than lists of members, or ask about."""
    kind = type(given)
    is_other = isinstance(given, str) or any(hasattr(kind, name) for name in _NOT_OF_LISTS)
    if is_other or getattr(given, "ndim", 1) > 1:
        raise InputError(f"The events are of the type {kind.__name__}.")
    if isinstance(given, Mapping) and are_columns(given):
        raise InputError("The events look like the columns of a table.")
    rows = group_parts(given, "events").groups or []
    if rows and are_matrix_rows(rows[:: 1 + len(rows) // _ROWS_SEARCHED]):
        raise InputError("The events look like the rows of a one-hot matrix.")
    return rows


@kernel
def _whole_numbers(starts: Ints, text: NDArray[np.uint8]) -> Ints:
    """The numbers that some texts spell, up to a -1 for the first that is none, or is like 007."""
    numbers = np.empty(len(starts) - 1, np.int64)
    for row in range(len(numbers)):
        length = starts[row + 1] - starts[row]
        is_plain = length == 1 or (1 < length <= _MOST_DIGITS and text[starts[row]] != ord("0"))
        number = np.int64(0)
        for at in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
            digit = np.int64(text[at]) - ord("0")
            is_plain &= 0 <= digit <= 9
            number = 10 * number + digit
        if not is_plain:
            numbers[row] = -1
            return numbers[: row + 1]
        numbers[row] = number
    return numbers


@kernel
def _frequent_codes(codes: Ints, min_count: int, limit: int) -> tuple[Ints, int]:
    """Those listed `min_count` times, and the span of all: the highest plus 1.

    The span is 0 if any is negative, or not below `limit`.
    """
    highest = np.uint64(0)
    for at in range(len(codes)):
        highest = max(highest, np.uint64(codes[at]))  # A negative one becomes very high.
    if highest >= np.uint64(limit):
        return codes[:0], 0
    listed = np.zeros(np.int64(highest) + 1, np.int64)
    for code in codes:
        listed[np.uint64(code)] += 1
    frequent = np.empty(len(listed), np.int64)
    count = 0
    for code in range(len(listed)):
        frequent[count] = code
        count += listed[code] >= min_count
    return frequent[:count], len(listed)


@kernel
def _as_sets(
    codes: Ints, sizes: Ints, span: int, kept: Ints, numbers: Ints
) -> tuple[Ints, Ints, Ints]:
    """The columns of an `EventList`: each list's `kept` codes, once, as ascending `numbers`."""
    number_of = np.full(span, -1, np.int32)
    latest_event = np.full(span, len(sizes), np.int32)  # A code that is not kept is never new.
    for at in range(len(kept)):
        number_of[kept[at]] = numbers[at]
        if numbers[at] >= 0:
            latest_event[kept[at]] = -1
    new_sizes = np.empty(len(sizes), np.int64)
    members = np.empty(len(codes), np.int32)
    unsorted = np.empty(len(kept) + 1, np.int32)
    place = end = np.uint64(0)
    for event in range(len(sizes)):
        size = np.uint64(0)
        for _ in range(sizes[event]):
            code = np.uint64(codes[place])
            unsorted[size] = number_of[code]
            size += np.uint64(latest_event[code] < event)
            latest_event[code] = max(latest_event[code], event)
            place += np.uint64(1)
        if size > _SHORT:
            unsorted[:size].sort()
        _copy_in_order(unsorted, size, members, end)
        new_sizes[event] = size
        end += size
    return new_sizes, members[:end], np.ones(len(sizes), np.int64)


@helper
def _copy_in_order(numbers: Ints, size: np.uint64, out: Ints, start: np.uint64) -> None:
    """Copy distinct numbers, each to its rank. If they are not few, they must be in order."""
    for at in range(size):
        rank = np.uint64(at)
        if size <= _SHORT:
            rank = np.uint64(0)
            for other in range(size):
                rank += np.uint64(numbers[other] < numbers[at])
        out[start + rank] = numbers[at]
