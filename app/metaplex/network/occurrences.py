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
from metaplex.runtime.arrays import Bools, Ints, bare_kernel, helper, insert, kernel, run_starts
from metaplex.runtime.bits import prefetch_item
from metaplex.runtime.interpreted import interpretable

END = -1
"""It follows each tail."""
_LEAST_STEPS_PER_BLOCK = 50_000
_MOST_STEPS_PER_BLOCK = 500_000
_BLOCKS_WANTED = 6
_BYTES_PER_OCCURRENCE = 30
_PREFETCH_DISTANCE = 8
_SHORT = 24
"""So few numbers are sorted by insertion."""

_Index = tuple[Ints, Ints, Ints, Ints, Ints]
"""The arrays of `Occurrences`."""


class Occurrences(NamedTuple):
    """The occurrences of the simplices from the row `first` on, in one dimension.

    The kernels take the fields from `first` on, in this order.
    """

    dim: int
    first: int
    steps: Ints
    """The length of all tails before each simplex's, and then of all."""
    starts: Ints
    """Each simplex's start in `places` and `times`, and then the last one's end."""
    places: Ints
    """Where the tail begins in `tails`. An occurrence with no tail is left out."""
    times: Ints
    """How many equal events it stands for."""
    tails: Ints

    @property
    def nbytes(self) -> int:
        """The memory that it holds. The vertices' arrays are shared among all blocks."""
        return 0 if self.dim == 0 else sum(np.asarray(part).nbytes for part in self)

    @property
    def step_count(self) -> int:
        """The work of one pass over the tails."""
        return int(self.steps[-1] - self.steps[0])

    def blocks(self, wanted: int = 1) -> list["Occurrences"]:
        """Cut the simplices into blocks of about equal work."""
        if self.step_count <= _LEAST_STEPS_PER_BLOCK:
            return [self]
        return [
            self._replace(
                first=self.first + first,
                steps=self.steps[first : stop + 1],
                starts=self.starts[first : stop + 1],
            )
            for first, stop in equal_blocks(self.steps, wanted)
        ]

    def pairs(self, level_size: int, min_count: int) -> tuple[Ints, Ints]:
        """The rows of P+a and P+b wherever `min_count` events hold both, in order, with counts.

        `level_size` is the number of simplices in this dimension. Pairs of vertices are edges.
        """
        return _count_pairs(*self[1:], level_size, min_count)

    def counts_of(self, candidates: Ints, scratch: Ints) -> Ints:
        """How many events hold each of some candidates, given as rows of faces, in order.

        `scratch` has a place for each simplex of this dimension, and may hold anything.
        """
        counts = np.empty(len(candidates), np.int64)
        _count_candidates(*self[1:], candidates, scratch, counts)
        return counts

    def extended(self, first: int, pairs: Ints, counts: Ints) -> "Occurrences":
        """Those of the simplices one dimension up, from the row `first`, given as `pairs` does."""
        return Occurrences(self.dim + 1, first, *_extend(*self[1:], first, pairs, counts))

    def bytes_to_extend(self, counts: Ints) -> int:
        """About the most that `extended` takes. A new occurrence is a step, and adds to a count."""
        return min(self.step_count, int(counts.sum())) * _BYTES_PER_OCCURRENCE


def of_vertices(events: EventList, counted: Bools) -> list[Occurrences]:
    """The occurrences of the `counted` vertices, in consecutive blocks of about equal work."""
    return Occurrences(0, 0, *_index_events(*events, counted)).blocks(_BLOCKS_WANTED)


def equal_blocks(steps: Ints, wanted: int) -> list[tuple[int, int]]:
    """Ranges of rows, from the steps before each row and in all. Their size is within bounds."""
    size = min(max(int(steps[-1]) // wanted, _LEAST_STEPS_PER_BLOCK), _MOST_STEPS_PER_BLOCK)
    return list(pairwise([*run_starts(steps[:-1] // size).tolist(), len(steps) - 1]))


def _steps_along_tails(_first: int, steps: Ints, *_: Any) -> int:
    return int(steps[-1] - steps[0])


@interpretable()
@kernel
def _index_events(sizes: Ints, members: Ints, times: Ints, counted: Bools) -> _Index:
    tails = np.empty(len(members) + len(sizes) + 1, np.int32)
    ends = np.empty(len(sizes), np.int64)
    end = place = 0
    for event in range(len(sizes)):
        for _ in range(sizes[event]):
            tails[end] = members[place]
            end += counted[members[place]]
            place += 1
        tails[end] = END
        ends[event] = end
        end += 1
    return _index(tails, ends, times, 0, len(counted))


@kernel
def _index(tails: Ints, ends: Ints, event_times: Ints, first: int, count: int) -> _Index:
    """From what some events hold of `count` simplices, and where in `tails` each list ends."""
    steps = np.zeros(count + 1, np.int64)
    starts = np.zeros(count + 2, np.int64)
    begin = 0
    for end in ends:
        for place in range(begin, end - 1):
            row = np.uint32(tails[np.uint64(place)] - first)
            steps[row + 1] += end - place - 1
            starts[row + 2] += 1
        begin = end + 1
    for done in range(count):
        steps[done + 1] += steps[done]
        starts[done + 2] += starts[done + 1]
    # A counting sort. `starts[row + 1]` moves from the simplex's start to its end.
    places = np.empty(starts[-1], np.int64)
    times = np.empty(starts[-1], np.int32)
    begin = 0
    for event, end in enumerate(ends):
        for place in range(begin, end - 1):
            row = np.uint32(tails[np.uint64(place)] - first)
            slot = np.uint64(starts[row + 1])
            places[slot] = place + 1
            times[slot] = event_times[event]
            starts[row + 1] += 1
        begin = end + 1
    return steps, starts[:-1], places, times, tails


@helper
def tail_of(occurrence: int, places: Ints, tails: Ints) -> np.uint64:
    """Where its tail begins. Tails lie far apart, so a later one is fetched meanwhile."""
    later = min(occurrence + _PREFETCH_DISTANCE, len(places) - 1)
    prefetch_item(tails, places[np.uint64(later)])
    return np.uint64(places[np.uint64(occurrence)])


@interpretable(steps=_steps_along_tails)
@kernel
def _count_pairs(
    first: int,
    steps: Ints,
    starts: Ints,
    places: Ints,
    times: Ints,
    tails: Ints,
    level_size: int,
    min_count: int,
) -> tuple[Ints, Ints]:
    shared = np.zeros(level_size, np.int32)
    met = np.empty(level_size + 1, np.int32)
    most_pairs = 0
    for row in range(len(steps) - 1):
        most_pairs += min(steps[row + 1] - steps[row], level_size)
    pairs = np.empty((most_pairs, 2), np.int32)
    counts = np.empty(most_pairs, np.int64)
    found = 0
    for row in range(len(starts) - 1):
        met_count = 0
        for occurrence in range(starts[row], starts[row + 1]):
            place = tail_of(occurrence, places, tails)
            count = times[np.uint64(occurrence)]
            while tails[place] != END:
                other = np.uint32(tails[place])
                met[np.uint64(met_count)] = other
                met_count += shared[other] == 0
                shared[other] += count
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
    """Sort `met[:size]`: the rows, none below `lowest`, at which `shared` is not 0."""
    if size <= _SHORT:
        for done in range(1, size):
            insert(met, done, met[done])
        return
    highest = met[:size].max()
    if highest - lowest < 40 * size:
        done = 0
        for row in range(lowest, highest + 1):
            met[done] = row
            done += shared[row] != 0
    else:
        met[:size].sort()


@interpretable(steps=_steps_along_tails)
@bare_kernel
def _count_candidates(
    first: int,
    _steps: Ints,
    starts: Ints,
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
        for occurrence in range(starts[prefix - first], starts[prefix - first + 1]):
            place = tail_of(occurrence, places, tails)
            count = times[np.uint64(occurrence)]
            while tails[place] != END:
                shared[np.uint32(tails[place])] += count
                place += np.uint64(1)
        for candidate in range(begin, end):
            counts[candidate] = shared[candidates[candidate, last - 1]]
        begin = end


@interpretable(steps=_steps_along_tails)
@kernel
def _extend(
    first: int,
    steps: Ints,
    starts: Ints,
    places: Ints,
    times: Ints,
    tails: Ints,
    new_first: int,
    pairs: Ints,
    counts: Ints,
) -> _Index:
    """Rewrite each tail of P+a, with the simplex P+a+b in the place of P+b, if there is one."""
    most = highest = 0
    for row in range(len(pairs)):
        most += counts[row]
        highest = max(highest, pairs[row, 1])
    most = min(most, steps[-1] - steps[0])
    most_tails = most // 2 + 1
    new_tails = np.empty(most + most_tails + 1, np.int32)
    new_ends = np.empty(most_tails, np.int64)
    new_times = np.empty(most_tails, np.int64)
    extension_of = np.zeros(highest + 1, np.int32)
    size = kept = begin = 0
    while begin < len(pairs):
        prefix = pairs[begin, 0]
        end = begin
        while end < len(pairs) and pairs[end, 0] == prefix:
            # Counted from 1, so that 0 and the marks of earlier prefixes are `begin` at most.
            extension_of[pairs[end, 1]] = end + 1
            end += 1
        highest = pairs[end - 1, 1]
        start = starts[prefix - first]
        stop = starts[prefix - first + 1] if end - begin > 1 else start
        for occurrence in range(start, stop):
            place = tail_of(occurrence, places, tails)
            tail_start = size
            while END < tails[place] <= highest:
                mark = extension_of[np.uint32(tails[place])]
                new_tails[np.uint64(size)] = new_first + mark - 1
                size += mark > begin
                place += np.uint64(1)
            # One simplex alone extends to nothing. It is dropped with no branch.
            is_kept = size - tail_start > 1
            new_tails[np.uint64(size)] = END
            new_ends[np.uint64(kept)] = size
            new_times[np.uint64(kept)] = times[occurrence]
            size = size + 1 if is_kept else tail_start
            kept += is_kept
        begin = end
    return _index(new_tails[:size].copy(), new_ends[:kept], new_times, new_first, len(pairs))
