"""For each triangle, how many vertices are neighbours of all three of its corners.

A triangle inside a large event has all the event's other members as common neighbours. One that
three separate events happen to close has few. They are counted without being listed. An edge's
owner is its end of lesser degree, and the edge has a bit for each of the owner's neighbours, set
if that neighbour makes a triangle with it. At a triangle's corner of least degree, the common
neighbours are then the bits that both of the corner's sides have.
"""

import numpy as np

from metaplex.rules.counts.residual import ResidualCounts, Triangles
from metaplex.runtime.arrays import Bits, Ints, kernel, offsets
from metaplex.runtime.bits import popcount
from metaplex.runtime.interpreted import interpretable


def count_common_neighbours(counts: ResidualCounts, triangles: Triangles, used: Ints) -> Ints:
    """`used` are the edges that lie in some triangle."""
    ends = counts.edges[used]
    degrees = np.bincount(ends.ravel(), minlength=len(counts.totals))
    # Of equal degrees the earlier vertex is the lesser. Any corner gives the same count.
    owners = np.where(degrees[ends[:, 0]] <= degrees[ends[:, 1]], ends[:, 0], ends[:, 1])
    words = np.zeros(len(counts.edges), np.int64)
    words[used] = (degrees[owners] + 63) // 64
    starts = offsets(words)
    bits = np.zeros(starts[-1], np.uint64)
    _set_bits(triangles, degrees, _places(counts.edges, used, len(degrees)), starts, bits)
    return _count_shared_bits(triangles, degrees, starts, bits)


@interpretable()
@kernel
def _places(edges: Ints, used: Ints, vertex_count: int) -> Ints:
    """The number of each edge among those of its lower end, and among those of its higher."""
    places = np.zeros_like(edges)
    seen = np.zeros(vertex_count, np.int32)
    for edge in used:
        for end in range(2):
            places[edge, end] = seen[edges[edge, end]]
            seen[edges[edge, end]] += 1
    return places


@interpretable()
@kernel
def _set_bits(triangles: Triangles, degrees: Ints, places: Ints, starts: Ints, bits: Bits) -> None:
    sides, corners = triangles.sides, triangles.corners
    for row in range(len(sides)):
        for third in range(3):
            # `low` and `high` are the corners at the ends of the side opposite `third`.
            low = 1 if third == 0 else 0
            high = 1 if third == 2 else 2
            owner = low if degrees[corners[row, low]] <= degrees[corners[row, high]] else high
            owner_to_third = sides[row, 3 - owner - third]
            place = places[owner_to_third, int(owner > third)]
            bits[starts[sides[row, third]] + (place >> 6)] |= np.uint64(1) << np.uint64(place & 63)


@interpretable()
@kernel
def _count_shared_bits(triangles: Triangles, degrees: Ints, starts: Ints, bits: Bits) -> Ints:
    sides, corners = triangles.sides, triangles.corners
    common = np.zeros(len(sides), np.int64)
    for row in range(len(sides)):
        owner = 0
        for k in range(1, 3):
            if degrees[corners[row, k]] < degrees[corners[row, owner]]:
                owner = k
        first = sides[row, 1 if owner == 0 else 0]
        second = sides[row, 1 if owner == 2 else 2]
        for word in range(starts[first + 1] - starts[first]):
            common[row] += popcount(bits[starts[first] + word] & bits[starts[second] + word])
    return common
