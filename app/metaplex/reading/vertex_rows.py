"""Put a table of vertices, or of their members, into a draft."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, counted, first_few, quoted
from metaplex.network.draft import Draft, MemberRows, VertexRows
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.request import Request
from metaplex.reading.tables import count_columns, numbers, roles, vocabulary
from metaplex.reading.tables.table import Table, normalise
from metaplex.reading.two_mode import event_rows
from metaplex.runtime.arrays import Floats


def add_vertices(draft: Draft, table: Table, request: Request, has_members: bool) -> None:
    """Add a vertex table to the draft. With `has_members`, those can give the weights."""
    if not table.columns:
        return
    options = request.options
    unweighted = options.weight == "none" and "none" not in table.headers
    weight = None
    if options.weight and not unweighted:
        weight = table.find(options.weight, "weight")
    id_column = roles.id_column(draft, table, options, weight)
    if table.has_key_columns and id_column != 0:
        _rename(draft, table, id_column)
    label = roles.label_column(table, options, id_column)
    if weight is None and not unweighted and (not has_members or table.named(vocabulary.WEIGHTS)):
        used = (id_column, label, 0 if table.has_key_columns else None)
        weight = default_weight_column(table, used, request, draft.notices)

    if not table.has_key_columns:
        table = _without_non_vertex_rows(draft, table, id_column, weight)
        table = _without_total(draft, table, id_column)
    events = event_rows(draft, table.ids(id_column))
    if events.any():
        table = table.without(events)
    draft.vertices = VertexRows(
        table.ids(id_column),
        None if label is None else table.ids(label),
        None if weight is None else _weights(draft, table, weight, request),
    )
    for role, column in {"id": id_column, "label": label, "weight": weight}.items():
        if column is not None:
            draft.taken[role] = table.title(column)


def default_weight_column(
    table: Table, used: Collection[int | None], request: Request, notices: list[Notice]
) -> int | None:
    """The column of weights, where the user names none."""
    if request.reads_counts:
        return count_columns.totals_column(table, used, notices)
    return roles.weight_column(table, used, vocabulary.WEIGHTS, "weight")


def add_members(draft: Draft, table: Table, options: ReadOptions) -> None:
    """Put a long table of vertex, member and weight into the draft."""
    found = [
        table.named(names) for names in (vocabulary.IDS, ("member", "element"), vocabulary.WEIGHTS)
    ]
    columns = [matches[0] for matches in found if len(matches) == 1]
    if len(columns) != 3:
        columns = [column for column, header in enumerate(table.headers) if header]
    if len(columns) != 3:
        raise table.error(
            f"a table of members needs the columns vertex, member and weight, and this has "
            f"{first_few(table.headers, 10) or 'none'}. Rename them."
        )
    vertex, member, weight = columns
    table = _without_non_vertex_rows(draft, table, vertex, weight)
    draft.members = MemberRows(
        table.ids(vertex), table.ids(member), table.numbers(weight, options.decimal)
    )


def _weights(draft: Draft, table: Table, column: int, request: Request) -> Floats:
    """Parse the weights. With `missing_weight`, text such as `not detected` counts as missing."""
    cells = table.columns[column]
    decimal = request.options.decimal
    with suppress(InputError):
        return table.numbers(column, decimal)
    is_number = cells.map(numbers.is_number).to_numpy(bool)
    if not is_number.any():
        return table.numbers(column, decimal, "set weight to another column")
    is_word = ~is_number & ~cells.map(numbers.is_missing).to_numpy(bool)
    if request.building.missing_weight is not None and is_word.any():
        words = counted(int(is_word.sum()), "word")
        examples = first_few(cells[is_word].astype(str).unique())
        message = f"{table.name}: took {words} as missing weights ({examples})."
        draft.notices.append(Notice("word_weights", message))
        table = replace(table, columns=[*table.columns])
        table.columns[column] = cells.astype(object).mask(is_word, None)
    return table.numbers(column, decimal, "set missing_weight to take it as missing")


def _without_non_vertex_rows(
    draft: Draft, table: Table, id_column: int, weight: int | None
) -> Table:
    """Drop the rows that have no id, or that repeat the header."""
    ids = table.ids(id_column)
    dropped = np.array(pc.equal(ids, ""))
    id_is_header = np.asarray(pc.equal(ids, table.headers[id_column]))
    if weight is not None and (dropped.any() or id_is_header.any()):
        weights = table.ids(weight)
        weight_without_id = dropped & np.asarray(pc.not_equal(weights, ""))
        if weight_without_id.any():
            raise table.error(
                f"{table.place(int(weight_without_id.argmax()))} has a weight but no id. "
                "Give it one, or remove the row."
            )
        if not table.headers[weight].isdigit():
            dropped |= id_is_header & np.asarray(pc.equal(weights, table.headers[weight]))
    if not dropped.any():
        return table
    message = f"{table.name}: skipped {counted(int(dropped.sum()), 'row')} with no id."
    draft.notices.append(Notice("skipped_rows", message))
    return table.without(dropped)


def _without_total(draft: Draft, table: Table, id_column: int) -> Table:
    """Drop the last row if it is called total and no edge names it."""
    last = as_id(table.columns[id_column].iloc[-1]) if len(table) else ""
    if normalise(last) not in vocabulary.TOTALS or pc.index(draft.names, last).as_py() >= 0:
        return table
    message = f"{table.name}: skipped {table.place(len(table) - 1)} as a row of totals."
    draft.notices.append(Notice("skipped_rows", message))
    return table.without(np.arange(len(table)) == len(table) - 1)


def _rename(draft: Draft, table: Table, id_column: int) -> None:
    """Replace a graph file's ids with one of its vertices' attributes."""
    new_ids = table.ids(id_column)
    as_series = new_ids.to_pandas()
    invalid = as_series.duplicated() | as_series.eq("")
    if invalid.any():
        raise table.error(
            f"{table.place(int(invalid.argmax()))}, {quoted(table.title(id_column))} is empty or "
            "repeats that of another vertex, so it cannot be the id. Set id to another attribute."
        )

    def renamed(names: pa.Array) -> pa.Array:
        return pc.coalesce(new_ids.take(pc.index_in(names, table.ids(0))), names)

    draft.names = renamed(draft.names)
    if draft.memberships and draft.memberships.event_names is not None:
        event_names = renamed(draft.memberships.event_names)
        draft.memberships = draft.memberships._replace(event_names=event_names)
