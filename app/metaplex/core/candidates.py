"""The candidates one dimension up: vertex sets whose boundary faces are all present.

A level is sorted, so the simplices P+a, P+b, ... that extend one face P by a later vertex
(P's children) are consecutive. P+a+b is a candidate if b is also a child of every other face
of P+a. The first such test intersects two sorted lists by walking the shorter, which keeps
hubs from costing the square of their degree. Candidates come out sorted, a block at a time,
so the rejected ones are never all in memory.
"""

from collections.abc import Iterator

import numpy as np

from metaplex.core.complex import Level
from metaplex.runtime.arrays import Ints, bare_kernel, offsets, search
from metaplex.runtime.interpreted import interpretable
from metaplex.runtime.progress import report

_BLOCK_SIZE = 1 << 15
_SCAN_STEPS_PER_SEARCH = 12
"""A binary search costs about as much as scanning so many children."""


class Candidates:
    """The candidates above a level. `face_count` is the size of the level below that."""

    def __init__(self, level: Level, face_count: int) -> None:
        child_counts = np.bincount(level.faces[:, -1], minlength=face_count)
        self._faces = level.faces
        self._children = offsets(child_counts)
        self._most_children = int(child_counts.max())
        self._last = np.ascontiguousarray(level.vertices[:, -1])
        self._vertex_count = int(self._last.max()) + 1

    def blocks(self, row: int, stop: int) -> Iterator[Ints]:
        """Those that extend some rows of the level, as rows of faces.

        Each block is overwritten by the next.
        """
        faces = self._faces[:stop]
        dim = faces.shape[1]
        sibling = np.full(self._vertex_count, -1, np.int32)
        enough = min(_BLOCK_SIZE, 8 * (stop - row))
        # One simplex may add as many candidates as a face has children, after the block has enough.
        block = np.empty((enough + self._most_children, dim + 1), np.int32)
        while row < stop:
            report(f"Building dimension {dim}", row, len(self._faces))
            row, count = _fill(faces, self._last, self._children, sibling, row, block, enough)
            yield block[:count]


def candidate_blocks(level: Level, face_count: int) -> Iterator[Ints]:
    """All of the candidates above a level, as `Candidates.blocks` gives them."""
    return Candidates(level, face_count).blocks(0, len(level))


def vertices_of(faces: Ints, level: Level) -> Ints:
    """The vertices of simplices that are given by their faces in `level`."""
    vertices = np.empty(faces.shape, np.int32)
    vertices[:, :-1] = level.vertices.take(faces[:, -1], axis=0)
    vertices[:, -1] = level.vertices[faces[:, 0], -1]
    return vertices


@interpretable(steps=lambda faces, *_: 50 * len(faces), by_element=True)
@bare_kernel
def _fill(
    faces: Ints, last: Ints, children: Ints, sibling: Ints, row: int, block: Ints, enough: int
) -> tuple[int, int]:
    """Extend the simplices from `row` on, until the block has `enough` candidates.

    `last` is each simplex's last vertex, and `sibling[v]` the row of the current prefix's child
    with the last vertex v. Returns the next row and the number of candidates.
    """
    dim = faces.shape[1]
    count = 0
    marked_prefix = -1
    while row < len(faces) and count < enough:
        prefix = faces[row, dim - 1]
        siblings_end = children[prefix + 1]
        if prefix != marked_prefix:
            marked_prefix = prefix
            for other in range(row, siblings_end):
                sibling[last[other]] = other
        first = count
        # Intersect the later siblings with the children of face 0. Each pair is written at once,
        # and kept by advancing `count`, so that the loops have no branch.
        start, end = children[faces[row, 0]], children[faces[row, 0] + 1]
        if end - start <= _SCAN_STEPS_PER_SEARCH * (siblings_end - row - 1):
            for opposite in range(np.uint64(start), np.uint64(end)):
                other = sibling[np.uint32(last[opposite])]
                block[np.uint64(count), 0] = opposite
                block[np.uint64(count), np.uint64(dim - 1)] = other
                count += other > row  # Marks left by earlier prefixes are all below `row`.
        else:
            for other in range(row + 1, siblings_end):
                opposite = search(last, start, end, last[other])
                block[count, 0] = opposite
                block[count, dim - 1] = other
                count += opposite >= 0
        # Keep those whose new vertex also extends each of the other faces.
        for k in range(1, dim - 1):
            start, end = children[faces[row, k]], children[faces[row, k] + 1]
            kept = first
            for candidate in range(first, count):
                block[candidate, k] = search(last, start, end, last[block[candidate, 0]])
                if block[candidate, k] >= 0:
                    for column in range(dim):
                        block[kept, column] = block[candidate, column]
                    kept += 1
            count = kept
        for candidate in range(first, count):
            block[candidate, dim] = row
        row += 1
    return row, count
