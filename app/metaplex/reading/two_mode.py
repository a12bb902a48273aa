"""Edges and groups into a draft: as they are, as two kinds of vertex, or as events to project."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, first_few
from metaplex.network.draft import Draft, Memberships
from metaplex.network.ids import as_ids
from metaplex.network.interning import intern
from metaplex.network.notice import Notice
from metaplex.reading.request import Request
from metaplex.reading.tables.table import Parts
from metaplex.runtime.arrays import Ints

_SIDES = ("bipartite", "type", "mode")
"""The attributes in which networkx, igraph and others keep a vertex's side."""


class End(NamedTuple):
    """One end of each edge: some ids, and which of them each row holds."""

    names: pa.Array
    codes: Ints


def join(draft: Draft, sources: End, targets: End) -> None:
    """Equal ids are one vertex."""
    draft.names = pa.concat_arrays([sources.names, targets.names])
    draft.edges = np.empty((2, len(sources.codes)), np.int32).T
    draft.edges[:, 0] = sources.codes
    np.add(targets.codes, len(sources.names), out=draft.edges[:, 1], casting="unsafe")


def take(draft: Draft, ends: tuple[End, End], parts: Parts, request: Request) -> None:
    """Sources and targets are different things."""
    if side := request.building.project:
        _take_memberships(draft, _by_side(ends, parts) if parts.whole_graph else ends, side)
    elif len(_in_both(*ends)) and not parts.whole_graph:
        message = "Both sides use the same ids, so those begin with 'row' and 'column'."
        draft.notices.append(Notice("two_mode", message))
        join(draft, _prefixed(ends[0], "row "), _prefixed(ends[1], "column "))
    else:
        join(draft, *ends)


def take_groups(draft: Draft, groups: Sequence[Sequence[Any]], side: str | None) -> None:
    """Given simplices or, with a side to project onto, events, which are numbered from 1."""
    if side:
        rows = np.repeat(np.arange(len(groups)), list(map(len, groups)))
        events = End(as_ids(np.arange(1, len(groups) + 1)), rows)
        members = End(*intern(as_ids(list(chain.from_iterable(groups)))))
        _take_memberships(draft, (members, events), side)
        return
    by_size = defaultdict(list)
    for group in groups:
        by_size[len(group)].append(group)
    draft.groups = []
    for size, alike in by_size.items():
        distinct, codes = intern(as_ids(list(chain.from_iterable(alike))))
        draft.groups.append(codes.reshape(len(alike), size) + len(draft.names))
        draft.names = pa.concat_arrays([draft.names, distinct])


def without_events(draft: Draft, ids: pa.Array) -> Any:
    """Which rows of a vertex table list the side that is projected away, if the ids tell."""
    events = draft.memberships.event_names if draft.memberships else as_ids([])
    shared = pc.any(pc.and_(pc.is_in(events, draft.names), pc.not_equal(events, ""))).as_py()
    return np.asarray(pc.is_in(ids, events)) & (not shared)


def _take_memberships(draft: Draft, ends: tuple[End, End], side: str) -> None:
    kept, events = ends if side == "source" else ends[::-1]
    draft.names, draft.memberships = kept.names, Memberships(kept.codes, events.codes, events.names)


def _in_both(sources: End, targets: End) -> pa.Array:
    shared = sources.names.filter(pc.is_in(sources.names, targets.names))
    return shared.filter(pc.not_equal(shared, ""))


def _prefixed(end: End, prefix: str) -> End:
    named = pc.replace_substring_regex(end.names, "^(?s:(.))", prefix + r"\1", max_replacements=1)
    return end._replace(names=named)


def _by_side(ends: tuple[End, End], parts: Parts) -> tuple[End, End]:
    """A graph's edges may run either way, so its vertices must say which side they are on."""
    table = parts.vertices
    for column in table.named(_SIDES) if table is not None else ():
        values = table.ids(column)  # type: ignore[union-attr]
        if len(kinds := sorted(values.unique().to_pylist())) == 2:
            ids, later = table.ids(0), np.asarray(pc.equal(values, kinds[1]))  # type: ignore[union-attr]
            places = [
                pc.index_in(end.names, ids).fill_null(-1).to_numpy()[end.codes] for end in ends
            ]
            if min(map(np.min, places)) >= 0 and (later[places[0]] != later[places[1]]).all():
                first, second = np.where(later[places[0]], places[::-1], places)
                numbers = np.where(later, np.cumsum(later), np.cumsum(~later)) - 1
                return End(ids.filter(~later), numbers[first]), End(
                    ids.filter(later), numbers[second]
                )
    if len(shared := _in_both(*ends)):
        raise InputError(
            f"The graph is not two-mode as it stands: {first_few(shared, 3)} are both sources and "
            "targets. Give each vertex the attribute `bipartite`, 0 or 1; or leave out project."
        )
    return ends
