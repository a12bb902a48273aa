"""Prove whole events, subtract them from the counts, and look again at what is left.

Two steps prove an event from complete counts: by a vertex, and by a pair. They are Lemmas 4 and 5
of docs/proofs.md, and hold whether or not the totals count singleton events. Where a total is
exact, the bounds are tighter, and the second step proves more.

Subtracting a true event never undoes the first step, so its order does not matter. The second is
taken for all pairs at once. So the result does not depend on how the vertices are numbered.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from metaplex.network.events import EventList
from metaplex.rules.counts.residual import Adjacency, ContradictionError, ResidualCounts, Triangles
from metaplex.runtime.arrays import (
    Ints,
    bare_kernel,
    helper,
    insert,
    kernel,
    offsets,
    run_starts,
    search,
)
from metaplex.runtime.interpreted import interpretable
from metaplex.runtime.progress import report

TriangleLister = Callable[[ResidualCounts], Ints]
"""It gives the sides of the triangles whose edges all have a count left."""
_MOST_ROUNDS = 30
"""Each round reads all that is left, so this keeps the time linear. Few networks need ten."""


class ProvedEvents(NamedTuple):
    """Whole events, in the order of their proofs. One set of members may be proved in parts."""

    events: EventList
    witnesses: Ints
    """The pair that proves each event, or its vertex twice."""
    witness_counts: Ints
    """How many events the witness had left."""

    @classmethod
    def concatenate(cls, parts: Sequence["ProvedEvents"]) -> "ProvedEvents":
        """One list after another."""
        return cls(
            EventList.concatenate([part.events for part in parts]),
            np.concatenate([part.witnesses for part in parts]),
            np.concatenate([part.witness_counts for part in parts]),
        )


class Peeled(NamedTuple):
    """What is proved, and what is left."""

    proved: ProvedEvents
    residual: ResidualCounts
    triangles: Triangles


def peel(counts: ResidualCounts, list_triangles: TriangleLister) -> Peeled:
    """Triangles are listed only after the first step, which may leave few of very many."""
    by_vertices, counts = _prove_by_vertices(counts)
    proved = [by_vertices]
    triangles = _checked_triangles(counts, list_triangles(counts))
    for _ in range(_MOST_ROUNDS):
        report("Proving events")
        by_pairs = _prove_by_pairs(counts, triangles)
        if not len(by_pairs.witnesses):
            break
        counts = _subtract(counts, by_pairs.events)
        by_vertices, counts = _prove_by_vertices(counts)
        proved += [by_pairs, by_vertices]
        triangles = _checked_triangles(counts, triangles.sides)
    return Peeled(ProvedEvents.concatenate(proved), counts, triangles)


def peel_nothing(counts: ResidualCounts, list_triangles: TriangleLister) -> Peeled:
    """For bounded counts: any event may have had a member whose pairs are not listed."""
    none = np.empty(0, np.int64)
    events = EventList(none, np.empty(0, np.int32), none)
    proved = ProvedEvents(events, np.empty((0, 2), np.int32), none)
    return Peeled(proved, counts, _checked_triangles(counts, list_triangles(counts)))


def _checked_triangles(counts: ResidualCounts, sides: Ints) -> Triangles:
    """The triangles that are still possible, unless the counts contradict each other."""
    above_total = counts.pairs > np.minimum(*counts.totals.take(counts.edges.T))
    if above_total.any():
        raise ContradictionError(counts.edges[above_total.argmax()])
    if (counts.excess < 0).any():
        raise ContradictionError(np.flatnonzero(counts.excess < 0)[:1])
    triangles = Triangles.possible(counts, sides)
    bounds_cross = triangles.lower > triangles.upper
    if bounds_cross.any():
        raise ContradictionError(triangles.corners[bounds_cross.argmax()])
    return triangles


def _prove_by_vertices(counts: ResidualCounts) -> tuple[ProvedEvents, ResidualCounts]:
    pairs = counts.pairs.copy()
    totals = counts.totals.copy()
    sizes, members, times, witnesses, consistent = _peel_vertices(
        counts.adjacency, pairs, totals, counts.strengths.copy(), counts.degrees.copy()
    )
    if not consistent:
        raise ContradictionError(members[-sizes[-1] :])
    events = EventList(sizes, members, times)
    proved = ProvedEvents(events, np.column_stack([witnesses, witnesses]), times)
    return proved, replace(counts, pairs=pairs, totals=totals)


def _prove_by_pairs(counts: ResidualCounts, triangles: Triangles) -> ProvedEvents:
    # Several pairs may prove the same event. The sum of its members' random keys identifies it.
    keys = np.random.default_rng(0).integers(-(2**63), 2**63, len(counts.totals))
    times, sizes, hashes = _pair_bounds(triangles, counts.pairs, keys)
    proving = np.flatnonzero(times > 0)
    hashes = hashes[proving] + keys[counts.edges[proving]].sum(axis=1)
    strongest_first = np.lexsort((-times[proving], hashes))
    distinct = strongest_first[run_starts(hashes[strongest_first])]
    chosen = np.sort(proving[distinct])
    members = _pair_sets(triangles, counts.pairs, counts.edges, chosen, offsets(sizes[chosen]))
    events = EventList(sizes[chosen], members, times[chosen])
    return ProvedEvents(events, counts.edges[chosen], counts.pairs[chosen])


def _subtract(counts: ResidualCounts, events: EventList) -> ResidualCounts:
    pairs = counts.pairs.copy()
    totals = counts.totals.copy()
    starts = events.starts
    failed = _subtract_events(counts.adjacency, pairs, totals, starts, events.members, events.times)
    if failed >= 0:
        raise ContradictionError(events.members[starts[failed] : starts[failed + 1]])
    return replace(counts, pairs=pairs, totals=totals)


@bare_kernel
def _subtract_event(
    adjacency: Adjacency, pairs: Ints, totals: Ints, degrees: Ints, members: Ints, times: int
) -> bool:
    """Subtract one event from the counts. False if they do not hold it."""
    for place, vertex in enumerate(members):
        totals[vertex] -= times
        start, stop = adjacency.starts[vertex], adjacency.starts[vertex + 1]
        for other in members[place + 1 :]:
            slot = search(adjacency.neighbours, start, stop, other)
            if slot < 0 or pairs[adjacency.edges[slot]] < times:
                return False
            edge = adjacency.edges[slot]
            pairs[edge] -= times
            if pairs[edge] == 0:
                degrees[vertex] -= 1
                degrees[other] -= 1
        if totals[vertex] < 0:
            return False
    return True


@interpretable(steps=lambda _, pairs, *__: 50 * len(pairs))
@kernel
def _subtract_events(
    adjacency: Adjacency, pairs: Ints, totals: Ints, starts: Ints, members: Ints, times: Ints
) -> int:
    """Returns the first event that the counts do not hold, or -1."""
    unused_degrees = np.zeros_like(totals)
    for event in range(len(times)):
        event_members = members[starts[event] : starts[event + 1]]
        if not _subtract_event(
            adjacency, pairs, totals, unused_degrees, event_members, times[event]
        ):
            return event
    return -1


@interpretable(steps=lambda _, pairs, *__: 50 * len(pairs))
@kernel
def _peel_vertices(
    adjacency: Adjacency, pairs: Ints, totals: Ints, strengths: Ints, degrees: Ints
) -> tuple[Ints, Ints, Ints, Ints, bool]:
    """Apply Lemma 4 until it finds no more. Each event's members are tried again.

    Returns the events' sizes, members, times and witnesses, and whether the counts held them all.
    """
    vertex_count = len(totals)
    sizes = np.empty(vertex_count, np.int64)
    times = np.empty(vertex_count, np.int64)
    witnesses = np.empty(vertex_count, np.int32)
    event_count = 0
    consistent = True
    # The queue holds every vertex, and then the events' members. Each event uses up its witness
    # and that vertex's edges, which bounds the length.
    queue = np.empty(2 * vertex_count + len(pairs), np.int32)
    for vertex in range(vertex_count):
        queue[vertex] = vertex
    end = vertex_count
    for place in range(len(queue)):
        if place == end or not consistent:
            break
        vertex = queue[place]
        shared = min(totals[vertex], strengths[vertex])
        if degrees[vertex] == 0 or strengths[vertex] != shared * degrees[vertex]:
            continue
        members = queue[end : end + degrees[vertex] + 1]
        members[0] = vertex
        size = 1
        for slot in range(adjacency.starts[vertex], adjacency.starts[vertex + 1]):
            if pairs[adjacency.edges[slot]] > 0:
                size = insert(members, size, adjacency.neighbours[slot])
        consistent = _subtract_event(adjacency, pairs, totals, degrees, members, shared)
        for member in members:
            strengths[member] -= shared * (size - 1)
        sizes[event_count] = size
        times[event_count] = shared
        witnesses[event_count] = vertex
        event_count += 1
        end += size
    members = queue[vertex_count:end]
    return sizes[:event_count], members, times[:event_count], witnesses[:event_count], consistent


@helper
def _joins_pair(triangles: Triangles, row: int, pair_count: int) -> bool:
    """Whether fewer of a pair's events can lack the triangle's third vertex than can hold it."""
    return bool(pair_count - triangles.lower[row] < triangles.upper[row])


@interpretable()
@kernel
def _pair_bounds(triangles: Triangles, pairs: Ints, keys: Ints) -> tuple[Ints, Ints, Ints]:
    """Lemma 5: how often each pair and its set S are proved, their size, and S's sum of keys."""
    times = pairs.copy()
    sizes = np.full(len(pairs), 2)
    hashes = np.zeros_like(pairs)
    for row in range(len(triangles.sides)):
        for k in range(3):
            edge = triangles.sides[row, k]
            times[edge] -= min(pairs[edge] - triangles.lower[row], triangles.upper[row])
            if _joins_pair(triangles, row, pairs[edge]):
                sizes[edge] += 1
                hashes[edge] += keys[triangles.corners[row, k]]
    return times, sizes, hashes


@interpretable()
@kernel
def _pair_sets(triangles: Triangles, pairs: Ints, edges: Ints, chosen: Ints, starts: Ints) -> Ints:
    """The members of the events that the chosen pairs prove."""
    members = np.empty(starts[-1], np.int32)
    sizes = np.full(len(chosen), 2)
    event_of_edge = np.full(len(pairs), -1)
    for event, edge in enumerate(chosen):
        members[starts[event]] = edges[edge, 0]
        members[starts[event] + 1] = edges[edge, 1]
        event_of_edge[edge] = event
    for row in range(len(triangles.sides)):
        if triangles.lower[row] == 0:
            continue
        for k in range(3):
            edge = triangles.sides[row, k]
            event = event_of_edge[edge]
            if event >= 0 and _joins_pair(triangles, row, pairs[edge]):
                third = triangles.corners[row, k]
                sizes[event] = insert(members[starts[event] :], sizes[event], third)
    return members
