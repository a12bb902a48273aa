"""Tables of events: a row for each membership, or a row for each event with a list of members."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, counted, first_few, quoted
from metaplex.network.ids import as_ids
from metaplex.network.interning import intern
from metaplex.network.notice import Notice
from metaplex.reading.request import Request
from metaplex.reading.tables import event_columns, footers, lists, vocabulary
from metaplex.reading.tables.encoding import Encoded, encode_long_column
from metaplex.reading.tables.grid import HEAD_ROWS
from metaplex.reading.tables.numbers import is_number
from metaplex.reading.tables.table import Events, Parts, Table
from metaplex.runtime.arrays import Floats


def from_table(table: Table, request: Request) -> Parts:
    """Read the events in a table, by the options `item`, `event` and `item_separator`.

    Without `event`, each row that holds a list is an event, named by a column such as `title`.
    If the rows hold single members, the column that names their events is looked for.
    """
    return from_columns(table, table.find(request.options.item or "", "item"), request)


def from_columns(table: Table, item: int, request: Request) -> Parts:
    """The same, for a column of members that is already known."""
    options = request.options
    notices: list[Notice] = []
    table = footers.without_totals(table, notices)
    keys = key_columns(table, options.event or ())
    if item in keys:
        raise table.error("item and event name the same column. Name two.")
    if not options.event:
        keys = event_columns.find_keys(table, item, options.item_separator, notices)
    if keys:
        table = _without_repeated_headers(table, item, keys[0], notices)
        if len(keys) == 1 and not lists.may_be_lists(table.columns[item]):
            table = _filled_down(table, keys[0], notices)
        events = keyed_events(table, keys, options.missing_id, notices)
    else:
        _notice_repetitions(table, options.decimal, notices)
        events = row_events(table, [c for c in range(len(table.columns)) if c != item])
    is_long = len(events.names) < len(table)
    if options.item_separator is not None:
        separator: str | None = lists.parse_separator(options.item_separator)
    elif is_long:
        separator = _separator_in_long_table(table, item, keys, notices)
    else:
        separator = lists.likely_separator(table.columns[item])
    cells = lists.split(table.columns[item], separator)
    is_split = len(cells.items.codes) != len(table) or (cells.sizes != 1).any()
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
    if weights is None and not is_split:
        found = found._replace(unused_column=_amounts(table, [item, *keys], options.decimal))
    applied = {"item", "event", "link_weight"}
    if not lists.holds_containers(table.columns[item]):
        applied.add("item_separator")
    return Parts("table", table, events=found, notices=notices, taken=taken, applied=applied)


def _amounts(table: Table, used: list[int], decimal: str | None) -> tuple[str, Floats] | None:
    """A column such as `quantity`, whose zeros the user may not mean as memberships."""
    for column in table.named(vocabulary.AMOUNTS):
        if column not in used:
            with suppress(InputError):  # It was not asked for, so an error in it does not matter.
                return table.title(column), table.numbers(column, decimal)
    return None


def _notice_repetitions(table: Table, decimal: str | None, notices: list[Notice]) -> None:
    """A row is one event, though a column may say that it occurred more often."""
    for column in table.named(vocabulary.REPETITIONS)[:1]:
        with suppress(InputError):
            if (table.numbers(column, decimal) > 1).any():
                message = (
                    f"{table.name}: counted each row as one event, whatever its "
                    f"{quoted(table.title(column))}. If that says how often it occurred, write the "
                    "row that often."
                )
                notices.append(Notice("repeated_events", message))


def _filled_down(table: Table, key: int, notices: list[Notice]) -> Table:
    """Merged cells and pivot tables name an event only on its first row."""
    head = as_ids(table.columns[key].iloc[:HEAD_ROWS]).to_pylist()
    if "" not in head or not head[0]:
        return table
    names = table.ids(key).to_pandas()
    is_named = names != ""
    if not names[is_named].is_unique:
        return table
    rows = counted(int((~is_named).sum()), "row")
    message = f"{table.name}: put {rows} with no {quoted(table.title(key))} in the event above."
    notices.append(Notice("event_column", message))
    columns = [*table.columns]
    columns[key] = names.where(is_named).ffill()
    return replace(table, columns=columns)


def _separator_in_long_table(
    table: Table, item: int, keys: list[int], notices: list[Notice]
) -> str | None:
    """Where rows share an event, a cell is one member unless it clearly is a list."""
    column = table.columns[item]
    if separator := lists.evident_separator(column):
        return separator
    if separator := lists.possible_separator(column, ";|,") or lists.unusual_separator(column):
        also = f" and event to {first_few(map(table.title, keys))}"
        notices.append(lists.notice_of_whole_cells(table.name, column, separator, also))
    return None


def _without_repeated_headers(table: Table, item: int, key: int, notices: list[Notice]) -> Table:
    """Files that were joined end to end repeat their header."""
    if table.columns[item].dtype.kind != "O" or not vocabulary.is_item(table.headers[item]):
        return table
    is_header = np.ones(len(table), bool)
    for column in (item, key):
        is_header &= np.asarray(table.columns[column].isin([table.headers[column]]))
        if not is_header.any():
            return table
    message = f"{table.name}: skipped {counted(int(is_header.sum()), 'repeat')} of the header."
    notices.append(Notice("skipped_rows", message))
    return table.without(is_header)


def key_columns(table: Table, names: Sequence[str]) -> list[int]:
    """The columns that the option `event` names. 'none' says that each row is an event."""
    if list(names) == ["none"] and "none" not in table.headers:
        return []
    return [table.find(name, "event") for name in names]


def keyed_events(
    table: Table, keys: Sequence[int], missing_id: str | None, notices: list[Notice]
) -> Encoded:
    """Rows are one event where all their key columns agree."""
    if is_number(missing_id):  # A 0 that pads the members is a good number for an event.
        missing_id = None
    columns = (encode_long_column(table.columns[key]).without(missing_id) for key in keys)
    events = reduce(_joined, columns)
    placeholders = events.names.filter(pc.is_in(events.names, as_ids(vocabulary.PLACEHOLDERS)))
    if len(placeholders):
        text = quoted(placeholders[0].as_py())
        message = (
            f"{table.name}: took all rows of {text} as one event. If it stands for none, set "
            f"missing_id to {text}."
        )
        notices.append(Notice("placeholder_id", message))
    is_unnamed = np.asarray(pc.equal(events.names, ""))
    if is_unnamed.any():
        rows = counted(int(is_unnamed[events.codes].sum()), "row")
        titles = " or ".join(quoted(table.title(key)) for key in keys)
        notices.append(Notice("skipped_rows", f"{table.name}: skipped {rows} with no {titles}."))
    return events


def _joined(first: Encoded, second: Encoded) -> Encoded:
    """The pairs of ids, named `7, 2024-03-01`. A pair with an empty id has no name."""
    codes, pairs = pd.factorize(first.codes.astype(np.int64) * len(second.names) + second.codes)
    left = first.names.take(pairs // len(second.names))
    right = second.names.take(pairs % len(second.names))
    names = distinct_names(_join(left, right, ", "))
    is_incomplete = pc.or_(pc.equal(left, ""), pc.equal(right, ""))
    return Encoded(pc.if_else(is_incomplete, "", names), codes.astype(np.int32))


def row_events(table: Table, columns: Sequence[int], or_else: int | None = None) -> Encoded:
    """Each row is an event, named by whichever of the columns is called like a title or an id."""
    named = [column for name in vocabulary.EVENT_NAMES for column in table.named([name])]
    named += [column for column, header in enumerate(table.headers) if vocabulary.is_event(header)]
    for column in [*named, or_else]:
        if column is None or column not in columns:
            continue
        if not lists.holds_containers(table.columns[column]):
            names = table.ids(column)
            if 2 * len(names.unique()) > len(names):
                return Encoded(distinct_names(names), np.arange(len(table), dtype=np.int32))
    return numbered(len(table))


def numbered(count: int) -> Encoded:
    """Events that have no names are numbered from 1. Numbers cost less than their text."""
    codes = np.arange(count, dtype=np.int32)
    return Encoded(pa.array(codes + 1), codes)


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
