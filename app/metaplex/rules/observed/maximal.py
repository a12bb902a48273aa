"""The maximal sets that at least `min_count` events held, found without listing their faces.

A maximal set is closed: it has every vertex that all of its events share. The search visits each
closed set once, by adding a vertex and taking the closure, unless that brings in a vertex that
comes earlier (the prefix-preserving extension of Uno and others' LCM). Rare vertices come first.
"""

import numpy as np

from metaplex.errors import LimitError
from metaplex.network.events import EventList
from metaplex.rules.containment import containing, maximal
from metaplex.runtime import parallel
from metaplex.runtime.arrays import Ints, kernel, offsets

_MOST_STEPS = 3_000_000_000
"""Some ten seconds."""
_MOST_BLOCKS = 64


def maximal_frequent(events: EventList, min_count: int, limit: int) -> EventList:
    """Those of three or more vertices, among distinct events. More than `limit` are refused."""
    if min_count == 1:
        large = events.take(np.flatnonzero(events.sizes > 2))
        return large.take(maximal(large))
    totals = np.bincount(events.members, np.repeat(events.times, events.sizes))
    events = events.restricted(np.where(totals >= min_count, np.arange(len(totals)), -1))
    events = events.take(np.flatnonzero(events.sizes > 2)).summed()[0]
    ranks = np.argsort(np.argsort(totals, kind="stable"))
    holders = np.repeat(np.arange(len(events.sizes)), events.sizes)
    holders = holders[np.argsort(events.members, kind="stable")]
    holder_starts = offsets(np.bincount(events.members, minlength=len(totals)))
    shared = (events.starts, events.members.astype(np.int32), events.times, ranks)

    def search(block: parallel.Block) -> tuple[Ints, Ints, Ints, int]:
        return _search(*shared, holder_starts, holders, *block, min_count, limit)

    blocks = parallel.blocks_of(len(totals), len(totals) // _MOST_BLOCKS + 1)
    parts = [EventList.of_tables([])]
    steps = 0
    for *found, block_steps in parallel.map_on_threads(search, blocks, "Finding whole groups"):
        parts.append(EventList(*found))
        steps += block_steps
        if steps > _MOST_STEPS or sum(len(part.sizes) for part in parts) > limit:
            raise _too_many_error(events)
    return EventList.concatenate(parts)


def without_pairs(sets: EventList, pairs: Ints, limit: int) -> EventList:
    """The maximal sets of three or more that lie in some sets, and hold none of some pairs."""
    for pair in pairs:
        _, split, _ = containing(EventList.of_tables([pair[None]]), sets.starts, sets.members)
        if not len(split):
            continue
        parts = [sets.take(np.setdiff1d(np.arange(len(sets.sizes)), split))]
        numbers = np.arange(sets.members.max() + 1, dtype=np.int32)
        for end in pair:
            parts.append(sets.take(split).restricted(np.where(numbers == end, -1, numbers)))
        sets = maximal_frequent(EventList.concatenate(parts).summed()[0], 1, limit)
        if len(sets.sizes) > limit:
            raise _too_many_error(sets)
    return sets


def _too_many_error(events: EventList) -> LimitError:
    return LimitError(
        "The events overlap in too many ways to list the whole groups; the largest has "
        f"{events.sizes.max():,} members in play. Raise min_count, or leave out large events with "
        "max_event_size; min_count=1 lists the maximal events.",
        "simplex_limit",
    )


@kernel
def _search(
    starts: Ints,
    members: Ints,
    times: Ints,
    ranks: Ints,
    holder_starts: Ints,
    holders: Ints,
    first_vertex: int,
    stop_vertex: int,
    min_count: int,
    limit: int,
) -> tuple[Ints, Ints, Ints, int]:
    """The columns of an `EventList`, for the sets whose rarest vertex is in a range; the work."""
    shared = np.zeros(len(ranks), np.int64)
    slots = np.zeros(len(ranks), np.int64)
    met = np.empty(len(ranks), np.int64)
    sizes, found, counts = [0][:0], [0][:0], [0][:0]
    # The events of a set, the vertex that was added, and how many earlier ones the set had before.
    waiting = [(holders[:0], 0, 0)][:0]
    for vertex in range(first_vertex, stop_vertex):
        waiting.append((holders[holder_starts[vertex] : holder_starts[vertex + 1]], vertex, 0))
    steps = 0
    while len(waiting) and steps <= _MOST_STEPS and len(sizes) <= limit:
        events, added, earlier_before = waiting.pop()
        met_count = 0
        for event in events:
            steps += starts[event + 1] - starts[event]
            for vertex in members[starts[event] : starts[event + 1]]:
                if shared[vertex] == 0:
                    met[met_count] = vertex
                    met_count += 1
                shared[vertex] += times[event]
                slots[vertex] += 1
        count = shared[added]
        closure = [vertex for vertex in met[:met_count] if shared[vertex] == count]
        is_new = count >= min_count and _earlier(closure, ranks, added) == earlier_before
        is_maximal = True
        extensions = [0][:0]
        for vertex in met[:met_count]:
            is_frequent = min_count <= shared[vertex] < count
            is_maximal &= not is_frequent
            shared[vertex] = 0
            if is_new and is_frequent and ranks[vertex] > ranks[added]:
                extensions.append(vertex)
            else:
                slots[vertex] = 0
        if is_new and is_maximal and len(closure) > 2:
            sizes.append(len(closure))
            counts.append(count)
            for vertex in closure:  # They were met in the first event, and so in order.
                found.append(vertex)
        if len(extensions):
            size = 0
            for vertex in extensions:
                size += slots[vertex]
            delivered = np.empty(size, np.int64)
            size = 0
            for vertex in extensions:
                own = delivered[size : size + slots[vertex]]
                waiting.append((own, vertex, _earlier(closure, ranks, vertex)))
                slots[vertex] = size + 1  # Counted from 1, since 0 marks the other vertices.
                size += len(own)
            for event in events:
                for vertex in members[starts[event] : starts[event + 1]]:
                    if slots[vertex]:
                        delivered[slots[vertex] - 1] = event
                        slots[vertex] += 1
            for vertex in extensions:
                slots[vertex] = 0
    return np.array(sizes), np.array(found).astype(np.int32), np.array(counts), steps


@kernel
def _earlier(vertices: list[int], ranks: Ints, other: int) -> int:
    count = 0
    for vertex in vertices:
        count += ranks[vertex] < ranks[other]
    return count
