"""Count among dense events, where a count is the size of an intersection: Zaki's Eclat.

The simplices P+a, P+b, ... have a bit for each event that holds their prefix P, and those that
extend them keep the same bits. This offers what a search needs of `Occurrences`, and is far quicker
where a few members are in most events, as the answers to a survey are.
"""

from typing import NamedTuple

import numpy as np

from metaplex.network.occurrences import END, Occurrences, equal_blocks, tail_of
from metaplex.runtime.arrays import Bits, Ints, kernel
from metaplex.runtime.bits import popcount

_WORDS_PER_STEP = 16
"""A step along a tail takes about as long as intersecting so many words."""
_WORDS_PER_PAIR = 4
"""What an intersection costs besides its words."""
_FEW_STEPS = 1000
"""They take less time than weighing the change to bits would."""


class BitSets(NamedTuple):
    """The events that hold each simplex of one dimension. The block is `first` up to `stop`."""

    dim: int
    first: int
    stop: int
    sibling_stops: Ints
    """For the simplex P+a, the row after the last P+b."""
    starts: Ints
    """Each simplex's start in `bits`, and then the last one's end."""
    bits: Bits

    def blocks(self) -> list["BitSets"]:
        """Cut the simplices into blocks of about equal work."""
        ranges = equal_blocks(_words_to_intersect(self.sibling_stops, self.starts), 1)
        return [self._replace(first=first, stop=stop) for first, stop in ranges]

    def pairs(self, _level_size: int, min_count: int) -> tuple[Ints, Ints]:
        """The rows of P+a and P+b wherever `min_count` events hold both, in order, with counts."""
        return _count_pairs(*self[1:], min_count)

    def extended(self, pairs: Ints) -> "BitSets":
        """Those of the simplices one dimension up, given as `pairs` does."""
        return BitSets(self.dim + 1, 0, len(pairs), *_intersect(self.starts, self.bits, pairs))


def one_dimension_up(
    block: Occurrences | BitSets, pairs: Ints, counts: Ints, min_count: int
) -> Occurrences | BitSets:
    """Extend a block to what its `pairs` found, and change to bits once they are quicker."""
    if isinstance(block, BitSets):
        return block.extended(pairs)
    if block.step_count < _FEW_STEPS:
        return block.extended(0, pairs, counts)
    sibling_stops, starts, is_quicker = _lay_out(
        block.first, block.starts, block.times, pairs, counts, min_count
    )
    if not is_quicker:
        return block.extended(0, pairs, counts)
    bits = _set_bits(
        block.first,
        block.starts,
        block.places,
        block.times,
        block.tails,
        pairs,
        sibling_stops,
        starts,
    )
    return BitSets(block.dim + 1, 0, len(pairs), sibling_stops, starts, bits)


@kernel
def _sibling_stops(pairs: Ints) -> Ints:
    stops = np.full(len(pairs), len(pairs), np.int64)
    for row in range(len(pairs) - 2, -1, -1):
        stops[row] = stops[row + 1] if pairs[row, 0] == pairs[row + 1, 0] else row + 1
    return stops


@kernel
def _lay_out(
    first: int, occurrence_starts: Ints, times: Ints, pairs: Ints, counts: Ints, min_count: int
) -> tuple[Ints, Ints, bool]:
    """The `sibling_stops` and `starts` of some new simplices, and whether bits would be quicker."""
    sibling_stops = _sibling_stops(pairs)
    starts = np.zeros(len(pairs) + 1, np.int64)
    words = steps = 0.0
    begin = 0
    while begin < len(pairs):
        end = sibling_stops[begin]
        prefix = pairs[begin, 0] - first
        occurrences = range(occurrence_starts[prefix], occurrence_starts[prefix + 1])
        events = held = 0
        for occurrence in occurrences:
            events += times[occurrence]
        width = (events + 63) // 64
        for row in range(begin, end):
            starts[row + 1] = starts[row] + width
            held += counts[row]
        # Larger sets have fewer occurrences but as many words, so a low count tells against bits.
        sparseness = max(1.0, width / min_count)
        words += held + (end - begin) ** 2 / 2 * (width + _WORDS_PER_PAIR) * sparseness
        mean_tail = held / events
        steps += len(occurrences) * (mean_tail + mean_tail**2 / 2)
        begin = end
    return sibling_stops, starts, words < _WORDS_PER_STEP * steps


@kernel
def _set_bits(
    first: int,
    occurrence_starts: Ints,
    places: Ints,
    times: Ints,
    tails: Ints,
    pairs: Ints,
    sibling_stops: Ints,
    starts: Ints,
) -> Bits:
    """Walk each prefix's tails. What extends it to nothing frequent sets a spare row's bits."""
    spare = starts[-1]
    widest = 0
    for row in range(len(pairs)):
        widest = max(widest, starts[row + 1] - starts[row])
    bits = np.zeros(spare + widest, np.uint64)
    start_of = np.full(pairs[:, 1].max() + 1, spare, np.int64)
    begin = 0
    while begin < len(pairs):
        end = sibling_stops[begin]
        for row in range(begin, end):
            start_of[pairs[row, 1]] = starts[row]
        prefix = pairs[begin, 0] - first
        highest = pairs[end - 1, 1]
        event = np.uint64(0)
        for occurrence in range(occurrence_starts[prefix], occurrence_starts[prefix + 1]):
            for _ in range(times[occurrence]):
                word = event >> np.uint64(6)
                bit = np.uint64(1) << (event & np.uint64(63))
                place = tail_of(occurrence, places, tails)
                while END < tails[place] <= highest:
                    bits[np.uint64(start_of[np.uint32(tails[place])]) + word] |= bit
                    place += np.uint64(1)
                event += np.uint64(1)
        for row in range(begin, end):
            start_of[pairs[row, 1]] = spare
        begin = end
    return bits


@kernel
def _words_to_intersect(sibling_stops: Ints, starts: Ints) -> Ints:
    """Before each row, and then in all."""
    words = np.zeros(len(starts), np.int64)
    for row, stop in enumerate(sibling_stops):
        words[row + 1] = words[row] + (stop - row - 1) * (starts[row + 1] - starts[row])
    return words


@kernel
def _count_pairs(
    first: int, stop: int, sibling_stops: Ints, starts: Ints, bits: Bits, min_count: int
) -> tuple[Ints, Ints]:
    most_pairs = 0
    for row in range(first, stop):
        most_pairs += sibling_stops[row] - row - 1
    pairs = np.empty((most_pairs, 2), np.int32)
    counts = np.empty(most_pairs, np.int64)
    found = 0
    for row in range(first, stop):
        own = np.uint64(starts[row])
        width = np.uint64(starts[row + 1]) - own
        for sibling in range(row + 1, sibling_stops[row]):
            other = np.uint64(starts[sibling])
            count = 0
            for word in range(width):
                count += popcount(bits[own + word] & bits[other + word])
            pairs[found, 0] = row
            pairs[found, 1] = sibling
            counts[found] = count
            found += count >= min_count
    return pairs[:found].copy(), counts[:found].copy()


@kernel
def _intersect(starts: Ints, bits: Bits, pairs: Ints) -> tuple[Ints, Ints, Bits]:
    new_starts = np.zeros(len(pairs) + 1, np.int64)
    for row in range(len(pairs)):
        new_starts[row + 1] = new_starts[row] + starts[pairs[row, 0] + 1] - starts[pairs[row, 0]]
    new_bits = np.empty(new_starts[-1], np.uint64)
    for row in range(len(pairs)):
        own = np.uint64(starts[pairs[row, 0]])
        other = np.uint64(starts[pairs[row, 1]])
        new = np.uint64(new_starts[row])
        for word in range(np.uint64(new_starts[row + 1]) - new):
            new_bits[new + word] = bits[own + word] & bits[other + word]
    return _sibling_stops(pairs), new_starts, new_bits
