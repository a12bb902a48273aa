"""Project two-mode data: link those who share an event, and count how many they share."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, LimitError, counted, first_few, quoted
from metaplex.network import occurrences
from metaplex.network.draft import Draft, Memberships
from metaplex.network.interning import intern
from metaplex.network.links import Graph
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.network.occurrences import Occurrences
from metaplex.network.recorded import RecordedEvents
from metaplex.options import BuildOptions
from metaplex.runtime import memory, parallel
from metaplex.runtime.arrays import Bools, Ints, Texts, row_keys

_BYTES_PER_EDGE = 100
_HUGE_EVENT = 300


def record(
    named: Ints, draft: Draft, options: BuildOptions, notices: list[Notice]
) -> RecordedEvents:
    """The events of a draft's memberships, less the empty ones and those that are too large."""
    assert draft.memberships is not None
    names, events = _numbered_events(draft.memberships)
    members = named[draft.memberships.members]
    held = _held((members >= 0) & (events >= 0), draft, notices)
    if not held.all():
        members, events = members[held], events[held]
    recorded = RecordedEvents.of_memberships(members, events, names)
    repeats = len(members) - len(recorded.sets.members)
    if repeats:
        message = f"Counted {counted(repeats, 'repeated membership')} once."
        notices.append(Notice("merged_edges", message))
    sizes = recorded.sets.sizes
    large = sizes > (options.max_event_size or math.inf)
    if large.any():
        shown = first_few(recorded.names_of(np.flatnonzero(large)[:4]), 3)
        which = f"{counted(int(large.sum()), 'event')} ({shown})"
        message = f"Left out {which} with more than {options.max_event_size:,} members."
        notices.append(Notice("large_events", message))
    kept = (sizes > 0) & ~large
    what = f"{counted(int((sizes[kept] > 1).sum()), 'event')} of two or more"
    message = f"Linked the vertices by {what}; a link weighs the number that its ends share."
    notices.append(Notice("projected", message))
    if not large.any() and sizes.max(initial=0) >= _HUGE_EVENT:
        notices += _notices_of_huge_event(recorded)
    return recorded if kept.all() else recorded.only(kept)


def _notices_of_huge_event(events: RecordedEvents) -> list[Notice]:
    """One event that makes most of the pairs decides most results, and the time that they take."""
    sizes = events.sets.sizes
    pairs = sizes * (sizes - 1.0)
    if 2 * pairs.max() <= pairs.sum():
        return []
    (name,) = events.names_of(np.array([sizes.argmax()]))
    message = (
        f"The event {quoted(name)} has {sizes.max():,} members, and so holds more pairs than all "
        "others together. To leave it out, set max_event_size."
    )
    return [Notice("large_events", message)]


def project(
    events: RecordedEvents, vertex_count: int, options: BuildOptions, min_count: int = 1
) -> Graph:
    """The pairs that at least `min_count` events hold, with their counts.

    They come some vertices at a time, so that too many are refused before they fill the memory.
    """
    sets = events.distinct
    largest_frequent = int(sets.sizes[sets.times >= min_count].max(initial=0))
    _check_size(math.comb(largest_frequent, 2), events, options)
    is_frequent = events.totals(vertex_count) >= min_count
    blocks = occurrences.of_vertices(sets, is_frequent)

    def pairs_of(block: Occurrences) -> tuple[Ints, Ints]:
        return block.pairs(vertex_count, min_count)

    edges = [np.empty((0, 2), np.int32)]
    counts: list[Any] = [np.empty(0)]
    edge_count = 0
    for block_edges, block_counts in parallel.map_on_threads(pairs_of, blocks, "Projecting"):
        edges.append(block_edges)
        counts.append(block_counts)
        edge_count += len(block_edges)
        _check_size(edge_count, events, options)
    graph = Graph(np.concatenate(edges), np.concatenate(counts))
    if len(events.unlinked):
        return graph.only(~_among(graph.edges, events.unlinked))
    return graph


def linked_from(network: Network, min_count: int, options: BuildOptions) -> Network:
    """The network whose edges are the pairs that at least `min_count` of its events hold."""
    events = network.events
    assert events is not None
    if events.min_count == min_count:
        return network
    if events.min_count is not None and events.min_count < min_count:
        graph = Graph(network.edges, network.link_weights)
        graph = graph.only(np.asarray(graph.weights) >= min_count)
    else:
        graph = project(events, len(network.ids), options, min_count)
    return replace(
        network,
        edges=graph.edges,
        link_weights=graph.weights,
        groups=None,
        events=events.linked_from(min_count),
    )


def restore(
    ids: Texts, graph: Graph, draft: Draft, options: BuildOptions, notices: list[Notice]
) -> tuple[RecordedEvents, Graph]:
    """The events that were saved with some edges. An edge that is gone was removed by hand."""
    assert draft.saved_events is not None
    events = RecordedEvents.restored(draft.saved_events, ids)
    least_count = events.min_count or 1
    if events.min_count is None and graph.weights is not None and len(graph.weights):
        least_count = max(1, int(graph.weights.min()))  # Weaker links may have been cut.
    projected = project(events, len(ids), options, least_count)
    is_left = _among(projected.edges, graph.edges)
    events = events.without_edges(projected.edges[~is_left])
    if events.min_count is None:
        return events, graph
    projected = projected.only(is_left)
    if len(graph.edges) and not all(map(np.array_equal, projected[:2], graph[:2])):  # type: ignore[arg-type]
        message = "Edges and counts come from the saved events, and not as they were edited."
        notices.append(Notice("rebuilt", message))
    return events, projected


def _among(edges: Ints, others: Ints) -> Bools:
    """Which of some edges are among the others."""
    keys = row_keys(np.concatenate([edges, others]))
    return np.isin(keys[: len(edges)], keys[len(edges) :])


def _numbered_events(rows: Memberships) -> tuple[pa.Array, Ints]:
    """The events' distinct names, and each row's event; -1 where its name is empty."""
    if rows.event_names is None:
        return pa.array(np.arange(1, rows.events.max(initial=-1) + 2)), rows.events
    names, numbers = intern(rows.event_names)
    is_unnamed = np.asarray(pc.equal(rows.event_names, ""))
    return names, np.where(is_unnamed, np.int32(-1), numbers)[rows.events]


def _held(held: Bools, draft: Draft, notices: list[Notice]) -> Bools:
    """Which of the rows that name a member and an event say that the member was in it."""
    if draft.link_weights is not None:
        if not (draft.link_weights[held] >= 0).all():
            raise InputError(
                "With project, link_weight says who is in an event, and must be 0 or more on every "
                "row. Mend the others, or leave out link_weight.",
                "invalid_link_weight",
            )
        if zeros := int((held & (draft.link_weights == 0)).sum()):
            notices.append(Notice("zero_links", f"Left out {counted(zeros, 'row')} that weigh 0."))
        return held & (draft.link_weights > 0)
    if draft.unused_column and (doubtful := int((draft.unused_column[1][held] <= 0).sum())):
        column = quoted(draft.unused_column[0])
        message = (
            f"Counted {counted(doubtful, 'row')} whose {column} is 0 or less as memberships. "
            f"To leave out those of 0, set link_weight to {column}."
        )
        notices.append(Notice("zero_links", message))
    return held


def _check_size(edges: int, events: RecordedEvents, options: BuildOptions) -> None:
    limit = options.simplex_limit
    if edges <= limit and memory.fits(edges * _BYTES_PER_EDGE):
        return
    sizes = events.sets.sizes
    ordered = np.sort(sizes)
    fitting = ordered[np.cumsum(ordered * (ordered - 1) / 2) > min(limit, edges) / 2][0] - 1
    cause = f"the limit of {limit:,} simplices" if edges > limit else "the memory at hand"
    (largest,) = events.names_of(np.array([sizes.argmax()]))
    raise LimitError(
        f"The projection has at least {edges:,} edges, which passes {cause}. The largest event, "
        f"{quoted(largest)}, has {sizes.max():,} members. Set max_event_size to "
        f"{max(2, fitting)} to leave out the large ones, or raise max_simplices.",
        "simplex_limit" if edges > limit else "memory_limit",
    )
