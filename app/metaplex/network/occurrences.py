"""Where simplices occur in the events, so that larger sets are counted without a search.

An occurrence of the simplex P+a points at the rest of its event, its *tail*: the later simplices
P+b that the event holds. So P+a+b is held by those occurrences of P+a whose tail has P+b, and one
pass over the tails counts all such sets. This is Agrawal and Srikant's AprioriTid, with the
occurrence delivery of Uno and others' LCM. The simplices with one first vertex need no others, so
the vertices are cut into blocks that are counted apart.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from metaplex.network.events import EventList
from metaplex.runtime.arrays import Bools, Ints, bare_kernel, insert, kernel, offsets, run_starts
from metaplex.runtime.interpreted import interpretable

_END = -1
"""It follows each tail."""
_LEAST_STEPS_PER_BLOCK = 50_000
_MOST_STEPS_PER_BLOCK = 500_000
_BLOCKS_WANTED = 6
_SHORT = 24
"""So few numbers are sorted by insertion."""


class Occurrences(NamedTuple):
    """The occurrences of the simplices from the row `first` on, in one dimension."""

    dim: int
    first: int
    starts: Ints
    stops: Ints
    """Each simplex's range in `places` and `times`. An occurrence with no tail is left out."""
    places: Ints
    """Where the tail begins in `tails`."""
    times: Ints
    """How many equal events it stands for."""
    tails: Ints

    @property
    def nbytes(self) -> int:
        """The memory that it holds. The vertices' arrays are shared among all blocks."""
        return 0 if self.dim == 0 else sum(np.asarray(part).nbytes for part in self)

    def pairs(self, vertex_count: int, min_count: int) -> tuple[Ints, Ints]:
        """From those of vertices: the pairs that `min_count` events hold, in order, with counts."""
        return _count_pairs(*self[1:], vertex_count, min_count)

    def counts_of(self, candidates: Ints, scratch: Ints) -> Ints:
        """How many events hold each of some candidates, given as rows of faces, in order.

        `scratch` has a place for each simplex of this dimension, and may hold anything.
        """
        counts = np.empty(len(candidates), np.int64)
        _count_candidates(*self[1:], candidates, scratch, counts)
        return counts

    def extended(self, first: int, faces: Ints, counts: Ints) -> "Occurrences":
        """Those of the simplices one dimension up, from the row `first`, with their counts."""
        starts = offsets(counts)
        stops = starts[:-1].copy()
        places = np.empty(starts[-1], np.int64)
        times = np.empty(starts[-1], np.int32)
        tails = np.empty(2 * starts[-1] + 1, np.int32)
        extension_of = np.zeros(int(faces[:, -2].max(initial=0)) + 1, np.int32)
        above = Occurrences(self.dim + 1, first, starts[:-1], stops, places, times, tails)
        _extend(*self[1:], faces, extension_of, first, stops, places, times, tails)
        return above


def of_vertices(events: EventList, counted: Bools) -> list[Occurrences]:
    """The occurrences of the `counted` vertices, in consecutive blocks of about equal work."""
    starts, places, times, tails, steps = _index(
        events.starts, events.members, events.times, counted
    )
    share = int(steps.sum()) // _BLOCKS_WANTED
    block_size = min(max(share, _LEAST_STEPS_PER_BLOCK), _MOST_STEPS_PER_BLOCK)
    firsts = run_starts((steps.cumsum() - steps) // block_size).tolist()
    shared = (places, times, tails)
    return [
        Occurrences(0, first, starts[first:stop], starts[first + 1 : stop + 1], *shared)
        for first, stop in pairwise([*firsts, len(counted)])
    ]


def _steps_along_tails(
    _first: int, starts: Ints, stops: Ints, _places: Ints, _times: Ints, tails: Ints, *_: Any
) -> int:
    """At most, each occurrence has the longest tail."""
    longest = np.diff(np.flatnonzero(tails == _END), prepend=0).max(initial=0)
    return int((stops - starts).sum() * longest)


@interpretable()
@kernel
def _index(
    event_starts: Ints, members: Ints, event_times: Ints, counted: Bools
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """The arrays of `Occurrences` for all vertices, and the length of each one's tails."""
    tails = np.empty(len(members) + len(event_times) + 1, np.int32)
    ends = np.empty(len(event_times), np.int64)
    starts = np.zeros(len(counted) + 2, np.int64)
    steps = np.zeros(len(counted), np.int64)
    end = 0
    for event in range(len(event_times)):
        begin = end
        for place in range(event_starts[event], event_starts[event + 1]):
            tails[end] = members[place]
            end += counted[members[place]]
        for place in range(begin, end - 1):
            starts[tails[place] + 2] += 1
            steps[tails[place]] += end - place - 1
        tails[end] = _END
        end += 1
        ends[event] = end
    for vertex in range(2, len(starts)):
        starts[vertex] += starts[vertex - 1]
    # A counting sort. `starts[vertex + 1]` moves from the vertex's start to its end.
    places = np.empty(starts[-1], np.int64)
    times = np.empty(starts[-1], np.int32)
    begin = 0
    for event in range(len(event_times)):
        for place in range(begin, ends[event] - 2):
            slot = starts[tails[place] + 1]
            places[slot] = place + 1
            times[slot] = event_times[event]
            starts[tails[place] + 1] += 1
        begin = ends[event]
    return starts[:-1], places, times, tails, steps


@interpretable(steps=_steps_along_tails)
@kernel
def _count_pairs(
    first: int,
    starts: Ints,
    stops: Ints,
    places: Ints,
    times: Ints,
    tails: Ints,
    vertex_count: int,
    min_count: int,
) -> tuple[Ints, Ints]:
    shared = np.zeros(vertex_count, np.int32)
    met = np.empty(vertex_count + 1, np.int32)
    # All vertices of a block but the last have fewer steps in all than the block's size.
    pairs = np.empty((_MOST_STEPS_PER_BLOCK + vertex_count, 2), np.int32)
    counts = np.empty(len(pairs), np.int64)
    found = 0
    for row in range(len(starts)):
        met_count = 0
        for occurrence in range(starts[row], stops[row]):
            place = np.uint64(places[occurrence])
            while tails[place] != _END:
                other = np.uint32(tails[place])
                met[np.uint64(met_count)] = other
                met_count += shared[other] == 0
                shared[other] += times[occurrence]
                place += np.uint64(1)
        kept = 0
        for other in met[:met_count]:
            if shared[other] >= min_count:
                met[kept] = other
                kept += 1
            else:
                shared[other] = 0
        _sort_met(met, kept, shared, first + row + 1)
        for other in met[:kept]:
            pairs[found, 0] = first + row
            pairs[found, 1] = other
            counts[found] = shared[other]
            shared[other] = 0
            found += 1
    return pairs[:found].copy(), counts[:found].copy()


@kernel
def _sort_met(met: Ints, size: int, shared: Ints, lowest: int) -> None:
    """Sort `met[:size]`: the vertices, none below `lowest`, at which `shared` is not 0."""
    if size <= _SHORT:
        for done in range(1, size):
            insert(met, done, met[done])
    elif len(shared) - lowest < 40 * size:
        done = 0
        for vertex in range(lowest, len(shared)):
            met[done] = vertex
            done += shared[vertex] != 0
    else:
        met[:size].sort()


@interpretable(steps=_steps_along_tails)
@bare_kernel
def _count_candidates(
    first: int,
    starts: Ints,
    stops: Ints,
    places: Ints,
    times: Ints,
    tails: Ints,
    candidates: Ints,
    shared: Ints,
    counts: Ints,
) -> None:
    """The candidate P+a+b has P+a as its last face, and P+b as the one before."""
    last = candidates.shape[1] - 1
    begin = 0
    while begin < len(candidates):
        prefix = candidates[begin, last]
        end = begin
        while end < len(candidates) and candidates[end, last] == prefix:
            shared[candidates[end, last - 1]] = 0
            end += 1
        for occurrence in range(starts[prefix - first], stops[prefix - first]):
            place = np.uint64(places[occurrence])
            while tails[place] != _END:
                shared[np.uint32(tails[place])] += times[occurrence]
                place += np.uint64(1)
        for candidate in range(begin, end):
            counts[candidate] = shared[candidates[candidate, last - 1]]
        begin = end


@interpretable(steps=_steps_along_tails)
@bare_kernel
def _extend(
    first: int,
    starts: Ints,
    stops: Ints,
    places: Ints,
    times: Ints,
    tails: Ints,
    faces: Ints,
    extension_of: Ints,
    new_first: int,
    new_stops: Ints,
    new_places: Ints,
    new_times: Ints,
    new_tails: Ints,
) -> None:
    """Rewrite each tail of P+a, with the simplex P+a+b in the place of P+b, if there is one."""
    last = faces.shape[1] - 1
    size = 0
    begin = 0
    while begin < len(faces):
        prefix = faces[begin, last]
        end = begin
        while end < len(faces) and faces[end, last] == prefix:
            # Counted from 1, so that 0 and the marks of earlier prefixes are `begin` at most.
            extension_of[faces[end, last - 1]] = end + 1
            end += 1
        highest = faces[end - 1, last - 1]
        occurrences = stops[prefix - first] - starts[prefix - first] if end - begin > 1 else 0
        for occurrence in range(starts[prefix - first], starts[prefix - first] + occurrences):
            place = np.uint64(places[occurrence])
            tail_start = size
            while _END < tails[place] <= highest:
                mark = extension_of[np.uint32(tails[place])]
                new_tails[np.uint64(size)] = new_first + mark - 1
                size += mark > begin
                place += np.uint64(1)
            if size - tail_start < 2:
                size = tail_start
                continue
            for at in range(tail_start, size - 1):
                row = np.uint32(new_tails[at] - new_first)
                new_places[new_stops[row]] = at + 1
                new_times[new_stops[row]] = times[occurrence]
                new_stops[row] += 1
            new_tails[size] = _END
            size += 1
        begin = end
