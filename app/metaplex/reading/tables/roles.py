"""Put the chosen columns of some tables into a draft, and record what was taken."""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, counted, first_few, quoted
from metaplex.network.draft import Draft, MemberRows, VertexRows
from metaplex.network.ids import as_id, as_ids
from metaplex.network.interning import intern
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import choosing, vocabulary
from metaplex.reading.tables.table import Table, plain
from metaplex.runtime.arrays import Floats, Ints


def take_edges(draft: Draft, table: Table, options: ReadOptions, need_weights: bool) -> None:
    """Put a table's edges into the draft."""
    if not table.columns:
        return
    source, target = choosing.ends(table, options)
    draft.names, draft.edges = _encode(table, source, target)
    draft.taken |= {"source": table.title(source), "target": table.title(target)}
    if not table.fixed and (dropped := _no_edges(draft, table, source, target)).any():
        message = f"{table.name}: skipped {counted(int(dropped.sum()), 'row')} with no ids."
        draft.notices.append(Notice("skipped_rows", message))
        table = table.without(dropped)
        draft.names, draft.edges = _encode(table, source, target)
    _note_twins(draft)
    column = None
    if options.link_weight:
        column = table.find(options.link_weight, "link_weight")
    elif need_weights:
        column = choosing.quantity(table, (source, target), vocabulary.LINK_WEIGHTS, "link_weight")
    if column is not None:
        draft.link_weights = table.numbers(column, options.decimal)
        draft.taken["link_weight"] = table.title(column)
    elif len(table.columns) > 2:
        draft.spare_links = partial(_spare_links, table, (source, target), options)


def _spare_links(table: Table, ends: tuple[int, int], options: ReadOptions) -> Floats | None:
    """The column that a rule which needs link weights would take, unless it starts as no counts."""
    with suppress(InputError):
        column = choosing.quantity(table, ends, vocabulary.LINK_WEIGHTS, "link_weight")
        if column is not None:
            head = replace(table, columns=[cells.iloc[:100] for cells in table.columns])
            if ((first := head.numbers(column, options.decimal)) == np.rint(first)).all():
                return table.numbers(column, options.decimal)
    return None


def take_groups(draft: Draft, groups: Sequence[Sequence[Any]]) -> None:
    """Put given simplices into the draft."""
    by_size = defaultdict(list)
    for group in groups:
        by_size[len(group)].append(group)
    draft.groups = []
    for size, alike in by_size.items():
        distinct, codes = intern(as_ids(list(chain.from_iterable(alike))))
        draft.groups.append(codes.reshape(len(alike), size) + len(draft.names))
        draft.names = pa.concat_arrays([draft.names, distinct])


def take_vertices(draft: Draft, table: Table, options: ReadOptions, weighed: bool) -> None:
    """Put a vertex table into the draft. `weighed` says that members give the weights."""
    if not table.columns:
        return
    weight = None
    unweighted = options.weight == "none" and "none" not in table.headers
    if options.weight and not unweighted:
        weight = table.find(options.weight, "weight")
    key = choosing.id_column(draft, table, options, weight)
    if table.fixed and key:
        _rename(draft, table, key)
    labels = [at for name in vocabulary.LABELS for at in table.named([name]) if at != key]
    label = table.find(options.label, "label") if options.label else next(iter(labels), None)
    if weight is None and not unweighted and (not weighed or table.named(vocabulary.WEIGHTS)):
        taken = (key, label, 0 if table.fixed else None)
        weight = choosing.quantity(table, taken, vocabulary.WEIGHTS, "weight")
    if not table.fixed:
        table = _without_total(draft, _rows_with_ids(draft, table, key, weight), key)
    draft.vertices = VertexRows(
        table.ids(key),
        None if label is None else table.ids(label),
        None if weight is None else table.numbers(weight, options.decimal),
    )
    roles = {"id": key, "label": label, "weight": weight}
    draft.taken |= {role: table.title(at) for role, at in roles.items() if at is not None}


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


def _encode(table: Table, source: int, target: int) -> tuple[pa.Array, Ints]:
    """Each distinct cell is made an id once, however many rows hold it."""
    ends = [table.columns[source], table.columns[target]]
    if all(isinstance(end.dtype, np.dtype) and end.dtype.kind == "i" for end in ends):
        distinct, codes = _distinct_integers(np.concatenate([end.to_numpy() for end in ends]))
        return as_ids(distinct), codes.reshape(2, -1).T
    with ThreadPoolExecutor(2) as pool:
        (sources, one), (targets, other) = pool.map(_distinct_texts, ends)
    other += len(sources)
    return pa.concat_arrays([sources, targets]), np.stack([one, other]).T


def _distinct_texts(column: pd.Series) -> tuple[pa.Array, Ints]:
    texts = pa.array(column) if column.dtype == "str" else as_ids(column)
    whole = texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts
    distinct, codes = intern(pc.fill_null(whole.cast(pa.large_string()), ""))
    return as_ids(distinct), codes


def _distinct_integers(values: Ints) -> tuple[Any, Ints]:
    if not len(values) or values.min() < 0 or values.max() > 4 * len(values):
        return pd.factorize(values)[::-1]  # type: ignore[no-any-return]
    present = np.zeros(int(values.max()) + 1, bool)
    present[values] = True
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1).take(values)


def _note_twins(draft: Draft) -> None:
    """pandas writes 2 as 2.0 in a column with a gap. Ids stay as written, so say so."""
    decimal = draft.names.filter(pc.ends_with(draft.names, ".0"))
    if len(decimal):
        twins = decimal.filter(pc.is_in(pc.utf8_slice_codeunits(decimal, 0, -2), draft.names))
        if len(twins):
            message = f"The ids {first_few(twins.unique(), 3)} also occur without '.0'."
            draft.notices.append(Notice("similar_ids", message))


def _no_edges(draft: Draft, table: Table, source: int, target: int) -> Any:
    """The rows that are empty, or repeat the header as they do in files joined end to end."""
    dropped = np.zeros(len(table), bool)
    header = (table.headers[source], table.headers[target])
    for pair in (("", ""), header) if vocabulary.named_ends(header) else (("", ""),):
        one, other = (np.asarray(pc.equal(draft.names, name)) for name in pair)
        if one.any() and other.any():
            dropped |= one[draft.edges[:, 0]] & other[draft.edges[:, 1]]
    return dropped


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
    draft.names = pc.coalesce(new.take(pc.index_in(draft.names, table.ids(0))), draft.names)
