"""Tables of events: a row for each membership, or a row for each event with a list of members."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import counted, first_few, quoted
from metaplex.network.ids import as_ids
from metaplex.network.interning import intern
from metaplex.network.notice import Notice
from metaplex.reading.request import Request
from metaplex.reading.tables import lists, vocabulary
from metaplex.reading.tables.encoding import Encoded, encode_column
from metaplex.reading.tables.table import Events, Parts, Table


def from_table(table: Table, request: Request) -> Parts:
    """Read the events in a table, by the options `item`, `event` and `item_separator`.

    Without `event` each row is an event, which a column such as `title` or `id` names.
    """
    options = request.options
    item = table.find(options.item or "", "item")
    keys = [table.find(name, "event") for name in options.event or ()]
    if item in keys:
        raise table.error("item and event name the same column. Name two.")
    notices: list[Notice] = []
    events = _keyed_events(table, keys, notices) if keys else _row_events(table, item)
    is_long = len(events.names) < len(table)
    separator = _separator(table, item, is_long, options.item_separator, notices)
    cells = lists.split(table.columns[item], separator)
    is_split = len(cells.items.codes) != len(table) or (cells.sizes != 1).any()
    if not is_split and not is_long and len(table) > 1:
        raise table.error(
            f"each event has one member, since {quoted(table.title(item))} holds no lists "
            f"({first_few(cells.items.names, 2)}). Set event to the column that rows of one event "
            "share, or set item_separator to what parts a list."
        )
    rows = cells.rows if is_split else slice(None)
    weights = None
    taken: dict[str, object] = {"item": table.title(item)}
    if keys:
        taken["event"] = ", ".join(map(table.title, keys))
    if is_split and separator not in (None, lists.BRACKETS):
        taken["item_separator"] = separator
    if options.link_weight:
        column = table.find(options.link_weight, "link_weight")
        weights = table.numbers(column, options.decimal, "write 0 if it is no member")[rows]
        taken["link_weight"] = table.title(column)
    found = Events(cells.items, events._replace(codes=events.codes[rows]), weights)
    return Parts("table", table, events=found, notices=notices, taken=taken)


def _separator(
    table: Table, item: int, is_long: bool, given: str | None, notices: list[Notice]
) -> str | None:
    """Where rows share an event, a cell is one member unless it clearly is a list."""
    column = table.columns[item]
    if given is not None:
        return lists.parse_separator(given)
    likely = lists.likely_separator(column)
    if not is_long or likely is None or lists.evident_separator(column):
        return likely
    if likely != lists.BRACKETS:
        example = next(text for text in lists.sample_texts(column) if likely in text)
        message = (
            f"{table.name}: read {quoted(example)} as one member. If it is a list, set "
            f"item_separator to {quoted(likely)}."
        )
        notices.append(Notice("maybe_lists", message))
    return None


def _keyed_events(table: Table, keys: Sequence[int], notices: list[Notice]) -> Encoded:
    """Rows are one event where all their key columns agree."""
    events = _merged(encode_column(table.columns[keys[0]]))
    for key in keys[1:]:
        events = _joined(events, _merged(encode_column(table.columns[key])))
    is_unnamed = np.asarray(pc.equal(events.names, ""))
    if is_unnamed.any():
        rows = counted(int(is_unnamed[events.codes].sum()), "row")
        titles = " or ".join(quoted(table.title(key)) for key in keys)
        notices.append(Notice("skipped_rows", f"{table.name}: skipped {rows} with no {titles}."))
    return events


def _merged(cells: Encoded) -> Encoded:
    """List each id once, though cells may have spelt it with different blanks."""
    names, codes = intern(cells.names)
    return cells if len(names) == len(cells.names) else Encoded(names, codes[cells.codes])


def _joined(first: Encoded, second: Encoded) -> Encoded:
    """The pairs of ids, named `7, 2024-03-01`. A pair with an empty id has no name."""
    codes, pairs = pd.factorize(first.codes.astype(np.int64) * len(second.names) + second.codes)
    left = first.names.take(pairs // len(second.names))
    right = second.names.take(pairs % len(second.names))
    names = distinct_names(_join(left, right, ", "))
    is_incomplete = pc.or_(pc.equal(left, ""), pc.equal(right, ""))
    return Encoded(pc.if_else(is_incomplete, "", names), codes.astype(np.int32))


def _row_events(table: Table, item: int) -> Encoded:
    """Each row is an event."""
    codes = np.arange(len(table), dtype=np.int32)
    named = [column for name in vocabulary.EVENT_NAMES for column in table.named([name])]
    named += [column for column, header in enumerate(table.headers) if vocabulary.is_event(header)]
    for column in named:
        if column != item and not lists.holds_containers(table.columns[column]):
            names = table.ids(column)
            if 2 * len(names.unique()) > len(names):
                return Encoded(distinct_names(names), codes)
    return Encoded(as_ids(codes + 1), codes)


def distinct_names(names: pa.Array) -> pa.Array:
    """Shorten long names, and add its number to each that is empty or that two events share."""
    names = as_ids(pc.utf8_slice_codeunits(names, 0, 300))
    numbers = as_ids(np.arange(1, len(names) + 1))
    names = pc.if_else(pc.equal(names, ""), numbers, names)
    while True:
        distinct, codes = intern(names)
        if len(distinct) == len(names):
            return names
        is_shared = np.bincount(codes)[codes] > 1
        names = pc.if_else(is_shared, _join(names, numbers, " #"), names)


def _join(left: pa.Array, right: pa.Array, separator: str) -> pa.Array:
    return pc.binary_join_element_wise(left, right, pa.scalar(separator, pa.large_string()))
