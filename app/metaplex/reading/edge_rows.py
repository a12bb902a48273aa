"""Put a table of edges into a draft."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, counted
from metaplex.network.draft import Draft
from metaplex.network.ids import as_id, as_ids
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading import suspicious_ids, two_mode
from metaplex.reading.request import Request
from metaplex.reading.tables import count_columns, footers, roles, vocabulary
from metaplex.reading.tables.encoding import Encoded, encode_column
from metaplex.reading.tables.table import Parts, Table
from metaplex.runtime.arrays import Bools

_INTERACTION = re.compile(r"(.+?) \(([^()]+)\) (.+)")


def add_edges(draft: Draft, parts: Parts, request: Request) -> None:
    """Add the edges to the draft, with their link weights if those are needed."""
    table = parts.edges
    options = request.options
    if table is None:
        return
    if table.has_key_columns:
        if not len(table) and not len(parts.extra_ends[0]):
            return
    elif not len(table):
        draft.notices.append(Notice("no_edges", f"{table.name} is empty: it has no edge."))
        return
    else:
        table = footers.without_totals(table, draft.notices)
        table = _with_ends_from_names(table, options)

    source, target = roles.ends(table, options, request.vertices)
    ends = _encode(table, source, target, parts, options)
    if not table.has_key_columns:
        dropped = _non_edge_rows(ends, table, source, target)
        if dropped.any():
            message = f"{table.name}: skipped {counted(int(dropped.sum()), 'row')} with no ids."
            draft.notices.append(Notice("skipped_rows", message))
            table = table.without(dropped)
            ends = _encode(table, source, target, parts, options)
    parts.applied |= {"missing_id", "link_weight"}
    if not table.has_key_columns:
        parts.applied |= {"source", "target"}
    draft.taken |= {"source": table.title(source), "target": table.title(target)}

    if request.two_mode or parts.two_mode:
        two_mode.add_two_mode_edges(draft, ends, parts, request)
    else:
        two_mode.add_one_mode_edges(draft, *ends)
        if hint := roles.two_mode_hint(table, source, target):
            draft.notices.append(hint)
        if not options.source and (hint := roles.groups_hint(table, source, target)):
            draft.notices.append(hint)
    if not parts.is_graph:
        suspicious_ids.add_notices(draft, request)
    _add_link_weights(draft, table, (source, target), request)


def _with_ends_from_names(table: Table, options: ReadOptions) -> Table:
    """Add source and target to Cytoscape's edge table, which has only names like `P (pp) Q`."""
    if options.source or options.target or vocabulary.named_ends(table.headers):
        return table
    for column in table.named(("name", "sharedname", "edge", "id", "canonicalname", "1")):
        if _INTERACTION.fullmatch(as_id(table.columns[column].iloc[0])):
            ends = _ends_from_names(table, column)
            headers = [*table.headers, "source", "target"]
            return replace(table, headers=headers, columns=[*table.columns, *ends])
    return table


def _ends_from_names(table: Table, name_column: int) -> list[pd.Series]:
    kind_columns = table.named(("interaction", "sharedinteraction"))
    kinds = [table.ids(column).to_pylist() for column in kind_columns]
    pairs = []
    for row, name in enumerate(table.ids(name_column).to_pylist()):
        pair = _split_edge_name(name, [column[row] for column in kinds])
        if pair is None:
            raise table.error(
                f"{table.place(row)} is not named as `source (kind) target`, as the first row is. "
                "Fix it, or set source and target."
            )
        pairs.append(pair)
    return [pd.Series(side, dtype="str") for side in zip(*pairs, strict=True)]


def _split_edge_name(name: str, kinds: list[str]) -> list[str] | None:
    """The two ends in an edge's name, or None if it cannot be split in exactly one way."""
    for kind in kinds:
        ends = name.split(f" ({kind}) ")
        if len(ends) == 2:
            return ends
    match = _INTERACTION.fullmatch(name)
    if match is None or _INTERACTION.fullmatch(match[3]):
        return None
    return [match[1], match[3]]


def _add_link_weights(draft: Draft, table: Table, ends: tuple[int, int], request: Request) -> None:
    options = request.options
    column = None
    if options.link_weight:
        column = table.find(options.link_weight, "link_weight")
    elif request.reads_counts:
        used = [*ends, *count_columns.event_columns(table)]
        column = roles.weight_column(table, used, vocabulary.LINK_WEIGHTS, "link_weight")
    elif request.building.needs_links and not request.building.project:
        column = roles.weight_column(table, ends, vocabulary.LINK_WEIGHTS, "link_weight")
    if column is not None:
        draft.link_weights = table.numbers(column, options.decimal, "write 0 if there is no link")
        draft.taken["link_weight"] = table.title(column)
        draft.periods = count_columns.periods(table, [*ends, column])
    elif len(table.columns) > 2 and not request.reads_counts:
        with suppress(InputError):  # It was not asked for, so an error in it does not matter.
            used = [*ends, *count_columns.event_columns(table)]
            column = roles.weight_column(table, used, vocabulary.LINK_WEIGHTS, "link_weight")
            if column is not None:
                draft.unused_column = table.title(column), table.numbers(column, options.decimal)
                draft.periods = count_columns.periods(table, [*ends, column])


def _encode(
    table: Table, source: int, target: int, parts: Parts, options: ReadOptions
) -> tuple[Encoded, Encoded]:
    with ThreadPoolExecutor(2) as pool:
        encoded = list(pool.map(encode_column, (table.columns[source], table.columns[target])))
    ends = []
    for end, extra_ids in zip(encoded, parts.extra_ends, strict=True):
        names = end.without(options.missing_id).names
        ends.append(Encoded(pa.concat_arrays([names, as_ids(extra_ids)]), end.codes))
    return ends[0], ends[1]


def _non_edge_rows(ends: tuple[Encoded, Encoded], table: Table, source: int, target: int) -> Bools:
    """Rows that are empty, are subtotals, or repeat the header as concatenated files do."""
    sources, targets = ends
    dropped = np.zeros(len(table), bool)
    no_source = _rows_holding(sources, "")
    no_target = _rows_holding(targets, "")
    dropped |= no_source & no_target

    header = (table.headers[source], table.headers[target])
    if vocabulary.named_ends(header) or all(map(vocabulary.is_heading, header)):
        dropped |= _rows_holding(sources, header[0]) & _rows_holding(targets, header[1])

    for end, other_end_is_empty in ((sources, no_target), (targets, no_source)):
        rows = np.flatnonzero(other_end_is_empty)
        names = end.names.take(end.codes[rows]).to_pylist()
        dropped[rows] |= np.array(list(map(vocabulary.is_total, names)), bool)
    return dropped


def _rows_holding(end: Encoded, id_: str) -> Bools:
    is_id: Bools = np.asarray(pc.equal(end.names, id_))
    if not is_id.any():  # The usual case, which needs no pass over the rows.
        return np.zeros(len(end.codes), bool)
    return is_id[end.codes]
