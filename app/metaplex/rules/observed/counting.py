"""Count the frequent sets alone, without the faces, weights and tests that a metaplex has.

The search is depth first, a block of occurrences at a time, so only the sets stay in memory.
"""

from collections.abc import Iterator
from threading import Lock
from typing import NamedTuple

import numpy as np

from metaplex.errors import LimitError
from metaplex.network import occurrences
from metaplex.network.events import EventList
from metaplex.network.occurrences import Occurrences
from metaplex.options import BuildOptions
from metaplex.rules.observed import bit_sets, limits
from metaplex.rules.observed.bit_sets import BitSets
from metaplex.runtime import memory, parallel
from metaplex.runtime.arrays import Ints, kernel, tally

_BYTES_PER_SET = 80
_BYTES_PER_MEMBER = 12
"""With `_BYTES_PER_SET`, about what a set takes here and as a tuple in a table."""
_FEW_EVENTS = 1000
"""Finding the equal ones among so few costs more than it saves."""


class Counted(NamedTuple):
    """Some sets of one size, in order, and how many events held each."""

    vertices: Ints
    counts: Ints


def count_sets(events: EventList, vertex_count: int, options: BuildOptions) -> list[Counted]:
    """The sets that `min_count` events held, by size and then by vertices, in some pieces."""
    totals = tally(events.members, vertex_count)
    if len(events.sizes) > _FEW_EVENTS:
        events, _ = events.summed()

    def search(options: BuildOptions) -> list[Counted]:
        return _Search(totals, options).run(events)

    try:
        return search(options)
    except LimitError as error:
        fitting = {
            "min_count": limits.fitting_min_count(search, totals, options),
            "max_dim": limits.fitting_max_dim(search, totals, options),
        }
        advice = [f"{name}={value} would fit." for name, value in fitting.items() if value]
        otherwise = ["Set a higher min_count, or leave out the largest events."]
        raise LimitError(" ".join([str(error), *(advice or otherwise)]), error.code) from None


class _Search:
    """One search. Its threads share an account of what they have found, to stop at the limits."""

    def __init__(self, totals: Ints, options: BuildOptions) -> None:
        self._totals = totals
        self._options = options
        self._vertices = np.arange(len(totals), dtype=np.int32).reshape(-1, 1)
        self._lock = Lock()
        self._set_count = self._bytes = self._bytes_checked = 0
        self._is_over = False

    def run(self, events: EventList) -> list[Counted]:
        is_frequent = self._totals >= self._options.min_count
        rows = is_frequent.nonzero()[0]
        pieces = [Counted(self._vertices.take(rows, axis=0), self._totals[rows])]
        self._add(pieces[0])
        blocks = occurrences.of_vertices(events, is_frequent)
        try:
            for found in parallel.map_on_threads(self._run_block, blocks, "Counting"):
                pieces += found
        finally:
            self._is_over = True
        return sorted(pieces, key=lambda piece: piece.vertices.shape[1])

    def _run_block(self, block: Occurrences) -> list[Counted]:
        pieces = []
        for piece in self._supersets(block, self._vertices):
            if self._is_over:  # It was refused or interrupted on another thread.
                break
            self._add(piece)
            pieces.append(piece)
        return pieces

    def _supersets(self, block: Occurrences | BitSets, level: Ints) -> Iterator[Counted]:
        """The frequent sets that begin with one of a block's. `level` has the vertices of those."""
        min_count = self._options.min_count
        pairs, counts = block.pairs(len(level), min_count)
        if not len(pairs):
            return
        vertices = _unions(level, pairs)
        yield Counted(vertices, counts)
        if len(pairs) > 1 and block.dim + 1 < self._options.highest_dim:
            above = bit_sets.one_dimension_up(block, pairs, counts, min_count)
            for part in above.blocks():
                yield from self._supersets(part, vertices)

    def _add(self, piece: Counted) -> None:
        count, size = piece.vertices.shape
        limit = self._options.simplex_limit
        with self._lock:
            self._set_count += count
            self._bytes += count * (_BYTES_PER_SET + size * _BYTES_PER_MEMBER)
            subsets = 2**size - 1 if count else 0  # They are frequent too, and still to be found.
            if max(self._set_count, subsets) > limit:
                raise LimitError(
                    f"There are more frequent sets than max_simplices, which is {limit:,}.",
                    "simplex_limit",
                )
            if self._bytes > 1.2 * self._bytes_checked:  # Asking takes a millisecond.
                memory.require(self._bytes, "The table of sets", "Ask for fewer.")
                self._bytes_checked = self._bytes


@kernel
def _unions(level: Ints, pairs: Ints) -> Ints:
    """The vertices of P+a+b, from the rows of P+a and P+b."""
    last = level.shape[1] - 1
    vertices = np.empty((len(pairs), last + 2), np.int32)
    for row in range(len(pairs)):
        for place in range(last + 1):
            vertices[row, place] = level[pairs[row, 0], place]
        vertices[row, last + 1] = level[pairs[row, 1], last]
    return vertices
