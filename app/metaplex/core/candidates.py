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
from metaplex.runtime.progress import report

_BLOCK = 1 << 15
_SCAN_PER_SEARCH = 12


def candidate_blocks(level: Level, face_count: int) -> Iterator[Ints]:
    """Blocks of candidates as rows of faces. Each is overwritten by the next."""
    sizes = np.bincount(level.faces[:, -1], minlength=face_count)
    children = offsets(sizes)
    last = np.ascontiguousarray(level.vertices[:, -1])
    sibling = np.full(int(last.max()) + 1, -1, np.int32)
    longest, dim = int(sizes.max()), level.faces.shape[1]
    block = np.empty((min(_BLOCK, 8 * len(level)) + longest, dim + 1), np.int32)
    row = 0
    while row < len(level):
        report(f"Building dimension {dim}", row, len(level))
        row, count = _fill(level.faces, last, children, sibling, row, block, len(block) - longest)
        yield block[:count]


def vertices_of(faces: Ints, level: Level) -> Ints:
    """The vertices of simplices that are given by their faces in `level`."""
    vertices = np.empty(faces.shape, np.int32)
    vertices[:, :-1] = level.vertices.take(faces[:, -1], axis=0)
    vertices[:, -1] = level.vertices[faces[:, 0], -1]
    return vertices


@bare_kernel
def _fill(
    faces: Ints, last: Ints, children: Ints, sibling: Ints, row: int, block: Ints, enough: int
) -> tuple[int, int]:
    dim = faces.shape[1]
    count, marked = 0, -1
    while row < len(faces) and count < enough:
        prefix = faces[row, dim - 1]
        stop = children[prefix + 1]
        if prefix != marked:
            marked = prefix
            for other in range(row, stop):
                sibling[last[other]] = other
        first = count
        start, end = children[faces[row, 0]], children[faces[row, 0] + 1]
        if end - start <= _SCAN_PER_SEARCH * (stop - row - 1):
            for opposite in range(np.uint64(start), np.uint64(end)):
                other, at = sibling[np.uint32(last[opposite])], np.uint64(count)
                block[at, 0], block[at, np.uint64(dim - 1)] = opposite, other
                count += other > row  # Marks left by earlier prefixes are all below `row`.
        else:
            for other in range(row + 1, stop):
                opposite = search(last, start, end, last[other])
                block[count, 0], block[count, dim - 1] = opposite, other
                count += opposite >= 0
        for k in range(1, dim - 1):
            start, end = children[faces[row, k]], children[faces[row, k] + 1]
            kept = first
            for found in range(first, count):
                block[found, k] = search(last, start, end, last[block[found, 0]])
                if block[found, k] >= 0:
                    for column in range(dim):
                        block[kept, column] = block[found, column]
                    kept += 1
            count = kept
        for found in range(first, count):
            block[found, dim] = row
        row += 1
    return row, count
