"""Put a table of vertices, or of their members, into a draft."""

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
from metaplex.reading.tables import numbers, roles, vocabulary
from metaplex.reading.tables.table import Table, plain
from metaplex.reading.two_mode import without_events
from metaplex.runtime.arrays import Floats


def take_vertices(draft: Draft, table: Table, request: Request, weighed: bool) -> None:
    """Put a vertex table into the draft. `weighed` says that members give the weights."""
    if not table.columns:
        return
    options, weight = request.options, None
    unweighted = options.weight == "none" and "none" not in table.headers
    if options.weight and not unweighted:
        weight = table.find(options.weight, "weight")
    key = roles.id_column(draft, table, options, weight)
    if table.fixed and key:
        _rename(draft, table, key)
    label = roles.label_column(table, options, key)
    if weight is None and not unweighted and (not weighed or table.named(vocabulary.WEIGHTS)):
        taken = (key, label, 0 if table.fixed else None)
        weight = roles.quantity(table, taken, vocabulary.WEIGHTS, "weight")
    if not table.fixed:
        table = _without_total(draft, _rows_with_ids(draft, table, key, weight), key)
    table = (
        table.without(other) if (other := without_events(draft, table.ids(key))).any() else table
    )
    draft.vertices = VertexRows(
        table.ids(key),
        None if label is None else table.ids(label),
        None if weight is None else _weights(draft, table, weight, request),
    )
    found = {"id": key, "label": label, "weight": weight}
    draft.taken |= {role: table.title(at) for role, at in found.items() if at is not None}


def take_members(draft: Draft, table: Table, options: ReadOptions) -> None:
    """Put a long table of vertex, member and weight into the draft."""
    found = [
        table.named(names) for names in (vocabulary.IDS, ("member", "element"), vocabulary.WEIGHTS)
    ]
    columns = [matches[0] for matches in found if len(matches) == 1]
    if len(columns) != 3:
        columns = [at for at, header in enumerate(table.headers) if header]
    if len(columns) != 3:
        raise table.error(
            f"a table of members needs the columns vertex, member and weight, and this has "
            f"{first_few(table.headers, 10) or 'none'}. Rename them."
        )
    vertex, member, weight = columns
    table = _rows_with_ids(draft, table, vertex, weight)
    draft.members = MemberRows(
        table.ids(vertex), table.ids(member), table.numbers(weight, options.decimal)
    )


def _weights(draft: Draft, table: Table, column: int, request: Request) -> Floats:
    """Where missing weights are provided for, a word such as `not detected` is one."""
    cells, decimal = table.columns[column], request.options.decimal
    with suppress(InputError):
        return table.numbers(column, decimal)
    valued = cells.map(numbers.is_number).to_numpy(bool)
    if not valued.any():
        return table.numbers(column, decimal, "set weight to another column")
    words = ~valued & ~cells.map(numbers.is_missing).to_numpy(bool)
    if request.building.missing_weight is not None and words.any():
        what, shown = (
            counted(int(words.sum()), "word"),
            first_few(cells[words].astype(str).unique()),
        )
        message = f"{table.name}: took {what} as missing weights ({shown})."
        draft.notices.append(Notice("word_weights", message))
        table = replace(table, columns=[*table.columns])
        table.columns[column] = cells.astype(object).mask(words, None)
    return table.numbers(column, decimal, "set missing_weight to take it as missing")


def _rows_with_ids(draft: Draft, table: Table, key: int, weight: int | None) -> Table:
    ids = table.ids(key)
    dropped = np.array(pc.equal(ids, ""))
    if weight is not None and (dropped.any() or pc.any(pc.equal(ids, table.headers[key])).as_py()):
        cells = table.ids(weight)
        if (orphans := dropped & np.asarray(pc.not_equal(cells, ""))).any():
            raise table.error(
                f"{table.place(int(orphans.argmax()))} has a weight but no id. "
                "Give it one, or remove the row."
            )
        if not table.headers[weight].isdigit():
            again = pc.and_(
                pc.equal(ids, table.headers[key]), pc.equal(cells, table.headers[weight])
            )
            dropped |= np.asarray(again)
    if not dropped.any():
        return table
    message = f"{table.name}: skipped {counted(int(dropped.sum()), 'row')} with no id."
    draft.notices.append(Notice("skipped_rows", message))
    return table.without(dropped)


def _without_total(draft: Draft, table: Table, key: int) -> Table:
    """A spreadsheet's last row, if it is called total and no edge names it, is no vertex."""
    last = as_id(table.columns[key].iloc[-1]) if len(table) else ""
    if plain(last) not in vocabulary.TOTALS or pc.index(draft.names, last).as_py() >= 0:
        return table
    message = f"{table.name}: skipped {table.place(len(table) - 1)} as a row of totals."
    draft.notices.append(Notice("skipped_rows", message))
    return table.without(np.arange(len(table)) == len(table) - 1)


def _rename(draft: Draft, table: Table, key: int) -> None:
    """Call a graph file's vertices by one of their attributes."""
    new = table.ids(key)
    if (clash := new.to_pandas().duplicated() | new.to_pandas().eq("")).any():
        raise table.error(
            f"{table.place(int(clash.argmax()))}, {quoted(table.title(key))} is empty or repeats "
            "that of another vertex, so it cannot be the id. Set id to another attribute."
        )

    def renamed(names: pa.Array) -> pa.Array:
        return pc.coalesce(new.take(pc.index_in(names, table.ids(0))), names)

    draft.names = renamed(draft.names)
    if events := draft.memberships:
        draft.memberships = events._replace(event_names=renamed(events.event_names))
