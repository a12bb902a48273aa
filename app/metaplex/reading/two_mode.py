"""Add edges and groups to a draft: as they are, as two kinds of vertex, or as events to project."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, first_few
from metaplex.network.draft import Draft, Memberships
from metaplex.network.ids import as_ids
from metaplex.network.interning import intern
from metaplex.network.notice import Notice
from metaplex.reading.request import Request
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.encoding import Encoded
from metaplex.reading.tables.table import Events, Parts, Table
from metaplex.runtime.arrays import Bools


def add_one_mode_edges(draft: Draft, sources: Encoded, targets: Encoded) -> None:
    """Add edges whose ends are one vertex wherever their ids are equal."""
    draft.names = pa.concat_arrays([sources.names, targets.names])
    draft.edges = np.empty((2, len(sources.codes)), np.int32).T
    draft.edges[:, 0] = sources.codes
    np.add(targets.codes, len(sources.names), out=draft.edges[:, 1], casting="unsafe")


def add_two_mode_edges(
    draft: Draft, ends: tuple[Encoded, Encoded], parts: Parts, request: Request
) -> None:
    """Add edges whose sources and targets are different kinds of thing."""
    side = request.building.project
    if side:
        if parts.is_graph:
            ends = _oriented(ends, parts)
        _add_memberships(draft, ends, side)
    elif len(_shared_ids(*ends)) and not parts.is_graph:
        message = "Both sides use the same ids, so those begin with 'row' and 'column'."
        draft.notices.append(Notice("two_mode", message))
        add_one_mode_edges(draft, _prefixed(ends[0], "row "), _prefixed(ends[1], "column "))
    else:
        add_one_mode_edges(draft, *ends)


def add_groups(draft: Draft, groups: Sequence[Sequence[Any]]) -> None:
    """Add groups as given simplices."""
    by_size = defaultdict(list)
    for row, group in enumerate(groups):
        by_size[len(group)].append(row)
    draft.groups = []
    draft.group_rows = list(map(np.array, by_size.values()))
    for size, same_rows in by_size.items():
        same_size = [groups[row] for row in same_rows]
        distinct, codes = intern(as_ids(list(chain.from_iterable(same_size))))
        draft.groups.append(codes.reshape(len(same_size), size) + len(draft.names))
        draft.names = pa.concat_arrays([draft.names, distinct])


def add_events(draft: Draft, events: Events, request: Request) -> None:
    """Add events to project. Their members are the source."""
    options = request.options
    side = "source" if options.item else request.building.project or "source"
    ends = events.members.without(options.missing_id), events.events
    _add_memberships(draft, ends, side)
    draft.link_weights = events.weights
    draft.unused_column = events.unused_column


def check_shared(rows: Memberships, names: pa.Array) -> None:
    """Refuse events of which none has two members, since the wrong column was then taken."""
    count = len(rows.events)
    if 1 < count <= rows.events.max(initial=0) + 1 and np.bincount(rows.events).max() < 2:
        members = first_few(dict.fromkeys(names.take(rows.members[:3]).to_pylist()))
        raise InputError(
            f"No event has two members, so nothing links {members}"
            " and the rest. Check which column names the events and which their members "
            "(item and event, or project).",
            "empty_graph",
        )


def event_rows(draft: Draft, ids: pa.Array) -> Bools:
    """Which rows of a vertex table are events, which projection removes.

    No row is, if events and vertices share ids, since then they cannot be told apart.
    """
    events = draft.memberships.event_names if draft.memberships else None
    if events is None:
        return np.zeros(len(ids), bool)
    is_also_vertex = pc.and_(pc.is_in(events, draft.names), pc.not_equal(events, ""))
    if pc.any(is_also_vertex).as_py():
        return np.zeros(len(ids), bool)
    return np.asarray(pc.is_in(ids, events))


def _add_memberships(draft: Draft, ends: tuple[Encoded, Encoded], side: str) -> None:
    kept, events = ends if side == "source" else ends[::-1]
    draft.names = as_ids(kept.names) if pa.types.is_integer(kept.names.type) else kept.names
    are_numbered = pa.types.is_integer(events.names.type)
    draft.memberships = Memberships(
        kept.codes, events.codes, None if are_numbered else events.names
    )


def _shared_ids(sources: Encoded, targets: Encoded) -> pa.Array:
    shared = sources.names.filter(pc.is_in(sources.names, targets.names))
    return shared.filter(pc.not_equal(shared, ""))


def _prefixed(end: Encoded, prefix: str) -> Encoded:
    prefixed = pc.replace_substring_regex(
        end.names, "^(?s:(.))", prefix + r"\1", max_replacements=1
    )
    return end._replace(names=prefixed)


def _oriented(ends: tuple[Encoded, Encoded], parts: Parts) -> tuple[Encoded, Encoded]:
    """Point every edge from the first side to the second. A graph's edges may run either way."""
    if parts.vertices is not None:
        for column in parts.vertices.named(vocabulary.SIDE_ATTRIBUTES):
            if oriented := _oriented_by_attribute(ends, parts.vertices, column):
                return oriented
    shared = _shared_ids(*ends)
    if len(shared):
        raise InputError(
            f"The graph is not two-mode as it stands: {first_few(shared, 3)} are both sources and "
            "targets. Give each vertex the attribute `bipartite`, 0 or 1; or leave out project."
        )
    return ends


def _oriented_by_attribute(
    ends: tuple[Encoded, Encoded], vertices: Table, column: int
) -> tuple[Encoded, Encoded] | None:
    """Orient the edges by a vertex attribute, if it has two values and every edge joins both."""
    values = vertices.ids(column)
    distinct = sorted(values.unique().to_pylist())
    if len(distinct) != 2:
        return None
    ids = vertices.ids(0)
    on_second_side = np.asarray(pc.equal(values, distinct[1]))
    sources, targets = (
        pc.index_in(end.names, ids).fill_null(-1).to_numpy()[end.codes] for end in ends
    )
    if (sources < 0).any() or (targets < 0).any():
        return None
    is_reversed = on_second_side[sources]
    if (is_reversed == on_second_side[targets]).any():
        return None
    counted_in_side = np.where(
        on_second_side, np.cumsum(on_second_side), np.cumsum(~on_second_side)
    )
    codes = counted_in_side - 1
    first = Encoded(ids.filter(~on_second_side), codes[np.where(is_reversed, targets, sources)])
    second = Encoded(ids.filter(on_second_side), codes[np.where(is_reversed, sources, targets)])
    return first, second
