"""All distances within the core of a hierarchy, as a matrix that spares every search its core.

A search enters the core at a few nodes that no other entry serves, and takes over their rows. These
are the access nodes of transit node routing (Bast, Funke, Sanders and Schultes, 2007).

A matrix is a table in which each core node has as many rows of lanes as its distances fill.
"""

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.lanes import WIDTH, load, minimum, new_table, splat, store
from metaplex.centrality.paths.relaxation import relax
from metaplex.runtime.arrays import Bools, Floats, Ints, helper, kernel
from metaplex.runtime.parallel import blocks_of, run_blocks

MAX_NODES = 4096
"""The matrix of so many takes 134 MB."""
_SOURCES_PER_BLOCK = 4 * WIDTH


def measure(core: Graph, max_work: int, stage: str) -> Floats | None:
    """Return the matrix, or None if a search from `WIDTH` nodes relaxes over `max_work` arcs.

    The rows are found in rounds, central nodes first, and each round builds on those before it.
    """
    matrix, square = _allocate(core.size)
    known = 0
    while known < core.size:
        count = min(max(known, 2 * _SOURCES_PER_BLOCK), core.size - known)
        blocks = [(known + low, known + high) for low, high in blocks_of(count, _SOURCES_PER_BLOCK)]
        shared = core, matrix[: known * len(matrix) // core.size], known, max_work
        parts = run_blocks(_rows_block, shared, blocks, stage)
        for (start, stop), rows in zip(blocks, parts, strict=True):
            if rows is None:
                return None
            square[start:stop] = rows
        known += count
    return matrix


def transposed(matrix: Floats, size: int) -> Floats:
    """Return the matrix of the same core with every arc reversed."""
    reverse, square = _allocate(size)
    square[:] = matrix.reshape(size, -1)[:, :size].T
    return reverse


def _allocate(size: int) -> tuple[Floats, Floats]:
    """Return a matrix, and a view of it with a row and a column for each node."""
    matrix = new_table(size * -(-size // WIDTH))
    padded = matrix.reshape(size, -1)
    padded[:, size:] = np.inf
    return matrix, padded[:, :size]


def _rows_block(shared: tuple[Graph, Floats, int, int], start: int, stop: int) -> Floats | None:
    """Start from the walks whose first step is to a known node, and relax those that beat them."""
    core, matrix, known, max_work = shared
    rows = np.empty((stop - start, core.size))
    table = new_table(core.size)
    lanes = np.arange(WIDTH)
    for low, high in blocks_of(stop - start, WIDTH):
        starts = core.starts[start + low : start + high + 1]
        arcs = slice(starts[0], starts[-1])
        table[:] = np.inf
        table[core.heads[arcs], np.repeat(lanes[: high - low], np.diff(starts))] = core.costs[arcs]
        marks = np.zeros(core.size, bool)
        marks[core.heads[arcs]] = True
        marks[known:] = False
        cross(matrix, core.size, table, marks)

        sources = np.arange(start + low, start + high)
        table[sources, lanes[: high - low]] = 0.0
        marks[:] = False
        marks[sources] = True
        if relax(core, table, marks, max_work) > max_work:
            return None
        rows[low:high] = table.T[: high - low]
    return rows


@helper
def _rows_for(size: int) -> int:
    """Return how many rows of lanes hold one number for each of `size` nodes."""
    return (size + WIDTH - 1) // WIDTH


@kernel
def cross(matrix: Floats, size: int, table: Floats, reached: Bools) -> None:
    """Finish the distances to the core's `size` nodes, from those to the ones that were reached."""
    entries = np.empty(size, np.int64)
    entry_count = 0
    for node in range(size):
        if reached[node]:
            entries[entry_count] = node
            entry_count += 1
    entries = entries[:entry_count]
    access_nodes = np.empty(entry_count, np.int64)
    to_access = np.empty(entry_count)
    # A lane's distances are found `WIDTH` nodes at a time, and then turned into its column.
    rows = _rows_for(size)
    by_lane = np.empty((rows * WIDTH, WIDTH))
    for lane in range(WIDTH):
        count = _find_access_nodes(matrix, size, table, lane, entries, access_nodes)
        for index in range(count):
            to_access[index] = table[access_nodes[index], lane]
            access_nodes[index] *= rows
        for row in range(rows):
            best = splat(np.inf)
            for index in range(np.uint64(count)):
                onward = load(matrix, access_nodes[index] + row)
                best = minimum(onward + splat(to_access[index]), best)
            store(by_lane, row * WIDTH + lane, best)
    for node in range(size):
        first, column = np.uint64(node // WIDTH * WIDTH), np.uint64(node % WIDTH)
        for lane in range(np.uint64(WIDTH)):
            table[node, lane] = by_lane[first + lane, column]


@helper
def _find_access_nodes(
    matrix: Floats, size: int, table: Floats, lane: int, entries: Ints, found: Ints
) -> int:
    """Put the entries that no nearer one serves first in `found`, and return their number."""
    remaining = 0
    for entry in entries:
        found[remaining] = entry
        remaining += table[entry, lane] < np.inf
    count = 0
    while count < remaining:
        nearest = count
        for index in range(count + 1, remaining):
            if table[found[index], lane] < table[found[nearest], lane]:
                nearest = index
        node = found[nearest]
        found[nearest], found[count] = found[count], node
        count += 1
        kept = count
        for index in range(count, remaining):
            other = found[index]
            onward = matrix[node * _rows_for(size) + other // WIDTH, other % WIDTH]
            if table[other, lane] < table[node, lane] + onward:
                found[kept] = other
                kept += 1
        remaining = kept
    return count
